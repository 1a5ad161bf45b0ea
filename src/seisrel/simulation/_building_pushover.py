"""Pushover analysis of a whole frame, until a member reaches its ultimate rotation."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from seisrel.buildings import AnyFrame
from seisrel.buildings.internal import placed_members, turned_to
from seisrel.errors import InputError, suggestion
from seisrel.modelling import StructuralModel, assemble
from seisrel.simulation._hinges import hinge_limits
from seisrel.simulation._push_states import PATTERNS, first_mode, stacked
from seisrel.simulation._restarts import require_support
from seisrel.simulation._settings import pushover_meshes
from seisrel.simulation._solver import BuildingPush, BuildingPushResult, Solver
from seisrel.simulation._storey_pushover import check_direction
from seisrel.simulation.opensees import OPENSEES
from seisrel.units import FloatArray

_ROWS = ("roof_m", "shear_kn", "drifts", "plastic_share", "end_rotations", "end_energies_knm")


@dataclass(frozen=True, kw_only=True, eq=False)
class BuildingPushover:
    """A frame's capacity curve, with the state of its storeys and members along it.

    Arrays have one row a step, from the state under gravity, and are positive in the direction of
    the push.

    Attributes
    ----------
    end
        "ultimate rotation", "collapse drift" or "no strength", which all mark collapse; or
        "unconverged"; or "gravity", with no rows, if the frame cannot stand.
    period_s
        The uncracked fundamental period along the push, in s.
    mode
        That mode's sway at each floor, with 1 at the roof.
    roof_m
        Roof displacement in m. It never moves back: where it would, the shear drops straight down.
    shear_kn
        Base shear, in kN.
    drifts
        Interstorey drift ratios, with a column for each storey.
    plastic_share
        How far the worst end has gone from yield to its ultimate rotation; -1 before any yields.
    end_rotations
        The largest chord rotations so far in radians, with the ends ordered as in a `Response`.
    end_energies_knm
        The energy dissipated at the same ends, in kN·m.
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
        """Whether the push went on to collapse."""
        return self.end not in ("unconverged", "gravity")


def check_pattern(pattern: str) -> None:
    if pattern not in PATTERNS:
        raise InputError(f"there is no load pattern '{pattern}'; {suggestion(pattern, PATTERNS)}")


def push_building(
    frame: AnyFrame, pattern: str = "mode", *, direction: int = 1, axis: str = "x"
) -> BuildingPushover:
    """Nonlinear static (pushover) analysis of a whole frame, up to collapse.

    It replaces any model that OpenSees holds.

    Parameters
    ----------
    frame
        A plane frame, or a space frame, which is pushed at its masses and is free to twist.
    pattern
        Floor forces go as the mass ("uniform"), the mass times the square of the height ("code", as
        in IS 1893), or the mass times the first mode ("mode").
    direction
        1 towards the last column line, or -1 towards the first.
    axis
        "x", or for a space frame "y".

    Returns
    -------
    BuildingPushover
        Base shear against roof displacement, and how the push ended.
    """
    return building_pushover(frame, pattern, direction, axis, OPENSEES)


def building_pushover(
    frame: AnyFrame,
    pattern: str,
    direction: int,
    axis: str,
    solver: Solver,
    strength_kept: float | None = None,
) -> BuildingPushover:
    """With `strength_kept`, on past any ultimate rotation until only that share is left."""
    check_pattern(pattern)
    check_direction(direction)
    turned = turned_to(frame, axis)
    push = _along_x(turned, pattern, direction, solver, strength_kept)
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


def _along_x(
    frame: AnyFrame, pattern: str, direction: int, solver: Solver, strength_kept: float | None
) -> BuildingPushover:
    attempts, hinges = [], hinge_limits(frame)
    for mesh, substeps in pushover_meshes():
        require_support(solver, model := assemble(frame, mesh))
        push = BuildingPush(
            model=model,
            hinges=hinges,
            pattern=pattern,
            direction=direction,
            substeps=substeps,
            strength_kept=strength_kept,
        )
        attempts.append(_curve(model, solver.building_pushover(push)))
        if attempts[-1].end != "unconverged":
            break
    return max(attempts, key=lambda each: (each.collapsed, each.roof_m.max(initial=0)))


def _curve(model: StructuralModel, result: BuildingPushResult) -> BuildingPushover:
    period_s, mode = first_mode(model, result.modes)
    rows: dict[str, Any] = dict.fromkeys(_ROWS, np.zeros(0))
    if result.states:
        rows = stacked(result.states)
        ratios = rows.pop("rotation_ratio")
        # The last step is cut back to where the ultimate rotation is reached.
        if result.end == "ultimate rotation" and ratios[-2] < 1:
            back = (ratios[-1] - 1) / (ratios[-1] - ratios[-2])
            for values in rows.values():
                values[-1] -= back * (values[-1] - values[-2])
        rows["roof_m"] = np.maximum.accumulate(rows["roof_m"])
        rows["end_rotations"] = np.maximum.accumulate(rows["end_rotations"]).round(6)
        rows["end_energies_knm"] = rows["end_energies_knm"].round(5)
    return BuildingPushover(end=result.end, period_s=period_s, mode=mode / mode[-1], **rows)
