"""Dividing a member into sections, and its sections into fibres."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from seisrel.buildings import Confinement, Properties, Section, confinement
from seisrel.modelling import _materials
from seisrel.modelling._laws import Law
from seisrel.units import M_PER_MM


class Fibre(NamedTuple):
    """y runs along the section's depth, from its middle."""

    y_m: float
    area_m2: float
    law: Law
    z_m: float = 0.0


def hinge_length_m(section: Section, properties: Properties, length_m: float) -> float:
    """Paulay and Priestley (1992), with contraflexure at mid-length."""
    bar_m = max(bar.diameter_mm for bar in section.bars) * M_PER_MM
    return 0.08 * length_m / 2 + 0.022 * bar_m * properties.fy_mpa


@dataclass(frozen=True, kw_only=True)
class Mesh:
    """Strips across the depth. In a plane frame, fibres side by side add nothing."""

    hinge_strips: int
    span_strips: int
    cover_strips: int
    lean_spans: bool = False
    integration_points: int = 5

    def refined(self) -> Self:
        """Thinner strips crush in smaller jumps, which an element can follow."""
        return replace(self, hinge_strips=2 * self.hinge_strips, cover_strips=2 * self.cover_strips)

    def hinge_stretch(self, section: Section, properties: Properties, length_m: float) -> float:
        """The plastic hinge length over the length that an end section stands for.

        A force-based element yields and softens in its end section alone, so its rotation would
        depend on the number of points. Stretching that section's falling concrete branch and
        flattening its steel hardening by this ratio removes the dependence (after Coleman and
        Spacone 2001).
        """
        hinge_m = hinge_length_m(section, properties, length_m)
        lobatto_end_weight = 1 / (self.integration_points * (self.integration_points - 1))
        return hinge_m / (lobatto_end_weight * length_m)

    def hinge_fibres(
        self, section: Section, properties: Properties, length_m: float
    ) -> list[Fibre]:
        core = confinement(section, section.hinge_ties, properties)
        stretch = self.hinge_stretch(section, properties, length_m)
        return self.layered(section, properties, core, stretch, self.hinge_strips)

    def span_fibres(self, section: Section, properties: Properties) -> list[Fibre]:
        core = confinement(section, section.ties, properties)
        if not self.lean_spans:
            return self.layered(section, properties, core, 1.0, self.span_strips)
        # Between the hinges the stresses are low and smooth: the side cover acts like the core,
        # and a few Gauss points integrate them as well as many equal strips.
        concrete = _materials.core_concrete(properties, core, 1.0)
        half_depth_m = core.core_depth_mm / 2 * M_PER_MM
        half_area_m2 = half_depth_m * section.width_mm * M_PER_MM
        points = zip(*np.polynomial.legendre.leggauss(self.span_strips), strict=True)
        return [
            *(Fibre(y * half_depth_m, weight * half_area_m2, concrete) for y, weight in points),
            *self._faces_and_bars(section, properties, core, 1.0, 1),
        ]

    def layered(
        self,
        section: Section,
        properties: Properties,
        core: Confinement,
        stretch: float,
        count: int,
    ) -> list[Fibre]:
        """`count` equal strips of the core and of the cover beside it, then faces and bars."""
        thickness_m = core.core_depth_mm * M_PER_MM / count
        parts = (
            (core.core_width_mm, _materials.core_concrete(properties, core, stretch)),
            (section.width_mm - core.core_width_mm, _materials.cover_concrete(properties, stretch)),
        )
        return [
            *(
                Fibre(level * thickness_m, thickness_m * width_mm * M_PER_MM, concrete)
                for width_mm, concrete in parts
                for level in np.arange(count) - (count - 1) / 2
            ),
            *self._faces_and_bars(section, properties, core, stretch, self.cover_strips),
        ]

    @staticmethod
    def _faces_and_bars(
        section: Section, properties: Properties, core: Confinement, stretch: float, count: int
    ) -> Iterator[Fibre]:
        cover = _materials.cover_concrete(properties, stretch)
        thickness_m = (section.depth_mm - core.core_depth_mm) / 2 * M_PER_MM / count
        for y_m in core.core_depth_mm / 2 * M_PER_MM + (np.arange(count) + 0.5) * thickness_m:
            for side in (1, -1):
                yield Fibre(side * y_m, thickness_m * section.width_mm * M_PER_MM, cover)
        steel = _materials.steel(properties, stretch)
        for y_mm, area_mm2 in section.bar_layers().items():
            yield Fibre(y_mm * M_PER_MM, area_mm2 * M_PER_MM**2, steel)
