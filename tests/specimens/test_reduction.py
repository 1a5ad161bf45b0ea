import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from seisrel.errors import InputError
from seisrel.specimens import Actuators, History, Rig, Specimen, rectify, reduce_history
from seisrel.specimens._rig import as_cantilever
from tests.support import LOOPS, MEMBER, history

DATA = Path(__file__).parent / "data"


def test_states_of_a_short_history_by_hand():
    reduction = reduce_history(history(LOOPS))
    found = {
        name: (state.displacement_mm, state.energy_kn_mm, state.stiffness_kn_m, state.envelope_mm)
        for name, state in reduction.directions[1].items()
    }
    assert found["m"] == pytest.approx((20, 1300, 5000, 20))
    assert found["u10"] == pytest.approx((30, 4350, 2250, 100 / 3))
    assert found["u20"] == pytest.approx((40, 10325, 80 / 0.065, 130 / 3))
    assert found["u50"] == pytest.approx((60, 15112.5, 50 / 0.085, 190 / 3))
    unreached = reduction.directions[-1]["u50"]
    assert (unreached.censored, unreached.displacement_mm) == (True, 40)
    assert reduction.states["u50"].displacement_mm == pytest.approx(60)
    assert reduction.states["u20"].direction == 1
    assert len(reduction.half_cycles) == 7


@pytest.mark.stack
def test_the_check_histories():
    points = pd.read_csv(DATA / "check_histories.csv")
    for row in pd.read_csv(DATA / "check_history_states.csv").itertuples():
        test = history(points[points["case"] == row.case][["disp_mm", "force_kn"]].to_numpy())
        state = reduce_history(test, dead_band=0).directions[row.direction][row.state]
        assert state.censored == math.isnan(row.disp_mm)
        found = (state.force_kn, state.energy_kn_mm, state.stiffness_kn_m, state.envelope_mm)
        wanted = (row.force_kn, row.energy_j, row.k_kn_per_m, row.envelope_rule_disp_mm)
        assert found == pytest.approx(wanted, rel=1e-4, nan_ok=True)
        assert state.censored or state.displacement_mm == pytest.approx(row.disp_mm, rel=1e-4)
        assert test.work_kn_mm[-1] == pytest.approx(row.total_energy_j, rel=1e-4)


def test_the_two_rules_for_yield():
    bilinear, first = (reduce_history(history(LOOPS), yield_force_kn=f) for f in (None, 90))
    assert bilinear.directions[1]["y"].displacement_mm == pytest.approx(70 / 8 / 0.7)
    assert first.directions[1]["y"].displacement_mm == pytest.approx(15)
    assert (bilinear.yield_rule, first.yield_rule) == ("bilinear", "first yield")
    assert reduce_history(history(LOOPS), yield_force_kn=101).states["y"].censored


def test_noise_and_dense_sampling_change_little():
    steps = np.linspace(0, len(LOOPS) - 1, 3000)
    dense = np.column_stack([np.interp(steps, range(len(LOOPS)), c) for c in np.transpose(LOOPS)])
    noisy = reduce_history(
        history(dense + np.random.default_rng(0).normal(0, (0.02, 0.15), (3000, 2)))
    )
    assert len(noisy.half_cycles) == 7
    for name, wanted_mm in (("u10", 30), ("u20", 40), ("u50", 60)):
        assert noisy.states[name].displacement_mm == pytest.approx(wanted_mm, rel=0.03)


def test_force_that_relaxes_at_a_held_tip_is_no_loss():
    held = [(0, 0), (10, 100), (30, 100), (30.1, 70), (22, 0), (-30, -100), (-20, 0)]
    assert reduce_history(history(held)).states["u20"].censored


def test_a_failure_that_loses_all_force_between_two_samples():
    sudden = [(0, 0), (10, 100), (0, 0), (-10, -100), (0, 0), (10, 100), (20, -2), (80, -2)]
    state = reduce_history(history(sudden)).states["u20"]
    assert (state.censored, state.displacement_mm) == (False, pytest.approx(10 + 10 * 20 / 102))


def test_reloading_on_one_side_is_a_new_half_cycle():
    one_sided = [(0, 0), (10, 100), (20, 100), (10, 0), (20, 70), (10, 0)]
    reduction = reduce_history(history(one_sided))
    assert reduction.states["u20"].displacement_mm == 20
    assert not reduction.states["u20"].censored
    assert "one direction" in reduction.notes[0]


def test_a_slight_load_on_the_same_side_is_no_new_half_cycle():
    wavering = [(0, 0), (1, 10), (0.5, 0), (10, 100), (20, 100), (10, 0)]
    (cycle,) = reduce_history(history(wavering)).half_cycles
    assert (cycle.direction, cycle.first, cycle.tip, cycle.last) == (1, 1, 4, 4)


def test_a_record_that_starts_under_load_has_its_origin_there():
    assert reduce_history(history([(2, 20), *LOOPS[1:]])).half_cycles[0].origin_mm == 2


def test_a_test_stopped_while_rising_has_no_peak():
    assert reduce_history(history([(0, 0), (5, 50), (10, 80), (4, 0)])).states["m"].censored


@pytest.mark.parametrize(
    ("points", "message"),
    [([(0, 0), (1, 0), (2, 0)], "some force"), ([(d, -f) for d, f in LOOPS], "give out energy")],
)
def test_histories_that_cannot_be_reduced(points, message):
    with pytest.raises(InputError, match=message):
        reduce_history(history(points))


def forces(rig, force_kn, displacement_mm, span_mm, axial_kn):
    test = history([(displacement_mm, force_kn)])
    return [
        rig.corrected(test, basis, shear_span_mm=span_mm, axial_kn=axial_kn).force_kn[0]
        for basis in ("shear", "effective")
    ]


def test_p_delta_by_statics():
    # N·Δ/Ls is 450 × 51/1700 = 13.5 kN.
    assert forces(Rig(kind="base-pinned"), 50, 51, 1700, 450) == pytest.approx([36.5, 50])
    assert forces(Rig(kind="vertical"), 50, 51, 1700, 450) == pytest.approx([50, 63.5])


def test_the_p_delta_check_cases():
    for row in pd.read_csv(DATA / "check_p_delta.csv").itertuples():
        kind = ("base-pinned", "vertical", "ram", "rods")[row.rig_type - 1]
        rig = Rig(kind=kind, top_mm=row.ln_mm, bottom_mm=row.lb_mm)
        found = forces(rig, row.force_kn, row.disp_mm, row.ls_mm, row.axial_kn)
        assert found == pytest.approx([row.v_eff_kn, row.f_eff_kn], rel=1e-4)


def test_the_equivalent_cantilever():
    raw = History(displacement_mm=[30], force_kn=[80], footing_mm=[1], footing_rad=[0.002])
    for setup, wanted in (
        ("cantilever", (27, 80)),
        ("double-curvature", (12.5, 80)),
        ("central-stub", (27, 40)),
    ):
        found = as_cantilever(raw, setup, 1000)
        assert (found.displacement_mm[0], found.force_kn[0]) == pytest.approx(wanted)


def actuators(**changes):
    given = {"column_mm": 1500, "hinge_mm": 261.24, "horizontal_mm": 2000, "vertical_mm": 2500}
    given |= {"horizontal_offset_mm": 500, "vertical_offset_mm": 700}
    return Actuators(stiffness_knm2=10_000, cracking_moment_knm=11, **given | changes)


@pytest.mark.stack
def test_the_rectification_check_cases():
    for row in pd.read_csv(DATA / "check_rectification_synthetic.csv").itertuples():
        raw = History(displacement_mm=[row.delta_h_mm], force_kn=[row.f_kn], axial_kn=[row.p_kn])
        true = rectify(raw, actuators())
        found = (true.displacement_mm[0], true.force_kn[0], true.axial_kn[0])
        assert found == pytest.approx((row.delta_r_mm, row.h_kn, row.v_kn), rel=1e-5)


def test_endless_actuators_need_no_rectifying():
    stroke_mm, force_kn = np.transpose(LOOPS) * [[1], [0.3]]
    raw = History(displacement_mm=stroke_mm, force_kn=force_kn, axial_kn=np.full(len(LOOPS), 10))
    rig = actuators(
        horizontal_mm=5e4, vertical_mm=5e4, horizontal_offset_mm=0, vertical_offset_mm=0
    )
    true = rectify(raw, rig)
    assert true.displacement_mm == pytest.approx(stroke_mm, abs=0.001)
    assert true.force_kn == pytest.approx(force_kn, abs=0.02)


def test_a_cracked_column_stays_cracked():
    def last_mm(*readings):
        stroke_mm, force_kn = np.transpose(readings)
        raw = History(displacement_mm=stroke_mm, force_kn=force_kn, axial_kn=[100] * len(readings))
        return rectify(raw, actuators()).displacement_mm[-1]

    fresh = last_mm((20, 3))
    assert last_mm((60, 35), (20, 3)) < fresh - 0.3
    assert last_mm((-60, -35), (20, 3)) == pytest.approx(fresh)


@pytest.mark.parametrize(
    ("points", "wanted_mm"),
    [
        ([(0, 0), (10, 100), (40, 100), (40.5, 5)], 40 + 0.5 * 20 / 95),
        ([(0, 0), (10, 100), (40, 100), (30, 0), (-40, -99), (-30, 0), (35, 90), (38, 10)], 40),
    ],
)
def test_a_collapse_counts_near_a_tip_and_in_a_short_cycle(points, wanted_mm):
    states = reduce_history(history(points)).states
    assert not any(states[name].censored for name in ("m", "u10", "u20", "u50"))
    assert states["u20"].displacement_mm == pytest.approx(wanted_mm)


def test_the_dead_band_does_not_move_a_state():
    push = history([(0, 0), (10, 100), (45, 100), (52, 72)])
    assert reduce_history(push, dead_band=0.05).states["u20"].displacement_mm == pytest.approx(50)


def test_a_spike_an_offset_a_gap_and_fading_are_noted():
    steps = np.linspace(0, len(LOOPS) - 1, 1901)
    dense = np.column_stack([np.interp(steps, range(len(LOOPS)), c) for c in np.transpose(LOOPS)])
    assert reduce_history(history(dense)).notes == []
    assert "from rest" in reduce_history(history(dense + np.array([3, 0]))).notes[0]
    gapped = np.delete(dense, slice(1601, 1700), axis=0)
    assert "jumps after sample 1601" in reduce_history(history(gapped)).notes[0]
    dense[150, 1] = 140
    assert "spike at sample 151" in reduce_history(history(dense)).notes[0]
    faded = [(0, 0), (10, 100), (80, 100), (70, 0), (-80, -100), (-70, 0), (60, 35), (55, 0)]
    assert "faded" in reduce_history(history(faded)).notes[0]
    assert reduce_history(history([*faded[:-2], (60, 75), (55, 0)])).notes == []


@pytest.mark.parametrize(
    ("scale", "recorded_kn", "changes", "message"),
    [
        ((1 / 25.4, 1), None, {}, "largest drift would be 0.17%"),
        ((1, 1), None, {"ls_mm": 160}, "largest drift would be 43.75%"),
        ((1, 1000), None, {}, "unit of its forces"),
        ((1, 1), None, {"axial_kn": 1.2e6}, "P-Delta would dwarf"),
        ((1, 1), -1200, {}, "runs from -1200 to -1200 kN, where 1200"),
        ((1, 1), -1200, {"axial_kn": math.nan}, "never compressive"),
    ],
)
def test_a_history_that_does_not_fit_its_member(scale, recorded_kn, changes, message):
    test = history(np.multiply(LOOPS, scale))
    if recorded_kn:
        test = replace(test, axial_kn=np.full(len(LOOPS), recorded_kn))
    given = {"properties": MEMBER | changes, "rig": Rig(kind="vertical"), "history": test}
    with pytest.raises(InputError, match=message):
        Specimen(case="a", name="a", series="a", **given).reduce("effective")
