"""Multiplication factors (MF) on the earthquake's forces, storey by storey."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from seisrel.buildings import AnyFrame
from seisrel.buildings.internal import infill_panels, require_plane
from seisrel.design._brief import DesignBrief
from seisrel.errors import InputError, require_between, suggestion

_SCARLET_STOREYS, _SCARLET_FACTORS = (6, 20), (1.86, 3.28)
_EUROCODE_THRESHOLD = 1.1


@dataclass(frozen=True)
class Scheme:
    """Multiplication factors (MF) on the earthquake's design forces, storey by storey.

    Parameters
    ----------
    factors
        From the ground storey up, each from 1 to 10; storeys beyond them get 1. They multiply the
        earthquake's moments and shears in a storey's columns, and not its axial forces. Each is
        rounded up to a multiple of 0.01.
    beams
        Whether a storey's factor applies to the beams on top of it too.
    """

    factors: Sequence[float] = ()
    beams: bool = False

    def __post_init__(self) -> None:
        for factor in self.factors:
            require_between("a multiplication factor", factor, 1, 10)
        factors = [math.ceil(round(100 * factor, 6)) / 100 for factor in self.factors]
        while factors and factors[-1] == 1:
            factors.pop()
        object.__setattr__(self, "factors", tuple(factors))

    @property
    def label(self) -> str:
        """A short name, as in MF2.5-2 or MF2.5+beams."""
        numbers = "-".join(f"{factor:g}" for factor in self.factors) or "1"
        return f"MF{numbers}" + ("+beams" if self.beams and self.factors else "")

    def by_storey(self, storeys: int) -> tuple[float, ...]:
        """A factor for every storey of a building.

        Parameters
        ----------
        storeys
            The number of storeys.

        Returns
        -------
        tuple
            `factors`, and 1 for each storey above them.

        Raises
        ------
        InputError
            If there are more factors than storeys.
        """
        if len(self.factors) > storeys:
            raise InputError(
                f"there are {len(self.factors)} factors for {storeys} storeys; "
                "give at most one a storey, from the ground up"
            )
        return (*self.factors, *[1.0] * (storeys - len(self.factors)))


@dataclass(frozen=True, kw_only=True)
class UnmagnifiedDesign:
    """What a rule may depend on: the brief, and the frame designed with no factor."""

    brief: DesignBrief
    frame: AnyFrame
    floor_forces_kn: Sequence[float]


def apply_rule(name: str, base: UnmagnifiedDesign) -> tuple[Scheme, str]:
    """The scheme that a named rule gives for this building, and how it arose."""
    if name not in SCHEME_RULES:
        raise InputError(f"there is no scheme '{name}'; {suggestion(name, SCHEME_RULES)}")
    return SCHEME_RULES[name](base)


def _is_1893(base: UnmagnifiedDesign) -> tuple[Scheme, str]:
    return (
        _on(base, _open(base), 2.5, beams=True),
        "IS 1893:2002 cl. 7.10.3(a): 2.5 on the columns and beams of the open storey",
    )


def _bulgaria(base: UnmagnifiedDesign) -> tuple[Scheme, str]:
    return _on(base, _open(base), 3.0), "Bulgarian code of 1987: 3 on the open storey"


def _si_413(base: UnmagnifiedDesign) -> tuple[Scheme, str]:
    reduction = base.brief.response_reduction
    return (
        _on(base, _with_neighbours(base), max(0.6 * reduction, 1)),
        f"SI 413:1995: 0.6·R with R = {reduction:g}, on the open storey and its neighbours",
    )


def _scarlet(base: UnmagnifiedDesign) -> tuple[Scheme, str]:
    factor = float(np.interp(base.brief.storeys, _SCARLET_STOREYS, _SCARLET_FACTORS))
    return (
        _on(base, _with_neighbours(base), factor),
        "Scarlet (1997): 1.86 at 6 storeys to 3.28 at 20, taken as straight between and as "
        "constant beyond, on the open storey and its neighbours",
    )


def _eurocode_8(base: UnmagnifiedDesign) -> tuple[Scheme, str]:
    infill_kn = np.zeros(base.frame.storeys)
    for panel in infill_panels(require_plane(base.frame, "the Eurocode8 rule")):
        infill_kn[panel.storey] += max(panel.backbone.forces_kn)
    lost_kn = np.append(np.diff(infill_kn), 0.0)
    shears_kn = np.cumsum(base.floor_forces_kn[::-1])[::-1]
    factors = np.minimum(1 + lost_kn / shears_kn, base.brief.response_reduction)
    raised = np.flatnonzero(factors >= _EUROCODE_THRESHOLD)
    working = "".join(
        f"; storey {s + 1}: 1 + {lost_kn[s]:.0f}/{shears_kn[s]:.0f} kN" for s in raised
    )
    return (
        Scheme(np.where(factors >= _EUROCODE_THRESHOLD, factors, 1.0).tolist()),
        f"EN 1998-1 cl. 4.3.6.3.2: 1 + ΔV_Rw/ΣV_Ed, at most q = R = "
        f"{base.brief.response_reduction:g}, where that is 1.1 or more{working}",
    )


def _lower_half(factor: float) -> Callable[[UnmagnifiedDesign], tuple[Scheme, str]]:
    return lambda base: (
        _on(base, range(math.ceil(base.brief.storeys / 2)), factor),
        f"Haran Pragalath (2015) section 6.8: {factor:g} on the lower half of the storeys",
    )


def _on(
    base: UnmagnifiedDesign, storeys: Iterable[int], factor: float, *, beams: bool = False
) -> Scheme:
    chosen = set(storeys)
    return Scheme([factor if s in chosen else 1.0 for s in range(base.brief.storeys)], beams)


def _open(base: UnmagnifiedDesign) -> list[int]:
    if not base.brief.open_storeys:
        raise InputError(
            "this rule is for a storey with no infill under one that has some, and there is "
            "none; change infill, or give the factors yourself"
        )
    return base.brief.open_storeys


def _with_neighbours(base: UnmagnifiedDesign) -> list[int]:
    return [storey + offset for storey in _open(base) for offset in (-1, 0, 1)]


SCHEME_RULES: dict[str, Callable[[UnmagnifiedDesign], tuple[Scheme, str]]] = {
    "IS1893:2002": _is_1893,
    "Eurocode8": _eurocode_8,
    "SI413": _si_413,
    "Bulgaria": _bulgaria,
    "Scarlet": _scarlet,
    "lower-half-2.5": _lower_half(2.5),
    "lower-half-3": _lower_half(3.0),
}
