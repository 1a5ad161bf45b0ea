"""A frame with one line of columns at half its strength (Niharika 2023, chapters 3 and 4)."""

from dataclasses import replace

import numpy as np

from seisrel.buildings import Bar, Frame, Section
from seisrel.buildings.internal import column_loads_kn
from seisrel.errors import InputError
from seisrel.modelling import LoadedMember, moment_rotation

_STRENGTH_KEPT = 0.5
_SCALES = np.linspace(0.65, 1, 15)
# Under this loss of dissipation capacity in every line, the method ranks none.
LEAST_LOSS = 0.05


def weakened_lines(frame: Frame) -> dict[str, int]:
    """From 0. With an odd number of bays, the interior line is that just left of the middle."""
    interior = {"interior": frame.bays // 2} if frame.bays > 1 else {}
    return {"left": 0, **interior, "right": frame.bays}


def weakened(frame: Frame, line: int) -> Frame:
    """Each column shrinks, bars and all, until it has half its moment under its gravity load."""
    loads_kn = column_loads_kn(frame)[:, line]
    columns = [list(row) for row in frame.columns]
    for row, height_m, load_kn in zip(columns, frame.storey_heights_m, loads_kn, strict=True):
        trials = [
            LoadedMember(_scaled(row[line], each), height_m, float(load_kn), 1) for each in _SCALES
        ]
        curves = moment_rotation(trials, frame.properties)
        strengths_knm = np.maximum.accumulate([curves[trial].max() for trial in trials])
        if strengths_knm[0] > (wanted_knm := _STRENGTH_KEPT * strengths_knm[-1]):
            raise InputError(f"column line {line + 1} does not lose half its strength by shrinking")
        row[line] = _scaled(row[line], float(np.interp(wanted_knm, strengths_knm, _SCALES)))
    return replace(frame, columns=columns)


def _scaled(section: Section, scale: float) -> Section:
    """The ties keep their volume as a share of the core, and so confine it as before."""
    ties = {
        name: replace(
            each, diameter_mm=scale * each.diameter_mm, spacing_mm=scale * each.spacing_mm
        )
        for name, each in (("ties", section.ties), ("end_ties", section.hinge_ties))
    }
    return Section(
        width_mm=scale * section.width_mm,
        depth_mm=scale * section.depth_mm,
        cover_mm=scale * section.cover_mm,
        bars=tuple(
            Bar(x_mm=scale * bar.x_mm, y_mm=scale * bar.y_mm, diameter_mm=scale * bar.diameter_mm)
            for bar in section.bars
        ),
        **ties,
    )
