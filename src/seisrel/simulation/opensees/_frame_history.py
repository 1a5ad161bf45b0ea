"""The time history of a frame's fibre model."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seisrel.modelling import Modes, StructuralModel
from seisrel.simulation._excitation import frame_excitation
from seisrel.simulation._member_ends import MemberEnds
from seisrel.simulation._response import Outcome, Response
from seisrel.simulation._solver import TimeHistory, TimeHistoryResult, Trace
from seisrel.simulation.opensees._domain import Domain
from seisrel.simulation.opensees._gauges import CornerGauges, Gauges
from seisrel.simulation.opensees._integration import (
    AVERAGE_ACCELERATION,
    GROUND_TAG,
    integrate_to_rest,
    integrate_until_calm,
    unbalance_test,
)
from seisrel.simulation.opensees._stepping import Stepper
from seisrel.units import GRAVITY_M_S2


def frame_history(analysis: TimeHistory[StructuralModel]) -> TimeHistoryResult:
    domain = Domain(analysis.model, analysis.settings.element_tolerance)
    modes = domain.initial_modes()
    if not domain.apply_gravity():
        fallen = Response(
            outcome=Outcome.UNCONVERGED,
            peak_drifts=(0.0,) * analysis.model.storeys,
            periods_s=modes.periods_s,
            messages="the frame could not take its gravity load",
        )
        return TimeHistoryResult(fallen)
    domain.add_damping(modes)
    if not analysis.settings.members:
        return TimeHistoryResult(_response(domain, modes, analysis))
    return _with_members(domain, modes, analysis)


def _with_members(
    domain: Domain, modes: Modes, analysis: TimeHistory[StructuralModel]
) -> TimeHistoryResult:
    ends = MemberEnds(domain.model, domain.basic_deformations(), domain.basic_forces())
    at_rest_m, steps = domain.sways_m(), list[Trace]()

    def read() -> None:
        ends.update(domain.basic_deformations(), domain.basic_forces())
        if analysis.settings.keeps_trace:
            steps.append(Trace(domain.sways_m() - at_rest_m, ends.rotations, ends.moments_knm))

    read()
    response = replace(_response(domain, modes, analysis, read), **ends.fields())
    trace = Trace(*map(np.array, zip(*steps, strict=True))) if steps else None
    return TimeHistoryResult(response, trace)


def _response(
    domain: Domain,
    modes: Modes,
    analysis: TimeHistory[StructuralModel],
    after_step: Callable[[], None] | None = None,
) -> Response:
    model, settings, collapse_drift = analysis.model, analysis.settings, analysis.collapse_drift
    stepper = Stepper(domain.ops, unbalance_test(settings, model.weight_kn), AVERAGE_ACCELERATION)
    ground = frame_excitation(analysis.record, modes, settings)
    corners = CornerGauges(domain, model.corners) if model.corners else None
    if settings.all_demands:
        gauges = corners or Gauges(
            ops=domain.ops,
            floors=domain.floors,
            heights=model.storey_heights_m,
            gravity=GRAVITY_M_S2,
            direction=1,
        )
        ground = ground.with_free_vibration(modes.periods_s[0])
        response = integrate_to_rest(
            gauges, ground, stepper, collapse_drift, GROUND_TAG, after_step
        )
    else:
        response = integrate_until_calm(corners or domain, ground, stepper, collapse_drift)
    return replace(response, periods_s=modes.periods_s, **corners.fields() if corners else {})
