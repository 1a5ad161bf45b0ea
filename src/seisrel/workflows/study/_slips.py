"""Input that is possible but more likely a slip, found before any analysis."""

import operator
from collections.abc import Iterator

from seisrel.buildings import AnyFrame
from seisrel.buildings.internal import placed_members
from seisrel.design.internal import CONCRETE_KN_M3
from seisrel.measures import LARGEST_INTENSITY
from seisrel.units import M_PER_MM
from seisrel.workflows.study._study import Study


def likely_slips(study: Study) -> Iterator[str]:
    measure = study.intensity_measure
    # IDA stops at collapse, so the top of its range is only a ceiling.
    levels = () if study.method == "ida" else (*(study.scale_to or ()), *study.stripes)
    if max(levels, default=0) > LARGEST_INTENSITY[measure.kind]:
        yield (
            f"Records are scaled to {measure} = {max(levels):g}, beyond any earthquake. Check that "
            f"the intensities are in {measure.unit}."
        )
    if light := [name for name, frame in study.frames.items() if _is_too_light(frame)]:
        yield (
            f"Floors of {', '.join(light)} weigh no more than their beams and columns alone. "
            "Check that floor_weights_kn are in kN, not tonnes, and hold the members and walls."
        )


def _is_too_light(frame: AnyFrame) -> bool:
    # To the centre lines, which overstates them a little: a slab weighs far more than that.
    members_kn = [0.0] * frame.storeys
    for each in placed_members(frame):
        volume_m3 = each.section.area_mm2 * M_PER_MM**2 * each.length_m
        members_kn[each.storey] += CONCRETE_KN_M3 * volume_m3
    return any(map(operator.lt, frame.floor_weights_kn, members_kn))
