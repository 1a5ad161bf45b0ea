"""Linear, first-order analysis of a plane frame by the stiffness method."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisrel.buildings import Section
from seisrel.units import KPA_PER_MPA, M_PER_MM, FloatArray

# Where a beam's loads and moments are taken, as shares of its span.
ALONG_SPAN = np.linspace(0, 1, 101)
# From global (x, y, rotation) to a column's (along, across, rotation), at both ends.
_UPRIGHT = np.kron(np.eye(2), [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]])


@dataclass(frozen=True, kw_only=True, eq=False)
class LinearFrame:
    """Members run between centrelines. `struts_kn_m` is each bay's horizontal infill stiffness."""

    storey_heights_m: Sequence[float]
    bay_widths_m: Sequence[float]
    columns: Sequence[Sequence[Section]]
    beams: Sequence[Sequence[Section]]
    modulus_mpa: float
    stiffness_factors: tuple[float, float]
    struts_kn_m: FloatArray | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class MemberForces:
    """The first two axes are load cases and storeys, and the third is lines or bays.

    Columns are positive in compression, and beams in sagging. A fourth axis holds the two ends:
    foot and head, or left and right. A column's moments have opposite signs in double curvature.
    """

    column_axial_kn: FloatArray
    column_shear_kn: FloatArray
    column_moments_knm: FloatArray
    beam_shears_kn: FloatArray
    beam_moments_knm: FloatArray
    drifts: FloatArray


def analyse(
    frame: LinearFrame, beams_kn_m: FloatArray, joints_kn: FloatArray, lateral_kn: FloatArray
) -> MemberForces:
    """Downward loads are cases × storeys × bays, and × lines; lateral ones, cases × storeys."""
    heights_m, widths_m = np.array(frame.storey_heights_m), np.array(frame.bay_widths_m)
    cases, storeys, lines = joints_kn.shape
    dofs = np.arange(3 * (storeys + 1) * lines).reshape(storeys + 1, lines, 3)
    column_dofs = np.concatenate([dofs[:-1], dofs[1:]], axis=2)
    beam_dofs = np.concatenate([dofs[1:, :-1], dofs[1:, 1:]], axis=2)
    columns = _local_stiffness(frame, frame.columns, heights_m[:, None], frame.stiffness_factors[0])
    beams = _local_stiffness(frame, frame.beams, widths_m[None, :], frame.stiffness_factors[1])

    parts = [(column_dofs, _UPRIGHT.T @ columns @ _UPRIGHT), (beam_dofs, beams)]
    if frame.struts_kn_m is not None:
        # Both diagonals at half the stiffness, so that the sense of the load does not matter.
        slopes = heights_m[:, None] / widths_m
        for lean, feet, heads in (
            (1, dofs[:-1, :-1], dofs[1:, 1:]),
            (-1, dofs[:-1, 1:], dofs[1:, :-1]),
        ):
            along = np.stack([np.full_like(slopes, lean), slopes, 0 * slopes], axis=2)
            stretch = np.concatenate([-along, along], axis=2)
            strut = np.einsum("sb,sbi,sbj->sbij", frame.struts_kn_m / 2, stretch, stretch)
            parts.append((np.concatenate([feet, heads], axis=2), strut))
    stiffness = np.zeros((dofs.size, dofs.size))
    for at, matrices in parts:
        np.add.at(stiffness, (at[..., :, None], at[..., None, :]), matrices)

    shear_kn, moment_knm = beams_kn_m * widths_m / 2, beams_kn_m * widths_m**2 / 12
    fixed_end = np.stack([0 * shear_kn, shear_kn, moment_knm] * 2, axis=3) * [1, 1, 1, 1, 1, -1]
    loads = np.zeros((cases, dofs.size))
    np.add.at(loads.T, beam_dofs, -np.moveaxis(fixed_end, 0, -1))
    loads[:, dofs[1:, :, 1]] -= joints_kn
    loads[:, dofs[1:, :, 0]] += lateral_kn[:, :, None] / lines

    free, displacements = slice(3 * lines, None), np.zeros_like(loads)
    displacements[:, free] = np.linalg.solve(stiffness[free, free], loads[:, free].T).T
    on_columns = np.einsum("slij,cslj->csli", columns @ _UPRIGHT, displacements[:, column_dofs])
    on_beams = np.einsum("sbij,csbj->csbi", beams, displacements[:, beam_dofs]) + fixed_end
    return MemberForces(
        column_axial_kn=on_columns[..., 0],
        column_shear_kn=on_columns[..., 1],
        column_moments_knm=on_columns[..., [2, 5]] * [-1, 1],
        beam_shears_kn=on_beams[..., [1, 4]] * [1, -1],
        beam_moments_knm=on_beams[..., [2, 5]] * [-1, 1],
        drifts=np.diff(displacements[:, dofs[..., 0]].mean(axis=2), axis=1) / heights_m,
    )


def storey_stiffness_kn_m(
    lateral_kn: FloatArray, drifts: FloatArray, heights_m: Sequence[float]
) -> FloatArray:
    """Each storey's shear over its sway."""
    return np.asarray(np.cumsum(lateral_kn[::-1])[::-1] / (drifts * heights_m))


def _local_stiffness(
    frame: LinearFrame, sections: Sequence[Sequence[Section]], lengths_m: FloatArray, factor: float
) -> FloatArray:
    """Each member's stiffness in its own axes."""
    modulus_kpa = frame.modulus_mpa * KPA_PER_MPA
    area_m2 = np.array([[each.area_mm2 for each in row] for row in sections]) * M_PER_MM**2
    inertia_m4 = np.array([[each.inertia_mm4 for each in row] for row in sections]) * M_PER_MM**4
    return element_stiffness(modulus_kpa * area_m2, factor * modulus_kpa * inertia_m4, lengths_m)


def element_stiffness(
    axial_kn: FloatArray, bending_knm2: FloatArray, lengths_m: FloatArray
) -> FloatArray:
    """From E·A and E·I, for the axial and transverse displacement and the rotation of each end."""
    axial, turn = axial_kn / lengths_m, bending_knm2 / lengths_m
    couple, sway, zero = 6 * turn / lengths_m, 12 * turn / lengths_m**2, 0 * turn
    matrix = [
        [axial, zero, zero, -axial, zero, zero],
        [zero, sway, couple, zero, -sway, couple],
        [zero, couple, 4 * turn, zero, -couple, 2 * turn],
        [-axial, zero, zero, axial, zero, zero],
        [zero, -sway, -couple, zero, sway, -couple],
        [zero, couple, 2 * turn, zero, -couple, 4 * turn],
    ]
    return np.moveaxis(np.array(matrix), (0, 1), (-2, -1))
