"""Shaking a frame with one record."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Protocol

from seisrel.buildings import AnyFrame, Frame
from seisrel.errors import InputError, suggestion
from seisrel.motions import Motion, RecordPair
from seisrel.simulation._excitation import Excitation, excitation, time_step_s
from seisrel.simulation._gauges import CornerGauges, Gauges
from seisrel.simulation._member_ends import MemberRecorder
from seisrel.simulation._model import Model
from seisrel.simulation._modes import Modes, add_damping, initial_modes
from seisrel.simulation._response import Outcome, Response, with_restarts
from seisrel.simulation._settings import (
    COLLAPSE_DRIFT,
    RESTARTS,
    SETTINGS,
    Resolution,
    Settings,
    check_collapse_drift,
)
from seisrel.simulation._solver import last_messages, silenced
from seisrel.simulation._space_model import SpaceModel, build
from seisrel.simulation._stepping import Command, Stepper
from seisrel.simulation._tracking import follow
from seisrel.units import GRAVITY_M_S2

AVERAGE_ACCELERATION = ("Newmark", 0.5, 0.25)
_ITERATIONS = 20
# A storey that comes this near its peak drift is not yet calm. One that leans this far for good
# may still ratchet over, so its analysis runs to the end of the record.
NEAR_PEAK = 0.85
GROUND_TAG = 10**8


class Swaying(Protocol):
    """A model that OpenSees holds."""

    ops: Any

    def drifts(self) -> list[float]: ...


# Given a model that is ready to be shaken, returns what to call after each of its steps.
Watcher = Callable[[Model, MemberRecorder], Callable[[], None]]


def shake(
    frame: AnyFrame,
    record: Motion,
    *,
    resolution: Resolution = "standard",
    collapse_drift: float = COLLAPSE_DRIFT,
    all_demands: bool = False,
    members: bool = False,
) -> Response:
    """The peak storey drifts of `frame` under `record`, analysed in this process.

    A space frame takes a pair, or one record along x.
    The "fine" resolution has more fibres, half the step, tighter tolerances and the whole record.
    With `all_demands` the frame is followed until it is at rest, which takes twice as long or more.
    `members` does that too, and records the rotation and energy at both ends of every member.
    This replaces any model that OpenSees holds; `seisrel.campaign` runs it in worker processes.
    """
    return shake_until_converged(frame, record, resolution, collapse_drift, all_demands, members)[0]


def shake_until_converged(
    frame: AnyFrame,
    record: Motion,
    resolution: Resolution,
    collapse_drift: float,
    all_demands: bool = False,
    members: bool = False,
    watcher: Watcher | None = None,
) -> tuple[Response, Settings]:
    """The response, and the settings of the attempt that gave it."""
    if resolution not in SETTINGS:
        raise InputError(f"no resolution '{resolution}'; {suggestion(resolution, SETTINGS)}")
    check_collapse_drift(collapse_drift)
    if isinstance(record, RecordPair) and isinstance(frame, Frame):
        raise InputError("a plane frame is shaken by one component; give the pair's x or its y")
    settings, attempts = SETTINGS[resolution], []
    if all_demands or members:
        settings = replace(settings, whole_record=True, all_demands=True, members=members)
    for _ in range(RESTARTS + 1):
        final = analyse(frame, record, settings, collapse_drift, watcher)
        attempts.append((final, settings))
        if final.outcome is not Outcome.UNCONVERGED:
            break
        settings = replace(
            settings, mesh=settings.mesh.refined(), step_divisor=2 * settings.step_divisor
        )
    else:
        final, settings = max(attempts, key=lambda attempt: attempt[0].time_reached_s)
    cpu_s = sum(attempt.cpu_s for attempt, _ in attempts)
    return replace(with_restarts(final, len(attempts) - 1), cpu_s=cpu_s), settings


def analyse(
    frame: AnyFrame,
    record: Motion,
    settings: Settings,
    collapse_drift: float,
    watcher: Watcher | None = None,
) -> Response:
    start_s = time.process_time()
    with silenced() as printed:
        model = build(frame, settings.mesh, settings.element_tolerance)
        modes = initial_modes(model)
        if make_ready(model, modes):
            response = _shaken(model, modes, record, settings, collapse_drift, watcher)
        else:
            printed.write("\nthe frame could not take its gravity load")
            response = Response(outcome=Outcome.UNCONVERGED, peak_drifts=(0.0,) * frame.storeys)
    failed = response.outcome is Outcome.UNCONVERGED
    return replace(
        response,
        periods_s=modes.periods_s,
        cpu_s=time.process_time() - start_s,
        messages=last_messages(printed) if failed else "",
    )


def _shaken(
    model: Model,
    modes: Modes,
    record: Motion,
    settings: Settings,
    collapse_drift: float,
    watcher: Watcher | None,
) -> Response:
    stepper = Stepper(model.ops, convergence_test(model, settings), AVERAGE_ACCELERATION)
    ground = ground_motion(record, modes, settings)
    corners = CornerGauges(model) if isinstance(model, SpaceModel) else None
    recorder = MemberRecorder(model) if settings.members else None
    if settings.all_demands:
        reads = [recorder.read] if recorder else []
        reads += [watcher(model, recorder)] if recorder and watcher else []
        gauges, period_s = corners or _gauges(model), modes.periods_s[0]
        response = follow(gauges, ground, stepper, collapse_drift, period_s, GROUND_TAG, reads)
    else:
        response = integrate(corners or model, ground, stepper, collapse_drift)
    for each in (corners, recorder):
        response = replace(response, **each.fields()) if each else response
    return response


def _gauges(model: Model) -> Gauges:
    heights = model.frame.storey_heights_m
    return Gauges(
        ops=model.ops, floors=model.joints, heights=heights, gravity=GRAVITY_M_S2, direction=1
    )


def ground_motion(record: Motion, modes: Modes, settings: Settings) -> Excitation:
    shortest_s = min(each.periods_s[0] for each in (modes, *modes.along))
    step_s = time_step_s(shortest_s) / settings.step_divisor
    whole = settings.whole_record
    return excitation(record, modes.periods_s[0], step_s, whole=whole, across_s=shortest_s)


def convergence_test(model: Model, settings: Settings) -> Command:
    return ("NormUnbalance", settings.force_tolerance * model.weight_kn, _ITERATIONS)


def make_ready(model: Model, modes: Modes) -> bool:
    """Apply gravity, build the walls and set the damping; False if gravity fails."""
    if not model.apply_gravity():
        return False
    model.add_infill()
    add_damping(model, modes)
    return True


def drift_history(model: Swaying, ground: Excitation, stepper: Stepper) -> Iterator[list[float]]:
    """The storey drifts after each step. Ends early only if a step cannot be taken."""
    ground.apply(model.ops, GROUND_TAG, GRAVITY_M_S2)
    for _ in range(ground.rows_g.shape[1] - 1):
        if not stepper.advance(ground.step_s):
            return
        yield model.drifts()


def integrate(
    model: Swaying, ground: Excitation, stepper: Stepper, collapse_drift: float
) -> Response:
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
