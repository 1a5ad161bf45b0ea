"""The likelihoods of a cloud, a multiple-stripe and an incremental dynamic analysis (IDA)."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import AnalysisError
from seisrel.fragility._curve import FragilitySamples
from seisrel.fragility._demand import DemandModel, power_laws
from seisrel.fragility._estimation import (
    CurveSamples,
    FragilityLikelihood,
    IntArray,
    Likelihood,
    membership,
)
from seisrel.fragility._power_laws import fit_laws, law_terms, laws_of
from seisrel.fragility._regression import FEWEST_RUNS, Solution, maximise
from seisrel.units import FloatArray

_WIDEST_DISPERSION = 3.0
_NARROWEST_DISPERSION = 0.01


class CloudLikelihood(FragilityLikelihood):
    """`law` is the fit to these runs. `limits` has each state's capacity and added dispersion."""

    def __init__(
        self,
        law: DemandModel,
        runs: tuple[FloatArray, FloatArray, NDArray[np.bool_]],
        groups: IntArray,
        group_count: int,
        limits: Mapping[str, tuple[float, float]],
    ) -> None:
        self._law, self._runs, self._limits = power_laws(law), runs, limits
        self.added = {state: added for state, (_, added) in limits.items()}
        self._bend = None if law.bend is None else math.log(law.bend)
        x, y, bounded = runs
        terms = law_terms(x, self._bend)
        self.likelihood = Likelihood(
            design=np.column_stack([terms, -y]),
            bounded=bounded,
            membership=membership(groups, np.arange(len(x)), (group_count, len(x))),
            multiplicity=np.ones(group_count),
            centre=np.array([y.mean() - x.mean(), 1, 0])[: terms.shape[1]],
        )

    def maximum(self) -> Solution:
        law = self._law
        slope_changes = [] if law.slope_changes is None else [law.slope_changes]
        return Solution(
            np.column_stack([law.intercepts, law.slopes, *slope_changes]), law.dispersions
        )

    def curves(self, solution: Solution) -> CurveSamples:
        log_breakpoints = (
            None if self._bend is None else np.full(len(solution.deviations), self._bend)
        )
        laws = laws_of(solution, log_breakpoints)
        return {state: laws.fragility(*limit) for state, limit in self._limits.items()}

    def refit(self, counts: FloatArray) -> CurveSamples:
        laws = fit_laws(*self._runs, self.likelihood.weights_of(counts), self._bend is not None)
        # The law's own dispersion is raised already, for its degrees of freedom.
        factor = math.sqrt(1 - laws.parameters / len(self._runs[0]))
        raised = self.likelihood.bias_corrected(
            laws.dispersions, laws.parameters, self._law.dispersions[0] * factor, -math.log(factor)
        )
        laws = replace(laws, dispersions=raised)
        return {state: laws.fragility(*limit) for state, limit in self._limits.items()}


class _SharedDispersionLikelihood(FragilityLikelihood):
    """A logarithmic median for each limit state, and one dispersion, so that none cross."""

    def curves(self, solution: Solution) -> CurveSamples:
        return {
            state: FragilitySamples(
                log_medians=log_medians, dispersions=np.hypot(solution.deviations, added)
            )
            for (state, added), log_medians in zip(
                self.added.items(), solution.coefficients.T, strict=True
            )
        }

    def refit(self, counts: FloatArray) -> CurveSamples:
        best = self.maximum()
        log_medians, deviations = self._solve(counts, best)
        raised = self.likelihood.bias_corrected(deviations, 1, best.deviations[0])
        return self.curves(Solution(log_medians, raised))

    def _solve(self, counts: FloatArray, start: Solution | None = None) -> Solution:
        data, weights = self.likelihood, self.likelihood.weights_of(counts)
        start = start or Solution(data.centre[None], np.ones(1))
        copies = Solution(*(np.repeat(each, len(counts), axis=0) for each in start))
        # A resample may hold no usable run, which then gives NaN.
        with np.errstate(invalid="ignore", divide="ignore"):
            found = maximise(data.design, data.bounded, weights, copies)
        # A median that nothing bounds on one side has no estimate.
        terms, exact = data.design[:, :-1], ~data.bounded[:, None]
        for sign in (1, -1):
            bounding = (sign * terms > 0) | (exact & (terms != 0))
            found.coefficients[weights @ bounding == 0] = math.nan
        return found


class MultipleStripeLikelihood(_SharedDispersionLikelihood):
    """The binomial likelihood of Baker (2015), for each limit state.

    `reached` is runs × states, with 1, 0, or NaN where a run does not tell. A run may stand for
    several, by the `multiplicity` of its group.
    """

    def __init__(
        self,
        intensities: FloatArray,
        reached: FloatArray,
        groups: IntArray,
        multiplicity: FloatArray,
        added: Mapping[str, float],
    ) -> None:
        self.added = added
        for state, column in zip(added, reached.T, strict=True):
            if not (column == 1).any():
                raise AnalysisError(f"no run reached {state}; add stronger stripes")
            if not (column == 0).any():
                raise AnalysisError(f"every run reached {state}; add weaker stripes")
        self._overlaps = [
            (intensities[column == 0].max(), intensities[column == 1].min()) for column in reached.T
        ]
        runs, states = np.nonzero(~np.isnan(reached))
        if np.ptp(np.log(intensities[runs])) < 1e-6:
            raise AnalysisError("all runs have one intensity; a curve needs at least two stripes")
        design = np.column_stack([-np.eye(len(added))[states], np.log(intensities[runs])])
        design *= 2 * reached[runs, states, None] - 1
        design, rows = np.unique(design, axis=0, return_inverse=True)
        self.likelihood = Likelihood(
            design=design,
            bounded=np.ones(len(design), bool),
            membership=membership(groups[runs], rows.ravel(), (len(multiplicity), len(design))),
            multiplicity=multiplicity,
            centre=np.full(len(added), np.log(np.unique(intensities)).mean()),
        )

    @property
    def is_separated(self) -> bool:
        return all(survived <= reached for survived, reached in self._overlaps)

    def maximum(self) -> Solution:
        states, (survived, reached) = " and ".join(self.added), self._overlaps[0]
        if self.is_separated:
            where = "between those" if survived < reached else "just below and just above that"
            raise AnalysisError(
                f"the runs are separated: none reached {next(iter(self.added))} below "
                f"{reached:g} and all did above {survived:g}, which leaves the dispersion "
                f"unknown; add stripes {where}, or ask for PyMC's intervals, which state a prior"
            )
        found = self._solve(self.likelihood.multiplicity[None])
        if not found.deviations[0] < _WIDEST_DISPERSION:
            raise AnalysisError(
                f"the share of runs that reach {states} hardly grows with the intensity, so it "
                "gives no fragility; check the columns, or spread the stripes more widely"
            )
        return found


class IdaLikelihood(_SharedDispersionLikelihood):
    """Lognormal capacities, some only lower bounds, as in the truncated IDA of Baker (2015).

    `capacities` and `censored` are curves × states. NaN marks a curve that tells nothing.
    """

    def __init__(
        self,
        capacities: FloatArray,
        censored: NDArray[np.bool_],
        groups: IntArray,
        added: Mapping[str, float],
    ) -> None:
        self.added = added
        known = ~np.isnan(capacities)
        for state, count in zip(added, (known & ~censored).sum(axis=0), strict=True):
            if count < FEWEST_RUNS:
                raise AnalysisError(
                    f"{count} of {len(capacities)} records reached {state}, and a fit needs at "
                    f"least {FEWEST_RUNS}; scale them further, or add records"
                )
        curves, states = np.nonzero(known)
        size = (int(groups.max()) + 1, len(curves))
        self.likelihood = Likelihood(
            design=np.column_stack([np.eye(len(added))[states], -np.log(capacities[known])]),
            bounded=censored[known],
            membership=membership(groups[curves], np.arange(len(curves)), size),
            multiplicity=np.ones(size[0]),
            centre=np.nanmean(np.log(capacities), axis=0),
        )

    def maximum(self) -> Solution:
        found = self._solve(self.likelihood.multiplicity[None])
        if not found.deviations[0] > _NARROWEST_DISPERSION:
            raise AnalysisError(
                f"the records all reach {' and '.join(self.added)} at one intensity, which leaves "
                "the dispersion unknown; take smaller steps"
            )
        return found
