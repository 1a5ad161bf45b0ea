"""What a design code must supply, and the member actions that it is given to check."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel.buildings import Section, Ties
from seisrel.design._brief import DesignBrief
from seisrel.design._interaction import Materials
from seisrel.motions import TargetSpectrum
from seisrel.units import FloatArray

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Check:
    """One requirement of a design code: `demand` must not exceed `capacity`.

    Attributes
    ----------
    name
        What is checked, such as "hoop spacing".
    clause
        The code and the clause that ask for it.
    demand, capacity
        The two values that are compared, in `unit`.
    unit
        Such as "kN" or "mm", or empty.
    working
        How both values arose, in words and figures.
    """

    name: str
    clause: str
    demand: float
    capacity: float
    unit: str = ""
    working: str = ""

    @property
    def passes(self) -> bool:
        """Whether the demand is within the capacity, but for rounding."""
        return bool(self.demand <= self.capacity * (1 + _ROUNDING))


@dataclass(frozen=True)
class DepthLimit:
    """The deepest beam that a code allows, or only prefers if not `binding`."""

    mm: float
    clause: str
    working: str
    binding: bool


@dataclass(frozen=True)
class CalculationStep:
    """One line of a calculation."""

    quantity: str
    working: str
    clause: str


@dataclass(frozen=True, kw_only=True)
class EquivalentStaticLoads:
    """A code's lateral forces, from the ground up, with the calculation that gave them."""

    period_s: float
    floor_forces_kn: tuple[float, ...]
    steps: tuple[CalculationStep, ...]


@dataclass(frozen=True)
class LoadCombination:
    """Load factors. The live load stands on `loaded_bays` (from 0), or without them on all."""

    name: str
    dead: float
    live: float = 0.0
    earthquake: float = 0.0
    loaded_bays: tuple[int, ...] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class BeamActions:
    """On one floor's beams. Factored arrays are combinations × bays; the others, one a bay."""

    brief: DesignBrief
    combinations: Sequence[LoadCombination]
    hogging_knm: FloatArray
    sagging_knm: FloatArray
    shear_kn: FloatArray
    clear_spans_m: FloatArray
    dead_kn_m: FloatArray
    live_kn_m: float | FloatArray
    names: Sequence[str] = ()

    def name(self, member: int) -> str:
        return self.names[member] if self.names else f"bay {member + 1}"


@dataclass(frozen=True, kw_only=True, eq=False)
class ColumnActions:
    """On one storey's columns. Factored arrays are combinations × lines; compression is positive.

    The pairs are for the foot and the head. `beams` has None at the base. `fixities` are each
    joint's ΣK of columns over ΣK of all members, with K = I/L. `contraflexure` is where the
    earthquake's moment changes sign, as a share of the height, in each line.

    In a space frame these are for sway along one axis, with `cross_moment_knm` about the other.
    """

    brief: DesignBrief
    combinations: Sequence[LoadCombination]
    axial_kn: FloatArray
    moment_knm: FloatArray
    shear_kn: FloatArray
    height_m: float
    clear_height_m: float
    beams: tuple[Section | None, Section]
    fixities: tuple[FloatArray, FloatArray]
    storey_stiffness_kn_m: float
    contraflexure: FloatArray
    at_roof: bool | NDArray[np.bool_]
    in_open_storey: bool
    cross_moment_knm: FloatArray | None = None
    beams_meeting: tuple[FloatArray, FloatArray] | None = None
    names: Sequence[str] = ()

    def name(self, member: int) -> str:
        return self.names[member] if self.names else f"line {member + 1}"

    def is_inner(self, end: int) -> NDArray[np.bool_]:
        """Whether a column has a beam on both sides of its foot (0) or its head (1)."""
        if self.beams_meeting is None:
            return np.array([False, *[True] * (self.brief.bays - 1), False])
        return np.asarray(self.beams_meeting[end] == 2)

    @property
    def seismic(self) -> NDArray[np.bool_]:
        return np.array([bool(each.earthquake) for each in self.combinations])


class Code(ABC):
    """A country's rules for loads and members. The search for sections is the same for all.

    Checks are generators, so that a search stops at the first that fails. Those on ties are asked
    twice: `at_ends` for the hinge regions, and for the length between them.
    """

    name: str
    title: str
    seismic_detailing: bool
    stiffness_factors: tuple[float, float]
    """Of the gross inertia of columns, then of beams."""
    analysis_basis: str
    not_checked: tuple[str, ...]
    not_checked_in_plane: tuple[str, ...]
    """What a plane frame's design leaves out besides."""

    @abstractmethod
    def check_brief(self, brief: DesignBrief) -> list[str]:
        """Refuse what the code cannot design, and return notes on where it would ask for more."""

    @abstractmethod
    def spectrum(self, soil: str) -> TargetSpectrum:
        """The elastic spectrum for a PGA of 1 g."""

    @abstractmethod
    def materials(self, brief: DesignBrief) -> Materials: ...

    @abstractmethod
    def concrete_modulus_mpa(self, brief: DesignBrief) -> float: ...

    @abstractmethod
    def seismic_live_shares(self, brief: DesignBrief) -> list[float]:
        """The part of each floor's live load that counts as seismic weight."""

    @abstractmethod
    def earthquake(
        self, brief: DesignBrief, weights_kn: FloatArray
    ) -> EquivalentStaticLoads | None: ...

    @abstractmethod
    def combinations(self, brief: DesignBrief, live_over_dead: float) -> list[LoadCombination]: ...

    def design_eccentricities(self) -> dict[str, tuple[float, float, float]]:
        """The places of a floor's force, each as shares of three analyses.

        These are the force on floors that cannot twist, the force at the centre of mass, and a
        torque of the force times the floor's width across it. The first two differ by the
        effect of the static eccentricity, so no centre of rigidity need be found.
        """
        return {"": (0.0, 1.0, 0.0)}

    @abstractmethod
    def drift_checks(self, drift: float) -> Iterator[Check]:
        """On an interstorey drift ratio under the unfactored earthquake."""

    @abstractmethod
    def beam_checks(self, actions: BeamActions, section: Section) -> Iterator[Check]: ...

    def deepest_beam(self, actions: BeamActions) -> DepthLimit | None:
        """Apart from the checks, because the search answers a failed check with a deeper beam."""
        return None

    @abstractmethod
    def stirrup_checks(
        self, actions: BeamActions, section: Section, ties: Ties, at_ends: bool
    ) -> Iterator[Check]: ...

    @abstractmethod
    def column_checks(self, actions: ColumnActions, section: Section) -> Iterator[Check]: ...

    @abstractmethod
    def tie_checks(
        self, actions: ColumnActions, section: Section, ties: Ties, at_ends: bool
    ) -> Iterator[Check]: ...


def largest(values: FloatArray) -> tuple[int, int]:
    """The combination and the member with the largest value."""
    combination, member = divmod(int(values.argmax()), values.shape[1])
    return combination, member
