"""A time history with every step of its floors and members kept."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from seisrel.buildings import AnyFrame
from seisrel.motions import Motion
from seisrel.simulation._member_ends import MemberRecorder
from seisrel.simulation._model import Model
from seisrel.simulation._response import Response
from seisrel.simulation._settings import COLLAPSE_DRIFT
from seisrel.simulation._time_history import shake_until_converged
from seisrel.units import FloatArray


class Trace(NamedTuple):
    """From the state under gravity: steps × floors × axes, and steps × members × axes × ends."""

    sways_m: FloatArray
    rotations: FloatArray
    moments_knm: FloatArray


def trace(frame: AnyFrame, record: Motion) -> tuple[Response, Trace]:
    """The histories are those of the last attempt, which is the response's if it converged."""
    steps: list[Trace] = []

    def watcher(model: Model, members: MemberRecorder) -> Callable[[], None]:
        at_rest_m = model.sways_m()

        def read() -> None:
            steps.append(Trace(model.sways_m() - at_rest_m, members.rotations, members.moments_knm))

        steps.clear()
        read()
        return read

    response, _ = shake_until_converged(
        frame, record, "standard", COLLAPSE_DRIFT, members=True, watcher=watcher
    )
    return response, Trace(*(np.array([step[part] for step in steps]) for part in range(3)))
