"""A fast study's fibre runs, and what they do to its drifts and its intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisrel.campaign import TimeHistoryCase
from seisrel.campaign.internal import FastHistoryCase, HistoryCase
from seisrel.errors import AnalysisError
from seisrel.fragility import Fragility
from seisrel.fragility.internal import (
    FEWEST_PAIRS,
    Cloud,
    FragilitySamples,
    IntArray,
    correction_terms,
    drawn_errors,
    evenly_ranked,
    jackknife_deviations,
    log_corrections,
)
from seisrel.simulation import Outcome, Response
from seisrel.units import FloatArray
from seisrel.workflows.common import Runner
from seisrel.workflows.study._assessment import Assessment, outcome_columns
from seisrel.workflows.study._histories import Histories
from seisrel.workflows.study._study import Study

_FINISHED = (Outcome.COMPLETED, Outcome.COLLAPSED)


@dataclass(frozen=True, kw_only=True, eq=False)
class Correction:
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


def fibre_case(case: HistoryCase) -> TimeHistoryCase:
    assert isinstance(case, FastHistoryCase)
    return case.on_fibres()


def with_fibre_runs(
    study: Study, histories: dict[str, Histories], run: Runner
) -> tuple[dict[str, Histories], dict[str, Correction]]:
    """The histories with their responses corrected, if the study asks for that."""
    if study.fidelity != "fast" or not study.fibre_runs:
        return histories, {}
    levels = {
        name: h.draws[study.intensity_measure.name].to_numpy() for name, h in histories.items()
    }
    rows = {name: evenly_ranked(each, study.fibre_runs).tolist() for name, each in levels.items()}
    cases = {name: [fibre_case(histories[name].cases[row]) for row in rows[name]] for name in rows}
    corrections = {}
    for name, responses in run("Fibre runs", cases).items():
        corrections[name] = found = Correction(
            intensities=levels[name],
            fast=histories[name].responses,
            fibre=dict(zip(rows[name], responses, strict=True)),
            collapse_drift=study.collapse_drift,
        )
        if len(found.paired) < FEWEST_PAIRS:
            remedy = "raise fibre_runs"
            if any(each.failed_under_gravity for each in responses):
                remedy = "it cannot carry its own weight; check floor_weights_kn and the sections"
            raise AnalysisError(
                f"frame '{name}': both models finished only {len(found.paired)} of "
                f"{len(responses)} cases, too few to correct the fast one; {remedy}"
            )
    return {
        name: replace(each, responses=corrections[name].responses())
        for name, each in histories.items()
    }, corrections


@dataclass(frozen=True, kw_only=True, eq=False)
class CorrectedAssessment(Assessment):
    """Its draws also carry the error of resting the correction on so few fibre runs."""

    correction: Correction

    def draws(self, limit_state: str, site: str | None) -> FragilitySamples:
        draws = super().draws(limit_state, site)
        curves = self.without_each_pair(limit_state, site)
        estimates = np.log([(curve.median, curve.dispersion) for curve in curves])
        shifts, stretches = drawn_errors(
            jackknife_deviations(estimates, len(self.correction.fast)),
            self.correction.terms.shape[1],
            len(draws.log_medians),
            self.study.seed,
        ).T
        # Few pairs give t a tail long enough to overflow, far outside any interval.
        return draws.moved(shifts.clip(-5, 5), np.exp(stretches.clip(-2, 2)))

    def without_each_pair(self, limit_state: str, site: str | None) -> list[Fragility]:
        key = self.building_fragility(limit_state, site)[0], limit_state
        if key not in self._refitted:
            self._refitted[key] = [self.building.refit(cloud, *key) for cloud in self._clouds]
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


def corrected(assessment: Assessment, correction: Correction) -> CorrectedAssessment:
    return CorrectedAssessment(
        frame=assessment.frame,
        pushovers=assessment.pushovers,
        building=assessment.building,
        correction=correction,
    )
