"""Concrete, steel and formwork in a frame's members, and their cost."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seisrel.buildings import AnyFrame, Section, Ties
from seisrel.buildings.internal import core_size_mm, placed_members
from seisrel.design._interaction import HOGGING, tension_steel
from seisrel.errors import require_between, require_positive
from seisrel.units import M_PER_MM

STEEL_T_M3 = 7.85
_HOOK_DIAMETERS = 10


@dataclass(frozen=True, kw_only=True)
class Prices:
    """Unit prices of materials.

    By default they are in cubic metres of concrete, with a tonne of steel taken as worth ten.

    Parameters
    ----------
    concrete_per_m3
        Of a cubic metre of concrete.
    steel_per_t
        Of a tonne of reinforcement.
    formwork_per_m2
        Of a square metre of formwork.
    currency
        The name of the prices' unit, for tables and reports.
    """

    concrete_per_m3: float = 1.0
    steel_per_t: float = 10.0
    formwork_per_m2: float = 0.0
    currency: str = "m³ of concrete"

    def __post_init__(self) -> None:
        require_positive(concrete_per_m3=self.concrete_per_m3, steel_per_t=self.steel_per_t)
        require_between("formwork_per_m2", self.formwork_per_m2, 0, 1e12)


@dataclass(frozen=True, kw_only=True)
class Quantities:
    """The materials in one frame's beams and columns.

    Attributes
    ----------
    concrete_m3
        The volume of concrete, in m³.
    steel_t
        The mass of bars and ties, in t. Bars run the whole length, with no laps or anchorage.
    formwork_m2
        The area of formwork, in m².
    """

    concrete_m3: float
    steel_t: float
    formwork_m2: float

    def cost(self, prices: Prices) -> float:
        """The cost of the concrete, steel and formwork.

        Parameters
        ----------
        prices
            The unit prices.

        Returns
        -------
        float
            The cost, in the prices' currency.
        """
        return (
            self.concrete_m3 * prices.concrete_per_m3
            + self.steel_t * prices.steel_per_t
            + self.formwork_m2 * prices.formwork_per_m2
        )


def quantities(frame: AnyFrame) -> Quantities:
    """The concrete, steel and formwork in a frame's beams and columns.

    Columns run floor to floor. Beams' concrete and stirrups stop at the columns' faces.

    Parameters
    ----------
    frame
        Any frame, designed or not.

    Returns
    -------
    Quantities
        Without slabs, foundations or infill.

    References
    ----------
    IS 13920:1993 cl. 6.3.5 and 7.4.1, for how far the end ties reach.
    """
    concrete_m3, steel_m3, formwork_m2 = np.sum(list(_members(frame)), axis=0).tolist()
    return Quantities(
        concrete_m3=concrete_m3, steel_t=steel_m3 * STEEL_T_M3, formwork_m2=formwork_m2
    )


def column_end_length_m(section: Section, clear_height_m: float) -> float:
    """How far end ties reach from a joint: IS 13920:1993 cl. 7.4.1."""
    return max(max(section.depth_mm, section.width_mm, 450) * M_PER_MM, clear_height_m / 6)


def beam_end_length_m(section: Section) -> float:
    """IS 13920:1993 cl. 6.3.5."""
    return 2 * tension_steel(section, HOGGING)[1] * M_PER_MM


def _members(frame: AnyFrame) -> Iterator[tuple[float, float, float]]:
    for member in placed_members(frame):
        section, length_m, clear_m = member.section, member.length_m, member.clear_m
        if member.kind == "column":
            # End ties carry on through the joint.
            ends_m = 2 * column_end_length_m(section, clear_m) + length_m - clear_m
            girth_mm = 2 * (section.width_mm + section.depth_mm)
            yield member_quantities(section, length_m, length_m, ends_m, girth_mm)
        else:
            girth_mm = section.width_mm + 2 * section.depth_mm
            ends_m = 2 * beam_end_length_m(section)
            yield member_quantities(section, clear_m, length_m, ends_m, girth_mm)


def member_quantities(
    section: Section, length_m: float, bars_m: float, ends_m: float, girth_mm: float
) -> tuple[float, float, float]:
    ends_m = min(ends_m, length_m)
    steel_mm2_m = (
        section.steel_area_mm2 * bars_m
        + _smeared_ties_mm2(section, section.hinge_ties) * ends_m
        + _smeared_ties_mm2(section, section.ties) * (length_m - ends_m)
    )
    return (
        section.area_mm2 * M_PER_MM**2 * length_m,
        steel_mm2_m * M_PER_MM**2,
        girth_mm * M_PER_MM * length_m,
    )


def _smeared_ties_mm2(section: Section, ties: Ties) -> float:
    """The volume of ties in a unit length. The hoop and each cross-tie have two hooks."""
    width_mm, depth_mm = core_size_mm(section, ties)
    pieces = ties.legs_along_depth + ties.legs_along_width - 3
    length_mm = ties.legs_along_depth * depth_mm + ties.legs_along_width * width_mm
    length_mm += 2 * pieces * _HOOK_DIAMETERS * ties.diameter_mm
    return ties.leg_area_mm2 * length_mm / ties.spacing_mm
