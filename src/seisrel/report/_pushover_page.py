"""Assembling the report of whole-frame pushovers."""

from pathlib import Path

import pandas as pd

from seisrel.report._damage_plots import members_on_frame
from seisrel.report._figure import WAY_STYLES, Image, colour, finish, new_axes, report_style
from seisrel.report._html import write_page
from seisrel.units import M_PER_MM
from seisrel.workflows import PushoverResults
from seisrel.workflows.internal import PUSHOVER_PAGE

_MARKERS = {"OP": "o", "LS": "s", "CP": "D", "C": "x", "PP": "*"}
_PUSH = ["pattern", "along", "direction"]


def write_pushover_report(results: PushoverResults) -> Path:
    """Write the report of whole-frame pushovers, with their curves and the members' damage.

    Parameters
    ----------
    results
        From `seisrel.workflows.run_pushovers`.

    Returns
    -------
    Path
        pushover.html, in the results' folder.
    """
    with report_style():
        images = {
            name: [_curves(results, name), _damage(results, name)] for name in results.study.frames
        }
    return write_page(
        "pushover.html", results.folder / PUSHOVER_PAGE, results=results, images=images
    )


def _of(table: pd.DataFrame, name: str) -> pd.DataFrame:
    rows = table[table["frame"] == name]
    return rows.assign(along=rows.get("along", "x")).fillna({"along": "x"})


def _curves(results: PushoverResults, name: str) -> Image:
    axes = new_axes("Roof displacement (mm)", "Base shear (kN)")
    for (pattern, axis, direction), curve in _of(results.curves, name).groupby(_PUSH, sort=False):
        axes.plot(
            curve["roof_m"] / M_PER_MM,
            curve["shear_kn"],
            linestyle=WAY_STYLES[axis, direction],
            color=colour(results.study.patterns.index(pattern)),
            label=pattern + ", y" * (axis == "y") + ", reversed" * (direction < 0),
        )
    for level, rows in _of(results.levels, name).groupby("level", sort=False):
        if level in _MARKERS:
            points = (rows["roof_m"] / M_PER_MM, rows["shear_kn"])
            axes.plot(
                *points, _MARKERS[level], color="black", ms=9 if level == "PP" else 4, label=level
            )
    axes.set(xlim=(0, None), ylim=(0, None))
    return finish(axes, "Pushover curves")


def _damage(results: PushoverResults, name: str) -> Image:
    """At the most damaging performance point; but if a push has none, at the end of one."""
    levels, members = _of(results.levels, name), _of(results.members, name)
    points = levels[levels["level"] == "PP"]
    if len(points) < len(_of(results.capacities, name)):
        points = levels[levels["level"].isin(["C", "last"])]
    worst = points.loc[points["members_worst_column"].idxmax(), [*_PUSH, "level"]]
    chosen = members[(members[worst.index] == worst).all(axis=1)]
    caption = f"Members' Park-Ang indices at {worst['level']}, {worst['pattern']} pattern"
    caption += " along y" * (worst["along"] == "y")
    return members_on_frame(results.study.frames[name], chosen, caption)
