"""End moment against chord rotation of members in double curvature, from their fibres."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from seisrel.buildings import Properties, Section
from seisrel.modelling._fibres import Fibre, Mesh
from seisrel.modelling._laws import KentParkConcrete, Law, MenegottoPintoSteel
from seisrel.units import M_PER_MM, FloatArray

ROTATIONS = np.geomspace(2e-4, 0.08, 32)

_MESH = Mesh(hinge_strips=10, span_strips=6, cover_strips=2)
# Curvature times depth: closely around yield, and on to a rotation beyond any collapse.
_STRAIN_SPREADS = np.array([0.1, 0.5, 1, 2, 3, 4, 5, 6.5, 9, 14, 25, 45, 80, 160, 350, 900]) / 1000
_CONCRETE_ENVELOPE = attrgetter("strength_kpa", "peak_strain", "residual_kpa", "residual_strain")
_STEEL_ENVELOPE = attrgetter("strength_kpa", "modulus_kpa", "hardening_ratio")
_BISECTIONS = 11
_DEEPEST_AXIAL_STRAIN = 0.002
# Five-point Lobatto rule: the weight of an end, and the weight and place of its neighbour.
_END_WEIGHT, _INNER_WEIGHT, _INNER_PLACE = 1 / 20, 49 / 180, (3 / 7) ** 0.5


class LoadedMember(NamedTuple):
    """`side` 1 compresses the section's top, and -1 its bottom."""

    section: Section
    length_m: float
    compression_kn: float
    side: int


def moment_rotation(
    members: Sequence[LoadedMember], properties: Properties
) -> dict[LoadedMember, FloatArray]:
    """Each member's moment in kN·m at `ROTATIONS`, integrated as the fibre element does it."""
    members = list(dict.fromkeys(members))
    curvatures, _, moments = section_states(members, properties)
    curves = {}
    for member, curvature, moment in zip(members, curvatures, moments, strict=True):
        reached = np.maximum.accumulate(moment)
        # Inner sections do not unload, which keeps the rotation rising as the end softens.
        inner = np.interp(_INNER_PLACE * reached, [0, *reached], [0, *curvature])
        rotation = _END_WEIGHT * curvature + _INNER_WEIGHT * _INNER_PLACE * inner
        curves[member] = np.interp(ROTATIONS, [0, *rotation * member.length_m], [0, *moment])
    return curves


def section_states(
    members: Sequence[LoadedMember], properties: Properties
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Curvatures, and the axial strain and moment at each. Compression is positive here."""
    depths_m = np.array([member.section.depth_mm * M_PER_MM for member in members])
    curvatures = _STRAIN_SPREADS / depths_m[:, None]
    shapes = dict.fromkeys((member.section, member.length_m) for member in members)
    fibres = {shape: _MESH.hinge_fibres(shape[0], properties, shape[1]) for shape in shapes}
    sides = np.array([member.side for member in members])[:, None, None]
    sections = [fibres[member.section, member.length_m] for member in members]
    concrete = _fibre_arrays(sections, KentParkConcrete, _CONCRETE_ENVELOPE)
    steel = _fibre_arrays(sections, MenegottoPintoSteel, _STEEL_ENVELOPE)
    heights_m = [sides * each[0] for each in (concrete, steel)]
    bending = [curvatures[:, :, None] * each for each in heights_m]
    loads_kn = np.array([member.compression_kn for member in members])[:, None]

    def forces_kn(axial: FloatArray) -> tuple[FloatArray, FloatArray]:
        return (
            concrete[1] * _concrete_stress(axial[:, :, None] + bending[0], *concrete[2:]),
            steel[1] * _steel_stress(axial[:, :, None] + bending[1], *steel[2:]),
        )

    low = np.broadcast_to(-_STRAIN_SPREADS / 2, curvatures.shape)
    width = _STRAIN_SPREADS + _DEEPEST_AXIAL_STRAIN
    for _ in range(_BISECTIONS):
        width = width / 2
        carried_kn = sum(each.sum(axis=2) for each in forces_kn(low + width))
        low = np.where(carried_kn < loads_kn, low + width, low)
    pairs = zip(forces_kn(axial := low + width / 2), heights_m, strict=True)
    return (
        curvatures,
        axial,
        np.asarray(sum((force * height).sum(axis=2) for force, height in pairs)),
    )


def _fibre_arrays(
    sections: Sequence[Sequence[Fibre]], kind: type, values: Callable[[Law], tuple[float, ...]]
) -> FloatArray:
    """Height, area and the `values` of that `kind` of law, each as sections × 1 × fibres."""
    tables = [
        [(f.y_m, f.area_m2, *values(f.law)) for f in fibres if isinstance(f.law, kind)]
        for fibres in sections
    ]
    longest = max(map(len, tables))
    padded = [rows + [(0, 0, *rows[0][2:])] * (longest - len(rows)) for rows in tables]
    return np.array(padded, dtype=float).transpose(2, 0, 1)[:, :, None, :].copy()


def _concrete_stress(
    strain: FloatArray, peak: FloatArray, at_peak: FloatArray, last: FloatArray, at_last: FloatArray
) -> FloatArray:
    """The envelope: a parabola, a falling line, and a plateau."""
    rising = (strain / at_peak).clip(0, 1)
    falling = ((strain - at_peak) / (at_last - at_peak)).clip(0, 1)
    return np.asarray(peak * rising * (2 - rising) - (peak - last) * falling)


def _steel_stress(
    strain: FloatArray, strength: FloatArray, modulus: FloatArray, hardening: FloatArray
) -> FloatArray:
    elastic = modulus * strain
    return np.asarray(hardening * elastic + (1 - hardening) * elastic.clip(-strength, strength))
