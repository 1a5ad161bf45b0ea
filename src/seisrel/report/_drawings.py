"""Frames and buildings, drawn to scale."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle
from numpy.typing import ArrayLike

from seisrel.buildings import AnyFrame, Frame, SpaceFrame
from seisrel.buildings.internal import columns_of, infill_panels, placed_members
from seisrel.report._figure import Image, finish, height_for, new_axes
from seisrel.units import M_PER_MM, FloatArray

_CONCRETE, _MASONRY = "#555555", "#e8c4a0"
_LINE_POINTS = 10
# Where a metre along x, along y and upwards goes on the page.
_OBLIQUE = np.array([[1, 0], [0.36, 0.22], [0, 1]])


def projected(places_m: ArrayLike) -> FloatArray:
    """From rows of x, y and height. The first line along y is in front, and to scale."""
    return np.asarray(np.asarray(places_m) @ _OBLIQUE)


def drawing(name: str, frame: AnyFrame) -> Image:
    return _elevation(name, frame) if isinstance(frame, Frame) else _in_space(name, frame)


def _axes(frame: AnyFrame, x_label: str) -> Axes:
    """With room on the right for the columns' sizes."""
    axes = new_axes(x_label, "Height (m)", height_in=height_for(frame.storeys))
    left, bottom, width, height = axes.get_position().bounds
    axes.set_position((left - 0.03, bottom, width - 0.07, height))
    axes.set_anchor("S")
    return axes


def _column_sizes(frame: AnyFrame, storey: int) -> list[str]:
    sections = (column.section for column in columns_of(frame, storey))
    return list(dict.fromkeys(f"{each.width_mm:g}×{each.depth_mm:g}" for each in sections))


def _label_columns(axes: Axes, frame: AnyFrame, right_m: float, rise_m: float = 0) -> None:
    """Beside each storey if there is room, and else in a list under the drawing."""
    sizes = {storey: _column_sizes(frame, storey - 1) for storey in range(1, frame.storeys + 1)}
    axes.autoscale_view()
    axes.apply_aspect()
    points_a_m = 72 * axes.bbox.height / axes.figure.dpi / np.ptp(axes.get_ylim())
    if max(map(len, sizes.values())) * _LINE_POINTS <= min(frame.storey_heights_m) * points_a_m:
        for storey, listed in sizes.items():
            middle_m = frame.floor_levels_m[storey - 1 : storey + 1].mean() + rise_m
            axes.text(right_m, middle_m, "\n".join(listed), fontsize=8, va="center")
        return
    for listed, run in groupby(sizes, key=sizes.__getitem__):
        first, *rest = run
        place = f"Storeys {first} to {rest[-1]}" if rest else f"Storey {first}"
        axes.plot([], [], linestyle="none", label=f"{place}: {', '.join(listed)}")


def _in_space(name: str, frame: SpaceFrame) -> Image:
    axes, levels_m = _axes(frame, "x (m), with y running back"), frame.floor_levels_m
    for wall in infill_panels(frame):
        left, right = (columns_of(frame, wall.storey)[place].ends_m for place in wall.heads)
        axes.add_artist(Polygon(projected([*left, *right[::-1]]), fc=_MASONRY, alpha=0.55))
    for member in placed_members(frame):
        width = 1.6 if member.ends_m[1][1] == 0 else 0.6
        axes.plot(*projected(member.ends_m).T, color=_CONCRETE, linewidth=width)
    right_m, rise_m = projected([sum(frame.bay_widths_m), sum(frame.bay_widths_y_m), 0])
    axes.set(xticks=np.cumsum([0, *frame.bay_widths_m]), yticks=levels_m, ylim=(0, None))
    axes.set(aspect="equal")
    _label_columns(axes, frame, right_m + 0.4, rise_m)
    return finish(axes, name)


def _elevation(name: str, frame: Frame) -> Image:
    axes = _axes(frame, "Distance (m)")
    lines_m, levels_m = frame.column_lines_m, frame.floor_levels_m

    def box(centre_m: float, bottom_m: float, width_m: float, height_m: float, fill: str) -> None:
        axes.add_artist(Rectangle((centre_m - width_m / 2, bottom_m), width_m, height_m, fc=fill))

    for storey, height_m in enumerate(frame.storey_heights_m):
        for bay, width_m in enumerate(frame.bay_widths_m):
            centre_m = lines_m[bay] + width_m / 2
            beam_m = frame.beams[storey][bay].depth_mm * M_PER_MM
            if panel := frame.infill[storey][bay]:
                box(centre_m, levels_m[storey], width_m, height_m, _MASONRY)
                sill_m = levels_m[storey] + (height_m - beam_m - panel.opening_height_m) / 2
                box(centre_m, sill_m, panel.opening_width_m, panel.opening_height_m, "white")
            box(centre_m, levels_m[storey + 1] - beam_m, width_m, beam_m, _CONCRETE)
        for line_m, column in zip(lines_m, frame.columns[storey], strict=True):
            box(line_m, levels_m[storey], column.depth_mm * M_PER_MM, height_m, _CONCRETE)
    axes.set(xlim=(-1, lines_m[-1] + 1), ylim=(0, levels_m[-1] * 1.03), aspect="equal")
    axes.set(xticks=lines_m, yticks=levels_m)
    _label_columns(axes, frame, lines_m[-1] + 0.6)
    return finish(axes, name)
