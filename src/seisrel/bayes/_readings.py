"""Reading from one cyclic test what a calibration needs. One that cannot serve raises why."""

import math
from collections.abc import Collection

import numpy as np

from seisrel.capacity.internal import CapacityModel
from seisrel.damage import DamageIndex, MemberResponse
from seisrel.errors import InputError
from seisrel.specimens import Reduction, Specimen
from seisrel.specimens.internal import DAMAGE_OBSERVATIONS, displacement_at_mm

# Databases round the displacement at which damage was seen.
_ROUNDED_REACH = 1.05
_COLUMNS = {"cracking_deformation": "cracking_force_kn", "static_energy": "static_energy_j"}
_Demand = dict[str, float]


def require_within_scope(specimen: Specimen, modes: Collection[str], *, by_model: bool) -> None:
    if by_model and not specimen.rectangular:
        raise InputError("it is circular, and the capacity model is for rectangular sections")
    if by_model and specimen.spliced:
        raise InputError("its bars are lapped, which the capacity model does not cover")
    if by_model and specimen.properties.get("axial_kn", 0) < 0:
        raise InputError("its axial_kn is negative, and the capacity model does not cover tension")
    if specimen.failure_mode is not None and specimen.failure_mode not in modes:
        raise InputError(f"it failed in {specimen.failure_mode}")


def capacities(
    specimen: Specimen, reduction: Reduction, ultimate_mm: float, yield_force_ratio: float
) -> dict[str, float]:
    """Yield lies on the bilinear's elastic branch. Both are means of the two directions."""
    sides = reduction.directions.values()
    cracking_kn = specimen.properties.get("cracking_force_kn", math.nan)
    return {
        "ultimate": ultimate_mm,
        "yield_force": yield_force_ratio * float(np.mean([s["m"].force_kn for s in sides])),
        "yield_deformation": yield_force_ratio
        * float(np.mean([s["y"].displacement_mm for s in sides])),
        "cracking_deformation": displacement_at_mm(reduction, cracking_kn),
        "static_energy": specimen.properties.get("static_energy_j", math.nan),
    }


def usable(index: DamageIndex, values: dict[str, float]) -> dict[str, float]:
    """Without the values that are unknown or impossible, if the index can do without them."""
    unsound = [
        k for k, v in values.items() if k.endswith("_deformation") and v >= values["ultimate"]
    ]
    sound = {k: v for k, v in values.items() if k not in unsound and math.isfinite(v)}
    try:
        index.formula(MemberResponse(**sound), **{k: p.usual for k, p in index.parameters.items()})
    except InputError as error:
        if "yield_deformation" in unsound:
            raise InputError("it yields beyond its predicted ultimate displacement") from None
        for field, column in _COLUMNS.items():
            if field in str(error):
                raise InputError(f"{index.name} needs a {column} that the test reached") from None
        raise
    return sound


def instant(specimen: Specimen, reduction: Reduction, state: str) -> float | None:
    """When `state` was first reached in either direction, in samples."""
    if state not in DAMAGE_OBSERVATIONS:
        reached = [s[state] for s in reduction.directions.values() if not s[state].censored]
        return min((each.instant for each in reached), default=None)
    reach_mm = np.abs(reduction.history.displacement_mm)
    seen_mm = min(_observed_mm(specimen, reduction, state), reach_mm.max())
    # The amplitude is quoted, and the history may fall just short of it.
    return float((reach_mm >= seen_mm / _ROUNDED_REACH).argmax())


def bracket(reduction: Reduction, when: float | None) -> tuple[_Demand, _Demand, bool]:
    """The demands at the tips of the half-cycles around `when`, or at the end of the test."""
    peak = np.maximum.accumulate(np.abs(reduction.history.displacement_mm))
    energy = np.maximum.accumulate(reduction.history.work_kn_mm)
    before = after = len(peak) - 1
    if when is not None:
        tips = np.array([0, *(cycle.tip for cycle in reduction.half_cycles), after])
        after = int(tips[tips >= when][0])
        lower = np.flatnonzero((peak < peak[after]) | (energy < energy[after]))
        before = int(tips[tips <= lower.max(initial=0)].max())
        # A monotonic push has no earlier tip worth the name, but its samples bracket it closely.
        if peak[before] < reduction.states["y"].displacement_mm < peak[math.floor(when)]:
            after = math.ceil(when)
            before = int(np.flatnonzero((peak < peak[after]) | (energy < energy[after]))[-1])
    first, second = ({"peak": peak[k], "energy": energy[k]} for k in (before, after))
    return first, second, when is not None


def energy_and_stiffness(reduction: Reduction | InputError, state: str) -> dict[str, float]:
    found = reduction.states.get(state) if isinstance(reduction, Reduction) else None
    if found is None or found.censored:
        return {}
    return {f"energy_{state}_j": found.energy_kn_mm, f"k_{state}_kn_per_m": found.stiffness_kn_m}


def measured(
    model: CapacityModel, specimen: Specimen, reduction: Reduction | InputError
) -> tuple[float, bool]:
    """The quantity that `model` predicts, and whether the test went far enough to show it."""
    member = specimen.properties
    if model.state in DAMAGE_OBSERVATIONS:
        return _observed_mm(specimen, reduction, model.state) / member["ls_mm"], True
    if isinstance(reduction, InputError):
        if model.quantity == "rotation" and model.state in specimen.reported_rotations:
            return specimen.reported_rotations[model.state], True
        raise reduction
    state, at_yield = reduction.states[model.state], reduction.states["y"]
    uses_yield = model.state == "y" or model.quantity in ("plastic rotation", "strength ratio")
    if uses_yield and (reduction.yield_rule != "first yield" or at_yield.censored):
        raise InputError("its first yield force is unknown or was never reached")
    if model.quantity == "strength ratio":
        return state.force_kn / at_yield.force_kn, not state.censored
    if model.quantity != "stiffness ratio":
        elastic_mm = at_yield.displacement_mm if model.quantity == "plastic rotation" else 0.0
        return (state.displacement_mm - elastic_mm) / member["ls_mm"], not state.censored
    if state.censored:
        raise InputError(f"it never reached {model.state}, so it has no stiffness there")
    # EI = K·Ls³/3 over 4700·√fc·b·h³/12; a kN/m is a N/mm.
    depth, width, fc_mpa = (member.get(name, math.nan) for name in ("h_mm", "b_mm", "fc_mpa"))
    gross = 4700 * math.sqrt(fc_mpa) * width * depth**3 / 12
    return state.stiffness_kn_m * member["ls_mm"] ** 3 / 3 / gross, True


def _observed_mm(specimen: Specimen, reduction: Reduction | InputError, damage: str) -> float:
    if damage not in specimen.observed_mm:
        raise InputError(f"no {damage.replace('_', ' ')} is reported for it")
    if isinstance(reduction, Reduction):
        reach_mm = np.abs(reduction.history.displacement_mm).max()
        if max(specimen.observed_mm.values()) > _ROUNDED_REACH * reach_mm:
            raise InputError("damage is reported beyond its history, so their scales may differ")
    return specimen.observed_mm[damage]
