"""How each way of ending a run enters the answer, on drifts with a known law."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from seisrel.assessment import AssessmentOptions, assess, worst_site
from seisrel.capacity import StoreyCapacity
from seisrel.errors import AnalysisError
from seisrel.hazard import HazardCurve, read_hazard
from seisrel.measures import PGA
from seisrel.simulation import Outcome, Response, shake
from tests.support import portal, sine

OPTIONS = AssessmentOptions(
    intensity_measure=PGA,
    method="cloud",
    demand_model="censored",
    building_model="governing-storey",
    bilinear=False,
    joint=False,
    collapse_drift=0.1,
    capacity_dispersion=0.25,
    model_dispersion=0.35,
    intervals="bootstrap",
    confidence=0.95,
    seed=0,
    years=1,
    sites={"s": read_hazard("bhuj")},
    fractiles={},
)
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
    return assess(replace(OPTIONS, **changes), None, [], CAPACITIES, LEVELS, runs)


def power_law_hazard(rate_at_one_g, slope):
    levels = np.array([1e-3, 20])
    return HazardCurve(measure=PGA, intensities=levels, annual_rates=rate_at_one_g * levels**-slope)


def test_collapses_are_neither_dropped_nor_taken_at_their_last_drift():
    runs = responses((0.2, 0.01, 0.005, 0.002))
    assert assessed(runs).demand_models[1].a == pytest.approx(0.2, rel=0.08)
    assert assessed(runs, demand_model="published").demand_models[1].a < 0.14


def test_the_answer_does_not_depend_on_where_an_unstable_run_was_stopped():
    def index(collapse_drift):
        fallen = Response(outcome=Outcome.COLLAPSED, peak_drifts=(collapse_drift, *[1e-3] * 3))
        runs = [fallen if run.peak_drifts[0] > 0.03 else run for run in responses()]
        found = assessed(runs, collapse_drift=collapse_drift).reliability("CP", "s")
        return found.risk.reliability_index

    never_unstable = assessed(responses()).reliability("CP", "s").risk.reliability_index
    assert index(0.04) == index(0.2) == pytest.approx(never_unstable, abs=0.02)


def test_a_sample_that_cannot_stand_is_not_quietly_left_out():
    runs = responses()
    runs[6] = shake(portal(storey_heights_m=[16], floor_weights_kn=[600]), sine(0.1, 0.5, 1))
    with pytest.raises(AnalysisError, match="its own weight in case 7"):
        assessed(runs)


def test_without_failures_the_index_and_its_bounds_are_those_of_the_closed_form():
    """Under a hazard of k0·IM^-k, the mean annual frequency is k0·median^-k·exp((k·dispersion)²/2).

    Each intensity has a drift on either side of a·IM^b, so least squares returns that law itself.
    """
    a, b, residual, k0, k, count = 0.02, 1.2, 0.3, 2e-4, 2.5, 40
    levels = np.repeat(np.geomspace(0.1, 1, count // 2), 2)
    drifts = a * levels**b * np.exp(np.resize([residual, -residual], count))
    runs = [Response(outcome=Outcome.COMPLETED, peak_drifts=(each,)) for each in drifts]
    options = replace(OPTIONS, sites={"s": power_law_hazard(k0, k)}, years=50)
    found = assess(options, None, [], CAPACITIES[:1], levels, runs).reliability("CP", "s")

    median = (0.03 / a) ** (1 / b)
    dispersion = np.sqrt(residual**2 * count / (count - 2) + 0.25**2 + 0.35**2) / b
    rate = k0 * median**-k * np.exp((k * dispersion) ** 2 / 2)
    assert found.risk.annual_rate == pytest.approx(rate, rel=1e-3)
    assert [
        found.risk.reliability_index,
        found.all_storeys_index,
        found.index_if_failures_final,
        found.index_if_failures_collapsed,
    ] == pytest.approx([norm.isf(1 - np.exp(-50 * rate))] * 4, abs=1e-3)


def test_the_worst_site_has_the_lowest_index_but_the_lowest_limit_may_be_anothers():
    sites = {"doubtful": power_law_hazard(1e-4, 2), "severe": power_law_hazard(2e-4, 2)}
    fractiles = {0.16: power_law_hazard(1e-5, 2), 0.84: power_law_hazard(1e-3, 2)}
    assessment = assessed(responses(), sites=sites, fractiles={"doubtful": fractiles})
    worst = worst_site(assessment, "f", "CP")
    assert (worst.site, worst.governing_storey) == ("severe", 1)
    assert worst.lower == assessment.index_interval("CP", "doubtful")[0]
    assert worst.upper == assessment.index_interval("CP", "severe")[1]


def test_failed_runs_are_bounded_by_stopping_there_and_by_collapsing():
    runs, failing = responses(), range(300, 400, 10)
    as_collapsed, as_failed = list(runs), list(runs)
    for row in failing:
        as_failed[row] = replace(runs[row], outcome=Outcome.UNCONVERGED, step_s=0.01)
        as_collapsed[row] = Response(outcome=Outcome.COLLAPSED, peak_drifts=(0.1, *[1e-3] * 3))
    found = assessed(as_failed).reliability("CP", "s")
    final, collapsed = (
        assessed(each).reliability("CP", "s").risk.reliability_index
        for each in (runs, as_collapsed)
    )
    assert found.index_if_failures_final == pytest.approx(final)
    assert found.index_if_failures_collapsed == pytest.approx(collapsed)
    assert collapsed < found.risk.reliability_index < final


@pytest.mark.parametrize("building_model", ["governing-storey", "all-storeys"])
def test_a_crashed_run_counts_in_the_pessimistic_bound(building_model):
    runs = responses()
    runs[50] = Response(outcome=Outcome.CRASHED, peak_drifts=(np.nan,) * 4)
    runs[60] = Response(outcome=Outcome.UNCONVERGED, peak_drifts=(0.0,) * 4, step_s=0.01)
    found = assessed(runs, building_model=building_model).reliability("CP", "s")
    assert found.index_if_failures_final == found.risk.reliability_index
    assert found.index_if_failures_collapsed < found.risk.reliability_index - 0.01


def test_failure_in_any_of_two_equal_storeys_is_likelier_than_in_one():
    runs = responses((0.02, 0.02, 0.001, 0.001))
    one = assessed(runs).reliability("CP", "s")
    either = assessed(runs, building_model="all-storeys").reliability("CP", "s")
    assert either.risk.reliability_index == one.all_storeys_index
    # The larger of two independent lognormals has a mean logarithm higher by σ/√π.
    assert either.fragility.median == pytest.approx(1.5 * np.exp(-0.4 / np.pi**0.5), rel=0.07)


def test_a_flat_storey_is_set_aside_only_while_it_is_harmless():
    def with_top_drift(drift):
        return [replace(run, peak_drifts=(*run.peak_drifts[:3], drift)) for run in responses()]

    assert list(assessed(with_top_drift(0.001)).storey_fragilities("DL")) == [1, 2, 3]
    with pytest.raises(AnalysisError, match=r"storey 4: .*hardly grows"):
        assessed(with_top_drift(0.006))


def test_ida_states_that_would_be_out_of_order_at_a_site_share_one_dispersion():
    """Every record reaches SD near one intensity, and a few collapse soon after."""
    levels, pairs = np.tile(np.geomspace(0.1, 6, 24), 20), np.repeat(np.arange(20), 24)
    at_sd = np.random.default_rng(0).lognormal(0, 0.05, 20)[pairs]
    drifts = 0.02 * np.minimum(levels / at_sd, (levels / at_sd) ** np.where(pairs < 4, 0.25, 1))
    runs = [Response(outcome=Outcome.COMPLETED, peak_drifts=(each,)) for each in drifts]
    capacities = [StoreyCapacity(dl=0.005, sd=0.02, cp=0.03)]
    gentle, steep = (
        assess(
            replace(
                OPTIONS,
                method="ida",
                capacity_dispersion=0,
                model_dispersion=0,
                sites={"s": power_law_hazard(1e-4, slope)},
            ),
            None,
            [],
            capacities,
            levels,
            runs,
            pairs,
        )
        for slope in (2, 7)
    )
    for found, dispersions in ((gentle, 3), (steep, 1)):
        states = found.reliabilities()
        assert np.diff([each.risk.reliability_index for each in states]).min() > 0
        assert len({each.fragility.dispersion for each in states}) == dispersions
    model = steep.fragility_model
    assert "share one dispersion" in model.notes[0]
    assert model.refit(model.cloud, 1, "SD") == model.fit.curves["SD"]
