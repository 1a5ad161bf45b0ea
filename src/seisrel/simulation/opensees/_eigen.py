"""The fundamental mode, along the shaking, of whatever model OpenSees holds."""

import contextlib
import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from seisrel.simulation.opensees._loader import silenced
from seisrel.simulation.opensees._stepping import Command, Stepper
from seisrel.units import FloatArray

_MODES = 6
# In freedoms. The iterative solver can fail on few masses, and the dense one is slow on many.
_SMALL, _LARGE = 300, 1500


class Mode(NamedTuple):
    """`roof_factor` is Γ·φ at the roof, by the nodes' own masses, or NaN if they have none."""

    period_s: float
    roof_factor: float


def fundamental_mode(ops: Any, handler: Command, roof: int, direction: int) -> Mode | None:
    """Of the first few, the one with the most effective mass. None if none is stable.

    It replaces the model's eigenvectors, on which modal damping rests.
    """
    nodes = ops.getNodeTags()
    masses = [ops.nodeMass(node) for node in nodes]
    along = np.concatenate([np.arange(1, len(each) + 1) == direction for each in masses])
    mass, found = np.concatenate(masses), []
    for number, square in enumerate(_eigenvalues(ops, handler, len(mass)), start=1):
        if not _is_vibration(square):
            continue
        shape = np.concatenate([ops.nodeEigenvector(node, number) for node in nodes])
        at_roof = ops.nodeEigenvector(roof, number, direction)
        weight, factor = _participation(mass, shape, along)
        if math.isnan(factor):
            # All the mass is the elements', so the longest mode that moves the roof is taken.
            weight = (abs(at_roof) > 0.3 * np.abs(shape).max()) / number
        found.append((weight, Mode(2 * math.pi / math.sqrt(square), factor * at_roof)))
    return max(found)[1] if found else None


def _is_vibration(square: float) -> bool:
    return 1e-6 < square < 1e12


def _participation(mass: FloatArray, shape: FloatArray, along: Any) -> tuple[float, float]:
    """The effective mass and the participation factor."""
    excited, modal = float((mass * shape)[along].sum()), float(mass @ shape**2)
    return (excited**2 / modal, excited / modal) if modal > 0 else (0.0, math.nan)


def _eigenvalues(ops: Any, handler: Command, freedoms: int) -> list[float]:
    solvers = ["-genBandArpack"] * (freedoms > _SMALL) + ["-fullGenLapack"] * (freedoms <= _LARGE)
    with silenced():
        # One step of no length numbers the equations.
        Stepper(ops, ("NormUnbalance", math.inf, 1), ("LoadControl",), constraints=handler)
        ops.analyze(1)
        counts = dict.fromkeys(min(each, ops.systemSize()) for each in (_MODES, 3, 1))
        for solver, count in itertools.product(solvers, counts):
            with contextlib.suppress(ops.OpenSeesError):
                if any(map(_is_vibration, squares := list(ops.eigen(solver, count)))):
                    return squares
    return []
