"""IS 1893 (Part 1), 2002 and 2016: the spectrum and the equivalent static loads."""

import math
from collections.abc import Collection
from typing import Literal

import numpy as np

from seisrel.design._brief import DesignBrief
from seisrel.design._code import CalculationStep, EquivalentStaticLoads
from seisrel.errors import InputError
from seisrel.motions import TargetSpectrum
from seisrel.units import FloatArray

Edition = Literal[2002, 2016]

_ZONE_FACTORS = {"II": 0.10, "III": 0.16, "IV": 0.24, "V": 0.36}
_LEAST_BASE_SHEAR = {"II": 0.007, "III": 0.011, "IV": 0.016, "V": 0.024}
# The end of the plateau in s, and Sa/g at 1 s.
_SOILS = {"rock": (0.40, 1.00), "medium": (0.55, 1.36), "soft": (0.67, 1.67)}
_PLATEAU, _PLATEAU_START_S, _LONGEST_S = 2.5, 0.1, 4.0
_CLAUSES = {
    2002: {"bare": "7.6.1", "infilled": "7.6.2", "Sa": "6.4.5", "VB": "7.5.3", "Q": "7.7.1"},
    2016: {"bare": "7.6.2(a)", "infilled": "7.6.2(c)", "Sa": "6.4.2", "VB": "7.6.1", "Q": "7.6.3"},
}


def spectrum(soil: str) -> TargetSpectrum:
    """The same in both editions, from 0 to 4 s."""
    corner_s = _SOILS[_one_of("soil", soil, _SOILS)][0]
    periods_s = [*np.arange(11) / 100, corner_s, round(corner_s + 0.01, 2), _LONGEST_S]
    return TargetSpectrum(
        periods_s=np.array(periods_s), sa_g=np.array([_shape(soil, each) for each in periods_s])
    )


def live_share(live_kn_m2: float) -> float:
    """Table 8 of 2002, and Table 10 of 2016."""
    return 0.25 if live_kn_m2 <= 3 else 0.5


def site(brief: DesignBrief) -> tuple[str, str]:
    return _one_of("zone", brief.zone, _ZONE_FACTORS), _one_of("soil", brief.soil, _SOILS)


def earthquake(
    edition: Edition, brief: DesignBrief, weights_kn: FloatArray
) -> EquivalentStaticLoads:
    zone, soil = site(brief)
    standard, clauses = f"IS 1893:{edition} cl.", _CLAUSES[edition]
    formula, period_s, period_working = _period(brief)
    # For the static method, 2016 carries the plateau back to a period of zero.
    shape = _shape(soil, max(period_s, _PLATEAU_START_S) if edition == 2016 else period_s)
    half_z = _ZONE_FACTORS[zone] / 2
    importance, reduction = brief.importance_factor, brief.response_reduction
    coefficient = half_z * importance / reduction * shape
    steps = [
        CalculationStep("Period", period_working, f"{standard} {clauses[formula]}"),
        CalculationStep("Sa/g", f"{shape:.3f} on {soil} soil", f"{standard} {clauses['Sa']}"),
        CalculationStep(
            "Ah",
            f"(Z/2)·(I/R)·(Sa/g) = {half_z:g} × {importance:g}/{reduction:g} × {shape:.3f} = "
            f"{coefficient:.4f}",
            f"{standard} 6.4.2",
        ),
    ]
    if edition == 2016:
        least, why = _LEAST_BASE_SHEAR[zone], (f"in zone {zone}", f"{standard} 7.2.2, Table 7")
    else:
        least = half_z if period_s <= _PLATEAU_START_S else 0.0
        why = ("= Z/2, for a period of 0.1 s or less", f"{standard} 6.4.2")
    if least:
        steps.append(CalculationStep("Least Ah", f"{least:g} {why[0]}", why[1]))
    coefficient, weight_kn = max(coefficient, least), float(weights_kn.sum())
    shear_kn = coefficient * weight_kn
    shares = weights_kn * np.cumsum(brief.storey_heights_m) ** 2
    steps += [
        CalculationStep(
            "Base shear",
            f"Ah·W = {coefficient:.4f} × {weight_kn:.1f} = {shear_kn:.1f} kN",
            f"{standard} {clauses['VB']}",
        ),
        CalculationStep(
            "Floor forces",
            f"VB·Wi·hi²/ΣWj·hj², with ΣWj·hj² = {shares.sum():.0f} kN·m²",
            f"{standard} {clauses['Q']}",
        ),
    ]
    return EquivalentStaticLoads(
        period_s=period_s,
        floor_forces_kn=tuple((shear_kn * shares / shares.sum()).tolist()),
        steps=tuple(steps),
    )


def notes(edition: Edition, brief: DesignBrief) -> list[str]:
    zone, height_m = site(brief)[0], sum(brief.storey_heights_m)
    irregular = bool(brief.open_storeys or brief.setbacks)
    if edition == 2002:
        severe = zone in ("IV", "V")
        tallest_m = (12 if severe else 40) if irregular else (40 if severe else 90)
        static_allowed, clause = height_m <= tallest_m, "7.8.1"
    else:
        static_allowed, clause = zone == "II" and height_m < 15 and not irregular, "7.7.1"
    found = []
    if not static_allowed:
        found.append(
            f"IS 1893:{edition} cl. {clause} asks for a dynamic analysis of this building. The "
            "design uses equivalent static loads alone."
        )
    if edition == 2016 and brief.open_storeys:
        found.append(
            "IS 1893:2016 cl. 7.10 asks for walls or braces in an open storey, and accepts no "
            "multiplication factor in their place. Neither is designed here, and the tighter "
            "drift limit for a soft storey is not applied."
        )
    if (brief.faces.south, brief.faces.west) != (brief.faces.north, brief.faces.east):
        found.append(
            "Opposite faces have different walls, which twists the building. The design's torsion "
            "is that of the bare frame, and leaves this out."
        )
    if brief.period == "bare" and brief.has_infill:
        found.append(
            f"The period is that of a bare frame, though IS 1893:{edition} cl. "
            f"{_CLAUSES[edition]['infilled']} gives another for a frame with infill."
        )
    return found


def _period(brief: DesignBrief) -> tuple[str, float, str]:
    height_m, base_m = sum(brief.storey_heights_m), sum(brief.bay_widths_m)
    formula = brief.period or ("infilled" if brief.has_infill else "bare")
    if formula == "bare":
        period_s, working = 0.075 * height_m**0.75, f"0.075·h^0.75 = 0.075 × {height_m:g}^0.75"
    else:
        period_s = 0.09 * height_m / math.sqrt(base_m)
        working = f"0.09·h/√d = 0.09 × {height_m:g}/√{base_m:g}"
    return formula, period_s, f"{working} = {period_s:.3f} s"


def _shape(soil: str, period_s: float) -> float:
    corner_s, at_one_second = _SOILS[soil]
    if period_s < _PLATEAU_START_S:
        return 1 + 15 * period_s
    return _PLATEAU if period_s <= corner_s else at_one_second / min(period_s, _LONGEST_S)


def _one_of(key: str, value: str | None, choices: Collection[str]) -> str:
    if value is None or value not in choices:
        found = "missing" if value is None else f"'{value}'"
        raise InputError(f"{key} is {found}; give one of: {', '.join(choices)}")
    return value
