"""From members' (local) damage indices to the global ones of storeys and of the building."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from seisrel.damage._scales import damage_state
from seisrel.errors import InputError, require_between
from seisrel.units import FloatArray

# Naskar (2023) Table 4.11
_MOST, _SOME = 0.5, 0.1


def weighted_index(indices: ArrayLike, weights: ArrayLike, *, exponent: float = 0.0) -> float:
    """A storey's or a building's damage index, as a weighted mean: Σ w·D^(m+1) / Σ w·D^m.

    With dissipated energies as weights this is Park and Ang's rule, and with gravity loads and an
    exponent of 1 it is Bracci's.

    Parameters
    ----------
    indices
        The damage indices D of the members or storeys.
    weights
        A weight w for each, in any one unit.
    exponent
        m. Above zero, the more damaged count for more.

    Returns
    -------
    float
        The index; zero if nothing has both weight and damage.

    References
    ----------
    Niharika (2023), Eqs. 1.37 to 1.40 and 1.54 to 1.56.
    """
    indices, weights = _magnitudes(indices, "indices"), _magnitudes(weights, "weights")
    require_between("exponent", exponent, 0, 20)
    if indices.shape != weights.shape:
        raise InputError(f"{indices.size} indices have {weights.size} weights; give each one")
    shares = weights * indices**exponent
    return float(shares @ indices / shares.sum()) if shares.any() else 0.0


def triangular_index(storey_indices: ArrayLike, *, normalised: bool = True) -> float:
    """A building's damage index, in which storey k of N weighs (N + 1 − k)/N.

    Parameters
    ----------
    storey_indices
        The storeys' damage indices, from the ground up.
    normalised
        Divide by the sum of the weights. As published they add up to (N + 1)/2, so without this no
        scale of damage states suits the index.

    Returns
    -------
    float
        The index.

    References
    ----------
    Niharika (2023), Eqs. 1.51 to 1.53.
    """
    indices = _magnitudes(storey_indices, "storey_indices")
    weights = np.arange(len(indices), 0, -1) / len(indices)
    return float(weights @ indices / (weights.sum() if normalised else 1))


def state_by_members(
    ground_columns: ArrayLike, beams_by_floor: Sequence[ArrayLike], scale: str = "park-ang"
) -> str:
    """A building's damage state, from how many of its members reach each state.

    It is the worst state reached by half the ground storey's columns, or by a tenth of them and
    half the beams of any one floor. The rule looks at no column above the ground storey.

    Parameters
    ----------
    ground_columns
        The damage index of each column of the ground storey, at its worse end.
    beams_by_floor
        For each floor, the damage index of each beam, at its worse end.
    scale
        The scale of the members' damage states, as in `damage_state`.

    Returns
    -------
    str
        The name of the state.

    References
    ----------
    Naskar (2023), Table 4.11.
    """
    return damage_state(index_by_members(ground_columns, beams_by_floor), scale)


def index_by_members(ground_columns: ArrayLike, beams_by_floor: Sequence[ArrayLike]) -> float:
    """The largest index that members reach in the numbers which `state_by_members` asks for."""

    def reached_by(share: float, indices: ArrayLike, name: str) -> float:
        worst_first = np.sort(_magnitudes(indices, name))[::-1]
        return float(worst_first[math.ceil(round(share * len(worst_first), 9)) - 1])

    most, some = (reached_by(share, ground_columns, "ground_columns") for share in (_MOST, _SOME))
    beams = max((reached_by(_MOST, each, "beams_by_floor") for each in beams_by_floor), default=0)
    return max(most, min(some, beams))


def storey_weights(energies: ArrayLike) -> FloatArray:
    """Each storey's weight in a building's damage, from the energy that it dissipates.

    The storeys below the one that dissipates most are raised to its weight.

    Parameters
    ----------
    energies
        Of each storey from the ground up, in any one unit.

    Returns
    -------
    ndarray
        The weights, which add up to 1.

    Raises
    ------
    InputError
        If no storey dissipated energy.

    References
    ----------
    Niharika (2023), section 5.2.4.
    """
    weights = _magnitudes(energies, "energies")
    if not weights.any():
        raise InputError("no storey dissipated energy, so none has a weight; push further")
    weights[: weights.argmax()] = weights.max()
    return np.asarray(weights / weights.sum())


def _magnitudes(values: ArrayLike, name: str) -> FloatArray:
    array = np.array(values, dtype=float)
    if array.ndim != 1 or not array.size or not np.all(np.isfinite(array) & (array >= 0)):
        raise InputError(f"give {name} as a list of finite numbers, none below zero")
    return array
