"""A second solver, which knows only the structural model's data, set beside OpenSees."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import signal

from seisrel.campaign import TimeHistoryCase
from seisrel.errors import InputError
from seisrel.modelling import ElasticLaw, StructuralModel, assemble, initial_modes
from seisrel.simulation import Outcome, Response
from seisrel.simulation._excitation import frame_excitation
from seisrel.simulation._settings import SETTINGS
from seisrel.simulation._solver import Solver, StoreyPush, TimeHistoryResult
from seisrel.simulation.internal import OPENSEES, shake_batch
from seisrel.simulation.opensees._elements import ELEMENTS
from tests.simulation.analyses import ELASTIC
from tests.support import portal, sine, two_storeys

LINEAR = replace(SETTINGS["standard"], mesh=ELASTIC, whole_record=True, step_divisor=2)
RECORD = sine(0.2, 0.3, cycles=3)


class Modal(Solver):
    """Modal superposition of a bare elastic plane frame, without gravity."""

    name, version = "modal", "1"

    def __init__(self, fails=lambda analysis: False):
        self.batches, self._fails = [], fails

    def supports(self, model):
        if not isinstance(model, StructuralModel) or model.infill or model.axes > 1:
            return False
        fibres = (f for each in model.elements for s in each.sections for f in s.fibres)
        return all(isinstance(fibre.law, ElasticLaw) for fibre in fibres)

    def time_histories(self, batch):
        self.batches.append([analysis.settings.step_divisor for analysis in batch])
        failed = Response(outcome=Outcome.UNCONVERGED, peak_drifts=(), time_reached_s=1.0)
        return [TimeHistoryResult(failed if self._fails(each) else solve(each)) for each in batch]

    storey_pushover = building_pushover = None


def stiffness_of(model):
    whole = np.zeros((3 * len(model.nodes),) * 2)
    for member in model.elements:
        start, end = (np.array(model.nodes[node].place_m) for node in member.nodes)
        length_m, fibres = np.linalg.norm(end - start), member.sections[0].fibres
        axial, bending = (
            sum(each.law.stiffness * each.area_m2 * each.y_m**power for each in fibres) / length_m
            for power in (0, 2)
        )
        c, s = (end - start) / length_m
        chord = np.array([-s, c, 0, s, -c, 0]) / length_m
        strains = np.array([[-c, -s, 0, c, s, 0], chord + np.eye(6)[2], chord + np.eye(6)[5]])
        basic = np.array(
            [[axial, 0, 0], [0, 4 * bending, 2 * bending], [0, 2 * bending, 4 * bending]]
        )
        rows = [3 * node + each for node in member.nodes for each in range(3)]
        whole[np.ix_(rows, rows)] += strains.T @ basic @ strains
    free = np.repeat([not node.is_fixed for node in model.nodes], 3)
    return whole[np.ix_(free, free)], np.where(free, free.cumsum() - 1, -1).reshape(-1, 3)


def solve(analysis):
    model = analysis.model
    stiffness, equations = stiffness_of(model)
    modes = initial_modes(model, stiffness, equations)
    damping = modes.damping(model.damping_ratio)
    ground = frame_excitation(analysis.record, modes, analysis.settings)
    root = np.sqrt(np.concatenate(model.masses_t))
    inverse_squares, shapes = np.linalg.eigh(
        np.linalg.inv(stiffness)[::3, ::3] * np.outer(root, root)
    )
    times_s, sways_m = np.arange(ground.acceleration_g.size) * ground.step_s, 0
    for square, shape in zip(1 / inverse_squares, shapes.T, strict=True):
        decay = damping.of_mass[0] + damping.of_stiffness * square
        mode = signal.lsim(([-9.80665], [1, decay, square]), ground.acceleration_g, times_s)
        sways_m = sways_m + np.outer(mode[1], shape @ root * shape / root)
    floors_m = sways_m.reshape(len(times_s), model.storeys, -1).mean(axis=2)
    drifts = np.abs(np.diff(floors_m, prepend=0)).max(axis=0) / model.storey_heights_m
    return Response(outcome=Outcome.COMPLETED, peak_drifts=tuple(drifts), periods_s=modes.periods_s)


@pytest.mark.stack
def test_two_solvers_agree_on_one_model():
    cases = [(portal(), RECORD), (two_storeys(2), RECORD.scaled(2))]
    modal, opensees = (shake_batch(cases, LINEAR, solver=each) for each in (Modal(), OPENSEES))
    for one, other in zip(modal, opensees, strict=True):
        assert one.response.periods_s == pytest.approx(other.response.periods_s, rel=1e-6)
        # P-Delta, which the modal solver lacks, moves the periods by under half a percent.
        assert one.response.peak_drifts == pytest.approx(other.response.peak_drifts, rel=0.02)


def test_only_the_cases_that_fail_go_into_the_next_batch():
    def fails(analysis):
        return (
            analysis.settings.step_divisor
            < {"easy": 0, "hard": 4, "hopeless": 99}[analysis.record.name]
        )

    solver = Modal(fails)
    cases = [(portal(), replace(RECORD, name=name)) for name in ("hard", "easy", "hopeless")]
    responses = [each.response for each in shake_batch(cases, LINEAR, solver=solver)]
    assert solver.batches == [[2, 2, 2], [4, 4], [8]]
    assert [each.outcome for each in responses] == ["completed", "completed", "unconverged"]
    assert [each.retries.get("finer restart") for each in responses] == [1, None, 2]


def test_a_solver_is_never_given_a_model_that_it_does_not_support():
    with pytest.raises(InputError, match="the modal solver cannot analyse this model"):
        shake_batch([(portal(), RECORD)], SETTINGS["standard"], solver=Modal())


def test_no_solver_is_answered_with_anothers_stored_result():
    class Namesake(Modal):
        version = OPENSEES.version

    class ModalCase(TimeHistoryCase):
        _solver = Namesake()

    given = {"frame": portal(), "record": RECORD}
    assert ModalCase(**given).key != TimeHistoryCase(**given).key


@pytest.mark.parametrize("order", [1, -1], ids=["foot first", "head first"])
def test_a_new_element_adds_to_a_storeys_shear_and_not_to_the_columns(monkeypatch, order):
    @dataclass(frozen=True, eq=False)
    class Tie:
        nodes: tuple

    def truss(builder, tie):
        law, tag = builder.material(ElasticLaw(stiffness=5000.0)), builder.new_tag()
        builder.ops.element("Truss", tag, *(builder.nodes[node] for node in tie.nodes), 1.0, law)
        return (tag,)

    bare = assemble(portal(), ELASTIC)
    tie = Tie((bare.floors[0].nodes[0], bare.floors[1].nodes[1])[::order])
    tied = replace(bare, elements=(*bare.elements, tie))
    assert not OPENSEES.supports(tied)
    monkeypatch.setitem(ELEMENTS, Tie, truss)
    without, push = (
        OPENSEES.storey_pushover(StoreyPush(model=each, storey=1, direction=1))
        for each in (bare, tied)
    )
    assert push.frame_shear_kn[-1] == pytest.approx(without.frame_shear_kn[-1], rel=0.01)
    # EA·cos²θ/L times the sway, less a little for the column's shortening
    by_hand_kn = 5000 * 5**2 / np.hypot(5, 3.2) ** 3 * push.drift[-1] * 3.2
    assert (push.shear_kn - push.frame_shear_kn)[-1] == pytest.approx(by_hand_kn, rel=0.02)
