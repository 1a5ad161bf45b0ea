"""Uniaxial constitutive laws as frozen data, in kN and m. Every solver must follow them.

In a fibre a law relates stress to strain, and in a spring force to deformation.
"""

from dataclasses import dataclass

# A force or stress, and the deformation or strain at which it is reached.
Point = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class KentParkConcrete:
    """A parabola, a falling line and a plateau, with no tension. Compression is positive here.

    It unloads and reloads as in Yassin (1994): from `residual_strain`, at `unloading_ratio` times
    the initial modulus.
    """

    strength_kpa: float
    peak_strain: float
    residual_kpa: float
    residual_strain: float
    unloading_ratio: float
    modulus_kpa: float


@dataclass(frozen=True, kw_only=True)
class MenegottoPintoSteel:
    """As in Filippou, Popov and Bertero (1983), with kinematic hardening alone.

    The exponent of the transition curve starts at `r0`, and falls with the plastic excursion by
    `cr1` and `cr2`.
    """

    strength_kpa: float
    modulus_kpa: float
    hardening_ratio: float
    r0: float
    cr1: float
    cr2: float


@dataclass(frozen=True, kw_only=True)
class PinchedLaw:
    """A multilinear backbone with pinched loops, and no cyclic damage.

    `backbone` is in compression, and level after its last point. In tension the forces are
    `tension_share` of those. Unloading ends at `unloaded_force_ratio` of the strength, and
    reloading passes through the two pinching ratios of the furthest point reached.
    """

    backbone: tuple[Point, Point, Point]
    tension_share: float
    pinching_deformation_ratio: float
    pinching_force_ratio: float
    unloaded_force_ratio: float


@dataclass(frozen=True, kw_only=True)
class PeakOrientedLaw:
    """A symmetric trilinear backbone that reloads towards its furthest point, with no pinching."""

    backbone: tuple[Point, ...]

    @property
    def stiffness(self) -> float:
        return self.backbone[0][0] / self.backbone[0][1]


@dataclass(frozen=True, kw_only=True)
class BilinearElasticLaw:
    """Level beyond `knee`, and unloads along the same path."""

    stiffness: float
    knee: float


@dataclass(frozen=True, kw_only=True)
class ElasticLaw:
    """With a dashpot of `viscosity` beside it."""

    stiffness: float
    viscosity: float = 0.0


Law = (
    KentParkConcrete
    | MenegottoPintoSteel
    | PinchedLaw
    | PeakOrientedLaw
    | BilinearElasticLaw
    | ElasticLaw
)
