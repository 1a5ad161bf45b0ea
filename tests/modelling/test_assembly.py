"""The structural model as data, with no solver."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

from seisrel.buildings import Footprint
from seisrel.modelling import KentParkConcrete, Mesh, assemble
from tests.support import BRICK, four_storeys, in_space, two_storeys

MESH = Mesh(hinge_strips=10, span_strips=6, cover_strips=2)
SETBACK = in_space(
    two_storeys(2), setbacks=[Footprint(from_storey=2, bays=[1, 1])], floor_weights_kn=[700, 400]
)


def ends_m(model, nodes):
    return np.array([model.nodes[node].place_m for node in nodes])


@pytest.mark.parametrize("frame", [four_storeys("4O1"), SETBACK], ids=["plane", "3D"])
def test_the_beams_loads_and_the_joints_masses_are_the_floors_weight(frame):
    model = assemble(frame, MESH)
    for storey, weight_kn in enumerate(frame.floor_weights_kn):
        beams = model.members_in(storey, "beam")
        lengths_m = [np.linalg.norm(np.diff(ends_m(model, each.nodes), axis=0)) for each in beams]
        assert np.dot(lengths_m, [each.gravity_kn_m for each in beams]) == pytest.approx(weight_kn)
        assert model.masses_t[storey].sum() * 9.80665 == pytest.approx(weight_kn)
    assert [node.is_fixed for node in model.nodes] == [not n.place_m[-1] for n in model.nodes]
    assert [(each.kind, each.storey) for each in model.members] == [m[:2] for m in frame.members()]


def test_a_panel_is_the_two_diagonals_of_its_bay():
    model = assemble(two_storeys(2, infill=[[None, None], [None, BRICK]]), MESH)
    (panel,) = model.infill
    assert ends_m(model, panel.rising).tolist() == [[5, 3.2], [10, 6.4]]
    assert ends_m(model, panel.falling).tolist() == [[10, 3.2], [5, 6.4]]


def test_every_section_of_a_column_has_its_concrete_and_its_bars():
    column = assemble(two_storeys(), MESH).members[0]
    assert len(column.sections) == 5
    for section in column.sections:
        is_concrete = np.array([isinstance(each.law, KentParkConcrete) for each in section.fibres])
        areas_m2 = np.array([each.area_m2 for each in section.fibres])
        assert areas_m2[is_concrete].sum() == pytest.approx(0.35**2)
        assert areas_m2[~is_concrete].sum() == pytest.approx(8 * np.pi * 0.01**2)


def test_a_model_can_be_sent_to_a_process_that_has_no_solver():
    script = (
        "import pickle, sys; sys.modules['openseespy'] = sys.modules['seisrel.simulation'] = None\n"
        "print(round(pickle.load(sys.stdin.buffer).weight_kn))"
    )
    sent = pickle.dumps(assemble(SETBACK, MESH))
    ran = subprocess.run([sys.executable, "-c", script], input=sent, capture_output=True)
    assert ran.stdout.split() == [b"1100"]
