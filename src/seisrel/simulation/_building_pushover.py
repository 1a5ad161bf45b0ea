"""Pushing a whole frame over, until a member reaches its ultimate rotation."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from seisrel.buildings import AnyFrame
from seisrel.buildings.internal import placed_members, turned_to
from seisrel.errors import InputError, suggestion
from seisrel.simulation._hinges import Hinges
from seisrel.simulation._model import Model
from seisrel.simulation._modes import initial_modes
from seisrel.simulation._pushover import (
    FALSE_JUMP,
    check_direction,
    discretisations,
    stacked,
    steered_by,
)
from seisrel.simulation._settings import COLLAPSE_DRIFT
from seisrel.simulation._solver import silenced
from seisrel.simulation._space_model import build
from seisrel.simulation._stepping import Stepper
from seisrel.units import FloatArray

PATTERNS = ("uniform", "code", "mode")
# Steps in the drift of the storey that moves most: small while the infill cracks and peaks.
_SMALL_STEP, _SMALL_UNTIL, _STEP = 1e-4, 0.006, 4e-4
_MOST_STEPS = 1500


@dataclass(frozen=True, kw_only=True, eq=False)
class BuildingPushover:
    """One row a step, from the state under gravity, and positive in the direction of the push.

    `end` is "ultimate rotation", "collapse drift" or "no strength", which all mark collapse; or
    "unconverged"; or "gravity", with no rows, if the frame cannot stand. The roof never moves back:
    where it would, the shear drops straight down. Members' ends are ordered as in a `Response`.
    `plastic_share` is how far the worst end has gone from yield to its ultimate rotation, and is
    -1 while all are elastic. `mode` is the first one's sway at each floor, with 1 at the roof.
    """

    end: str
    period_s: float
    mode: FloatArray = field(repr=False)
    roof_m: FloatArray = field(repr=False)
    shear_kn: FloatArray = field(repr=False)
    drifts: FloatArray = field(repr=False)
    plastic_share: FloatArray = field(repr=False)
    end_rotations: FloatArray = field(repr=False)
    end_energies_knm: FloatArray = field(repr=False)

    @property
    def collapsed(self) -> bool:
        return self.end not in ("unconverged", "gravity")


def check_pattern(pattern: str) -> None:
    if pattern not in PATTERNS:
        raise InputError(f"there is no load pattern '{pattern}'; {suggestion(pattern, PATTERNS)}")


def push_building(
    frame: AnyFrame, pattern: str = "mode", *, direction: int = 1, axis: str = "x"
) -> BuildingPushover:
    """Push towards the last column line, or with `direction` -1 the first.

    Floor forces go as the mass ("uniform"), the mass times the square of the height ("code", as in
    IS 1893), or the mass times the first mode. This replaces any model that OpenSees holds.

    A space frame is pushed along either `axis` at its masses, and is free to twist.
    """
    check_pattern(pattern)
    check_direction(direction)
    turned = turned_to(frame, axis)
    push = push_past_ultimate(turned, pattern, direction)
    if turned is frame or push.end == "gravity":
        return push
    places = {each.ends_m: place for place, each in enumerate(placed_members(turned))}
    order = [places[(a[1], a[0], a[2]), (b[1], b[0], b[2])] for *_, (a, b) in placed_members(frame)]
    ends = np.add.outer(np.multiply(order, 2), (0, 1)).ravel()
    return replace(
        push,
        end_rotations=push.end_rotations[:, ends],
        end_energies_knm=push.end_energies_knm[:, ends],
    )


def push_past_ultimate(
    frame: AnyFrame, pattern: str, direction: int, strength_kept: float | None = None
) -> BuildingPushover:
    """With `strength_kept`, on past any ultimate rotation until only that share is left."""
    attempts = []
    with silenced():
        for mesh, substeps in discretisations():
            attempts.append(_push(build(frame, mesh), pattern, direction, substeps, strength_kept))
            if attempts[-1].end != "unconverged":
                break
    return max(attempts, key=lambda each: (each.collapsed, each.roof_m.max(initial=0)))


def _push(
    model: Model, pattern: str, direction: int, substeps: int, kept: float | None
) -> BuildingPushover:
    frame, modes = model.frame, initial_modes(model)
    modes = modes.along[0] if modes.along else modes
    floors = np.cumsum([len(each) for each in model.masses_t])[:-1]
    mode = np.array([each.mean() for each in np.split(np.array(modes.first_shape), floors)])
    common: dict[str, Any] = {"period_s": modes.periods_s[0], "mode": mode / mode[-1]}
    if not model.apply_gravity():
        names = (
            "roof_m",
            "shear_kn",
            "drifts",
            "plastic_share",
            "end_rotations",
            "end_energies_knm",
        )
        common |= dict.fromkeys(names, np.zeros(0))
        return BuildingPushover(end="gravity", **common)
    model.add_infill()
    shapes = {"uniform": mode**0, "code": frame.floor_levels_m[1:] ** 2, "mode": mode}
    forces = np.concatenate(list(map(np.multiply, model.masses_t, shapes[pattern])))
    model.new_pattern()
    for joint, share in zip(np.concatenate(model.joints[1:]), forces / forces.sum(), strict=True):
        model.push(int(joint), direction * float(share))
    end, states = _follow(model, direction, substeps, kept)
    rows = stacked(states)
    used = rows.pop("used")
    if end == "ultimate rotation" and used[-2] < 1:
        back = (used[-1] - 1) / (used[-1] - used[-2])
        for values in rows.values():
            values[-1] -= back * (values[-1] - values[-2])
    rows["roof_m"] = np.maximum.accumulate(rows["roof_m"])
    rows["end_rotations"] = np.maximum.accumulate(rows["end_rotations"]).round(6)
    rows["end_energies_knm"] = rows["end_energies_knm"].round(5)
    return BuildingPushover(end=end, **common, **rows)


class _Steering:
    """Moves a floor by the handle that went furthest in the last step, or failing that another."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._gains_m: dict[int, float] = {}
        self._steered: tuple[int, Stepper] | None = None

    def advance(self, level: int, step_m: float) -> bool:
        ops, handles = self._model.ops, self._model.handles(level)
        before_m = {joint: ops.nodeDisp(joint, 1) for joint in handles}
        handles.sort(key=lambda joint: -self._gains_m.get(joint, 0.0))
        moved = any(self._stepper(joint).advance(step_m) for joint in handles)
        for joint, was_m in before_m.items():
            self._gains_m[joint] = round((ops.nodeDisp(joint, 1) - was_m) / step_m, 3)
        return moved

    def _stepper(self, joint: int) -> Stepper:
        if self._steered is None or self._steered[0] != joint:
            self._steered = joint, steered_by(self._model, joint)
        return self._steered[1]


def _follow(
    model: Model, direction: int, substeps: int, kept: float | None
) -> tuple[str, list[dict[str, Any]]]:
    ops, frame, hinges = model.ops, model.frame, Hinges(model)
    heights_m, at_rest = np.array(frame.storey_heights_m), np.array(model.drifts())
    roof_at_rest_m = model.roof_m()

    def state() -> dict[str, Any]:
        return {
            # The forces add up to 1 kN, so the load factor is the base shear.
            "shear_kn": ops.getTime(),
            "roof_m": direction * (model.roof_m() - roof_at_rest_m),
            "drifts": direction * (model.drifts() - at_rest),
            "plastic_share": hinges.plastic_share,
            "end_rotations": hinges.rotations.ravel(),
            "end_energies_knm": hinges.energies_knm.ravel(),
            "used": (hinges.rotations / hinges.ultimate).max(),
        }

    states, moved, steering = [state()], np.ones(frame.storeys), _Steering(model)
    for _ in range(_MOST_STEPS):
        # The roof snaps back when one storey softens, so the floor over that storey steers.
        storey = int(moved.argmax())
        before = states[-1]["drifts"]
        step = _SMALL_STEP if before[storey] < _SMALL_UNTIL else _STEP
        below_m = moved[:storey] @ heights_m[:storey] / moved[storey]
        step_m = direction * step * (heights_m[storey] + max(below_m, 0)) / substeps
        if not all(steering.advance(storey + 1, float(step_m)) for _ in range(substeps)):
            break
        hinges.read()
        now = state()
        moved = now["drifts"] - before
        if not 0 < moved.max() < FALSE_JUMP:
            break
        if now["shear_kn"] <= 0:
            return "no strength", states
        states.append(now)
        if kept and now["shear_kn"] < kept * max(each["shear_kn"] for each in states):
            return "strength loss", states
        if not kept and now["used"] >= 1:
            return "ultimate rotation", states
        if now["drifts"].max() >= COLLAPSE_DRIFT:
            return "collapse drift", states
    return "unconverged", states
