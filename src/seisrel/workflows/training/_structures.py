"""What the indices from floor displacements need of a frame, from its sections and pushovers."""

from collections.abc import Iterator, Mapping

import numpy as np

from seisrel.assessment import (
    MemberDamage,
    moment_rotation_curves,
    monotonic_rotations,
    sections_each_way,
)
from seisrel.buildings import AnyFrame, SpaceFrame
from seisrel.buildings.internal import along_axes, columns_of, floor_masses_t, infill_panels
from seisrel.campaign.internal import FurtherPushCase
from seisrel.damage import Structure
from seisrel.damage.internal import shear_building_period_s
from seisrel.errors import AnalysisError, located
from seisrel.modelling import ROTATIONS, column_ductilities, yield_point
from seisrel.units import KPA_PER_MPA, M_PER_MM, FloatArray
from seisrel.workflows.common import Runner

# Naskar (2023): the roof is at its ultimate displacement once 30% of the strength is lost.
_STRENGTH_KEPT = 0.7


def structures(frames: Mapping[str, AnyFrame], run: Runner) -> dict[str, Structure]:
    cases = {
        name: [
            FurtherPushCase(name=name, frame=each, pattern="code", direction=1, kept=_STRENGTH_KEPT)
            for each in along_axes(frame).values()
        ]
        for name, frame in frames.items()
    }
    found = {}
    for name, pushes in run("Pushovers", cases).items():
        with located(f"frame '{name}'"):
            for push in pushes:
                if not push.collapsed or len(push.roof_m) < 3:
                    raise AnalysisError(
                        f"its pushover ended early ({push.end}), so its roof has no capacity; "
                        "check floor_weights_kn and the sections"
                    )
            turned = [case.frame for case in cases[name]]
            curvature, displacement, overall = zip(*map(_ductilities, turned), strict=True)
            found[name] = Structure(
                storey_heights_m=frames[name].storey_heights_m,
                bays=[len(each.bay_widths_m) for each in turned],
                lengths_m=[sum(each.bay_widths_m) for each in turned],
                periods_s=[push.period_s for push in pushes],
                roof_yield_m=[yield_point(push.roof_m, push.shear_kn) for push in pushes],
                roof_ultimate_m=[float(push.roof_m[-1]) for push in pushes],
                displacement_ductilities=displacement,
                shear_periods_s=[_shear_period_s(each) for each in turned],
                curvature_ductilities=curvature,
                overall_ductilities=overall,
            )
    return found


def member_limits(frame: AnyFrame) -> FloatArray:
    """As a `FloorCase` takes them. The last two are those of the members' Park-Ang indices."""
    damage, limits = MemberDamage(), []
    for sections in sections_each_way(frame):
        moments_knm = moment_rotation_curves(frame, sections).mean(axis=1)
        limits.append(
            (
                [yield_point(ROTATIONS, each) for each in moments_knm],
                monotonic_rotations(frame, sections, damage.monotonic_model, bar_slip=True),
                damage.yield_force_ratio * moments_knm.max(axis=1),
            )
        )
    return np.array(limits).swapaxes(0, 1)


def beyond_the_method(frame: AnyFrame) -> Iterator[str]:
    for is_so, what in (
        (infill_panels(frame), "infill"),
        (isinstance(frame, SpaceFrame) and frame.setbacks, "a setback"),
        (not frame.seismic_detailing, "no seismic detailing"),
    ):
        if is_so:
            yield f"has {what}, and the indices were devised for bare, regular, ductile frames"


def _ductilities(frame: AnyFrame) -> tuple[list[float], list[float], float]:
    """Eqs. 3.3 and 3.5: of each storey in curvature and displacement, and of all in curvature."""
    storeys = [columns_of(frame, storey) for storey in range(frame.storeys)]
    loads_kn = [[column.load_kn for column in columns] for columns in storeys]
    curvature, displacement = np.transpose(
        [
            np.average(column_ductilities(columns, frame.properties), axis=0, weights=weights)
            for columns, weights in zip(storeys, loads_kn, strict=True)
        ]
    )
    overall = np.average(curvature, weights=[sum(each) for each in loads_kn])
    return curvature.tolist(), displacement.tolist(), float(overall)


def _shear_period_s(frame: AnyFrame) -> float:
    modulus = frame.properties.concrete_modulus_mpa * KPA_PER_MPA * M_PER_MM**4
    stiffnesses_kn_m = [
        sum(12 * modulus * c.section.inertia_mm4 / c.length_m**3 for c in columns_of(frame, storey))
        for storey in range(frame.storeys)
    ]
    return shear_building_period_s([each.sum() for each in floor_masses_t(frame)], stiffnesses_kn_m)
