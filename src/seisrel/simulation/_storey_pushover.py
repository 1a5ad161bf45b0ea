"""Pushover analysis of one storey by itself, for its drift capacities."""

from dataclasses import replace

from seisrel.buildings import AnyFrame, SpaceFrame
from seisrel.buildings.internal import along_axes, placed_members, plan_grid, turned_to
from seisrel.capacity import StoreyPushover
from seisrel.errors import AnalysisError, InputError, require_between
from seisrel.modelling import assemble
from seisrel.simulation._restarts import require_support
from seisrel.simulation._settings import pushover_meshes
from seisrel.simulation._solver import Solver, StoreyPush
from seisrel.simulation.opensees import OPENSEES


def push_storey(
    frame: AnyFrame, storey: int, *, direction: int = 1, axis: str = "x"
) -> StoreyPushover:
    """Nonlinear static (pushover) analysis of one storey by itself.

    Equal and opposite forces act on the floors above and below the storey. The floors below are
    held sideways at one joint each, and those above ride along. The push ends at 10% drift, or
    once the columns have lost 30% of their strength. It replaces any model that OpenSees holds.

    Parameters
    ----------
    frame
        A plane frame, or a space frame, which is kept from twisting.
    storey
        Counted from 1 at the ground.
    direction
        1 towards the last column line, or -1 towards the first.
    axis
        "x", or for a space frame "y".

    Returns
    -------
    StoreyPushover
        Storey shear against interstorey drift, for `seisrel.capacity.storey_capacity`.

    Raises
    ------
    AnalysisError
        If the frame cannot carry its own weight.
    """
    return storey_pushover(frame, storey, direction, axis, OPENSEES)


def storey_pushover(
    frame: AnyFrame, storey: int, direction: int, axis: str, solver: Solver
) -> StoreyPushover:
    require_between("storey", storey, 1, frame.storeys)
    check_direction(direction)
    frame, attempts = turned_to(frame, axis), []
    for mesh, substeps in pushover_meshes():
        require_support(solver, model := assemble(frame, mesh))
        push = StoreyPush(model=model, storey=storey, direction=direction, substeps=substeps)
        if (pushover := solver.storey_pushover(push)) is None:
            raise AnalysisError(
                "it cannot carry its own weight; check floor_weights_kn against the beams and "
                "columns"
            )
        attempts.append(pushover)
        if pushover.converged:
            break
    return replace(max(attempts, key=lambda each: (each.converged, each.drift[-1])), axis=axis)


def check_direction(direction: int) -> None:
    if direction not in (1, -1):
        raise InputError(f"direction is {direction}; give 1 or -1")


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
