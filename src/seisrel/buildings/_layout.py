"""Where the members, panels and masses of any frame lie, for the packages that analyse it."""

from seisrel.buildings._frame import Frame
from seisrel.buildings._grid import Grid, Span
from seisrel.buildings._parts import InfillPanel, PlacedMember
from seisrel.buildings._section import Section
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


def column_loads_kn(frame: Frame) -> FloatArray:
    """The weight on each column, by tributary length: storeys × lines."""
    return frame._column_loads_kn


def plan_grid(frame: SpaceFrame) -> Grid:
    return frame._grid


def beam_section(frame: SpaceFrame, storey: int, span: Span) -> Section:
    return frame._beam(storey, span)
