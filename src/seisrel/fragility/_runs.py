"""Time-history analyses with one EDP each, as a cloud, as multiple stripes or as IDA."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from seisrel.fragility._demand import DemandModel, fit_demand, logarithms
from seisrel.fragility._estimation import FragilityLikelihood, IntArray
from seisrel.fragility._ida import capacity_of_curve
from seisrel.fragility._likelihoods import CloudLikelihood, IdaLikelihood, MultipleStripeLikelihood
from seisrel.measures import IntensityMeasure
from seisrel.units import FloatArray

AnalysisMethod = Literal["cloud", "stripes", "ida"]
METHODS = ("cloud", "stripes", "ida")
_SURPRISING = 2.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Runs:
    """A collapse is past every capacity. A `failed` run's demand is a lower bound, or NaN.

    `curves` numbers the record and model of each run. `groups` numbers what is resampled. With
    `worst_capacity`, every state's regression takes a collapse to have passed that one too.
    """

    measure: IntensityMeasure
    intensities: FloatArray
    demands: FloatArray
    collapsed: NDArray[np.bool_]
    failed: NDArray[np.bool_]
    curves: IntArray
    groups: IntArray
    worst_capacity: float = 0.0

    @property
    def ended_early(self) -> NDArray[np.bool_]:
        return self.collapsed | self.failed

    def reached(self, capacity: float) -> FloatArray:
        """1 or 0 for each run, and NaN for one that failed before it got there."""
        passed = self.collapsed | (self.demands >= capacity)
        return np.where(passed, 1.0, np.where(self.failed, math.nan, 0.0))

    def ida_capacities(self, capacity: float) -> tuple[FloatArray, NDArray[np.bool_]]:
        """The intensity at which each curve reaches `capacity`, and whether it is a lower bound."""
        reached = self.reached(capacity)
        final = np.where(self.ended_early, math.nan, self.demands)
        found = [
            capacity_of_curve(self.intensities[runs], final[runs], reached[runs], capacity)
            for runs in self.of_curves()
        ]
        return np.array([each[0] for each in found]), np.array([each[1] for each in found])

    def of_curves(self) -> Iterator[IntArray]:
        """The runs of each curve, weakest first."""
        order = np.lexsort((self.intensities, self.curves))
        yield from np.split(order, np.flatnonzero(np.diff(self.curves[order])) + 1)

    def bounds(self, capacity: float) -> tuple[NDArray[np.bool_], FloatArray]:
        """Which runs inform a regression, and their demands.

        A collapse says only that the demand passed `capacity` and every demand that was survived.
        """
        survived = self.demands[~self.ended_early].max(initial=0)
        ceiling = max(survived, self.worst_capacity, capacity if math.isfinite(capacity) else 0)
        demands = np.where(self.collapsed, ceiling, np.minimum(self.demands, ceiling))
        used = demands > 0
        return used, demands[used]

    def law(self, capacity: float, bilinear: bool = False) -> DemandModel:
        used, demands = self.bounds(capacity)
        return fit_demand(
            self.intensities[used],
            demands,
            censored=self.ended_early[used],
            measure=self.measure,
            bilinear=bilinear,
        )

    def cloud_likelihoods(
        self, capacities: Mapping[str, float], added: float, bilinear: bool
    ) -> list[FragilityLikelihood]:
        """States share a law, unless one's capacity raises the bound on the collapses."""
        sharing: dict[float, dict[str, tuple[float, float]]] = {}
        for state, capacity in capacities.items():
            sharing.setdefault(self.bounds(capacity)[1].max(), {})[state] = capacity, added
        models: list[FragilityLikelihood] = []
        for limits in sharing.values():
            largest = max(limits.values())[0]
            law, (used, demands) = self.law(largest, bilinear), self.bounds(largest)
            # Refuses a law that is too flat to invert.
            law.fragility(largest, added_dispersion=added)
            runs = logarithms(self.intensities[used], demands, self.ended_early[used])
            models.append(
                CloudLikelihood(law, runs, self.groups[used], int(self.groups.max()) + 1, limits)
            )
        return models

    def shortfall(self, law: DemandModel, capacity: float) -> tuple[int, float] | None:
        """How many runs reached `capacity` and how many `law` expects, if that is far fewer."""
        reached = self.reached(capacity)
        known = ~np.isnan(reached)
        margins = np.log(law.median(self.intensities[known]) / capacity)
        expected = ndtr(margins / max(law.dispersion, 1e-9))
        excess = reached[known].sum() - expected.sum() - 0.5
        if excess > _SURPRISING * math.sqrt(expected @ (1 - expected)):
            return int(reached[known].sum()), float(expected.sum())
        return None

    def on_intensity(self, capacity: float, added: float) -> float:
        """A dispersion of the demand as one of the intensity, through the runs' power law.

        Its exponent is taken along each curve where there are curves. Across them it would be too
        flat, since only the mild records survive to the high intensities.
        """
        if not added:
            return 0.0
        final = ~self.ended_early & (self.demands > 0)
        curves, x = self.curves[final], np.log(self.intensities[final])
        sizes = np.bincount(curves)
        x -= (np.bincount(curves, x) / sizes.clip(1))[curves]
        if (sizes[curves] > 1).sum() > len(curves) / 2 and x @ x > 1e-9:
            slope = float(x @ np.log(self.demands[final]) / (x @ x))
        else:
            slope = self.law(capacity).b
        law = DemandModel(a=1, b=slope, dispersion=0, measure=self.measure)
        return law.fragility(1.0, added_dispersion=added).dispersion


def stripe_or_ida_likelihoods(
    method: AnalysisMethod, states: Mapping[str, tuple[Runs, float, float]], joint: bool
) -> list[FragilityLikelihood]:
    """For stripes or IDA. Each state has its runs, capacity and added dispersion of the demand."""
    added = {state: runs.on_intensity(*limit) for state, (runs, *limit) in states.items()}
    if joint:
        # Curves with different dispersions cross.
        added = dict.fromkeys(added, max(added.values()))
    models: list[FragilityLikelihood] = []
    for names in [list(states)] if joint else [[state] for state in states]:
        chosen, widening = [states[name][:2] for name in names], {n: added[n] for n in names}
        first = chosen[0][0]
        if method == "stripes":
            reached = np.column_stack([runs.reached(capacity) for runs, capacity in chosen])
            once = np.ones(first.groups.max() + 1)
            models.append(
                MultipleStripeLikelihood(first.intensities, reached, first.groups, once, widening)
            )
        else:
            found = [runs.ida_capacities(capacity) for runs, capacity in chosen]
            capacities, censored = (np.column_stack(each) for each in zip(*found, strict=True))
            groups = np.array([first.groups[runs[0]] for runs in first.of_curves()])
            models.append(IdaLikelihood(capacities, censored, groups, widening))
    return models
