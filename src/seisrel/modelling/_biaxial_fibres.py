"""The fibres of a column that bends both ways."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from seisrel.buildings import Properties, Section, Ties, confinement
from seisrel.modelling import _materials
from seisrel.modelling._fibres import Fibre, Mesh
from seisrel.modelling._laws import Law
from seisrel.units import M_PER_MM, FloatArray

# Places from -1 to 1, and weights that add up to 2.
Rule = tuple[FloatArray, FloatArray]


def column_fibres(
    mesh: Mesh, section: Section, properties: Properties, length_m: float
) -> tuple[list[Fibre], list[Fibre]]:
    """Of the hinges, and of the span. A core has four cells for each strip of a plane frame."""
    layers = _even(mesh.cover_strips // 2)
    stretch = mesh.hinge_stretch(section, properties, length_m)
    cells = _even(round(2 * math.sqrt(mesh.hinge_strips)))
    hinge = _fibres(section, section.hinge_ties, properties, stretch, cells, layers)
    if mesh.lean_spans:
        cells, layers = np.polynomial.legendre.leggauss(4), _even(1)
    else:
        cells = _even(round(2 * math.sqrt(mesh.span_strips)))
    return list(hinge), list(_fibres(section, section.ties, properties, 1.0, cells, layers))


def _even(count: int) -> Rule:
    return (2 * np.arange(count) + 1) / count - 1, np.full(count, 2 / count)


def _fibres(
    section: Section, ties: Ties, properties: Properties, stretch: float, cells: Rule, layers: Rule
) -> Iterator[Fibre]:
    core = confinement(section, ties, properties)
    core_y, core_z, outer_y, outer_z = np.multiply(
        (core.core_depth_mm, core.core_width_mm, section.depth_mm, section.width_mm), M_PER_MM / 2
    )
    inside = _materials.core_concrete(properties, core, stretch)
    cover = _materials.cover_concrete(properties, stretch)
    yield from _patch(inside, (-core_y, core_y, cells), (-core_z, core_z, cells))
    for side in (1, -1):
        yield from _patch(
            cover, (side * core_y, side * outer_y, layers), (-outer_z, outer_z, cells)
        )
        yield from _patch(cover, (-core_y, core_y, cells), (side * core_z, side * outer_z, layers))
    steel = _materials.steel(properties, stretch)
    for bar in section.bars:
        yield Fibre(bar.y_mm * M_PER_MM, bar.area_mm2 * M_PER_MM**2, steel, bar.x_mm * M_PER_MM)


def _patch(law: Law, *sides: tuple[float, float, Rule]) -> Iterator[Fibre]:
    """A rectangle, from where it starts and ends along y and along z."""
    along = (
        zip((start + end + places * (end - start)) / 2, weights * abs(end - start) / 2, strict=True)
        for start, end, (places, weights) in sides
    )
    for (y_m, depth_m), (z_m, width_m) in product(*along):
        yield Fibre(y_m, depth_m * width_m, law, z_m)
