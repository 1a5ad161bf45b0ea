"""Building a frame in OpenSees' one global model."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from seisrel.buildings import AnyFrame, Frame
from seisrel.buildings.internal import (
    InfillPanel,
    PlacedMember,
    floor_masses_t,
    infill_panels,
    placed_members,
)
from seisrel.modelling import Fibre, Material, Mesh, strut
from seisrel.simulation._solver import opensees
from seisrel.simulation._stepping import Stepper
from seisrel.units import GRAVITY_M_S2, FloatArray

GRAVITY_STEPS, GRAVITY_TEST = 5, ("NormDispIncr", 1e-9, 50)
# A mean column strain, and a rotation at the end of a beam, that no standing frame reaches.
_CRUSHING_STRAIN, _HINGED = 0.0035, 0.03
# Given hundreds, a softening element can settle on a false state and pass for a collapse.
_ELEMENT_ITERATIONS = 20


class Model(ABC):
    """The bare frame, unloaded. Building one replaces whatever model OpenSees held.

    A joint's degrees of freedom start with its sway along each of the `axes`, and then its rise.
    `joints[0]` is the base.
    """

    axes: ClassVar[int]

    def __init__(
        self, frame: AnyFrame, mesh: Mesh, element_tolerance: float = 1e-12, *, ops: Any = None
    ) -> None:
        self.frame = frame
        self.ops = opensees() if ops is None else ops
        self.masses_t = floor_masses_t(frame)
        self._mesh = mesh
        self._element_tolerance = element_tolerance
        self._freedoms = 3 * self.axes
        self._tags = itertools.count(1)
        self._materials: dict[Material, int] = {}
        self._integrations: dict[object, int] = {}
        self.ops.wipe()
        self.ops.model("basic", "-ndm", self.axes + 1, "-ndf", self._freedoms)
        self.joints = self._lay_out()
        for joint in self.joints[0]:
            self.ops.fix(joint, *[1] * self._freedoms)
        for floor, masses_t in zip(self.joints[1:], self.masses_t, strict=True):
            for joint, mass_t in zip(floor, masses_t, strict=True):
                self.ops.mass(joint, *self._padded([float(mass_t)] * self.axes))
        self.columns, self.beams = self._members("column"), self._members("beam")

    @abstractmethod
    def drifts(self) -> list[float]:
        """Signed storey drifts along x, from the mean sway of each storey's two floors."""

    @abstractmethod
    def middle(self, level: int) -> int:
        """The joint that stands for a floor."""

    @abstractmethod
    def keep_from_twisting(self) -> None: ...

    @abstractmethod
    def _lay_out(self) -> list[list[int]]:
        """Define the transformations and the joints."""

    @abstractmethod
    def _load_beams(self) -> None: ...

    @abstractmethod
    def _sections(self, member: PlacedMember) -> tuple[int, int]:
        """Define those of the hinges and of the span."""

    @abstractmethod
    def _transformation(self, member: PlacedMember) -> int: ...

    def handles(self, level: int) -> list[int]:
        """The joints by which a push can steer a floor."""
        return [self.middle(level)]

    def new_tag(self) -> int:
        return next(self._tags)

    def new_pattern(self) -> None:
        """Start a set of loads that grows with the load factor."""
        tag = self.new_tag()
        self.ops.timeSeries("Linear", tag)
        self.ops.pattern("Plain", tag, tag)

    @property
    def member_tags(self) -> list[int]:
        """In the order of `Frame.members`."""
        return [
            tag
            for rows in zip(self.columns, self.beams, strict=True)
            for row in rows
            for tag in row
        ]

    @property
    def weight_kn(self) -> float:
        return float(np.concatenate(self.masses_t).sum()) * GRAVITY_M_S2

    def push(self, joint: int, force_kn: float) -> None:
        self.ops.load(joint, *self._padded([force_kn]))

    def hold(self, level: int) -> None:
        self.ops.fix(self.middle(level), 1, *[0] * (self._freedoms - 1))

    def shear_kn(self, element: int) -> float:
        """The force along x on the upper end of a column or a strut."""
        return float(self.ops.eleForce(element, self._freedoms + 1))

    def at_ends(self, basic: FloatArray) -> FloatArray:
        """From members × their basic forces or deformations, members × axes of bending × ends."""
        return basic[:, 1 : 1 + 2 * self.axes].reshape(-1, self.axes, 2)

    def roof_m(self) -> float:
        """The mean sway of the roof's joints along x."""
        return float(np.mean([self.ops.nodeDisp(joint, 1) for joint in self.joints[-1]]))

    def sways_m(self) -> FloatArray:
        """Of each floor's centre of mass: floors × axes."""
        return np.array(
            [
                masses_t
                @ [self.ops.nodeDisp(joint)[: self.axes] for joint in floor]
                / sum(masses_t)
                for floor, masses_t in zip(self.joints[1:], self.masses_t, strict=True)
            ]
        )

    def apply_gravity(self) -> bool:
        """Spread each floor's weight along its beams and hold it; False if that fails."""
        self.new_pattern()
        self._load_beams()
        stepper = Stepper(self.ops, GRAVITY_TEST, ("LoadControl",))
        carried = all(stepper.advance(1 / GRAVITY_STEPS) for _ in range(GRAVITY_STEPS))
        self.ops.loadConst("-time", 0.0)
        return carried and not self._has_given_way()

    def _has_given_way(self) -> bool:
        """Hardening steel balances any load at some strain, so convergence proves nothing."""
        for storey, height_m in enumerate(self.frame.storey_heights_m):
            shortening_m = -min(self.ops.basicDeformation(tag)[0] for tag in self.columns[storey])
            rotations = [self.ops.basicDeformation(tag)[1:3] for tag in self.beams[storey]]
            if shortening_m > _CRUSHING_STRAIN * height_m or np.abs(rotations).max() > _HINGED:
                return True
        return False

    def add_infill(self) -> dict[InfillPanel, tuple[int, int]]:
        """Add two struts a panel, and return them.

        Walls go up after the frame has taken its weight, and a truss added now starts unstrained.
        Struts get no stiffness-proportional damping, which would keep a crushed one pushing.
        """
        struts = {}
        for wall in infill_panels(self.frame):
            height_m = self.frame.storey_heights_m[wall.storey]
            material = self.material(strut(wall.backbone, wall.width_m, height_m))
            struts[wall] = (self.new_tag(), self.new_tag())
            for tag, ends in zip(struts[wall], self.diagonals(wall), strict=True):
                self.ops.element("Truss", tag, *ends, 1.0, material)
        return struts

    def diagonals(self, wall: InfillPanel) -> tuple[tuple[int, int], tuple[int, int]]:
        """The foot and head of the rising diagonal of a wall, then of the falling one."""
        below, above = self.joints[wall.storey], self.joints[wall.storey + 1]
        rising = below[wall.feet[0]], above[wall.heads[1]]
        falling = below[wall.feet[1]], above[wall.heads[0]]
        return rising, falling

    def material(self, material: Material) -> int:
        if material not in self._materials:
            self._materials[material] = self.new_tag()
            self.ops.uniaxialMaterial(material[0], self._materials[material], *material[1:])
        return self._materials[material]

    def _padded(self, values: list[float]) -> list[float]:
        return values + [0.0] * (self._freedoms - len(values))

    def _joint(self, *place_m: float) -> int:
        tag = self.new_tag()
        self.ops.node(tag, *map(float, place_m))
        return tag

    def _members(self, kind: str) -> list[list[int]]:
        tags: list[list[int]] = [[] for _ in range(self.frame.storeys)]
        for member in placed_members(self.frame):
            if member.kind == kind:
                tags[member.storey].append(self._member(member))
        return tags

    def _member(self, member: PlacedMember) -> int:
        if (alike := (member.kind, member.section, member.length_m)) not in self._integrations:
            (hinge, span), points = self._sections(member), self._mesh.integration_points
            tag = self._integrations[alike] = self.new_tag()
            self.ops.beamIntegration("Lobatto", tag, points, hinge, *[span] * (points - 2), hinge)
        tag = self.new_tag()
        self.ops.element(
            "forceBeamColumn",
            tag,
            self.joints[member.storey + (member.kind == "beam")][member.joints[0]],
            self.joints[member.storey + 1][member.joints[1]],
            self._transformation(member),
            self._integrations[alike],
            *("-iter", _ELEMENT_ITERATIONS, self._element_tolerance),
        )
        return tag

    def _section(self, fibres: Sequence[Fibre], *options: str | float) -> int:
        materials = [self.material(fibre.material) for fibre in fibres]
        tag = self.new_tag()
        self.ops.section("Fiber", tag, *options)
        for fibre, material in zip(fibres, materials, strict=True):
            self.ops.fiber(float(fibre.y_m), float(fibre.z_m), float(fibre.area_m2), material)
        return tag


class FrameModel(Model):
    """A plane frame. There is no rigid diaphragm: it would prestress the beams."""

    axes = 1
    frame: Frame
    _P_DELTA, _LINEAR = 1, 2

    def drifts(self) -> list[float]:
        displacement = self.ops.nodeDisp
        drifts, below_m = [], 0.0
        for floor, height_m in zip(self.joints[1:], self.frame.storey_heights_m, strict=True):
            sway_m = sum([displacement(joint, 1) for joint in floor]) / len(floor)
            drifts.append((sway_m - below_m) / height_m)
            below_m = sway_m
        return drifts

    def middle(self, level: int) -> int:
        return self.joints[level][self.frame.bays // 2]

    def keep_from_twisting(self) -> None:
        pass

    def _lay_out(self) -> list[list[int]]:
        self.ops.geomTransf("PDelta", self._P_DELTA)
        self.ops.geomTransf("Linear", self._LINEAR)
        return [
            [self._joint(x_m, y_m) for x_m in self.frame.column_lines_m]
            for y_m in self.frame.floor_levels_m
        ]

    def _load_beams(self) -> None:
        for beams, masses_t in zip(self.beams, self.masses_t, strict=True):
            load_kn_m = float(masses_t.sum()) * GRAVITY_M_S2 / sum(self.frame.bay_widths_m)
            self.ops.eleLoad("-ele", *beams, "-type", "-beamUniform", -load_kn_m)

    def _sections(self, member: PlacedMember) -> tuple[int, int]:
        section, properties = member.section, self.frame.properties
        return (
            self._section(self._mesh.hinge_fibres(section, properties, member.length_m)),
            self._section(self._mesh.span_fibres(section, properties)),
        )

    def _transformation(self, member: PlacedMember) -> int:
        return self._P_DELTA if member.kind == "column" else self._LINEAR
