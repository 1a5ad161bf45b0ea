"""Ultimate chord rotation of a member under cyclic load, by EN 1998-3:2005 Annex A."""

import numpy as np
from numpy.typing import ArrayLike

from seisrel.buildings import Properties, Section
from seisrel.buildings.internal import core_size_mm, held_bar_spacings_mm
from seisrel.units import FloatArray

# A.3.2.2(3) as amended in 2009
NO_SEISMIC_DETAILING = 1 / 1.2


def ultimate_rotation(
    *,
    axial_ratio: ArrayLike,
    compression_steel: float,
    tension_steel: float,
    fc_mpa: float,
    shear_span_ratio: float,
    confinement_index: float,
) -> FloatArray:
    """Eq. A.1 with no safety factor (γel = 1) and no diagonal bars, so a central value.

    The steel is given as mechanical ratios, the web's counted with the tension steel.
    `confinement_index` is α·ρsx·fyw/fc.
    """
    steel_ratio = max(0.01, compression_steel) / max(0.01, tension_steel)
    return np.asarray(
        0.016
        * 0.3 ** np.asarray(axial_ratio, dtype=float)
        * (steel_ratio * fc_mpa) ** 0.225
        * shear_span_ratio**0.35
        * 25**confinement_index
    )


def column_rotation_capacity(
    section: Section,
    properties: Properties,
    *,
    axial_kn: ArrayLike,
    shear_span_m: float,
    seismic_detailing: bool,
) -> FloatArray:
    """The smaller of the two senses of bending. Axial tension counts as no axial force."""
    fc_mpa, ties = properties.fc_mpa, section.hinge_ties
    compression, tension = steel_ratios(section, properties)
    effectiveness = confinement_effectiveness(section)
    tie_ratio = ties.legs_along_depth * ties.leg_area_mm2 / (section.width_mm * ties.spacing_mm)
    rotation = ultimate_rotation(
        axial_ratio=np.maximum(axial_kn, 0.0) * 1000 / (section.area_mm2 * fc_mpa),
        compression_steel=compression,
        tension_steel=tension,
        fc_mpa=fc_mpa,
        shear_span_ratio=shear_span_m * 1000 / section.depth_mm,
        confinement_index=effectiveness * tie_ratio * (ties.fy_mpa or properties.fy_mpa) / fc_mpa,
    )
    return rotation if seismic_detailing else rotation * NO_SEISMIC_DETAILING


def steel_ratios(section: Section, properties: Properties) -> tuple[float, float]:
    """The mechanical ratios of the lighter face, and of all the other bars."""
    layers = section.bar_layers()
    effective_depth_mm = section.depth_mm / 2 + max(map(abs, layers))
    to_mechanical = properties.fy_mpa / (properties.fc_mpa * section.width_mm * effective_depth_mm)
    lighter_mm2 = min(layers[min(layers)], layers[max(layers)])
    return lighter_mm2 * to_mechanical, (section.steel_area_mm2 - lighter_mm2) * to_mechanical


def confinement_effectiveness(section: Section) -> float:
    """Eq. A.2."""
    ties = section.hinge_ties
    width_mm, depth_mm = core_size_mm(section, ties)
    arching_mm2 = sum(gap**2 for gap in held_bar_spacings_mm(section, ties))
    return (
        max(1 - ties.spacing_mm / (2 * width_mm), 0.0)
        * max(1 - ties.spacing_mm / (2 * depth_mm), 0.0)
        * max(1 - arching_mm2 / (6 * width_mm * depth_mm), 0.0)
    )
