"""The laws of concrete, reinforcing bars and infill struts, from a frame's properties."""

import math

from seisrel.buildings import Confinement, InfillBackbone, Properties
from seisrel.modelling._laws import KentParkConcrete, MenegottoPintoSteel, PinchedLaw, Point
from seisrel.units import KPA_PER_MPA

# Haran Pragalath (2015) section 4: the concrete's unloading ratio and the core's residual.
_UNLOADING_RATIO = 0.1
_CORE_RESIDUAL = 0.2
_SPALLING_STRAIN = 0.006
# Panagiotakos and Fardis (2001): a heavily loaded section yields by its concrete, at 1.8·fc/Ec.
_CONCRETE_YIELD = 1.8
# A strut's tension branch as a share of its compression branch; OpenSees cannot take zero.
_STRUT_TENSION = 1e-3
# A strut slips until its gap closes, then reloads along the secant to its furthest point. With the
# pinch off that secant, the law jumps between two paths as a reversal crosses zero strain, and
# drifts become erratic.
_STRUT_PINCHING = 0.05
# Unloading ends a hair past zero force: at exactly zero, rounding decides whether an uncracked
# strut reloads along a chord and dissipates energy.
_STRUT_UNLOADED = -1e-5


def cover_concrete(properties: Properties, stretch: float) -> KentParkConcrete:
    return _concrete(properties, properties.fc_mpa, 0.0, _SPALLING_STRAIN, stretch)


def core_concrete(properties: Properties, core: Confinement, stretch: float) -> KentParkConcrete:
    return _concrete(properties, core.strength_mpa, _CORE_RESIDUAL, core.ultimate_strain, stretch)


def _concrete(
    properties: Properties, strength_mpa: float, residual: float, last_strain: float, stretch: float
) -> KentParkConcrete:
    """`stretch` lengthens the falling branch: see `hinge_stretch`."""
    modulus_kpa = properties.concrete_modulus_mpa * KPA_PER_MPA
    strength_kpa = strength_mpa * KPA_PER_MPA
    # The parabola starts at a slope of 2·fc/ε0, so the modulus fixes the strain at the peak.
    peak_strain = 2 * strength_kpa / modulus_kpa
    falling_strain = max(last_strain - peak_strain, peak_strain / 2) * stretch
    return KentParkConcrete(
        strength_kpa=strength_kpa,
        peak_strain=peak_strain,
        residual_kpa=residual * strength_kpa,
        residual_strain=peak_strain + falling_strain,
        unloading_ratio=_UNLOADING_RATIO,
        modulus_kpa=modulus_kpa,
    )


def steel(properties: Properties, stretch: float) -> MenegottoPintoSteel:
    return MenegottoPintoSteel(
        strength_kpa=properties.fy_mpa * KPA_PER_MPA,
        modulus_kpa=properties.steel_modulus_mpa * KPA_PER_MPA,
        hardening_ratio=properties.steel_hardening_ratio / stretch,
        r0=18.0,
        cr1=0.925,
        cr2=0.15,
    )


def yield_strains(properties: Properties) -> tuple[float, float]:
    """A section has yielded once its bars reach the first, or its concrete the second."""
    return (
        properties.fy_mpa / properties.steel_modulus_mpa,
        _CONCRETE_YIELD * properties.fc_mpa / properties.concrete_modulus_mpa,
    )


def strut(backbone: InfillBackbone, bay_width_m: float, storey_height_m: float) -> PinchedLaw:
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


def panels(backbone: InfillBackbone, count: int) -> PinchedLaw:
    """Both struts of `count` like panels as one horizontal spring."""
    points = [
        (count * force_kn, displacement_m)
        for force_kn, displacement_m in zip(
            backbone.forces_kn, backbone.displacements_m, strict=True
        )
    ]
    return _pinched(points, 1.0)


def _pinched(points: list[Point], tension_share: float) -> PinchedLaw:
    cracking, peak, residual = points
    return PinchedLaw(
        backbone=(cracking, peak, residual),
        tension_share=tension_share,
        pinching_deformation_ratio=_STRUT_PINCHING,
        pinching_force_ratio=_STRUT_PINCHING,
        unloaded_force_ratio=_STRUT_UNLOADED,
    )
