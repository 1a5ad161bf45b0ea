"""Nonlinear static (pushover) analyses under displacement control: of a storey, and of a frame."""

import math
from typing import Any

import numpy as np

from seisrel.capacity import StoreyPushover
from seisrel.simulation._criteria import (
    FALSE_JUMP,
    MOST_BUILDING_STEPS,
    STOREY_DRIFTS,
    building_end,
    building_step,
    storey_has_lost_strength,
)
from seisrel.simulation._hinges import Hinges
from seisrel.simulation._push_states import building_state, lateral_forces, stacked
from seisrel.simulation._solver import BuildingPush, BuildingPushResult, StoreyPush
from seisrel.simulation.opensees._domain import Domain
from seisrel.simulation.opensees._stepping import Stepper

_SWAY, _TWIST = 0, 5


def storey_pushover(push: StoreyPush) -> StoreyPushover | None:
    model, index, direction = push.model, push.storey - 1, push.direction
    domain = Domain(model)
    for floor in model.floors[1:] if model.axes > 1 else ():
        for node in floor.nodes:
            domain.hold(node, _TWIST)
    for floor in model.floors[1 : push.storey]:
        domain.hold(floor.middle, _SWAY)
    if not domain.apply_gravity():
        return None
    domain.new_pattern()
    shares = (model.masses_t[index] / model.masses_t[index].sum()).tolist()
    for end, sign in ((1, 1.0), (0, -1.0)):
        for column, share in zip(model.members_in(index, "column"), shares, strict=True):
            domain.push(column.nodes[end], sign * direction * share)
    stepper = _controlled_by(domain, model.floors[push.storey].middle)

    states, converged = [_storey_state(domain, index, direction)], True
    for step_m in np.diff(STOREY_DRIFTS) * model.storey_heights_m[index] * direction:
        part_m = float(step_m) / push.substeps
        converged = all(stepper.advance(part_m) for _ in range(push.substeps))
        state = _storey_state(domain, index, direction)
        converged = converged and abs(state["drift"] - states[-1]["drift"]) < FALSE_JUMP
        if not converged:
            break
        states.append(state)
        if storey_has_lost_strength([each["frame_shear_kn"] for each in states]):
            break
    return StoreyPushover(
        storey=push.storey, direction=direction, converged=bool(converged), **stacked(states)
    )


def _storey_state(domain: Domain, index: int, direction: int) -> dict[str, Any]:
    columns = domain.model.members_in(index, "column")
    panels = (each for each in domain.model.infill if (each.storey, each.axis) == (index, 0))
    others = (each for each in domain.model.spanning(index) if each not in columns)
    columns_kn, others_kn, panels_kn = (
        [direction * domain.shear_kn(each, index) for each in group]
        for group in (columns, others, panels)
    )
    frame_kn = math.fsum(columns_kn)
    return {
        "drift": direction * domain.drifts()[index],
        "shear_kn": frame_kn + sum(others_kn) + sum(panels_kn),
        "frame_shear_kn": frame_kn,
        "panel_shears_kn": np.array(panels_kn),
        "column_rotations": np.abs(domain.basic_deformations(columns)[:, 1:3]).max(axis=1),
        "column_axial_kn": -domain.basic_forces(columns)[:, 0],
    }


def building_pushover(push: BuildingPush) -> BuildingPushResult:
    domain = Domain(push.model)
    modes = domain.initial_modes()
    if not domain.apply_gravity():
        return BuildingPushResult("gravity", modes, [])
    domain.new_pattern()
    for node, force_kn in lateral_forces(push.model, modes, push.pattern).items():
        domain.push(node, push.direction * force_kn)
    end, states = _building_states(domain, push)
    return BuildingPushResult(end, modes, states)


def _building_states(domain: Domain, push: BuildingPush) -> tuple[str, list[dict[str, Any]]]:
    direction, hinges = push.direction, Hinges(push.model, push.hinges)
    heights_m, at_rest = np.array(push.model.storey_heights_m), np.array(domain.drifts())
    roof_at_rest_m = domain.roof_m()

    def state() -> dict[str, Any]:
        hinges.update(domain.member_states())
        roof_m, drifts = domain.roof_m() - roof_at_rest_m, domain.drifts() - at_rest
        # The forces add up to 1 kN, so the load factor is the base shear.
        return building_state(domain.ops.getTime(), direction * roof_m, direction * drifts, hinges)

    states, moved, control = [state()], np.ones(len(heights_m)), _FloorControl(domain)
    for _ in range(MOST_BUILDING_STEPS):
        # The roof snaps back when one storey softens, so the floor over that storey is controlled.
        storey, before = int(moved.argmax()), states[-1]["drifts"]
        step = building_step(before[storey])
        below_m = moved[:storey] @ heights_m[:storey] / moved[storey]
        step_m = direction * step * (heights_m[storey] + max(below_m, 0)) / push.substeps
        if not all(control.advance(storey + 1, float(step_m)) for _ in range(push.substeps)):
            break
        now = state()
        moved = now["drifts"] - before
        if not 0 < moved.max() < FALSE_JUMP:
            break
        if now["shear_kn"] <= 0:
            return "no strength", states
        states.append(now)
        if end := building_end(states, push.strength_kept):
            return end, states
    return "unconverged", states


def _controlled_by(domain: Domain, node: int) -> Stepper:
    """A static analysis whose steps are sways of `node` along x."""
    control = ("DisplacementControl", domain.nodes[node], 1)
    return Stepper(domain.ops, ("NormDispIncr", 1e-8, 50), control)


class _FloorControl:
    """Moves a floor by the control node that went furthest in the last step, or else another."""

    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._gains: dict[int, float] = {}
        self._current: tuple[int, Stepper] | None = None

    def advance(self, level: int, step_m: float) -> bool:
        nodes = self._domain.model.floors[level].control_nodes
        before_m = {node: self._sway_m(node) for node in nodes}
        in_turn = sorted(nodes, key=lambda node: -self._gains.get(node, 0.0))
        moved = any(self._stepper(node).advance(step_m) for node in in_turn)
        for node, was_m in before_m.items():
            self._gains[node] = round((self._sway_m(node) - was_m) / step_m, 3)
        return moved

    def _sway_m(self, node: int) -> float:
        return float(self._domain.ops.nodeDisp(self._domain.nodes[node], 1))

    def _stepper(self, node: int) -> Stepper:
        if self._current is None or self._current[0] != node:
            self._current = node, _controlled_by(self._domain, node)
        return self._current[1]
