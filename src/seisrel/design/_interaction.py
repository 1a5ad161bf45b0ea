"""A section's axial force-moment (P-M) interaction diagram, by strain compatibility."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from seisrel.buildings import Section
from seisrel.units import FloatArray

SAGGING, HOGGING = 1, -1
# IS 456:2000 cl. 38.1 and 39.1; EN 1992-1-1 has the same strains.
_PEAK_STRAIN, _CRUSHING_STRAIN = 0.002, 0.0035
_PLATEAU_SHARE = 1 - _PEAK_STRAIN / _CRUSHING_STRAIN
# Neutral-axis depths over the section's depth, from pure tension to pure compression.
_DEPTHS = np.concatenate([[1e-5], np.geomspace(0.01, 1, 160), 1 / np.linspace(0.97, 1e-4, 30)])
# Two Gauss points integrate the parabola and its moment exactly.
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


@dataclass(frozen=True, kw_only=True)
class Materials:
    """Concrete rises as a parabola to `concrete_mpa`. Steel is straight between its points."""

    concrete_mpa: float
    steel_strains: tuple[float, ...]
    steel_mpa: tuple[float, ...]

    def concrete_stress_mpa(self, strain: FloatArray) -> FloatArray:
        return np.asarray(self.concrete_mpa * (1 - (1 - np.clip(strain / _PEAK_STRAIN, 0, 1)) ** 2))

    def steel_stress_mpa(self, strain: FloatArray) -> FloatArray:
        stress = np.interp(np.abs(strain), (0, *self.steel_strains), (0, *self.steel_mpa))
        return np.asarray(np.sign(strain) * stress)


@dataclass(frozen=True, kw_only=True, eq=False)
class InteractionDiagram:
    """Compression is positive, and moments are about the middle of the section."""

    axial_kn: FloatArray
    moment_knm: FloatArray
    neutral_axis_mm: FloatArray

    def moment_at(self, axial_kn: ArrayLike) -> FloatArray:
        """Zero beyond the axial strength."""
        return np.asarray(np.interp(np.asarray(axial_kn), self.axial_kn, self.moment_knm, 0, 0))

    def neutral_axis_at(self, axial_kn: float) -> float:
        return float(np.interp(axial_kn, self.axial_kn, self.neutral_axis_mm))


@lru_cache(maxsize=8192)
def interaction_diagram(
    section: Section, materials: Materials, bending: int = SAGGING
) -> InteractionDiagram:
    depth_mm = section.depth_mm
    neutral_mm = (_DEPTHS * depth_mm)[:, None]
    compressed_mm = np.minimum(neutral_mm, depth_mm)
    plateau_mm = _PLATEAU_SHARE * compressed_mm

    def strain(below_face_mm: FloatArray) -> FloatArray:
        return np.asarray(_PEAK_STRAIN * (neutral_mm - below_face_mm) / (neutral_mm - plateau_mm))

    curved_mm = compressed_mm - plateau_mm
    concrete_at_mm = np.hstack([plateau_mm / 2, plateau_mm + curved_mm * _GAUSS_POINTS])
    areas_mm2 = section.width_mm * np.hstack([plateau_mm, curved_mm / 2, curved_mm / 2])
    concrete_n = areas_mm2 * materials.concrete_stress_mpa(strain(concrete_at_mm))

    levels_mm, bars_mm2 = np.array(list(section.bar_layers().items())).T
    bar_strains = strain(depth_mm / 2 - bending * levels_mm)
    # A bar takes the place of concrete.
    bars_n = bars_mm2 * (
        materials.steel_stress_mpa(bar_strains) - materials.concrete_stress_mpa(bar_strains)
    )
    moment_nmm = (concrete_n * (depth_mm / 2 - concrete_at_mm)).sum(axis=1)
    return InteractionDiagram(
        axial_kn=np.maximum.accumulate(concrete_n.sum(axis=1) + bars_n.sum(axis=1)) / 1e3,
        moment_knm=(moment_nmm + bars_n @ (bending * levels_mm)) / 1e6,
        neutral_axis_mm=neutral_mm.ravel(),
    )


def bending_strength_knm(section: Section, materials: Materials, bending: int) -> float:
    return float(interaction_diagram(section, materials, bending).moment_at(0.0))


def tension_steel(section: Section, bending: int) -> tuple[float, float]:
    """The area in mm² of the outermost row of bars in tension, and its effective depth in mm."""
    level_mm, area_mm2 = min(section.bar_layers().items(), key=lambda row: bending * row[0])
    return area_mm2, section.depth_mm / 2 - bending * level_mm
