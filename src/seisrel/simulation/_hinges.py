"""The hinges of a frame that is pushed one way: when they yield, and what they dissipate."""

import numpy as np

from seisrel.buildings.internal import placed_members
from seisrel.capacity.internal import column_rotation_capacity
from seisrel.modelling import yield_strains
from seisrel.simulation._model import Model
from seisrel.units import M_PER_MM, FloatArray

# The lengths that five Lobatto sections stand for, shared between the member's two ends.
_END_SHARES = np.array([[9, 49, 32, 0, 0], [0, 0, 32, 49, 9]]).T / 180
_SECTIONS = range(1, len(_END_SHARES) + 1)
_AXIAL_RATIOS = np.linspace(0, 2, 81)


class Hinges:
    """Arrays are members × ends, in the order of `Frame.members`. Call `read` after every step."""

    def __init__(self, model: Model) -> None:
        frame, properties = model.frame, model.frame.properties
        self._ops, self._tags = model.ops, model.member_tags
        self._axes, self._at_ends = model.axes, model.at_ends
        self._steel_strain, self._concrete_strain = yield_strains(properties)
        levels_mm, self._capacities = [], []
        for member in placed_members(frame):
            section, layers = member.section, member.section.bar_layers()
            sideways = model.axes > 1 and member.kind == "column"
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
            self._capacities.append((axial_kn, rotations))
        self._lengths_m = np.array([[member.length_m] for member in placed_members(frame)])
        self._levels_m = np.array(levels_mm).T[:, :, None] * M_PER_MM
        shape = (len(self._tags), len(_SECTIONS))
        self._moments, self._curvatures = np.zeros((2, model.axes, *shape))
        self._work = np.zeros(shape)
        self._flexibilities = np.full(shape, np.nan)
        self.rotations, self.energies_knm, self.ultimate = np.zeros((3, shape[0], 2))
        self.yield_rotations = np.full((shape[0], 2), np.nan)
        self.read()

    def read(self) -> None:
        axial, curvatures = self._of_sections("deformation")
        moments = self._of_sections("force")[1]
        # Niharika (2023) section 5.1, over the plastic part, with the secant stiffness at yield.
        plastic = curvatures - self._curvatures - (moments - self._moments) * self._flexibilities
        self._work += np.nan_to_num((moments + self._moments) / 2 * plastic).sum(axis=0)
        self._moments, self._curvatures = moments, curvatures
        self.energies_knm = np.maximum(
            self.energies_knm, self._work @ _END_SHARES * self._lengths_m
        )

        lowest, highest, face, outer_bar, side = self._levels_m
        bent, across = curvatures[0], np.abs(curvatures[-1])
        bar_strains = axial + np.maximum(-lowest * bent, -highest * bent) + outer_bar * across
        crushing = face * np.abs(bent) + side * across - axial >= self._concrete_strain
        new = np.isnan(self._flexibilities) & (crushing | (bar_strains >= self._steel_strain))
        curvature, moment = np.linalg.norm([curvatures, moments], axis=1)
        self._flexibilities[new] = curvature[new] / moment[new].clip(1e-9)

        deformations = np.array([self._ops.basicDeformation(tag) for tag in self._tags])
        self.rotations = np.linalg.norm(self._at_ends(deformations), axis=1)
        first = np.isnan(self.yield_rotations) & (new @ _END_SHARES > 0)
        self.yield_rotations[first] = self.rotations[first]
        for member, (tag, capacity) in enumerate(zip(self._tags, self._capacities, strict=True)):
            self.ultimate[member] = np.interp(-self._ops.basicForce(tag)[0], *capacity)

    @property
    def plastic_share(self) -> float:
        """Of the way from yield to the ultimate rotation, at the worst end; -1 before yield."""
        room = (self.ultimate - self.yield_rotations).clip(1e-9)
        shares = ((self.rotations - self.yield_rotations) / room).clip(0)
        return float(np.nan_to_num(shares, nan=-1).max())

    def _of_sections(self, what: str) -> tuple[FloatArray, FloatArray]:
        """The axial part as members × sections, and the same for each axis of bending."""
        response = self._ops.eleResponse
        values = [
            [response(tag, "section", each, what) for each in _SECTIONS] for tag in self._tags
        ]
        parts = np.moveaxis(np.array(values), 2, 0)
        return parts[0], parts[1 : 1 + self._axes]
