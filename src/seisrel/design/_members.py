"""Choosing the bars and ties of one storey's columns or one floor's beams."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, product
from typing import Any

import numpy as np

from seisrel.buildings import Section, Ties
from seisrel.design import _catalogue
from seisrel.design._code import Check
from seisrel.design._interaction import HOGGING, SAGGING, Materials, interaction_diagram
from seisrel.design._trial import AnyTrial
from seisrel.errors import InputError

SHALLOWEST_BEAM_MM = 250.0


class MemberGroup(ABC):
    """The members that share a section, with the actions on them."""

    name: str
    limit_key: str
    _actions: Mapping[str, Any]
    """For each direction of the earthquake, by the words that a check's name then ends with."""
    remedy = "allow larger members, or use higher grades, lighter loads or a smaller factor"

    def __init__(self, trial: AnyTrial) -> None:
        self._brief, self._code = trial.brief, trial.code

    @property
    def limit_mm(self) -> float:
        return float(getattr(self._brief, self.limit_key))

    @property
    def limit(self) -> str:
        return f"{self.limit_key} = {self.limit_mm:g}"

    def notes(self, section: Section) -> Iterator[str]:
        return iter(())

    @abstractmethod
    def candidates(self, depth_mm: float) -> Sequence[Section]: ...

    @abstractmethod
    def _main_checks(self, section: Section) -> Iterator[Check]: ...

    @abstractmethod
    def _tie_checks(self, section: Section, ties: Ties, at_ends: bool) -> Iterator[Check]: ...

    @abstractmethod
    def _tie_options(self, section: Section) -> Sequence[Ties]: ...

    @abstractmethod
    def _is_no_weaker(self, section: Section, than: Section) -> bool: ...

    def _each_way(self, checks: Callable[..., Iterator[Check]], *given: Any) -> Iterator[Check]:
        for where, actions in self._actions.items():
            yield from (
                _renamed(checks(actions, *given), where) if where else checks(actions, *given)
            )

    def failures(self, section: Section) -> Iterator[Check]:
        """What `section` fails even with the heaviest ties."""
        heaviest = self._tie_options(section)[-1]
        checks = chain(
            self._main_checks(section),
            self._tie_checks(section, heaviest, True),
            self._tie_checks(section, heaviest, False),
        )
        return (check for check in checks if not check.passes)

    def accepts(self, section: Section) -> bool:
        return next(self.failures(section), None) is None

    def choose(self, depth_mm: float, no_weaker_than: Section | None) -> Section:
        """The lightest section of this depth that passes, or else one of the next size to try."""
        depth_mm = min(depth_mm, self.limit_mm)

        def eligible() -> Iterator[Section]:
            for section in self.candidates(depth_mm):
                if no_weaker_than is None or self._is_no_weaker(section, no_weaker_than):
                    yield section

        if (lightest := next(filter(self.accepts, eligible()), None)) is not None:
            return lightest
        if depth_mm < self.limit_mm:
            return self.enlarged(depth_mm)
        # The section that comes nearest to passing shows what stands in the way.
        worst = (max(self.failures(section), key=_utilisation) for section in eligible())
        raise self.refusal(min(worst, key=_utilisation, default=None))

    def enlarged(self, depth_mm: float) -> Section:
        return self.candidates(min(depth_mm + _catalogue.SIZE_STEP_MM, self.limit_mm))[-1]

    def refusal(self, failed: Check | None) -> InputError:
        cause = "no stronger arrangement of bars fits"
        if failed:
            cause = (
                f"{failed.name} ({failed.clause}) fails, with {failed.demand:.4g} against a "
                f"limit of {failed.capacity:.4g} {failed.unit}"
            ).strip()
        return InputError(
            f"{self.name} cannot be designed within {self.limit}: {cause}; {self.remedy}"
        )

    def detailed(self, section: Section) -> tuple[Section, tuple[Check, ...]]:
        """With the lightest ties of one diameter that pass, and every check on the result."""
        passing = (
            [
                ties
                for ties in self._tie_options(section)
                if all(check.passes for check in self._tie_checks(section, ties, at_ends))
            ]
            for at_ends in (True, False)
        )
        ends, middle = min(
            (pair for pair in product(*passing) if pair[0].diameter_mm == pair[1].diameter_mm),
            key=lambda pair: sum(ties.leg_area_mm2 / ties.spacing_mm for ties in pair),
        )
        checks = (
            *self._main_checks(section),
            *_renamed(self._tie_checks(section, ends, True), "at the ends"),
            *_renamed(self._tie_checks(section, middle, False), "in the middle"),
        )
        return replace(section, ties=middle, end_ties=None if ends == middle else ends), checks


class FloorBeams(MemberGroup):
    limit_key = "deepest_beam_mm"

    def __init__(self, trial: AnyTrial, storey: int, factor: float) -> None:
        super().__init__(trial)
        self.name = f"the beams of floor {storey + 1}"
        self._actions = trial.beam_actions(storey, factor)
        self._deepest = self._code.deepest_beam(next(iter(self._actions.values())))
        self._allowed_mm = math.inf
        if self._deepest and self._deepest.binding:
            step_mm = _catalogue.SIZE_STEP_MM
            self._allowed_mm = max(self._deepest.mm // step_mm * step_mm, SHALLOWEST_BEAM_MM)
        if self._allowed_mm < self._brief.deepest_beam_mm:
            self.remedy = (
                "one section serves the whole floor, so raise beam_width_mm or the grades, or "
                "give the sections yourself"
            )

    @property
    def limit_mm(self) -> float:
        return min(super().limit_mm, self._allowed_mm)

    @property
    def limit(self) -> str:
        if self._deepest and self._allowed_mm < self._brief.deepest_beam_mm:
            return f"{self._deepest.working} ({self._deepest.clause}), {self._deepest.mm:.0f} mm"
        return super().limit

    def notes(self, section: Section) -> Iterator[str]:
        if self._deepest and section.depth_mm > self._deepest.mm:
            yield (
                f"Some beams are deeper than {self._deepest.working}, which "
                f"{self._deepest.clause} advises against."
            )

    def candidates(self, depth_mm: float) -> Sequence[Section]:
        width_mm, cover_mm = self._brief.beam_width_mm, self._brief.beam_cover_mm
        return _catalogue.beams(width_mm, depth_mm, cover_mm, depth_mm >= self.limit_mm)

    def _main_checks(self, section: Section) -> Iterator[Check]:
        if (most := self._deepest) and (most.binding or section.depth_mm <= most.mm):
            yield Check("depth", most.clause, section.depth_mm, most.mm, "mm", most.working)
        yield from self._each_way(self._code.beam_checks, section)

    def _tie_checks(self, section: Section, ties: Ties, at_ends: bool) -> Iterator[Check]:
        return self._each_way(self._code.stirrup_checks, section, ties, at_ends)

    def _tie_options(self, section: Section) -> Sequence[Ties]:
        return _catalogue.ties(2, section.depth_mm >= self._allowed_mm)

    def _is_no_weaker(self, section: Section, than: Section) -> bool:
        return _carries_as_much(section, than, self._code.materials(self._brief), False)


class StoreyColumns(MemberGroup):
    limit_key = "largest_column_mm"

    def __init__(
        self, trial: AnyTrial, storey: int, factor: float, beams: Sequence[Section]
    ) -> None:
        super().__init__(trial)
        self.name = f"the columns of storey {storey + 1}"
        self._actions = trial.column_actions(storey, factor, beams)

    def candidates(self, depth_mm: float) -> Sequence[Section]:
        return _catalogue.columns(depth_mm, self._brief.column_cover_mm, depth_mm >= self.limit_mm)

    def _main_checks(self, section: Section) -> Iterator[Check]:
        return self._each_way(self._code.column_checks, section)

    def _tie_checks(self, section: Section, ties: Ties, at_ends: bool) -> Iterator[Check]:
        return self._each_way(self._code.tie_checks, section, ties, at_ends)

    def _tie_options(self, section: Section) -> Sequence[Ties]:
        """A leg holds every bar."""
        return _catalogue.ties(len(section.bars) // 4 + 1)

    def _is_no_weaker(self, section: Section, than: Section) -> bool:
        return _carries_as_much(section, than, self._code.materials(self._brief), True)


@lru_cache(maxsize=16384)
def _carries_as_much(section: Section, other: Section, materials: Materials, column: bool) -> bool:
    """In both senses of bending, and for a column at every compression that `other` can bear."""
    for bending in (SAGGING, HOGGING):
        new, old = (interaction_diagram(each, materials, bending) for each in (section, other))
        loads_kn = np.linspace(0, old.axial_kn[-1], 50) if column else 0.0
        if (new.moment_at(loads_kn) < old.moment_at(loads_kn) - 1e-9).any():
            return False
    return True


def _utilisation(check: Check) -> float:
    return check.demand / check.capacity if check.capacity > 0 else math.inf


def _renamed(checks: Iterable[Check], where: str) -> Iterator[Check]:
    return (replace(check, name=f"{check.name} {where}") for check in checks)
