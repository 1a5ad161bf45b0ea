from dataclasses import replace

import numpy as np
import pytest

from seisrel.capacity import storey_capacity
from seisrel.damage import PushoverCurve
from seisrel.simulation import push_building, push_storey
from tests.support import beam, column, four_storeys, portal

pytestmark = pytest.mark.stack

STIFF = [beam(1500, 6, 6)]


@pytest.fixture(scope="module")
def sway():
    frame = portal(beams=[STIFF], floor_weights_kn=[200])
    return frame, push_building(frame)


def test_one_storey_gives_the_curve_and_capacity_of_its_storey_pushover(sway):
    frame, push = sway
    storey = push_storey(frame, 1)
    expected_kn = np.interp(push.drifts[:, 0], storey.drift - storey.drift[0], storey.shear_kn)
    assert push.shear_kn == pytest.approx(expected_kn, abs=0.01 * expected_kn.max())
    assert push.end == "ultimate rotation"
    assert push.drifts[-1, 0] == pytest.approx(storey_capacity(frame, storey).cp, rel=0.01)


def test_the_hinges_dissipate_the_work_done_after_yield(sway):
    _, push = sway
    # The columns also resist the weight's lean, and that shear does work on them too.
    curve = PushoverCurve(roof_m=push.roof_m, shear_kn=push.shear_kn + 200 * push.drifts[:, 0])
    first = np.argmax(push.plastic_share >= 0)
    secant_kn_m = curve.shear_kn[first] / curve.roof_m[first]
    stored_knm = (curve.shear_kn[-1] ** 2 - curve.shear_kn[first] ** 2) / (2 * secant_kn_m)
    work_knm = curve.work_at(curve.roof_m[-1]) - curve.work_at(curve.roof_m[first])
    assert push.end_energies_knm[-1].sum() == pytest.approx(work_knm - stored_knm, rel=0.03)
    assert not push.end_energies_knm[first].any()
    assert not push.end_energies_knm[-1, 4:].any()
    # Priestley's yield curvature, 2.1·εy/h, in double curvature. The first bar yields before it.
    assert 0.75 < push.roof_m[first] / (2.1 * 470 / 2e5 / 0.35 * 3.2**2 / 6) < 1.05


@pytest.mark.parametrize(
    ("pattern", "roof_share"), [("uniform", 0.5), ("code", 0.8), ("mode", 0.618)]
)
def test_each_pattern_loads_the_upper_storey_of_a_shear_building_by_its_share(pattern, roof_share):
    frame = portal(
        storey_heights_m=[3.2] * 2,
        floor_weights_kn=[2, 2],
        columns=[[column(250, 4, 16)] * 2] * 2,
        beams=[[beam(2500, 6, 6)]] * 2,
        infill=(),
    )
    push = push_building(frame, pattern)
    assert push.mode == pytest.approx([0.618, 1], abs=0.01)
    lower, upper = push.drifts[30]
    assert upper / lower == pytest.approx(roof_share, rel=0.05)


def test_an_open_ground_storey_takes_the_energy_either_way():
    right, left = (push_building(four_storeys("4O1"), direction=way) for way in (1, -1))
    assert right.end_energies_knm[-1, :10].sum() > 0.99 * right.end_energies_knm[-1].sum() > 0
    assert left.shear_kn.max() == pytest.approx(right.shear_kn.max(), rel=0.005)
    assert left.roof_m[-1] == pytest.approx(right.roof_m[-1], rel=0.01)


def test_a_push_carries_on_through_the_crushing_of_the_walls():
    push = push_building(four_storeys("4F"), "uniform")
    assert push.collapsed
    assert push.shear_kn[-1] < 0.7 * push.shear_kn.max()
    assert np.diff(push.roof_m).min() >= 0


def test_poor_detailing_ends_the_push_sooner_and_a_frame_that_cannot_stand_has_none(sway):
    frame, push = sway
    poor = push_building(replace(frame, seismic_detailing=False))
    assert poor.roof_m[-1] == pytest.approx(push.roof_m[-1] / 1.2, rel=0.01)
    fallen = push_building(portal(floor_weights_kn=[4000]))
    assert (fallen.end, fallen.collapsed, len(fallen.roof_m)) == ("gravity", False, 0)
