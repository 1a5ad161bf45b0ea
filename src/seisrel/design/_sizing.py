"""Growing a frame's members until the frame that they make passes every check."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from seisrel.buildings import Section
from seisrel.design import _catalogue
from seisrel.design._brief import DesignBrief
from seisrel.design._code import Code
from seisrel.design._members import SHALLOWEST_BEAM_MM, FloorBeams, MemberGroup, StoreyColumns
from seisrel.design._trial import AnyTrial, try_sizes
from seisrel.units import M_PER_MM

_SPAN_OVER_DEPTH = 15
_LEVELS_A_UNIT = 100


@dataclass(frozen=True, kw_only=True)
class MultiplicationFactors:
    """On the earthquake's moments and shears in each storey's columns, and in the beams on top."""

    columns: tuple[float, ...]
    beams: tuple[float, ...]

    def up_to(self, limit: float) -> "MultiplicationFactors":
        return MultiplicationFactors(
            columns=tuple(min(factor, limit) for factor in self.columns),
            beams=tuple(min(factor, limit) for factor in self.beams),
        )


@lru_cache(maxsize=32)
def unmagnified(brief: DesignBrief, code: Code) -> AnyTrial:
    step_mm = _catalogue.SIZE_STEP_MM
    longest_m = max((*brief.bay_widths_m, *brief.bay_widths_y_m))
    depth_mm = math.ceil(longest_m / M_PER_MM / _SPAN_OVER_DEPTH / step_mm) * step_mm
    depth_mm = min(max(depth_mm, SHALLOWEST_BEAM_MM), brief.deepest_beam_mm)
    beam = _catalogue.beams(brief.beam_width_mm, depth_mm, brief.beam_cover_mm, False)[0]
    column = _catalogue.columns(brief.smallest_column_mm, brief.column_cover_mm, False)[0]
    start = try_sizes(brief, code, [column] * brief.storeys, [beam] * brief.storeys)
    ones = (1.0,) * brief.storeys
    return _grow_sections(
        start, MultiplicationFactors(columns=ones, beams=ones), keep_strength=False
    )


def magnified(trial: AnyTrial, factors: MultiplicationFactors) -> AnyTrial:
    """Raise the factors from 1 in steps of 0.01, replacing members only by stronger ones.

    The design for a larger factor so passes through that for a smaller, and is nowhere weaker.
    """
    levels = range(_LEVELS_A_UNIT, round(max(factors.columns) * _LEVELS_A_UNIT) + 1)

    def fails(trial: AnyTrial, level: int) -> bool:
        pairs = member_groups(trial, factors.up_to(level / _LEVELS_A_UNIT))
        return not all(group.accepts(section) for group, section in pairs)

    first = 0
    while (first := bisect.bisect(levels, False, first, key=partial(fails, trial))) < len(levels):
        trial = _grow_sections(
            trial, factors.up_to(levels[first] / _LEVELS_A_UNIT), keep_strength=True
        )
    return trial


def member_groups(
    trial: AnyTrial, factors: MultiplicationFactors
) -> list[tuple[MemberGroup, Section]]:
    """Every storey's columns and then every floor's beams, each with its section."""
    storeys = range(trial.brief.storeys)
    return [
        *(
            (StoreyColumns(trial, s, factors.columns[s], trial.beams), trial.columns[s])
            for s in storeys
        ),
        *((FloorBeams(trial, s, factors.beams[s]), trial.beams[s]) for s in storeys),
    ]


def _grow_sections(
    start: AnyTrial, factors: MultiplicationFactors, *, keep_strength: bool
) -> AnyTrial:
    """Sizes grow one step at a time, and the frame is analysed again, until none has to."""
    trial, storeys = start, range(start.brief.storeys)
    while True:
        beams = [
            FloorBeams(trial, s, factors.beams[s]).choose(
                trial.beams[s].depth_mm, start.beams[s] if keep_strength else None
            )
            for s in storeys
        ]
        # Columns answer to the beams' strength, so they wait until the beams have their size.
        columns = list(trial.columns)
        if _depths(beams) == _depths(trial.beams):
            for s in reversed(storeys):
                # No column stands on a smaller one.
                columns[s] = StoreyColumns(trial, s, factors.columns[s], beams).choose(
                    max(_depths(columns[s : s + 2])), start.columns[s] if keep_strength else None
                )
        before = _depths((*trial.columns, *trial.beams))
        if _depths((*columns, *beams)) == before and not _stiffen(trial, columns, beams):
            return try_sizes(trial.brief, trial.code, columns, beams)
        trial = try_sizes(trial.brief, trial.code, columns, beams)


def _stiffen(trial: AnyTrial, columns: list[Section], beams: list[Section]) -> bool:
    """Enlarge the more flexible members of the storey that drifts most, if that is too much."""
    brief, s = trial.brief, int(trial.drifts.argmax())
    failed = [check for check in trial.code.drift_checks(trial.drifts[s]) if not check.passes]
    if not failed:
        return False
    of_columns, of_beams = trial.code.stiffness_factors
    of_columns *= (brief.bays + 1) / brief.storey_heights_m[s]
    of_beams *= sum(1 / width_m for width_m in brief.bay_widths_m)
    column = StoreyColumns(trial, s, 1.0, beams)
    options: list[tuple[float, MemberGroup, list[Section], int]] = [
        (of_columns * columns[s].inertia_mm4, column, columns, s),
        *(
            (of_beams * beams[floor].inertia_mm4, FloorBeams(trial, floor, 1.0), beams, floor)
            for floor in range(max(s - 1, 0), s + 1)
        ),
    ]
    for _, group, sections, index in sorted(options, key=lambda option: option[0]):
        if sections[index].depth_mm < group.limit_mm:
            sections[index] = group.enlarged(sections[index].depth_mm)
            return True
    raise column.refusal(failed[0])


def _depths(sections: Sequence[Section]) -> list[float]:
    return [section.depth_mm for section in sections]
