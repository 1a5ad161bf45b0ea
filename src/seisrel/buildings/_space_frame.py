"""A reinforced-concrete building with frames both ways, fixed at its base."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from seisrel.buildings._faces import Faces, face_panels
from seisrel.buildings._frame import Frame, as_grid, check_floor_weights, check_members
from seisrel.buildings._grid import AXES, Footprint, Grid, Point, Span
from seisrel.buildings._infill import Panel, infill_backbone
from seisrel.buildings._parts import InfillPanel, Place, PlacedMember
from seisrel.buildings._properties import Properties
from seisrel.buildings._section import Section
from seisrel.errors import InputError, located
from seisrel.units import GRAVITY_M_S2, M_PER_MM, FloatArray

Sections = Sequence[Sequence[Sequence[Section]]]


@dataclass(frozen=True, kw_only=True)
class SpaceFrame:
    """A reinforced-concrete building in three dimensions, with moment frames both ways.

    It is fixed at its base. Indices count from 0. Every storey of a grid has the ground storey's
    shape, and the entries that `setbacks` remove are not used.

    Parameters
    ----------
    storey_heights_m
        From floor to floor and from the ground up, in m.
    bay_widths_m, bay_widths_y_m
        Between the centrelines of the columns along x, and along y, in m.
    setbacks
        The smaller footprints of the upper storeys, from the lowest up.
    floor_weights_kn
        The whole seismic weight of each floor, in kN. It lies evenly on the floor, and includes the
        members and the infill: nothing is added.
    columns
        `columns[s][i][j]` stands in storey `s` at line `i` along x and line `j` along y, with its
        depth along x.
    beams
        `beams[s][b][j]` spans bay `b` along x on line `j`, at the top of storey `s`.
    beams_y
        `beams_y[s][b][i]` spans bay `b` along y on line `i`.
    faces
        The infill panels of the outer faces. By default the building is bare.
    properties
        The actual strengths of the materials, and the parameters of the model.
    seismic_detailing
        False for members not detailed for earthquakes, which lowers their rotation capacity.

    Raises
    ------
    InputError
        As `Frame` does, or if a setback reaches beyond the storey below it.
    """

    storey_heights_m: Sequence[float]
    bay_widths_m: Sequence[float]
    bay_widths_y_m: Sequence[float]
    setbacks: Sequence[Footprint] = ()
    floor_weights_kn: Sequence[float]
    columns: Sections
    beams: Sections
    beams_y: Sections
    faces: Faces = field(default_factory=Faces)
    properties: Properties
    seismic_detailing: bool = True

    def __post_init__(self) -> None:
        for name in ("storey_heights_m", "bay_widths_m", "bay_widths_y_m", "floor_weights_kn"):
            object.__setattr__(self, name, tuple(float(value) for value in getattr(self, name)))
        object.__setattr__(self, "setbacks", tuple(self.setbacks))
        along_x, along_y = map(len, self._grid.widths_m)
        check_floor_weights(self.floor_weights_kn, self.storeys)
        for name, width, across in (
            ("columns", along_x + 1, along_y + 1),
            ("beams", along_x, along_y + 1),
            ("beams_y", along_y, along_x + 1),
        ):
            rows = as_grid(name, getattr(self, name), self.storeys, width)
            for storey, row in enumerate(rows, start=1):
                if wrong := [place for place, line in enumerate(row, 1) if len(line) != across]:
                    raise InputError(
                        f"{name}, storey {storey}: list {wrong[0]} needs {across} entries, one for "
                        "each line across it"
                    )
            object.__setattr__(self, name, tuple(tuple(map(tuple, row)) for row in rows))
        check_members(self._placed, self.properties)
        for member in self._placed:
            if member.kind == "column":
                with located(f"storey {member.storey + 1}, bent along y"):
                    member.section.turned().require_reinforced()
        _ = self._infill_panels

    @property
    def storeys(self) -> int:
        """The number of storeys."""
        return len(self.storey_heights_m)

    @property
    def floor_levels_m(self) -> FloatArray:
        """Heights of the base and of every floor, in m."""
        return np.cumsum([0.0, *self.storey_heights_m])

    def members(self) -> Iterator[tuple[str, int, int, Section]]:
        """Each storey's columns and then its beams, from the ground up.

        Columns go line by line along x. Beams go bay by bay, those along x first.

        Yields
        ------
        tuple
            The kind ("column" or "beam"), the storey, a running number among the storey's members
            of that kind, and the section.
        """
        return (member[:4] for member in self._placed)

    @cached_property
    def _turned(self) -> "SpaceFrame":
        """With x and y exchanged, so that what acts along its x acts along this one's y."""
        return replace(
            self,
            bay_widths_m=self.bay_widths_y_m,
            bay_widths_y_m=self.bay_widths_m,
            setbacks=self._grid.turned().setbacks,
            columns=[
                [[section.turned() for section in line] for line in zip(*row, strict=True)]
                for row in self.columns
            ],
            beams=self.beams_y,
            beams_y=self.beams,
            faces=self.faces.turned(),
        )

    @cached_property
    def _grid(self) -> Grid:
        widths_m = tuple(self.bay_widths_m), tuple(self.bay_widths_y_m)
        return Grid(tuple(self.storey_heights_m), widths_m, tuple(self.setbacks))

    @property
    def _floor_masses_t(self) -> list[FloatArray]:
        """At the joints of each floor."""
        return [
            self.properties.mass_factor * weight_kn / GRAVITY_M_S2 * self._grid.joint_shares(storey)
            for storey, weight_kn in enumerate(self.floor_weights_kn)
        ]

    @cached_property
    def _placed(self) -> tuple[PlacedMember, ...]:
        grid, members = self._grid, list[PlacedMember]()
        loads_kn: dict[Point, float] = {}
        for storey, masses_t in reversed(list(enumerate(self._floor_masses_t))):
            for point, mass_t in zip(grid.points(storey), masses_t.tolist(), strict=True):
                loads_kn[point] = loads_kn.get(point, 0.0) + mass_t * GRAVITY_M_S2
            floor_kn_m2 = float(masses_t.sum()) * GRAVITY_M_S2 / grid.area_m2(storey)
            members[:0] = [*self._columns(storey, loads_kn), *self._beams(storey, floor_kn_m2)]
        return tuple(members)

    @cached_property
    def _infill_panels(self) -> tuple[InfillPanel, ...]:
        return tuple(self._infill_panel(*each) for each in face_panels(self.faces, self._grid))

    def _columns(self, storey: int, loads_kn: dict[Point, float]) -> Iterator[PlacedMember]:
        height_m = self.storey_heights_m[storey]
        deepest_mm = max(
            beam_section(self, storey, span).depth_mm for span in self._grid.spans(storey)
        )
        for place, point in enumerate(self._grid.points(storey)):
            yield PlacedMember(
                *("column", storey, place, self.columns[storey][point[0]][point[1]]),
                length_m=height_m,
                clear_m=height_m - deepest_mm * M_PER_MM,
                load_kn=loads_kn[point],
                axis=None,
                joints=(self._joint(storey, point), place),
                ends_m=(self._place_m(storey, point), self._place_m(storey + 1, point)),
            )

    def _beams(self, storey: int, floor_kn_m2: float) -> Iterator[PlacedMember]:
        for place, span in enumerate(self._grid.spans(storey)):
            first, second = span.ends
            yield PlacedMember(
                *("beam", storey, place, beam_section(self, storey, span)),
                length_m=self._grid.length_m(span),
                clear_m=self._clear_span_m(storey, span),
                load_kn=floor_kn_m2 * self._grid.carried_m2(storey, span),
                axis=span.axis,
                joints=(self._joint(storey + 1, first), self._joint(storey + 1, second)),
                ends_m=(self._place_m(storey + 1, first), self._place_m(storey + 1, second)),
            )

    def _infill_panel(self, storey: int, span: Span, panel: Panel) -> InfillPanel:
        face, depth_mm = self._grid.face(storey, span), beam_section(self, storey, span).depth_mm
        inertia_mm4 = sum(each.inertia_mm4 for each in self._end_columns(storey, span)) / 2
        with located(f"infill of storey {storey + 1}, bay {span.bay + 1} of the {face} face"):
            backbone = infill_backbone(
                panel,
                self.properties,
                clear_length_m=self._clear_span_m(storey, span),
                clear_height_m=self.storey_heights_m[storey] - depth_mm * M_PER_MM,
                column_inertia_m4=inertia_mm4 * M_PER_MM**4,
            )
        feet, heads = (
            (self._joint(level, span.ends[0]), self._joint(level, span.ends[1]))
            for level in (storey, storey + 1)
        )
        return InfillPanel(storey, span.axis, self._grid.length_m(span), backbone, feet, heads)

    def _end_columns(self, storey: int, span: Span) -> list[Section]:
        """With their depths along the span."""
        sections = [self.columns[storey][i][j] for i, j in span.ends]
        return [each.turned() for each in sections] if span.axis else sections

    def _clear_span_m(self, storey: int, span: Span) -> float:
        depths_mm = sum(each.depth_mm for each in self._end_columns(storey, span))
        return self._grid.length_m(span) - depths_mm / 2 * M_PER_MM

    def _joint(self, level: int, point: Point) -> int:
        return self._grid.points(max(level - 1, 0)).index(point)

    def _place_m(self, level: int, point: Point) -> Place:
        return (*self._grid.place_m(point), sum(self.storey_heights_m[:level], 0.0))


AnyFrame = Frame | SpaceFrame
"""A plane frame, or a building in three dimensions."""


def beam_section(frame: SpaceFrame, storey: int, span: Span) -> Section:
    return (frame.beams_y if span.axis else frame.beams)[storey][span.bay][span.line]


def along_axes(frame: AnyFrame) -> dict[str, AnyFrame]:
    """The frame by the name of each axis that it resists along, turned so that this is its x."""
    return {"x": frame} | ({"y": frame._turned} if isinstance(frame, SpaceFrame) else {})


def turned_to(frame: AnyFrame, axis: str) -> AnyFrame:
    axes = AXES if isinstance(frame, SpaceFrame) else AXES[:1]
    if axis not in axes:
        raise InputError(f"axis is '{axis}'; for this frame give {' or '.join(axes)}")
    return along_axes(frame)[axis]


def columns_of(frame: AnyFrame, storey: int) -> list[PlacedMember]:
    return [each for each in frame._placed if (each.kind, each.storey) == ("column", storey)]


def require_plane(frame: AnyFrame, what: str) -> Frame:
    if isinstance(frame, SpaceFrame):
        raise InputError(f"{what} takes plane frames only; describe one frame of the building")
    return frame
