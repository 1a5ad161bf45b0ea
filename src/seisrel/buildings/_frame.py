"""A plane reinforced-concrete frame, fixed at its base."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from seisrel.buildings._infill import InfillBackbone, Panel, infill_backbone
from seisrel.buildings._parts import InfillPanel, PlacedMember, tributary_shares
from seisrel.buildings._properties import Properties
from seisrel.buildings._section import Section
from seisrel.errors import InputError, located, require_between, require_positive
from seisrel.units import GRAVITY_M_S2, M_PER_MM, FloatArray

T = TypeVar("T")
MOST_STOREYS, MOST_BAYS, MOST_JOINTS = 200, 100, 25_000


@dataclass(frozen=True, kw_only=True)
class Frame:
    """A plane reinforced-concrete moment frame, fixed at its base, with or without masonry infill.

    Grids run from the ground storey up, then from the first column line across. Indices count from
    0 here; messages and tables count from 1.

    Parameters
    ----------
    storey_heights_m
        From floor to floor, in m. Floor levels are the tops of the beams.
    bay_widths_m
        Between the centrelines of the columns, in m.
    floor_weights_kn
        The whole seismic weight at the top of each storey, in kN, for this frame alone. It includes
        the members and the infill: nothing is added.
    columns
        `columns[s][i]` stands in storey `s` on line `i`.
    beams
        `beams[s][b]` spans bay `b` at the top of storey `s`.
    infill
        `infill[s][b]` is an infill panel, or None for an open bay. Without it the frame is bare.
    properties
        The actual strengths of the materials, and the parameters of the model.
    seismic_detailing
        False for members not detailed for earthquakes, which lowers their rotation capacity.

    Raises
    ------
    InputError
        If a grid has the wrong shape, a size is out of range, a member lacks bars or a clear span,
        a column is crushed by its gravity load, or an infill panel has no backbone.
    """

    storey_heights_m: Sequence[float]
    bay_widths_m: Sequence[float]
    floor_weights_kn: Sequence[float]
    columns: Sequence[Sequence[Section]]
    beams: Sequence[Sequence[Section]]
    infill: Sequence[Sequence[Panel | None]] = ()
    properties: Properties
    seismic_detailing: bool = True

    def __post_init__(self) -> None:
        for name in ("storey_heights_m", "bay_widths_m", "floor_weights_kn"):
            object.__setattr__(self, name, tuple(float(value) for value in getattr(self, name)))
        check_dimensions(self.storey_heights_m, self.bay_widths_m)
        check_floor_weights(self.floor_weights_kn, self.storeys)
        infill = self.infill or [[None] * self.bays] * self.storeys
        for name, rows, width in (
            ("columns", self.columns, self.bays + 1),
            ("beams", self.beams, self.bays),
            ("infill", infill, self.bays),
        ):
            object.__setattr__(self, name, as_grid(name, rows, self.storeys, width))
        check_members(self._placed, self.properties)
        _ = self._infill_panels

    @property
    def storeys(self) -> int:
        """The number of storeys."""
        return len(self.storey_heights_m)

    @property
    def bays(self) -> int:
        """The number of bays."""
        return len(self.bay_widths_m)

    @property
    def floor_levels_m(self) -> FloatArray:
        """Heights of the base and of every floor, in m."""
        return np.cumsum([0.0, *self.storey_heights_m])

    @property
    def column_lines_m(self) -> FloatArray:
        """The distance of each column line from the first, in m."""
        return np.cumsum([0.0, *self.bay_widths_m])

    @property
    def joint_masses_t(self) -> FloatArray:
        """Each floor's mass in t, shared among its joints by tributary length: storeys × lines."""
        weights_kn = self.properties.mass_factor * np.asarray(self.floor_weights_kn)
        return np.outer(weights_kn / GRAVITY_M_S2, tributary_shares(self.bay_widths_m))

    @property
    def _floor_masses_t(self) -> list[FloatArray]:
        return list(self.joint_masses_t)

    @cached_property
    def _placed(self) -> tuple[PlacedMember, ...]:
        lines_m, levels_m = self.column_lines_m.tolist(), self.floor_levels_m.tolist()
        on_columns_kn, length_m = column_loads_kn(self).tolist(), sum(self.bay_widths_m)
        floors_kn = (self.joint_masses_t.sum(axis=1) * GRAVITY_M_S2).tolist()
        heights_m = [
            min(self.clear_size_m(storey, bay)[1] for bay in range(self.bays))
            for storey in range(self.storeys)
        ]

        def placed(kind: str, storey: int, place: int, section: Section) -> PlacedMember:
            if is_beam := kind == "beam":
                size_m, clear_m = self.bay_widths_m[place], self.clear_size_m(storey, place)[0]
                load_kn = floors_kn[storey] * size_m / length_m
            else:
                size_m, clear_m = self.storey_heights_m[storey], heights_m[storey]
                load_kn = on_columns_kn[storey][place]
            return PlacedMember(
                *(kind, storey, place, section, size_m, clear_m, load_kn),
                axis=0 if is_beam else None,
                joints=(place, place + is_beam),
                ends_m=(
                    (lines_m[place], 0.0, levels_m[storey + is_beam]),
                    (lines_m[place + is_beam], 0.0, levels_m[storey + 1]),
                ),
            )

        return tuple(placed(*member) for member in self.members())

    @cached_property
    def _infill_panels(self) -> tuple[InfillPanel, ...]:
        panels = []
        for storey, bay in self.infilled_bays():
            with located(f"infill of storey {storey + 1}, bay {bay + 1}"):
                backbone, ends = self.infill_backbone(storey, bay), (bay, bay + 1)
            panels.append(InfillPanel(storey, 0, self.bay_widths_m[bay], backbone, ends, ends))
        return tuple(panels)

    def clear_size_m(self, storey: int, bay: int) -> tuple[float, float]:
        """Length and height of a bay between the faces of its members.

        Floor levels are the tops of the beams, so the beam above takes its whole depth.

        Parameters
        ----------
        storey, bay
            Counted from 0.

        Returns
        -------
        tuple
            The clear length and the clear height, in m.
        """
        left, right = self.columns[storey][bay : bay + 2]
        return (
            self.bay_widths_m[bay] - (left.depth_mm + right.depth_mm) / 2 * M_PER_MM,
            self.storey_heights_m[storey] - self.beams[storey][bay].depth_mm * M_PER_MM,
        )

    def members(self) -> Iterator[tuple[str, int, int, Section]]:
        """Each storey's columns and then its beams, from the ground up.

        Yields
        ------
        tuple
            The kind ("column" or "beam"), the storey, the line or bay, and the section.
        """
        for storey in range(self.storeys):
            for kind, row in (("column", self.columns[storey]), ("beam", self.beams[storey])):
                yield from ((kind, storey, place, section) for place, section in enumerate(row))

    def infilled_bays(self) -> Iterator[tuple[int, int]]:
        """The places of the infill panels, from the ground up.

        Yields
        ------
        tuple
            A panel's storey and bay, counted from 0.
        """
        for storey, row in enumerate(self.infill):
            yield from ((storey, bay) for bay, panel in enumerate(row) if panel)

    def infill_backbone(self, storey: int, bay: int) -> InfillBackbone:
        """The force-displacement backbone of one infill panel, as an equivalent diagonal strut.

        Parameters
        ----------
        storey, bay
            Counted from 0.

        Returns
        -------
        InfillBackbone
            In horizontal terms, with the forces reduced for any opening.

        Raises
        ------
        InputError
            If the bay is open.

        References
        ----------
        Haran Pragalath (2015), Eqs. 2.7 to 2.13. For openings, Asteris, Giannopoulos and
        Chrysostomou (2012).
        """
        panel = self.infill[storey][bay]
        if panel is None:
            raise InputError(f"storey {storey + 1}, bay {bay + 1} is open; it has no backbone")
        left, right = self.columns[storey][bay : bay + 2]
        length_m, height_m = self.clear_size_m(storey, bay)
        return infill_backbone(
            panel,
            self.properties,
            clear_length_m=length_m,
            clear_height_m=height_m,
            column_inertia_m4=(left.inertia_mm4 + right.inertia_mm4) / 2 * M_PER_MM**4,
        )


def column_loads_kn(frame: Frame) -> FloatArray:
    """The weight on each column, by tributary length: storeys × lines."""
    return np.cumsum(frame.joint_masses_t[::-1], axis=0)[::-1] * GRAVITY_M_S2


def check_members(members: Sequence[PlacedMember], properties: Properties) -> None:
    for member in members:
        with located(f"storey {member.storey + 1}"):
            section = member.section
            section.require_reinforced()
            if member.clear_m <= 0:
                raise InputError("the members leave no clear span; check their depth_mm")
            squash_kn = (
                properties.fc_mpa * section.area_mm2 + properties.fy_mpa * section.steel_area_mm2
            ) / 1000
            if member.compression_kn > squash_kn:
                raise InputError(
                    f"column {member.place + 1} carries {member.load_kn:.0f} kN and is crushed at "
                    f"{squash_kn:.0f} kN; check floor_weights_kn (in kN, for this frame alone)"
                )


def check_size(storeys: int, bays: int, bays_y: int = 0) -> None:
    require_between("the number of storeys", storeys, 1, MOST_STOREYS)
    require_between("the number of bays", max(bays, bays_y), 1, MOST_BAYS)
    joints = storeys * (bays + 1) * (bays_y + 1)
    require_between("the number of joints", joints, 1, MOST_JOINTS, "use fewer bays")


def check_dimensions(
    storey_heights_m: Sequence[float], bay_widths_m: Sequence[float], key: str = "bay_widths_m"
) -> None:
    if not (storey_heights_m and bay_widths_m):
        raise InputError("give at least one storey height and one bay width")
    check_size(len(storey_heights_m), len(bay_widths_m))
    for height_m in storey_heights_m:
        require_between("a value of storey_heights_m", height_m, 0.5, 30, "in m")
    for width_m in bay_widths_m:
        require_between(f"a value of {key}", width_m, 0.5, 50, "in m")


def check_floor_weights(floor_weights_kn: Sequence[float], storeys: int) -> None:
    _require_one_a_storey("floor_weights_kn", floor_weights_kn, storeys)
    for weight_kn in floor_weights_kn:
        require_positive(floor_weights_kn=weight_kn)


def as_grid(
    name: str, rows: Sequence[Sequence[T]], storeys: int, width: int
) -> tuple[tuple[T, ...], ...]:
    _require_one_a_storey(name, rows, storeys)
    for storey, row in enumerate(rows, start=1):
        if len(row) != width:
            raise InputError(
                f"{name} has {len(row)} entries in storey {storey}; these bay widths need {width}"
            )
    return tuple(tuple(row) for row in rows)


def _require_one_a_storey(name: str, values: Sequence[object], storeys: int) -> None:
    if len(values) != storeys:
        raise InputError(
            f"{name} has {len(values)} entries for {storeys} storeys; "
            "give one a storey, from the ground up"
        )
