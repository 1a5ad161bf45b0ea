"""OpenSees behind the seam. It holds one model a process, so a batch runs in turn."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from seisrel.capacity import StoreyPushover
from seisrel.modelling import FishboneModel, StructuralModel
from seisrel.simulation._model_file import OwnModel
from seisrel.simulation._response import Outcome
from seisrel.simulation._solver import (
    AnyModel,
    BuildingPush,
    BuildingPushResult,
    Solver,
    StoreyPush,
    TimeHistory,
    TimeHistoryResult,
)
from seisrel.simulation.opensees._elements import ELEMENTS
from seisrel.simulation.opensees._fishbone import fishbone_history
from seisrel.simulation.opensees._frame_history import frame_history
from seisrel.simulation.opensees._loader import installed_version, last_messages, silenced
from seisrel.simulation.opensees._own_model import own_model_history
from seisrel.simulation.opensees._pushovers import building_pushover, storey_pushover

_HISTORIES: dict[type, Callable[[TimeHistory[Any]], TimeHistoryResult]] = {
    StructuralModel: frame_history,
    FishboneModel: fishbone_history,
    OwnModel: own_model_history,
}


class OpenSees(Solver):
    name = "opensees"

    @property
    def version(self) -> str:
        return installed_version()

    @property
    def stamp(self) -> str:
        """Released stores have the version alone."""
        return self.version

    def supports(self, model: AnyModel) -> bool:
        if isinstance(model, StructuralModel):
            return all(type(each) in ELEMENTS for each in (*model.elements, *model.infill))
        return type(model) in _HISTORIES

    def time_histories(self, batch: Sequence[TimeHistory[AnyModel]]) -> list[TimeHistoryResult]:
        return [_time_history(analysis) for analysis in batch]

    def storey_pushover(self, push: StoreyPush) -> StoreyPushover | None:
        with silenced():
            return storey_pushover(push)

    def building_pushover(self, push: BuildingPush) -> BuildingPushResult:
        with silenced():
            return building_pushover(push)


def _time_history(analysis: TimeHistory[AnyModel]) -> TimeHistoryResult:
    with silenced() as printed:
        response, trace = _HISTORIES[type(analysis.model)](analysis)
    if response.outcome is Outcome.UNCONVERGED:
        printed.write(response.messages and f"\n{response.messages}")
        response = replace(response, messages=last_messages(printed))
    return TimeHistoryResult(response, trace)


OPENSEES = OpenSees()
