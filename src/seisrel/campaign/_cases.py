"""The units of work in a campaign: what to run, its key, and its result as plain data."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from seisrel.buildings import AnyFrame, Frame
from seisrel.campaign._keys import case_key
from seisrel.capacity import StoreyPushover
from seisrel.errors import AnalysisError, located
from seisrel.motions import Motion, Record, TargetSpectrum, match_spectrum
from seisrel.motions.internal import (
    MATCHING_VERSION,
    component_rows_g,
    matching_cpu_s,
    with_component_rows,
)
from seisrel.simulation import ModelFile, Outcome, Response, export_script
from seisrel.simulation.internal import (
    COLLAPSE_DRIFT,
    MODEL_VERSION,
    OPENSEES,
    OWN_MODEL_VERSION,
    SPRINGS_VERSION,
    Resolution,
    Solver,
    own_model_cpu_s,
    pushover_cpu_s,
    settings_for,
    shake_batch,
    shake_own,
    shake_springs,
    springs_cpu_s,
    storey_pushover,
    time_history_cpu_s,
)

Result = TypeVar("Result")

_OTHER_DEMANDS = ("residual_drifts", "roof_drift", "floor_accelerations_g")
_OF_MEMBERS = ("end_rotations", "end_energies_knm")
_IN_SPACE = ("peak_drifts_x", "peak_drifts_y", "peak_twists")


class Case(ABC, Generic[Result]):
    """One analysis in a campaign: a frozen dataclass whose fields determine its result."""

    kind: ClassVar[str]
    _solver: ClassVar[Solver] = OPENSEES

    @cached_property
    def key(self) -> str:
        """The hash that its result is stored under."""
        return case_key(self, MODEL_VERSION, self._solver.stamp)

    @property
    @abstractmethod
    def expected_cpu_s(self) -> float:
        """A rough forecast of its processor time, in s."""

    @abstractmethod
    def run(self) -> dict[str, Any]:
        """Analyse it in this process.

        Returns
        -------
        dict
            The result as data for JSON, as the store keeps it.
        """

    @abstractmethod
    def restore(self, data: dict[str, Any]) -> Result:
        """Turn stored data into a result.

        Parameters
        ----------
        data
            What `run` returned.

        Returns
        -------
        object
            The result, such as a `Response`.
        """

    @abstractmethod
    def crashed(self, messages: str) -> Result:
        """What stands for the result when the worker died or hung.

        Parameters
        ----------
        messages
            The cause, and what the solver printed.

        Returns
        -------
        object
            A result that says so. A case whose result cannot raises `AnalysisError`.
        """


@dataclass(frozen=True, kw_only=True, eq=False)
class HistoryCase(Case[Response]):
    """Something under `record` times `scale_factor`."""

    record: Motion
    scale_factor: float = 1.0
    resolution: Resolution = "standard"
    collapse_drift: float = COLLAPSE_DRIFT

    @property
    @abstractmethod
    def _storeys(self) -> int: ...

    def restore(self, data: dict[str, Any]) -> Response:
        fields: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value for name, value in data.items()
        }
        fields["outcome"] = Outcome(data["outcome"])
        return Response(**fields)

    def crashed(self, messages: str) -> Response:
        no_drifts = (np.nan,) * self._storeys
        return Response(outcome=Outcome.CRASHED, peak_drifts=no_drifts, messages=messages)


@dataclass(frozen=True, kw_only=True, eq=False)
class TimeHistoryCase(HistoryCase):
    """A nonlinear time-history analysis, as by `seisrel.simulation.shake`. It gives a `Response`.

    Parameters
    ----------
    frame
        A plane frame, or a building in three dimensions.
    record
        The ground motion.
    scale_factor
        Multiplies its accelerations.
    resolution, collapse_drift
        As for `shake`.
    """

    kind = "time history"

    frame: AnyFrame

    @property
    def expected_cpu_s(self) -> float:
        return time_history_cpu_s(self.frame, self.record, self.resolution)

    @property
    def _storeys(self) -> int:
        return self.frame.storeys

    def run(self) -> dict[str, Any]:
        return _drifts_alone(self._response())

    def _response(self, *, all_demands: bool = False, members: bool = False) -> Response:
        settings = settings_for(self.resolution, all_demands=all_demands, members=members)
        batch = [(self.frame, self.record.scaled(self.scale_factor))]
        return shake_batch(batch, settings, self.collapse_drift, self._solver)[0].response

    def given_to(self, function: Callable[..., Result]) -> Result:
        """Call a function with this case's frame, scaled record and settings.

        Parameters
        ----------
        function
            One with the arguments of `shake`, such as `export_script`.

        Returns
        -------
        object
            What it returns.
        """
        record = self.record.scaled(self.scale_factor)
        return function(
            self.frame, record, resolution=self.resolution, collapse_drift=self.collapse_drift
        )


class FullHistoryCase(TimeHistoryCase):
    """With every demand."""

    kind = "full time history"

    @property
    def expected_cpu_s(self) -> float:
        return time_history_cpu_s(self.frame, self.record, self.resolution, all_demands=True)

    def run(self) -> dict[str, Any]:
        return _as_data(self._response(all_demands=True), without=_OF_MEMBERS)


class MemberHistoryCase(FullHistoryCase):
    """With every demand, and those of the members."""

    kind = "member time history"

    def run(self) -> dict[str, Any]:
        return _as_data(self._response(members=True))


@dataclass(frozen=True, kw_only=True, eq=False)
class FastHistoryCase(HistoryCase):
    """On the frame's storey springs."""

    kind = "fast time history"

    record: Record
    frame: Frame
    version: int = SPRINGS_VERSION

    @property
    def expected_cpu_s(self) -> float:
        return springs_cpu_s(self.frame)

    @property
    def _storeys(self) -> int:
        return self.frame.storeys

    def run(self) -> dict[str, Any]:
        record = self.record.scaled(self.scale_factor)
        return _drifts_alone(shake_springs(self.frame, record, self.collapse_drift, self._solver))

    def on_fibres(self) -> TimeHistoryCase:
        names = (each.name for each in dataclasses.fields(TimeHistoryCase))
        return TimeHistoryCase(**{name: getattr(self, name) for name in names})


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnModelCase(HistoryCase):
    kind = "own model"

    record: Record
    model: ModelFile
    values: Mapping[str, float]
    version: int = OWN_MODEL_VERSION

    @property
    def expected_cpu_s(self) -> float:
        return own_model_cpu_s(self.model.storeys, self.record, self.resolution)

    @property
    def _storeys(self) -> int:
        return self.model.storeys

    def run(self) -> dict[str, Any]:
        record = self.record.scaled(self.scale_factor)
        found = shake_own(
            self.model, self.values, record, self.resolution, self.collapse_drift, self._solver
        )
        return _as_data(found, without=_OF_MEMBERS)


@dataclass(frozen=True, kw_only=True, eq=False)
class PushoverCase(Case[StoreyPushover]):
    """A storey's pushover, as by `seisrel.simulation.push_storey`. It gives a `StoreyPushover`.

    Parameters
    ----------
    frame, storey, direction, axis
        As for `push_storey`.
    name
        The frame's, for messages.
    """

    kind = "pushover"

    frame: AnyFrame
    storey: int
    direction: int = 1
    axis: str = "x"
    name: str = "frame"

    @property
    def expected_cpu_s(self) -> float:
        return pushover_cpu_s(self.frame)

    def run(self) -> dict[str, Any]:
        with located(self.name):
            pushover = storey_pushover(
                self.frame, self.storey, self.direction, self.axis, self._solver
            )
        return with_lists(pushover)

    def restore(self, data: dict[str, Any]) -> StoreyPushover:
        return StoreyPushover(**with_arrays(data))

    def crashed(self, messages: str) -> StoreyPushover:
        raise AnalysisError(
            f"{self.name}: the pushover of storey {self.storey} crashed: {messages}"
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class MatchCase(Case[Motion]):
    """`seisrel.motions.match_spectrum`, so that the store caches matched records too."""

    kind = "matched record"
    # It needs no solver, but its released keys have this one's stamp.
    _solver = OPENSEES

    record: Motion
    target: TargetSpectrum
    version: int = MATCHING_VERSION

    @property
    def expected_cpu_s(self) -> float:
        return matching_cpu_s(self.record)

    def run(self) -> dict[str, Any]:
        rows_g = component_rows_g(match_spectrum(self.record, self.target))
        return {"acceleration_g": rows_g.squeeze().tolist()}

    def restore(self, data: dict[str, Any]) -> Motion:
        return with_component_rows(self.record, np.atleast_2d(data["acceleration_g"]))

    def crashed(self, messages: str) -> Motion:
        raise AnalysisError(f"matching record '{self.record.name}' crashed: {messages}")


@dataclass(frozen=True, kw_only=True, eq=False)
class ScriptCase(Case[str]):
    """`seisrel.simulation.export_script` for `analysis`."""

    kind = "script"
    _solver = OPENSEES

    analysis: TimeHistoryCase

    @property
    def expected_cpu_s(self) -> float:
        return self.analysis.expected_cpu_s

    def run(self) -> dict[str, Any]:
        return {"source": self.analysis.given_to(export_script)}

    def restore(self, data: dict[str, Any]) -> str:
        return str(data["source"])

    def crashed(self, messages: str) -> str:
        raise AnalysisError(f"the analysis crashed, so there is no script: {messages}")


def with_lists(result: object) -> dict[str, Any]:
    """The fields of a result that holds arrays, as data for JSON."""
    return {name: np.asarray(value).tolist() for name, value in vars(result).items()}


def with_arrays(data: dict[str, Any]) -> dict[str, Any]:
    return {
        name: np.array(value) if isinstance(value, list) else value for name, value in data.items()
    }


def _drifts_alone(response: Response) -> dict[str, Any]:
    return _as_data(response, without=(*_OTHER_DEMANDS, *_OF_MEMBERS))


def _as_data(response: Response, *, without: tuple[str, ...] = ()) -> dict[str, Any]:
    """For JSON. The fields that only a space frame has are left out for a plane one."""
    without += () if response.peak_twists else _IN_SPACE
    return {
        name: value for name, value in dataclasses.asdict(response).items() if name not in without
    }
