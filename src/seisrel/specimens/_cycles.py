"""The half-cycles of a hysteresis history, and its envelope (backbone curve)."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisrel.units import FloatArray

# Unloading and reloading on one side starts a new half-cycle only between loads this large.
_SUBSTANTIAL_LOAD = 0.2


class HalfCycle(NamedTuple):
    """The stretch of a cyclic test between two zeros of force. Samples count from 0.

    Attributes
    ----------
    direction
        The sign of its force, +1 or -1.
    first
        Its first sample.
    tip
        The sample at which the displacement reverses.
    last
        Its last sample.
    origin_mm
        The displacement at which it leaves zero force, in mm, with its sign.
    """

    direction: int
    first: int
    tip: int
    last: int
    origin_mm: float


def half_cycles(
    displacement_mm: FloatArray, force_kn: FloatArray, dead_band: float
) -> list[HalfCycle]:
    """The stretches between zero forces. `dead_band` is a share of the largest force."""
    share = force_kn / np.abs(force_kn).max()
    side = np.sign(share).astype(int) * (np.abs(share) > dead_band)
    edges = [0, *(np.flatnonzero(np.diff(side)) + 1), len(side)]
    spans: list[list[int]] = []
    load = 0.0
    for first, end in pairwise(edges):
        if not side[first]:
            continue
        run_load = np.abs(share[first:end]).max()
        if spans and side[first] == side[spans[-1][0]] and min(load, run_load) < _SUBSTANTIAL_LOAD:
            spans[-1][1], load = end - 1, max(load, run_load)
        else:
            spans.append([first, end - 1])
            load = run_load
    cycles, previous = [], 0
    for first, last in spans:
        sign = int(side[first])
        lead_in = slice(previous, first + 1)
        origin_mm = _origin_mm(displacement_mm[lead_in], sign * force_kn[lead_in])
        # A sudden failure can lose all its force while the displacement is still growing.
        onward = sign * displacement_mm[last : last + 2]
        if np.diff(onward).sum() > 0 and onward[-1] > (sign * displacement_mm[: last + 1]).max():
            last += 1
        tip = first + int(np.argmax(sign * displacement_mm[first : last + 1]))
        cycles.append(HalfCycle(sign, first, tip, last, origin_mm))
        previous = last if side[last] == sign else last - 1
    return cycles


def envelope(displacement_mm: FloatArray) -> NDArray[np.intp]:
    """The samples that pass every earlier displacement, in the positive direction."""
    before = np.maximum.accumulate(np.concatenate([[0.0], displacement_mm[:-1]]))
    return np.flatnonzero(displacement_mm > before)


def crossing(values: FloatArray, before: int, level: float) -> float:
    """The instant, in samples, at which `values` pass `level` just after sample `before`."""
    return before + float((level - values[before]) / (values[before + 1] - values[before]))


def value_at(values: FloatArray, instant: float) -> float:
    whole = min(int(instant), len(values) - 2)
    return float(values[whole] + (instant - whole) * (values[whole + 1] - values[whole]))


def _origin_mm(displacement_mm: FloatArray, force_kn: FloatArray) -> float:
    unloaded = np.flatnonzero(force_kn <= 0)
    if not unloaded.size:
        return float(displacement_mm[force_kn.argmin()])
    return value_at(displacement_mm, crossing(force_kn, int(unloaded[-1]), 0.0))
