"""Which storey's fragility stands for the building."""

from collections.abc import Mapping, Sequence

import numpy as np

from seisrel.fragility import Fragility
from seisrel.fragility.internal import FragilitySamples, IntArray
from seisrel.hazard import HazardCurve
from seisrel.reliability._convolution import rate_between
from seisrel.reliability._resampling import IntensityBins


def governing_storey(
    fragilities: Mapping[int, Fragility], hazard: HazardCurve | None, weakest_analysed: float
) -> int:
    """The storey at most risk; without a hazard curve, the one with the lowest median.

    Only earthquakes from `weakest_analysed` up count towards the choice. A storey that hardly
    moves has a flat demand law, whose extrapolation to tiny, frequent motions means nothing.
    """
    if hazard is not None:
        rates = {
            storey: rate_between(fragility, hazard, weakest_analysed)
            for storey, fragility in fragilities.items()
        }
        if max(rates.values()) > 0:
            return max(rates, key=rates.__getitem__)
    return min(fragilities, key=lambda storey: fragilities[storey].median)


def governing_in_draws(
    storeys: Sequence[FragilitySamples], hazard: HazardCurve | None, analysed: tuple[float, float]
) -> IntArray:
    """In each draw, the place of the storey that `governing_storey` would choose."""
    if hazard is None:
        danger = [-each.log_medians for each in storeys]
    else:
        bins = IntensityBins(*analysed)
        bins.drop_below(analysed[0])
        rates = bins.rates_within(hazard, analysed[0])
        danger = [bins.probabilities(each) @ rates for each in storeys]
    return np.asarray(np.nan_to_num(danger, nan=-np.inf).argmax(axis=0))
