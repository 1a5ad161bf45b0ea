"""Building a space frame in OpenSees."""

from functools import cached_property
from typing import Any

import numpy as np

from seisrel.buildings import AnyFrame, Frame, SpaceFrame
from seisrel.buildings.internal import (
    PlacedMember,
    columns_of,
    floor_rigidity_knm2,
    placed_members,
    plan_grid,
    torsional_rigidity_knm2,
)
from seisrel.modelling import Fibre, Mesh, column_fibres
from seisrel.simulation._model import FrameModel, Model
from seisrel.units import FloatArray

# By a member's axis: a tag, and the local z that puts a section's depth as `Bar` describes it.
_TRANSFORMATIONS = {
    None: ("PDelta", 1, (0.0, -1.0, 0.0)),
    0: ("Linear", 2, (0.0, -1.0, 0.0)),
    1: ("Linear", 3, (1.0, 0.0, 0.0)),
}
# Two fibres this far out stiffen a beam in plan, and add a millionth or so to its axial stiffness.
_SLAB_ARM_M, _SLAB_AREA_M2 = 1e4, 1e-9


class SpaceModel(Model):
    """The slab is the beams' stiffness in plan. So a floor keeps its shape, and can lengthen."""

    axes = 2
    frame: SpaceFrame

    def drifts(self) -> list[float]:
        return list(self.corner_drifts(self.read(self.ops.nodeDisp))[0].mean(axis=0))

    def middle(self, level: int) -> int:
        places_m = plan_grid(self.frame).places_m(max(level - 1, 0))
        return self.joints[level][int(np.hypot(*(places_m - places_m.mean(axis=0)).T).argmin())]

    def handles(self, level: int) -> list[int]:
        """One on each side, since a floor that twists can move back on the other."""
        return [self.joints[level][0], self.joints[level][-1]]

    def keep_from_twisting(self) -> None:
        for floor in self.joints[1:]:
            for joint in floor:
                self.ops.fix(joint, 0, 0, 0, 0, 0, 1)

    def read(self, quantity: Any) -> FloatArray:
        """Along x and y at every joint above the base, in one row."""
        return np.ravel([quantity(joint)[:2] for floor in self.joints[1:] for joint in floor])

    def corner_drifts(self, moved_m: FloatArray) -> FloatArray:
        """From what `read` gives: x and y × corners × storeys."""
        return np.asarray(self._weights[0] @ moved_m)

    def at_corners(self, motion: FloatArray) -> FloatArray:
        """From what `read` gives: x and y × corners × floors."""
        return np.asarray(self._weights[1] @ motion)

    @cached_property
    def _weights(self) -> FloatArray:
        starts = np.cumsum([0, *map(len, self.joints[1:])])
        drifts, floors = np.zeros((2, 2, 4, self.frame.storeys, starts[-1], 2))
        for storey, height_m in enumerate(self.frame.storey_heights_m):
            corners = plan_grid(self.frame).corner_motion(storey)
            floors[:, :, storey, starts[storey] : starts[storey + 1]] = corners
            drifts[:, :, storey] = floors[:, :, storey] / height_m
            if storey:
                feet = [
                    starts[storey - 1] + each.joints[0] for each in columns_of(self.frame, storey)
                ]
                drifts[:, :, storey][:, :, feet] = -corners / height_m
        return np.reshape([drifts, floors], (2, 2, 4, self.frame.storeys, -1))

    def _lay_out(self) -> list[list[int]]:
        for kind, tag, local_z in _TRANSFORMATIONS.values():
            self.ops.geomTransf(kind, tag, *local_z)
        return [
            [
                self._joint(*place_m, z_m)
                for place_m in plan_grid(self.frame).places_m(max(level - 1, 0))
            ]
            for level, z_m in enumerate(self.frame.floor_levels_m)
        ]

    def _load_beams(self) -> None:
        for tag, member in zip(self.member_tags, placed_members(self.frame), strict=True):
            if member.kind == "beam":
                load_kn_m = member.load_kn / member.length_m
                self.ops.eleLoad("-ele", tag, "-type", "-beamUniform", -load_kn_m, 0.0)

    def _sections(self, member: PlacedMember) -> tuple[int, int]:
        section, properties, mesh = member.section, self.frame.properties, self._mesh
        modulus_mpa = properties.concrete_modulus_mpa
        if member.kind == "column":
            hinge, span = column_fibres(mesh, section, properties, member.length_m)
        else:
            rigidity_knm2 = floor_rigidity_knm2(member.length_m, modulus_mpa)
            law = ("Elastic", rigidity_knm2 / (2 * _SLAB_AREA_M2 * _SLAB_ARM_M**2))
            slab = [Fibre(0.0, _SLAB_AREA_M2, law, side * _SLAB_ARM_M) for side in (1, -1)]
            hinge = [*mesh.hinge_fibres(section, properties, member.length_m), *slab]
            span = [*mesh.span_fibres(section, properties), *slab]
        torsion = ("-GJ", torsional_rigidity_knm2(section, modulus_mpa))
        return self._section(hinge, *torsion), self._section(span, *torsion)

    def _transformation(self, member: PlacedMember) -> int:
        return _TRANSFORMATIONS[member.axis][1]


def build(frame: AnyFrame, mesh: Mesh, element_tolerance: float = 1e-12) -> Model:
    kind = FrameModel if isinstance(frame, Frame) else SpaceModel
    return kind(frame, mesh, element_tolerance)
