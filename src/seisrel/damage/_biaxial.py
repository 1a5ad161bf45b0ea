"""Indices of a member bent about both axes (Naskar 2023, Eqs. 1.6 to 1.25)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from seisrel.damage._indices import member_index
from seisrel.damage._response import MemberResponse, ramp
from seisrel.errors import InputError, require_between, suggestion
from seisrel.units import FloatArray

_RULES = ("half", "energy", "index", "sum", "srss")


def combined_index(rule: str, indices: Sequence[float], energies: Sequence[float] = ()) -> float:
    """A member's biaxial damage index, from those of its two directions.

    Parameters
    ----------
    rule
        "srss" is the root of the sum of squares (Eq. 1.11). The others take the larger index, plus
        a share of the smaller: "half" (1.6), its share of the two `energies` ("energy", 1.7), its
        share of the two indices ("index", 1.8) or all of it ("sum", 1.10).
    indices
        The damage index in each of the two directions.
    energies
        The energy dissipated in each, in any one unit. Only the rule "energy" needs them.

    Returns
    -------
    float
        The combined index.

    References
    ----------
    Naskar (2023), Eqs. 1.6 to 1.8, 1.10 and 1.11.
    """
    if rule not in _RULES:
        raise InputError(f"there is no rule '{rule}'; {suggestion(rule, _RULES)}")
    weights = {"half": (1, 1), "energy": energies}.get(rule, indices)
    if not len(indices) == len(weights) == 2 or min(*indices, *weights) < 0:
        raise InputError("give two indices, and for the rule 'energy' two energies, none negative")
    if rule == "srss":
        return float(np.hypot(indices[0], indices[1]))
    smaller = int(np.argmin(indices))
    share = 1.0 if rule == "sum" else weights[smaller] / (sum(weights) or 1)
    return indices[1 - smaller] + share * indices[smaller]


def summed_energy_index(
    responses: Sequence[MemberResponse],
    *,
    beta: float,
    normalised: bool = False,
    resultant: MemberResponse | None = None,
) -> float:
    """A biaxial Park-Ang index: both directions' energy, with the larger peak deformation.

    Parameters
    ----------
    responses
        One for each direction, in the same units. That with the larger peak gives the capacities.
    beta
        The weight of the energy.
    normalised
        Weigh the deformation by 1 − β, and measure the energy by the plastic work of a monotonic
        push (Eq. 1.16). This needs `yield_deformation`, and a `beta` of at most 1.
    resultant
        The largest resultant deformation and the capacities along it, to use instead (Eqs. 1.17 and
        1.18). Its own energy is not used.

    Returns
    -------
    float
        The damage index.

    References
    ----------
    Naskar (2023), Eqs. 1.9 and 1.16 to 1.18.
    """
    for response in responses:
        response.check()
    governing = resultant or max(responses, key=lambda response: float(response.peak))
    both = replace(governing, energy=sum(response.energy for response in responses))
    if not normalised:
        return float(member_index("park-ang", both, beta=beta))
    require_between("beta", beta, 0, 1)
    both.check()
    return float((1 - beta) * both.peak / both.ultimate + beta * both.energy_over_plastic)


def guo_index(
    rotations: ArrayLike,
    moments: ArrayLike,
    *,
    yield_rotations: Sequence[float],
    ultimate_rotations: Sequence[float],
    yield_moments: Sequence[float],
    beta: float = 0.1,
    exponent: float = 1.5,
    factor: float = 2.5,
) -> FloatArray:
    """The biaxial damage index of Guo and others (2016), along a hinge's response history.

    Capacities between the axes lie on an ellipse, and unloading has the initial stiffness.

    Parameters
    ----------
    rotations
        The hinge's rotations in rad, with a row a sample and a column for each of the two axes.
    moments
        Its moments in the same shape, in the unit of `yield_moments`.
    yield_rotations, ultimate_rotations
        About each axis, in rad. The ultimate ones are under monotonic load.
    yield_moments
        About each axis.
    beta
        The weight of the energy, from 0 to 1.
    exponent, factor
        Plastic work counts `factor`·μ^`exponent` times, where μ is the largest share so far of the
        range from yield to ultimate rotation.

    Returns
    -------
    ndarray
        The index at each sample. With the defaults, an elasto-plastic hinge under monotonic load
        reaches 1 at its ultimate rotation.

    References
    ----------
    Guo and others (2016), as in Naskar (2023), Eqs. 1.20 to 1.25.
    """
    theta, moment = np.asarray(rotations, dtype=float), np.asarray(moments, dtype=float)
    if theta.shape != moment.shape or theta.shape[1:] != (2,):
        raise InputError("give rotations and moments with a row a sample and a column an axis")
    capacities = np.array([yield_rotations, ultimate_rotations, yield_moments], dtype=float)
    if not (capacities.min() > 0 and (capacities[1] > capacities[0]).all()):
        raise InputError("give capacities above zero, and ultimate rotations beyond yield")
    require_between("beta", beta, 0, 1)
    # Eqs. 1.21 to 1.23
    angle = np.arctan2(theta[:, 1], theta[:, 0])
    at_yield, ultimate, strength = (
        1 / np.hypot(np.cos(angle) / first, np.sin(angle) / second) for first, second in capacities
    )
    used = ramp(np.hypot(*theta.T) - at_yield) / (ultimate - at_yield)
    # Eqs. 1.24 and 1.25, with the largest so far, so that a monotonic failure gives 1
    reached = np.maximum.accumulate(used)
    weight = factor * reached**exponent / (strength * (ultimate - at_yield))
    plastic = theta - moment * capacities[0] / capacities[2]
    work = ((moment[1:] + moment[:-1]) / 2 * np.diff(plastic, axis=0)).sum(axis=1)
    # Eq. 1.20
    energy = np.append(0.0, np.cumsum((weight[1:] + weight[:-1]) / 2 * work))
    return np.asarray((1 - beta) * reached + beta * energy)
