"""The plastic hinges of a frame in a pushover: when they yield, and what they dissipate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisrel.buildings import AnyFrame, SpaceFrame
from seisrel.buildings.internal import placed_members
from seisrel.capacity.internal import column_rotation_capacity
from seisrel.modelling import StructuralModel, yield_strains
from seisrel.units import M_PER_MM, FloatArray

# The lengths that five Lobatto sections stand for, shared between the member's two ends.
_END_SHARES = np.array([[9, 49, 32, 0, 0], [0, 0, 32, 49, 9]]).T / 180
_AXIAL_RATIOS = np.linspace(0, 2, 81)


class MemberStates(NamedTuple):
    """Members × basic components, and members × sections × components. The axial one is first."""

    deformations: FloatArray
    forces: FloatArray
    section_deformations: FloatArray
    section_forces: FloatArray


@dataclass(frozen=True, kw_only=True, eq=False)
class HingeLimits:
    """Of each of `Frame.members`.

    `levels_m` has five rows: the lowest bar, the highest and the face along the depth, then the
    outermost bar and the side along the width, if the member bends that way too.
    `ultimate_rotations` are tables, each of axial forces in kN and the rotations under them.
    """

    steel_strain: float
    concrete_strain: float
    lengths_m: FloatArray
    levels_m: FloatArray
    ultimate_rotations: Sequence[tuple[FloatArray, FloatArray]]


def hinge_limits(frame: AnyFrame) -> HingeLimits:
    properties, levels_mm, capacities = frame.properties, [], []
    for member in placed_members(frame):
        section, layers = member.section, member.section.bar_layers()
        sideways = isinstance(frame, SpaceFrame) and member.kind == "column"
        across_mm = max(abs(bar.x_mm) for bar in section.bars), section.width_mm / 2
        levels_mm.append(
            (min(layers), max(layers), section.depth_mm / 2, *np.multiply(across_mm, sideways))
        )
        axial_kn = _AXIAL_RATIOS * section.area_mm2 * properties.fc_mpa / 1000
        rotations = column_rotation_capacity(
            section,
            properties,
            axial_kn=axial_kn * (member.kind == "column"),
            shear_span_m=member.shear_span_m,
            seismic_detailing=frame.seismic_detailing,
        )
        capacities.append((axial_kn, rotations))
    steel_strain, concrete_strain = yield_strains(properties)
    return HingeLimits(
        steel_strain=steel_strain,
        concrete_strain=concrete_strain,
        lengths_m=np.array([[member.length_m] for member in placed_members(frame)]),
        levels_m=np.array(levels_mm).T[:, :, None] * M_PER_MM,
        ultimate_rotations=capacities,
    )


class Hinges:
    """Arrays are members × ends. Call `update` under gravity, and after every step."""

    def __init__(self, model: StructuralModel, limits: HingeLimits) -> None:
        self._model, self._limits = model, limits
        shape = (len(model.members), len(_END_SHARES))
        self._moments, self._curvatures = np.zeros((2, model.axes, *shape))
        self._work = np.zeros(shape)
        self._flexibilities = np.full(shape, np.nan)
        self.rotations, self.energies_knm, self.ultimate = np.zeros((3, shape[0], 2))
        self.yield_rotations = np.full((shape[0], 2), np.nan)

    def update(self, now: MemberStates) -> None:
        limits = self._limits
        axial, curvatures = self._parts(now.section_deformations)
        moments = self._parts(now.section_forces)[1]
        # Niharika (2023) section 5.1, over the plastic part, with the secant stiffness at yield.
        plastic = curvatures - self._curvatures - (moments - self._moments) * self._flexibilities
        self._work += np.nan_to_num((moments + self._moments) / 2 * plastic).sum(axis=0)
        self._moments, self._curvatures = moments, curvatures
        self.energies_knm = np.maximum(
            self.energies_knm, self._work @ _END_SHARES * limits.lengths_m
        )

        lowest, highest, face, outer_bar, side = limits.levels_m
        along, across = curvatures[0], np.abs(curvatures[-1])
        bar_strains = axial + np.maximum(-lowest * along, -highest * along) + outer_bar * across
        crushing = face * np.abs(along) + side * across - axial >= limits.concrete_strain
        new = np.isnan(self._flexibilities) & (crushing | (bar_strains >= limits.steel_strain))
        curvature, moment = np.linalg.norm([curvatures, moments], axis=1)
        self._flexibilities[new] = curvature[new] / moment[new].clip(1e-9)

        self.rotations = np.linalg.norm(self._model.at_ends(now.deformations), axis=1)
        first = np.isnan(self.yield_rotations) & (new @ _END_SHARES > 0)
        self.yield_rotations[first] = self.rotations[first]
        for member, table in enumerate(limits.ultimate_rotations):
            self.ultimate[member] = np.interp(-now.forces[member, 0], *table)

    @property
    def plastic_share(self) -> float:
        """Of the way from yield to the ultimate rotation, at the worst end; -1 before yield."""
        room = (self.ultimate - self.yield_rotations).clip(1e-9)
        shares = ((self.rotations - self.yield_rotations) / room).clip(0)
        return float(np.nan_to_num(shares, nan=-1).max())

    def _parts(self, of_sections: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The axial part as members × sections, and the same for each axis of bending."""
        parts = np.moveaxis(of_sections, 2, 0)
        return parts[0], parts[1 : 1 + self._model.axes]
