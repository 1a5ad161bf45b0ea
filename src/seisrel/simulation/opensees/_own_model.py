"""Building a user's own model, from Python or Tcl, and its time history."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisrel.errors import InputError
from seisrel.simulation._built_model import BuiltModel
from seisrel.simulation._excitation import excitation, time_step_s
from seisrel.simulation._model_file import ModelFile, OwnModel, describe, is_tcl
from seisrel.simulation._response import Outcome
from seisrel.simulation._solver import TimeHistory, TimeHistoryResult
from seisrel.simulation.opensees._eigen import fundamental_mode
from seisrel.simulation.opensees._gauges import Gauges
from seisrel.simulation.opensees._integration import AVERAGE_ACCELERATION, integrate_to_rest
from seisrel.simulation.opensees._loader import load_opensees, passing_on_messages
from seisrel.simulation.opensees._stepping import Command, Stepper
from seisrel.simulation.opensees._tcl import source_tcl
from seisrel.simulation.opensees._user_commands import UserCommands, watching

FREE_TAG = 987654
NO_DRIFT = "no storey drifts; check the masses, floor_nodes and direction"
_ITERATIONS = 30
_LEAST_DRIFT = 1e-12


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnDomain:
    """A user's model that OpenSees holds, with its loads held constant.

    `printed` is what OpenSees said.
    """

    built: BuiltModel
    commands: UserCommands
    handler: Command
    gauges: Gauges
    printed: str

    def stepper(self, drift_tolerance: float) -> Stepper:
        test = ("NormDispIncr", drift_tolerance * min(self.built.storey_heights), _ITERATIONS)
        return Stepper(self.gauges.ops, test, AVERAGE_ACCELERATION, constraints=self.handler)


def build_own(model: OwnModel) -> OwnDomain:
    file, ops, built = model.file, load_opensees(), None
    ops.wipe()
    with passing_on_messages() as printed, watching(ops) as commands:
        if is_tcl(file):
            source_tcl(file, model.values, ops)
        else:
            built = _returned(file, file.call(model.values))
        if commands.last_static_step_failed:
            raise InputError(
                f"its gravity analysis fails (the values were: {describe(model.values)}); correct "
                "the model, or the study's variables"
            )
    _check_nodes(ops, built or file)
    if left := commands.support_motions & set(ops.getPatterns()):
        raise InputError(
            f"pattern {min(left)} is a ground motion, and seisrel applies the study's own; remove "
            "it and its analysis, so that the model ends after gravity"
        )
    handler = commands.sound_handler()
    ops.loadConst("-time", 0.0)
    if built is None:
        if file.period_s is None:
            # Built again, since finding the mode replaces any that modal damping rests on.
            again = replace(file, period_s=_period_s(ops, file, commands.eigen_handler()))
            return build_own(replace(model, file=again))
        built = BuiltModel(
            floor_nodes=file.floor_nodes,
            storey_heights=file.storey_heights or _storey_heights(ops, file),
            gravity=file.gravity or 0,
            period_s=file.period_s,
            direction=file.direction,
        )
    gauges = Gauges(
        ops=ops,
        floors=[[int(node)] for node in built.floor_nodes],
        heights=built.storey_heights,
        gravity=built.gravity,
        direction=built.direction,
    )
    return OwnDomain(
        built=built,
        commands=commands,
        handler=handler,
        gauges=gauges,
        printed=printed.getvalue(),
    )


def own_model_history(analysis: TimeHistory[OwnModel]) -> TimeHistoryResult:
    domain, settings = build_own(analysis.model), analysis.settings
    gauges, period_s = domain.gauges, domain.built.period_s
    stepper = domain.stepper(settings.drift_tolerance)
    at_rest = np.abs(gauges.sway()[:-1])
    if not at_rest.max() < analysis.collapse_drift:
        raise InputError(
            "the model has fallen before it is shaken, with the values "
            f"{dict(analysis.model.values)}"
        )
    step_s = time_step_s(period_s) / settings.step_divisor
    ground = excitation(analysis.record, period_s, step_s, whole=True).with_free_vibration(period_s)
    response = integrate_to_rest(gauges, ground, stepper, analysis.collapse_drift, FREE_TAG)
    moved = np.array(response.peak_drifts) - at_rest > _LEAST_DRIFT
    if response.outcome is Outcome.COMPLETED and not moved.any():
        raise InputError(NO_DRIFT)
    return TimeHistoryResult(replace(response, periods_s=(period_s,)))


def _returned(model: ModelFile, built: Any) -> BuiltModel:
    if not isinstance(built, BuiltModel):
        raise InputError(f"{model.function} must return a seisrel.simulation.BuiltModel")
    if len(built.storey_heights) != model.storeys:
        raise InputError(
            f"{model.function} builds {len(built.storey_heights)} storeys, and the study says "
            f"{model.storeys}; correct one"
        )
    return built


def _check_nodes(ops: Any, given: BuiltModel | ModelFile) -> None:
    if not (nodes := set(ops.getNodeTags())):
        raise InputError("the model is empty once it has run; remove any wipe at its end")
    if missing := set(given.floor_nodes) - nodes:
        raise InputError(f"the model has no node {min(missing)}; correct floor_nodes")
    if len(set(given.floor_nodes)) < len(given.floor_nodes):
        raise InputError("floor_nodes names a node twice; give each level its own")
    if any(len(ops.nodeDisp(int(node))) < given.direction for node in given.floor_nodes):
        raise InputError(
            f"the nodes have no degree of freedom {given.direction}; correct direction"
        )


def _period_s(ops: Any, file: ModelFile, handler: Command | None) -> float:
    if handler is None:
        raise InputError("its chained constraints hide its modes; give period_s")
    mode = fundamental_mode(ops, handler, file.floor_nodes[-1], file.direction)
    if mode is None:
        raise InputError("it has no stable mode; check its masses and supports, or give period_s")
    # Rounded, since an iterative eigensolver's last digits depend on what ran before.
    return float(f"{mode.period_s:.3g}")


def _storey_heights(ops: Any, file: ModelFile) -> list[float]:
    """Only nodes that stand in one line show which way is up."""
    steps = np.diff([ops.nodeCoord(node) for node in file.floor_nodes], axis=0)
    (axes,) = np.nonzero(np.abs(steps).max(axis=0) > 1e-9 * np.abs(steps).max())
    if len(axes) != 1 or axes[0] == file.direction - 1 or steps[:, axes[0]].min() <= 0:
        raise InputError(
            "floor_nodes do not rise in one line; name such nodes, or give storey_heights"
        )
    return list(steps[:, axes[0]].tolist())
