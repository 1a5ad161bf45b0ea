"""Running some of a fast study's cases on the fibre model too, to correct the others by."""

from collections.abc import Mapping
from dataclasses import replace

from seisrel.assessment import FastModelCorrection
from seisrel.campaign import TimeHistoryCase
from seisrel.campaign.internal import FastHistoryCase, HistoryCase
from seisrel.errors import AnalysisError
from seisrel.fragility.internal import FEWEST_PAIRS, evenly_ranked
from seisrel.workflows.study._failures import FrameRunner, Step
from seisrel.workflows.study._histories import Histories
from seisrel.workflows.study._study import Study


def with_fibre_runs(
    study: Study, histories: Mapping[str, Histories], run: FrameRunner
) -> tuple[dict[str, Histories], dict[str, FastModelCorrection]]:
    """The histories with their responses corrected, if the study asks for that."""
    if study.fidelity != "fast" or not study.fibre_runs:
        return dict(histories), {}
    levels = {
        name: h.draws[study.intensity_measure.name].to_numpy() for name, h in histories.items()
    }
    rows = {name: evenly_ranked(each, study.fibre_runs).tolist() for name, each in levels.items()}
    cases = {name: [_on_fibres(histories[name].cases[row]) for row in rows[name]] for name in rows}
    corrections = {}
    for name, responses in run.remaining(run(Step.TIME_HISTORIES, "Fibre runs", cases)):
        with run.catching(name, Step.CORRECTION):
            correction = FastModelCorrection(
                intensities=levels[name],
                fast=histories[name].responses,
                fibre=dict(zip(rows[name], responses, strict=True)),
                collapse_drift=study.collapse_drift,
            )
            _require_pairs(correction)
            corrections[name] = correction
    return {
        name: replace(histories[name], responses=each.responses())
        for name, each in run.remaining(corrections)
    }, corrections


def _on_fibres(case: HistoryCase) -> TimeHistoryCase:
    assert isinstance(case, FastHistoryCase)
    return case.on_fibres()


def _require_pairs(correction: FastModelCorrection) -> None:
    if len(correction.paired) < FEWEST_PAIRS:
        remedy = "raise fibre_runs"
        if any(each.failed_under_gravity for each in correction.fibre.values()):
            remedy = "it cannot carry its own weight; check floor_weights_kn and the sections"
        raise AnalysisError(
            f"both models finished only {len(correction.paired)} of {len(correction.fibre)} "
            f"cases, too few to correct the fast one; {remedy}"
        )
