"""Where members and frames yield, and how far beyond that a column can go."""

from collections.abc import Sequence

import numpy as np

from seisrel.buildings import Properties, confinement
from seisrel.buildings.internal import PlacedMember
from seisrel.modelling._fibres import hinge_length_m
from seisrel.modelling._materials import yield_strains
from seisrel.modelling._member_curves import LoadedMember, section_states
from seisrel.units import M_PER_MM, FloatArray

_BAR_RUPTURE_STRAIN = 0.09
# Park (1989)
_SECANT_LEVEL = 0.75


def yield_point(deformations: FloatArray, forces: FloatArray) -> float:
    """Of the elasto-plastic curve whose stiffness is the secant at 75% of the strength."""
    after = int(np.argmax(forces >= (level := _SECANT_LEVEL * forces.max())))
    around = slice(max(after - 1, 0), after + 1)
    return float(np.interp(level, forces[around], deformations[around]) / _SECANT_LEVEL)


def column_ductilities(columns: Sequence[PlacedMember], properties: Properties) -> FloatArray:
    """A row a column, under its gravity load: in curvature, and in displacement.

    Yield and failure each come when the bars or the edge of the core first reach their strain.
    """
    members = [LoadedMember(each.section, each.length_m, each.load_kn, 1) for each in columns]
    at_yield, rows = yield_strains(properties), []
    curvatures, shortenings, _ = section_states(members, properties)
    for column, curvature, shortening in zip(columns, curvatures, shortenings, strict=True):
        section = column.section
        core = confinement(section, section.hinge_ties, properties)
        strains = np.maximum.accumulate(
            [
                -min(section.bar_layers()) * M_PER_MM * curvature - shortening,
                core.core_depth_mm / 2 * M_PER_MM * curvature + shortening,
            ],
            axis=1,
        )
        first, last = (
            min(float(np.interp(*each, curvature)) for each in zip(limits, strains, strict=True))
            for limits in (at_yield, (_BAR_RUPTURE_STRAIN, core.ultimate_strain))
        )
        # A cantilever whose plastic curvature is even over its hinge
        hinge = min(hinge_length_m(section, properties, column.length_m) / column.shear_span_m, 1)
        rows.append((last / first, 1 + 3 * (last / first - 1) * hinge * (1 - hinge / 2)))
    return np.array(rows)
