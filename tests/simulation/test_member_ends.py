"""The energy that members record, against the balance of the whole frame."""

import numpy as np
import pytest

from seisrel.modelling import assemble
from seisrel.motions import Record
from seisrel.simulation import shake
from seisrel.simulation._member_ends import MemberEnds
from seisrel.simulation._settings import SETTINGS
from seisrel.simulation.opensees._domain import Domain
from seisrel.simulation.opensees._integration import AVERAGE_ACCELERATION, unbalance_test
from seisrel.simulation.opensees._stepping import Stepper
from seisrel.units import GRAVITY_M_S2
from tests.support import beam, four_storeys, p695, portal

pytestmark = pytest.mark.stack

STEP_S = 0.01


def ledger(frame, record):
    """Cumulative energies at each step, from the joints' motion and the struts' forces alone."""
    settings = SETTINGS["standard"]
    model = assemble(frame, settings.mesh)
    domain = Domain(model, settings.element_tolerance)
    ops, joints = domain.ops, [joint for floor in domain.floors[1:] for joint in floor]
    damping = domain.initial_modes().damping(frame.properties.damping_ratio)
    (of_mass,), of_stiffness = damping.of_mass, damping.of_stiffness
    stiffness = domain.initial_stiffness()
    order = np.ravel([ops.nodeDOFs(joint) for joint in joints])
    viscous = of_stiffness * stiffness[np.ix_(order, order)]
    assert domain.apply_gravity()
    struts = [tag for panel in model.infill for tag in domain.tags[panel]]
    ops.rayleigh(of_mass, 0.0, of_stiffness, 0.0)
    ground = np.append(record.acceleration_g[:: round(STEP_S / record.dt_s)][:1500], np.zeros(600))
    ground = GRAVITY_M_S2 * np.append(0, ground)
    ops.timeSeries("Path", 9999, "-dt", STEP_S, "-values", *ground.tolist())
    ops.pattern("UniformExcitation", 9999, 1, "-accel", 9999)
    stepper = Stepper(ops, unbalance_test(settings, model.weight_kn), AVERAGE_ACCELERATION)
    recorder, states = MemberEnds(model, domain.basic_deformations(), domain.basic_forces()), []
    for step in range(len(ground)):
        assert not step or stepper.advance(STEP_S)
        recorder.update(domain.basic_deformations(), domain.basic_forces())
        states.append(
            (
                np.ravel([ops.nodeDisp(joint) for joint in joints]),
                np.ravel([ops.nodeVel(joint) for joint in joints]),
                [ops.basicForce(tag)[0] for tag in struts],
                [ops.basicDeformation(tag)[0] for tag in struts],
                domain.drifts(),
                recorder.work_knm.sum(),
            )
        )
    moved, speeds, strut_kn, strut_m, drifts, members = map(np.array, zip(*states, strict=True))

    def work(forces, along):
        steps = (forces[1:] + forces[:-1]) / 2 * np.diff(along, axis=0)
        return np.append(0, np.cumsum(steps.sum(axis=1)))

    masses = frame.joint_masses_t.ravel()
    above_kn = np.cumsum(frame.joint_masses_t.sum(axis=1)[::-1])[::-1] * GRAVITY_M_S2
    leaning = (drifts**2 / 2) @ (above_kn * frame.storey_heights_m)
    return recorder, {
        "input": work(-ground[:, None] * masses, moved[:, ::3]),
        "gravity": leaning - (moved[:, 1::3] - moved[0, 1::3]) @ masses * GRAVITY_M_S2,
        "kinetic": speeds[:, ::3] ** 2 @ masses / 2,
        "damping": work(of_mass * masses * speeds[:, ::3], moved[:, ::3])
        + work(speeds @ viscous, moved),
        "infill": work(strut_kn, strut_m),
        "members": members,
    }


@pytest.mark.parametrize("name", [pytest.param("4B", marks=pytest.mark.slow), "4O1"])
def test_energy_balances_at_every_step_and_the_ends_add_up_to_the_frame(name):
    recorder, energy = ledger(four_storeys(name), p695("07a", 0.7))
    stored_or_lost = sum(energy[each] for each in ("kinetic", "damping", "infill", "members"))
    gap = energy["input"] + energy["gravity"] - stored_or_lost
    assert np.abs(gap).max() < 0.02 * energy["input"][-1]
    left_knm = (energy["members"] + gap)[-1]
    assert left_knm > 0.2 * energy["input"][-1]
    ends_knm = sum(recorder.fields()["end_energies_knm"])
    assert ends_knm == pytest.approx(left_knm, abs=0.01 * energy["input"][-1])


def test_under_a_stiff_beam_the_columns_rotate_by_the_drift_and_take_the_energy():
    frame = portal(beams=[[beam(1200, 6, 6)]], bay_widths_m=[6], floor_weights_kn=[300])
    shaken = p695("07a", 1.2)
    record = Record(name="cut", dt_s=shaken.dt_s, acceleration_g=shaken.acceleration_g[:1500])
    plain, found = shake(frame, record, all_demands=True), shake(frame, record, members=True)
    assert (plain.end_rotations, plain.peak_drifts) == ((), found.peak_drifts)
    assert found.peak_drifts[0] > 0.015
    assert found.end_rotations[:4] == pytest.approx(found.peak_drifts * 4, rel=0.08)
    assert sum(found.end_energies_knm[4:]) < 0.02 * sum(found.end_energies_knm)
