"""The assembled model against linear structural dynamics."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, signal

from seisrel.buildings import Frame, Properties
from seisrel.modelling import assemble
from seisrel.motions import Record
from seisrel.simulation import Outcome
from seisrel.simulation._excitation import excitation
from seisrel.simulation._settings import SETTINGS
from seisrel.simulation.opensees._domain import Domain
from seisrel.simulation.opensees._integration import AVERAGE_ACCELERATION, drift_history
from seisrel.simulation.opensees._stepping import Stepper
from tests.simulation.analyses import ELASTIC, MODULUS_KPA, analyse
from tests.support import beam, column, cut, four_storeys, p695

pytestmark = pytest.mark.stack

UNEVEN = Frame(
    storey_heights_m=[4.0, 3.0, 3.3],
    bay_widths_m=[4, 6],
    floor_weights_kn=[500, 450, 300],
    columns=[[column(400), column(450), column(350)]] + [[column(350)] * 3] * 2,
    beams=[[beam(400), beam(500)]] * 3,
    properties=Properties(fc_mpa=25, fy_mpa=415, damping_ratio=0.04),
)


def member_stiffness(section, length_m, vertical):
    axial = MODULUS_KPA * section.area_mm2 / 1e6 / length_m
    bending = MODULUS_KPA * section.inertia_mm4 / 1e12 / length_m
    basic = np.array([[axial, 0, 0], [0, 4 * bending, 2 * bending], [0, 2 * bending, 4 * bending]])
    c, s = (0, 1) if vertical else (1, 0)
    chord = np.array([-s, c, 0, s, -c, 0]) / length_m
    transform = np.array([[-c, -s, 0, c, s, 0], chord + np.eye(6)[2], chord + np.eye(6)[5]])
    return transform.T @ basic @ transform


def sway_stiffness(frame, *, p_delta):
    """By the direct stiffness method, condensed to the joints' horizontal displacements."""
    lines = frame.bays + 1
    stiffness = np.zeros((3 * lines * (frame.storeys + 1),) * 2)

    def add(one, other, matrix):
        dofs = [3 * joint + dof for joint in (one, other) for dof in range(3)]
        stiffness[np.ix_(dofs, dofs)] += matrix

    for storey, line in itertools.product(range(frame.storeys), range(lines)):
        foot, height_m = storey * lines + line, frame.storey_heights_m[storey]
        add(foot, foot + lines, member_stiffness(frame.columns[storey][line], height_m, True))
        if p_delta:
            lean = np.array([1, 0, 0, -1, 0, 0])
            load_kn = sum(frame.floor_weights_kn[storey:]) / lines
            add(foot, foot + lines, -load_kn / height_m * np.outer(lean, lean))
        if line < frame.bays:
            width_m, section = frame.bay_widths_m[line], frame.beams[storey][line]
            add(foot + lines, foot + lines + 1, member_stiffness(section, width_m, False))
    return linalg.inv(linalg.inv(stiffness[3 * lines :, 3 * lines :])[::3, ::3])


@pytest.mark.parametrize(("resolution", "tolerance"), [("standard", 0.02), ("fine", 0.005)])
def test_an_elastic_frame_follows_modal_superposition(resolution, tolerance):
    record = cut(p695("02a", 0.3), 12)
    masses_t = np.outer([500, 450, 300], [0.2, 0.5, 0.3]).ravel() / 9.80665
    initial = sway_stiffness(UNEVEN, p_delta=False)
    unloaded = np.sqrt(linalg.eigvalsh(initial, np.diag(masses_t)))
    first, second = unloaded[:2]
    damping = 0.08 * (first * second * np.diag(masses_t) + initial) / (first + second)
    squares, shapes = linalg.eigh(sway_stiffness(UNEVEN, p_delta=True), np.diag(masses_t))
    times_s = np.arange(record.points) * record.dt_s
    sways_m = 0
    for square, shape in zip(squares, shapes.T, strict=True):
        mode = ([-shape @ masses_t * 9.80665], [1, shape @ damping @ shape, square])
        sways_m = sways_m + np.outer(signal.lsim(mode, record.acceleration_g, times_s)[1], shape)
    floors_m = sways_m.reshape(-1, 3, 3).mean(axis=2)

    model = Domain(assemble(UNEVEN, ELASTIC))
    assert model.apply_gravity()
    drifts = np.diff(floors_m, prepend=0) / UNEVEN.storey_heights_m + model.drifts()
    response = analyse(UNEVEN, record, replace(SETTINGS[resolution], mesh=ELASTIC))
    assert response.outcome is Outcome.COMPLETED
    assert response.periods_s == pytest.approx(2 * np.pi / unloaded[:3], rel=1e-6)
    assert response.peak_drifts == pytest.approx(np.abs(drifts).max(axis=0).tolist(), rel=tolerance)


@pytest.mark.parametrize("name", ["4B", "4O1", "4F"])
@pytest.mark.parametrize("ratio", [0.02, 0.05])
def test_free_vibration_decays_at_the_damping_ratio(name, ratio):
    frame = four_storeys(name)
    frame = replace(frame, properties=replace(frame.properties, damping_ratio=ratio))
    model = Domain(assemble(frame, ELASTIC))
    modes = model.initial_modes()
    assert model.apply_gravity()
    model.add_damping(modes)
    period_s, step_s = modes.periods_s[0], modes.periods_s[0] / 100
    # One small cycle at resonance, which leaves the infill uncracked, then ten of silence.
    push = np.append(0.05 * np.sin(np.arange(101) * np.pi / 50), np.zeros(1000))
    ground = excitation(
        Record(name="push", dt_s=step_s, acceleration_g=push), period_s, step_s, whole=True
    )
    stepper = Stepper(model.ops, ("NormUnbalance", 1e-6, 30), AVERAGE_ACCELERATION)
    sway = np.sum(list(itertools.islice(drift_history(model, ground, stepper), 1100)), axis=1)[300:]
    crests, troughs = (signal.find_peaks(side * sway, distance=70)[0][:7] for side in (1, -1))
    decrement = -np.polyfit(range(7), np.log(sway[crests] - sway[troughs]), 1)[0]
    assert decrement / (2 * np.pi) == pytest.approx(ratio, abs=0.0025)
    assert np.diff(crests).mean() * step_s == pytest.approx(period_s, rel=0.04)
