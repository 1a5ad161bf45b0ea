"""The steps of an analysis and the criteria that end it, which every solver must share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seisrel.modelling import StructuralModel
from seisrel.simulation._settings import COLLAPSE_DRIFT
from seisrel.units import FloatArray

GRAVITY_STEPS = 5
# A mean column strain, and a rotation at the end of a beam, that no standing frame reaches.
_CRUSHING_STRAIN, _HINGED = 0.0035, 0.03

# A storey that comes this near its peak drift is not yet calm. One that leans this far for good
# may still ratchet over, so its analysis runs to the end of the record.
NEAR_PEAK = 0.85

# Interstorey drifts for a storey's pushover to step through: closely while the infill cracks.
_SMALL_STEPS = 60
STOREY_DRIFTS = np.concatenate([np.arange(0, _SMALL_STEPS) / 1e4, np.arange(12, 201) / 2e3])
# Well past the 20% loss that marks collapse prevention.
_STRENGTH_KEPT_AT_END = 0.7
# Ten steps at once: the solver has settled on a false state.
FALSE_JUMP = 0.005

# A building's pushover steps in the drift of the storey that moves most, likewise.
_SMALL_STEP, _SMALL_UNTIL, _STEP = 1e-4, 0.006, 4e-4
MOST_BUILDING_STEPS = 1500


def fails_under_gravity(model: StructuralModel, deformations: FloatArray) -> bool:
    """From members × basic deformations.

    Hardening steel balances any load at some strain, so convergence proves nothing.
    """
    return any(
        -basic[0] > _CRUSHING_STRAIN * model.storey_heights_m[member.storey]
        if member.kind == "column"
        else np.abs(basic[1:3]).max() > _HINGED
        for member, basic in zip(model.members, deformations, strict=True)
    )


def storey_has_lost_strength(frame_shears_kn: Sequence[float]) -> bool:
    """From its columns' shear at every state so far."""
    is_past_infill = len(frame_shears_kn) > _SMALL_STEPS
    return is_past_infill and frame_shears_kn[-1] < _STRENGTH_KEPT_AT_END * max(frame_shears_kn)


def building_step(drift: float) -> float:
    """The next step in a storey's drift."""
    return _SMALL_STEP if drift < _SMALL_UNTIL else _STEP


def building_end(states: Sequence[Mapping[str, Any]], strength_kept: float | None) -> str | None:
    """Why a building's pushover ends at the last of its `states`, if it does."""
    now = states[-1]
    if strength_kept and now["shear_kn"] < strength_kept * max(s["shear_kn"] for s in states):
        return "strength loss"
    if not strength_kept and now["rotation_ratio"] >= 1:
        return "ultimate rotation"
    return "collapse drift" if now["drifts"].max() >= COLLAPSE_DRIFT else None
