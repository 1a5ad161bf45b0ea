"""Disaggregation of the risk by intensity, FORM, and the SAC/FEMA closed forms."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr, ndtri_exp

from seisrel.errors import require_between
from seisrel.fragility import Fragility
from seisrel.fragility.internal import log_intensity_at, probit_at
from seisrel.hazard import HazardCurve
from seisrel.reliability._convolution import convolve
from seisrel.units import FloatArray

if TYPE_CHECKING:
    import pandas as pd

# Where the hazard is fitted, in dispersions from the median: most of the risk lies below it.
_FITTED_AT = np.array([-0.5, -1.5, -3.0])
_PROBITS = np.linspace(-12, 8, 4001)
_BINS_A_DECADE = 10
_UNLISTED_SHARE = 0.001


@dataclass(frozen=True, kw_only=True)
class Drivers:
    """Approximate indices to set beside the risk integral's, and what explains it.

    The indices are for the `years` given to `risk_drivers`, and the intensities are in the unit of
    the intensity measure.

    Attributes
    ----------
    first_order_index
        By the SAC/FEMA closed form, with a power law through the hazard at 0.5 and 1.5 dispersions
        below the median.
    second_order_index
        By its second-order form, also through the hazard at 3 dispersions below. NaN where the
        hazard curves upward too much for it.
    form_index
        By the first-order reliability method (FORM).
    hazard_importance, demand_importance, capacity_importance
        FORM's squared direction cosines, which add up to 1. The demand's is that of the fitted
        dispersion, and the capacity's that of the added ones.
    design_intensity
        The intensity at FORM's design point.
    intensity_10, intensity_50, intensity_90
        The intensities below which 10%, 50% and 90% of the risk arises.
    """

    first_order_index: float
    second_order_index: float
    form_index: float
    hazard_importance: float
    demand_importance: float
    capacity_importance: float
    design_intensity: float
    intensity_10: float
    intensity_50: float
    intensity_90: float


def risk_drivers(
    fragility: Fragility, hazard: HazardCurve, *, capacity_share: float = 0.0, years: float = 1.0
) -> Drivers:
    """Explain a risk by FORM, by the SAC/FEMA closed forms and by the intensities behind it.

    Parameters
    ----------
    fragility
        Probability of the limit state given the intensity measure (IM).
    hazard
        Annual rate of exceeding each intensity, in the same IM.
    capacity_share
        The part of the curve's variance that its added dispersions give, from 0 to 1.
    years
        Reference period of the indices. FORM's hazard is the strongest motion of one year, whatever
        this is, and its index is then converted.

    Returns
    -------
    Drivers
        Three approximate indices, the importance factors, and the intensities that matter.

    Raises
    ------
    InputError, AnalysisError
        Wherever `convolve` does.

    References
    ----------
    Cornell et al. (2002) and Vamvatsikos (2013), for the closed forms.
    """
    # Whatever the integral refuses is refused here too.
    convolve(fragility, hazard, years=years)
    require_between("capacity_share", capacity_share, 0, 1)
    log_levels = log_intensity_at(fragility, _PROBITS)
    rates = hazard.rate_at(np.exp(np.clip(log_levels, -300, 300)))
    # The design point is the one nearest the origin where the motion equals the capacity.
    of_hazard = ndtri_exp(-np.clip(rates, 1e-300, 1e300))
    nearest = int(np.hypot(of_hazard, _PROBITS).argmin())
    distance = math.hypot(of_hazard[nearest], _PROBITS[nearest])
    of_building = float(_PROBITS[nearest] / distance) ** 2
    annual_index = math.copysign(distance, of_hazard[nearest] - _PROBITS[nearest])
    low, middle, high = risk_quantiles(fragility, hazard, np.array([0.1, 0.5, 0.9])).tolist()
    return Drivers(
        first_order_index=_closed_form(fragility, hazard, 1, years),
        second_order_index=_closed_form(fragility, hazard, 2, years),
        form_index=float(ndtri_exp(years * math.log1p(-min(ndtr(-annual_index), 1 - 1e-16)))),
        hazard_importance=1 - of_building,
        demand_importance=of_building * (1 - capacity_share),
        capacity_importance=of_building * capacity_share,
        design_intensity=math.exp(log_levels[nearest]),
        intensity_10=low,
        intensity_50=middle,
        intensity_90=high,
    )


def risk_by_intensity(fragility: Fragility, hazard: HazardCurve) -> "pd.DataFrame":
    """Disaggregate the mean annual frequency of a limit state by intensity.

    Parameters
    ----------
    fragility
        Probability of the limit state given the intensity measure (IM).
    hazard
        Annual rate of exceeding each intensity, in the same IM.

    Returns
    -------
    DataFrame
        The `annual_rate`, and its `share` of the whole, due to motions between `low` and `high`, in
        the unit of the IM. There are ten bins a decade, and the two at the ends are open.
    """
    import pandas as pd

    total = convolve(fragility, hazard).annual_rate
    log_levels, shares = _cumulative_risk(fragility, hazard)
    ends = np.interp([_UNLISTED_SHARE, 1 - _UNLISTED_SHARE], shares, log_levels) / math.log(10)
    steps = np.arange(math.floor(ends[0] * _BINS_A_DECADE), math.ceil(ends[1] * _BINS_A_DECADE) + 1)
    edges = 10.0 ** (steps / _BINS_A_DECADE)
    within = np.diff([0, *np.interp(np.log(edges), log_levels, shares), 1])
    return pd.DataFrame(
        {
            "low": [0, *edges],
            "high": [*edges, math.inf],
            "annual_rate": total * within,
            "share": within,
        }
    )


def risk_quantiles(fragility: Fragility, hazard: HazardCurve, shares: FloatArray) -> FloatArray:
    """The intensities below which these shares of the risk arise."""
    log_levels, cumulative = _cumulative_risk(fragility, hazard)
    return np.asarray(np.exp(np.interp(shares, cumulative, log_levels)))


def _cumulative_risk(fragility: Fragility, hazard: HazardCurve) -> tuple[FloatArray, FloatArray]:
    low, high = log_intensity_at(fragility, _PROBITS[[0, -1]])
    edges = np.linspace(low, max(high, math.log(hazard.points[0][-1]) + 4), 8001)
    rates = -np.diff(hazard.rate_at(np.exp(np.clip(edges, -300, 300))))
    cumulative = np.cumsum(
        np.append(0, rates * ndtr(probit_at(fragility, edges[1:] / 2 + edges[:-1] / 2)))
    )
    return edges, cumulative / max(cumulative[-1], 1e-300)


def _closed_form(fragility: Fragility, hazard: HazardCurve, order: int, years: float) -> float:
    """SAC/FEMA, of the first order (Cornell et al. 2002) or the second (Vamvatsikos 2013).

    With ln H = c₀ + c₁z + c₂z² and z in dispersions from the median, both are
    exp(c₀ + c₁²/(2 − 4c₂))/√(1 − 2c₂).
    """
    z = _FITTED_AT[: order + 1]
    log_rates = hazard.log_rate(math.log(fragility.median) + fragility.dispersion * z)
    constant, slope, bend = np.append(np.polyfit(z, log_rates, order)[::-1], 0)[:3]
    if bend >= 0.5:
        return math.nan
    log_rate = constant + slope**2 / (2 - 4 * bend) - math.log(1 - 2 * bend) / 2
    return float(ndtri_exp(-years * math.exp(min(log_rate, 600))))
