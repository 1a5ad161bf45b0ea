"""Masonry infill panels and their force-displacement backbone."""

import math
from dataclasses import dataclass

from seisrel.buildings._properties import Properties
from seisrel.errors import InputError, require_between
from seisrel.units import KPA_PER_MPA, M_PER_MM

_SHEAR_OVER_ELASTIC_MODULUS = 0.4
_PEAK_OVER_CRACKING_FORCE = 1.3
# Beyond this the reduction factor is under 1%, and soon turns negative.
_LARGEST_OPENING_RATIO = 0.7


@dataclass(frozen=True, kw_only=True)
class Panel:
    """A masonry infill panel that fills a bay, with at most one central opening.

    Parameters
    ----------
    thickness_mm
        Of the masonry, in mm.
    opening_width_m, opening_height_m
        Of a door or window, in m. Give both or neither.
    """

    thickness_mm: float
    opening_width_m: float = 0.0
    opening_height_m: float = 0.0

    def __post_init__(self) -> None:
        require_between("thickness_mm", self.thickness_mm, 30, 1500, "in mm")
        require_between("opening_width_m", self.opening_width_m, 0, 30, "in m")
        require_between("opening_height_m", self.opening_height_m, 0, 30, "in m")
        if (self.opening_width_m > 0) != (self.opening_height_m > 0):
            raise InputError("an opening needs both opening_width_m and opening_height_m")


@dataclass(frozen=True, kw_only=True)
class InfillBackbone:
    """An infill panel's horizontal force against its horizontal displacement.

    Attributes
    ----------
    displacements_m
        At cracking, at the peak and at the start of the residual strength, in m.
    forces_kn
        At the same three points, in kN.
    """

    displacements_m: tuple[float, float, float]
    forces_kn: tuple[float, float, float]

    @property
    def elastic_stiffness_kn_m(self) -> float:
        """The stiffness up to cracking, in kN/m."""
        return self.forces_kn[0] / self.displacements_m[0]


def infill_backbone(
    panel: Panel,
    properties: Properties,
    *,
    clear_length_m: float,
    clear_height_m: float,
    column_inertia_m4: float,
) -> InfillBackbone:
    """Haran Pragalath (2015) Eqs. 2.7 to 2.13, with the fourth root of Eq. 2.2 in Eq. 2.11."""
    if properties.masonry_modulus_mpa is None or properties.masonry_shear_strength_mpa is None:
        raise InputError(
            "infill needs masonry_shear_strength_mpa and masonry_modulus_mpa; "
            "add them to the properties"
        )
    modulus_kpa = properties.masonry_modulus_mpa * KPA_PER_MPA
    thickness_m = panel.thickness_mm * M_PER_MM
    area_m2 = clear_length_m * thickness_m
    diagonal_m = math.hypot(clear_length_m, clear_height_m)
    angle = math.atan2(clear_height_m, clear_length_m)

    elastic_kn_m = _SHEAR_OVER_ELASTIC_MODULUS * modulus_kpa * area_m2 / clear_height_m
    cracking_kn = properties.masonry_shear_strength_mpa * KPA_PER_MPA * area_m2
    peak_kn = _PEAK_OVER_CRACKING_FORCE * cracking_kn
    column_rigidity = properties.concrete_modulus_mpa * KPA_PER_MPA * column_inertia_m4
    relative_stiffness = (
        modulus_kpa * thickness_m * math.sin(2 * angle) / (4 * column_rigidity * clear_height_m)
    ) ** 0.25
    strut_width_m = 0.175 * (relative_stiffness * clear_height_m) ** -0.4 * diagonal_m
    secant_kn_m = modulus_kpa * strut_width_m * thickness_m * math.cos(angle) ** 2 / diagonal_m

    peak_m = peak_kn / secant_kn_m
    if peak_m <= cracking_kn / elastic_kn_m:
        raise InputError(
            "the strut formulas put this panel's peak before its cracking, so they do not apply; "
            "check the bay's size and the panel's thickness_mm"
        )
    residual_kn = properties.infill_residual_ratio * peak_kn
    softening_m = (peak_kn - residual_kn) / (properties.infill_softening_ratio * elastic_kn_m)
    reduction = _opening_reduction(panel, clear_length_m, clear_height_m)
    return InfillBackbone(
        displacements_m=(cracking_kn / elastic_kn_m, peak_m, peak_m + softening_m),
        forces_kn=(reduction * cracking_kn, reduction * peak_kn, reduction * residual_kn),
    )


def _opening_reduction(panel: Panel, clear_length_m: float, clear_height_m: float) -> float:
    """Asteris, Giannopoulos and Chrysostomou (2012), applied to stiffness and strength alike."""
    ratio = panel.opening_width_m * panel.opening_height_m / (clear_length_m * clear_height_m)
    if (
        panel.opening_width_m >= clear_length_m
        or panel.opening_height_m >= clear_height_m
        or ratio > _LARGEST_OPENING_RATIO
    ):
        raise InputError(
            f"an opening of {panel.opening_width_m:g} × {panel.opening_height_m:g} m leaves no "
            f"strut in a clear panel of {clear_length_m:.2f} × {clear_height_m:.2f} m; "
            "make the opening smaller, or leave the bay open"
        )
    return float(1 - 2 * ratio**0.54 + ratio**1.14)
