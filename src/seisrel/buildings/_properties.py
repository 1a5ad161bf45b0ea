"""The material and model properties of a frame: everything that a study can sample."""

import math
from dataclasses import dataclass

from seisrel.errors import require_between

_RATIO = "a ratio, not a percentage"
_MPA = "in MPa"

# Wide enough for the tails of real distributions, narrow enough to catch a wrong unit.
_LIMITS = {
    "fc_mpa": (1.0, 200.0, _MPA),
    "fy_mpa": (100.0, 2000.0, _MPA),
    "steel_modulus_mpa": (1e5, 3e5, _MPA),
    "steel_hardening_ratio": (1e-4, 0.2, _RATIO),
    "masonry_shear_strength_mpa": (0.005, 5.0, _MPA),
    "masonry_modulus_mpa": (50.0, 5e4, _MPA),
    "infill_softening_ratio": (0.001, 1.0, _RATIO),
    "infill_residual_ratio": (0.001, 0.9, _RATIO),
    "damping_ratio": (0.0, 0.3, _RATIO),
    "mass_factor": (0.1, 10.0, _RATIO),
}


@dataclass(frozen=True, kw_only=True)
class Properties:
    """Actual (not characteristic) strengths, and the parameters of the model.

    Parameters
    ----------
    fc_mpa
        Compressive strength of the unconfined concrete, in MPa.
    fy_mpa
        Yield strength of the reinforcement, in MPa.
    steel_modulus_mpa
        Elastic modulus of the reinforcement, in MPa.
    steel_hardening_ratio
        The steel's slope after yield over its elastic modulus.
    masonry_shear_strength_mpa
        The shear stress at which an infill panel cracks, in MPa. Only frames with infill need it.
    masonry_modulus_mpa
        Elastic modulus of the masonry, in MPa. Only frames with infill need it.
    infill_softening_ratio
        An infill panel's falling slope over its elastic stiffness.
    infill_residual_ratio
        An infill panel's residual over its peak strength.
    damping_ratio
        Viscous damping, as a fraction of critical.
    mass_factor
        Multiplies both the masses and the gravity loads.
    """

    fc_mpa: float
    fy_mpa: float
    steel_modulus_mpa: float = 200_000.0
    steel_hardening_ratio: float = 0.01
    masonry_shear_strength_mpa: float | None = None
    masonry_modulus_mpa: float | None = None
    infill_softening_ratio: float = 0.05
    infill_residual_ratio: float = 0.02
    damping_ratio: float = 0.05
    mass_factor: float = 1.0

    def __post_init__(self) -> None:
        for name, limits in _LIMITS.items():
            if (value := getattr(self, name)) is not None:
                require_between(name, value, *limits)

    @property
    def concrete_modulus_mpa(self) -> float:
        """The concrete's elastic modulus in MPa, 5000·√fc.

        References
        ----------
        IS 456:2000 cl. 6.2.3.1. Mander et al. (1988) use the same expression.
        """
        return 5000 * math.sqrt(self.fc_mpa)
