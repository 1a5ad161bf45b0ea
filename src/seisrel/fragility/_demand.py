"""Probabilistic seismic demand models (PSDMs), fitted with or without censored runs."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel.errors import AnalysisError, InputError, require_between, require_positive
from seisrel.fragility._curve import Fragility
from seisrel.fragility._power_laws import RUNS_A_BRANCH, SMALLEST_SLOPE, PowerLaws, fit_laws
from seisrel.fragility._regression import FEWEST_RUNS, is_fittable
from seisrel.measures import PGA, IntensityMeasure
from seisrel.units import FloatArray


@dataclass(frozen=True, kw_only=True)
class DemandModel:
    """A probabilistic seismic demand model (PSDM): median EDP = a·IM^b, with lognormal scatter.

    The engineering demand parameter (EDP), such as the peak interstorey drift, may be in any unit.

    Parameters
    ----------
    a
        The power law's median demand at an intensity of 1, in the unit of the demand.
    b
        The exponent.
    dispersion
        Standard deviation of the natural logarithm of the demand, at a given intensity.
    r_squared
        The share of the variance of ln demand that the model explains. NaN if unknown.
    measure
        The intensity measure (IM), or its name.
    bend
        The intensity at which a bilinear model changes its exponent, in the unit of `measure`.
    b_above
        The exponent above `bend`. Give both or neither.

    References
    ----------
    Haran Pragalath (2015), Eq. 3.9.
    """

    a: float
    b: float
    dispersion: float
    r_squared: float = math.nan
    measure: IntensityMeasure = PGA
    bend: float | None = None
    b_above: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "measure", IntensityMeasure.parse(self.measure))
        require_positive(a=self.a)
        require_between("dispersion", self.dispersion, 0, math.inf)
        if (self.bend is None) != (self.b_above is None):
            raise InputError("a bilinear model needs both bend and b_above")
        if self.bend is not None:
            require_positive(bend=self.bend)

    def median(self, intensity: ArrayLike) -> FloatArray:
        """Median demand at each intensity.

        Parameters
        ----------
        intensity
            In the unit of `measure`.

        Returns
        -------
        ndarray
            In the unit of `a`, and the shape of `intensity`.
        """
        intensity = np.asarray(intensity, dtype=float)
        median = self.a * intensity**self.b
        if self.bend is not None and self.b_above is not None:
            median *= np.maximum(intensity / self.bend, 1) ** (self.b_above - self.b)
        return np.asarray(median)

    def fragility(self, capacity: float, *, added_dispersion: float) -> Fragility:
        """The fragility curve of the demand exceeding a capacity.

        Parameters
        ----------
        capacity
            Median capacity, in the unit of the demand.
        added_dispersion
            What the runs did not vary, from 0 to 3: the root sum of squares of the capacity's and
            the modelling's dispersions.

        Returns
        -------
        Fragility
            With the median (capacity/a)^(1/b), and the dispersion √(dispersion² +
            added_dispersion²)/b. That of a bilinear model is lognormal in two pieces.

        Raises
        ------
        AnalysisError
            If an exponent is below 0.05, so that the demand hardly grows with the intensity.

        References
        ----------
        Haran Pragalath (2015), Eq. 3.8, solved for the intensity.
        """
        require_positive(capacity=capacity)
        require_between("added_dispersion", added_dispersion, 0, 3)
        flattest = self.b if self.b_above is None else min(self.b, self.b_above)
        if not flattest >= SMALLEST_SLOPE:
            raise AnalysisError(
                f"the demand hardly grows with {self.measure} (b = {flattest:.2f}), so it gives no "
                "fragility; analyse more records over a wider range of intensity"
            )
        require_positive(dispersion=self.dispersion + added_dispersion)
        return power_laws(self).fragility(capacity, added_dispersion).first(self.measure)


def fit_demand(
    intensities: ArrayLike,
    demands: ArrayLike,
    *,
    censored: ArrayLike | None = None,
    measure: IntensityMeasure | str = PGA,
    bilinear: bool = False,
) -> DemandModel:
    """Fit a probabilistic seismic demand model (PSDM) to a cloud, by least squares in log space.

    With censored runs the fit is by maximum likelihood. With none the two are the same.

    Parameters
    ----------
    intensities
        Each run's intensity, above zero, in the unit of `measure`.
    demands
        Each run's engineering demand parameter (EDP), above zero, in any one unit.
    censored
        True for each run whose demand is only a lower bound, as in one that collapsed.
    measure
        The intensity measure (IM), or its name.
    bilinear
        Whether the exponent may change, at the likeliest of the deciles 2 to 8 of the uncensored
        runs' intensities that leaves both branches rising. If none does, `b_above` equals `b`.

    Returns
    -------
    DemandModel
        Its dispersion has n − 2 degrees of freedom, or n − 4 if bilinear. With censored runs,
        `r_squared` is the share of the variance that it would explain had no run stopped.

    Raises
    ------
    AnalysisError
        If fewer than 3 runs are uncensored or those have one intensity, if a bilinear fit has fewer
        than 8 runs, or if the likelihood has no clear maximum.

    References
    ----------
    Haran Pragalath (2015), Eqs. 3.9 and 3.11. Tobin (1958), for censored runs.
    """
    x, y, bounded = logarithms(intensities, demands, censored)
    once = np.ones((1, len(x)))
    if not is_fittable(x, bounded, once)[0]:
        raise AnalysisError(
            f"{(~bounded).sum()} of {len(x)} runs gave a final demand, and a demand model needs at "
            f"least {FEWEST_RUNS} at different intensities; add runs at lower intensities"
        )
    if bilinear and len(x) < 2 * RUNS_A_BRANCH:
        raise AnalysisError(f"a bilinear model needs {2 * RUNS_A_BRANCH} runs; fit a power law")
    law = fit_laws(x, y, bounded, once, bilinear)
    slope, deviation = float(law.slopes[0]), float(law.dispersions[0])
    if math.isnan(slope):
        raise AnalysisError("the censored fit has no clear maximum; add runs that do not collapse")
    trend, bend = slope * x, {}
    if law.log_breakpoints is not None and law.slope_changes is not None:
        trend = trend + law.slope_changes[0] * (x - law.log_breakpoints[0]).clip(0)
        bend = {
            "bend": math.exp(law.log_breakpoints[0]),
            "b_above": slope + float(law.slope_changes[0]),
        }
    # A slope that is only rounding error explains nothing, even where nothing is left over.
    explained = float(np.var(trend)) if np.ptp(trend) > 1e-9 else 0.0
    return DemandModel(
        a=math.exp(law.intercepts[0]),
        b=slope,
        dispersion=deviation * math.sqrt(len(x) / (len(x) - law.parameters)),
        r_squared=explained / (explained + deviation**2) if explained else 0.0,
        measure=IntensityMeasure.parse(measure),
        **bend,
    )


def logarithms(
    intensities: ArrayLike, demands: ArrayLike, censored: ArrayLike | None
) -> tuple[FloatArray, FloatArray, NDArray[np.bool_]]:
    x, y = np.asarray(intensities, dtype=float), np.asarray(demands, dtype=float)
    bounded = np.zeros(x.shape, bool) if censored is None else np.asarray(censored)
    if x.ndim != 1 or not x.shape == y.shape == bounded.shape:
        raise InputError("give one intensity, one demand and one censored flag for each run")
    if not np.isin(bounded, (0, 1)).all():
        raise InputError("censored holds something other than True and False; correct it")
    valid = np.isfinite(x) & np.isfinite(y) & (x > 0) & (y > 0)
    if not valid.all():
        run = int(valid.argmin())
        raise InputError(
            f"run {run + 1} has intensity {x[run]:g} and demand {y[run]:g}; give numbers above "
            "zero, and for a collapse give the demand reached and mark it censored"
        )
    return np.log(x), np.log(y), bounded.astype(bool)


def power_laws(model: DemandModel) -> PowerLaws:
    """The model in logarithms, as the one row of a set of fits."""
    return PowerLaws(
        intercepts=np.log([model.a]),
        slopes=np.array([model.b]),
        dispersions=np.array([model.dispersion]),
        log_breakpoints=None if model.bend is None else np.log([model.bend]),
        slope_changes=None if model.b_above is None else np.array([model.b_above - model.b]),
    )
