"""Training the indices from floor displacements, and judging a recorded motion by them."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seisrel.assessment import soil_spectrum
from seisrel.buildings.internal import columns_of
from seisrel.campaign.internal import FloorRun
from seisrel.damage import FloorMotion
from seisrel.damage.internal import predictors
from seisrel.errors import InputError
from seisrel.modelling import column_ductilities, yield_point
from seisrel.motions import RecordPair, match_spectrum
from seisrel.report import write_training_report
from seisrel.simulation import Outcome
from seisrel.simulation.internal import trace
from seisrel.workflows import Training, floor_estimates, init_study, load_training, run_training
from seisrel.workflows.training._histories import _at_collapse, _row
from seisrel.workflows.training._run import _across
from tests.cli.users_files import users_files
from tests.support import PROPERTIES, cut, in_space, p695, portal, seisrel, two_storeys

RECORDS = [cut(p695(name, 0.5), 12) for name in ("01a", "07a", "02b")]


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    training = Training(
        frames={"portal": portal()},
        records=RECORDS,
        soils=["soft"],
        runs_a_record=5,
        unseen_records=["p695-02b"],
    )
    folder = tmp_path_factory.mktemp("trained")
    with users_files(folder, "floor-indices.json", "training_runs.csv"):
        return run_training(training, folder, jobs=1)


@pytest.fixture(scope="module")
def recorded(trained):
    """The floors' motion in the most damaging run of the unseen record, and that run's row."""
    run = trained.runs.query("used and record == 'p695-02b'").nlargest(1, "reference").iloc[0]
    shaking = match_spectrum(RECORDS[2], soil_spectrum("soft")).scaled(run.pga_g)
    response, histories = trace(portal(), shaking)
    assert np.abs(histories.sways_m).max() / 3.2 == pytest.approx(response.peak_drifts[0])
    return FloorMotion(dt_s=response.step_s, displacements_m=histories.sways_m), run


def test_the_runs_cover_every_state_and_the_unseen_ones_are_in_no_fit(trained):
    used = trained.runs[trained.runs["used"]]
    assert np.histogram(used["reference"], [0, 0.4, 0.77, 1])[0].min() >= 1
    seen = used[used["record"] != "p695-02b"]
    wanted = np.linalg.lstsq(seen[["x_1", "y_1"]], seen["reference"])[0]
    assert list(trained.frame_fits.loc[0, ["peak", "cumulative"]]) == pytest.approx(wanted)
    unseen = trained.accuracy.query("basis == 'this frame' and not record_seen")
    assert list(unseen["runs"]) == [len(used) - len(seen)] * 2
    assert unseen["rms_error"].max() < 0.12
    assert "Too mild" in write_training_report(trained).read_text(encoding="utf-8")


def test_a_recorded_motion_gives_the_members_index_at_any_sampling_interval(trained, recorded):
    motion, run = recorded
    found = floor_estimates(portal(), motion, trained.folder, soil="soft")
    assert [(each.index, each.basis) for each in found] == [
        ("2D-1", "this frame"),
        ("2D-2", "this frame"),
    ]
    assert (found[0].peak_term, found[0].cumulative_term) == pytest.approx(
        (run.x_1, run.y_1), rel=1e-3
    )
    assert [each.value for each in found] == pytest.approx([run.reference] * 2, abs=0.15)
    coarse = FloorMotion(dt_s=4 * motion.dt_s, displacements_m=motion.displacements_m[::4])
    again = floor_estimates(portal(), coarse, trained.folder, soil="soft")
    assert again[0].value == pytest.approx(found[0].value, rel=0.005)


def test_a_fit_serves_no_other_frame_or_soil(trained, recorded, tmp_path):
    for frame, soil in ((portal(floor_weights_kn=[310]), "soft"), (portal(), "rock")):
        with pytest.raises(InputError, match=f"no fit of this frame on {soil} soil"):
            floor_estimates(frame, recorded[0], trained.folder, soil=soil)
    whole = (trained.folder / "floor-indices.json").read_text(encoding="utf-8")
    for text, message in (
        (whole[:200], "no whole floor-indices.json"),
        (whole.replace('"format": 1', '"format": 2'), "upgrade seisrel"),
    ):
        (tmp_path / "floor-indices.json").write_text(text, encoding="utf-8")
        with pytest.raises(InputError, match=message):
            floor_estimates(portal(), recorded[0], tmp_path, soil="soft")


def test_the_fit_across_frames_leaves_out_the_unseen_and_serves_a_new_frame(
    trained, recorded, tmp_path
):
    """Coefficients that follow a known law of the predictors give that law back."""
    known = trained.structures["portal"]
    found = {
        f"frame {number}": replace(known, periods_s=[period_s], storey_heights_m=[height_m])
        for number, (period_s, height_m) in enumerate(
            [(0.2, 3), (0.3, 3), (0.5, 4), (0.4, 5), (1, 3)]
        )
    }

    def law(structure, soil):
        given = predictors(structure, soil)
        return {
            "peak": 2 * given["period_s"] + 0.1 * given["height_m"],
            "cumulative": 3 * given["soil"],
        }

    fits = pd.DataFrame(
        {"frame": name, "soil": soil, "index": "2D-1"} | law(structure, soil)
        for name, structure in found.items()
        for soil in ("rock", "soft")
    )
    fits.loc[fits["frame"] == "frame 4", "peak"] = 99
    training = replace(
        trained.training, frames=dict.fromkeys(found, portal()), unseen_frames=["frame 4"]
    )
    across = _across(training, found, fits, [])[0]["2D-1"]
    stored = {"reference_dt_s": 0.01, "frames": {}, "across": {"2D-1": vars(across)}}
    (tmp_path / "other.json").write_text(json.dumps(stored), encoding="utf-8")
    (each,) = floor_estimates(
        portal(), recorded[0], trained.folder, soil="soft", trained=tmp_path / "other.json"
    )
    wanted = np.dot([*law(known, "soft").values()], (each.peak_term, each.cumulative_term))
    assert (each.basis, each.value) == ("across frames", pytest.approx(wanted))


@pytest.mark.slow
def test_a_building_in_3d_is_trained_up_to_the_collapse_of_its_members(tmp_path):
    pairs = [
        RecordPair(
            name=n, x=cut(p695(f"{n}a", 1), 9), y=cut(p695(f"{n}b", 1), 9), component="rotd100"
        )
        for n in ("01", "07")
    ]
    frames = {"hut": in_space(portal(floor_weights_kn=[400]))}
    results = run_training(
        Training(frames=frames, records=pairs, soils=["soft"], runs_a_record=6), tmp_path, jobs=1
    )
    assert list(results.frame_fits["index"]) == ["3D-1", "3D-2"]
    assert results.frame_fits["r_squared"].min() > 0.8
    # The reference is scaled to 1 at collapse, and the runs beyond that are left out.
    stood = results.runs[results.runs["outcome"] == "completed"].groupby("used")["reference"]
    assert 0.8 < stood.max()[True] < 1.25
    assert not any("extrapolated" in note for note in results.notes)


def test_a_run_far_beyond_collapse_does_not_raise_the_value_at_collapse():
    frame = in_space(portal())

    def row(outcome, index):
        ends = {"end_indices": [index] * 16, "end_energies_knm": [1.0] * 16}
        return _row(frame, FloorRun(outcome=outcome, terms=[[0, 0]], **ends))

    rows = [row(Outcome.COMPLETED, 0.2), row(Outcome.COLLAPSED, 3.0)]
    runs = pd.DataFrame(rows).assign(record="one", pga_g=[1, 2])
    training = Training(frames={"portal": portal()}, records=RECORDS)
    # With every member alike, the mean is at Guo's limit when the members are.
    assert _at_collapse(runs, training) == pytest.approx(0.68)


def test_the_command_reads_a_file_and_labels_the_published_coefficients(tmp_path):
    study = init_study("floors", tmp_path)
    assert load_training(study).unseen_records == ["p695-10a", "p695-12a", "p695-21a"]
    assert "35 time-history analyses" in seisrel("check", study).stdout
    times_s = np.arange(500) * 0.02
    sway_mm = 100 * np.sin(2 * np.pi * times_s)
    table = pd.DataFrame({"time_s": times_s, "floor_1_mm": sway_mm, "floor_2_mm": 2 * sway_mm})
    table.to_csv(tmp_path / "motion.csv", index=False)
    arguments = ("floors", study, tmp_path / "motion.csv", "--soil", "medium")
    untrained = seisrel(*arguments)
    assert untrained.returncode == 2
    assert "make it with 'seisrel train'" in untrained.stderr
    (only,) = json.loads(seisrel(*arguments, "--published-dt", 0.01, "--json").stdout)
    assert (only["index"], only["basis"]) == ("2D-2", "published")
    assert "indicative" in only["notes"][0]
    assert "no estimate by 2D-1" in only["notes"][-1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"soils": ["hard"]}, "soils names 'hard'"),
        ({"unseen_frames": ["portl"]}, "did you mean 'portal'"),
        ({"unseen_records": ["p695-01a", "p695-07a"]}, "each fit would have 6 runs"),
        ({"frames": {"hut": in_space(portal())}}, "takes pairs"),
    ],
)
def test_a_wrong_training_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Training(**{"frames": {"portal": portal()}, "records": RECORDS} | changes)


def test_yield_and_ductility_by_hand():
    assert yield_point(np.array([0, 1, 3, 5.0]), np.array([0, 60, 90, 100.0])) == pytest.approx(
        2 / 0.75
    )
    light, heavy = (
        columns_of(two_storeys(), 0)[0]._replace(load_kn=load_kn) for load_kn in (0.0, 1500.0)
    )
    (curvature, displacement), (loaded, _) = column_ductilities([light, heavy], PROPERTIES)
    # Unloaded, the bars yield with the neutral axis near 0.31·d and break with it near 0.24·d.
    assert curvature == pytest.approx(0.09 / 0.76 / (470 / 200_000 / 0.69), rel=0.1)
    hinge = (0.08 * 1.6 + 0.022 * 0.02 * 470) / (2.825 / 2)
    assert displacement == pytest.approx(1 + 3 * (curvature - 1) * hinge * (1 - hinge / 2))
    assert loaded < curvature
