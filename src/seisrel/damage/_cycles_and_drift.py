"""Damage indices that count cycles or read interstorey drift, and take no energy."""

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import InputError, require_between, require_positive


def mizuhata_index(
    *, amplitudes: ArrayLike, cycles: ArrayLike, cycles_to_failure: ArrayLike, ultimate: float
) -> float:
    """Mizuhata and Nishigaki's damage index: peak deformation plus low-cycle fatigue.

    Parameters
    ----------
    amplitudes
        The deformation amplitudes of the loading, in the unit of `ultimate`.
    cycles
        The number of cycles applied at each amplitude.
    cycles_to_failure
        The number of cycles that would cause failure at each amplitude.
    ultimate
        The deformation at failure under monotonic load.

    Returns
    -------
    float
        The index.

    References
    ----------
    Naskar (2023), Eq. 1.3.
    """
    require_positive(ultimate=ultimate)
    amplitude = np.asarray(amplitudes, dtype=float) / ultimate
    used = np.asarray(cycles, dtype=float) / np.asarray(cycles_to_failure, dtype=float)
    if amplitude.shape != used.shape or not np.all(
        np.isfinite(used) & (used >= 0) & (amplitude >= 0)
    ):
        raise InputError("give cycles and cycles_to_failure for each amplitude, none negative")
    fatigue = np.where(used <= 0.078, 0.609 * used**0.715, used**0.910)
    return float(amplitude.max() + np.sum(fatigue * np.maximum(1 - amplitude, 0)))


def rossetto_elnashai_index(drift: float) -> float:
    """Rossetto and Elnashai's damage index of a non-ductile frame, from its drift.

    Parameters
    ----------
    drift
        The peak interstorey drift ratio, not a percentage.

    Returns
    -------
    float
        From 0 to 100, for the scale "rossetto-elnashai" of `damage_state`.

    References
    ----------
    Borg (2015), Eq. 2.39, with its constant corrected.
    """
    require_between("drift", drift, 0, 0.2, "a ratio, not a percentage")
    return float(np.clip(34.89 * np.log(100 * drift) + 39.39, 0, 100)) if drift else 0.0
