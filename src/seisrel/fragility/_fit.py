"""Fragility curves with their own uncertainty, and what a reader must know about them."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from seisrel.errors import AnalysisError, InputError, suggestion
from seisrel.fragility._curve import Fragility, FragilitySamples
from seisrel.fragility._estimation import (
    CONFIDENCE,
    Estimator,
    FragilityLikelihood,
    interval,
    limits,
)
from seisrel.measures import IntensityMeasure
from seisrel.units import FloatArray

if TYPE_CHECKING:
    import pandas as pd

FEW_RECORDS = 20
_FARTHEST_EXTRAPOLATION = 100.0
_VISIBLE_CROSSING = 0.001
_MANY_LOST = 0.01
_ROUNDING = 1e-6
_ESTIMATES = {"median": "median_", "dispersion": "dispersion_", "reliability_index": ""}


@dataclass(frozen=True, kw_only=True, eq=False)
class FragilityFit:
    """Fragility curves with their own uncertainty, as the fits return them.

    Attributes
    ----------
    curves
        The curve of each limit state.
    analysed
        The lowest and the highest intensity behind the curves, in the unit of their measure.
    notes
        What was left out, assumed or extrapolated: read them before using the curves.
    """

    curves: Mapping[str, Fragility]
    analysed: tuple[float, float]
    notes: Sequence[str]
    _draws: Mapping[str, FragilitySamples] = field(repr=False)
    _added_shares: Mapping[str, float] = field(repr=False)

    def table(self, *, confidence: float = CONFIDENCE) -> "pd.DataFrame":
        """The curves' parameters, with their intervals.

        Parameters
        ----------
        confidence
            The level of the two-sided intervals, from 0.5 to 0.995.

        Returns
        -------
        DataFrame
            A row for each `limit_state`, with `median`, `dispersion`, `median_lower`,
            `median_upper`, `dispersion_lower` and `dispersion_upper`. Medians are in the unit of
            the measure. An interval is unbounded where too many draws give no curve.
        """
        import pandas as pd

        return pd.DataFrame(
            {"limit_state": state, "median": curve.median, "dispersion": curve.dispersion}
            | parameter_intervals(self._draws[state], confidence)
            for state, curve in self.curves.items()
        )

    def band(
        self, limit_state: str, intensities: ArrayLike, *, confidence: float = CONFIDENCE
    ) -> FloatArray:
        """The pointwise confidence band of one curve.

        Parameters
        ----------
        limit_state
            A key of `curves`.
        intensities
            In the unit of the curve's measure.
        confidence
            The level of the two-sided interval at each intensity, from 0.5 to 0.995.

        Returns
        -------
        ndarray
            The lower and the upper limit of the probability at each intensity, as two rows.
        """
        return confidence_band(curve_samples(self, limit_state), intensities, confidence)


def parameter_intervals(draws: FragilitySamples, confidence: float) -> dict[str, float]:
    with np.errstate(over="ignore"):
        medians = np.exp(interval(draws.log_medians, confidence)).tolist()
    low, high = interval(draws.dispersions, confidence)
    return {
        "median_lower": medians[0],
        "median_upper": medians[1],
        "dispersion_lower": max(low, 0.0),
        "dispersion_upper": high,
    }


def confidence_band(
    draws: FragilitySamples, intensities: ArrayLike, confidence: float
) -> FloatArray:
    levels = np.log(np.maximum(np.atleast_1d(intensities), 1e-300))
    return np.asarray(ndtr(limits(draws.probits_at(levels), confidence)))


def estimate_fragility(
    models: Sequence[FragilityLikelihood],
    estimator: Estimator,
    measure: IntensityMeasure | str,
    intensities: FloatArray,
    notes: Sequence[str] = (),
) -> FragilityFit:
    found = [estimator.estimate(model) for model in models]
    analysed = float(np.nanmin(intensities)), float(np.nanmax(intensities))
    curves = {
        state: checked_curve(state, best, IntensityMeasure.parse(measure), analysed)
        for model, each in zip(models, found, strict=True)
        for state, best in model.curves(each.best).items()
    }
    shares = {
        state: added_share(each.best.deviations[0], added)
        for model, each in zip(models, found, strict=True)
        for state, added in model.added.items()
    }
    draws = {state: samples for each in found for state, samples in each.draws.items()}
    notes = list(dict.fromkeys([*notes, *(note for each in found for note in each.notes)]))
    if (records := round(models[0].likelihood.multiplicity.sum())) < FEW_RECORDS:
        notes.append(f"With {records} records, the curves and their intervals are rough.")
    notes += [*curve_notes(curves, draws, analysed), *crossing_notes(curves)]
    return fit_with_draws(
        curves=curves, analysed=analysed, notes=notes, draws=draws, added_shares=shares
    )


def fit_with_draws(
    *,
    curves: Mapping[str, Fragility],
    analysed: tuple[float, float],
    notes: Sequence[str],
    draws: Mapping[str, FragilitySamples],
    added_shares: Mapping[str, float],
) -> FragilityFit:
    """A fit whose intervals come from `draws`. `added_shares` are as `added_share` gives them."""
    return FragilityFit(
        curves=curves, analysed=analysed, notes=notes, _draws=draws, _added_shares=added_shares
    )


def added_share(fitted: float, added: float) -> float:
    """Of a curve's variance."""
    return float(added**2 / (added**2 + fitted**2))


def checked_curve(
    state: str, best: FragilitySamples, measure: IntensityMeasure, analysed: tuple[float, float]
) -> Fragility:
    low, high = np.log(analysed) + math.log(_FARTHEST_EXTRAPOLATION) * np.array([-1, 1])
    if not low < best.log_medians[0] < high:
        raise AnalysisError(
            f"the median of {state} would lie far outside the intensities of {analysed[0]:g} to "
            f"{analysed[1]:g}; check that its capacity is in the demand's unit, or widen the range"
        )
    return best.first(measure)


def curve_notes(
    curves: Mapping[str, Fragility],
    draws: Mapping[str, FragilitySamples],
    analysed: tuple[float, float],
) -> Iterator[str]:
    for state, curve in curves.items():
        if not analysed[0] <= curve.median <= analysed[1]:
            yield (
                f"The median of {state} is extrapolated: it lies outside the intensities of "
                f"{analysed[0]:g} to {analysed[1]:g} that were analysed."
            )
        if (lost := np.isnan(draws[state].log_medians).mean()) > _MANY_LOST:
            yield (
                f"{lost:.0%} of the draws give no curve for {state}, and count against both ends "
                "of its intervals. Add runs."
            )
        found = vars(curve) | parameter_intervals(draws[state], CONFIDENCE)
        yield from outside_notes(state, found, CONFIDENCE)


def outside_notes(state: str, row: Mapping[str, Any], confidence: float) -> Iterator[str]:
    """Percentiles of draws need not hold the estimate. `row` has the columns of a fit's table."""
    for key, stem in _ESTIMATES.items():
        if key in row and is_outside(row[key], row[stem + "lower"], row[stem + "upper"]):
            yield (
                f"The {key.replace('_', ' ')} of {state} lies outside its {100 * confidence:g}% "
                "interval, so the draws lean to one side of the fit. Use the less safe of the two."
            )


def is_outside(estimate: Any, lower: Any, upper: Any) -> Any:
    """By more than rounding, for numbers or for columns of them."""
    slack = _ROUNDING * (1 + abs(estimate))
    return (estimate < lower - slack) | (estimate > upper + slack)


def crossing_notes(curves: Mapping[str, Fragility]) -> Iterator[str]:
    ordered = sorted(curves, key=lambda state: curves[state].median)
    for milder, worse in itertools.pairwise(ordered):
        levels = np.geomspace(curves[milder].median / 30, curves[worse].median * 30, 400)
        excess = curves[worse].probability(levels) - curves[milder].probability(levels)
        if excess.max() > _VISIBLE_CROSSING:
            yield (
                f"The curves cross: near {levels[excess.argmax()]:.2g}, {worse} is likelier than "
                f"{milder} by {excess.max():.1%}. A joint fit of stripes or IDA prevents that."
            )


def curve_samples(fit: FragilityFit, limit_state: str) -> FragilitySamples:
    """The resampled or posterior curves behind that state's intervals."""
    if limit_state not in fit.curves:
        remedy = suggestion(limit_state, fit.curves)
        raise InputError(f"there is no limit state '{limit_state}'; {remedy}")
    return fit._draws[limit_state]


def added_variance_shares(fit: FragilityFit) -> Mapping[str, float]:
    """For each limit state, the share of the curve's variance that was added, not fitted."""
    return fit._added_shares
