"""The time history of a model that a user's function builds."""

from dataclasses import replace
from typing import Any

import numpy as np

from seisrel.errors import InputError
from seisrel.simulation._built_model import BuiltModel
from seisrel.simulation._excitation import excitation, time_step_s
from seisrel.simulation._model_file import ModelFile, OwnModel
from seisrel.simulation._response import Outcome
from seisrel.simulation._solver import TimeHistory, TimeHistoryResult
from seisrel.simulation.opensees._gauges import Gauges
from seisrel.simulation.opensees._integration import AVERAGE_ACCELERATION, integrate_to_rest
from seisrel.simulation.opensees._loader import load_opensees
from seisrel.simulation.opensees._stepping import Stepper

_FREE_TAG = 987654
_ITERATIONS = 30
_LEAST_DRIFT = 1e-12


def own_model_history(analysis: TimeHistory[OwnModel]) -> TimeHistoryResult:
    file, values, settings = analysis.model.file, analysis.model.values, analysis.settings
    ops = load_opensees()
    ops.wipe()
    built = _checked(file, file.call(values), ops)
    ops.loadConst("-time", 0.0)
    test = ("NormDispIncr", settings.drift_tolerance * min(built.storey_heights), _ITERATIONS)
    # The plain handler would pass over rigid diaphragms with only a warning.
    stepper = Stepper(ops, test, AVERAGE_ACCELERATION, constraints="Transformation")
    gauges = Gauges(
        ops=ops,
        floors=[[int(node)] for node in built.floor_nodes],
        heights=built.storey_heights,
        gravity=built.gravity,
        direction=built.direction,
    )
    at_rest = np.abs(gauges.sway()[:-1])
    if not at_rest.max() < analysis.collapse_drift:
        raise InputError(
            f"the model has fallen before it is shaken, with the values {dict(values)}"
        )
    step_s = time_step_s(built.period_s) / settings.step_divisor
    ground = excitation(analysis.record, built.period_s, step_s, whole=True)
    ground = ground.with_free_vibration(built.period_s)
    response = integrate_to_rest(gauges, ground, stepper, analysis.collapse_drift, _FREE_TAG)
    moved = np.array(response.peak_drifts) - at_rest > _LEAST_DRIFT
    if response.outcome is Outcome.COMPLETED and not moved.any():
        raise InputError("no storey drifts; check the masses, floor_nodes and direction")
    return TimeHistoryResult(replace(response, periods_s=(built.period_s,)))


def _checked(model: ModelFile, built: Any, ops: Any) -> BuiltModel:
    if not isinstance(built, BuiltModel):
        raise InputError(f"{model.function} must return a seisrel.simulation.BuiltModel")
    if len(built.storey_heights) != model.storeys:
        raise InputError(
            f"{model.function} builds {len(built.storey_heights)} storeys, and the study says "
            f"{model.storeys}; correct one"
        )
    if missing := set(built.floor_nodes) - set(ops.getNodeTags()):
        raise InputError(f"the model has no node {min(missing)}; correct floor_nodes")
    if len(set(built.floor_nodes)) < len(built.floor_nodes):
        raise InputError("floor_nodes names a node twice; give each level its own")
    if any(len(ops.nodeDisp(int(node))) < built.direction for node in built.floor_nodes):
        raise InputError(
            f"the nodes have no degree of freedom {built.direction}; correct direction"
        )
    return built
