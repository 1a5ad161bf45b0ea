from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from seisrel.errors import AnalysisError
from seisrel.fragility import Fragility
from seisrel.hazard import read_hazard
from seisrel.reliability import convolve
from seisrel.simulation import shake
from seisrel.workflows import load_study, run_study
from seisrel.workflows.run._notes import study_notes
from tests.support import p695, sine, write_study
from tests.workflows.short_records import write_short_study

FIRST_COLUMNS = {
    "analyses": "frame case record pga_g outcome cpu_s drift_1 drift_2",
    "capacities": "frame storey limit_state drift",
    "psdm": "frame storey a b dispersion r_squared",
    "fragility": "frame limit_state median_g dispersion governing_storey",
    "reliability": (
        "frame site limit_state annual_rate reliability_index truncated_reliability_index"
    ),
}


@pytest.mark.parametrize("name", FIRST_COLUMNS)
def test_the_tables_keep_their_columns(small_results, name):
    expected = FIRST_COLUMNS[name].split()
    assert list(pd.read_csv(small_results.folder / f"{name}.csv"))[: len(expected)] == expected


@pytest.mark.stack
def test_a_row_of_analyses_can_be_rerun_from_what_it_states(small_results):
    row = small_results.analyses.query("frame == 'bare' and case == 3").iloc[0]
    frame = small_results.study.frames["bare"]
    properties = replace(frame.properties, fc_mpa=row.fc_mpa, fy_mpa=row.fy_mpa)
    response = shake(replace(frame, properties=properties), p695(row.record[5:], row.pga_g))
    assert response.peak_drifts == pytest.approx([row.drift_1], rel=1e-4)
    assert np.isnan(row.drift_2)


@pytest.mark.stack
def test_each_table_follows_from_the_one_before(small_results, stored_folder):
    results = run_study(replace(small_results.study, demand_model="published"), stored_folder)
    runs = results.analyses.query("frame == 'open'")
    line = stats.linregress(np.log(runs.pga_g), np.log(runs.drift_1))
    model = results.psdm.query("frame == 'open' and storey == 1").iloc[0]
    assert (model.a, model.b) == pytest.approx((np.exp(line.intercept), line.slope))

    here = "frame == 'open' and limit_state == 'SD'"
    capacity = results.capacities.query(here).iloc[0].drift
    curve = results.fragility.query(here).iloc[0]
    assert curve.governing_storey == 1
    assert curve.median_g == pytest.approx((capacity / model.a) ** (1 / model.b))
    assert curve.dispersion == pytest.approx(np.sqrt(model.dispersion**2 + 0.1875) / model.b)

    fragility = Fragility(median=curve.median_g, dispersion=curve.dispersion)
    row = results.reliability.query(here).iloc[0]
    assert [row.reliability_index, row.truncated_reliability_index] == pytest.approx(
        [
            convolve(fragility, read_hazard("guwahati"), up_to=g).reliability_index
            for g in (None, 0.67)
        ]
    )


@pytest.mark.slow
def test_one_worker_and_two_give_equal_results(small_results, tmp_path):
    shared = run_study(small_results.study, tmp_path, jobs=2)
    for name in FIRST_COLUMNS:
        one, two = (
            getattr(results, name).drop(columns="cpu_s", errors="ignore")
            for results in (small_results, shared)
        )
        pd.testing.assert_frame_equal(one, two, check_exact=True)


def test_new_hazard_capacities_and_targets_rerun_nothing(small_results, stored_folder):
    path = write_study(
        stored_folder.parent,
        ('"guwahati"', '"bhuj"'),
        ('name = "bare"', 'name = "renamed"\ncapacities = { DL = 0.005, SD = 0.01, CP = [0.02] }'),
        extra="[reliability]\nyears = 50\ntargets = { CP = 1.5 }",
    )
    states = []
    results = run_study(load_study(path), stored_folder, progress=lambda _, s: states.append(s))
    assert [state.reused for state in states] == [2, 14]
    assert results.capacities.query("frame == 'renamed'").drift.tolist() == [0.005, 0.01, 0.02]
    table = results.reliability
    assert table.target_index[1:3].tolist() == pytest.approx(
        [stats.norm.ppf(0.97725**50), 1.5], 1e-3
    )
    assert table.reliability_index.tolist() == pytest.approx(
        stats.norm.ppf(np.exp(-50 * table.annual_rate))
    )


def test_verification_compares_with_a_fine_analysis(stored_folder, tmp_path):
    study = load_study(write_short_study(tmp_path, ("[analysis]", "[analysis]\nsamples = 4")))
    results = run_study(study, stored_folder, jobs=1, verify=2)
    table = pd.read_csv(stored_folder / "verification.csv")
    assert table.frame.tolist() == ["open", "open", "bare"]
    assert 0 < table.difference.abs().max() < 0.1
    assert "Cases verified at fine resolution: 2" in results.notes[-1]
    run_study(study, stored_folder)
    assert not (stored_folder / "verification.csv").exists()


def test_a_users_unscaled_records_run_as_recorded(stored_folder, tmp_path):
    (tmp_path / "motions").mkdir()
    (tmp_path / "motions" / "notes.docx").touch()
    for peak_g in (0.1, 0.2, 0.4):
        values = 981 * sine(peak_g, 0.5, cycles=3).acceleration_g
        np.savetxt(tmp_path / "motions" / f"{peak_g}.txt", values)
    path = write_study(
        tmp_path,
        ('suite = "p695-far-field"\nrecords', 'folder = "motions"\nunits = "gal"\ndt_s = 0.005\n#'),
        ("scale_to_g", "#"),
    )
    results = run_study(load_study(path), stored_folder, jobs=1)
    assert results.analyses.pga_g.tolist() == pytest.approx([0.1, 0.2, 0.4] * 2, rel=1e-3)
    assert "notes.docx" in results.notes[0]


def test_suspect_records_and_a_poor_fit_are_noted(small_results):
    faint = replace(sine(0.001, 0.5, cycles=1.5), name="faint")
    study = replace(small_results.study, records=[faint], samples=7)
    runs = small_results.analyses.assign(record="faint", scale_factor=300)
    bare = small_results._assessments["bare"]
    models = {1: replace(bare.demand_models[1], dispersion=1.5)}
    scattered = replace(bare, fragility_model=replace(bare.fragility_model, demand_models=models))
    tables = {"analyses": runs, "reliability": small_results.reliability}
    notes = " ".join(study_notes(study, study.records, {"bare": scattered}, tables))
    for text in ("scaled by up to 300 (faint)", "moving at the end of faint", "fits poorly"):
        assert text in notes
        assert text[:9] not in " ".join(small_results.notes)


def test_a_pass_that_rests_on_one_storey_alone_is_noted(small_results):
    def notes(all_storeys_index):
        table = small_results.reliability.assign(
            reliability_index=3.02,
            target_index=3.0,
            meets_target=True,
            all_storeys_index=all_storeys_index,
        )
        study = small_results.study
        tables = {"analyses": small_results.analyses, "reliability": table}
        return " ".join(study_notes(study, study.records, {}, tables))

    assert "failure in any storey" in notes(2.99)
    assert "failure in any storey" not in notes(3.01)


def test_when_everything_collapses_there_is_no_index_and_no_stale_one(small_results, stored_folder):
    study = small_results.study
    study = replace(study, frames={"bare": study.frames["bare"]}, samples=4, scale_to=(8, 12))
    with pytest.raises(AnalysisError, match=r"frame 'bare'.*analyses.csv.*lower intensities"):
        run_study(study, stored_folder, jobs=1)
    assert set(pd.read_csv(stored_folder / "analyses.csv").outcome) == {"collapsed"}
    assert not (stored_folder / "reliability.csv").exists()
