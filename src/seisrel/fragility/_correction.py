"""A control variate: a cheap model's EDPs, corrected by a few runs of an exact one."""

import numpy as np

from seisrel.fragility._estimation import IntArray
from seisrel.units import FloatArray

FEWEST_PAIRS = 3
_FEWEST_FOR_A_SLOPE = 6


def evenly_ranked(intensities: FloatArray, count: int) -> IntArray:
    """The middle run of each of `count` equal groups, in order of intensity."""
    count = min(count, len(intensities))
    ranks = (np.arange(count) + 0.5) * len(intensities) / max(count, 1)
    return np.asarray(np.argsort(intensities, kind="stable")[ranks.astype(int)])


def correction_terms(intensities: FloatArray, paired: IntArray) -> FloatArray:
    """A constant, and ln intensity too if any pair can be spared from its slope."""
    levels, counts = np.unique(intensities[paired], return_counts=True)
    sloped = len(paired) >= _FEWEST_FOR_A_SLOPE and (
        len(levels) > 2 or 1 < min(counts) < sum(counts)
    )
    return np.vander(np.log(intensities), 1 + sloped)


def log_corrections(terms: FloatArray, paired: IntArray, log_ratios: FloatArray) -> FloatArray:
    """Runs × storeys, from ln(exact / cheap) in the `paired` runs.

    This is a control variate: a power law through the corrected demands is the cheap model's from
    all runs, times that of the ratio from the pairs.
    """
    return np.asarray(terms @ np.linalg.lstsq(terms[paired], log_ratios, rcond=None)[0])


def jackknife_deviations(estimates: FloatArray, runs: int) -> FloatArray:
    """Of estimates that each leave one pair out, scaled so that their squares sum to the variance.

    That is the variance about what the exact model would give in all `runs`, hence the factor for
    a finite population (Cochran 1977, section 2.6).
    """
    pairs = len(estimates)
    scale = np.sqrt((pairs - 1) / pairs * (1 - pairs / runs))
    return np.asarray(scale * (estimates - estimates.mean(axis=0)))


def drawn_errors(deviations: FloatArray, terms: int, draws: int, seed: int) -> FloatArray:
    """Student's t with the jackknife's covariance. One seed pairs the draws of several frames."""
    rng, freedom = np.random.default_rng([seed, len(deviations)]), len(deviations) - terms
    normal = rng.standard_normal((draws, len(deviations))) @ deviations
    return np.asarray(normal * np.sqrt(freedom / rng.chisquare(freedom, (draws, 1))))
