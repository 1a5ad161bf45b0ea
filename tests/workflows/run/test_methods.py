"""Whole studies by each method, on the example of a user's model."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seisrel.errors import InputError
from seisrel.fragility import fit_stripes
from seisrel.report import write_report
from seisrel.workflows import Precision, check_study, init_study, load_study, run_study
from tests.support import write_study
from tests.workflows.short_records import strongest, write_short_study


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return init_study("own-model", tmp_path_factory.mktemp("own")).parent


@pytest.fixture(scope="module")
def study(folder):
    whole = load_study(folder / "own-model.toml")
    name = "as designed"
    shortest = sorted(whole.records, key=lambda record: record.length_s)[:20]
    return replace(
        whole,
        records=[strongest(record, 6) for record in shortest],
        models={name: whole.models[name]},
        capacities={name: whole.capacities[name]},
        until=None,
    )


def reported(study, folder):
    results = run_study(study, folder / "out", jobs=1)
    page = write_report(results).read_text("utf-8")
    assert "What drives the risk" in page
    assert ">nan<" not in page
    table = results.reliability
    assert table["reliability_index"].between(table["lower"], table["upper"]).all()
    return results


@pytest.mark.stack
def test_ida_of_a_few_samples_brackets_their_collapses(study, folder):
    few = replace(study, samples=5, method="ida", scale_to=(0.1, 4), runs_a_sample=5)
    results = reported(few, folder)
    assert list(results.analyses.groupby("sample").size()) == [5] * 5
    levels = results.analyses.groupby(["outcome", "sample"])["pga_g"]
    stood, fell = levels.max()["completed"], levels.min()["collapsed"]
    assert (stood[fell.index] < fell).all()
    assert results.fragility["median_g"].is_monotonic_increasing
    assert results.fragility["median_g"].iloc[-1] < fell.max()


def test_stripes_of_a_few_samples_count_their_runs(study, folder):
    levels = [0.1, 0.2, 0.4, 0.6, 1.0]
    few = replace(study, samples=6, method="stripes", stripes=levels, scale_to=None)
    results = reported(few, folder)
    runs = results.analyses
    assert sorted(runs["pga_g"]) == pytest.approx(np.repeat(levels, 6))
    counts = (runs.filter(regex="^drift_").max(axis=1) >= 0.025).groupby(runs["pga_g"]).sum()
    assert list(results.stripes.query("limit_state == 'CP'")["n_reached"]) == list(counts)


def test_a_precision_out_of_reach_spends_its_budget_and_says_so(study, folder):
    few = replace(study, samples=8, until=Precision(width=0.01, most_runs=11))
    results = run_study(few, folder / "out", jobs=1)
    assert (list(results.precision["runs"]), len(results.analyses)) == ([8, 11], 11)
    assert "NOT reached" in results.notes[0]


@pytest.fixture(scope="module")
def ida(study, folder):
    return reported(replace(study, method="ida", scale_to=(0.1, 4), runs_a_sample=7), folder)


@pytest.mark.slow
def test_ida_hunts_each_sample_to_collapse(ida):
    assert len(ida.analyses) == check_study(ida.study).time_histories == 140
    assert (ida.analyses.groupby("sample")[["record", "strength_factor"]].nunique() == 1).all(
        axis=None
    )
    assert ida.analyses.query("outcome == 'collapsed'")["sample"].nunique() >= 15
    curve = ida.ida_percentiles.query("percentile == 50").dropna()
    at_cp = np.interp(0.025, curve["drift"], curve["pga_g"])
    assert at_cp == pytest.approx(ida.fragility["median_g"].iloc[-1], rel=0.15)


@pytest.mark.slow
def test_stripes_count_the_runs_and_agree_with_ida(study, folder, ida):
    levels = [0.15, 0.25, 0.4, 0.6, 0.9, 1.3]
    results = reported(replace(study, method="stripes", stripes=levels, scale_to=None), folder)
    runs = pd.read_csv(folder / "out" / "analyses.csv")
    counts = (runs.filter(regex="^drift_").max(axis=1) >= 0.025).groupby(runs["pga_g"]).sum()
    assert list(results.stripes.query("limit_state == 'CP'")["n_reached"]) == list(counts)
    median = fit_stripes(levels, 20, counts).curves["collapse"].median
    assert results.fragility["median_g"].iloc[-1] == pytest.approx(median)
    indices = [each.reliability["reliability_index"].to_numpy() for each in (results, ida)]
    assert indices[0] == pytest.approx(indices[1], abs=0.15)
    assert set(results.demands["demand"]) == {"residual_drift", "roof_drift"}
    assert not (folder / "out" / "ida_percentiles.csv").exists()


@pytest.mark.slow
def test_running_until_precise_keeps_the_first_runs_and_stops_at_its_budget(study, folder):
    first = reported(study, folder)
    results = reported(replace(study, until=Precision(width=0.01, most_runs=35)), folder)
    assert list(results.precision["runs"]) == [20, 30, 35]
    assert "NOT reached" in results.notes[0]
    pd.testing.assert_frame_equal(results.analyses[:20], first.analyses)
    assert set(results.analyses["record"].value_counts()) == {1, 2}
    assert results.analyses["strength_factor"].is_unique
    middle = first.drivers["intensity_50"].iloc[-1]
    assert results.analyses["pga_g"][20:30].median() == pytest.approx(middle, rel=0.03)
    wanted = Precision(width=results.precision["width"][:2].max() + 1e-6, most_runs=45)
    assert len(run_study(replace(study, until=wanted), folder / "out").analyses) == 30


@pytest.mark.slow
def test_the_options_of_a_cloud(study, folder):
    def index(**changes):
        return reported(replace(study, **changes), folder).reliability.iloc[-1]

    usual, hazard = index(), study.sites["Guwahati"]
    assert index(building_model="series").reliability_index <= usual.reliability_index + 0.005
    assert index(bilinear=True).reliability_index == pytest.approx(usual.reliability_index, abs=0.3)
    posterior = index(intervals="pymc", demand_limits={})
    assert (posterior.lower, posterior.upper) == pytest.approx((usual.lower, usual.upper), abs=0.12)
    fractiles = {
        p: replace(hazard, annual_rates=hazard.annual_rates * f)
        for p, f in ((0.16, 0.4), (0.84, 2))
    }
    wider = index(fractiles={"Guwahati": fractiles})
    assert wider.lower < usual.lower - 0.1 < usual.upper + 0.1 < wider.upper


def test_a_frame_gives_every_demand(tmp_path):
    path = write_short_study(tmp_path, extra="[demands]\nfloor_acceleration_g = 0.5\n")
    study = load_study(path)
    results = run_study(replace(study, frames={"bare": study.frames["bare"]}), tmp_path, jobs=1)
    assert list(results.analyses["roof_drift"]) == pytest.approx(list(results.analyses["drift_1"]))
    assert list(results.demands["demand"]) == ["floor_acceleration_g"]


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ('method = "stripes"', "two or more stripes"),
        ("stripes_g = [0.1, 0.9]", 'set method = "stripes"'),
        ('method = "stripes"\nstripes_m_s = [0.1, 0.9]', "as stripes_g"),
        ('method = "ida"', "IDA needs a range"),
        ("runs_a_sample = 9", 'applies to method = "ida"'),
        ("until = { width = 0.1, most_runs = 50 }", "until needs"),
        ("scale_to_g = [0.1, 1]\nuntil = { width = 0.1, most_runs = 5 }", "below the first 7"),
        ("[fragility]\njoint = true", "joint is for stripes and IDA"),
        ("[variables]\nx = 1", r"are for \[\[models\]\]"),
    ],
)
def test_keys_that_do_not_fit_together_are_refused(tmp_path, new, message):
    with pytest.raises(InputError, match=message):
        load_study(write_study(tmp_path, ("scale_to_g = [0.1, 0.9]", new)))


def test_checking_a_study_runs_none_of_its_code(tmp_path):
    path = init_study("own-model", tmp_path)
    script = path.with_suffix(".py")
    script.write_text("raise SystemExit\n" + script.read_text("utf-8"), encoding="utf-8")
    assert check_study(load_study(path)).time_histories == 240
    with pytest.raises(InputError, match=r"own-model\.py: line 1: SystemExit"):
        run_study(load_study(path), tmp_path / "out", jobs=1)
