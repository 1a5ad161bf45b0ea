"""Reliability indices of many draws of a fragility, and intervals from them."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr, ndtri, ndtri_exp

from seisrel.fragility import Fragility, FragilityFit
from seisrel.fragility.internal import CONFIDENCE, FragilitySamples, curve_samples, interval
from seisrel.hazard import HazardCurve
from seisrel.hazard.internal import check_fractiles
from seisrel.reliability._convolution import convolve, rate_between
from seisrel.units import FloatArray

# In the logarithm of the intensity: the steps, and how far each kind reaches past the analyses.
_FINEST, _FINE, _COARSE = 0.005, 0.05, 0.2
_FINE_REACH, _COARSE_REACH = 2.5, (16.0, 8.0)
# Of the spread of the draws' indices.
_VISIBLE_ERROR = 0.1
_GOLDEN = (math.sqrt(5) - 1) / 2


def index_interval(
    fit: FragilityFit,
    limit_state: str,
    hazard: HazardCurve,
    *,
    years: float = 1.0,
    up_to: float | None = None,
    confidence: float = CONFIDENCE,
    fractiles: Mapping[float, HazardCurve] | None = None,
) -> tuple[float, float]:
    """The interval of the reliability index that `convolve` gives for one curve of a fit.

    It holds the error of having few analyses, and none of the capacities or the model.

    Parameters
    ----------
    fit
        Whose resamples or posterior draws are each convolved with the hazard.
    limit_state
        A key of the fit's `curves`.
    hazard
        Annual rate of exceeding each intensity, in the fit's intensity measure (IM).
    years
        Reference period of the index.
    up_to
        An intensity, in the unit of the IM, above which every earthquake is left out.
    confidence
        The level of the two-sided interval, from 0.5 to 0.995.
    fractiles
        Hazard curves by their level, at two or more such as 0.16 and 0.84. The interval then rests
        on these in place of `hazard`, and holds the hazard's uncertainty too.

    Returns
    -------
    lower, upper : float
        Infinite where too many draws give no curve.
    """
    draws, curve = curve_samples(fit, limit_state), fit.curves[limit_state]
    bins = IntensityBins(*fit.analysed, curve.dispersion)
    # Whatever the integral refuses is refused here too.
    convolve(curve, hazard, years=years, up_to=up_to)
    probabilities, top = bins.probabilities(draws), up_to or math.inf
    if not fractiles:
        return interval(bins.indices_about(curve, probabilities, hazard, years, top), confidence)
    check_fractiles(fractiles, hazard.measure)
    return interval(bins.indices_over(fractiles, probabilities, years, top), confidence)


class IntensityBins:
    """Fixed bins of intensity, over which a convolution is a product of two matrices."""

    def __init__(self, weakest: float, strongest: float, dispersion: float = math.inf) -> None:
        """A curve of a small `dispersion` needs finer bins, or it would rise within one."""
        step = min(max(dispersion, _FINEST), _FINE)
        low, high = math.log(weakest) - _FINE_REACH, math.log(strongest) + _FINE_REACH
        self._log_edges = np.concatenate(
            [
                np.arange(low - _COARSE_REACH[0], low - step, _COARSE),
                np.arange(low, high - step / 2, step),
                np.arange(high, high + _COARSE_REACH[1], _COARSE),
            ]
        )

    def drop_below(self, intensity: float) -> None:
        """For speed, where weaker motions do not count."""
        first = np.searchsorted(self._log_edges, math.log(intensity)) - 1
        self._log_edges = self._log_edges[first:]

    def rates_within(
        self, hazard: HazardCurve, low: float = 0.0, high: float = math.inf
    ) -> FloatArray:
        """The annual rate of motions in each bin, of those from `low` to `high`."""
        return -np.diff(hazard.rate_at(np.clip(np.exp(self._log_edges), low, high)))

    def probabilities(self, samples: FragilitySamples) -> FloatArray:
        """Resamples × bins."""
        return np.asarray(ndtr(samples.probits_at(self._middles)))

    @property
    def _middles(self) -> FloatArray:
        return (self._log_edges[1:] + self._log_edges[:-1]) / 2

    def indices_about(
        self,
        best: Fragility,
        probabilities: FloatArray,
        hazard: HazardCurve,
        years: float,
        top: float = math.inf,
    ) -> FloatArray:
        """The indices of draws of `best`, less the bins' own error where it would show.

        Runs with little scatter give an interval that is narrower than that error, which the draws
        share with `best` and the exact integral lacks.
        """
        rates = self.rates_within(hazard, 0, top)
        drawn = indices(probabilities, rates, years)
        binned = float(indices(best.probability(np.exp(self._middles)), rates, years))
        error = binned - float(ndtri_exp(-years * rate_between(best, hazard, 0, top)))
        finite = drawn[np.isfinite(drawn)]
        shows = len(finite) and _VISIBLE_ERROR * finite.std() < abs(error) < math.inf
        return drawn - error if shows else drawn

    def indices_over(
        self,
        fractiles: Mapping[float, HazardCurve],
        probabilities: FloatArray,
        years: float,
        top: float = math.inf,
    ) -> FloatArray:
        """Each draw meets the hazard at a level of its own, the same at every intensity.

        The risk is lognormal between the given levels, and beyond them.
        """
        levels, size = sorted(fractiles), len(probabilities)
        rates = np.array([self.rates_within(fractiles[level], 0, top) for level in levels])
        log_risks = np.log(np.maximum(probabilities @ rates.T, 1e-300))
        # The golden ratio's multiples fill the interval evenly, in no order.
        drawn, given = ndtri((np.arange(1, size + 1) * _GOLDEN) % 1), ndtri(levels)
        below = np.clip(np.searchsorted(given, drawn) - 1, 0, len(given) - 2)
        share = (drawn - given[below]) / np.diff(given)[below]
        low, high = (log_risks[np.arange(size), below + step] for step in (0, 1))
        return np.asarray(ndtri_exp(-years * np.exp(low + share * (high - low))))


def indices(probabilities: FloatArray, rates: FloatArray, years: float) -> FloatArray:
    return np.asarray(ndtri_exp(-years * (probabilities @ rates)))


def margin(index: float, target: float) -> float:
    """Haran Pragalath (2015) Eqs. 6.1 and 6.2. It has no meaning for a target of zero or less."""
    return index / target - 1 if target > 0 else math.nan
