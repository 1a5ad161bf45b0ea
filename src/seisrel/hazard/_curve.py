"""A seismic hazard curve, interpolated between its points and extrapolated beyond them."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import InputError, require_positive
from seisrel.measures import IntensityMeasure
from seisrel.units import FloatArray

_SEARCH_DECADES = 6
# In g or m/s. A curve in cm/s² or cm/s passes it.
_LARGEST_INTENSITY = 30.0


def annual_rate(probability: ArrayLike, *, years: float) -> FloatArray:
    """The mean annual frequency of a Poisson process, from its probability of exceedance.

    Parameters
    ----------
    probability
        Of at least one exceedance in `years`, as a ratio from 0 to 1.
    years
        The period of the probability (the investigation time).

    Returns
    -------
    numpy.ndarray
        −ln(1 − probability)/years, per year, in the shape of `probability`; infinite for
        certainty. Its reciprocal is the return period.
    """
    require_positive(years=years)
    probability = np.asarray(probability, dtype=float)
    if not np.all((probability >= 0) & (probability <= 1)):
        raise InputError("a probability lies outside 0 to 1; give ratios, not percentages")
    with np.errstate(divide="ignore"):
        return np.asarray(-np.log1p(-probability) / years)


@dataclass(frozen=True, kw_only=True, eq=False)
class HazardCurve:
    """A seismic hazard curve: the mean annual frequency of exceeding each intensity at a site.

    The curve is straight in log-log space between its points and runs on along its end slopes.
    Exactly three points that bend downward get the parabola through them instead, held level
    below its crest, if it already falls at the first point.

    Parameters
    ----------
    measure
        The intensity measure (IM), or its name.
    intensities
        Levels in the measure's unit (g, or m/s for PGV), in any order. They are kept rising.
    annual_rates
        The rate per year of exceeding each level. An infinite rate (a probability of 1) says
        nothing usable and is passed over. The first zero rate ends the curve: no earthquake
        exceeds that intensity.
    notes
        What a user of the curve should know, such as that it is not the mean hazard.

    Raises
    ------
    InputError
        If the rate rises with intensity, a level is given twice or is beyond any earthquake, or
        fewer than two different rates are usable.
    """

    measure: IntensityMeasure
    intensities: FloatArray = field(repr=False)
    annual_rates: FloatArray = field(repr=False)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "measure", IntensityMeasure.parse(self.measure))
        levels = np.array(self.intensities, dtype=float)
        rates = np.array(self.annual_rates, dtype=float)
        if levels.ndim != 1 or levels.shape != rates.shape:
            raise InputError("give one annual rate for each intensity")
        if not np.all(np.isfinite(levels) & (levels >= 0) & (rates >= 0)):
            raise InputError("an intensity or a rate is negative or not a number; correct it")
        order = np.lexsort((-rates, levels))
        for name, values in (("intensities", levels[order]), ("annual_rates", rates[order])):
            values.flags.writeable = False
            object.__setattr__(self, name, values)
        self._check_shape()

    def _check_shape(self) -> None:
        levels, rates = self.intensities, self.annual_rates
        for index in range(1, len(levels)):
            if levels[index] == levels[index - 1]:
                raise InputError(f"{self.measure} = {levels[index]:g} is given twice; remove one")
            if rates[index] > rates[index - 1]:
                raise InputError(
                    f"the hazard rises from {self.measure} = {levels[index - 1]:g} to "
                    f"{levels[index]:g}; a stronger motion must be rarer, so check these two "
                    "points and what the column holds"
                )
        if self.points[0].max(initial=0) > _LARGEST_INTENSITY:
            raise InputError(
                f"the curve reaches {self.measure} = {self.points[0][-1]:g}, beyond any "
                f"earthquake; give the intensities in {self.measure.unit}"
            )
        if len(set(self.points[1])) < 2:
            raise InputError(
                "the curve needs at least two different probabilities above 0 and below 1; "
                "add intensity levels"
            )

    @cached_property
    def points(self) -> tuple[FloatArray, FloatArray]:
        """The intensities and rates that shape the curve: those above zero and finite."""
        usable = (self.intensities > 0) & (self.annual_rates > 0) & np.isfinite(self.annual_rates)
        return self.intensities[usable], self.annual_rates[usable]

    @cached_property
    def largest_intensity(self) -> float:
        """Where the rate falls to zero, in the measure's unit; infinite if it never does."""
        return float(self.intensities[self.annual_rates == 0].min(initial=math.inf))

    @property
    def interpolation(self) -> str:
        """The rule in log-log space: "log-linear", or "log-quadratic" for the parabola."""
        return "log-linear" if self._parabola is None else "log-quadratic"

    def rate_at(self, intensity: ArrayLike) -> FloatArray:
        """The mean annual frequency of exceeding each intensity.

        Parameters
        ----------
        intensity
            One level or several, above zero, in the measure's unit.

        Returns
        -------
        numpy.ndarray
            Rates per year, in the shape of `intensity`; zero from `largest_intensity` on.
        """
        intensity = np.asarray(intensity, dtype=float)
        if not np.all(intensity > 0):
            raise InputError("a hazard curve has a rate only at intensities above zero")
        rates = np.exp(self.log_rate(np.log(intensity)))
        return np.where(intensity < self.largest_intensity, rates, 0.0)

    def intensity_at(self, annual_rate: float) -> float:
        """The intensity that is exceeded at a mean annual frequency.

        Parameters
        ----------
        annual_rate
            Per year and above zero: the reciprocal of the return period.

        Returns
        -------
        float
            In the measure's unit, and at most `largest_intensity`. NaN if the curve does not
            reach the rate within six decades of intensity beyond its points.
        """
        from scipy.optimize import brentq

        require_positive(annual_rate=annual_rate)
        reach = _SEARCH_DECADES * math.log(10)
        low, high = np.log(self.points[0][[0, -1]]) + np.array([-reach, reach])

        def excess(log_intensity: float) -> float:
            return float(self.log_rate(log_intensity)) - math.log(annual_rate)

        if excess(low) < 0:
            return math.nan
        if excess(high) > 0:
            return self.largest_intensity if math.isfinite(self.largest_intensity) else math.nan
        return min(math.exp(brentq(excess, low, high)), self.largest_intensity)

    def log_rate(self, log_intensity: ArrayLike) -> FloatArray:
        """The curve in natural logarithms, ignoring `largest_intensity`.

        Parameters
        ----------
        log_intensity
            The logarithm of one level or several, in the measure's unit.

        Returns
        -------
        numpy.ndarray
            The logarithm of the annual rate of exceeding each.
        """
        at = np.asarray(log_intensity, dtype=float)
        if self._parabola is not None:
            crest = -self._parabola[1] / (2 * self._parabola[0])
            return np.asarray(np.polyval(self._parabola, np.maximum(at, crest)))
        x, y = np.log(self.points)
        segment = np.clip(np.searchsorted(x, at) - 1, 0, len(x) - 2)
        return np.asarray(y[segment] + (np.diff(y) / np.diff(x))[segment] * (at - x[segment]))

    @cached_property
    def _parabola(self) -> FloatArray | None:
        x, y = np.log(self.points)
        if len(x) != 3:
            return None
        coefficients = np.polyfit(x, y, 2)
        falls_from_first_point = 2 * coefficients[0] * x[0] + coefficients[1] < 0
        return coefficients if coefficients[0] < -1e-9 and falls_from_first_point else None
