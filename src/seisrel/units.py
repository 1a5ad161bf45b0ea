"""Conversions. Inside seisrel: kN, m, s and tonnes, with ground accelerations in g."""

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError

__all__ = ["GRAVITY_M_S2"]

FloatArray = NDArray[np.float64]

GRAVITY_M_S2 = 9.80665
"""Standard gravity in m/s², which is the g of every acceleration given in g."""
KPA_PER_MPA = 1000.0
M_PER_MM = 0.001
MM_PER_LENGTH_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
KN_PER_FORCE_UNIT = {
    "kn": 1.0,
    "n": 0.001,
    "kip": 4.4482216,
    "kips": 4.4482216,
    "lbf": 0.0044482216,
}

_M_S2_PER_UNIT = {
    "g": GRAVITY_M_S2,
    "m/s2": 1.0,
    "cm/s2": 0.01,
    "gal": 0.01,
    "mm/s2": 0.001,
    "nm/s2": 1e-9,
    "in/s2": 0.0254,
    "ft/s2": 0.3048,
}
ACCELERATION_UNITS = ", ".join(_M_S2_PER_UNIT)


def g_per_unit(unit: str) -> float:
    """The factor that turns an acceleration in `unit` into g."""
    spelled = unit.strip().lower().replace("sec", "s").replace("/s/s", "/s2")
    spelled = spelled.replace("²", "2").replace("^", "").replace("**", "")
    if spelled not in _M_S2_PER_UNIT:
        raise InputError(
            f"'{unit}' is not a unit of acceleration; use one of: {ACCELERATION_UNITS}"
        )
    return _M_S2_PER_UNIT[spelled] / GRAVITY_M_S2
