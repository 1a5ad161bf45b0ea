"""Checks of a test's history: wrong units, which are refused, and anomalies, which are noted."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from seisrel.errors import InputError
from seisrel.specimens._history import History

_OFF_ZERO, _OFF_ZERO_OF_YIELD, _GAP, _DENSE_POINTS = 0.1, 0.2, 0.5, 200
_SPIKE, _CLOSE = 0.1, 0.02
# The PEER tests span 1 to 16% of drift, and moments of 0.05 to 0.27 b·h²·fc.
_DRIFTS, _MOMENTS = (0.003, 0.4), (0.003, 2.0)


def require_plausible_units(history: History, member: Mapping[str, float]) -> None:
    """Catches a wrong unit. What `member` does not state is not checked."""
    span, width, depth, fc_mpa = (
        member.get(name, math.nan) for name in ("ls_mm", "b_mm", "h_mm", "fc_mpa")
    )
    drift = np.abs(history.displacement_mm).max() / span
    if drift < _DRIFTS[0] or drift > _DRIFTS[1]:
        raise InputError(
            f"its largest drift would be {drift:.2%}; check the unit of its displacements, and "
            "its shear span"
        )
    moment = 1000 * np.abs(history.force_kn).max() * span / (width * depth**2 * fc_mpa)
    if moment < _MOMENTS[0] or moment > _MOMENTS[1]:
        raise InputError(
            f"its largest moment would be {moment:.3g} b·h²·fc; check the unit of its forces"
        )


def anomaly_notes(history: History, yield_mm: float) -> Iterator[str]:
    yield from history.notes
    displacement, force = history.displacement_mm, history.force_kn
    reach_mm, strength_kn = np.abs(displacement).max(), np.abs(force).max()
    at_rest_mm = min(_OFF_ZERO * reach_mm, _OFF_ZERO_OF_YIELD * yield_mm)
    if abs(displacement[0]) > at_rest_mm or abs(force[0]) > _OFF_ZERO * strength_kn:
        yield "The record does not start from rest, and is used as it is."
    steps = np.abs(np.diff(displacement))
    if len(steps) > _DENSE_POINTS and steps.max() > _GAP * reach_mm:
        yield f"The displacement jumps after sample {steps.argmax() + 1}; a part may be missing."
    for sign in (1, -1):
        peak = int((sign * force).argmax())
        if 0 < peak < len(steps) and steps[peak - 1 : peak + 1].max() < _CLOSE * reach_mm:
            rises_kn = sign * (force[peak] - force[[peak - 1, peak + 1]])
            if rises_kn.min() > _SPIKE * strength_kn:
                yield f"The strength rests on a spike at sample {peak + 1}; remove it if false."
