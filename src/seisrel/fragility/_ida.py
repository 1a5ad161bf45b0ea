"""Incremental dynamic analysis (IDA): where to run next, and where a curve reaches a capacity."""

import math

import numpy as np
from numpy.typing import NDArray

from seisrel.units import FloatArray

# A bracket is closed once its gap is this share of the intensity that was survived.
_RESOLUTION = 0.1
_DIGITS = 4


def next_intensity(
    tried: FloatArray, survived: NDArray[np.bool_], first: float, last: float
) -> float:
    """Hunt and fill (Vamvatsikos and Cornell 2004), from `first` and no higher than `last`.

    Steps grow until a run does not survive. That gap is then cut at a third, since a survivor
    tells more than a collapse, and the remaining runs halve the widest gaps below.
    """
    ceiling = tried[~survived].min(initial=math.inf)
    below = np.sort(np.append(tried[tried < ceiling], 0))
    if math.isinf(ceiling) and below[-1] < last:
        level = below[-1] + first * len(below)
        return last if level > last * (1 - _RESOLUTION / 2) else _rounded(level)
    if math.isfinite(ceiling) and ceiling - below[-1] > _RESOLUTION * below[-1]:
        return _rounded(below[-1] + (ceiling - below[-1]) / 3)
    widest = int(np.diff(below).argmax())
    return _rounded(below[widest : widest + 2].mean())


def capacity_of_curve(
    intensities: FloatArray, demands: FloatArray, reached: FloatArray, capacity: float
) -> tuple[float, bool]:
    """The intensity at the first crossing; or, with True, the highest one known to fall short.

    The runs are weakest first, with NaN for a demand that is not final. The curve is a power
    law between runs, and straight from the origin. Before a collapse, the crossing is midway.
    """
    level, demand = 0.0, 0.0
    for intensity, peak, outcome in zip(intensities, demands, reached, strict=True):
        if outcome == 1:
            if math.isnan(peak):
                return (level + intensity) / 2, False
            if not demand:
                return level + (intensity - level) * capacity / peak, False
            share = math.log(capacity / demand) / math.log(peak / demand)
            return level * (intensity / level) ** share, False
        if outcome == 0:
            level, demand = intensity, peak
    return level or math.nan, True


def percentiles(
    capacities: FloatArray, censored: NDArray[np.bool_], shares: FloatArray
) -> FloatArray:
    """The intensities by which `shares` of the curves reach a demand (Kaplan and Meier 1958).

    NaN where too few were followed that far.
    """
    known = ~np.isnan(capacities)
    order = np.lexsort((censored[known], capacities[known]))
    levels, reached = capacities[known][order], ~censored[known][order]
    share_reached = 1 - np.cumprod(1 - reached / np.arange(len(levels), 0, -1))
    return np.asarray(np.append(levels, math.nan)[np.searchsorted(share_reached, shares - 1e-9)])


def _rounded(level: float) -> float:
    return float(f"{level:.{_DIGITS}g}")
