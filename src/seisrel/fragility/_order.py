"""Keeping limit states in order: a worse one must never be the more frequent."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np
from scipy.special import logsumexp

from seisrel.fragility._curve import Fragility, log_intensity_at
from seisrel.units import FloatArray

# Of a hazard curve on logarithmic axes. One dispersion for stripes or IDA may raise the worst
# state's index, so it is kept for usual slopes. One law for a cloud leaves that index as it is.
USUAL_SLOPE, STEEPEST_SLOPE = 3.0, 8.0
ROUNDING = 1e-9
_PROBITS = np.linspace(-37, 9, 461)

Pair = tuple[str, str]


def milder_and_worse(severities: Mapping[str, float]) -> Iterator[Pair]:
    """Every pair of states of which the second has the larger severity, such as its capacity."""
    for milder, worse in itertools.permutations(severities, 2):
        if severities[milder] < severities[worse]:
            yield milder, worse


def reversed_states(
    curves: Mapping[str, Fragility], severities: Mapping[str, float], steepest: float
) -> Pair | None:
    """Two states whose medians, or risks under a hazard of a slope up to `steepest`, are reversed.

    Any two curves of unequal dispersion cross somewhere. That matters only if it turns the risks.
    """
    risks = {state: _log_risks(curve, steepest) for state, curve in curves.items()}
    for milder, worse in milder_and_worse(severities):
        if (risks[worse] > risks[milder] + ROUNDING).any():
            return milder, worse
    return None


def joined_note(pair: Pair) -> str:
    return (
        f"Fitted apart, {pair[1]} could come out more frequent than the milder {pair[0]}, so all "
        "states share one dispersion. That raises the index of a state whose own is wider."
    )


def reversal_note(pair: Pair) -> str:
    return (
        f"{pair[1]} can come out more frequent than the milder {pair[0]}, which no building "
        "allows, so the runs do not tell the two apart. Use the lower index for both."
    )


def _log_risks(curve: Fragility, steepest: float) -> FloatArray:
    """But for constants: from the median alone, and under hazards that are power laws."""
    slopes = np.linspace(0, steepest, 9)[1:, None]
    rates = logsumexp(-slopes * log_intensity_at(curve, _PROBITS) - _PROBITS**2 / 2, axis=1)
    return np.append(-np.log(curve.median), rates)
