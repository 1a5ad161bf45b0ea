"""Uncracked modes of vibration, and the Rayleigh damping that rests on them.

They are solved densely here, because an iterative eigensolver that starts from a random vector, as
OpenSees' does, would make results depend on what the process ran before.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.modelling._structure import StructuralModel
from seisrel.units import FloatArray

# A single storey has no second sway mode to anchor the damping; a shear beam's is here.
_SECOND_OVER_FIRST_FREQUENCY = 3.0


@dataclass(frozen=True, kw_only=True)
class RayleighDamping:
    """Coefficients of the mass along each axis, and of the members' initial stiffness."""

    of_mass: tuple[float, ...]
    of_stiffness: float


@dataclass(frozen=True, kw_only=True)
class Modes:
    periods_s: tuple[float, ...]
    frame_share: float
    """The part of the first mode's strain energy that the members hold, and the struts do not."""
    first_shape: tuple[float, ...] = ()
    """The first mode's sway at each mass, with 1 at the last."""
    along: tuple["Modes", ...] = ()
    """For a space frame, its modes as if its masses moved along x alone, and along y alone."""

    def damping(self, ratio: float) -> RayleighDamping:
        """Rayleigh's pair for modes 1 and 2, of the axis that gives the smaller stiffness term.

        The mass term makes up for that and for the undamped struts, so that the first mode along
        each axis gets `ratio` exactly.
        """
        axes = [(*each._first_frequencies(), each.frame_share) for each in self.along or [self]]
        of_stiffness = min(2 * ratio / (first + second) for first, second, _ in axes)
        of_mass = (2 * ratio * first - of_stiffness * share * first**2 for first, _, share in axes)
        return RayleighDamping(of_mass=tuple(of_mass), of_stiffness=of_stiffness)

    def _first_frequencies(self) -> tuple[float, float]:
        first, *higher = (2 * math.pi / period_s for period_s in self.periods_s)
        return first, higher[0] if higher else _SECOND_OVER_FIRST_FREQUENCY * first


def initial_modes(
    model: StructuralModel, stiffness: FloatArray, equations: Sequence[Sequence[int]]
) -> Modes:
    """One mode a storey and axis, from the initial `stiffness` of the unloaded `model.elements`.

    `equations` has, for each node, the rows of its degrees of freedom in that matrix.
    """
    # One diagonal of each panel bears for half a cycle, and the other for the other half.
    struts = [_strut_stiffness(model, equations, len(stiffness), lean) for lean in (1, -1)]
    joints = [equations[node] for floor in model.floors[1:] for node in floor.nodes]

    def modes(*axes: int) -> Modes:
        sway = [freedoms[axis] for axis in axes for freedoms in joints]
        masses_t, count = np.concatenate(model.masses_t * len(axes)), model.storeys * len(axes)
        halves = [sway_modes(stiffness, each, sway, masses_t, count) for each in struts]
        return Modes(
            periods_s=tuple(np.mean([half.periods_s for half in halves], axis=0).tolist()),
            frame_share=float(np.mean([half.frame_share for half in halves])),
            first_shape=tuple(np.mean([half.first_shape for half in halves], axis=0).tolist()),
        )

    if model.axes == 1:
        return modes(0)
    # A first mode along one axis has no sway along the other to scale its shape by.
    with np.errstate(divide="ignore", invalid="ignore"):
        return replace(modes(0, 1), first_shape=(), along=(modes(0), modes(1)))


def sway_modes(
    members: FloatArray, struts: FloatArray, sway: list[int], masses_t: FloatArray, count: int
) -> Modes:
    """From two stiffness matrices, with masses on the degrees of freedom in `sway` alone."""
    stiffness, root_mass = members + struts, np.sqrt(masses_t)
    deflections = np.linalg.solve(stiffness, np.eye(len(stiffness))[:, sway] * root_mass)
    inverse_squares, shapes = np.linalg.eigh(root_mass[:, None] * deflections[sway])
    first = deflections @ shapes[:, -1]
    periods_s = 2 * math.pi * np.sqrt(inverse_squares[::-1][:count])
    return Modes(
        periods_s=tuple(periods_s.tolist()),
        frame_share=float(first @ members @ first / (first @ stiffness @ first)),
        first_shape=tuple((first[sway] / first[sway[-1]]).tolist()),
    )


def _strut_stiffness(
    model: StructuralModel, equations: Sequence[Sequence[int]], size: int, lean: int
) -> FloatArray:
    """Of every panel's rising diagonal, or with `lean` -1 its falling one."""
    stiffness = np.zeros((size, size))
    for panel in model.infill:
        foot, head = (
            np.take(equations[node], (panel.axis, model.axes))
            for node in (panel.rising if lean > 0 else panel.falling)
        )
        stretch = np.zeros(size)
        stretch[head] = lean, panel.slope
        if panel.storey:
            stretch[foot] = -lean, -panel.slope
        stiffness += panel.stiffness_kn_m * np.outer(stretch, stretch)
    return stiffness
