"""Where the members, panels and masses of any frame lie, for the packages that analyse it."""

from seisrel.buildings._grid import Grid
from seisrel.buildings._parts import InfillPanel, PlacedMember
from seisrel.buildings._space_frame import AnyFrame, SpaceFrame
from seisrel.units import FloatArray


def placed_members(frame: AnyFrame) -> tuple[PlacedMember, ...]:
    """In the order of `frame.members`."""
    return frame._placed


def infill_panels(frame: AnyFrame) -> tuple[InfillPanel, ...]:
    return frame._infill_panels


def floor_masses_t(frame: AnyFrame) -> list[FloatArray]:
    """At the joints of each floor."""
    return frame._floor_masses_t


def plan_grid(frame: SpaceFrame) -> Grid:
    return frame._grid
