"""Concrete jackets on members: the enlarged sections, their weight and their quantities."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisrel.buildings import Frame, Section, Ties
from seisrel.design._loads import CONCRETE_KN_M3
from seisrel.design._quantities import STEEL_T_M3, Quantities, member_quantities
from seisrel.errors import InputError, located, require_between
from seisrel.units import M_PER_MM

# Its kind, storey, and line or bay, as in `Frame.members`.
MemberPlace = tuple[str, int, int]


@dataclass(frozen=True, kw_only=True)
class Jacket:
    """A concrete jacket with one hoop: all round a column, and on a beam's sides and soffit.

    Parameters
    ----------
    thickness_mm
        Added to each face that it covers, in mm.
    column_bars
        The number of longitudinal bars round a column: even, from 4 to 200. A beam gets a bar in
        each corner, whatever this is.
    bar_diameter_mm
        Of the longitudinal bars, in mm.
    tie_diameter_mm, tie_spacing_mm
        Of the hoops, in mm.

    References
    ----------
    The defaults are those of Niharika (2023), Table 3.3, whose steel ratios imply four 20 mm bars.
    """

    thickness_mm: float = 100
    column_bars: int = 4
    bar_diameter_mm: float = 20
    tie_diameter_mm: float = 8
    tie_spacing_mm: float = 100

    def __post_init__(self) -> None:
        require_between("thickness_mm", self.thickness_mm, 40, 500, "in mm")
        require_between("tie_diameter_mm", self.tie_diameter_mm, 3, 25, "in mm")
        require_between("tie_spacing_mm", self.tie_spacing_mm, 25, 600, "in mm")
        require_between("bar_diameter_mm", self.bar_diameter_mm, 6, 50, "in mm")
        if not 4 <= self.column_bars <= 200 or self.column_bars % 2:
            raise InputError(
                f"column_bars is {self.column_bars}; give an even number from 4 to 200"
            )

    def around(self, kind: str, section: Section) -> Section:
        """The old member and its jacket as one section.

        It has the frame's own concrete and steel, and the old ties no longer count.

        Parameters
        ----------
        kind
            "column" or "beam".
        section
            The old member's section, whose cover the jacket takes too.

        Returns
        -------
        Section
            The enlarged section, with the old bars and the new.

        Raises
        ------
        InputError
            If the jacket is too thin for its bars and their cover.

        References
        ----------
        EN 1998-3:2005 A.4.2.2.
        """
        outer = self._alone(kind, section)
        lift_mm = 0 if kind == "column" else self.thickness_mm / 2
        old = (replace(bar, y_mm=bar.y_mm + lift_mm) for bar in section.bars)
        return replace(outer, bars=(*old, *outer.bars))

    def _alone(self, kind: str, section: Section) -> Section:
        if self.thickness_mm < (least_mm := section.cover_mm + self.bar_diameter_mm):
            raise InputError(
                f"thickness_mm leaves no room for bars and cover; give {least_mm:g} or more"
            )
        outer = Section(
            width_mm=section.width_mm + 2 * self.thickness_mm,
            depth_mm=section.depth_mm + (2 if kind == "column" else 1) * self.thickness_mm,
            cover_mm=section.cover_mm,
            ties=Ties(diameter_mm=self.tie_diameter_mm, spacing_mm=self.tie_spacing_mm),
        )
        count = self.column_bars if kind == "column" else 4
        return outer.with_perimeter_bars(count, self.bar_diameter_mm)


def jacketed(
    frame: Frame, places: Collection[MemberPlace], jacket: Jacket
) -> tuple[Frame, Quantities]:
    """The frame with the jackets' weight on the floors above them, and the jackets' quantities."""
    grids: dict[str, Any] = {
        "column": [list(row) for row in frame.columns],
        "beam": [list(row) for row in frame.beams],
    }
    weights_kn, totals = list(frame.floor_weights_kn), np.zeros(3)
    for kind, storey, place, section in frame.members():
        if (kind, storey, place) not in places:
            continue
        with located(f"{kind} {place + 1} of storey {storey + 1}"):
            grids[kind][storey][place] = jacket.around(kind, section)
        outer = jacket._alone(kind, section)
        is_column = kind == "column"
        length_m = (
            frame.storey_heights_m[storey] if is_column else frame.clear_size_m(storey, place)[0]
        )
        bars_m = length_m if is_column else frame.bay_widths_m[place]
        girth_mm = (1 + is_column) * outer.width_mm + 2 * outer.depth_mm
        added = np.array(member_quantities(outer, length_m, bars_m, 0, girth_mm))
        added[0] -= section.area_mm2 * M_PER_MM**2 * length_m
        totals += added
        weights_kn[storey] += CONCRETE_KN_M3 * added[0]
    concrete_m3, steel_m3, formwork_m2 = totals.tolist()
    return (
        replace(frame, columns=grids["column"], beams=grids["beam"], floor_weights_kn=weights_kn),
        Quantities(concrete_m3=concrete_m3, steel_t=steel_m3 * STEEL_T_M3, formwork_m2=formwork_m2),
    )
