"""The laws of a storey's springs, calibrated from the fibre frame's members and panels."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.buildings import Frame, InfillBackbone, Properties
from seisrel.buildings.internal import column_loads_kn
from seisrel.errors import AnalysisError
from seisrel.modelling import _materials
from seisrel.modelling._laws import BilinearElasticLaw, ElasticLaw, Law, PeakOrientedLaw
from seisrel.modelling._member_curves import ROTATIONS, LoadedMember, moment_rotation
from seisrel.units import KPA_PER_MPA, M_PER_MM, FloatArray

# Park (1989): the elastic branch is the secant at this share of the strength.
_SECANT_LEVEL = 0.75
_LEAST_STRENGTH_KEPT = 0.02
_KNOTS = np.array(list(itertools.combinations(range(len(ROTATIONS) - 1), 2)))
# For each pair of knots, how the moments at the knots and at the end interpolate all others.
_INTERPOLATION = np.array(
    [
        [np.interp(ROTATIONS, [0, *ROTATIONS[[*pair, -1]]], unit) for unit in np.eye(4)[1:]]
        for pair in _KNOTS
    ]
)

ColumnLaw = ElasticLaw | BilinearElasticLaw | PeakOrientedLaw


class OverloadedError(AnalysisError):
    """Columns that cannot carry their weight have no law."""


@dataclass(frozen=True, kw_only=True)
class StoreyLaws:
    """Laws in one list act side by side, and stiffnesses are of the uncracked members.

    `columns` is half the shear of all the columns, against their sway with the joints held. `beams`
    is the moment of all the beams above, against the rotation of their joints. `sway` is the shear
    of the panels and of P-Delta, against the sway.
    """

    columns: Sequence[ColumnLaw]
    beams: Sequence[Law]
    sway: Sequence[Law]
    columns_kn_m: float
    beams_knm: float
    panels_kn_m: float


def storey_laws(frame: Frame) -> list[StoreyLaws]:
    loads_kn = column_loads_kn(frame)
    columns = [
        [
            LoadedMember(section, height_m, float(load_kn), side)
            for section, load_kn in zip(row, loads, strict=True)
            for side in ((1, 1) if section.is_symmetric else (1, -1))
        ]
        for row, loads, height_m in zip(
            frame.columns, loads_kn, frame.storey_heights_m, strict=True
        )
    ]
    unloaded = [[column._replace(compression_kn=0.0) for column in row] for row in columns]
    beams = [
        [
            LoadedMember(section, width_m, 0.0, side)
            for section, width_m in zip(row, frame.bay_widths_m, strict=True)
            for side in (1, -1)
        ]
        for row in frame.beams
    ]
    curves = moment_rotation(
        [member for row in (*columns, *unloaded, *beams) for member in row], frame.properties
    )
    laws = []
    for storey, height_m in enumerate(frame.storey_heights_m):
        column_knm, unloaded_knm, beam_knm = (
            np.sum([curves[member] for member in rows[storey]], axis=0)
            for rows in (columns, unloaded, beams)
        )
        if not column_knm.max() > 0:
            raise OverloadedError(f"the columns of storey {storey + 1} cannot carry their weight")
        # Each column has two ends in these sums.
        shears_kn, unloaded_kn = column_knm / (2 * height_m), unloaded_knm / (2 * height_m)
        bays = [bay for level, bay in frame.infilled_bays() if level == storey]
        panels = Counter(_tied_panel(frame, storey, bay) for bay in bays)
        p_delta = ElasticLaw(stiffness=-float(loads_kn[storey].sum()) / height_m)
        laws.append(
            StoreyLaws(
                columns=list(_recentring(shears_kn, unloaded_kn, height_m)),
                beams=[_trilinear(beam_knm, 1.0)],
                sway=[p_delta, *(_materials.panels(*each) for each in panels.items())],
                columns_kn_m=_uncracked_knm(columns[storey], frame.properties) / (2 * height_m**2),
                beams_knm=_uncracked_knm(beams[storey], frame.properties),
                panels_kn_m=sum(each.elastic_stiffness_kn_m for each in panels.elements()),
            )
        )
    return laws


def _uncracked_knm(members: Sequence[LoadedMember], properties: Properties) -> float:
    """6·EI/L, summed."""
    stiffness_knm = 0.0
    for section, length_m, *_ in members:
        bars_mm4 = sum(area_mm2 * y_mm**2 for y_mm, area_mm2 in section.bar_layers().items())
        rigidity = properties.concrete_modulus_mpa * section.inertia_mm4
        rigidity += properties.steel_modulus_mpa * bars_mm4
        stiffness_knm += 6 * rigidity * KPA_PER_MPA * M_PER_MM**4 / length_m
    return stiffness_knm


def _tied_panel(frame: Frame, storey: int, bay: int) -> InfillBackbone:
    """With the stretch of the bars that tie its strut, by virtual work.

    Struts bear on each other from floor to floor, so only one a storey needs a beam and a column
    as its ties. All bays share that stretch.
    """
    backbone = frame.infill_backbone(storey, bay)
    width_m, height_m = frame.bay_widths_m[bay], frame.storey_heights_m[storey]
    column_mm2 = sum(each.steel_area_mm2 for each in frame.columns[storey][bay : bay + 2]) / 2
    per_mm2 = width_m / frame.beams[storey][bay].steel_area_mm2
    per_mm2 += (height_m / width_m) ** 2 * height_m / column_mm2
    modulus_kpa = frame.properties.steel_modulus_mpa * KPA_PER_MPA
    stretch_m_kn = per_mm2 / (modulus_kpa * M_PER_MM**2) / frame.bays
    cracking_kn, peak_kn, _ = backbone.forces_kn
    cracking_m, peak_m, residual_m = backbone.displacements_m
    # The ties keep their stretch as the panel softens, or the curve could snap back.
    return replace(
        backbone,
        displacements_m=(
            cracking_m + stretch_m_kn * cracking_kn,
            peak_m + stretch_m_kn * peak_kn,
            residual_m + stretch_m_kn * peak_kn,
        ),
    )


def _recentring(
    shears_kn: FloatArray, unloaded_kn: FloatArray, height_m: float
) -> Iterator[ColumnLaw]:
    """The strength that gravity adds closes cracks and dissipates nothing, so it pinches loops."""
    gained_kn = shears_kn - unloaded_kn
    recentring_kn = min(gained_kn.max(), shears_kn[shears_kn.argmax() :].min() / 2)
    if recentring_kn > 0:
        rising_kn = [0, *np.maximum.accumulate(gained_kn.clip(0))]
        secant = np.interp(_SECANT_LEVEL * recentring_kn, rising_kn, [0, *ROTATIONS])
        knee = float(secant) / _SECANT_LEVEL
        yield BilinearElasticLaw(
            stiffness=float(recentring_kn / (knee * height_m)), knee=knee * height_m
        )
        shears_kn = shears_kn - recentring_kn * np.minimum(ROTATIONS / knee, 1)
    yield _trilinear(shears_kn, height_m)


def _trilinear(forces: FloatArray, lever_m: float) -> PeakOrientedLaw:
    """Through the two of the curve's points, and its last, that leave the least squared error."""
    forces = np.maximum(forces, _LEAST_STRENGTH_KEPT * forces.max() * ROTATIONS / ROTATIONS[-1])
    places = np.column_stack([_KNOTS, np.full(len(_KNOTS), -1)])
    errors = np.einsum("kp,kpr->kr", forces[places], _INTERPOLATION) - forces
    best = places[(errors**2).sum(axis=1).argmin()]
    points = zip(forces[best].tolist(), (ROTATIONS[best] * lever_m).tolist(), strict=True)
    return PeakOrientedLaw(backbone=tuple(points))
