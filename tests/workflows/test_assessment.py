"""How each way of ending a run enters the answer, on drifts with a known law."""

from dataclasses import replace

import numpy as np
import pytest

from seisrel.capacity import StoreyCapacity
from seisrel.errors import AnalysisError
from seisrel.hazard import read_hazard
from seisrel.simulation import Outcome, Response, shake
from seisrel.workflows import Study
from seisrel.workflows.study._assessment import assess
from tests.support import four_storeys, portal, sine

FRAME = four_storeys("4B")
STUDY = Study(frames={"f": FRAME}, records=[sine(1, 1, 1)] * 3, sites={"s": read_hazard("bhuj")})
CAPACITIES = [StoreyCapacity(dl=0.005, sd=0.02, cp=0.03)] * 4
LEVELS = np.linspace(0.1, 1, 400)


def responses(at_one_g=(0.03, 0.01, 0.005, 0.002)):
    scatter = np.exp(0.4 * np.random.default_rng(0).standard_normal((len(LEVELS), 4)))
    return [
        Response(
            outcome=Outcome.COLLAPSED if drifts.max() > 0.1 else Outcome.COMPLETED,
            peak_drifts=tuple(drifts * min(0.1 / drifts.max(), 1)),
        )
        for drifts in np.outer(LEVELS, at_one_g) * scatter
    ]


def assessed(runs, **changes):
    return assess(replace(STUDY, **changes), FRAME, [], CAPACITIES, LEVELS, runs)


def test_collapses_are_neither_dropped_nor_taken_at_their_last_drift():
    runs = responses((0.2, 0.01, 0.005, 0.002))
    assert assessed(runs).models[1].a == pytest.approx(0.2, rel=0.08)
    assert assessed(runs, demand_model="published").models[1].a < 0.14


def test_the_answer_does_not_depend_on_where_an_unstable_run_was_stopped():
    def index(collapse_drift):
        fallen = Response(outcome=Outcome.COLLAPSED, peak_drifts=(collapse_drift, *[1e-3] * 3))
        runs = [fallen if run.peak_drifts[0] > 0.03 else run for run in responses()]
        verdict = assessed(runs, collapse_drift=collapse_drift).verdict("CP", "s")
        return verdict.risk.reliability_index

    never_unstable = assessed(responses()).verdict("CP", "s").risk.reliability_index
    assert index(0.04) == index(0.2) == pytest.approx(never_unstable, abs=0.02)


def test_a_sample_that_cannot_stand_is_not_quietly_left_out():
    runs = responses()
    runs[6] = shake(portal(floor_weights_kn=[5000]), sine(0.1, 0.5, 1))
    with pytest.raises(AnalysisError, match="its own weight in case 7"):
        assessed(runs)


def test_without_failures_the_bounds_are_the_index():
    verdict = assessed(responses()).verdict("CP", "s")
    index = verdict.risk.reliability_index
    assert verdict.index_if_failures_final == verdict.index_if_failures_collapsed == index


def test_failed_runs_are_bounded_by_stopping_there_and_by_collapsing():
    runs, failing = responses(), range(300, 400, 10)
    as_collapsed, as_failed = list(runs), list(runs)
    for row in failing:
        as_failed[row] = replace(runs[row], outcome=Outcome.UNCONVERGED, step_s=0.01)
        as_collapsed[row] = Response(outcome=Outcome.COLLAPSED, peak_drifts=(0.1, *[1e-3] * 3))
    verdict = assessed(as_failed).verdict("CP", "s")
    final, collapsed = (
        assessed(each).verdict("CP", "s").risk.reliability_index for each in (runs, as_collapsed)
    )
    assert verdict.index_if_failures_final == pytest.approx(final)
    assert verdict.index_if_failures_collapsed == pytest.approx(collapsed)
    assert collapsed < verdict.risk.reliability_index < final


@pytest.mark.parametrize("building_model", ["governing-storey", "all-storeys"])
def test_a_crashed_run_counts_in_the_pessimistic_bound(building_model):
    runs = responses()
    runs[50] = Response(outcome=Outcome.CRASHED, peak_drifts=(np.nan,) * 4)
    runs[60] = Response(outcome=Outcome.UNCONVERGED, peak_drifts=(0.0,) * 4, step_s=0.01)
    verdict = assessed(runs, building_model=building_model).verdict("CP", "s")
    assert verdict.index_if_failures_final == verdict.risk.reliability_index
    assert verdict.index_if_failures_collapsed < verdict.risk.reliability_index - 0.01


def test_failure_in_any_of_two_equal_storeys_is_likelier_than_in_one():
    runs = responses((0.02, 0.02, 0.001, 0.001))
    one = assessed(runs).verdict("CP", "s")
    either = assessed(runs, building_model="all-storeys").verdict("CP", "s")
    assert either.risk.reliability_index == one.all_storeys_index
    # The larger of two independent lognormals has a mean logarithm higher by σ/√π.
    assert either.fragility.median == pytest.approx(1.5 * np.exp(-0.4 / np.pi**0.5), rel=0.07)


def test_a_flat_storey_is_set_aside_only_while_it_is_harmless():
    def with_top_drift(drift):
        return [replace(run, peak_drifts=(*run.peak_drifts[:3], drift)) for run in responses()]

    assert list(assessed(with_top_drift(0.001)).storey_fragilities("DL")) == [1, 2, 3]
    with pytest.raises(AnalysisError, match=r"storey 4: .*hardly grows"):
        assessed(with_top_drift(0.006))
