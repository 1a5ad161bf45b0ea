"""Rectangular reinforced-concrete sections, bar by bar."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from typing import Self

import numpy as np

from seisrel.errors import InputError, require_between

_MM = "in mm"
_ROUNDING_MM = 1.0


@dataclass(frozen=True, kw_only=True)
class Bar:
    """A longitudinal bar, placed from the centre of the section.

    Parameters
    ----------
    x_mm
        Across the width, in mm.
    y_mm
        Along the depth, in the plane of the frame, in mm: up in a beam, and towards the first
        column line in a column.
    diameter_mm
        In mm.
    """

    x_mm: float
    y_mm: float
    diameter_mm: float

    def __post_init__(self) -> None:
        require_between("diameter_mm", self.diameter_mm, 3, 80, _MM)

    @property
    def area_mm2(self) -> float:
        """The bar's area, in mm²."""
        return math.pi * self.diameter_mm**2 / 4


@dataclass(frozen=True, kw_only=True)
class Ties:
    """Transverse reinforcement: a closed hoop and its cross-ties.

    Parameters
    ----------
    diameter_mm
        Of the hoop and the cross-ties, in mm.
    spacing_mm
        From centre to centre along the member, in mm.
    legs_along_depth
        The number of legs parallel to the depth, which carry the shear. The hoop alone has two.
    legs_along_width
        The number of legs parallel to the width.
    fy_mpa
        Yield strength, in MPa. Without it, the ties are of the same steel as the bars.
    """

    diameter_mm: float
    spacing_mm: float
    legs_along_depth: int = 2
    legs_along_width: int = 2
    fy_mpa: float | None = None

    def __post_init__(self) -> None:
        require_between("diameter_mm", self.diameter_mm, 3, 40, _MM)
        require_between("spacing_mm", self.spacing_mm, self.diameter_mm, 2000, _MM)
        require_between("legs_along_depth", self.legs_along_depth, 2, 30)
        require_between("legs_along_width", self.legs_along_width, 2, 30)
        if self.fy_mpa is not None:
            require_between("fy_mpa", self.fy_mpa, 100, 2000, "in MPa")

    @property
    def leg_area_mm2(self) -> float:
        """The area of one leg, in mm²."""
        return math.pi * self.diameter_mm**2 / 4


@dataclass(frozen=True, kw_only=True)
class Section:
    """A member's rectangular reinforced-concrete section.

    Parameters
    ----------
    width_mm
        Across the plane of the frame, in mm.
    depth_mm
        In the plane of the frame, in mm.
    cover_mm
        Clear cover to the longitudinal bars, in mm, so the ties lie within it.
    ties
        The transverse reinforcement.
    end_ties
        Where given, these replace `ties` in the plastic hinge regions at both ends of the member.
    bars
        The longitudinal bars. The methods `with_perimeter_bars`, `with_top_bars` and
        `with_bottom_bars` add the usual layouts.

    Raises
    ------
    InputError
        If a size is out of range, a bar lies in the cover, or two bars overlap.
    """

    width_mm: float
    depth_mm: float
    cover_mm: float
    ties: Ties
    end_ties: Ties | None = None
    bars: tuple[Bar, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "bars", tuple(self.bars))
        require_between("width_mm", self.width_mm, 75, 5000, _MM)
        require_between("depth_mm", self.depth_mm, 75, 5000, _MM)
        require_between(
            "cover_mm",
            self.cover_mm,
            max(self.ties.diameter_mm, self.hinge_ties.diameter_mm),
            min(self.width_mm, self.depth_mm) / 3,
            "clear cover to the longitudinal bars, in mm",
        )
        self._check_bars()

    def _check_bars(self) -> None:
        for bar in self.bars:
            room_mm = min(self.width_mm / 2 - abs(bar.x_mm), self.depth_mm / 2 - abs(bar.y_mm))
            if not room_mm - bar.diameter_mm / 2 >= self.cover_mm - _ROUNDING_MM:
                raise InputError(
                    f"the bar at x = {bar.x_mm:g}, y = {bar.y_mm:g} mm lies in the cover or "
                    "outside the section; measure from the centre of the section, or reduce "
                    "cover_mm"
                )
        for one, other in combinations(self.bars, 2):
            gap_mm = math.hypot(one.x_mm - other.x_mm, one.y_mm - other.y_mm)
            if gap_mm < (one.diameter_mm + other.diameter_mm) / 2 - _ROUNDING_MM:
                raise InputError(
                    f"two bars overlap near x = {one.x_mm:g}, y = {one.y_mm:g} mm; "
                    "use fewer bars, or place a second layer bar by bar"
                )

    @property
    def hinge_ties(self) -> Ties:
        """The ties in the plastic hinge regions: `end_ties`, or else `ties`."""
        return self.end_ties or self.ties

    @property
    def area_mm2(self) -> float:
        """The gross area, in mm²."""
        return self.width_mm * self.depth_mm

    @property
    def inertia_mm4(self) -> float:
        """The gross concrete's second moment of area in mm⁴, for bending in the frame's plane."""
        return self.width_mm * self.depth_mm**3 / 12

    @property
    def steel_area_mm2(self) -> float:
        """The area of all the longitudinal bars, in mm²."""
        return sum(bar.area_mm2 for bar in self.bars)

    @property
    def is_symmetric(self) -> bool:
        """Whether it has the same steel for both senses of bending."""
        layers = np.array(list(self.bar_layers().items()))
        return bool(np.allclose(layers[::-1] * [-1, 1], layers))

    def bar_layers(self) -> dict[float, float]:
        """The longitudinal steel, layer by layer.

        Returns
        -------
        dict
            The area of steel in mm² at each `y_mm`, from the bottom up.
        """
        layers: dict[float, float] = {}
        for bar in sorted(self.bars, key=lambda bar: bar.y_mm):
            y_mm = round(bar.y_mm, 6)
            layers[y_mm] = layers.get(y_mm, 0.0) + bar.area_mm2
        return layers

    def with_perimeter_bars(self, count: int, diameter_mm: float) -> Self:
        """Add a bar in each corner, and the rest evenly along the four faces.

        Parameters
        ----------
        count
            The number of bars in all: even, from 4 to 200.
        diameter_mm
            Of each bar, in mm.

        Returns
        -------
        Section
            A copy with these bars besides its own.
        """
        if not 4 <= count <= 200 or count % 2:
            raise InputError(f"count is {count}; give an even number of bars from 4 to 200")
        x_mm, y_mm = self._corner_mm(diameter_mm)
        gaps_across = min(max(round(count / 2 * x_mm / (x_mm + y_mm)), 1), count // 2 - 1)
        gaps_along = count // 2 - gaps_across
        sides = [
            Bar(x_mm=x, y_mm=float(y), diameter_mm=diameter_mm)
            for y in np.linspace(-y_mm, y_mm, gaps_along + 1)[1:-1]
            for x in (-x_mm, x_mm)
        ]
        rows = self.with_top_bars(gaps_across + 1, diameter_mm)
        rows = rows.with_bottom_bars(gaps_across + 1, diameter_mm)
        return replace(rows, bars=(*rows.bars, *sides))

    def with_top_bars(self, count: int, diameter_mm: float) -> Self:
        """Add one row of bars under the top cover, from corner to corner.

        Parameters
        ----------
        count
            The number of bars, from 2 to 100.
        diameter_mm
            Of each bar, in mm.

        Returns
        -------
        Section
            A copy with these bars besides its own.
        """
        return self._with_row(count, diameter_mm, side=1)

    def with_bottom_bars(self, count: int, diameter_mm: float) -> Self:
        """Add one row of bars over the bottom cover, from corner to corner.

        Parameters
        ----------
        count
            The number of bars, from 2 to 100.
        diameter_mm
            Of each bar, in mm.

        Returns
        -------
        Section
            A copy with these bars besides its own.
        """
        return self._with_row(count, diameter_mm, side=-1)

    def _with_row(self, count: int, diameter_mm: float, side: int) -> Self:
        require_between("count", count, 2, 100)
        x_mm, y_mm = self._corner_mm(diameter_mm)
        row = [
            Bar(x_mm=float(x), y_mm=side * y_mm, diameter_mm=diameter_mm)
            for x in np.linspace(-x_mm, x_mm, count)
        ]
        return replace(self, bars=(*self.bars, *row))

    def _corner_mm(self, diameter_mm: float) -> tuple[float, float]:
        require_between("diameter_mm", diameter_mm, 3, min(80, self.width_mm / 4), _MM)
        inset_mm = self.cover_mm + diameter_mm / 2
        return self.width_mm / 2 - inset_mm, self.depth_mm / 2 - inset_mm

    def turned(self) -> "Section":
        """The section for bending about its other axis.

        Returns
        -------
        Section
            With its width and depth exchanged, and its bars and tie legs likewise.
        """
        return _turned(self)

    def require_reinforced(self) -> None:
        """Check that there is steel on both sides, which a member needs to bend both ways.

        Raises
        ------
        InputError
            If there is no bar above the centre, or none below it.
        """
        heights = [bar.y_mm for bar in self.bars]
        if not heights or not min(heights) < 0 < max(heights):
            raise InputError("the section has no bars on one side of its depth; reinforce both")


@lru_cache(maxsize=256)
def _turned(section: Section) -> Section:
    def swapped(ties: Ties) -> Ties:
        along, across = ties.legs_along_width, ties.legs_along_depth
        return replace(ties, legs_along_depth=along, legs_along_width=across)

    return replace(
        section,
        width_mm=section.depth_mm,
        depth_mm=section.width_mm,
        ties=swapped(section.ties),
        end_ties=section.end_ties and swapped(section.end_ties),
        bars=tuple(replace(bar, x_mm=bar.y_mm, y_mm=bar.x_mm) for bar in section.bars),
    )
