"""Power-law and bilinear demand models, fitted with or without runs that ended early."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel.errors import AnalysisError, InputError, require_between, require_positive
from seisrel.fragility._curve import Fragility
from seisrel.fragility._laws import RUNS_A_BRANCH, SMALLEST_SLOPE, Laws, fit_laws
from seisrel.fragility._regression import FEWEST_RUNS, is_fittable
from seisrel.measures import PGA, IntensityMeasure
from seisrel.units import FloatArray


@dataclass(frozen=True, kw_only=True)
class DemandModel:
    """Median demand = a·intensity^b, with lognormal scatter: Haran Pragalath (2015) Eq. 3.9.

    A bilinear model runs on from the intensity `bend` with the exponent `b_above`.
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
        intensity = np.asarray(intensity, dtype=float)
        median = self.a * intensity**self.b
        if self.bend is not None and self.b_above is not None:
            median *= np.maximum(intensity / self.bend, 1) ** (self.b_above - self.b)
        return np.asarray(median)

    def fragility(self, capacity: float, *, added_dispersion: float) -> Fragility:
        """Haran Pragalath (2015) Eq. 3.8, solved for the intensity.

        `capacity` is in the unit of the demand. `added_dispersion` stands for what the runs did
        not vary: the root sum of squares of the capacity's and the modelling's dispersions.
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
    """Fit a power law by least squares in log space: Haran Pragalath (2015) Eqs. 3.9 and 3.11.

    Where `censored` is true, the demand is only a lower bound, as in a run that collapsed. The fit
    is then by maximum likelihood (Tobin 1958), and `r_squared` is the share of the variance that
    the law would explain had no run stopped. With nothing censored the two fits are the same.

    A `bilinear` law bends at the likeliest of the deciles 2 to 8 of the intensities that leaves
    both branches rising. If none does, `b_above` equals `b`.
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
    if law.bends is not None and law.turns is not None:
        trend = trend + law.turns[0] * (x - law.bends[0]).clip(0)
        bend = {"bend": math.exp(law.bends[0]), "b_above": slope + float(law.turns[0])}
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


def power_laws(model: DemandModel) -> Laws:
    """The model in logarithms, as the one row of a set of fits."""
    return Laws(
        intercepts=np.log([model.a]),
        slopes=np.array([model.b]),
        dispersions=np.array([model.dispersion]),
        bends=None if model.bend is None else np.log([model.bend]),
        turns=None if model.b_above is None else np.array([model.b_above - model.b]),
    )
