"""Stored results are found by these keys, so a key that changes costs users their analyses."""

from dataclasses import dataclass, field, fields, replace

import numpy as np
import pytest

from seisrel.buildings import Footprint, Frame, Panel, Properties, Section
from seisrel.campaign import PushoverCase, TimeHistoryCase
from seisrel.campaign._cases import (
    Case,
    FastHistoryCase,
    FullHistoryCase,
    MatchCase,
    MemberHistoryCase,
    OwnModelCase,
    ScriptCase,
)
from seisrel.campaign._floor_case import FloorCase
from seisrel.campaign._push_case import BuildingPushCase, FurtherPushCase
from seisrel.campaign.internal import ModelCheckCase, fingerprint
from seisrel.damage._floor_terms import FloorScales
from seisrel.errors import InputError
from seisrel.motions import Record, RecordPair, TargetSpectrum
from seisrel.simulation import ModelFile
from seisrel.simulation.internal import OPENSEES
from seisrel.workflows.training._trained import frame_fingerprint
from tests.support import four_storeys, in_space, two_storeys

pytestmark = pytest.mark.stack

# Given by commit b1b7a0b with OpenSeesPy 3.7.1.2: the first 16 digits. Never compute them again.
RELEASED = {
    "fast time history": "8118185de4a7b807",
    "own model": "b019df458653d032",
    "script": "dd0c864aa85db459",
    "fine": "473bc7bde2aef5a2",
    "pushover along y": "921ca7dc9b4a9823",
    "building pushover along y": "a131427eb116977f",
    "time history, plane": "5e79124d9b1f0aec",
    "full time history, plane": "863c7f5336206cb3",
    "member time history, plane": "87d8f440ecb7c961",
    "floor history, plane": "4453213402e77f27",
    "pushover, plane": "a69b05cdc1556cf1",
    "building pushover, plane": "b2686199dbbcde61",
    "further pushover, plane": "e784a7d9011a454c",
    "matched record, plane": "8c84e00928075343",
    "time history, 3D": "2e69206738814056",
    "full time history, 3D": "15a5269c16b0fe23",
    "member time history, 3D": "6e78bf26aba96f2d",
    "floor history, 3D": "cee778ff2adae368",
    "pushover, 3D": "1d3d0fb94280c804",
    "building pushover, 3D": "3b49885fffd770dd",
    "further pushover, 3D": "42c35d643e7eae5c",
    "matched record, 3D": "b93056e4cb94bf22",
}
# Own models have a version of their own, so that the release's wrong results of theirs run again.
LATER = {"own model": "62010cb7409b77ad", "model check": "a58a014a5fcb4524"}
FINGERPRINTS = ["64a8dba03f53d427", "5ba3e5375aa7ccc9"]
PULSE = Record(name="pulse", dt_s=0.05, acceleration_g=[0, 0.25, 0.5, 0.25, 0, -0.25, -0.5, 0])
PAIR = RecordPair(name="pair", x=PULSE, y=PULSE.scaled(0.5))
PLANE = four_storeys("4O1")
WINDOW = Panel(thickness_mm=230, opening_width_m=1.0, opening_height_m=1.25)
SPACE = in_space(
    two_storeys(bays=2, infill=[[None, None], [WINDOW, None]]),
    setbacks=[Footprint(from_storey=2, bays=(1, 1))],
)


def every_kind(folder):
    (folder / "model.py").write_bytes(b"def build(values):\n    pass\n")
    (folder / "sections.txt").write_bytes(b"300 450\n")
    model = ModelFile(
        path=folder / "model.py", storeys=2, values={"k": 2}, depends_on=["sections.txt"]
    )
    target = TargetSpectrum(periods_s=[0, 0.5, 2], sa_g=[1, 2.5, 0.5])
    cases = {
        "fast time history": FastHistoryCase(frame=PLANE, record=PULSE),
        "own model": OwnModelCase(model=model, values={"mass": 1.5}, record=PULSE),
        "model check": ModelCheckCase(model=model, values={"mass": 1.5}),
        "script": ScriptCase(analysis=TimeHistoryCase(frame=PLANE, record=PULSE)),
        "fine": TimeHistoryCase(frame=PLANE, record=PULSE, resolution="fine", collapse_drift=0.05),
        "pushover along y": PushoverCase(frame=SPACE, storey=1, axis="y"),
        "building pushover along y": BuildingPushCase(
            frame=SPACE, pattern="code", direction=1, axis="y", name="a"
        ),
    }
    for where, frame, record, axes in (("plane", PLANE, PULSE, 1), ("3D", SPACE, PAIR, 2)):
        shaken = {"frame": frame, "record": record, "scale_factor": 1.5}
        pushed = {"frame": frame, "pattern": "mode", "direction": -1, "name": "a"}
        ones = np.ones(axes)
        scales = FloorScales(start_m=ones / 8, end_m=ones, storeys_m=np.ones((frame.storeys, axes)))
        for case in (
            TimeHistoryCase(**shaken),
            FullHistoryCase(**shaken),
            MemberHistoryCase(**shaken),
            FloorCase(**shaken, limits=np.ones((3, axes, 4)), scales=[scales], reference_dt_s=0.01),
            PushoverCase(frame=frame, storey=2, direction=-1),
            BuildingPushCase(**pushed),
            FurtherPushCase(**pushed, kept=0.75),
            MatchCase(record=record, target=target),
        ):
            cases[f"{case.kind}, {where}"] = case
    return cases


@pytest.fixture
def released_solver(monkeypatch):
    monkeypatch.setattr(type(OPENSEES), "version", "3.7.1.2")


def test_every_kind_of_case_keeps_its_released_key(tmp_path, released_solver):
    assert {name: case.key[:16] for name, case in every_kind(tmp_path).items()} == RELEASED | LATER


def test_no_kind_of_case_goes_without_a_pinned_key(tmp_path):
    def kinds(parent):
        for child in parent.__subclasses__():
            if child.__module__.startswith("seisrel.") and "kind" in vars(child):
                yield child.kind
            yield from kinds(child)

    assert set(kinds(Case)) == {case.kind for case in every_kind(tmp_path).values()}


def test_a_frame_keeps_the_fingerprint_that_trained_indices_know_it_by():
    assert [frame_fingerprint(frame)[:16] for frame in (PLANE, SPACE)] == FINGERPRINTS


def grown(value, **later):
    """`value` as a later release might have it, with two more fields."""

    @dataclass(frozen=True, kw_only=True)
    class Grown(type(value)):
        lap_length_mm: float = 0.0
        braces: tuple = field(default_factory=tuple)

    return Grown(**{each.name: getattr(value, each.name) for each in fields(value)} | later)


def with_grown(kind, **later):
    if kind is Frame:
        return grown(PLANE, **later)
    if kind is Properties:
        return replace(PLANE, properties=grown(PLANE.properties, **later))
    return replace(PLANE, beams=[[grown(each, **later) for each in row] for row in PLANE.beams])


@pytest.mark.parametrize("kind", [Frame, Section, Properties])
def test_a_later_field_enters_the_key_only_away_from_its_default(kind):
    def key(frame):
        return TimeHistoryCase(frame=frame, record=PULSE).key

    assert key(with_grown(kind)) == key(with_grown(kind, lap_length_mm=0)) == key(PLANE)
    changed = (with_grown(kind, lap_length_mm=400), with_grown(kind, braces=(1,)), PLANE)
    assert len(set(map(key, changed))) == 3


def test_a_name_is_left_out_only_where_it_is_known_to_change_nothing():
    @dataclass(frozen=True)
    class Brace:
        name: str

    assert fingerprint(Brace("ISA75")) != fingerprint(Brace("ISMB300"))
    assert fingerprint(PAIR) == fingerprint(replace(PAIR, name="b", x=replace(PULSE, name="c")))


def test_a_case_is_run_by_the_solver_that_its_key_names(tmp_path, monkeypatch):
    class Refusing(type(OPENSEES)):
        name = stamp = "other"

        def supports(self, model):
            return False

    monkeypatch.setattr(Case, "_solver", Refusing())
    for name, case in every_kind(tmp_path).items():
        if isinstance(case, MatchCase | ScriptCase | ModelCheckCase):
            assert case._solver is OPENSEES
        else:
            assert case.key[:16] != RELEASED[name]
            with pytest.raises(InputError, match="the other solver cannot analyse"):
                case.run()


def test_a_version_given_to_a_released_case_changes_its_key_at_once():
    @dataclass(frozen=True, kw_only=True, eq=False)
    class Corrected(TimeHistoryCase):
        version: int = 2

    given = {"frame": PLANE, "record": PULSE}
    assert Corrected(**given).key != TimeHistoryCase(**given).key
