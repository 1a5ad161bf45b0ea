"""Gravity loads and seismic weights of a building in three dimensions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisrel.buildings import Section
from seisrel.buildings.internal import Span, face_panels
from seisrel.design._brief import DesignBrief
from seisrel.design._loads import (
    check_heavier_than_live,
    live_loads_kn_m2,
    on_floors_kn,
    panel_weight_kn_m,
    weights_kn_m,
)
from seisrel.units import FloatArray


@dataclass(frozen=True, kw_only=True, eq=False)
class SpaceGravityLoads:
    """One value a floor. `infill_kn_m` is the infill's weight on each beam, by floor from 0."""

    areas_m2: FloatArray
    dead_kn_m2: FloatArray
    live_kn_m2: FloatArray
    beam_kn_m: FloatArray
    column_kn: FloatArray
    infill_kn_m: dict[tuple[int, Span], float]
    live_shares: FloatArray
    weights_kn: FloatArray


def space_gravity_loads(
    brief: DesignBrief,
    columns: Sequence[Section],
    beams: Sequence[Section],
    live_shares: Sequence[float],
) -> SpaceGravityLoads:
    """As `gravity_loads` does for a plane frame. A terrace has the live load of a floor."""
    grid, storeys = brief._grid, range(brief.storeys)
    areas_m2, live_kn_m2 = np.array([grid.area_m2(s) for s in storeys]), live_loads_kn_m2(brief)
    counted_kn, infill_kn_m = live_kn_m2 * live_shares * areas_m2, {}
    if brief.dead_load_kn_m2 is None:
        weights_kn = np.array(brief.floor_weights_kn)
        check_heavier_than_live(weights_kn, counted_kn)
        dead_kn_m2 = (weights_kn - counted_kn) / areas_m2
        beam_kn_m = column_kn = np.zeros(brief.storeys)
    else:
        dead_kn_m2, beam_kn_m = np.full(brief.storeys, brief.dead_load_kn_m2), weights_kn_m(beams)
        column_kn = weights_kn_m(columns) * brief.storey_heights_m
        storey_kn = column_kn * [len(grid.points(s)) for s in storeys]
        for s, span, panel in face_panels(brief.faces, grid):
            infill_kn_m[s - 1, span] = panel_weight_kn_m(
                brief, panel, s, beams[s], grid.length_m(span)
            )
            storey_kn[s] += infill_kn_m[s - 1, span] * grid.length_m(span)
        beams_kn = beam_kn_m * [sum(map(grid.length_m, grid.spans(s))) for s in storeys]
        weights_kn = dead_kn_m2 * areas_m2 + beams_kn + on_floors_kn(storey_kn) + counted_kn
    return SpaceGravityLoads(
        areas_m2=areas_m2,
        dead_kn_m2=dead_kn_m2,
        live_kn_m2=live_kn_m2,
        beam_kn_m=beam_kn_m,
        column_kn=column_kn,
        infill_kn_m=infill_kn_m,
        live_shares=np.array(live_shares),
        weights_kn=weights_kn,
    )
