"""The sum that OpenQuake's classical damage calculator makes in place of the integral."""

import math
from collections.abc import Sequence

import numpy as np

from seisrel.errors import InputError, located
from seisrel.hazard import HazardSites
from seisrel.stock._curves import ClassCurves, ContinuousCurves, DiscreteCurves
from seisrel.stock._integration import NOTICEABLE, Rates, is_too_short, without_crossing
from seisrel.units import FloatArray

# The engine's default continuous_fragility_discretization.
_CONTINUOUS_LEVELS = 20
_ALMOST_CERTAIN = float(np.nextafter(1.0, 0.0))


class OpenQuakeSum:
    """Each level has the earthquakes between the mean rates with its neighbours, and no others.

    With several `steps`, the levels are the fragility's own, subdivided, and the hazard's
    probabilities are interpolated to them in a straight line.
    """

    def __init__(self, classes: Sequence[ClassCurves], steps: int) -> None:
        self._classes = classes
        self._levels = [_own_levels(each, steps) for each in classes] if steps > 1 else None

    def rates(self, hazard: HazardSites, sites: Sequence[int]) -> Rates:
        given = np.empty((len(sites), len(self._classes), len(self._classes[0].states)))
        points = [_points(hazard, site) for site in sites]
        alike: dict[bytes, list[int]] = {}
        for row, (levels, _) in enumerate(points):
            alike.setdefault(levels.tobytes(), []).append(row)
        for rows in alike.values():
            levels, rates = points[rows[0]][0], np.array([points[row][1] for row in rows])
            for column in range(len(self._classes)):
                given[rows, column] = self._sum(column, levels, rates, hazard.investigation_years)
        annual = without_crossing(given, axis=2)
        return Rates(
            annual=annual,
            extrapolated=np.zeros(annual.shape, dtype=bool),
            crossing=annual > given * (1 + NOTICEABLE),
        )

    def _sum(self, column: int, levels: FloatArray, rates: FloatArray, years: float) -> FloatArray:
        chances = -np.expm1(-rates * years)
        if self._levels is not None:
            finer = np.clip(self._levels[column], levels[0], levels[-1])
            levels, chances = finer, np.array([np.interp(finer, levels, row) for row in chances])
        rates = -np.log1p(-np.minimum(chances, _ALMOST_CERTAIN)) / years
        padded = np.pad(rates, ((0, 0), (1, 1)), mode="edge")
        occurrences = (padded[:, :-2] - padded[:, 2:]) / 2
        curves = self._classes[column]
        if isinstance(curves, ContinuousCurves):
            levels = np.clip(levels, *curves.span)
        return np.asarray(occurrences @ curves.probabilities(levels).T)


def _points(hazard: HazardSites, site: int) -> tuple[FloatArray, FloatArray]:
    levels = np.asarray(hazard.intensities[site], dtype=float)
    rates = np.asarray(hazard.annual_rates[site], dtype=float)
    if not is_too_short(levels, rates):
        with located(hazard.source):
            curve = hazard.curve(site)
        return curve.intensities, curve.annual_rates
    order = np.argsort(levels)
    rates = rates[order]
    falls = len(levels) > 1 and (rates[1:] <= rates[:-1]).all() and np.isfinite(rates[-1])
    return levels[order], rates if falls else np.full_like(rates, np.nan)


def _own_levels(curves: ClassCurves, steps: int) -> FloatArray:
    if isinstance(curves, DiscreteCurves):
        corners = curves.corners
        places = np.arange((len(corners) - 1) * steps + 1) / steps
        return np.interp(places, np.arange(len(corners)), corners)
    if not isinstance(curves, ContinuousCurves) or math.isinf(curves.span[1]):
        raise InputError("only NRML curves have levels to subdivide; remove --steps-per-interval")
    return np.linspace(*curves.span, _CONTINUOUS_LEVELS)
