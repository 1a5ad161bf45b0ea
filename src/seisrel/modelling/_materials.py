"""Uniaxial laws for concrete, bars and struts, as OpenSees arguments in kN and m."""

import math

from seisrel.buildings import Confinement, InfillBackbone, Properties
from seisrel.units import KPA_PER_MPA

Material = tuple[str | float, ...]

# Haran Pragalath (2015) section 4: Concrete02's unloading ratio and the core's residual.
_UNLOADING_RATIO = 0.1
_CORE_RESIDUAL = 0.2
_SPALLING_STRAIN = 0.006
# Panagiotakos and Fardis (2001): a heavily loaded section yields by its concrete, at 1.8·fc/Ec.
_CONCRETE_YIELD = 1.8
# Menegotto-Pinto transition: R0, cR1, cR2.
_STEEL_TRANSITION = (18.0, 0.925, 0.15)
# A strut's tension branch as a share of its compression branch; Pinching4 cannot take zero.
_STRUT_TENSION = 1e-3
# A strut slips until its gap closes, then reloads along the secant to its furthest point. With the
# pinch off that secant, Pinching4 jumps between two paths as a reversal crosses zero strain, and
# drifts become erratic. Unloading ends a hair past zero force: at exactly zero, rounding decides
# whether an uncracked strut reloads along a chord and dissipates energy.
_STRUT_PINCHING = (0.05, 0.05, -1e-5)


def cover_concrete(properties: Properties, stretch: float) -> Material:
    return _concrete(properties, properties.fc_mpa, 0.0, _SPALLING_STRAIN, stretch)


def core_concrete(properties: Properties, core: Confinement, stretch: float) -> Material:
    return _concrete(properties, core.strength_mpa, _CORE_RESIDUAL, core.ultimate_strain, stretch)


def _concrete(
    properties: Properties, strength_mpa: float, residual: float, last_strain: float, stretch: float
) -> Material:
    """`stretch` lengthens the falling branch: see `hinge_stretch`."""
    modulus_kpa = properties.concrete_modulus_mpa * KPA_PER_MPA
    strength_kpa = strength_mpa * KPA_PER_MPA
    # Concrete02 starts at a slope of 2·fc/ε0, so the modulus fixes the strain at the peak.
    peak_strain = 2 * strength_kpa / modulus_kpa
    falling_strain = max(last_strain - peak_strain, peak_strain / 2) * stretch
    return (
        "Concrete02",
        -strength_kpa,
        -peak_strain,
        -residual * strength_kpa,
        -(peak_strain + falling_strain),
        _UNLOADING_RATIO,
        0.0,  # no tensile strength
        modulus_kpa,
    )


def steel(properties: Properties, stretch: float) -> Material:
    return (
        "Steel02",
        properties.fy_mpa * KPA_PER_MPA,
        properties.steel_modulus_mpa * KPA_PER_MPA,
        properties.steel_hardening_ratio / stretch,
        *_STEEL_TRANSITION,
    )


def yield_strains(properties: Properties) -> tuple[float, float]:
    """A section has yielded once its bars reach the first, or its concrete the second."""
    return (
        properties.fy_mpa / properties.steel_modulus_mpa,
        _CONCRETE_YIELD * properties.fc_mpa / properties.concrete_modulus_mpa,
    )


def strut(backbone: InfillBackbone, bay_width_m: float, storey_height_m: float) -> Material:
    """A compression-only diagonal of unit area whose horizontal response is `backbone`."""
    length_m = math.hypot(bay_width_m, storey_height_m)
    cosine = bay_width_m / length_m
    points = [
        (force_kn / cosine, displacement_m * cosine / length_m)
        for force_kn, displacement_m in zip(
            backbone.forces_kn, backbone.displacements_m, strict=True
        )
    ]
    return _pinched(points, _STRUT_TENSION)


def _pinched(points: list[tuple[float, float]], tension_share: float) -> Material:
    # Pinching4 needs a fourth point, and a rising slope to it.
    points = [*points, (1.001 * points[-1][0], points[-1][1] + 1.0)]
    tension = [value for force, strain in points for value in (tension_share * force, strain)]
    compression = [-value for point in points for value in point]
    no_cyclic_damage: Material = (*[0.0] * 15, 10.0, "energy")
    pinching = _STRUT_PINCHING * 2
    return ("Pinching4", *tension, *compression, *pinching, *no_cyclic_damage)


def panels(backbone: InfillBackbone, count: int) -> Material:
    """Both struts of `count` like panels as one horizontal spring."""
    points = [
        (count * force_kn, displacement_m)
        for force_kn, displacement_m in zip(
            backbone.forces_kn, backbone.displacements_m, strict=True
        )
    ]
    return _pinched(points, 1.0)
