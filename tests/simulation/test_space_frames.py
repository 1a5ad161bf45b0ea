"""Buildings in three dimensions, against their plane frames and their own mirror images."""

from dataclasses import replace

import numpy as np
import pytest

from seisrel.buildings import Faces, Footprint, Section, Ties
from seisrel.capacity import storey_capacity
from seisrel.errors import InputError
from seisrel.modelling import KentParkConcrete
from seisrel.modelling._biaxial_fibres import column_fibres
from seisrel.motions import RecordPair
from seisrel.simulation import push_building, push_storey, shake
from seisrel.simulation._settings import SETTINGS
from seisrel.simulation.internal import push_ways
from tests.support import (
    BRICK,
    PROPERTIES,
    beam,
    cut,
    four_storeys,
    in_space,
    p695,
    portal,
    two_storeys,
)

pytestmark = pytest.mark.stack

# So narrow that the beams along x carry the floor, as a plane frame's do.
NARROW = (0.6,)
RECORD, OTHER = cut(p695("07a", 0.7), 10), cut(p695("07b", 0.5), 10)
OBLONG = Section(
    width_mm=300, depth_mm=500, cover_mm=40, ties=Ties(diameter_mm=10, spacing_mm=100)
).with_perimeter_bars(10, 20)


def setback():
    tower = [Footprint(from_storey=2, bays=[1, 1])]
    return in_space(two_storeys(2), setbacks=tower, floor_weights_kn=[700, 400])


def along_y(record):
    return RecordPair(name="across", x=record.scaled(1e-9), y=record)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["4B", "4O1"])
def test_a_symmetric_building_shaken_along_one_axis_is_its_plane_frame(name):
    plane = shake(four_storeys(name), RECORD)
    space = shake(in_space(four_storeys(name), NARROW), RECORD)
    assert max(plane.peak_drifts) > 0.015
    assert space.peak_drifts == pytest.approx(plane.peak_drifts, rel=0.05)
    assert min(abs(np.divide(space.periods_s, plane.periods_s[0]) - 1)) < 0.005
    assert max(*space.peak_twists, *space.peak_drifts_y) < 1e-6


def test_every_other_demand_is_the_plane_frames_too():
    plane = shake(two_storeys(), RECORD, members=True)
    space = shake(in_space(two_storeys(), NARROW), RECORD, members=True)
    assert space.roof_drift == pytest.approx(plane.roof_drift, rel=0.03)
    assert space.floor_accelerations_g == pytest.approx(plane.floor_accelerations_g, rel=0.05)
    assert space.residual_drifts == pytest.approx(plane.residual_drifts, abs=3e-4)
    assert sum(space.end_energies_knm) == pytest.approx(2 * sum(plane.end_energies_knm), rel=0.05)
    assert space.end_rotations[:2] == pytest.approx(plane.end_rotations[:2], rel=0.05)


@pytest.mark.slow
def test_the_floor_does_not_strengthen_the_beams():
    plane, space = push_building(two_storeys(2)), push_building(in_space(two_storeys(2), NARROW))
    assert space.shear_kn.max() == pytest.approx(2 * plane.shear_kn.max(), rel=0.02)
    assert space.roof_m[-1] == pytest.approx(plane.roof_m[-1], rel=0.05)
    dissipated = [each.end_energies_knm[-1].sum() for each in (plane, space)]
    assert dissipated[1] == pytest.approx(2 * dissipated[0], rel=0.08)


def test_a_one_way_setback_twists_when_shaken_across_it_and_not_along_it():
    across, along = shake(setback(), along_y(RECORD)), shake(setback(), RECORD)
    assert max(along.peak_twists) < 1e-7
    # The ends of the 10 m plan differ by a good part of the storey's sway.
    assert across.peak_twists[0] * 10 > 0.3 * across.peak_drifts_y[0] * 3.2
    assert across.peak_drifts[0] > across.peak_drifts_y[0] > across.peak_drifts_x[0]


@pytest.mark.slow
def test_exchanging_the_axes_of_a_building_and_of_its_shaking_changes_nothing():
    building = replace(
        setback(),
        columns=[[[OBLONG] * 2] * 3] * 2,
        bay_widths_y_m=[4],
        faces=Faces(east=[[None], [BRICK]], south=[[BRICK, None], [None, None]]),
    )
    first = shake(building, RecordPair(name="", x=RECORD, y=OTHER).scaled(0.6))
    second = shake(building._turned, RecordPair(name="", x=OTHER, y=RECORD).scaled(0.6))
    assert min(first.peak_twists) > 1e-4
    assert second.peak_drifts_y == pytest.approx(first.peak_drifts_x, rel=0.01)
    assert second.peak_drifts == pytest.approx(first.peak_drifts, rel=0.01)
    assert second.peak_twists == pytest.approx(first.peak_twists, rel=0.01)


def test_a_storey_has_the_capacity_of_its_plane_frame_along_each_axis():
    plane, turned = (
        portal(columns=[[each] * 2], beams=[[beam(900, 6, 6)]])
        for each in (OBLONG, OBLONG.turned())
    )
    building = in_space(plane)
    for axis, frame in (("x", plane), ("y", turned)):
        pushed, alone = push_storey(building, 1, axis=axis), push_storey(frame, 1)
        assert pushed.shear_kn.max() == pytest.approx(2 * alone.shear_kn.max(), rel=0.04)
        found, wanted = storey_capacity(building, pushed), storey_capacity(frame, alone)
        assert found.cp == pytest.approx(wanted.cp, rel=0.05)


def test_a_push_along_y_reports_the_members_in_the_buildings_own_order():
    building = in_space(portal(), (4,))
    energies_knm = push_building(building, axis="y").end_energies_knm[-1].reshape(-1, 2).sum(axis=1)
    of_x, of_y = (
        energies_knm[[member.axis == axis for member in building._placed]].sum() for axis in (0, 1)
    )
    assert of_x == 0 < of_y + energies_knm[:4].min()
    weak_beams = replace(building, columns=[[[OBLONG.turned()] * 2] * 2])
    rotations = push_building(weak_beams, axis="y").end_rotations[-1].reshape(-1, 2).max(axis=1)
    assert rotations[6:].min() > 5 * rotations[4:6].max()


def test_only_pushes_that_can_differ_are_made():
    assert push_ways(in_space(portal())) == [("x", 1), ("y", 1)]
    assert push_ways(setback()) == [("x", 1), ("x", -1), ("y", 1)]
    assert ("y", -1) in push_ways(in_space(portal(), faces=Faces(north=[[BRICK]])))


@pytest.mark.parametrize("resolution", ["standard", "fine"])
def test_a_columns_fibres_have_its_area_and_inertias(resolution):
    for fibres in column_fibres(SETTINGS[resolution].mesh, OBLONG, PROPERTIES, 3.2):
        y, area, z = np.array(
            [(f.y_m, f.area_m2, f.z_m) for f in fibres if isinstance(f.law, KentParkConcrete)]
        ).T
        assert area.sum() == pytest.approx(0.15)
        assert area @ y**2 == pytest.approx(0.3 * 0.5**3 / 12, rel=0.025)
        assert area @ z**2 == pytest.approx(0.5 * 0.3**3 / 12, rel=0.025)


def test_a_plane_frame_has_no_second_axis():
    with pytest.raises(InputError, match="one component"):
        shake(portal(), along_y(RECORD))
    with pytest.raises(InputError, match="axis is 'y'; for this frame give x"):
        push_storey(portal(), 1, axis="y")
