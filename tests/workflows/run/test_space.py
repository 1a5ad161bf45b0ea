"""A building in three dimensions, from its study file to its reports."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seisrel.buildings import SpaceFrame
from seisrel.buildings.internal import infill_panels, placed_members
from seisrel.errors import InputError
from seisrel.motions import load_suite, pga_g
from seisrel.report import write_pushover_report, write_report
from seisrel.workflows import (
    init_study,
    load_optimization,
    load_pushovers,
    load_strengthening,
    load_study,
    run_pushovers,
    run_study,
)
from seisrel.workflows.study import plan_study
from tests.support import SMALL_STUDY, seisrel, write_study
from tests.workflows.short_records import shorten

FRAMES = SMALL_STUDY[SMALL_STUDY.index("[[frames]]") : SMALL_STUDY.index("[motions]")]
RECORDS = next(line for line in SMALL_STUDY.splitlines() if line.startswith("records"))
BUILDING = """
[[frames]]
name = "corner"
storey_heights_m = [3.2]
bay_widths_y_m = [4]
floor_weights_kn = 600
beams_y = "beam"
infill = "bare"
faces = { north = "full" }
"""
PAIRS = 'records = ["p695-01", "p695-02", "p695-07", "p695-17"]'
CAPACITIES = ("[building]", "[building]\ncapacities = { DL = 0.005, SD = 0.015, CP = 0.03 }")


def space_study(folder, *replacements, extra=""):
    first = (FRAMES, BUILDING), (RECORDS, PAIRS), ("[analysis]", "[analysis]\nsamples = 8")
    return write_study(folder, *first, *replacements, extra=extra)


@pytest.mark.stack
def test_a_study_runs_through_to_indices_damage_and_a_report(tmp_path):
    path = space_study(tmp_path, CAPACITIES, extra='[damage]\nrule = "energy"\npark_ang_beta = 0.1')
    study = load_study(shorten(path, seconds=2))
    results = run_study(study, tmp_path / "out", jobs=1)
    runs = pd.read_csv(tmp_path / "out" / "analyses.csv")
    assert list(runs["angle_deg"]) == [0] * 4 + [90] * 4
    assert runs["pga_g"][0] == pytest.approx(runs["scale_factor"][0] * pga_g(study.records[0]))
    assert (runs["twist_1_rad"] > 1e-4).all()
    along = runs[["drift_x_1", "drift_y_1"]]
    assert (along.max(axis=1) <= runs["drift_1"]).all()
    assert (runs["drift_1"] <= np.hypot(*along.T.to_numpy()) * 1.0001).all()
    assert results.reliability["reliability_index"].is_monotonic_increasing
    assert len(results.damage_reliability) == 1
    assert list(results.members["x_m"][:8]) == [0, 0, 5, 5, 2.5, 2.5, 0, 5]
    assert list(results.regularity["along"]) == ["x", "y"]
    page = write_report(results).read_text(encoding="utf-8")
    assert "<h2>Twist</h2>" in page
    assert "is by rotd50" in page


@pytest.mark.slow
def test_capacities_that_differ_with_the_direction_are_noted(tmp_path):
    study = load_study(shorten(space_study(tmp_path, ("samples = 8", "samples = 4")), seconds=3))
    results = run_study(study, tmp_path / "out", jobs=1)
    assert any("capacity at DL depends much on the direction" in note for note in results.notes)
    assert results.reliability["reliability_index"].is_monotonic_increasing
    assert 'alt="pushovers:' in write_report(results).read_text(encoding="utf-8")


def test_a_pair_that_is_used_again_is_turned(tmp_path):
    first, again = plan_study(load_study(space_study(tmp_path))).time_histories["corner"][::4]
    assert (first.record.x.name, again.record.y.name) == ("p695-01a", "p695-01a")


@pytest.mark.slow
def test_pushovers_go_along_both_axes(tmp_path):
    study = load_pushovers(space_study(tmp_path, extra='[pushover]\npatterns = ["uniform"]'))
    results = run_pushovers(study, tmp_path / "out", jobs=1)
    ways = results.capacities[["along", "direction"]].to_numpy().tolist()
    assert ways == [["x", 1], ["y", 1], ["y", -1]]
    assert set(results.capacities["end"]) == {"ultimate rotation"}
    assert "uniform, along y" in write_pushover_report(results).read_text(encoding="utf-8")


def test_sections_and_walls_go_where_the_file_puts_them(tmp_path):
    given = 'columns = [[["column", "beam"], "column"]]\nbeams_y = "beam"'
    frame = load_study(space_study(tmp_path, ('beams_y = "beam"', given))).frames["corner"]
    depths = {
        m.ends_m[0][:2]: m.section.depth_mm for m in placed_members(frame) if m.kind == "column"
    }
    assert depths == {(0, 0): 300, (0, 4): 450, (5, 0): 300, (5, 4): 300}
    (wall,) = infill_panels(frame)
    assert [placed_members(frame)[place].ends_m[0][:2] for place in wall.heads] == [(0, 4), (5, 4)]


@pytest.mark.parametrize(
    ("own", "walls"), [('infill = "bare"', 0), ('faces = { east = "full" }', 2), ("", 1)]
)
def test_a_frames_own_walls_replace_those_of_the_building(tmp_path, own, walls):
    shared = 'infill = "bare"\nfaces = { north = "full" }'
    path = space_study(tmp_path, (shared, own), ("[building]", f"[building]\n{shared}"))
    assert len(infill_panels(load_study(path).frames["corner"])) == walls


def test_the_example_is_designed_with_its_sheet_and_other_commands_refuse_it(tmp_path):
    path = init_study("setback", tmp_path)
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("[4.0, 4.0, 4.0, 4.0]", "[3.0, 3.0, 3.0]"), encoding="utf-8")
    (frame,) = json.loads(seisrel("design", path, "--json").stdout)["frames"]
    assert frame["base_shear_kn"] == pytest.approx(0.09 * frame["seismic_weight_kn"])
    sheet = (tmp_path / "setback-results" / "design.html").read_text(encoding="utf-8")
    assert all(each in sheet for each in ("E along y", "IS 456 cl. 39.6", "from storey 3"))
    assert isinstance(load_study(path).frames["MF1"], SpaceFrame)
    for load in (load_strengthening, load_optimization):
        with pytest.raises(InputError, match="takes plane frames only"):
            load(path)
    assert "takes plane frames only" in seisrel("export", path, "MF1", cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('beams_y = "beam"', "", "'beams_y' is missing"),
        ("bay_widths_y_m = [4]", "", "beams_y is for a building in 3D"),
        ('infill = "bare"', "", "'infill' is missing"),
        ("floor_weights_kn = 600", "floor_weights_kn = 30", "floor 1 in kN/m² is 1.5"),
        ("north =", "front =", "unknown key 'front'"),
        ('"full"', '"ful"', "faces.north is 'ful'"),
        ('beams_y = "beam"', 'beams_y = [[["beam"]]]', "needs 2 entries"),
        ('"p695-01"', '"p695-01a"', "no pair 'p695-01a'; did you mean 'p695-01'"),
        ("samples = 8", 'fidelity = "fast"\nsamples = 8', "a building in 3D cannot go with"),
        ("[motions]", FRAMES + "[motions]", "give each kind its own study"),
    ],
)
def test_a_wrong_key_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load_study(space_study(tmp_path, (old, new)))


def test_pairs_and_single_records_cannot_be_exchanged(tmp_path):
    with pytest.raises(InputError, match="takes pairs"):
        replace(load_study(space_study(tmp_path)), records=load_suite())
    with pytest.raises(InputError, match="component is for a building in 3D"):
        load_study(write_study(tmp_path, ("[motions]", '[motions]\ncomponent = "rotd50"')))
