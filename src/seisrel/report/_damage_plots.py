"""Members' damage, drawn on the frame."""

from typing import Any

import numpy as np
import pandas as pd

from seisrel.buildings import AnyFrame, Frame
from seisrel.buildings.internal import placed_members
from seisrel.damage.internal import damage_state_thresholds
from seisrel.report._drawings import projected
from seisrel.report._figure import GREY, Image, finish, height_for, new_axes
from seisrel.workflows import StudyResults

_STATE_COLOURS = (GREY, "#56b4e9", "#e69f00", "#d55e00", "#4d0a12")
_MOST_BAYS_LABELLED = 9
_BEAM_LABEL: dict[str, Any] = {"xytext": (0, 1.5), "ha": "center", "va": "bottom"}
_COLUMN_LABEL: dict[str, Any] = {"xytext": (2, 2), "va": "center"}


def damaged_frame(results: StudyResults, name: str) -> Image:
    """In the run that did most damage and did not collapse, if there is one."""
    damage, measure = results.study.member_damage, results.study.intensity_measure
    assert damage is not None
    runs, members, analyses = (
        table[table["frame"] == name]
        for table in (results.building_damage, results.members, results.analyses)
    )
    runs = runs.dropna(subset="state").assign(stood=lambda table: table["outcome"] == "completed")
    case = runs.sort_values(["stood", damage.rule.replace("-", "_")])["case"].iloc[-1]
    run = analyses[analyses["case"] == case].iloc[0]
    level = f"{measure.label} {run[measure.name]:.2f} {measure.unit}"
    caption = f"{name}: case {case}, {run['record']} at {level} ({run['outcome']})"
    return members_on_frame(results.study.frames[name], members[members["case"] == case], caption)


def members_on_frame(frame: AnyFrame, members: pd.DataFrame, caption: str) -> Image:
    axes = new_axes("Distance (m)", "Height (m)", height_in=height_for(frame.storeys))
    starts = damage_state_thresholds("park-ang")
    colours, is_plane = dict(zip(starts, _STATE_COLOURS, strict=True)), isinstance(frame, Frame)
    for member, placed in zip(members.itertuples(), placed_members(frame), strict=True):
        ends_m, shade = projected(placed.ends_m), colours[member.state]
        axes.plot(*ends_m.T, color=shade, linewidth=3 if is_plane else 1.6, solid_capstyle="butt")
        if is_plane and len(frame.bay_widths_m) <= _MOST_BAYS_LABELLED:
            label, middle = f"{member.park_ang:.2f}", tuple(ends_m.mean(axis=0))
            style = _BEAM_LABEL if placed.kind == "beam" else _COLUMN_LABEL
            axes.annotate(label, middle, textcoords="offset points", size=8, **style)
    for state, start in starts.items():
        axes.plot([], [], color=colours[state], linewidth=3, label=f"{state}, from {start:g}")
    width_m, height_m = projected([each.ends_m[1] for each in placed_members(frame)]).max(axis=0)
    axes.set(xticks=np.cumsum([0, *frame.bay_widths_m]), yticks=frame.floor_levels_m)
    axes.set(xlim=(-0.05 * width_m, 1.12 * width_m), ylim=(0, 1.08 * height_m))
    return finish(axes, caption)
