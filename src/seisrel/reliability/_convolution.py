"""The risk integral: from fragility and hazard to a mean annual frequency and an index."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri_exp

from seisrel.errors import AnalysisError, require_positive
from seisrel.fragility import Fragility
from seisrel.fragility.internal import ROUNDING, log_intensity_at, milder_and_worse, probit_at
from seisrel.hazard import HazardCurve
from seisrel.hazard.internal import require_measure
from seisrel.units import FloatArray

# In standard deviations of the fragility. The hazard's slope drags the integrand far to the left.
_LOWEST, _HIGHEST = -37.0, 9.0
_POINTS = 8001
_NEGLIGIBLE = 1e-6
_LARGEST_LOG = 600.0


@dataclass(frozen=True, kw_only=True)
class Risk:
    """The risk of reaching one limit state, as `convolve` gives it.

    Attributes
    ----------
    annual_rate
        Mean annual frequency of reaching the limit state, per year.
    years
        Reference period of `probability` and `reliability_index`.
    share_below_curve, share_above_curve
        The parts of the rate that come from intensities below the first point of the hazard curve
        and above its last, where the curve is extrapolated.
    """

    annual_rate: float
    years: float
    share_below_curve: float
    share_above_curve: float

    @property
    def probability(self) -> float:
        """Of reaching the limit state at least once in `years`, as a Poisson process."""
        return -math.expm1(-self.annual_rate * self.years)

    @property
    def reliability_index(self) -> float:
        """−Φ⁻¹(`probability`), precise in both tails: Haran Pragalath (2015), Eq. 3.3."""
        return float(ndtri_exp(-self.annual_rate * self.years))


def convolve(
    fragility: Fragility, hazard: HazardCurve, *, years: float = 1.0, up_to: float | None = None
) -> Risk:
    """Mean annual frequency of reaching a limit state, and its reliability index.

    Parameters
    ----------
    fragility
        Probability of the limit state given the intensity measure (IM).
    hazard
        Annual rate of exceeding each intensity, in the same IM. It is extended beyond its ends.
    years
        Reference period of the probability and of the index.
    up_to
        An intensity, in the unit of the IM, above which every earthquake is left out. This
        truncated index overstates safety, and is meant for comparison with published values. By
        default all intensities count.

    Returns
    -------
    Risk
        The rate, the probability in `years` and the index, −Φ⁻¹(probability).

    Raises
    ------
    InputError
        If the two curves are in different measures.
    AnalysisError
        If the dispersion is so wide that the risk arises far below the hazard curve.

    References
    ----------
    Haran Pragalath (2015), Eqs. 3.2 and 3.3.
    """
    require_measure(hazard, fragility.measure)
    require_positive(years=years)
    if up_to is not None:
        require_positive(up_to=up_to)
    limit = up_to or math.inf
    rate = rate_between(fragility, hazard, 0.0, limit)
    if _integrand(fragility, hazard, np.array([_LOWEST]), 0.0)[0] > _NEGLIGIBLE * rate + 1e-100:
        raise AnalysisError(
            f"a dispersion of {fragility.dispersion:.3g} puts the risk at intensities far below "
            "the hazard curve; check the dispersion, or extend the curve downward"
        )
    first, last = (min(float(end), limit) for end in hazard.points[0][[0, -1]])
    below = rate_between(fragility, hazard, 0.0, first)
    above = rate_between(fragility, hazard, last, limit)
    return Risk(
        annual_rate=rate,
        years=years,
        share_below_curve=min(below / rate, 1.0) if rate else 0.0,
        share_above_curve=min(above / rate, 1.0) if rate else 0.0,
    )


def share_outside(
    fragility: Fragility, hazard: HazardCurve, risk: Risk, analysed: tuple[float, float]
) -> float:
    """The part of the rate that comes from where the fragility is extrapolated."""
    inside = rate_between(fragility, hazard, *analysed)
    return max(1 - inside / risk.annual_rate, 0.0) if risk.annual_rate else 0.0


def reversed_at(
    curves: Mapping[str, Fragility], severities: Mapping[str, float], hazard: HazardCurve
) -> tuple[str, str] | None:
    """A milder and a worse state, if the worse is the more frequent under `hazard`."""
    rates = {state: rate_between(curve, hazard, 0.0) for state, curve in curves.items()}
    for milder, worse in milder_and_worse(severities):
        if rates[worse] > rates[milder] * (1 + ROUNDING):
            return milder, worse
    return None


def reliability_curve(
    fragility: Fragility, hazard: HazardCurve, limits: FloatArray, *, years: float
) -> FloatArray:
    """The truncated index at each of `limits`."""
    rates = np.array([rate_between(fragility, hazard, 0.0, limit) for limit in limits])
    return np.asarray(ndtri_exp(-rates * years))


def rate_between(
    fragility: Fragility, hazard: HazardCurve, low: float, high: float = math.inf
) -> float:
    """The annual rate due to intensities from `low` to `high`.

    By parts, ∫F·|dH| = F(low)·(H(low) − H(high)) + ∫(H − H(high))·dF, which needs no slope of
    the hazard curve and no subtraction of nearly equal totals.
    """
    top = min(high, hazard.largest_intensity)
    if low >= top:
        return 0.0
    floor = float(hazard.rate_at(high)) if math.isfinite(high) else 0.0
    edge = float(fragility.probability(low) * (hazard.rate_at(low) - floor)) if low else 0.0
    with np.errstate(divide="ignore"):
        ends = probit_at(fragility, np.log([low, top]))
    start, stop = np.clip(ends, _LOWEST, _HIGHEST)
    z, step = np.linspace(start, stop, _POINTS, retstep=True)
    values = _integrand(fragility, hazard, z, floor)
    simpson = values[0] + 4 * values[1::2].sum() + 2 * values[2:-1:2].sum() + values[-1]
    return max(edge + float(simpson * step / 3), 0.0)


def _integrand(
    fragility: Fragility, hazard: HazardCurve, z: FloatArray, floor: float
) -> FloatArray:
    log_rates = hazard.log_rate(log_intensity_at(fragility, z))
    log_density = -(z**2 + math.log(2 * math.pi)) / 2
    return np.exp(np.minimum(log_rates + log_density, _LARGEST_LOG)) - floor * np.exp(log_density)
