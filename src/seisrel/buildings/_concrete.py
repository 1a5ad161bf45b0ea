"""Confinement of a section's core by its ties (Mander, Priestley and Park 1988)."""

import math
from dataclasses import dataclass

from seisrel.buildings._properties import Properties
from seisrel.buildings._section import Section, Ties

_TIE_RUPTURE_STRAIN = 0.09
# Mander's strength curve peaks here; his chart stops well short of it.
_LARGEST_PRESSURE_RATIO = 2.39


@dataclass(frozen=True, kw_only=True)
class Confinement:
    """A section's core, and what the ties do for its concrete.

    Attributes
    ----------
    core_width_mm, core_depth_mm
        Size of the core to the centreline of the hoop, in mm.
    effectiveness
        Confinement effectiveness coefficient, ke.
    pressure_mpa
        Effective lateral confining pressure, in MPa: the geometric mean of the two directions.
    strength_mpa
        Compressive strength of the confined concrete, in MPa.
    ultimate_strain
        Compressive strain of the core at the first fracture of a hoop.
    """

    core_width_mm: float
    core_depth_mm: float
    effectiveness: float
    pressure_mpa: float
    strength_mpa: float
    ultimate_strain: float


def core_size_mm(section: Section, ties: Ties) -> tuple[float, float]:
    """Width and depth to the centreline of the hoop."""
    inset_mm = 2 * section.cover_mm - ties.diameter_mm
    return section.width_mm - inset_mm, section.depth_mm - inset_mm


def held_bar_spacings_mm(section: Section, ties: Ties) -> list[float]:
    """Centre-to-centre distances round the core between the bars that a tie leg holds.

    A bar between two legs is free to bow out, so it does not count; nor does a leg with no bar.
    The held bars are taken as evenly spaced along each face.
    """
    spacings: list[float] = []
    across = [(bar.x_mm, bar.y_mm, bar.diameter_mm) for bar in section.bars]
    along = [(y, x, diameter) for x, y, diameter in across]
    for bars, legs, side_mm in (
        (across, ties.legs_along_depth, section.width_mm),
        (along, ties.legs_along_width, section.depth_mm),
    ):
        for sign in (1, -1):
            outermost = max(sign * level for _, level, _ in bars)
            on_face = [size for _, level, size in bars if sign * level >= outermost - size]
            gaps = max(min(legs, len(on_face)) - 1, 1)
            spacings += [(side_mm - 2 * section.cover_mm - max(on_face)) / gaps] * gaps
    return spacings


def confinement(section: Section, ties: Ties, properties: Properties) -> Confinement:
    """Strength and ultimate strain of the confined concrete in a section's core.

    Parameters
    ----------
    section
        The section. Its own ties are not used.
    ties
        The ties round the core, such as `section.hinge_ties`.
    properties
        Give the concrete's strength, and the ties' yield strength if they have none of their own.

    Returns
    -------
    Confinement
        The core's size, confining pressure, strength and ultimate strain.

    Raises
    ------
    InputError
        If the section has no bars on one side of its depth.

    References
    ----------
    Mander, Priestley and Park (1988), Eqs. 22 to 24 and 29. The ultimate strain is that of Paulay
    and Priestley (1992).
    """
    section.require_reinforced()
    width, depth = core_size_mm(section, ties)
    bar_mm = max(bar.diameter_mm for bar in section.bars)
    clear_pitch = ties.spacing_mm - ties.diameter_mm
    arching = sum((gap - bar_mm) ** 2 for gap in held_bar_spacings_mm(section, ties))
    # Mander Eq. 22
    effectiveness = (
        max(1 - arching / (6 * width * depth), 0.0)
        * max(1 - clear_pitch / (2 * width), 0.0)
        * max(1 - clear_pitch / (2 * depth), 0.0)
        / (1 - section.steel_area_mm2 / (width * depth))
    )
    # Mander Eqs. 23 and 24
    ratio_depth = ties.legs_along_depth * ties.leg_area_mm2 / (ties.spacing_mm * width)
    ratio_width = ties.legs_along_width * ties.leg_area_mm2 / (ties.spacing_mm * depth)
    tie_fy_mpa = ties.fy_mpa or properties.fy_mpa
    # The geometric mean stands in for his chart of unequal pressures, and errs low.
    pressure_mpa = effectiveness * tie_fy_mpa * math.sqrt(ratio_depth * ratio_width)
    pressure = min(pressure_mpa / properties.fc_mpa, _LARGEST_PRESSURE_RATIO)
    # Mander Eq. 29; Haran Pragalath (2015) Eq. 4.1
    strength_mpa = properties.fc_mpa * (
        2.254 * math.sqrt(1 + 7.94 * pressure) - 2 * pressure - 1.254
    )
    # First hoop fracture, Paulay and Priestley (1992)
    tie_energy_mpa = (ratio_depth + ratio_width) * tie_fy_mpa * _TIE_RUPTURE_STRAIN
    return Confinement(
        core_width_mm=width,
        core_depth_mm=depth,
        effectiveness=effectiveness,
        pressure_mpa=pressure_mpa,
        strength_mpa=strength_mpa,
        ultimate_strain=0.004 + 1.4 * tie_energy_mpa / strength_mpa,
    )
