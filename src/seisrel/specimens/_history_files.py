"""Reading a history from a file of the PEER database, or from a table."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from seisrel.errors import InputError, located, suggestion
from seisrel.specimens._history import SERIES, History
from seisrel.tables import column_name, column_names, parse_table, read_lines
from seisrel.units import KN_PER_FORCE_UNIT, MM_PER_LENGTH_UNIT, FloatArray

_HEADINGS: Mapping[str, tuple[str, float]] = {
    f"{word}_{unit}": (series, factor)
    for series, words, units in (
        (
            "displacement_mm",
            ("displacement", "disp", "lateral_displacement", "roof_displacement"),
            MM_PER_LENGTH_UNIT,
        ),
        (
            "force_kn",
            ("force", "load", "shear", "lateral_force", "lateral_load", "base_shear"),
            KN_PER_FORCE_UNIT,
        ),
        ("axial_kn", ("axial", "axial_load", "axial_force"), KN_PER_FORCE_UNIT),
        ("footing_mm", ("footing",), MM_PER_LENGTH_UNIT),
        ("footing_rad", ("footing",), {"rad": 1.0}),
    )
    for word in words
    for unit, factor in units.items()
}
_ORDER = (
    r"disp|defl|stroke|delta|^[dux](_|$)",
    r"force|load|shear|^[fvhp](_|$)",
    r"axial|^[np](_|$)",
)
_MARGIN, _LONGEST_TITLE = ' \t,;"', 10
_RENAME = "head it as in axial_kn, footing_mm or footing_rad, or start its name with another word"


def read_history(path: str | PathLike[str], *, units: str | None = None) -> History:
    """Read a test's force-displacement history.

    Parameters
    ----------
    path
        A file of the PEER database (a title, the number of points, then the points), or a table
        whose headings carry units, as in `displacement_mm` and `force_kn`. Any other table needs
        `units`, and holds displacement, force and optionally axial load, in that order.
    units
        A length (mm, cm, m or in) and a force (kN, N, kip or lbf), such as "mm,kN", which is the
        default for a PEER file. Headings that carry units overrule it.

    Returns
    -------
    History
        In mm and kN, named by a PEER file's title or else after the file.

    Raises
    ------
    InputError
        If the file is damaged, or its units or the meaning of a column are in doubt.
    """
    path = Path(path)
    with located(path):
        lines = read_lines(path)
        if count_line := _peer_count_line(lines):
            titles = [
                line.strip(_MARGIN) for line in lines[: count_line - 1] if line.strip(_MARGIN)
            ]
            columns = _peer_columns(lines, count_line)
            return History(name="".join(titles[-1:]), **_in_order(columns, units or "mm,kN"))
        table = parse_table(lines)
        names = column_names(table)
        named = [_HEADINGS[name][0] for name in names if name in _HEADINGS]
        if not {"displacement_mm", "force_kn"} <= set(named):
            if units is None:
                raise InputError(
                    "the units are not stated; head the columns as in displacement_mm and "
                    'force_kn, or give units, such as "mm,kN"'
                )
            table.require_width(width := len(table.rows[0].cells))
            columns = [table.column(place) for place in range(width)]
            if len(names) == width and not all(map(re.search, _ORDER, names)):
                raise InputError(
                    f"with units, the columns are displacement, force and axial load, and not "
                    f"{', '.join(table.header)}; head them as in displacement_mm and force_kn"
                )
            return History(name=path.stem, **_in_order(columns, units))
        if len(set(named)) < len(named):
            raise InputError("two columns hold the same quantity; remove or rename one")
        for name in names:
            if name.startswith(("axial", "footing")) and name not in _HEADINGS:
                raise InputError(f"the column '{name}' would be ignored; {_RENAME}")
        table.require_width(len(names))
        series = {
            _HEADINGS[name][0]: table.column(place) * _HEADINGS[name][1]
            for place, name in enumerate(names)
            if name in _HEADINGS
        }
        return History(name=path.stem, **series)


def _peer_count_line(lines: Sequence[str]) -> int | None:
    """A count below the title, which a headed table's damaged first row can look like."""
    for number, line in enumerate(lines[:-1][:_LONGEST_TITLE], start=1):
        if number > 1 and line.strip(_MARGIN).isdecimal():
            return number
        is_headed = any(name in column_name(line) for name in _HEADINGS)
        if is_headed or (number > 1 and re.fullmatch(r'[-+.,;\deE\s"]*\d[,;\s"]*', line)):
            break
    return None


def _peer_columns(lines: Sequence[str], count_line: int) -> list[FloatArray]:
    """A title, the number of points, and then the points."""
    count, points, columns = int(lines[count_line - 1].strip(_MARGIN)), lines[count_line:], []
    # The tolerant reader is ten times slower, so it is kept for saying what is wrong.
    if any(line.strip() for line in points):
        with contextlib.suppress(ValueError):
            columns = list(np.loadtxt(points, ndmin=2, comments=None).T)
    if not columns or not np.isfinite(columns).all():
        table = parse_table([*[""] * count_line, *points])
        table.require_width(width := len(table.rows[0].cells))
        columns = [table.column(place) for place in range(width)]
    if len(columns[0]) != count:
        raise InputError(
            f"line {count_line} announces {count} points and the file holds {len(columns[0])}; "
            "fetch the file again, or correct that line"
        )
    return columns


def _in_order(columns: Sequence[FloatArray], units: str) -> dict[str, FloatArray]:
    if len(columns) not in (2, 3):
        raise InputError(
            f"found {len(columns)} columns; give displacement, force and optionally axial load, "
            "or head the columns as in displacement_mm and force_kn"
        )
    length, _, force = units.lower().replace(" ", "").partition(",")
    for unit, valid in ((length, MM_PER_LENGTH_UNIT), (force, KN_PER_FORCE_UNIT)):
        if unit not in valid:
            raise InputError(
                f"units are a length and a force, as in \"mm,kN\"; for '{unit}', "
                + suggestion(unit, valid)
            )
    factors = (MM_PER_LENGTH_UNIT[length], KN_PER_FORCE_UNIT[force], KN_PER_FORCE_UNIT[force])
    return {name: column * k for name, column, k in zip(SERIES, columns, factors, strict=False)}
