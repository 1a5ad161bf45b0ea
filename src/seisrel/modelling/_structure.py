"""The finite-element model of a frame, as frozen data that any solver can take."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisrel.modelling._corners import FloorCorners
from seisrel.modelling._elements import Element, FibreMember, InfillStruts
from seisrel.units import GRAVITY_M_S2, FloatArray


@dataclass(frozen=True, kw_only=True)
class Node:
    """`place_m` ends with the height. The mass moves horizontally only."""

    place_m: tuple[float, ...]
    mass_t: float = 0.0
    is_fixed: bool = False


@dataclass(frozen=True, kw_only=True)
class Floor:
    """Its joints, the one that stands for it, and those by which a pushover may control it."""

    nodes: tuple[int, ...]
    middle: int
    control_nodes: tuple[int, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class StructuralModel:
    """In kN, m, s and tonnes. It sways along 1 or 2 `axes`, and `floors[0]` is its base.

    A node's degrees of freedom are its sway along each axis, its rise, and then its rotations. The
    order of the nodes and elements is that of assembly, which decides a result's last digits.

    `elements` carry the gravity load, and have the stiffness-proportional damping. `infill` is
    built once they have taken that load, and starts unstrained. It has no such damping, which would
    keep a crushed strut pushing. `members` are the beams and columns among the elements, in the
    order of `Frame.members`. Only a model in three dimensions has `corners`.
    """

    axes: int
    storey_heights_m: tuple[float, ...]
    nodes: tuple[Node, ...]
    floors: tuple[Floor, ...]
    elements: tuple[Element, ...]
    infill: tuple[InfillStruts, ...]
    members: tuple[FibreMember, ...]
    damping_ratio: float
    corners: FloorCorners | None = None

    @property
    def storeys(self) -> int:
        return len(self.storey_heights_m)

    @property
    def freedoms(self) -> int:
        """Of each node."""
        return 3 * self.axes

    @cached_property
    def masses_t(self) -> list[FloatArray]:
        """At the joints of each floor above the base."""
        return [
            np.array([self.nodes[node].mass_t for node in floor.nodes]) for floor in self.floors[1:]
        ]

    @property
    def weight_kn(self) -> float:
        return float(np.concatenate(self.masses_t).sum()) * GRAVITY_M_S2

    def members_in(self, storey: int, kind: str) -> list[FibreMember]:
        """The columns of a storey, or the beams on top of it."""
        return [each for each in self.members if (each.storey, each.kind) == (storey, kind)]

    def spanning(self, storey: int) -> list[Element]:
        """The `elements` that carry a storey's shear, since they join its two floors."""
        below, above = (set(floor.nodes) for floor in self.floors[storey : storey + 2])
        return [each for each in self.elements if below & {*each.nodes} and above & {*each.nodes}]

    def at_ends(self, basic: FloatArray) -> FloatArray:
        """From members × their basic forces or deformations, members × axes of bending × ends."""
        return basic[:, 1 : 1 + 2 * self.axes].reshape(-1, self.axes, 2)
