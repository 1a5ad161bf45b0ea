"""Each uniaxial law as the name and arguments of an OpenSees material."""

from typing import assert_never

from seisrel.modelling import (
    BilinearElasticLaw,
    ElasticLaw,
    KentParkConcrete,
    Law,
    MenegottoPintoSteel,
    PeakOrientedLaw,
    PinchedLaw,
)
from seisrel.simulation.opensees._stepping import Command


def material(law: Law) -> Command:
    match law:
        case KentParkConcrete():
            envelope = law.strength_kpa, law.peak_strain, law.residual_kpa, law.residual_strain
            no_tension = 0.0, law.modulus_kpa
            return ("Concrete02", *(-each for each in envelope), law.unloading_ratio, *no_tension)
        case MenegottoPintoSteel():
            bilinear = law.strength_kpa, law.modulus_kpa, law.hardening_ratio
            return ("Steel02", *bilinear, law.r0, law.cr1, law.cr2)
        case PinchedLaw():
            return _pinching4(law)
        case PeakOrientedLaw():
            points = [value for point in law.backbone for value in point]
            no_pinching, no_damage = (1.0, 1.0), (0.0, 0.0, 0.0)
            return ("Hysteretic", *points, *(-each for each in points), *no_pinching, *no_damage)
        case BilinearElasticLaw():
            return ("ElasticBilin", law.stiffness, 0.0, law.knee)
        case ElasticLaw():
            return ("Elastic", law.stiffness, law.viscosity)
        case _:
            assert_never(law)


def _pinching4(law: PinchedLaw) -> Command:
    # It needs a fourth point, and a rising slope to it.
    last_force, last_strain = law.backbone[-1]
    points = [*law.backbone, (1.001 * last_force, last_strain + 1.0)]
    tension = [value for force, strain in points for value in (law.tension_share * force, strain)]
    compression = [-value for point in points for value in point]
    pinching = law.pinching_deformation_ratio, law.pinching_force_ratio, law.unloaded_force_ratio
    no_cyclic_damage: Command = (*[0.0] * 15, 10.0, "energy")
    return ("Pinching4", *tension, *compression, *pinching, *pinching, *no_cyclic_damage)
