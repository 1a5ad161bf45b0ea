"""Sections, struts and storeys against hand calculation."""

from dataclasses import replace

import numpy as np
import pytest

from seisrel.buildings import Properties, Section, Ties
from seisrel.capacity import storey_capacity
from seisrel.errors import AnalysisError
from seisrel.modelling import Mesh, assemble
from seisrel.modelling._materials import strut
from seisrel.simulation import _settings, push_storey
from seisrel.simulation._settings import SETTINGS
from seisrel.simulation._solver import StoreyPush
from seisrel.simulation._storey_pushover import push_directions
from seisrel.simulation.opensees import OPENSEES
from seisrel.simulation.opensees._loader import load_opensees
from seisrel.simulation.opensees._materials import material
from seisrel.simulation.opensees._stepping import Stepper
from seisrel.workflows import load_study
from tests.support import BRICK, ROOT, beam, column, four_storeys, portal

pytestmark = pytest.mark.stack

NO_HARDENING = Properties(fc_mpa=30, fy_mpa=470, steel_hardening_ratio=1e-4)
UNCONFINED = Section(
    width_mm=300, depth_mm=500, cover_mm=40, ties=Ties(diameter_mm=6, spacing_mm=900)
)


def strength_kn_m(section, axial_kn, sense, mesh):
    ops = load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    fibres = mesh.hinge_fibres(section, NO_HARDENING, 3.0)
    for tag, fibre in enumerate(fibres, start=1):
        kind, *arguments = material(fibre.law)
        ops.uniaxialMaterial(kind, tag, *arguments)
    ops.section("Fiber", 1)
    for tag, fibre in enumerate(fibres, start=1):
        ops.fiber(float(fibre.y_m), 0.0, float(fibre.area_m2), tag)
    for node, fixity in ((1, (1, 1, 1)), (2, (0, 1, 0))):
        ops.node(node, 0.0, 0.0)
        ops.fix(node, *fixity)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    test = ("NormUnbalance", 1e-6, 50)
    for tag, load in ((1, (-axial_kn, 0.0, 0.0)), (2, (0.0, 0.0, 1.0))):
        ops.timeSeries("Linear", tag)
        ops.pattern("Plain", tag, tag)
        ops.load(2, *load)
        if tag == 1:
            assert Stepper(ops, test, ("LoadControl",)).advance(1.0)
            ops.loadConst("-time", 0.0)
    stepper = Stepper(ops, test, ("DisplacementControl", 2, 3))
    return max(abs(ops.getTime()) for _ in range(120) if stepper.advance(sense * 5e-4))


# Rectangular stress block of 0.85·fc over a depth a, with bars 50 mm from each face.
# Two 20 mm bars yield at 295.3 kN, and four at 590.6 kN.
@pytest.mark.parametrize("resolution", SETTINGS)
@pytest.mark.parametrize(
    ("top", "bottom", "axial_kn", "sense", "by_hand_kn_m"),
    [
        # Sagging: c = 66.6 mm, top bars at 150 MPa. 496.5·0.4217 + 94.1·0.4
        (2, 4, 0.0, 1, 247.0),
        # Hogging: c = 48.6 mm, bottom bars at -17 MPa. 316.4·0.4293 - 21.1·0.4
        (2, 4, 0.0, -1, 127.4),
        # Both layers yield: a = 1200/(25.5·0.3) = 157 mm. 1200·(0.25 - 0.0784) + 590.6·0.4
        (4, 4, 1200.0, 1, 442.1),
    ],
)
def test_section_strength_by_hand(resolution, top, bottom, axial_kn, sense, by_hand_kn_m):
    section = UNCONFINED.with_top_bars(top, 20).with_bottom_bars(bottom, 20)
    found = strength_kn_m(section, axial_kn, sense, SETTINGS[resolution].mesh)
    assert found == pytest.approx(by_hand_kn_m, rel=0.04)


def strut_forces_kn(sways_m):
    ops = load_opensees()
    ops.wipe()
    kind, *arguments = material(strut(portal(infill=[[BRICK]]).infill_backbone(0, 0), 5, 3.2))
    ops.uniaxialMaterial(kind, 1, *arguments)
    ops.testUniaxialMaterial(1)
    forces_kn = []
    for sway_m in sways_m:
        ops.setStrain(-sway_m * 5 / (5**2 + 3.2**2))
        forces_kn.append(-ops.getStress() * 5 / np.hypot(5, 3.2))
    return np.array(forces_kn)


def path(*turning_points_m):
    return np.interp(
        np.arange(0, len(turning_points_m) - 1, 0.002),
        *zip(*enumerate(turning_points_m), strict=True),
    )


def test_a_strut_traces_the_backbone_and_takes_no_tension():
    sways_m = np.linspace(0, 0.08, 801)
    # The hand values of the backbone's own test
    by_hand = np.interp(sways_m, [0, 0.000942, 0.009331, 0.033325], [0, 213.9, 278.07, 5.561])
    assert strut_forces_kn(sways_m) == pytest.approx(by_hand, abs=0.3)
    assert np.abs(strut_forces_kn(-sways_m)).max() < 0.3


def test_an_uncracked_strut_is_elastic_and_a_cracked_one_pinches():
    small = path(0, 0.0005, -0.0005, 0.0008, -0.0002, 0.0009)
    assert strut_forces_kn(small) == pytest.approx(227_150 * np.maximum(small, 0), abs=1)
    large = path(0, 0.009, -0.009, 0.009)
    forces_kn = strut_forces_kn(large)
    assert forces_kn[large < 0].max() < 0.06 * forces_kn.max()
    assert forces_kn[-1] == pytest.approx(forces_kn[500], rel=0.01)


def test_a_panel_in_a_frame_carries_its_backbone():
    pushover = push_storey(portal(infill=[[BRICK]]), 1, direction=-1)
    panel_kn = pushover.panel_shears_kn[:, 0]
    assert panel_kn.max() == pytest.approx(278.07, rel=0.01)
    assert pushover.drift[panel_kn.argmax()] == pytest.approx(0.009331 / 3.2, rel=0.25)
    assert panel_kn[-1] == pytest.approx(5.56, rel=0.02)


def test_a_portal_reaches_its_sway_mechanism_less_p_delta():
    section = UNCONFINED.with_top_bars(4, 20).with_bottom_bars(4, 20)
    stiff = replace(beam(), depth_mm=1200, bars=()).with_top_bars(5, 32).with_bottom_bars(5, 32)
    frame = portal(
        columns=[[section] * 2], beams=[[stiff]], floor_weights_kn=[1200], properties=NO_HARDENING
    )
    pushover = push_storey(frame, 1)
    peak = pushover.shear_kn.argmax()
    # Under 600 kN: c = 105 mm, and M = 775·0.2053 + (415 + 590.6)·0.2 less the bars' own
    # displaced concrete, about 358 kN·m. Overturning moves the two columns by opposite amounts.
    expected_kn = 4 * 358 / 3.2 - 1200 * pushover.drift[peak]
    assert pushover.shear_kn[peak] == pytest.approx(expected_kn, rel=0.04)
    assert pushover.column_axial_kn.sum(axis=1) == pytest.approx(1200, rel=1e-3)


@pytest.mark.slow
def test_softening_does_not_depend_on_the_integration_points():
    def shears_kn(points, mesh_type=Mesh):
        mesh = mesh_type(hinge_strips=20, span_strips=10, cover_strips=2, integration_points=points)
        model = assemble(four_storeys("4O1"), mesh)
        pushover = OPENSEES.storey_pushover(StoreyPush(model=model, storey=1, direction=1))
        return np.interp([0.03, 0.05], pushover.drift, pushover.shear_kn)

    class Unregularised(Mesh):
        def hinge_stretch(self, *_):
            return 1.0

    assert shears_kn(4) == pytest.approx(shears_kn(6), rel=0.03)
    assert shears_kn(4, Unregularised) != pytest.approx(shears_kn(6, Unregularised), rel=0.05)


def test_a_frame_and_its_mirror_image_push_alike():
    def frame(*sides_mm):
        return portal(columns=[[column(side_mm) for side_mm in sides_mm]])

    assert push_directions(frame(350, 350)) == (1,)
    assert push_directions(frame(300, 450)) == (1, -1)
    one = storey_capacity(frame(300, 450), push_storey(frame(300, 450), 1))
    other = storey_capacity(frame(450, 300), push_storey(frame(450, 300), 1, direction=-1))
    assert one.drifts == pytest.approx(other.drifts, rel=0.01)


@pytest.mark.slow
def test_a_pushover_on_which_newton_cycles_is_rescued(monkeypatch):
    # Thinner strips do not rescue this one, and take a minute to fail.
    monkeypatch.setattr(_settings, "RESTARTS", 0)
    study = load_study(ROOT / "studies" / "haran-2015" / "published.toml")
    means = {name: variable.expected_value for name, variable in study.variables.items()}
    frame = replace(
        study.frames["8O1"], properties=replace(study.frames["8O1"].properties, **means)
    )
    assert storey_capacity(frame, push_storey(frame, 7)).cp > 0.03


def test_a_frame_that_cannot_stand_is_an_error():
    with pytest.raises(AnalysisError, match="own weight"):
        push_storey(portal(floor_weights_kn=[5000]), 1)
