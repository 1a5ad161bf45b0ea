"""Fragility curves: one by itself, and many draws of one."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from seisrel.errors import require_positive
from seisrel.measures import PGA, IntensityMeasure
from seisrel.units import FloatArray

_ONE_DEVIATION_EACH_WAY = np.array([-1.0, 0.0, 1.0])


@dataclass(frozen=True, kw_only=True)
class Fragility:
    """A lognormal fragility curve: the probability of a limit state given the intensity.

    The curve of a bilinear demand model, or of a series system, is a subclass that is lognormal
    only in pieces. Its `dispersion` is a summary: half the logarithmic span from 16% to 84%.

    Parameters
    ----------
    median
        The intensity at which the probability is one half, in the unit of `measure`.
    dispersion
        Standard deviation of the natural logarithm of the intensity that causes the limit state.
    measure
        The intensity measure (IM), or its name, such as "sa_0.5_g".
    """

    median: float
    dispersion: float
    measure: IntensityMeasure = PGA

    def __post_init__(self) -> None:
        object.__setattr__(self, "measure", IntensityMeasure.parse(self.measure))
        require_positive(median=self.median, dispersion=self.dispersion)

    def probability(self, intensity: ArrayLike) -> FloatArray:
        """Probability of reaching the limit state under a motion of each intensity.

        Parameters
        ----------
        intensity
            Zero or more, in the unit of `measure`.

        Returns
        -------
        ndarray
            In the shape of `intensity`.
        """
        with np.errstate(divide="ignore"):
            return np.asarray(ndtr(self._probit(np.log(intensity))))

    def _probit(self, log_intensity: ArrayLike) -> FloatArray:
        return np.asarray(np.subtract(log_intensity, np.log(self.median)) / self.dispersion)

    def _log_intensity(self, probit: ArrayLike) -> FloatArray:
        return np.asarray(np.log(self.median) + np.multiply(self.dispersion, probit))


@dataclass(frozen=True, kw_only=True)
class PiecewiseFragility(Fragility):
    """Lognormal in pieces. `dispersion` is only a summary: half the span from 16% to 84%."""

    log_intensities: tuple[float, ...] = field(repr=False)
    probits: tuple[float, ...] = field(repr=False)

    def _probit(self, log_intensity: ArrayLike) -> FloatArray:
        return _piecewise_linear_of_one(self.log_intensities, self.probits, log_intensity)

    def _log_intensity(self, probit: ArrayLike) -> FloatArray:
        return _piecewise_linear_of_one(self.probits, self.log_intensities, probit)


@dataclass(frozen=True, kw_only=True, eq=False)
class FragilitySamples:
    """A curve for each resample or posterior draw, and NaN for one that gives none."""

    log_medians: FloatArray
    dispersions: FloatArray

    def probits_at(self, log_intensities: FloatArray) -> FloatArray:
        """Draws × intensities."""
        return (log_intensities - self.log_medians[:, None]) / self.dispersions[:, None]

    def log_intensities_at(self, probits: FloatArray) -> FloatArray:
        """Draws × probits."""
        return self.log_medians[:, None] + self.dispersions[:, None] * probits

    def moved(self, shifts: FloatArray, stretches: FloatArray) -> "FragilitySamples":
        """Each curve shifted in ln intensity, and stretched about its median."""
        return FragilitySamples(
            log_medians=self.log_medians + shifts, dispersions=self.dispersions * stretches
        )

    def first(self, measure: IntensityMeasure) -> Fragility:
        median, dispersion = float(np.exp(self.log_medians[0])), float(self.dispersions[0])
        return Fragility(median=median, dispersion=dispersion, measure=measure)


@dataclass(frozen=True, kw_only=True, eq=False)
class PiecewiseSamples(FragilitySamples):
    """Straight between rising knots (draws × knots) on probability paper, and beyond them."""

    log_intensities: FloatArray
    probits: FloatArray

    @classmethod
    def through(cls, log_intensities: FloatArray, probits: FloatArray) -> "PiecewiseSamples":
        low, middle, high = _piecewise_linear(probits, log_intensities, _ONE_DEVIATION_EACH_WAY).T
        return cls(
            log_medians=middle,
            dispersions=(high - low) / 2,
            log_intensities=log_intensities,
            probits=probits,
        )

    def probits_at(self, log_intensities: FloatArray) -> FloatArray:
        return _piecewise_linear(self.log_intensities, self.probits, log_intensities)

    def log_intensities_at(self, probits: FloatArray) -> FloatArray:
        return _piecewise_linear(self.probits, self.log_intensities, probits)

    def moved(self, shifts: FloatArray, stretches: FloatArray) -> FragilitySamples:
        offsets = (self.log_intensities - self.log_medians[:, None]) * stretches[:, None]
        return self.through((self.log_medians + shifts)[:, None] + offsets, self.probits)

    def first(self, measure: IntensityMeasure) -> Fragility:
        return PiecewiseFragility(
            **vars(super().first(measure)),
            log_intensities=tuple(self.log_intensities[0].tolist()),
            probits=tuple(self.probits[0].tolist()),
        )


def chosen_among(candidates: Sequence[FragilitySamples], choices: ArrayLike) -> FragilitySamples:
    """In each draw, the curve of the candidate whose place is in `choices`."""
    draws = np.arange(np.size(choices))
    return type(candidates[0])(
        **{
            name: np.array([vars(each)[name] for each in candidates])[np.asarray(choices), draws]
            for name in vars(candidates[0])
        }
    )


def _piecewise_linear(xs: FloatArray, ys: FloatArray, at: FloatArray) -> FloatArray:
    slopes = np.diff(ys, axis=1) / np.diff(xs, axis=1)
    found = ys[:, :1] + slopes[:, :1] * (at - xs[:, :1])
    for knot, turn in enumerate(np.diff(slopes, axis=1).T, start=1):
        found += turn[:, None] * np.maximum(at - xs[:, knot, None], 0)
    return np.asarray(found)


def _piecewise_linear_of_one(
    xs: tuple[float, ...], ys: tuple[float, ...], at: ArrayLike
) -> FloatArray:
    # An intensity of zero or infinity would give ∞ − ∞.
    finite = np.clip(np.ravel(at), -1e6, 1e6)
    return _piecewise_linear(np.array([xs]), np.array([ys]), finite).reshape(np.shape(at))


def probit_at(curve: Fragility, log_intensity: ArrayLike) -> FloatArray:
    """Φ⁻¹ of the probability at that logarithm of the intensity."""
    return curve._probit(log_intensity)


def log_intensity_at(curve: Fragility, probit: ArrayLike) -> FloatArray:
    """The inverse of `probit_at`."""
    return curve._log_intensity(probit)
