"""The fast model against closed forms, and against the fibre frame that it stands for."""

import math
from dataclasses import replace

import numpy as np
import pytest

from seisrel.modelling import ElasticLaw, StoreyLaws, fishbone
from seisrel.simulation import Outcome, push_storey, shake
from seisrel.simulation.internal import shake_springs
from seisrel.simulation.opensees._fishbone import FishboneDomain
from seisrel.simulation.opensees._stepping import Stepper
from tests.support import BRICK, beam, column, cut, four_storeys, p695, portal

pytestmark = pytest.mark.stack

HEIGHT_M = 3.2


def shears_kn(model, drifts):
    """Of a one-storey model, taken through these drifts in turn."""
    ops, top = model.ops, model.floors[1]
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(top, 1.0, 0.0, 0.0)
    stepper, found = Stepper(ops, ("NormDispIncr", 1e-10, 50), ("DisplacementControl", top, 1)), []
    for step in np.diff([0, *drifts]):
        assert all(stepper.advance(step * HEIGHT_M / 100) for _ in range(100))
        found.append(ops.getLoadFactor(1))
    return np.array(found)


def springs(frame):
    return FishboneDomain(fishbone(frame))


@pytest.mark.parametrize("ratio", [0.01, 0.25, 100])
def test_an_elastic_portal_has_the_closed_form_stiffness_and_period(ratio):
    """Chopra, Dynamics of Structures, Eq. 1.3.5, from a cantilever to a shear frame."""
    rigidity = 30_000
    columns_kn_m, beams_knm = 12 * rigidity / HEIGHT_M**3, 24 * ratio * rigidity / HEIGHT_M
    law = StoreyLaws(
        columns=[ElasticLaw(stiffness=columns_kn_m)],
        beams=[ElasticLaw(stiffness=beams_knm)],
        sway=[ElasticLaw(stiffness=0.0)],
        columns_kn_m=columns_kn_m,
        beams_knm=beams_knm,
        panels_kn_m=0,
    )
    model = replace(fishbone(portal()), laws=[law])
    stiffness = 24 * rigidity / HEIGHT_M**3 * (12 * ratio + 1) / (12 * ratio + 4)
    assert shears_kn(FishboneDomain(model), [0.01]) == pytest.approx(stiffness * 0.01 * HEIGHT_M)
    assert model.modes.periods_s[0] == pytest.approx(
        2 * math.pi * math.sqrt(300 / 9.81 / stiffness), rel=1e-3
    )


@pytest.mark.parametrize(
    ("changes", "within"),
    [
        ({"beams": [[beam(600)]], "floor_weights_kn": [100]}, 0.05),
        ({"beams": [[beam(700)]], "floor_weights_kn": [900], "bay_widths_m": [1.5]}, 0.05),
        ({"infill": [[BRICK]], "beams": [[beam(600)]]}, 0.16),
        ({"columns": [[column(500, 12, 25)] * 2], "floor_weights_kn": [100]}, 0.16),
    ],
    ids=["column hinges", "P-Delta", "infill", "beam hinges"],
)
def test_a_portal_pushes_over_as_its_fibre_model_does(changes, within):
    frame, drifts = portal(**changes), [0.003, 0.01, 0.02, 0.04]
    fibre = push_storey(frame, 1)
    expected = np.interp(drifts, fibre.drift, fibre.shear_kn)
    assert shears_kn(springs(frame), drifts) == pytest.approx(expected, rel=within)


def test_gravity_and_infill_pinch_the_loops():
    def share_left_upright(frame):
        pushed, _, upright = shears_kn(springs(frame), [0.03, -0.03, 0.0])
        return upright / pushed

    stiff = portal(beams=[[beam(700)]], floor_weights_kn=[20])
    assert share_left_upright(replace(stiff, floor_weights_kn=[1200])) < 0.9 * share_left_upright(
        stiff
    )
    bare, filled = (
        shears_kn(springs(frame), [0.003, -0.003, 0.0, 0.003])
        for frame in (stiff, replace(stiff, infill=[[BRICK]]))
    )
    assert abs(filled[2] - bare[2]) < 0.05 * (filled[3] - bare[3])


@pytest.mark.parametrize("name", ["4B", "4F", "4O1"])
def test_the_largest_drift_is_near_the_fibre_models_and_in_its_storey(name):
    frame, record = four_storeys(name), cut(p695("07a", 0.6), 10)
    fast, fibre = (np.array(run(frame, record).peak_drifts) for run in (shake_springs, shake))
    assert fast.max() == pytest.approx(fibre.max(), rel=0.3)
    assert fibre[fast.argmax()] > 0.8 * fibre.max()


def test_a_storey_that_reaches_the_collapse_drift_has_collapsed():
    response = shake_springs(four_storeys("4O1"), p695("02a", 3.0), collapse_drift=0.06)
    assert response.outcome is Outcome.COLLAPSED
    assert 0.06 <= response.peak_drifts[0] < 0.08
