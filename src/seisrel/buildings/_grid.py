"""The lines and bays of a building in three dimensions, and what each storey keeps of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from seisrel.buildings._frame import check_dimensions, check_size
from seisrel.buildings._parts import tributary_shares
from seisrel.errors import InputError, located, require_between
from seisrel.units import FloatArray

AXES = ("x", "y")
# For the beams along each axis: the face on the first line, and that on the last.
FACES = (("south", "north"), ("west", "east"))

Point = tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class Footprint:
    """A setback: the bays that a `SpaceFrame` keeps from one storey up.

    Parameters
    ----------
    from_storey
        The lowest storey with this footprint, counted from 1. It lies above the ground storey.
    bays, bays_y
        The first and the last bay kept along x, and along y, counted from 1. By default, all that
        the storey below has. Give at least one of the two.
    """

    from_storey: int
    bays: Sequence[int] = ()
    bays_y: Sequence[int] = ()

    def __post_init__(self) -> None:
        for name in ("bays", "bays_y"):
            object.__setattr__(self, name, kept := tuple(getattr(self, name)))
            if kept and (len(kept) != 2 or kept[0] > kept[1]):
                raise InputError(f"{name} is {list(kept)}; give the first bay kept and the last")
        if not (self.bays or self.bays_y):
            raise InputError("give the bays or the bays_y that are kept, as in bays = [1, 2]")


class Span(NamedTuple):
    """The place of a beam: it runs along `axis` over `bay`, on a `line` of the other axis."""

    axis: int
    bay: int
    line: int

    @property
    def ends(self) -> tuple[Point, Point]:
        first, second = (self.bay, self.line), (self.bay + 1, self.line)
        return (first[::-1], second[::-1]) if self.axis else (first, second)


@dataclass(frozen=True)
class Grid:
    """Indices count from 0. A floor has the footprint of the storey under it."""

    heights_m: tuple[float, ...]
    widths_m: tuple[tuple[float, ...], tuple[float, ...]]
    setbacks: tuple[Footprint, ...]

    def __post_init__(self) -> None:
        check_dimensions(self.heights_m, self.widths_m[0])
        check_dimensions(self.heights_m, self.widths_m[1], "bay_widths_y_m")
        check_size(len(self.heights_m), *map(len, self.widths_m))
        lowest = 2
        for number, setback in enumerate(self.setbacks, start=1):
            with located(f"setbacks[{number}]"):
                if not lowest <= setback.from_storey <= self.storeys:
                    raise InputError(
                        f"from_storey is {setback.from_storey}; give one of the {self.storeys} "
                        "storeys, above the ground storey and any setback before. One entry takes "
                        "both bays and bays_y"
                    )
                lowest = setback.from_storey + 1
                for name, below in zip(("bays", "bays_y"), self.bays(lowest - 3), strict=True):
                    for bay in getattr(setback, name):
                        hint = "those of the storey below"
                        require_between(f"a bay in {name}", bay, below.start + 1, below.stop, hint)

    @property
    def storeys(self) -> int:
        return len(self.heights_m)

    def bays(self, storey: int) -> tuple[range, range]:
        kept = [range(len(widths)) for widths in self.widths_m]
        for setback in self.setbacks:
            for axis, limits in enumerate((setback.bays, setback.bays_y)):
                if limits and setback.from_storey <= storey + 1:
                    kept[axis] = range(limits[0] - 1, limits[1])
        return kept[0], kept[1]

    def lines(self, storey: int, axis: int) -> range:
        bays = self.bays(storey)[axis]
        return range(bays.start, bays.stop + 1)

    def points(self, storey: int) -> list[Point]:
        """Where the storey has columns, and the floor on it joints."""
        return list(product(self.lines(storey, 0), self.lines(storey, 1)))

    def spans(self, storey: int) -> list[Span]:
        return [
            Span(axis, bay, line)
            for axis, bays in enumerate(self.bays(storey))
            for bay, line in product(bays, self.lines(storey, 1 - axis))
        ]

    def length_m(self, span: Span) -> float:
        return self.widths_m[span.axis][span.bay]

    def place_m(self, point: Point) -> tuple[float, float]:
        return sum(self.widths_m[0][: point[0]], 0.0), sum(self.widths_m[1][: point[1]], 0.0)

    def places_m(self, storey: int) -> FloatArray:
        return np.array([self.place_m(point) for point in self.points(storey)])

    def size_m(self, storey: int) -> FloatArray:
        return np.asarray(np.ptp(self.places_m(storey), axis=0))

    def area_m2(self, storey: int) -> float:
        return float(self.size_m(storey).prod())

    def face(self, storey: int, span: Span) -> str | None:
        lines = self.lines(storey, 1 - span.axis)
        return dict(zip((lines[0], lines[-1]), FACES[span.axis], strict=True)).get(span.line)

    def joint_shares(self, storey: int) -> FloatArray:
        """Of the floor's area, for each of `points`."""
        along_x, along_y = (
            tributary_shares(widths[bays.start : bays.stop])
            for widths, bays in zip(self.widths_m, self.bays(storey), strict=True)
        )
        return np.outer(along_x, along_y).ravel()

    def slabs(self, storey: int, span: Span) -> Iterator[tuple[Point, float]]:
        """The bays of each slab that rests on a beam, and how far its load reaches from the beam.

        Lines at 45° from the corners divide a slab between its beams: IS 456 cl. 24.5.
        """
        for bay in (span.line - 1, span.line):
            if bay in self.bays(storey)[1 - span.axis]:
                reach_m = min(self.length_m(span), self.widths_m[1 - span.axis][bay]) / 2
                yield ((bay, span.bay) if span.axis else (span.bay, bay)), reach_m

    def carried_m2(self, storey: int, span: Span) -> float:
        return sum(reach * (self.length_m(span) - reach) for _, reach in self.slabs(storey, span))

    def corner_motion(self, storey: int) -> FloatArray:
        """From the x and y of `points`, those of the four corners if the floor moved as one body.

        The shape is 2 × 4 × points × 2. The fit leaves out the lengthening of beams, as the mean
        sway of a plane frame's floor does.
        """
        offsets = self.places_m(storey) - self.places_m(storey).mean(axis=0)
        corners = np.array(list(product(*zip(offsets.min(0), offsets.max(0), strict=True))))
        shift = np.eye(2)[:, None, None, :] / len(offsets)
        return np.asarray(shift + np.multiply.outer(turning(corners).T, self.twist(storey)))

    def twist(self, storey: int) -> FloatArray:
        """Weights on the x and y of `points` that give their rotation, by least squares."""
        offsets = self.places_m(storey) - self.places_m(storey).mean(axis=0)
        return np.asarray(turning(offsets) / (offsets**2).sum())

    def turned(self) -> "Grid":
        """With x and y exchanged."""
        setbacks = tuple(
            Footprint(from_storey=each.from_storey, bays=each.bays_y, bays_y=each.bays)
            for each in self.setbacks
        )
        return Grid(self.heights_m, self.widths_m[::-1], setbacks)


def turning(offsets_m: FloatArray) -> FloatArray:
    """How points move in a unit anticlockwise rotation."""
    return np.asarray(offsets_m[:, ::-1] * [-1, 1])
