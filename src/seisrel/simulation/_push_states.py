"""The forces that push a building over, and what is kept of each step of a pushover."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seisrel.modelling import Modes, StructuralModel
from seisrel.simulation._hinges import Hinges
from seisrel.units import FloatArray

PATTERNS = ("uniform", "code", "mode")


def first_mode(model: StructuralModel, modes: Modes) -> tuple[float, FloatArray]:
    """Along x: its period, and its mean sway at each floor."""
    along_x = modes.along[0] if modes.along else modes
    floors = np.cumsum([len(each) for each in model.masses_t])[:-1]
    sways = [each.mean() for each in np.split(np.array(along_x.first_shape), floors)]
    return along_x.periods_s[0], np.array(sways)


def lateral_forces(model: StructuralModel, modes: Modes, pattern: str) -> dict[int, float]:
    """By node, adding up to 1 kN."""
    mode = first_mode(model, modes)[1]
    shapes = {"uniform": mode**0, "code": np.cumsum(model.storey_heights_m) ** 2, "mode": mode}
    forces = np.concatenate(list(map(np.multiply, model.masses_t, shapes[pattern])))
    nodes = (node for floor in model.floors[1:] for node in floor.nodes)
    return dict(zip(nodes, (forces / forces.sum()).tolist(), strict=True))


def building_state(
    shear_kn: float, roof_m: float, drifts: FloatArray, hinges: Hinges
) -> dict[str, Any]:
    """A row of a `BuildingPushover`, and the worst end's rotation over its ultimate one."""
    return {
        "shear_kn": shear_kn,
        "roof_m": roof_m,
        "drifts": drifts,
        "plastic_share": hinges.plastic_share,
        "end_rotations": hinges.rotations.ravel(),
        "end_energies_knm": hinges.energies_knm.ravel(),
        "rotation_ratio": (hinges.rotations / hinges.ultimate).max(),
    }


def stacked(states: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """For each quantity, an array with a row a state."""
    return {name: np.array([state[name] for state in states]) for name in states[0]}
