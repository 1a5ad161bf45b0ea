"""Reading a history from a file of the PEER database, or from a table."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from seisrel.errors import InputError, located
from seisrel.specimens._history import SERIES, History
from seisrel.specimens._history_headings import (
    HEADINGS,
    require_usual_width,
    series_places,
    unit_factors,
)
from seisrel.specimens._joined_tests import pooling_notes
from seisrel.tables import column_name, parse_table, read_lines
from seisrel.units import FloatArray

_MARGIN, _LONGEST_TITLE = ' \t,;"', 10


def read_history(path: str | PathLike[str], *, units: str | None = None) -> History:
    """Read a test's force-displacement history.

    Parameters
    ----------
    path
        A file of the PEER database (a title, the number of points, then the points), or a table
        whose headings carry units, as in `displacement_mm` and `Ram force (kN)`, or have a row of
        units below them. Any other table needs `units`, and without headings holds displacement,
        force and optionally axial load, in that order.
    units
        A length (mm, cm, m, in or ft) and a force (kN, N, kip, lbf, kgf or tonf), such as "mm,kN",
        which is the default for a PEER file. It never overrules a unit that the file states.

    Returns
    -------
    History
        In mm and kN, named by a PEER file's title or else after the file.

    Raises
    ------
    InputError
        If the file is damaged, holds several tests, or leaves a unit or a column in doubt.
    """
    path = Path(path)
    with located(path):
        lines = read_lines(path)
        if count_line := _peer_count_line(lines):
            titles = [
                line.strip(_MARGIN) for line in lines[: count_line - 1] if line.strip(_MARGIN)
            ]
            columns = _peer_columns(lines, count_line)
            require_usual_width(len(columns))
            scaled = map(np.multiply, columns, unit_factors(units or "mm,kN", titles))
            series: dict[str, Any] = dict(zip(SERIES, scaled, strict=False))
            return History(name="".join(titles[-1:]), **series)
        table = parse_table(lines)
        places = series_places(table, units)
        series = {name: table.column(at) * k for name, (at, k) in places.items()}
        history = History(name=path.stem, **series)
        unused = table.unused([at for at, _ in places.values()])
        return replace(history, notes=tuple(pooling_notes(history, unused)))


def _peer_count_line(lines: Sequence[str]) -> int | None:
    """A count below the title, which a headed table's damaged first row can look like."""
    for number, line in enumerate(lines[:-1][:_LONGEST_TITLE], start=1):
        if number > 1 and line.strip(_MARGIN).isdecimal():
            return number
        is_headed = any(name in column_name(line) for name in HEADINGS)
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
