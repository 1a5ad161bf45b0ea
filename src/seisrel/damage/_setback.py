"""Setback indices, and the regressions of damage on them and on drift (Chauhan 2024)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import InputError, require_between, suggestion

# The ranges of the data; the roof drifts are ratios.
_PERIODS_S, _OF_BAYS, _OF_STOREYS = (0.3215, 1.0255), (1, 1.67), (1, 1.25)
_DRIFTS = {
    "habibi-asadi": (0.0046, 0.01544),
    "dynamic-polynomial": (0.0046, 0.01544),
    "static-power-law": (0.0004, 0.00475),
}
_RANGE = "the range of the regression's data"
# Eq. 12: the constant; then powers 1 to 4 of the period, the product and the drift in percent.
_CONSTANT = -0.278
_POWERS = (
    (0.0414, -0.007, -0.014, 0.0099),
    (0.6379, -0.629, 0.2709, -0.043),
    (0.1575, -0.254, 0.1832, -0.048),
)


class Setback(NamedTuple):
    """The setback indices of an elevation. Both are 1 if it is regular, and neither sees torsion.

    Attributes
    ----------
    of_storeys
        φs, the mean ratio of a level's width to that of the level above.
    of_bays
        φb, the mean ratio of a bay's height to that of the next lower bay.
    """

    of_storeys: float
    of_bays: float


def setback_indices(level_widths_m: ArrayLike, bay_heights_m: ArrayLike) -> Setback:
    """The indices of a building's vertical irregularity, in one direction.

    Parameters
    ----------
    level_widths_m
        The width of each level, from the ground up, in m.
    bay_heights_m
        The height of each bay, in any order, in m.

    Returns
    -------
    Setback
        φs and φb.

    References
    ----------
    Chauhan (2024), Eqs. 5 and 6.
    """
    widths, heights = (np.array(each, dtype=float) for each in (level_widths_m, bay_heights_m))
    for values in (widths, heights):
        if values.ndim != 1 or not values.size or not np.all(np.isfinite(values) & (values > 0)):
            raise InputError("give the levels' widths and the bays' heights as lists above zero")
    return Setback(
        *(
            float(np.mean(values[:-1] / values[1:])) if len(values) > 1 else 1.0
            for values in (widths, np.sort(heights)[::-1])
        )
    )


def drift_regression_index(
    roof_drift: float, *, code_period_s: float, setback: Setback, model: str = "habibi-asadi"
) -> float:
    """A setback building's damage index, by a regression on its roof drift, period and setbacks.

    Parameters
    ----------
    roof_drift
        The roof's displacement over its height: a ratio from 0.0046 to 0.01544, or for
        "static-power-law" from 0.0004 to 0.00475.
    code_period_s
        0.09·h/√L, and not the modal period: from 0.3215 to 1.0255 s.
    setback
        The indices in the same direction: φs from 1 to 1.25, and φb from 1 to 1.67.
    model
        "habibi-asadi" is Eq. 11, and "dynamic-polynomial" (Eq. 12) only a fit to it.
        "static-power-law" (Eq. 10) is on another scale, explains 3% of its data's variance, and
        falls as drift rises.

    Returns
    -------
    float
        The index, as a fraction.

    Raises
    ------
    InputError
        If an input lies outside those ranges, which are of the regression's data.

    References
    ----------
    Chauhan (2024), Eqs. 10 to 12.
    """
    if model not in _DRIFTS:
        raise InputError(f"there is no regression '{model}'; {suggestion(model, _DRIFTS)}")
    storeys, bays = setback
    require_between("roof_drift", roof_drift, *_DRIFTS[model], f"a ratio, in {_RANGE}")
    require_between("code_period_s", code_period_s, *_PERIODS_S, _RANGE)
    require_between("the setback of storeys", storeys, *_OF_STOREYS, _RANGE)
    require_between("the setback of bays", bays, *_OF_BAYS, _RANGE)
    period, percent, product = code_period_s, 100 * roof_drift, storeys * bays
    if model == "habibi-asadi":
        return float(0.0671 * period**0.8688 * bays**-0.0335 * storeys**0.5797 * percent**0.6971)
    if model == "static-power-law":
        return float(0.08395 * period**0.430 * bays**0.813 * storeys**-1.433 * percent**-0.091)
    crossed = -0.002 * period * product + 0.0057 * product * percent + 0.0333 * period * percent
    powers = np.power.outer([period, product, percent], np.arange(1, 5))
    return float(_CONSTANT + np.sum(powers * _POWERS) + crossed)
