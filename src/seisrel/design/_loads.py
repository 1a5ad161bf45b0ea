"""Gravity loads and seismic weights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisrel.buildings import Panel, Section
from seisrel.design._brief import DesignBrief
from seisrel.errors import InputError
from seisrel.units import M_PER_MM, FloatArray

CONCRETE_KN_M3 = 25.0  # IS 456:2000 cl. 19.2.1


@dataclass(frozen=True, kw_only=True, eq=False)
class GravityLoads:
    """One row a floor. `dead_kn_m` has a value a bay; `column_kn` is the weight of one column."""

    dead_kn_m: FloatArray
    live_kn_m: FloatArray
    column_kn: FloatArray
    live_shares: FloatArray
    weights_kn: FloatArray


def gravity_loads(
    brief: DesignBrief,
    columns: Sequence[Section],
    beams: Sequence[Section],
    live_shares: Sequence[float],
) -> GravityLoads:
    """`columns` and `beams` hold one section a storey."""
    widths_m, length_m = np.array(brief.bay_widths_m), sum(brief.bay_widths_m)
    assert brief.tributary_width_m is not None
    live_kn_m = brief.tributary_width_m * live_loads_kn_m2(brief)
    counted_kn = live_kn_m * live_shares * length_m
    if brief.dead_load_kn_m2 is None:
        weights_kn, column_kn = np.array(brief.floor_weights_kn), np.zeros(brief.storeys)
        check_heavier_than_live(weights_kn, counted_kn)
        dead_kn_m = np.outer(weights_kn - counted_kn, np.ones(brief.bays)) / length_m
    else:
        floor_kn_m = brief.dead_load_kn_m2 * brief.tributary_width_m + weights_kn_m(beams)
        column_kn = weights_kn_m(columns) * brief.storey_heights_m
        infill_kn_m = _infill_weights_kn_m(brief, beams)
        # A panel stands on the beam below it, but the floors above and below share its mass.
        dead_kn_m = floor_kn_m[:, None] + np.vstack([infill_kn_m[1:], np.zeros(brief.bays)])
        storey_kn = infill_kn_m @ widths_m + (brief.bays + 1) * column_kn
        weights_kn = floor_kn_m * length_m + on_floors_kn(storey_kn) + counted_kn
    return GravityLoads(
        dead_kn_m=dead_kn_m,
        live_kn_m=live_kn_m,
        column_kn=column_kn,
        live_shares=np.array(live_shares),
        weights_kn=weights_kn,
    )


def live_loads_kn_m2(brief: DesignBrief) -> FloatArray:
    return np.array([*[brief.live_load_kn_m2] * (brief.storeys - 1), brief.roof_live_load_kn_m2])


def on_floors_kn(storeys_kn: FloatArray) -> FloatArray:
    """Each floor takes half the weight of the storey below it, and half that of the one above."""
    return np.asarray((storeys_kn + np.append(storeys_kn[1:], 0.0)) / 2)


def check_heavier_than_live(weights_kn: FloatArray, counted_kn: FloatArray) -> None:
    if (light := np.flatnonzero(weights_kn <= 2 * counted_kn)).size:
        raise InputError(
            f"floor {light[0] + 1} weighs {weights_kn[light[0]]:g} kN, and its share of the "
            f"live load alone is {counted_kn[light[0]]:g} kN; check floor_weights_kn"
        )


def panel_weight_kn_m(
    brief: DesignBrief, panel: Panel, storey: int, beam: Section, width_m: float
) -> float:
    height_m = brief.storey_heights_m[storey] - beam.depth_mm * M_PER_MM
    lost_m = panel.opening_width_m * panel.opening_height_m / width_m
    return brief.masonry_weight_kn_m3 * (panel.thickness_mm * M_PER_MM * (height_m - lost_m))


def weights_kn_m(sections: Sequence[Section]) -> FloatArray:
    return np.array([CONCRETE_KN_M3 * section.area_mm2 * M_PER_MM**2 for section in sections])


def _infill_weights_kn_m(brief: DesignBrief, beams: Sequence[Section]) -> FloatArray:
    infill_kn_m = np.zeros((brief.storeys, brief.bays))
    for storey, row in enumerate(brief.infill):
        for bay, (panel, width_m) in enumerate(zip(row, brief.bay_widths_m, strict=True)):
            if panel:
                infill_kn_m[storey, bay] = panel_weight_kn_m(
                    brief, panel, storey, beams[storey], width_m
                )
    return infill_kn_m
