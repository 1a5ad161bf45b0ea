"""Correcting the fast model's drifts by a few fibre runs, and what that adds to the intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisrel.assessment._assessment import Assessment, outcome_columns
from seisrel.fragility import Fragility
from seisrel.fragility.internal import (
    Cloud,
    FragilitySamples,
    IntArray,
    correction_terms,
    drawn_errors,
    jackknife_deviations,
    log_corrections,
)
from seisrel.simulation import Outcome, Response
from seisrel.units import FloatArray

_FINISHED = (Outcome.COMPLETED, Outcome.COLLAPSED)


@dataclass(frozen=True, kw_only=True, eq=False)
class FastModelCorrection:
    """One frame's fast runs, and the fibre runs of some, by their row."""

    intensities: FloatArray
    fast: Sequence[Response]
    fibre: Mapping[int, Response]
    collapse_drift: float

    @cached_property
    def paired(self) -> IntArray:
        """The rows that both models finished."""
        finished = [
            row
            for row, run in self.fibre.items()
            if run.outcome in _FINISHED and self.fast[row].outcome in _FINISHED
        ]
        return np.array(finished, dtype=int)

    @cached_property
    def terms(self) -> FloatArray:
        return correction_terms(self.intensities, self.paired)

    @cached_property
    def log_ratios(self) -> FloatArray:
        """Of fibre to fast drifts: pairs × storeys."""
        fibre, fast = (
            np.minimum([runs[row].peak_drifts for row in self.paired], self.collapse_drift)
            for runs in (self.fibre, self.fast)
        )
        return np.asarray(np.log(fibre / fast))

    def logs(self, without: int | None = None) -> FloatArray:
        kept = self.paired != without
        return log_corrections(self.terms, self.paired[kept], self.log_ratios[kept])

    def responses(self, without: int | None = None) -> list[Response]:
        """The fibre run where there is one, however it ended, and else the corrected fast one."""
        factors = np.exp(self.logs(without))
        return [
            self.fibre[row] if row in self.fibre and row != without else self._scaled(*each)
            for row, each in enumerate(zip(self.fast, factors, strict=True))
        ]

    def _scaled(self, run: Response, factors: FloatArray) -> Response:
        drifts = np.minimum(run.peak_drifts, self.collapse_drift) * factors
        fallen = run.outcome is Outcome.COMPLETED and drifts.max() >= self.collapse_drift
        return replace(
            run,
            outcome=Outcome.COLLAPSED if fallen else run.outcome,
            peak_drifts=tuple(np.minimum(drifts, self.collapse_drift).tolist()),
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class CorrectedAssessment(Assessment):
    """Its draws also carry the error of resting the correction on so few fibre runs."""

    correction: FastModelCorrection

    def draws(self, limit_state: str, site: str | None) -> FragilitySamples:
        draws = super().draws(limit_state, site)
        curves = self.without_each_pair(limit_state, site)
        estimates = np.log([(curve.median, curve.dispersion) for curve in curves])
        shifts, stretches = drawn_errors(
            jackknife_deviations(estimates, len(self.correction.fast)),
            self.correction.terms.shape[1],
            len(draws.log_medians),
            self.options.seed,
        ).T
        # Few pairs give t a tail long enough to overflow, far outside any interval.
        return draws.moved(shifts.clip(-5, 5), np.exp(stretches.clip(-2, 2)))

    def without_each_pair(self, limit_state: str, site: str | None) -> list[Fragility]:
        """The jackknife: the curve with each pair of runs left out of the correction in turn."""
        key = self.building_fragility(limit_state, site)[0], limit_state
        if key not in self._refitted:
            self._refitted[key] = [
                self.fragility_model.refit(cloud, *key) for cloud in self._clouds
            ]
        return self._refitted[key]

    @cached_property
    def _clouds(self) -> list[Cloud]:
        return [
            replace(self.cloud, **outcome_columns(self.correction.responses(row)))
            for row in self.correction.paired
        ]

    @cached_property
    def _refitted(self) -> dict[tuple[int, str], list[Fragility]]:
        return {}


def corrected(assessment: Assessment, correction: FastModelCorrection) -> CorrectedAssessment:
    """`assessment` must be of the responses that `correction` gives."""
    return CorrectedAssessment(
        frame=assessment.frame,
        pushovers=assessment.pushovers,
        fragility_model=assessment.fragility_model,
        correction=correction,
    )
