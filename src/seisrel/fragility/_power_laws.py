"""PSDMs in logarithms, linear or bilinear, for many weightings of the runs."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel.fragility._curve import FragilitySamples, PiecewiseSamples
from seisrel.fragility._regression import Solution, is_fittable, log_likelihood, regress
from seisrel.units import FloatArray

# Below this the demand hardly depends on the intensity, and inverting the law is meaningless.
SMALLEST_SLOPE = 0.05
RUNS_A_BRANCH = 4
_BEND_QUANTILES = np.linspace(0.2, 0.8, 7)


@dataclass(frozen=True, kw_only=True, eq=False)
class PowerLaws:
    """ln EDP = intercept + slope·x + slope change·max(x − ln breakpoint, 0), with x = ln IM."""

    intercepts: FloatArray
    slopes: FloatArray
    dispersions: FloatArray
    log_breakpoints: FloatArray | None = None
    slope_changes: FloatArray | None = None

    @property
    def parameters(self) -> int:
        return 2 if self.log_breakpoints is None else 4

    def fragility(self, capacity: float, added_dispersion: float) -> FragilitySamples:
        """Haran Pragalath (2015) Eq. 3.8, solved for the intensity."""
        total = np.hypot(self.dispersions, added_dispersion)
        margins, slopes = self.intercepts - math.log(capacity), _steep(self.slopes)
        if self.log_breakpoints is None or self.slope_changes is None:
            return FragilitySamples(log_medians=-margins / slopes, dispersions=total / slopes)
        at_bend = margins + slopes * self.log_breakpoints
        knots = np.column_stack(
            [at_bend - slopes, at_bend, at_bend + _steep(slopes + self.slope_changes)]
        )
        return PiecewiseSamples.through(
            self.log_breakpoints[:, None] + [-1, 0, 1], knots / total[:, None]
        )


def law_terms(x: FloatArray, bend: float | None = None) -> FloatArray:
    return np.column_stack([np.ones_like(x), x, *([] if bend is None else [(x - bend).clip(0)])])


def laws_of(solution: Solution, log_breakpoints: FloatArray | None = None) -> PowerLaws:
    intercepts, slopes, *slope_changes = solution.coefficients.T
    return PowerLaws(
        intercepts=intercepts,
        slopes=slopes,
        dispersions=solution.deviations,
        log_breakpoints=log_breakpoints,
        slope_changes=slope_changes[0] if slope_changes else None,
    )


def fit_laws(
    x: FloatArray, y: FloatArray, bounded: NDArray[np.bool_], counts: FloatArray, bilinear: bool
) -> PowerLaws:
    """By maximum likelihood, so with no correction of the dispersion for `parameters`."""
    fittable = is_fittable(x, bounded, counts)
    if bilinear:
        return laws_of(*_best_breakpoint(x, y, bounded, counts, fittable))
    return laws_of(regress(law_terms(x), y, bounded, counts, fittable))


def _best_breakpoint(
    x: FloatArray,
    y: FloatArray,
    bounded: NDArray[np.bool_],
    counts: FloatArray,
    fittable: NDArray[np.bool_],
) -> tuple[Solution, FloatArray]:
    """Where no bend leaves two rising branches with enough runs, the law stays straight."""
    straight, nil = regress(law_terms(x), y, bounded, counts, fittable), np.zeros(len(counts))
    best = np.full(len(counts), -math.inf)
    found = np.column_stack([straight.coefficients, nil, straight.deviations, nil + np.median(x)])
    for bend in np.unique(np.quantile(x[~bounded], _BEND_QUANTILES)) if fittable.any() else ():
        sides = np.column_stack([x < bend - 1e-6, x > bend + 1e-6]) & ~bounded[:, None]
        enough = fittable & (counts @ sides >= RUNS_A_BRANCH).all(axis=1)
        enough &= ((counts > 0) @ (sides & ~np.isin(x, [x.min(), x.max()])[:, None])).any(axis=1)
        terms = law_terms(x, bend)
        solution = regress(terms, y, bounded, counts, enough)
        score = log_likelihood(np.column_stack([terms, -y]), bounded, counts, solution)
        slopes = solution.coefficients[:, 1:].cumsum(axis=1)
        better = (score > best) & (slopes >= SMALLEST_SLOPE).all(axis=1)
        best[better] = score[better]
        found[better] = np.column_stack([*solution, np.full(len(counts), bend)])[better]
    return Solution(found[:, :3], found[:, 3]), found[:, 4]


def _steep(slopes: FloatArray) -> FloatArray:
    return np.where(slopes >= SMALLEST_SLOPE, slopes, math.nan)
