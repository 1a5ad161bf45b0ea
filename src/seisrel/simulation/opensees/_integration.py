"""Stepping whatever model OpenSees holds through a ground motion."""

import math
from collections.abc import Callable, Iterator
from typing import Any, Protocol

import numpy as np

from seisrel.simulation._criteria import NEAR_PEAK
from seisrel.simulation._excitation import Excitation
from seisrel.simulation._response import Outcome, Response
from seisrel.simulation._settings import Settings
from seisrel.simulation.opensees._gauges import CornerGauges, Gauges
from seisrel.simulation.opensees._stepping import Command, Stepper
from seisrel.units import GRAVITY_M_S2

AVERAGE_ACCELERATION = ("Newmark", 0.5, 0.25)
GROUND_TAG = 10**8
_ITERATIONS = 20


class DriftSource(Protocol):
    """A model that OpenSees holds."""

    ops: Any

    def drifts(self) -> list[float]: ...


def unbalance_test(settings: Settings, weight_kn: float) -> Command:
    return ("NormUnbalance", settings.force_tolerance * weight_kn, _ITERATIONS)


def apply_ground(ops: Any, ground: Excitation, tag: int, gravity: float, direction: int) -> None:
    """A second row takes the next tag and the next direction."""
    for axis, row_g in enumerate(ground.rows_g):
        values = (row_g * gravity).tolist()
        ops.timeSeries("Path", tag + axis, "-dt", ground.step_s, "-values", *values)
        ops.pattern("UniformExcitation", tag + axis, direction + axis, "-accel", tag + axis)


def drift_history(
    model: DriftSource, ground: Excitation, stepper: Stepper
) -> Iterator[list[float]]:
    """The interstorey drifts after each step. Ends early only if a step cannot be taken."""
    apply_ground(model.ops, ground, GROUND_TAG, GRAVITY_M_S2, 1)
    for _ in range(ground.rows_g.shape[1] - 1):
        if not stepper.advance(ground.step_s):
            return
        yield model.drifts()


def integrate_until_calm(
    model: DriftSource, ground: Excitation, stepper: Stepper, collapse_drift: float
) -> Response:
    """For the peak drifts alone."""
    peaks = [abs(drift) for drift in model.drifts()]
    outcome, step, last_active = Outcome.UNCONVERGED, 0, 0
    last_step = ground.rows_g.shape[1] - 1
    for step, drifts in enumerate(drift_history(model, ground, stepper), start=1):
        for storey, drift in enumerate(map(abs, drifts)):
            if drift > NEAR_PEAK * peaks[storey]:
                peaks[storey], last_active = max(drift, peaks[storey]), step
        if max(peaks) >= collapse_drift:
            outcome = Outcome.COLLAPSED
            break
        calm = step >= max(ground.may_stop_at, last_active + ground.calm_steps)
        if calm or step == last_step:
            outcome = Outcome.COMPLETED
            break
    return Response(
        outcome=outcome,
        peak_drifts=tuple(peaks),
        step_s=ground.step_s,
        time_reached_s=ground.start_s + step * ground.step_s,
        retries=dict(stepper.retries),
    )


def integrate_to_rest(
    gauges: Gauges | CornerGauges,
    ground: Excitation,
    stepper: Stepper,
    collapse_drift: float,
    free_tag: int,
    after_step: Callable[[], None] | None = None,
) -> Response:
    """For every demand. `ground` must end in free vibration."""
    apply_ground(gauges.ops, ground, free_tag, gauges.gravity, gauges.direction)
    history = [gauges.sway()]
    peaks, outcome = gauges.sizes(history[0]), Outcome.COMPLETED
    accelerations_g = np.zeros(len(peaks) - 1)
    for ground_g in ground.rows_g.T[1:]:
        if not stepper.advance(ground.step_s):
            outcome = Outcome.UNCONVERGED
            break
        if after_step:
            after_step()
        history.append(gauges.sway())
        peaks = np.maximum(peaks, gauges.sizes(history[-1]))
        accelerations_g = np.maximum(
            accelerations_g, gauges.sizes(gauges.accelerations_g(ground_g))
        )
        if peaks[:-1].max() >= collapse_drift:
            outcome = Outcome.COLLAPSED
            break
    residuals = np.full(len(peaks), math.nan)
    if outcome is Outcome.COMPLETED:
        # A tapered mean takes out whatever vibration is left.
        taper = np.hanning(ground.free_steps)
        residuals = gauges.sizes(np.average(history[-len(taper) :], axis=0, weights=taper))
    return Response(
        outcome=outcome,
        peak_drifts=tuple(peaks[:-1].tolist()),
        residual_drifts=tuple(residuals[:-1].tolist()),
        roof_drift=float(peaks[-1]),
        floor_accelerations_g=tuple(accelerations_g.tolist()),
        step_s=ground.step_s,
        time_reached_s=(len(history) - 1) * ground.step_s,
        retries=dict(stepper.retries),
    )
