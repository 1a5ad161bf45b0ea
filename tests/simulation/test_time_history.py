from dataclasses import replace

import numpy as np
import pytest

from seisrel.motions import Record
from seisrel.simulation import Outcome, shake
from seisrel.simulation._excitation import excitation, time_step_s
from seisrel.simulation._settings import SETTINGS
from tests.simulation.analyses import analyse
from tests.support import cut, four_storeys, p695, portal, sine

pytestmark = pytest.mark.stack

STANDARD = SETTINGS["standard"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["4F", "4O1"])
@pytest.mark.parametrize(("record", "pga_g"), [("01a", 0.3), ("07b", 0.6), ("17a", 0.9)])
def test_every_storeys_drift_is_stable_under_halving_the_step(name, record, pga_g):
    whole, halved = (
        analyse(four_storeys(name), p695(record, pga_g), replace(STANDARD, step_divisor=n))
        for n in (1, 2)
    )
    assert whole.outcome is halved.outcome is Outcome.COMPLETED
    assert whole.step_s == 2 * halved.step_s
    assert whole.peak_drifts == pytest.approx(halved.peak_drifts, rel=0.1)
    assert max(whole.peak_drifts) == pytest.approx(max(halved.peak_drifts), rel=0.03)


def test_a_late_burst_is_not_cut_off():
    first = sine(0.3, 0.1, cycles=60).acceleration_g
    late = sine(0.12, 0.45, cycles=3).acceleration_g
    values = np.concatenate([np.zeros(1000), first, np.zeros(3000), late, np.zeros(4000)])
    record = Record(name="two events", dt_s=0.005, acceleration_g=values)
    # The second event holds only 3% of the Arias intensity, but it is the one in resonance.
    trimmed = shake(portal(), record)
    whole = analyse(portal(), record, replace(STANDARD, whole_record=True))
    assert trimmed.peak_drifts == pytest.approx(whole.peak_drifts, rel=0.005)
    assert 27 < trimmed.time_reached_s < 32 < whole.time_reached_s


def test_a_frequency_beyond_the_step_does_not_alias():
    # Sampled at 100 Hz with no filter, 98 Hz would pass for 2 Hz.
    buzz = sine(1.0, 1 / 98, cycles=400, dt_s=0.001)
    ground = excitation(buzz, 0.5, 0.01, whole=True)
    assert np.abs(ground.acceleration_g[20:380]).max() < 0.005


def test_a_stiff_frame_gets_a_shorter_step():
    assert [time_step_s(period_s) for period_s in (2, 0.2, 0.1, 0.05)] == [
        0.01,
        0.01,
        0.005,
        0.0025,
    ]


def test_collapse_is_a_drift_reached_in_a_converged_step():
    response = shake(portal(), sine(1.5, 1.5, cycles=4), collapse_drift=0.06)
    assert response.outcome is Outcome.COLLAPSED
    assert 0.06 <= response.peak_drifts[0] < 0.07


def test_non_convergence_is_retried_reported_and_never_a_collapse(monkeypatch):
    impossible = replace(STANDARD, force_tolerance=1e-30)
    monkeypatch.setitem(SETTINGS, "standard", impossible)
    response = shake(portal(), sine(1.5, 1.5, cycles=4))
    assert response.outcome is Outcome.UNCONVERGED
    assert response.retries["halved step"] > 0
    assert response.retries["finer restart"] == 2
    assert "failed" in response.messages


def test_a_frame_that_cannot_stand_is_never_shaken():
    response = shake(portal(floor_weights_kn=[2500], bay_widths_m=[8]), sine(0.1, 0.5, cycles=1))
    assert response.failed_under_gravity
    assert response.messages.endswith("the frame could not take its gravity load")


def test_a_result_does_not_depend_on_what_ran_before(capfd):
    first = shake(portal(), cut(p695("02a", 0.8), 8))
    shake(four_storeys("4F"), sine(0.5, 0.3, cycles=2))
    assert shake(portal(), cut(p695("02a", 0.8), 8)).peak_drifts == first.peak_drifts
    assert capfd.readouterr() == ("", "")
