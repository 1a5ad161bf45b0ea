"""Design in three dimensions, against OpenSees with rigid floors and against hand calculation."""

from dataclasses import replace

import numpy as np
import pytest

from seisrel.buildings import Faces, Footprint
from seisrel.buildings._stiffness import torsional_rigidity_knm2
from seisrel.design import Scheme, design_frame, quantities, storey_regularity
from seisrel.design._codes import find_code
from seisrel.design._trial import try_sizes
from seisrel.errors import InputError
from seisrel.simulation.opensees._loader import load_opensees
from tests.support import BRICK, GRAVITY_ONLY, beam, brief, column, four_storeys, in_space

TOWER = [Footprint(from_storey=2, bays=[1, 1])]
MODULUS_KPA = 25e6


def space_brief(storeys=2, **changes):
    values = {"bay_widths_m": [5, 4], "bay_widths_y_m": [6], "infill": (), "period": None}
    values |= {"tributary_width_m": None, "floor_weights_kn": None, "dead_load_kn_m2": 5}
    return brief(storeys, **values | changes)


def trial(given):
    sizes = [column()] * given.storeys, [beam()] * given.storeys
    return try_sizes(given, find_code(given.code), *sizes)


def with_rigid_floors(grid, loads, held=False):
    """Each column's end forces, under a force along y and a torque at the middle of each floor."""
    ops = load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, local_z in enumerate(((0, -1, 0), (0, -1, 0), (1, 0, 0)), start=1):
        ops.geomTransf("Linear", tag, *local_z)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    tags, columns = iter(range(1, 1000)), []

    def node(level, point):
        return 100 * level + 10 * point[0] + point[1] + 1

    def member(ends, section, transformation):
        area, strong, weak = section.area_mm2, section.inertia_mm4, section.turned().inertia_mm4
        torsion = torsional_rigidity_knm2(section, MODULUS_KPA / 1000)
        values = (area / 1e6, MODULUS_KPA, 1.0, torsion, weak / 1e12, strong / 1e12)
        ops.element("elasticBeamColumn", tag := next(tags), *ends, *values, transformation)
        return tag

    for point in grid.points(0):
        ops.node(node(0, point), *grid.place_m(point), 0.0)
        ops.fix(node(0, point), *[1] * 6)
    for storey, (force_kn, torque_knm) in enumerate(loads):
        height_m, middle = sum(grid.heights_m[: storey + 1]), 1000 + storey
        for point in grid.points(storey):
            ops.node(node(storey + 1, point), *grid.place_m(point), height_m)
            columns.append(member((node(storey, point), node(storey + 1, point)), column(), 1))
        for span in grid.spans(storey):
            member([node(storey + 1, point) for point in span.ends], beam(), 2 + span.axis)
        ops.node(middle, *map(float, grid.size_m(storey) / 2), height_m)
        ops.fix(middle, 0, 0, 1, 1, 1, int(held))
        ops.rigidDiaphragm(3, middle, *(node(storey + 1, point) for point in grid.points(storey)))
        ops.load(middle, 0.0, float(force_kn), 0.0, 0.0, 0.0, float(torque_knm))
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    return np.array([ops.eleResponse(tag, "localForce") for tag in columns])


def of_earthquake(found, axis, name):
    effects = found.along[axis]
    return effects.of_earthquake[[each.name for each in effects.combinations].index(name)] / 1.5


@pytest.mark.stack
def test_a_setback_building_has_the_forces_that_opensees_gives_it_with_rigid_floors():
    found = trial(space_brief(setbacks=TOWER))
    forces_kn = found.along[1].earthquake.floor_forces_kn
    loads = [(force, 0.05 * width * force) for force, width in zip(forces_kn, (9, 5), strict=True)]
    wanted = with_rigid_floors(found._grid, loads)
    ours = of_earthquake(found, 1, "1.5(D+E) at e + 0.05·b")[: len(wanted)]
    assert np.abs(ours - wanted).max() < 0.02 * np.abs(wanted).max()


def test_the_design_eccentricity_is_that_from_the_centre_of_rigidity():
    """In one storey, the centre of rigidity is where the columns' shears act if it cannot turn."""
    found = trial(space_brief(1, bay_widths_m=[2.5, 7.5]))
    (force_kn,) = found.along[1].earthquake.floor_forces_kn
    shears_kn = with_rigid_floors(found._grid, [(force_kn, 0)], held=True)[:, 2]
    static_m = 5 - np.average(found._grid.places_m(0)[:, 0], weights=shears_kn)
    assert static_m > 0.5
    wanted = with_rigid_floors(found._grid, [(force_kn, force_kn * (0.5 * static_m + 0.05 * 10))])
    ours = of_earthquake(found, 1, "1.5(D+E) at 1.5·e + 0.05·b")[:6]
    assert np.abs(ours - wanted).max() < 0.02 * np.abs(wanted).max()


def test_weights_and_base_shears_by_hand():
    panels = Faces(west=[[None], [BRICK]])
    found = trial(space_brief(setbacks=TOWER, faces=panels))
    column_kn, beam_kn_m, wall_kn = 25 * 0.35**2 * 3.2, 25 * 0.3 * 0.375, 20 * 0.23 * 2.825 * 6
    first = 54 * (5 + 0.25 * 3) + 36 * beam_kn_m + (6 + 4) / 2 * column_kn + wall_kn / 2
    roof = 30 * 5 + 22 * beam_kn_m + 4 / 2 * column_kn + wall_kn / 2
    assert found.loads.weights_kn == pytest.approx([first, roof])
    periods_s = [each.earthquake.period_s for each in found.along]
    assert periods_s == pytest.approx([0.09 * 6.4 / 3, 0.09 * 6.4 / 6**0.5])
    on_base_kn = found.along[0].of_gravity[0, :6, 0].sum()
    dead_kn = 84 * 5 + 58 * beam_kn_m + 10 * column_kn + wall_kn
    assert on_base_kn == pytest.approx(1.5 * (dead_kn + 54 * 3 + 30 * 1.5), rel=1e-3)


def test_a_beam_between_stiff_columns_has_the_moments_of_a_triangular_load():
    given = space_brief(1, bay_widths_m=[6], **GRAVITY_ONLY)
    found = try_sizes(given, find_code("IS456"), [column(2000)], [beam()])
    actions = found.beam_actions(0, 1.0)["along x"]
    peak, own = 1.5 * (5 + 1.5) * 3, 1.5 * 25 * 0.3 * 0.375
    assert actions.hogging_knm[0] == pytest.approx([36 * (5 * peak / 96 + own / 12)] * 4, rel=0.005)
    assert actions.sagging_knm[0] == pytest.approx([36 * (peak / 32 + own / 24)] * 4, rel=0.005)


def test_a_column_is_checked_for_bending_about_both_axes():
    found = trial(space_brief())
    plain = found.column_actions(0, 1.0, found.beams)["along x"]

    def demand(axial_kn, cross_knm):
        ones = np.ones_like(plain.axial_kn)
        actions = replace(
            plain, axial_kn=axial_kn * ones, moment_knm=80 * ones, cross_moment_knm=cross_knm * ones
        )
        stiff = replace(actions, storey_stiffness_kn_m=1e9)
        return next(
            c for c in found.code.column_checks(stiff, column()) if "bending" in c.name
        ).demand

    squash_kn = (0.45 * 25 * (350**2 - 2513) + 0.75 * 415 * 2513) / 1000
    assert demand(0.1 * squash_kn, 60) == pytest.approx(140)
    assert demand(0.85 * squash_kn, 60) == pytest.approx(100)
    assert demand(0.5 * squash_kn, 60) == pytest.approx((80**1.5 + 60**1.5) ** (2 / 3), rel=1e-3)


@pytest.mark.parametrize("code", ["IS1893:2002", "IS1893:2016"])
def test_a_design_passes_its_checks_both_ways_whichever_axis_is_called_x(code):
    given = space_brief(code=code, setbacks=TOWER, faces=Faces(west=[[None], [BRICK]]))
    design, turned = design_frame(given), design_frame(given._turned())
    checks = [check for group in design.checks.values() for check in group]
    assert all(check.passes for check in checks)
    assert {f"bending with axial load along {axis}" for axis in "xy"} <= {c.name for c in checks}
    assert vars(quantities(turned.frame)) == pytest.approx(vars(quantities(design.frame)))
    assert given.open_storeys == [0]
    assert any("Opposite faces" in note for note in design.notes)
    stronger = design_frame(given, Scheme([2.5])).frame
    assert quantities(stronger).steel_t > quantities(design.frame).steel_t


def test_storeys_have_the_stiffness_and_strength_of_their_plane_frames():
    frame = four_storeys("4O1")
    pairs = zip(storey_regularity(in_space(frame)), storey_regularity(frame), strict=True)
    for space, plane in pairs:
        assert space.stiffness_kn_m == pytest.approx(2 * plane.stiffness_kn_m, rel=0.02)
        assert space.strength_kn == pytest.approx(2 * plane.strength_kn)
    assert "soft" not in storey_regularity(in_space(frame), "y")[0].findings["ASCE7"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tributary_width_m": 5}, "remove tributary_width_m"),
        ({"bay_widths_y_m": ()}, "'tributary_width_m' is missing"),
        ({"bay_widths_y_m": [6000]}, "a value of bay_widths_y_m is 6000"),
        ({"infill": [[BRICK] * 2] * 2}, "move infill there"),
        ({"faces": Faces(west=[[BRICK] * 2] * 2)}, "the west face has 2 entries in storey 1"),
        ({"setbacks": [Footprint(from_storey=1, bays=[1, 1])]}, "from_storey is 1"),
        ({"setbacks": [Footprint(from_storey=2, bays_y=[1, 2])]}, "a bay in bays_y is 2"),
    ],
)
def test_a_wrong_brief_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        space_brief(**changes)
