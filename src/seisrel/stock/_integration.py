"""The risk integral: each state's mean annual frequency, for many classes and sites at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import located
from seisrel.hazard import HazardSites
from seisrel.stock._curves import ClassCurves
from seisrel.units import FloatArray

# Cells 0.4% wide where earthquakes are, and 2% wide in the tails.
_EDGES = np.concatenate(
    [
        np.geomspace(1e-12, 1e-4, 920, endpoint=False),
        np.geomspace(1e-4, 1e2, 3450, endpoint=False),
        np.geomspace(1e2, 1e4, 230),
    ]
)
_EITHER_SIDE = np.array([1 - 1e-9, 1 + 1e-9])
_FAINTEST, _NEGLIGIBLE = 1e-10, 1e-4
_LARGEST_LOG = 600.0
# A change in a rate that is worth a note.
NOTICEABLE = 0.01


@dataclass(frozen=True, kw_only=True)
class Rates:
    """Sites × classes × states. `annual` is NaN where the site's curve gives no answer.

    The flags mark rates that mostly come from beyond the curve's ends, or that a crossing raised.
    """

    annual: FloatArray
    extrapolated: NDArray[np.bool_]
    crossing: NDArray[np.bool_]


class RiskIntegral:
    """∫F·|dH| = ∫H·dF (Haran Pragalath 2015, Eq. 3.2), with H as `convolve` takes it.

    Each cell's exact rise in F meets H at its middle, so that one product of matrices serves all.
    """

    def __init__(self, classes: Sequence[ClassCurves]) -> None:
        # A jump gets a cell to itself.
        jumps = np.array([each.no_damage_limit for each in classes])
        edges = np.union1d(_EDGES, np.outer(jumps[jumps > _EDGES[0]], _EITHER_SIDE))
        self._log_edges = np.log(edges)
        given = np.array([each.probabilities(edges) for each in classes])
        self._given_rises = np.diff(given)
        self._rises = np.diff(without_crossing(given, axis=1))
        self._from_first_point = np.array([each.rises_from_zero for each in classes])[:, None]

    def rates(self, hazard: HazardSites, sites: Sequence[int]) -> Rates:
        shapes = np.array([self._hazard(hazard, site) for site in sites])
        whole, first, last = shapes[:, 2:], shapes[:, :1], shapes[:, 1:2]
        # A hazard held level below an intensity has no weaker earthquakes.
        held = np.minimum(whole, first)
        from_first = _sum(held, self._rises)
        annual = np.where(self._from_first_point, from_first, _sum(whole, self._rises))
        as_given = np.where(
            self._from_first_point, _sum(held, self._given_rises), _sum(whole, self._given_rises)
        )
        outside = annual - from_first + _sum(np.minimum(whole, last), self._rises)
        faint = np.searchsorted(self._log_edges, math.log(_FAINTEST))
        endless = _sum(whole[:, :faint], self._rises[..., :faint]) > _NEGLIGIBLE * annual + 1e-100
        return Rates(
            annual=np.where(endless & ~self._from_first_point, np.nan, np.maximum(annual, 0)),
            extrapolated=outside > annual / 2,
            crossing=annual > as_given * (1 + NOTICEABLE),
        )

    def _hazard(self, hazard: HazardSites, site: int) -> FloatArray:
        """The rates at the curve's first point and its last, and then in each cell."""
        levels, rates = np.asarray(hazard.intensities[site]), np.asarray(hazard.annual_rates[site])
        if not rates.any():
            return np.zeros(len(self._log_edges) + 1)
        if is_too_short(levels, rates):
            return np.full(len(self._log_edges) + 1, np.nan)
        with located(hazard.source):
            curve = hazard.curve(site)
        starts, widths = self._log_edges[:-1], np.diff(self._log_edges)
        cells = np.exp(np.minimum(curve.log_rate(starts + widths / 2), _LARGEST_LOG))
        with np.errstate(divide="ignore"):
            cells *= np.clip((math.log(curve.largest_intensity) - starts) / widths, 0, 1)
        return np.concatenate([curve.points[1][[0, -1]], cells])


def is_too_short(levels: FloatArray, rates: FloatArray) -> bool:
    """Whether a curve is sound, but has no slope to follow. The quiet edge of a grid has such."""
    sound = levels.shape == rates.shape and bool((rates >= 0).all())
    return sound and len(set(rates[(levels > 0) & (rates > 0) & np.isfinite(rates)])) < 2


def without_crossing(values: FloatArray, *, axis: int) -> FloatArray:
    """Where curves cross, a building that reaches a worse state has passed the lighter ones."""
    return np.flip(np.maximum.accumulate(np.flip(values, axis), axis=axis), axis)


def _sum(hazard: FloatArray, rises: FloatArray) -> FloatArray:
    product = hazard @ rises.reshape(-1, rises.shape[-1]).T
    return product.reshape(len(hazard), *rises.shape[:2])
