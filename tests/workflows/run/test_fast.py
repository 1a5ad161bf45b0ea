from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seisrel.errors import InputError
from seisrel.report import write_report
from seisrel.stock import Exposure, assess_stock, read_fragility
from seisrel.workflows import Precision, check_study, load_study, run_study
from tests.workflows.short_records import write_short_study

FAST = ("[analysis]", '[analysis]\nfidelity = "fast"\nfibre_runs = 4')
DRIFTS = ["drift_1", "drift_2"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fast")


@pytest.fixture(scope="module")
def study(folder):
    both = load_study(write_short_study(folder, FAST))
    return replace(both, frames={"open": both.frames["open"]})


@pytest.fixture(scope="module")
def fibre(study, folder):
    return run_study(replace(study, fidelity="fibre"), folder, jobs=1)


@pytest.fixture(scope="module")
def uncorrected(study, folder):
    return run_study(replace(study, fibre_runs=0), folder, jobs=1)


@pytest.fixture(scope="module")
def corrected(study, folder, fibre, uncorrected):
    return run_study(study, folder, jobs=1)


@pytest.mark.stack
def test_fibre_runs_stand_and_their_mean_ratio_corrects_the_rest(corrected, uncorrected, fibre):
    paired = corrected.analyses["fidelity"] == "fibre"
    exact, cheap, used = (each.analyses[DRIFTS] for each in (fibre, uncorrected, corrected))
    assert paired.sum() == 4
    pd.testing.assert_frame_equal(used[paired], exact[paired])
    ratio = (exact.clip(upper=0.1) / cheap.clip(upper=0.1))[paired].prod() ** (1 / 4)
    expected = (cheap.clip(upper=0.1) * ratio).clip(upper=0.1)
    pd.testing.assert_frame_equal(used[~paired], expected[~paired])


def test_the_report_of_errors_holds_both_indices(corrected, uncorrected):
    table = corrected.fast_model
    for column, results in (("uncorrected_index", uncorrected), ("reliability_index", corrected)):
        assert list(table[column]) == pytest.approx(list(results.reliability["reliability_index"]))
    assert (table["index_error"] > 0).all()
    assert len(corrected.fast_pairs) == 4 * 2


def test_with_every_case_paired_the_result_is_the_fibre_models(study, folder, fibre):
    whole = run_study(replace(study, fibre_runs=99), folder, jobs=1)
    columns = ["reliability_index", "lower", "upper"]
    pd.testing.assert_frame_equal(whole.reliability[columns], fibre.reliability[columns])
    assert (whole.fast_model["index_error"] == 0).all()


def test_intervals_carry_the_error_of_the_correction(corrected):
    assessment = corrected._assessments["open"]
    alone = assessment.fragility_model.draws("CP", corrected.study.sites["Guwahati"]).log_medians
    added = assessment.draws("CP", "Guwahati").log_medians - alone
    medians = np.log([each.median for each in assessment.without_each_pair("CP", "Guwahati")])
    error = np.sqrt(3 * medians.var() * (1 - 4 / 7))
    # The 90th percentile of Student's t with 3 degrees of freedom
    assert np.nanquantile(added, [0.1, 0.9]) == pytest.approx(
        [-1.638 * error, 1.638 * error], rel=0.15
    )


def test_fast_results_never_pass_for_fibre_ones(study, folder, fibre, uncorrected):
    results = run_study(study, folder, jobs=1)
    for each, mark in ((fibre, "fibre"), (uncorrected, "fast, uncorrected"), (results, "fast")):
        assert set(each.reliability["fidelity"]) == set(each.fragility["fidelity"]) == {mark}
    assert "fast model, corrected by 4" in results.notes[0]
    assert "fast model, uncorrected" in uncorrected.notes[0]
    assert 'id="open_fast"' in (folder / "fragility_openquake.xml").read_text("utf-8")
    curves, town = read_fragility(folder / "fragility_openquake.xml"), {"taxonomy": ["open_fast"]}
    exposure = Exposure(assets=pd.DataFrame(town | {"asset_id": "a", "buildings": 1}))
    assert "fast model" in assess_stock(exposure, curves, [study.sites["Guwahati"]]).notes[0]
    page = write_report(results).read_text("utf-8")
    assert "(fast model)</title>" in page
    assert f"<td>{results.fast_model['uncorrected_index'][2]:.2f}</td>" in page


def test_the_estimate_counts_the_fibre_runs(study):
    assert check_study(study).time_histories == 7 + 4


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fibre_runs": 2}, "give 3 or more, or 0"),
        ({"fidelity": "quick"}, "fidelity is 'quick'"),
        ({"resolution": "fine"}, "cannot go with"),
        ({"demand_limits": {"roof_drift": 0.01}}, "cannot go with"),
        ({"until": Precision(width=0.1, most_runs=50)}, "cannot go with"),
    ],
)
def test_what_the_fast_model_cannot_do_is_refused(study, changes, message):
    with pytest.raises(InputError, match=message):
        replace(study, **changes)
