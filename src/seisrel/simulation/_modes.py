"""Uncracked periods, and the Rayleigh damping that rests on them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from seisrel.buildings.internal import infill_panels
from seisrel.simulation._model import Model
from seisrel.units import FloatArray

# A single storey has no second sway mode to anchor the damping; a shear beam's is here.
_SECOND_OVER_FIRST_FREQUENCY = 3.0


@dataclass(frozen=True, kw_only=True)
class Modes:
    periods_s: tuple[float, ...]
    frame_share: float
    """The part of the first mode's strain energy that the members hold, and the struts do not."""
    first_shape: tuple[float, ...] = ()
    """The first mode's sway at each mass, with 1 at the last."""
    along: tuple["Modes", ...] = ()
    """For a space frame, its modes as if its masses moved along x alone, and along y alone."""

    def rayleigh(self, damping_ratio: float, most: float = math.inf) -> tuple[float, float]:
        """Coefficients of the mass and of the members' initial stiffness.

        Rayleigh's pair for modes 1 and 2, with the mass term making up for the undamped struts so
        that the first mode gets `damping_ratio` exactly. The second is at `most` that.
        """
        first, *higher = (2 * math.pi / period_s for period_s in self.periods_s)
        second = higher[0] if higher else _SECOND_OVER_FIRST_FREQUENCY * first
        of_stiffness = min(2 * damping_ratio / (first + second), most)
        return 2 * damping_ratio * first - of_stiffness * self.frame_share * first**2, of_stiffness


def initial_modes(model: Model) -> Modes:
    """One mode a storey and axis, of a model that has no loads or struts yet.

    Solved densely here, because OpenSees' iterative eigensolver starts from a random vector and
    would make results depend on what the process ran before.
    """
    members = _initial_stiffness(model)
    # One diagonal of each panel bears for half a cycle, and the other for the other half.
    struts = [_strut_stiffness(model, len(members), lean) for lean in (1, -1)]
    joints = [model.ops.nodeDOFs(joint) for floor in model.joints[1:] for joint in floor]

    def modes(*axes: int) -> Modes:
        sway = [freedoms[axis] for axis in axes for freedoms in joints]
        masses_t, count = (
            np.concatenate(model.masses_t * len(axes)),
            model.frame.storeys * len(axes),
        )
        halves = [sway_modes(members, each, sway, masses_t, count) for each in struts]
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


def add_damping(model: Model, modes: Modes) -> None:
    """A space frame's mass term is a dashpot at each joint, so that each axis can have its own."""
    ops, ratio = model.ops, model.frame.properties.damping_ratio
    if not modes.along:
        of_mass, of_initial_stiffness = modes.rayleigh(ratio)
        ops.rayleigh(of_mass, 0.0, of_initial_stiffness, 0.0)
        return
    of_initial_stiffness = min(each.rayleigh(ratio)[1] for each in modes.along)
    ops.rayleigh(0.0, 0.0, of_initial_stiffness, 0.0)
    of_masses = [each.rayleigh(ratio, of_initial_stiffness)[0] for each in modes.along]
    for floor, masses_t in zip(model.joints[1:], model.masses_t, strict=True):
        for joint, mass_t in zip(floor, masses_t.tolist(), strict=True):
            laws = [model.material(("Elastic", 0.0, each * mass_t)) for each in of_masses]
            ops.node(anchor := model.new_tag(), *ops.nodeCoord(joint))
            ops.fix(anchor, *[1] * 6)
            ops.element("zeroLength", model.new_tag(), anchor, joint, "-mat", *laws, "-dir", 1, 2)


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


def _initial_stiffness(model: Model) -> FloatArray:
    ops = model.ops
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    ops.analyze(1)
    return np.array(ops.printA("-ret")).reshape(ops.systemSize(), -1)


def _strut_stiffness(model: Model, size: int, lean: int) -> FloatArray:
    """Of every panel's rising diagonal, or with `lean` -1 its falling one."""
    stiffness = np.zeros((size, size))
    for wall in infill_panels(model.frame):
        slope = model.frame.storey_heights_m[wall.storey] / wall.width_m
        foot, head = (
            np.take(model.ops.nodeDOFs(joint), (wall.axis, model.axes))
            for joint in model.diagonals(wall)[0 if lean > 0 else 1]
        )
        stretch = np.zeros(size)
        stretch[head] = lean, slope
        if wall.storey:
            stretch[foot] = -lean, -slope
        stiffness += wall.backbone.elastic_stiffness_kn_m * np.outer(stretch, stretch)
    return stiffness
