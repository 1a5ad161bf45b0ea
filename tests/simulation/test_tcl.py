"""Tcl models, against the same models written for OpenSeesPy."""

import shutil
import sys
from pathlib import Path

import pytest

from seisrel.campaign._parcel import pack, unpack
from seisrel.campaign.internal import ModelCheckCase, OwnModelCase
from seisrel.errors import InputError
from seisrel.simulation import ModelFile
from tests.support import cut, p695

pytestmark = pytest.mark.stack

MODELS = Path(__file__).with_name("own_models")
RECORD = cut(p695("07a", 0.9), 9)
PIER = {"floor_nodes": [1, 2], "gravity": 386.4, "depends_on": ["rc_section.tcl"]}
TWINS = {
    "pier": ({"fc": 4.5, "fy": 66.0}, PIER),
    "frame": ({"My": 130.0}, {"floor_nodes": [1, 11, 21], "gravity": 9.81}),
    "deck": ({"fy": 250.0}, {"floor_nodes": [3, 13], "gravity": 9810, "direction": 3}),
}


def response(model, values):
    case = OwnModelCase(model=model, values=values, record=RECORD)
    return case.restore(case.run())


def pier(folder, old="", new="", **changes):
    shutil.copy(MODELS / "rc_section.tcl", folder)
    text = (MODELS / "pier.tcl").read_text("utf-8")
    assert old in text
    (folder / "pier.tcl").write_text(text.replace(old, new, 1), "utf-8")
    return ModelFile(path=folder / "pier.tcl", storeys=1, **PIER | changes)


def notes(model, **values):
    return ModelCheckCase(model=model, values=TWINS["pier"][0] | values).run()["notes"]


@pytest.mark.parametrize("name", TWINS)
def test_a_tcl_model_matches_its_python_twin_and_passes_its_check(name):
    values, keys = TWINS[name]
    storeys = len(keys["floor_nodes"]) - 1
    tcl = ModelFile(path=MODELS / f"{name}.tcl", storeys=storeys, **keys)
    python = ModelFile(path=MODELS / f"{name}.py", storeys=storeys)
    found, twin = response(tcl, values), response(python, values)
    assert found.outcome == twin.outcome == "completed"
    assert twin.residual_drifts[0] > 1e-5, "it should have yielded"
    assert found.peak_drifts == pytest.approx(twin.peak_drifts, rel=1e-6)
    assert found.floor_accelerations_g == pytest.approx(twin.floor_accelerations_g, rel=1e-6)
    assert found.periods_s == pytest.approx(twin.periods_s, rel=0.1)
    assert ModelCheckCase(model=tcl, values=values).run() == {"notes": []}
    assert not (MODELS / "roof.out").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("if {![info exists fy]} {set fy 60.0}", "set fy 60.0", r"sets fy itself.*info exists fy"),
        ("$weight/386.4", "$wieght/386.4", 'line 12: can\'t read "wieght".*fc = 4.5'),
        ("RCSection 1 24 24 2.5 1", "RCSection 1 24 24 x 1", r'line 16 \(procedure "RCSection"'),
        ("node 2 0 $height", "node 2 0 $height\nnode 2 0 1", "OpenSees refuses: node 2 0 1.*said"),
        ("loadConst", "wipe\nexit\nloadConst", "the model is empty"),
        ("loadConst -time 0.0", "exit 1", "line 32: exit 1"),
        ("node 2 0 $height", "node 2 12 $height", "do not rise in one line"),
        (
            "loadConst -time 0.0",
            'pattern UniformExcitation 2 1 -accel "Series -dt 0.01 -values {0 1 0}"',
            "pattern 2 is a ground motion",
        ),
    ],
)
def test_a_faulty_script_is_named_with_its_fault(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"pier.tcl: .*{message}"):
        notes(pier(tmp_path, old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1 Linear {", "1 {Linear -factor 1.0} {"),
        ("nonlinearBeamColumn 1 1 2 5 1 1", "forceBeamColumn 1 1 2 5 -sections 1 1 1 1 1 1"),
        ("nonlinearBeamColumn 1 1 2 5 1 1", "forceBeamColumn 1 1 2 5 1 1 -integration Lobatto"),
        ("nonlinearBeamColumn 1 1 2 5 1 1", "forceBeamColumn 1 1 2 1 Lobatto 1 5"),
    ],
)
def test_another_spelling_is_the_same_model(tmp_path, old, new):
    values = TWINS["pier"][0]
    usual = response(pier(tmp_path), values).peak_drifts
    assert response(pier(tmp_path, old, new), values).peak_drifts == usual


def test_a_constant_load_is_refused_with_advice_that_gives_the_same_model(tmp_path):
    with pytest.raises(InputError, match="make the pattern's series Constant"):
        notes(pier(tmp_path, "-$weight 0", "-$weight 0 -const"))
    values = TWINS["pier"][0]
    usual = response(pier(tmp_path), values).peak_drifts
    advised = response(pier(tmp_path, "1 Linear {", "1 Constant {"), values).peak_drifts
    assert advised == pytest.approx(usual, rel=1e-6)


def test_a_sourced_file_must_be_listed_and_travels_to_a_cluster(tmp_path):
    with pytest.raises(InputError, match=r"reads rc_section\.tcl.*depends_on"):
        notes(pier(tmp_path, depends_on=[]))
    case = ModelCheckCase(model=pier(tmp_path), values=TWINS["pier"][0])
    sent = unpack(pack(case), tmp_path / "far")
    assert (sent.key, sent.run()) == (case.key, {"notes": []})


def test_a_value_that_the_script_never_uses_is_noted(tmp_path):
    assert notes(pier(tmp_path), Fy=70.0) == ["the script never uses Fy. Check the names."]


def test_what_describes_a_script_is_asked_for_and_refused_for_python(tmp_path):
    with pytest.raises(InputError, match=r"floor_nodes = \[1, 2\] and gravity"):
        pier(tmp_path, gravity=None)
    with pytest.raises(InputError, match="unit of length"):
        notes(pier(tmp_path, gravity=9.81))
    with pytest.raises(InputError, match=r"gravity is for a \.tcl file"):
        ModelFile(path=MODELS / "pier.py", storeys=1, gravity=9.81)
    with pytest.raises(InputError, match=r"if it is Tcl, end its name in \.tcl"):
        ModelFile(path=shutil.copy(MODELS / "pier.tcl", tmp_path / "pier.txt"), storeys=1)


def test_without_an_interpreter_it_says_how_to_get_one(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "tkinter", None)
    with pytest.raises(InputError, match="apt install python3-tk"):
        notes(pier(tmp_path))
