"""Members and infill panels, as plane and space frames both place them. Indices count from 0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisrel.buildings._infill import InfillBackbone
from seisrel.buildings._section import Section
from seisrel.units import FloatArray

Place = tuple[float, float, float]


class PlacedMember(NamedTuple):
    """A member. `joints` are its ends' places in their floors, and `ends_m` their x, y and height.

    `load_kn` is the weight on it, by tributary length or area. A column has no `axis`.
    """

    kind: str
    storey: int
    place: int
    section: Section
    length_m: float
    clear_m: float
    load_kn: float
    axis: int | None
    joints: tuple[int, int]
    ends_m: tuple[Place, Place]

    @property
    def shear_span_m(self) -> float:
        return self.clear_m / 2

    @property
    def compression_kn(self) -> float:
        return self.load_kn if self.kind == "column" else 0.0


class InfillPanel(NamedTuple):
    """`feet` and `heads` are the places of its corners in the floors below and above."""

    storey: int
    axis: int
    width_m: float
    backbone: InfillBackbone
    feet: tuple[int, int]
    heads: tuple[int, int]


def tributary_shares(bay_widths_m: Sequence[float]) -> FloatArray:
    """Of the whole length, for each line of columns."""
    widths = np.asarray(bay_widths_m)
    return np.asarray((np.append(widths, 0.0) + np.append(0.0, widths)) / (2 * widths.sum()))
