"""A short trial of a user's model, for faults that would give plausible wrong drifts."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from seisrel.errors import InputError, located
from seisrel.simulation._excitation import Excitation, time_step_s
from seisrel.simulation._free_decay import free_decay, resonant_pulse, spectral_peak
from seisrel.simulation._model_file import OwnModel, is_tcl
from seisrel.simulation.opensees._eigen import Mode, fundamental_mode
from seisrel.simulation.opensees._integration import apply_ground
from seisrel.simulation.opensees._loader import passing_on_messages, shortened
from seisrel.simulation.opensees._own_model import FREE_TAG, NO_DRIFT, OwnDomain, build_own
from seisrel.simulation.opensees._stepping import Command
from seisrel.simulation.opensees._tcl import unread_values
from seisrel.units import FloatArray

# The roof drift of the trial: far below yield, and far above the solver's tolerance.
_SMALL_DRIFT, _TOLERANCE = 2e-5, 1e-10
_FEWEST_STEPS_A_PERIOD = 8
_OTHER_PERIOD, _OTHER_MOTION = 1.25, 1.15
_UNDAMPED, _HEAVILY_DAMPED = 0.005, 0.1
_OTHER_MASS, _SLIPPING = 1.02, 0.01
_COMPLAINT = re.compile(r"warn|error|fail|invalid|cannot|could not|ignor", re.IGNORECASE)
_MASS_OVER_WEIGHT, _LATERAL_LOAD = 5.0, 0.01


def check_own_model(model: OwnModel) -> list[str]:
    """Notes on what looks wrong. What is certainly wrong raises `InputError`."""
    with located(model.file.path):
        domain = build_own(model)
        notes = [*_on_commands(model, domain), *_on_weight(domain)]
        roof, direction = int(domain.built.floor_nodes[-1]), domain.built.direction
        mode = None
        if handler := domain.commands.eigen_handler():
            mode = fundamental_mode(domain.gauges.ops, handler, roof, direction)
            notes += [] if mode else ["its modes were not found, and so not checked."]
        if domain.commands.kinds_with_mass:
            _check_excited_mass(build_own(model))
        if domain.handler[0] == "Penalty":
            _check_penalty(model)
        return [*_on_small_motion(build_own(model), mode), *notes]


def _on_commands(model: OwnModel, domain: OwnDomain) -> Iterator[str]:
    if is_tcl(model.file) and (unread := unread_values(model.file, model.values)):
        yield f"the script never uses {', '.join(unread)}. Check the names."
    if domain.commands.overrules_plain:
        yield (
            "its Plain handler would ignore its rigid links or diaphragms, so Transformation is "
            "used. Its gravity analysis may have ignored them."
        )
    # Some elements print their authors' names.
    if _COMPLAINT.search(text := shortened(domain.printed)):
        yield f"while it was built, OpenSees said: {text}"


def _on_period(stated_s: float, found_s: float) -> Iterator[str]:
    found = f"period_s is {stated_s:.3g}, and its first period along the shaking is {found_s:.3g} s"
    if time_step_s(stated_s) * _FEWEST_STEPS_A_PERIOD > found_s and stated_s > 1.5 * found_s:
        raise InputError(f"{found}, for which the time step would be too long; correct period_s")
    if _differ(stated_s, found_s, _OTHER_PERIOD):
        yield f"{found}. Check the masses, their unit and the stiffnesses, or correct period_s."


def _on_weight(domain: OwnDomain) -> Iterator[str]:
    ops, built = domain.gauges.ops, domain.built
    axes = len(ops.nodeCoord(int(built.floor_nodes[0])))
    nodes = ops.getNodeTags()
    weight = built.gravity * sum(_along(ops.nodeMass(node), built.direction) for node in nodes)
    ops.reactions()

    def carried(axis: int) -> float:
        # By all nodes, since one that is tied to a support takes its reaction.
        return abs(sum(_along(ops.nodeReaction(node), axis) for node in nodes))

    load = max((carried(axis) for axis in range(1, axes + 1) if axis != built.direction), default=0)
    sideways = carried(built.direction)
    if sideways > _LATERAL_LOAD * weight > 0:
        yield (
            f"it is shaken while it holds a lateral load of {sideways:.4g}. Remove any pushover, "
            "so that it ends after gravity."
        )
    elif ops.getPatterns() and max(load, sideways) <= 1e-6 * weight > 0:
        yield "it has a load pattern, and its supports carry nothing. Analyse its gravity load."
    if load > 1e-6 * weight > 0 and _differ(weight, load, _MASS_OVER_WEIGHT):
        yield (
            f"its nodes' masses along the shaking weigh {weight:.4g}, and its gravity load is "
            f"{load:.4g}. Check that the masses are weights over g, and that none is missing."
        )


def _check_excited_mass(domain: OwnDomain) -> None:
    """In the first instant of a ground acceleration, every mass lags by exactly that."""
    ops, built = domain.gauges.ops, domain.built
    commands, present = domain.commands, set(ops.getEleTags())
    kinds = {tag: kind for tag, kind in commands.kinds_with_mass.items() if tag in present}
    if commands.has_consistent_mass:
        # It rightly lags by more near a support, so only the kind known to be wrong is tried.
        kinds = {tag: kind for tag, kind in kinds.items() if kind == "elasticBeamColumn"}
    held = {node for node in ops.getFixedNodes() if built.direction in ops.getFixedDOFs(node)}
    held |= {node for tie in commands.ties if held & {*tie[:2]} for node in tie[:2]}
    nodes = [(tag, node) for tag in kinds for node in ops.eleNodes(tag) if node not in held]
    if not nodes:
        return
    # The first step only lets the solver settle what gravity left unbalanced.
    for _ in islice(_steps(domain, _ground(np.array([0, 0, 1.0, 1.0]), 1e-7 * built.period_s)), 2):
        lags = [-_along(ops.nodeAccel(node), built.direction) / built.gravity for _, node in nodes]
    worst = int(np.abs(np.subtract(lags, 1)).argmax())
    if _differ(lags[worst], 1.0, _OTHER_MASS):
        tag, node = nodes[worst]
        raise InputError(
            f"the ground excites {lags[worst]:.2f} times the mass at node {node}, because OpenSees "
            f"miscounts the -mass of {kinds[tag]} elements, such as {tag}; remove every such "
            "-mass, and put half of each element's mass at each of its nodes"
        )


def _check_penalty(model: OwnModel) -> None:
    """Factors that are large enough give the same motion as larger ones."""
    roofs = []
    for factor in (1, 100):
        domain = build_own(model)
        handler: Command = ("Penalty", *(factor * float(each) for each in domain.handler[1:]))
        sways, _, _ = _small_motion(replace(domain, handler=handler), domain.built.period_s)
        roofs.append(sways[:, -1])
    if np.abs(roofs[0] - roofs[1]).max() > 5 * _SLIPPING * np.abs(roofs[1]).max():
        raise InputError(
            "its supports or constraints give way under the Penalty handler; raise its factors far "
            "above the model's largest stiffness, in the model's units"
        )


def _small_motion(
    domain: OwnDomain, period_s: float, after_step: Callable[[], None] = lambda: None
) -> tuple[FloatArray, FloatArray, float]:
    """The drifts from rest at each step of a resonant pulse, and that pulse with its step."""
    built, at_rest, history = domain.built, domain.gauges.sway(), []
    ground, step_s = resonant_pulse(period_s, _SMALL_DRIFT * sum(built.storey_heights))
    for _ in _steps(domain, _ground(ground / built.gravity, step_s)):
        after_step()
        history.append(domain.gauges.sway())
    return np.array(history) - at_rest, ground, step_s


def _on_small_motion(domain: OwnDomain, mode: Mode | None) -> Iterator[str]:
    built, height, slip = domain.built, sum(domain.built.storey_heights), _TieSlip(domain)
    sways, ground, step_s = _small_motion(domain, (mode or built).period_s, slip.read)
    roof = sways[:, -1] * height
    slip.require_under(_SLIPPING * max(np.abs(roof).max(), _SMALL_DRIFT * height / 10))
    if not np.abs(sways).max() > 1e-6 * _SMALL_DRIFT:
        raise InputError(NO_DRIFT)
    decay = free_decay(roof, step_s)
    if found := mode or decay:
        yield from _on_period(built.period_s, found.period_s)
    if decay is None:
        yield "it does not vibrate freely after a small pulse. Check that its damping is a ratio."
        return
    if decay.damping_ratio < _UNDAMPED:
        yield (
            f"it has almost no damping ({max(decay.damping_ratio, 0):.1%} by free decay), which "
            "overstates drifts. Set it by rayleigh; zeroLength and truss elements take the "
            "stiffness terms only with -doRayleigh."
        )
    elif decay.damping_ratio > _HEAVILY_DAMPED:
        yield f"its damping is {decay.damping_ratio:.0%} by free decay. Check its coefficients."
    if mode is not None and _differ(decay.period_s, mode.period_s, _OTHER_PERIOD):
        yield (
            f"it vibrates at {decay.period_s:.3g} s, and its mode has {mode.period_s:.3g} s. Check "
            "its constraints, and any gaps or no-tension laws."
        )
    elif mode is not None and not domain.commands.kinds_with_mass:
        expected = mode.roof_factor * spectral_peak(ground, step_s, decay)
        if _differ(np.abs(roof).max(), expected, _OTHER_MOTION):
            yield (
                f"a small motion moves its roof {np.abs(roof).max() / expected:.2f} times as far "
                "as its first mode predicts. Check its masses and constraints."
            )


class _TieSlip:
    """How far the nodes that `equalDOF` joins move apart along the shaking."""

    def __init__(self, domain: OwnDomain) -> None:
        self._ops, self._along, self._handler = (
            domain.gauges.ops,
            domain.built.direction,
            domain.handler,
        )
        nodes = set(self._ops.getNodeTags())
        self._ties = [
            tie
            for tie in domain.commands.ties
            if self._along in tie.freedoms and {*tie[:2]} <= nodes
        ]
        self._at_rest, self._largest = self._gaps(), np.zeros(len(self._ties))

    def read(self) -> None:
        self._largest = np.maximum(self._largest, np.abs(self._gaps() - self._at_rest))

    def require_under(self, limit: float) -> None:
        if self._largest.max(initial=0) > limit:
            tie = self._ties[int(self._largest.argmax())]
            raise InputError(
                f"node {tie.constrained} does not follow node {tie.retained}, despite equalDOF, "
                f"under the {self._handler[0]} handler; tie each node straight to a free one, or "
                "choose the Penalty handler with factors far above the model's stiffnesses"
            )

    def _gaps(self) -> FloatArray:
        moved = [[self._ops.nodeDisp(node, self._along) for node in tie[:2]] for tie in self._ties]
        return np.diff(np.reshape(moved, (-1, 2))).ravel()


def _ground(acceleration_g: FloatArray, step_s: float) -> Excitation:
    return Excitation(
        acceleration_g=acceleration_g, step_s=step_s, start_s=0, may_stop_at=0, calm_steps=0
    )


def _steps(domain: OwnDomain, ground: Excitation) -> Iterator[None]:
    gauges, stepper = domain.gauges, domain.stepper(_TOLERANCE)
    apply_ground(gauges.ops, ground, FREE_TAG, gauges.gravity, gauges.direction)
    for _ in ground.acceleration_g[1:]:
        with passing_on_messages():
            if not stepper.advance(ground.step_s):
                raise InputError(
                    "it finds no equilibrium under a very small motion; check the masses, "
                    "supports and elements"
                )
        yield


def _along(values: Any, direction: int) -> float:
    return float(values[direction - 1]) if len(values) >= direction else 0.0


def _differ(one: float, other: float, factor: float) -> bool:
    return not math.isnan(other) and not other / factor < one < other * factor
