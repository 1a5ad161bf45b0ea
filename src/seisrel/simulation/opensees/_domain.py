"""A structural model in OpenSees' one global domain: loading it, and reading its state."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from seisrel.modelling import (
    ElasticLaw,
    Element,
    FibreMember,
    Modes,
    StructuralModel,
    initial_modes,
)
from seisrel.simulation._criteria import GRAVITY_STEPS, fails_under_gravity
from seisrel.simulation._hinges import MemberStates
from seisrel.simulation.opensees._elements import Builder
from seisrel.simulation.opensees._loader import load_opensees
from seisrel.simulation.opensees._stepping import Stepper
from seisrel.units import FloatArray

GRAVITY_TEST = ("NormDispIncr", 1e-9, 50)


class Domain:
    """Starts as the bare frame, unloaded, in place of whatever model OpenSees held.

    `nodes` has each node's tag, `floors` those of each level, and `tags` those of each element that
    has been built.
    """

    def __init__(
        self, model: StructuralModel, element_tolerance: float = 1e-12, *, ops: Any = None
    ) -> None:
        self.model = model
        self.ops = load_opensees() if ops is None else ops
        self._builder = Builder(self.ops, model, element_tolerance)
        self.new_tag, self.nodes = self._builder.new_tag, self._builder.nodes
        self.floors = [[self.nodes[node] for node in floor.nodes] for floor in model.floors]
        self.tags = {element: self._builder.element(element) for element in model.elements}
        self._members = [self.tags[member][0] for member in model.members]

    def initial_stiffness(self) -> FloatArray:
        """Before any load or infill. Its rows are those that `nodeDOFs` then gives."""
        ops = self.ops
        ops.constraints("Plain")
        ops.numberer("Plain")
        ops.system("FullGeneral")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")
        ops.analyze(1)
        return np.array(ops.printA("-ret")).reshape(ops.systemSize(), -1)

    def initial_modes(self) -> Modes:
        stiffness = self.initial_stiffness()
        return initial_modes(self.model, stiffness, [*map(self.ops.nodeDOFs, self.nodes)])

    def apply_gravity(self) -> bool:
        """Load the frame, hold that load, and then build the infill; False if the frame fails."""
        self.new_pattern()
        loaded = (member for member in self.model.members if member.gravity_kn_m)
        for (_, load_kn_m), alike in itertools.groupby(
            loaded, lambda member: (member.storey, member.gravity_kn_m)
        ):
            tags, sideways = (self.tags[each][0] for each in alike), [0.0] * (self.model.axes - 1)
            self.ops.eleLoad("-ele", *tags, "-type", "-beamUniform", -load_kn_m, *sideways)
        stepper = Stepper(self.ops, GRAVITY_TEST, ("LoadControl",))
        carried = all(stepper.advance(1 / GRAVITY_STEPS) for _ in range(GRAVITY_STEPS))
        self.ops.loadConst("-time", 0.0)
        if not carried or fails_under_gravity(self.model, self.basic_deformations()):
            return False
        self.tags |= {panel: self._builder.element(panel) for panel in self.model.infill}
        return True

    def add_damping(self, modes: Modes) -> None:
        """A space frame's mass term is a dashpot at each joint, so that each axis has its own."""
        damping, builder = modes.damping(self.model.damping_ratio), self._builder
        if self.model.axes == 1:
            self.ops.rayleigh(*damping.of_mass, 0.0, damping.of_stiffness, 0.0)
            return
        self.ops.rayleigh(0.0, 0.0, damping.of_stiffness, 0.0)
        for tag, node in zip(self.nodes, self.model.nodes, strict=True):
            if node.mass_t:
                laws = [
                    builder.material(ElasticLaw(stiffness=0.0, viscosity=each * node.mass_t))
                    for each in damping.of_mass
                ]
                self.ops.fix(anchor := builder.node(node.place_m), *[1] * self.model.freedoms)
                dashpot = self.new_tag()
                self.ops.element("zeroLength", dashpot, anchor, tag, "-mat", *laws, "-dir", 1, 2)

    def new_pattern(self) -> None:
        """Start a set of loads that grows with the load factor."""
        tag = self.new_tag()
        self.ops.timeSeries("Linear", tag)
        self.ops.pattern("Plain", tag, tag)

    def push(self, node: int, force_kn: float) -> None:
        """Along x."""
        self.ops.load(self.nodes[node], force_kn, *[0.0] * (self.model.freedoms - 1))

    def hold(self, node: int, freedom: int) -> None:
        self.ops.fix(self.nodes[node], *(int(i == freedom) for i in range(self.model.freedoms)))

    def drifts(self) -> list[float]:
        """Signed interstorey drifts along x, from the mean sway of each storey's two floors."""
        displacement = self.ops.nodeDisp
        if corners := self.model.corners:
            return list((corners.drift_weights @ self.at_joints(displacement))[0].mean(axis=0))
        drifts, below_m = [], 0.0
        for floor, height_m in zip(self.floors[1:], self.model.storey_heights_m, strict=True):
            sway_m = sum([displacement(joint, 1) for joint in floor]) / len(floor)
            drifts.append((sway_m - below_m) / height_m)
            below_m = sway_m
        return drifts

    def at_joints(self, quantity: Callable[[int], list[float]]) -> FloatArray:
        """Along x and y at every joint above the base, in one row."""
        return np.ravel([quantity(joint)[:2] for floor in self.floors[1:] for joint in floor])

    def roof_m(self) -> float:
        """The mean sway of the roof's joints along x."""
        return float(np.mean([self.ops.nodeDisp(joint, 1) for joint in self.floors[-1]]))

    def sways_m(self) -> FloatArray:
        """Of each floor's centre of mass: floors × axes."""
        axes, displacement = self.model.axes, self.ops.nodeDisp
        return np.array(
            [
                masses_t @ [displacement(joint)[:axes] for joint in floor] / sum(masses_t)
                for floor, masses_t in zip(self.floors[1:], self.model.masses_t, strict=True)
            ]
        )

    def shear_kn(self, element: Element, storey: int) -> float:
        """The force along x on its ends in the floor over `storey` (from 0)."""
        return float(
            sum(
                self.ops.eleForce(tag, end * self.model.freedoms + 1)
                for tag in self.tags[element]
                for end, node in enumerate(self.ops.eleNodes(tag))
                if node in self.floors[storey + 1]
            )
        )

    def basic_deformations(self, members: Iterable[FibreMember] | None = None) -> FloatArray:
        """Members × their elongation and chord rotations, which are free of P-Delta."""
        return np.array([*map(self.ops.basicDeformation, self._tags_of(members))])

    def basic_forces(self, members: Iterable[FibreMember] | None = None) -> FloatArray:
        """Members × their tension and end moments."""
        return np.array([*map(self.ops.basicForce, self._tags_of(members))])

    def member_states(self) -> MemberStates:
        response = self.ops.eleResponse
        of_sections = (
            np.array(
                [
                    [response(tag, "section", each + 1, what) for each in range(len(m.sections))]
                    for tag, m in zip(self._members, self.model.members, strict=True)
                ]
            )
            for what in ("deformation", "force")
        )
        return MemberStates(self.basic_deformations(), self.basic_forces(), *of_sections)

    def _tags_of(self, members: Iterable[FibreMember] | None) -> list[int]:
        return self._members if members is None else [self.tags[each][0] for each in members]
