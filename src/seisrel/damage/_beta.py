"""Published expressions for β, the weight of energy, as Borg (2015, section 2) quotes them."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import InputError
from seisrel.units import FloatArray

_LARGEST_STEEL_RATIO, _LARGEST_LOAD_RATIO = 0.15, 1.5


def park_ang_beta(
    *, ls_d: ArrayLike, nu: ArrayLike, rho_tension: ArrayLike, rho_w: ArrayLike, clip: bool = True
) -> FloatArray:
    """Park and Ang's expression for β, the weight of hysteretic energy in their damage index.

    Parameters
    ----------
    ls_d
        Shear span over depth. Under 1.7, that is taken.
    nu
        Axial load ratio, with compression positive. Under 0.2, that is taken.
    rho_tension
        Ratio of the tension steel, not a percentage. Under 0.0075, that is taken.
    rho_w
        Volumetric ratio of the confining steel, not a percentage.
    clip
        The expression can be negative. With `clip`, that gives zero and a warning.

    Returns
    -------
    ndarray
        β, in the shape to which the inputs broadcast.

    Raises
    ------
    InputError
        If `nu` lies outside 0 to 1.5, or a steel ratio outside 0 to 0.15.

    References
    ----------
    Borg (2015), Eq. 2.36.
    """
    beta = (
        -0.447
        + 0.073 * np.maximum(ls_d, 1.7)
        + 0.24 * np.maximum(_load_ratio(nu), 0.2)
        + 0.314 * np.maximum(_percent(rho_tension), 0.75)
    ) * 0.7 ** _percent(rho_w)
    if clip and np.any(beta < 0):
        warnings.warn("Park and Ang's expression gives a negative β; zero is used", stacklevel=2)
        beta = np.maximum(beta, 0.0)
    return np.asarray(beta)


def kunnath_beta(*, nu: ArrayLike, s_r: ArrayLike, rho_w: ArrayLike) -> FloatArray:
    """The expression for β, the weight of hysteretic energy, in Kunnath's damage index.

    Parameters
    ----------
    nu
        Axial load ratio, with compression positive.
    s_r
        A normalised steel ratio, which Borg (2015) does not define further.
    rho_w
        Volumetric ratio of the confining steel, not a percentage.

    Returns
    -------
    ndarray
        β, in the shape to which the inputs broadcast.

    Raises
    ------
    InputError
        If `nu` lies outside 0 to 1.5, or `rho_w` outside 0 to 0.15.

    References
    ----------
    Borg (2015), Eq. 2.37.
    """
    beta = 0.37 * _load_ratio(nu) + 0.36 * (np.asarray(s_r) - 0.2) ** 2
    return np.asarray(beta * 0.9 ** _percent(rho_w))


def _load_ratio(nu: ArrayLike) -> FloatArray:
    values = np.asarray(nu, dtype=float)
    if np.any((values < 0) | (values > _LARGEST_LOAD_RATIO)):
        raise InputError("nu lies outside 0 to 1.5; give a ratio, with compression positive")
    return values


def _percent(ratio: ArrayLike) -> FloatArray:
    values = np.asarray(ratio, dtype=float)
    if np.any((values < 0) | (values > _LARGEST_STEEL_RATIO)):
        raise InputError("a steel ratio lies outside 0 to 0.15; give a ratio, not a percentage")
    return np.asarray(100 * values)
