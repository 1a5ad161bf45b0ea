"""Tables that mix text and numbers under named columns."""

import csv
import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from seisrel.errors import InputError, located, suggestion
from seisrel.tables._numeric import (
    _COMMENT,
    _SEPARATORS,
    Row,
    _has_decimal_commas,
    _refuse_thousands_points,
    _split,
    column_name,
    parse_number,
)
from seisrel.tables._text import read_lines
from seisrel.tables._units_row import is_units_row, unit_in, with_units
from seisrel.units import FloatArray

_LONGEST_TITLE = 100
_NOT_REPORTED = ("", "-", "na", "n/a")
_GROUPING = re.compile(r"(?<!^0),(?=\d{3}(?!\d))")
# The apostrophe that `write_table` puts before text that looks like a formula
_GUARD = re.compile(r"^'(?=[=+@-])")


@dataclass(frozen=True, kw_only=True)
class NamedTable:
    """`names` are the headings as keys. With `thousands`, a comma in a number groups digits.

    `hidden` has a note if any comment looks like a row. A second heading row of units is joined
    to the first; `units` then has each such name's unit, and `bare_names` its key without it.
    """

    names: list[str]
    rows: list[Row]
    thousands: bool = False
    hidden: Sequence[str] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    bare_names: Mapping[str, str] = field(default_factory=dict)

    def unused(self, used: Collection[str]) -> dict[str, list[str]]:
        """The cells of the other columns, by name, or by number where that is no name."""
        self.require_width()
        found: dict[str, list[str]] = {}
        for place, name in enumerate(self.names):
            if name not in used:
                cells = [row.cells[place] for row in self.rows]
                found[name if name and name not in found else str(place + 1)] = cells
        return found

    def texts(self, name: str, occurrence: int | None = None) -> list[str]:
        """`occurrence` counts from 0, for a format whose headings repeat."""
        places = [place for place, each in enumerate(self.names) if each == name]
        if len(places) <= (occurrence or 0):
            raise InputError(f"there is no column '{name}'; add it, or check that it is this file")
        if len(places) > 1 and occurrence is None:
            raise InputError(f"the column '{name}' appears twice; remove or rename one")
        self.require_width()
        return [_GUARD.sub("", row.cells[places[occurrence or 0]]) for row in self.rows]

    def require_width(self) -> None:
        for row in self.rows:
            if len(row.cells) < len(self.names) or any(row.cells[len(self.names) :]):
                raise InputError(
                    f"line {row.line}: found {len(row.cells)} values where {len(self.names)} are "
                    "expected; correct the line, or start it with '# ' to leave it out"
                )

    def numbers(self, name: str, occurrence: int | None = None) -> FloatArray:
        """NaN where a value is not reported."""
        texts = self.texts(name, occurrence)
        cells = [Row(row.line, [text]) for row, text in zip(self.rows, texts, strict=True)]
        with located(f"column '{name}'"):
            if self.thousands:
                _refuse_decimal_commas(cells)
                cells = [Row(line, [_GROUPING.sub("", text)]) for line, (text,) in cells]
            comma = "." if not self.thousands and self._decimal_commas(cells) else ","
            return np.array(
                [
                    math.nan
                    if text.lower() in _NOT_REPORTED
                    else parse_number(text.replace(",", comma), line)
                    for line, (text,) in cells
                ]
            )

    def choices(self, name: str, valid: Collection[str]) -> list[str | None]:
        """None where the cell is empty or the column is absent."""
        if name not in self.names:
            return [None] * len(self.rows)
        texts = [text.lower() for text in self.texts(name)]
        for row, text in zip(self.rows, texts, strict=True):
            if text and text not in valid:
                raise InputError(f"line {row.line}: {name} is '{text}'; {suggestion(text, valid)}")
        return [text or None for text in texts]

    def _decimal_commas(self, cells: Sequence[Row]) -> bool:
        return any("," in row.cells[0] for row in cells) and _has_decimal_commas(self.rows)


def _refuse_decimal_commas(cells: Sequence[Row]) -> None:
    for line, (text,) in cells:
        if "," in _GROUPING.sub("", text):
            raise InputError(
                f"line {line}: '{text}' is not a number here, where a comma marks thousands; "
                "write a decimal point"
            )


def read_named_table(path: Path, known: Collection[str], *, fewest: int = 2) -> NamedTable:
    """The heading is the first line that names two of the `known` columns.

    Failing that, and with `fewest` at 1, it is the first that names one.
    """
    return parse_named_table(read_lines(path), known, fewest=fewest)


def parse_named_table(
    lines: Sequence[str], known: Collection[str], *, fewest: int = 2
) -> NamedTable:
    start, separator = _heading(lines, known, fewest)
    width = len(_split(lines[start], separator))
    hidden = hidden_rows(lines, start, separator)
    lines = [
        "" if n > start and _is_comment(line, n + 1, separator, width) else line
        for n, line in enumerate(lines)
    ]
    if separator is None:
        rows = [Row(n + 1, _split(lines[n], None)) for n in range(start, len(lines))]
    else:
        source = (line + "\n" for line in lines[start:])
        reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            rows = [Row(start + reader.line_num, [c.strip() for c in cells]) for cells in reader]
        except csv.Error as error:
            line = start + reader.line_num
            raise InputError(f"line {line}: {error}; check the quotation marks above") from None
    heading, *rows = (row for row in rows if any(row.cells))
    line, units = units_row(lines, start, separator)
    rows = [row for row in rows if row.line != line]
    names = [column_name(cell) for cell in with_units(heading.cells, units)]
    stated = [each for each in zip(names, heading.cells, units, strict=False) if unit_in(each[2])]
    while not names[-1]:
        names.pop()
    if not rows:
        raise InputError("there are no rows below the heading; add some")
    _refuse_thousands_points(rows, separator)
    return NamedTable(
        names=names,
        rows=rows,
        hidden=hidden,
        units={name: unit_in(cell) for name, _, cell in stated},
        bare_names={name: column_name(bare) for name, bare, _ in stated},
    )


def units_row(lines: Sequence[str], start: int, separator: str | None) -> Row:
    """The row of units under the heading at `start`. Its line is 0 if there is none."""
    content = (
        Row(index + 1, _split(lines[index], separator))
        for index in range(start + 1, len(lines))
        if lines[index].strip(' \t,;|"') and not _COMMENT.match(lines[index])
    )
    first, *below = [*islice(content, 6)] or [Row(0, [])]
    is_aligned = separator or len(first.cells) == len(_split(lines[start], None))
    if is_aligned and any(is_units_row(first.cells, row.cells) for row in below):
        return first
    return Row(0, [])


def _known_names(
    lines: Sequence[str], start: int, separator: str | None, known: Collection[str]
) -> int:
    cells = _split(lines[start], separator)
    units = units_row(lines, start, separator).cells if start < _LONGEST_TITLE else []
    pairs = zip(cells, with_units(cells, units), strict=True)
    return sum(any(column_name(cell) in known for cell in set(pair)) for pair in pairs)


def hidden_rows(lines: Sequence[str], start: int, separator: str | None) -> list[str]:
    """A name such as "# 14" would otherwise cost its row in silence."""
    width = len(_split(lines[start], separator))
    found = [
        str(number)
        for number, line in enumerate(lines[start + 1 :], start=start + 2)
        if not line[:1].isalnum() and _COMMENT.match(line) and len(_split(line, separator)) == width
    ]
    listed = ", ".join(found[:10]) + (f" and {len(found) - 10} more" if found[10:] else "")
    return [f"These lines look like rows, and are left out as comments: {listed}."] if found else []


def _is_comment(line: str, number: int, separator: str | None, width: int) -> bool:
    if not (mark := _COMMENT.match(line)):
        return False
    cells = _split(line, separator)
    if len(cells) > width / 2 and line[mark.end() : mark.end() + 1].isalnum():
        raise InputError(
            f"line {number}: '{cells[0]}' could be a name or the start of a comment; rename it, or "
            f"put a space after the {mark[1]} to leave the row out"
        )
    return True


def _heading(lines: Sequence[str], known: Collection[str], fewest: int) -> tuple[int, str | None]:
    for number, line in enumerate(lines):
        for separator in () if _COMMENT.match(line) else (*_SEPARATORS, None):
            if _known_names(lines, number, separator, known) >= 2:
                return number, separator
    for number, line in enumerate(lines if fewest == 1 else ()):
        for separator in () if _COMMENT.match(line) else _SEPARATORS:
            if separator in line and _known_names(lines, number, separator, known):
                return number, separator
        if not _COMMENT.match(line) and _known_names(lines, number, ";", known):
            return number, ";"
    raise InputError(
        "no line names the columns that are needed; put a heading above the rows, with no "
        f"leading # and with names such as {', '.join(list(known)[:4])}"
    )
