"""Soft and weak storeys, from a frame's own stiffness and strength."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from seisrel.buildings import AnyFrame, Frame, SpaceFrame
from seisrel.buildings.internal import beam_section, columns_of, infill_panels, plan_grid, turned_to
from seisrel.design._analysis import LinearFrame, analyse, storey_stiffness_kn_m
from seisrel.design._interaction import HOGGING, SAGGING, Materials, interaction_diagram
from seisrel.design._space_analysis import LinearSpaceFrame
from seisrel.units import FloatArray

# IS 1893:2016 cl. 6.4.3.1; ACI 318 has the same.
_CRACKED = (0.70, 0.35)
# Each finding, worst first, with the ratios to the storey above and to the three above under which
# it is made: Table 5 of 2002, Table 6 of 2016, and Table 12.3-2 of ASCE 7-16.
_GRADED_SOFT = {"extremely soft": (0.6, 0.7), "soft": (0.7, 0.8)}
_SOFT = {"IS1893:2002": _GRADED_SOFT, "IS1893:2016": {"soft": (1.0, 0.0)}, "ASCE7": _GRADED_SOFT}
_WEAK = {
    "IS1893:2002": {"weak": 0.8},
    "IS1893:2016": {"weak": 1.0},
    "ASCE7": {"extremely weak": 0.65, "weak": 0.8},
}
STANDARDS = tuple(_SOFT)


@dataclass(frozen=True, kw_only=True)
class StoreyRegularity:
    """A storey's stiffness and strength against those above, which show a soft or weak storey.

    A ratio is NaN where there are too few storeys above.

    Attributes
    ----------
    storey
        Counted from 1.
    stiffness_kn_m
        Its lateral stiffness, in kN/m.
    strength_kn
        Its lateral strength, in kN.
    stiffness_ratio
        Its stiffness over that of the storey above.
    stiffness_ratio_to_three
        Its stiffness over the mean of the three storeys above.
    strength_ratio
        Its strength over that of the storey above.

    References
    ----------
    IS 1893:2002 Table 5, IS 1893:2016 Table 6, and ASCE 7-16 Table 12.3-2.
    """

    storey: int
    stiffness_kn_m: float
    strength_kn: float
    stiffness_ratio: float
    stiffness_ratio_to_three: float
    strength_ratio: float

    @property
    def findings(self) -> Mapping[str, str]:
        """By IS1893:2002, IS1893:2016 and ASCE7: "regular", or as in "extremely soft, weak"."""
        return {standard: self._finding(standard) for standard in STANDARDS}

    def _finding(self, standard: str) -> str:
        soft = [
            name
            for name, (to_one, to_three) in _SOFT[standard].items()
            if self.stiffness_ratio < to_one or self.stiffness_ratio_to_three < to_three
        ]
        weak = [name for name, limit in _WEAK[standard].items() if self.strength_ratio < limit]
        return ", ".join(soft[:1] + weak[:1]) or "regular"


def storey_regularity(frame: AnyFrame, axis: str = "x") -> list[StoreyRegularity]:
    """Find soft and weak storeys, at the frame's actual properties and with its infill.

    Stiffness is shear over sway under a triangular load, with cracked members and each infill
    panel's secant to its peak. Strength is that of the columns hinged at both ends, plus the
    panels' peaks.

    Parameters
    ----------
    frame
        Any frame, designed or not. A space frame is kept from twisting.
    axis
        The direction of the sway: "x", or in a space frame "x" or "y".

    Returns
    -------
    list of StoreyRegularity
        One a storey, from the ground up.

    References
    ----------
    IS 1893:2016 cl. 6.4.3.1 for the cracked stiffness, and `StoreyRegularity` for the limits.
    """
    frame = turned_to(frame, axis)
    strength = np.array([_columns_kn(frame, storey) for storey in range(frame.storeys)])
    for panel in infill_panels(frame):
        strength[panel.storey] += panel.backbone.forces_kn[1] * (panel.axis == 0)
    secants_kn_m = [
        panel.backbone.forces_kn[1] / panel.backbone.displacements_m[1]
        for panel in infill_panels(frame)
    ]
    lateral_kn = frame.floor_levels_m[1:] * frame.floor_weights_kn
    if isinstance(frame, Frame):
        drifts = _plane_drifts(frame, secants_kn_m, lateral_kn)
    else:
        drifts = _space_drifts(frame, secants_kn_m, lateral_kn)
    stiffness = storey_stiffness_kn_m(lateral_kn, drifts, frame.storey_heights_m)

    def ratio(values: FloatArray, storey: int, count: int) -> float:
        above = values[storey + 1 : storey + 1 + count]
        return float(values[storey] / above.mean()) if len(above) == count else math.nan

    return [
        StoreyRegularity(
            storey=s + 1,
            stiffness_kn_m=float(stiffness[s]),
            strength_kn=float(strength[s]),
            stiffness_ratio=ratio(stiffness, s, 1),
            stiffness_ratio_to_three=ratio(stiffness, s, 3),
            strength_ratio=ratio(strength, s, 1),
        )
        for s in range(frame.storeys)
    ]


def _plane_drifts(frame: Frame, secants_kn_m: list[float], lateral_kn: FloatArray) -> FloatArray:
    struts_kn_m = np.zeros((frame.storeys, frame.bays))
    for place, secant_kn_m in zip(frame.infilled_bays(), secants_kn_m, strict=True):
        struts_kn_m[place] = secant_kn_m
    linear = LinearFrame(
        storey_heights_m=frame.storey_heights_m,
        bay_widths_m=frame.bay_widths_m,
        columns=frame.columns,
        beams=frame.beams,
        modulus_mpa=frame.properties.concrete_modulus_mpa,
        stiffness_factors=_CRACKED,
        struts_kn_m=struts_kn_m,
    )
    unloaded = np.zeros((1, frame.storeys, frame.bays + 1))
    return np.asarray(analyse(linear, unloaded[..., 1:], unloaded, lateral_kn[None]).drifts[0])


def _space_drifts(
    frame: SpaceFrame, secants_kn_m: list[float], lateral_kn: FloatArray
) -> FloatArray:
    linear = LinearSpaceFrame(
        plan_grid(frame),
        (
            lambda storey, point: frame.columns[storey][point[0]][point[1]],
            partial(beam_section, frame),
        ),
        frame.properties.concrete_modulus_mpa,
        _CRACKED,
        list(zip(infill_panels(frame), secants_kn_m, strict=True)),
    )
    displacements = linear.solve(linear.lateral(lateral_kn, 0)[None], held=True)[0]
    return np.asarray(linear.corner_drifts(displacements, 0)[0].mean(axis=0))


def _columns_kn(frame: AnyFrame, storey: int) -> float:
    actual = frame.properties
    materials = Materials(
        concrete_mpa=actual.fc_mpa,
        steel_strains=(actual.fy_mpa / actual.steel_modulus_mpa,),
        steel_mpa=(actual.fy_mpa,),
    )
    return sum(
        float(interaction_diagram(column.section, materials, bending).moment_at(column.load_kn))
        / column.clear_m
        for column in columns_of(frame, storey)
        for bending in (SAGGING, HOGGING)
    )
