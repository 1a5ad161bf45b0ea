"""Pushing one storey over by itself."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from seisrel.buildings import AnyFrame, SpaceFrame
from seisrel.buildings.internal import along_axes, columns_of, placed_members, plan_grid, turned_to
from seisrel.capacity import StoreyPushover
from seisrel.errors import AnalysisError, InputError, require_between
from seisrel.modelling import Mesh
from seisrel.simulation._model import Model
from seisrel.simulation._settings import PUSHOVER_MESH, RESTARTS, SETTINGS
from seisrel.simulation._solver import silenced
from seisrel.simulation._space_model import build
from seisrel.simulation._stepping import Stepper

# Drifts to step through: closely while the infill cracks and peaks.
_DRIFTS = np.concatenate([np.arange(0, 60) / 1e4, np.arange(12, 201) / 2e3])
# Ten steps at once: the solver has settled on a false state.
FALSE_JUMP = 0.005
# Well past the 20% loss that marks collapse prevention.
_STRENGTH_KEPT_AT_END = 0.7


def push_storey(
    frame: AnyFrame, storey: int, *, direction: int = 1, axis: str = "x"
) -> StoreyPushover:
    """Push `storey` (from 1) towards the last column line, or with `direction` -1 the first.

    Equal and opposite forces act on the floors above and below the storey. The floors below are
    held sideways at one joint each, and those above ride along. The push ends at 10% drift, or
    once the columns have lost 30% of their strength. A space frame is pushed along either `axis`,
    and kept from twisting.
    """
    require_between("storey", storey, 1, frame.storeys)
    check_direction(direction)
    frame, attempts = turned_to(frame, axis), []
    with silenced():
        for mesh, substeps in discretisations():
            attempts.append(push(build(frame, mesh), storey, direction, substeps))
            if attempts[-1].converged:
                break
    return replace(max(attempts, key=lambda each: (each.converged, each.drift[-1])), axis=axis)


def check_direction(direction: int) -> None:
    if direction not in (1, -1):
        raise InputError(f"direction is {direction}; give 1 or -1")


def discretisations() -> Iterator[tuple[Mesh, int]]:
    mesh = PUSHOVER_MESH
    for restart in range(RESTARTS + 1):
        yield mesh, 2**restart
        mesh = mesh.refined()
    # Newton's method can also cycle at one state, however thin the strips of the end sections.
    yield SETTINGS["fine"].mesh, 1


def steered_by(model: Model, joint: int) -> Stepper:
    """A static analysis whose steps are sways of `joint` along x."""
    return Stepper(model.ops, ("NormDispIncr", 1e-8, 50), ("DisplacementControl", joint, 1))


def stacked(states: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """For each quantity, an array with a row a state."""
    return {name: np.array([state[name] for state in states]) for name in states[0]}


def push_directions(frame: AnyFrame) -> tuple[int, ...]:
    """Along x. One direction is enough for a frame that is its own mirror image."""
    if isinstance(frame, SpaceFrame):
        faces, grid = frame.faces, plan_grid(frame)
        rows = [*frame.columns, *frame.beams, *(line for row in frame.beams_y for line in row)]
        rows += [*faces.south, *faces.north, (faces.west, faces.east)]
        ends = [grid.bays(storey)[0] for storey in range(frame.storeys)]
        rows += [(bays.start, len(frame.bay_widths_m) - bays.stop) for bays in ends]
    else:
        rows = [*frame.columns, *frame.beams, *frame.infill]
    mirrored = all(tuple(row) == tuple(reversed(row)) for row in (frame.bay_widths_m, *rows))
    symmetric = all(
        each.section.is_symmetric for each in placed_members(frame) if each.kind == "column"
    )
    return (1,) if mirrored and symmetric else (1, -1)


def push_ways(frame: AnyFrame) -> list[tuple[str, int]]:
    """Each axis and direction that can give another curve."""
    turned = along_axes(frame)
    return [(axis, way) for axis, each in turned.items() for way in push_directions(each)]


def push(model: Model, storey: int, direction: int, substeps: int = 1) -> StoreyPushover:
    index = storey - 1
    model.keep_from_twisting()
    for level in range(1, storey):
        model.hold(level)
    if not model.apply_gravity():
        raise AnalysisError(
            "it cannot carry its own weight; check floor_weights_kn against the beams and columns"
        )
    struts = model.add_infill()
    panels = [struts[wall] for wall in struts if (wall.storey, wall.axis) == (index, 0)]
    model.new_pattern()
    shares = model.masses_t[index] / model.masses_t[index].sum()
    for end, sign in ((1, 1.0), (0, -1.0)):
        for column, share in zip(columns_of(model.frame, index), shares.tolist(), strict=True):
            model.push(model.joints[index + end][column.joints[end]], sign * direction * share)
    stepper = steered_by(model, model.middle(storey))

    states = [_state(model, index, direction, panels)]
    converged = True
    for step_m in np.diff(_DRIFTS) * model.frame.storey_heights_m[index] * direction:
        converged = all(stepper.advance(float(step_m) / substeps) for _ in range(substeps))
        state = _state(model, index, direction, panels)
        converged = converged and abs(state["drift"] - states[-1]["drift"]) < FALSE_JUMP
        if not converged:
            break
        states.append(state)
        frame_shears_kn = [state["frame_shear_kn"] for state in states]
        if len(states) > 60 and frame_shears_kn[-1] < _STRENGTH_KEPT_AT_END * max(frame_shears_kn):
            break
    return StoreyPushover(
        storey=storey, direction=direction, converged=bool(converged), **stacked(states)
    )


def _state(
    model: Model, index: int, direction: int, panels: Sequence[tuple[int, int]]
) -> dict[str, np.ndarray]:
    ops, columns = model.ops, model.columns[index]
    frame_kn = direction * math.fsum(map(model.shear_kn, columns))
    panels_kn = [direction * sum(map(model.shear_kn, pair)) for pair in panels]
    deformations = np.array([ops.basicDeformation(column) for column in columns])
    return {
        "drift": np.array(direction * model.drifts()[index]),
        "shear_kn": np.array(frame_kn + sum(panels_kn)),
        "frame_shear_kn": np.array(frame_kn),
        "panel_shears_kn": np.array(panels_kn),
        "column_rotations": np.abs(deformations[:, 1:3]).max(axis=1),
        "column_axial_kn": -np.array([ops.basicForce(column)[0] for column in columns]),
    }
