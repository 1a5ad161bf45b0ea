"""Linear, first-order analysis of a space frame by the stiffness method."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from seisrel.buildings import Section
from seisrel.buildings.internal import (
    Grid,
    InfillPanel,
    Point,
    Span,
    floor_rigidity_knm2,
    torsional_rigidity_knm2,
)
from seisrel.design._analysis import ALONG_SPAN, element_stiffness
from seisrel.units import KPA_PER_MPA, M_PER_MM, FloatArray

# A member's own axes, as rows: along it, along its depth, and across its width.
_UPRIGHT = ((0, 0, 1), (-1, 0, 0), (0, -1, 0))
_LYING = (((1, 0, 0), (0, 0, 1), (0, -1, 0)), ((0, 1, 0), (0, 0, 1), (1, 0, 0)))
# Of the twelve forces on a member's ends: those that bend it along its depth, and across.
_IN_PLANE, _ACROSS = np.array([0, 1, 5, 6, 7, 11]), np.array([3, 2, 4, 9, 8, 10])
_SIGNS = np.array([1, 1, -1, 1, 1, -1])
_RISE, _TWIST = 2, 5


class LinearSpaceFrame:
    """Members run between centrelines, and floors are stiff in plan as in the fibre model.

    Members are all the `columns` and then all the `beams`, each with its storey. Loads and
    displacements are arrays of cases × joints × 6. Each of the infill `panels` comes with its
    horizontal stiffness.
    """

    def __init__(
        self,
        grid: Grid,
        sections: tuple[Callable[[int, Point], Section], Callable[[int, Span], Section]],
        modulus_mpa: float,
        stiffness_factors: tuple[float, float],
        panels: Sequence[tuple[InfillPanel, float]] = (),
    ) -> None:
        self.grid, storeys = grid, range(grid.storeys)
        self.columns = [(s, point) for s in storeys for point in grid.points(s)]
        self.beams = [(s, span) for s in storeys for span in grid.spans(s)]
        joints = [*((-1, point) for point in grid.points(0)), *self.columns]
        self._joints = {joint: number for number, joint in enumerate(joints)}
        self._floors = [self._numbers(s, grid.points(max(s, 0))) for s in (*storeys, -1)]
        ends = [[self._joints[s - 1, point], self._joints[s, point]] for s, point in self.columns]
        ends += [self._numbers(s, span.ends) for s, span in self.beams]
        self._freedoms = (6 * np.array(ends)[:, :, None] + np.arange(6)).reshape(-1, 12)
        axes = [*[_UPRIGHT] * len(self.columns), *(_LYING[span.axis] for _, span in self.beams)]
        self._rotations = np.einsum("ab,mij->maibj", np.eye(4), axes).reshape(-1, 12, 12)
        self.spans_m = np.array([grid.length_m(span) for _, span in self.beams])
        self._local = self._local_stiffness(
            [sections[0](*each) for each in self.columns],
            [sections[1](*each) for each in self.beams],
            modulus_mpa,
            stiffness_factors,
        )
        self._struts = [strut for panel in panels for strut in self._diagonals(*panel)]

    def lateral(self, forces_kn: FloatArray, axis: int) -> FloatArray:
        """One case, with each floor's force spread as its mass is."""
        loads = self.unloaded()
        for storey, force_kn in enumerate(forces_kn):
            loads[self._floors[storey], axis] = force_kn * self.grid.joint_shares(storey)
        return loads

    def torques(self, torques_knm: FloatArray) -> FloatArray:
        loads = self.unloaded()
        for storey, torque_knm in enumerate(torques_knm):
            loads[self._floors[storey], :2] = torque_knm * self.grid.twist(storey)
        return loads

    def on_columns(self, weights_kn: FloatArray) -> FloatArray:
        """One case, with a weight for each storey on the head of each of its columns."""
        loads = self.unloaded()
        for storey, weight_kn in enumerate(weights_kn):
            loads[self._floors[storey], _RISE] = -weight_kn
        return loads

    def unloaded(self) -> FloatArray:
        return np.zeros((len(self._joints), 6))

    def solve(
        self, loads: FloatArray, beams_kn_m: FloatArray | None = None, *, held: bool = False
    ) -> tuple[FloatArray, FloatArray]:
        """The displacements, and the forces on the members' ends as cases × members × 12.

        `beams_kn_m` is cases × beams × `ALONG_SPAN`, downwards. `held` floors cannot twist.
        """
        from scipy.sparse.linalg import splu

        fixed_end = np.zeros((len(loads), len(self._freedoms), 12))
        if beams_kn_m is not None:
            fixed_end[:, len(self.columns) :] = self._fixed_end(beams_kn_m)
        forces = loads.reshape(len(loads), -1).copy()
        np.add.at(forces.T, self._freedoms, -np.einsum("mji,cmj->mic", self._rotations, fixed_end))
        free = np.ones((len(self._joints), 6), dtype=bool)
        free[:, _TWIST], free[self._floors[-1]] = not held, False
        at, displacements = np.flatnonzero(free), np.zeros_like(forces)
        displacements[:, at] = splu(self._stiffness()[at][:, at].tocsc()).solve(forces[:, at].T).T
        to_forces = self._local @ self._rotations
        on_ends = np.einsum("mij,cmj->cmi", to_forces, displacements[:, self._freedoms]) + fixed_end
        return displacements.reshape(loads.shape), on_ends

    def corner_drifts(self, displacements: FloatArray, axis: int) -> FloatArray:
        """Interstorey drift ratios, as cases × corners × storeys."""
        drifts = []
        for storey, height_m in enumerate(self.grid.heights_m):
            feet = self._numbers(storey - 1, self.grid.points(storey))
            sway_m = displacements[:, self._floors[storey], :2] - displacements[:, feet, :2]
            corners = self.grid.corner_motion(storey)[axis]
            drifts.append(np.einsum("kpd,cpd->ck", corners, sway_m) / height_m)
        return np.stack(drifts, axis=2)

    def _numbers(self, floor: int, points: Sequence[Point]) -> list[int]:
        return [self._joints[floor, point] for point in points]

    def _local_stiffness(
        self,
        columns: Sequence[Section],
        beams: Sequence[Section],
        modulus_mpa: float,
        factors: tuple[float, float],
    ) -> FloatArray:
        sections, to_knm2 = [*columns, *beams], modulus_mpa * KPA_PER_MPA * M_PER_MM**4
        lengths_m = np.array([*(self.grid.heights_m[s] for s, _ in self.columns), *self.spans_m])
        axial_kn = np.array([each.area_mm2 for each in sections]) * to_knm2 / M_PER_MM**2
        bending = np.repeat(factors, (len(columns), len(beams))) * to_knm2
        bending *= [each.inertia_mm4 for each in sections]
        across = [factors[0] * to_knm2 * each.turned().inertia_mm4 for each in columns]
        across += [floor_rigidity_knm2(span_m, modulus_mpa) for span_m in self.spans_m]
        torsion = np.array([torsional_rigidity_knm2(each, modulus_mpa) for each in sections])
        local = np.zeros((len(sections), 12, 12))
        local[:, _IN_PLANE[:, None], _IN_PLANE] = element_stiffness(axial_kn, bending, lengths_m)
        sideways = element_stiffness(torsion, np.array(across), lengths_m)
        local[:, _ACROSS[:, None], _ACROSS] = sideways * np.outer(_SIGNS, _SIGNS)
        return local

    def _diagonals(
        self, panel: InfillPanel, stiffness_kn_m: float
    ) -> list[tuple[FloatArray, FloatArray]]:
        """Both at half the stiffness, so that the sense of the load does not matter."""
        struts, slope = [], self.grid.heights_m[panel.storey] / panel.width_m
        for lean, foot, head in (
            (1, panel.feet[0], panel.heads[1]),
            (-1, panel.feet[1], panel.heads[0]),
        ):
            ends = [self._floors[panel.storey - 1][foot], self._floors[panel.storey][head]]
            stretch = np.zeros((2, 6))
            stretch[:, [panel.axis, _RISE]] = np.outer((-1, 1), (lean, slope))
            freedoms = np.add.outer(np.multiply(ends, 6), np.arange(6)).ravel()
            struts.append((freedoms, stiffness_kn_m / 2 * np.outer(stretch, stretch)))
        return struts

    def _stiffness(self) -> Any:
        from scipy import sparse

        members = self._rotations.transpose(0, 2, 1) @ self._local @ self._rotations
        at = np.array([*self._freedoms, *(each for each, _ in self._struts)])
        values = np.array([*members, *(each for _, each in self._struts)])
        rows, columns = np.broadcast_arrays(at[:, :, None], at[:, None, :])
        return sparse.coo_array((values.ravel(), (rows.ravel(), columns.ravel()))).tocsr()

    def _fixed_end(self, beams_kn_m: FloatArray) -> FloatArray:
        """Loads are symmetric about midspan, so both ends take the same."""
        shear_kn = mean_along(beams_kn_m) * self.spans_m / 2
        moment_knm = mean_along(beams_kn_m * ALONG_SPAN * (1 - ALONG_SPAN)) * self.spans_m**2 / 2
        forces = np.zeros((*shear_kn.shape, 12))
        forces[..., [1, 5, 7, 11]] = np.stack([shear_kn, moment_knm, shear_kn, -moment_knm], axis=2)
        return forces


def mean_along(values: FloatArray) -> FloatArray:
    return np.asarray((values[..., 1:] + values[..., :-1]).mean(axis=-1) / 2)
