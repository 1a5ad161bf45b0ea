"""Park and Ang's damage index and its variants, as Naskar (2023, Table 1.1) lists them.

A parameter's value does not carry over from one index to another.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from seisrel.damage._response import MemberResponse, ramp
from seisrel.errors import InputError, require_between, suggestion

# Keeps a power's gradient finite where its base is zero.
_TINY = 1e-200


class IndexParameter(NamedTuple):
    """A parameter of a damage index, such as β.

    Attributes
    ----------
    usual
        Its usual value, which centres its prior in a calibration.
    upper
        Its upper bound. The lower one is 0.
    """

    usual: float
    upper: float = math.inf


@dataclass(frozen=True, eq=False)
class DamageIndex:
    """A member's damage index, as `damage_index` makes it.

    Attributes
    ----------
    name
        By which `member_index` and a calibration know it.
    formula
        Takes a `MemberResponse` and each of `parameters` by name. It checks none of them;
        `member_index` does.
    parameters
        The usual value and the bound of each, by name.
    """

    name: str
    formula: Callable[..., Any] = field(repr=False)
    parameters: Mapping[str, IndexParameter]


_INDICES: dict[str, DamageIndex] = {}


def damage_index(
    name: str, **parameters: tuple[float] | tuple[float, float]
) -> Callable[[Callable[..., Any]], DamageIndex]:
    """Make a function into a damage index that can be used and calibrated by name.

    The function takes a `MemberResponse` and the parameters. It must use arithmetic and `abs`
    alone, and never fall as the test goes on.

    Parameters
    ----------
    name
        A name that no other index has.
    **parameters
        Each parameter's usual value, and its upper bound if it has one: `beta=(0.1, 1)`.

    Returns
    -------
    callable
        A decorator that registers the function, and returns its `DamageIndex`.
    """

    def register(formula: Callable[..., Any]) -> DamageIndex:
        if name in _INDICES:
            raise InputError(f"there is an index '{name}' already; choose another name")
        bounds = {key: IndexParameter(*given) for key, given in parameters.items()}
        _INDICES[name] = DamageIndex(name, formula, bounds)
        return _INDICES[name]

    return register


def find_index(name: str) -> DamageIndex:
    if name not in _INDICES:
        raise InputError(f"there is no damage index '{name}'; {suggestion(name, _INDICES)}")
    return _INDICES[name]


def member_index(name: str, response: MemberResponse, **parameters: Any) -> Any:
    """A member's damage index, as in `member_index("park-ang", response, beta=0.15)`.

    Parameters
    ----------
    name
        "park-ang", one of its variants that docs/damage.md lists, or an index made with
        `damage_index`.
    response
        The member's demands and capacities.
    **parameters
        All of the index's parameters, as numbers or arrays. A value does not carry over from one
        index to another.

    Returns
    -------
    float or ndarray
        The index, in the shape to which the response and the parameters broadcast.

    Raises
    ------
    InputError
        If the index is unknown, a parameter is missing or out of bounds, or the response is unsound
        or lacks a field that the index needs.

    References
    ----------
    Naskar (2023), Table 1.1 and Eqs. 1.2 and 1.4.
    """
    index = find_index(name)
    if parameters.keys() != index.parameters.keys():
        raise InputError(f"{name} takes {' and '.join(index.parameters) or 'no parameter'}")
    for key, value in parameters.items():
        for extreme in (np.min(value), np.max(value)):
            require_between(key, extreme, 0, index.parameters[key].upper)
    response.check()
    arrays = {k: None if v is None else np.asarray(v, float) for k, v in vars(response).items()}
    values = {key: np.asarray(value, float) for key, value in parameters.items()}
    return index.formula(MemberResponse(**arrays), **values)


@damage_index("park-ang", beta=(0.15,))
def _park_ang(r: MemberResponse, beta: Any) -> Any:
    """Eq. 1.2. With twist and torque it is the index of Prakash and Belarbi."""
    return r.peak / r.ultimate + beta * r.energy_over_total


@damage_index("kunnath", beta=(0.1,))
def _kunnath(r: MemberResponse, beta: Any) -> Any:
    """The recoverable deformation is that at yield unless given, as in Borg (2015) Eq. 2.37."""
    recovered = r.recoverable_deformation
    recovered = r.needed("yield_deformation") if recovered is None else recovered
    return ramp(r.peak - recovered) / (r.ultimate - recovered) + beta * r.energy_over_total


@damage_index("ghosh", beta=(0.15,))
def _ghosh(r: MemberResponse, beta: Any) -> Any:
    """With curvature and moment it is the index of Stone and Taylor."""
    return r.plastic_share + beta * r.energy_over_total


@damage_index("chai", beta=(0.15, 1))
def _chai(r: MemberResponse, beta: Any) -> Any:
    ductility = r.ultimate / r.needed("yield_deformation")
    modified = ductility * beta / (ductility + (1 - ductility) * beta)
    return r.peak / r.ultimate + modified * (r.energy_over_total - r.plastic_range / r.ultimate)


@damage_index("fajfar-gaspersic", beta=(0.15,))
def _fajfar_gaspersic(r: MemberResponse, beta: Any) -> Any:
    plastic = ramp(r.peak - r.needed("yield_deformation"))
    return (r.peak + beta * r.energy / r.needed("static_energy") * plastic) / r.ultimate


@damage_index("bozorgnia-bertero-1", alpha=(0.3, 1))
def _bozorgnia_bertero_1(r: MemberResponse, alpha: Any) -> Any:
    return (1 - alpha) * r.plastic_share + alpha * r.energy_over_plastic


@damage_index("bozorgnia-bertero-2", alpha=(0.3, 1))
def _bozorgnia_bertero_2(r: MemberResponse, alpha: Any) -> Any:
    return (1 - alpha) * r.plastic_share + alpha * r.energy_over_plastic**0.5


@damage_index("ladjinovic-folic", beta=(0.15,))
def _ladjinovic_folic(r: MemberResponse, beta: Any) -> Any:
    repeated = 1 - r.needed("cyclic_ductility") / r.needed("accumulated_ductility")
    return r.plastic_share + repeated * beta * r.energy_over_plastic


@damage_index("jiang", beta=(0.15, 1))
def _jiang(r: MemberResponse, beta: Any) -> Any:
    cracking = r.needed("cracking_deformation")
    cracked_share = ramp(r.peak - cracking) / (r.ultimate - cracking)
    return (1 - beta) * cracked_share + beta * r.energy_over_plastic


@damage_index("huang", beta=(0.15, 1))
def _huang(r: MemberResponse, beta: Any) -> Any:
    return (1 - beta) * r.plastic_share + beta * r.energy_over_plastic


@damage_index("xiao", beta=(0.15, 1), alpha=(0.5, 1))
def _xiao(r: MemberResponse, beta: Any, alpha: Any) -> Any:
    deformation = (r.plastic_share + _TINY) ** alpha
    return (1 - beta) * deformation + beta * (r.energy_over_total + _TINY) ** (1 - alpha)


@damage_index("bracci", degradation=(0.01,))
def _bracci(r: MemberResponse, degradation: Any) -> Any:
    """Eq. 1.4. Either part is held at 1, beyond which the sum less the product would fall."""
    strength = degradation * r.energy / (r.yield_force * r.needed("yield_deformation"))
    return 1 - ramp(1 - strength) * ramp(1 - r.plastic_share)
