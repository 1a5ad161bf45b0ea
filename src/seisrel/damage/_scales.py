"""Damage states by the index at which each begins.

From Naskar (2023, Tables 1.4 and 4.11), and the last from Borg (2015, Table 2-6).
"""

import math
from collections.abc import Mapping

from seisrel.errors import InputError, suggestion

_SCALES: Mapping[str, Mapping[str, float]] = {
    "park-1985": {"repairable": 0, "irreparable": 0.4, "collapse": 1},
    "park-ang": {"no damage": 0, "minor": 0.1, "moderate": 0.25, "severe": 0.4, "collapse": 1},
    "bracci": {"serviceable": 0, "repairable": 0.33, "irreparable": 0.66, "collapse": 1},
    "ang": {"no damage": 0, "minor": 0.1, "moderate": 0.25, "severe": 0.4, "collapse": 0.8},
    "stone-taylor": {"no damage": 0, "repairable": 0.11, "irreparable": 0.4, "collapse": 0.77},
    "prakash-belarbi-flexure-shear": {
        "no damage": 0,
        "minor": 0.1,
        "moderate": 0.2,
        "severe": 0.4,
        "collapse": 0.9,
    },
    "prakash-belarbi-torsion": {
        "no damage": 0,
        "minor": 0.05,
        "moderate": 0.1,
        "severe": 0.4,
        "collapse": 0.8,
    },
    "jiang": {
        "nominal cracking": 0,
        "yielding": 0.05,
        "ultimate strength": 0.15,
        "ultimate limit state": 0.45,
        "collapse": 1,
    },
    "huang": {"basic operation": 0, "repairable": 0.03, "avoiding collapse": 0.4, "collapse": 1},
    "guo": {"no damage": 0, "retrofit": 0.08, "replace": 0.3, "collapse": 0.68},
    "xiao": {
        "no damage": 0,
        "minor": 0.15,
        "repairable": 0.3,
        "irreparable": 0.6,
        "near collapse": 0.8,
    },
    "naskar-3d": {"no damage": 0, "repairable": 0.14, "irreparable": 0.45, "collapse": 0.95},
    "rossetto-elnashai": {
        "slight": 0,
        "light": 10,
        "moderate": 40,
        "extensive": 70,
        "partial collapse": 90,
        "collapse": 100,
    },
}


def damage_state_thresholds(scale: str) -> Mapping[str, float]:
    if scale not in _SCALES:
        raise InputError(f"there is no scale '{scale}'; {suggestion(scale, _SCALES)}")
    return _SCALES[scale]


def damage_state(index: float, scale: str = "park-ang") -> str:
    """The damage state that an index falls in. A boundary belongs to the worse state.

    Parameters
    ----------
    index
        A damage index. A negative one counts as zero.
    scale
        "park-ang", or another that docs/damage.md lists. Each scale suits only the index it
        was made for.

    Returns
    -------
    str
        The state's name on that scale, such as "moderate".

    Raises
    ------
    InputError
        If the scale is unknown, or the index is NaN.

    References
    ----------
    Naskar (2023), Tables 1.4 and 4.11. For "rossetto-elnashai", Borg (2015), Table 2-6.
    """
    starts = damage_state_thresholds(scale)
    if math.isnan(index):
        raise InputError("the index is not a number; check what it was computed from")
    return [state for state, start in starts.items() if max(index, 0) >= start][-1]
