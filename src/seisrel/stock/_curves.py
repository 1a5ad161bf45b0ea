"""The fragility curves of building classes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import InputError, located
from seisrel.fragility import Fragility
from seisrel.measures import IntensityMeasure
from seisrel.units import FloatArray

# Published tables dip by a rounding error here and there.
_ROUNDING = 0.01
# In g or m/s. Curves in cm/s² pass it.
_STRONGEST = 30.0


@dataclass(frozen=True, kw_only=True, eq=False)
class ClassCurves(ABC):
    """A class's chance of reaching each of `states`, which rise in severity.

    `collapse_share` is the part of the last state that the source calls collapse.
    """

    states: tuple[str, ...]
    measure: IntensityMeasure
    no_damage_limit: float = 0.0
    collapse_share: float | None = None

    def _check_unit(self, onset: float) -> None:
        if onset > _STRONGEST:
            raise InputError(
                f"{self.states[0]} sets in at {self.measure} = {onset:g}, beyond any earthquake; "
                "check the unit"
            )

    @abstractmethod
    def probabilities(self, intensities: FloatArray) -> FloatArray:
        """States × intensities."""

    @property
    def rises_from_zero(self) -> bool:
        """Whether it stays so high at weak motions that an extended hazard gives no finite risk."""
        return False


@dataclass(frozen=True, kw_only=True, eq=False)
class ContinuousCurves(ClassCurves):
    """`span` is NRML's minIML and maxIML, outside which OpenQuake holds the curves level."""

    curves: tuple[Fragility, ...]
    span: tuple[float, float] = (0.0, math.inf)

    def __post_init__(self) -> None:
        self._check_unit(self.curves[0].median)
        if self.curves[-1].median < self.curves[0].median:
            raise InputError(
                f"{self.states[-1]} has a lower median than {self.states[0]}; list the states "
                "from the lightest to the worst"
            )

    def probabilities(self, intensities: FloatArray) -> FloatArray:
        found = np.array([curve.probability(intensities) for curve in self.curves])
        return np.where(intensities > self.no_damage_limit, found, 0.0)


@dataclass(frozen=True, kw_only=True, eq=False)
class DiscreteCurves(ClassCurves):
    """Straight between the levels, level above them, and straight down to zero below them."""

    levels: FloatArray
    table: FloatArray

    def __post_init__(self) -> None:
        self._check_unit(self.levels[np.argmax(self.table[0] >= self.table[0].max() / 2)])
        if (np.maximum.accumulate(self.table, axis=1) - self.table).max() > _ROUNDING:
            raise InputError("a probability falls as the intensity rises; correct it")
        if self.table[-1].sum() > self.table[0].sum():
            raise InputError(
                f"{self.states[-1]} is likelier than {self.states[0]}; list the states from the "
                "lightest to the worst"
            )

    def probabilities(self, intensities: FloatArray) -> FloatArray:
        rows = self.table
        if len(self.corners) > len(self.levels):
            rows = np.pad(rows, ((0, 0), (1, 0)))
        found = np.array([np.interp(intensities, self.corners, row) for row in rows])
        return np.where(intensities >= self.no_damage_limit, found, 0.0)

    @property
    def corners(self) -> FloatArray:
        starts_lower = self.no_damage_limit < self.levels[0]
        return np.insert(self.levels, 0, self.no_damage_limit) if starts_lower else self.levels

    @property
    def rises_from_zero(self) -> bool:
        return bool(self.probabilities(np.array([1e-6])).any())


@dataclass(frozen=True, eq=False)
class FragilityModel:
    """The fragility curves of each building class. `read_fragility` or `from_curves` makes it."""

    _classes: Mapping[str, ClassCurves] = field(repr=False)
    # Why a class in the file cannot be used. That matters only if an asset needs it.
    _refusals: Mapping[str, str] = field(default_factory=dict, repr=False)
    _loss_categories: frozenset[str] = field(default=frozenset(), repr=False)
    _notes: tuple[str, ...] = field(default=(), repr=False)

    @classmethod
    def from_curves(cls, curves: Mapping[str, Mapping[str, Fragility]]) -> "FragilityModel":
        """A model from curves that are already in Python.

        Parameters
        ----------
        curves
            Each class's curves by damage state, the lightest first, and all in one measure.

        Returns
        -------
        FragilityModel
            With a class for each key.

        Raises
        ------
        InputError
            If a class mixes measures, its last state has a lower median than its first, or its
            first has a median beyond any earthquake.
        """
        classes = {}
        for name, by_state in curves.items():
            with located(f"'{name}'"):
                if len(measures := {curve.measure for curve in by_state.values()}) != 1:
                    raise InputError("give one or more curves, all in one measure")
                classes[name] = ContinuousCurves(
                    states=tuple(by_state), measure=measures.pop(), curves=tuple(by_state.values())
                )
        return cls(classes)

    @property
    def classes(self) -> list[str]:
        """The names of the classes that can be set against a hazard."""
        return list(self._classes)

    def probabilities(self, name: str, intensities: ArrayLike) -> dict[str, FloatArray]:
        """A class's probability of reaching each damage state, under a motion of each intensity.

        Parameters
        ----------
        name
            One of `classes`.
        intensities
            In the class's measure: g, or m/s for PGV, whatever the unit of its file.

        Returns
        -------
        dict
            An array for each state, the lightest first. Curves that cross are left as they are.

        Raises
        ------
        InputError
            If there is no such class, or its file gave it in a form that cannot be used.
        """
        if name not in self._classes:
            raise InputError(self._refusal(name))
        curves = self._classes[name]
        found = curves.probabilities(np.asarray(intensities, dtype=float))
        return dict(zip(curves.states, found, strict=True))

    def _refusal(self, name: str) -> str:
        if name in self._refusals:
            return f"the fragility '{name}' cannot be used: {self._refusals[name]}"
        return f"no fragility is named '{name}'"
