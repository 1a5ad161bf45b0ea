"""A building as a series system: it fails at the intensity that fails its first storey."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from seisrel.fragility._curve import FragilitySamples, PiecewiseSamples
from seisrel.units import FloatArray

# The curve is followed from 0.6% to 99.4%. Lower down, a storey that hardly moves would take over
# through its flat demand law, whose extrapolation means nothing.
_PROBITS = np.array([-2.5, -1.8, -1.0, 0.0, 1.0, 2.5])
# Powers of two of the quasi-random points: for the best estimate, and for each draw.
_FINE, _COARSE = 16, 10


def series_curve(storeys: Sequence[FragilitySamples], correlation: FloatArray) -> PiecewiseSamples:
    """`correlation` is that of the storeys' logarithmic margins at one intensity."""
    return _curves(_knots(storeys, correlation, _FINE))


def series_draws(
    draws: Sequence[FragilitySamples],
    best: Sequence[FragilitySamples],
    correlation: FloatArray,
    lost: NDArray[np.bool_],
) -> PiecewiseSamples:
    """A draw in which a storey has no curve rests on the others, unless it is marked `lost`."""
    # All draws share their points, so nearly all of the error is one offset.
    offset = _knots(best, correlation, _FINE) - _knots(best, correlation, _COARSE)
    return _curves(np.where(lost[:, None], np.nan, _knots(draws, correlation, _COARSE) + offset))


def _knots(storeys: Sequence[FragilitySamples], correlation: FloatArray, power: int) -> FloatArray:
    from scipy.stats import qmc

    values, vectors = np.linalg.eigh(correlation)
    points = qmc.Sobol(len(storeys), seed=0).random_base2(power).clip(1e-12)
    normals = ndtri(points) @ (vectors * np.sqrt(values.clip(0)))[:, ::-1].T
    weakest = reduce(
        np.fmin, (each.log_intensities_at(z) for each, z in zip(storeys, normals.T, strict=True))
    )
    return np.asarray(np.quantile(weakest, ndtr(_PROBITS), axis=1, method="hazen").T)


def _curves(knots: FloatArray) -> PiecewiseSamples:
    return PiecewiseSamples.through(knots, np.broadcast_to(_PROBITS, knots.shape))
