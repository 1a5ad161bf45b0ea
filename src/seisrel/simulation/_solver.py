"""The seam between seisrel and a solver: the analyses that one is given, and what it returns.

A solver takes a whole analysis, so it keeps its own loop over the steps. It makes one attempt:
starting again with a finer model is decided above it.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from seisrel.capacity import StoreyPushover
from seisrel.modelling import FishboneModel, Modes, StructuralModel
from seisrel.motions import Motion
from seisrel.simulation._hinges import HingeLimits
from seisrel.simulation._model_file import OwnModel
from seisrel.simulation._response import Response
from seisrel.simulation._settings import Settings
from seisrel.units import FloatArray

AnyModel = StructuralModel | FishboneModel | OwnModel
_Model = TypeVar("_Model", bound=AnyModel, covariant=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class TimeHistory(Generic[_Model]):
    """A nonlinear time-history analysis, which ends if a storey reaches `collapse_drift`."""

    model: _Model
    record: Motion
    settings: Settings
    collapse_drift: float


class Trace(NamedTuple):
    """From the state under gravity: steps × floors × axes, and steps × members × axes × ends."""

    sways_m: FloatArray
    rotations: FloatArray
    moments_knm: FloatArray


class TimeHistoryResult(NamedTuple):
    """There is a `trace` if the settings ask for one, and the frame took its gravity load."""

    response: Response
    trace: Trace | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class StoreyPush:
    """A pushover of `storey` (from 1) along x, as `push_storey` describes it.

    It steps through `STOREY_DRIFTS`, each in `substeps` parts.
    """

    model: StructuralModel
    storey: int
    direction: int
    substeps: int = 1


@dataclass(frozen=True, kw_only=True, eq=False)
class BuildingPush:
    """A pushover of a whole frame along x, under the `lateral_forces` of `pattern`.

    With `strength_kept` it goes past any ultimate rotation, until only that share is left.
    """

    model: StructuralModel
    hinges: HingeLimits
    pattern: str
    direction: int
    substeps: int = 1
    strength_kept: float | None = None


class BuildingPushResult(NamedTuple):
    """`states` has a `building_state` for each step.

    `end` is as in a `BuildingPushover`, or "strength loss" where `strength_kept` was given.
    """

    end: str
    modes: Modes
    states: Sequence[dict[str, Any]]


class Solver(ABC):
    """A result must depend on nothing but its own analysis: not its batch, nor what ran before."""

    name: ClassVar[str]

    @property
    @abstractmethod
    def version(self) -> str:
        """Changes whenever a result can, and is found without loading the solver."""

    @property
    def stamp(self) -> str:
        """What its results are keyed by and stored with."""
        return f"{self.name} {self.version}"

    @abstractmethod
    def supports(self, model: AnyModel) -> bool:
        """Whether it can analyse the model as it is, with nothing left out."""

    @abstractmethod
    def time_histories(self, batch: Sequence[TimeHistory[AnyModel]]) -> list[TimeHistoryResult]:
        """A result for each, in order. One that finds no equilibrium ends as unconverged."""

    @abstractmethod
    def storey_pushover(self, push: StoreyPush) -> StoreyPushover | None:
        """None if the frame cannot carry its own weight."""

    @abstractmethod
    def building_pushover(self, push: BuildingPush) -> BuildingPushResult:
        """Up to collapse, or as far as it converges."""
