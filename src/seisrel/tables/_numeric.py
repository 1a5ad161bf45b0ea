"""Tables of numbers, with or without a heading."""

import csv
import math
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisrel.errors import InputError
from seisrel.tables._units_row import is_units_row, with_units
from seisrel.units import FloatArray

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?")
_LOOKS_NUMERIC = re.compile(r"[+-]?([.,]?\d[\d.,]*([eEdD][+-]?\d+)?%?|nan|inf)", re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}")
_PLAIN_NUMBERS = "write every number with a decimal point and no thousands separator"
GROUPED_BY_POINTS = r"[+-]?[1-9]\d{0,2}(\.\d{3})+"
# A spreadsheet's #N/A or #REF! is a damaged value, not a comment.
_COMMENT = re.compile(r'[ "]*(#(?!N/A|[A-Z/0]+[!?])|%|!|//)')
_WORD = re.compile(r'"[^"]*"(?!\S)|\S+')
_BETWEEN_HEADINGS = (r"\s{2,}", r"\s+(?![\s(\[])", r"(?<=[)\]])\s+(?![\s(\[])")
# In this order, because a decimal comma may stand inside cells that any of the others separates.
_SEPARATORS = (";", "\t", "|", ",")


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True, kw_only=True)
class Table:
    """Rows of mostly numbers, the line that names their columns, and the lines above them."""

    preamble: list[str]
    header: list[str]
    rows: list[Row]
    decimal_comma: bool

    def number(self, cell: str, line: int) -> float:
        if self.decimal_comma and "." not in cell:
            cell = cell.replace(",", ".")
        return parse_number(cell, line)

    def column(self, index: int) -> FloatArray:
        return np.array([self.number(row.cells[index], row.line) for row in self.rows])

    def unused(self, used: Collection[int]) -> dict[str, list[str]]:
        """The cells of the other columns, by heading, or by number where that is no name."""
        found = {}
        for place in range(max(len(row.cells) for row in self.rows)):
            if place not in used:
                name = "".join(self.header[place : place + 1])
                cells = ["".join(row.cells[place : place + 1]) for row in self.rows]
                found[name if name and name not in found else str(place + 1)] = cells
        return found

    def require_width(self, width: int) -> None:
        for row in self.rows:
            if len(row.cells) != width:
                raise InputError(
                    f"line {row.line}: found {len(row.cells)} values where {width} are expected; "
                    "give each column a heading and a value, or put # first to leave the line out"
                )


def parse_number(text: str, line: int) -> float:
    """A finite number, Fortran's D exponent included."""
    if _NUMBER.fullmatch(text) and math.isfinite(value := float(text.lower().replace("d", "e"))):
        return value
    found = f"'{text[:40]}' is not a number" if text else "a value is missing"
    raise InputError(
        f"line {line}: {found}; write plain numbers such as 0.25, or start the line with # to "
        "leave it out"
    )


def parse_table(lines: Sequence[str]) -> Table:
    """Find the separator, the first row of numbers and the heading above it.

    Blank lines and comments are passed over. Any other line below the first row is a row, so that
    damaged data gives an error and is never skipped.
    """
    content = [
        (number, line)
        for number, line in enumerate(lines, start=1)
        if line.strip(' \t,;|"') and not _COMMENT.match(line)
    ]
    for is_data in (_is_data, _is_labelled_data):
        separator = _separator([line for _, line in content], is_data)
        rows = [Row(number, _split(line, separator)) for number, line in content]
        first = next((index for index, row in enumerate(rows) if is_data(row.cells)), None)
        # Words alone, between spaces, are prose.
        first = first if separator or is_data is _is_data else None
        if first is not None:
            break
    if first is None:
        raise InputError("found no rows of numbers; check that this is the right file")
    # A line that is as wide as the rows and holds a number is a damaged row, not a heading.
    while first and _could_be_row(rows[first - 1].cells, len(rows[first].cells)):
        first -= 1
    preamble = [line for line in lines[: rows[first].line - 1] if line.strip(' \t,;|"')]
    heading = content[first - 1][1] if first else "".join(preamble[-1:]).lstrip("#%!/ ")
    header = _headings(heading, separator, len(rows[first].cells))
    if first > 1 and is_units_row(header, rows[first].cells):
        above = _headings(content[first - 2][1], separator, len(rows[first].cells))
        # Anything else is a title. White space cannot show a cell that is empty.
        if len(above) == len(rows[first].cells) and (separator or len(above) == len(header)):
            header = with_units(above, header)
    rows = rows[first:]
    margin = min(next(i for i, cell in enumerate([*row.cells, "end"]) if cell) for row in rows)
    _refuse_thousands_points(rows, separator)
    return Table(
        preamble=preamble,
        header=header if any(header[:margin]) else header[margin:],
        rows=[Row(row.line, row.cells[margin:]) for row in rows],
        decimal_comma=_has_decimal_commas(rows),
    )


def column_names(table: Table) -> list[str]:
    return [column_name(cell) for cell in table.header]


def column_name(heading: str) -> str:
    """A heading as a key: "PGA (g)" becomes pga_g."""
    return re.sub(r"[\s()\[\]/-]+", "_", heading.lower()).strip("_")


def _headings(line: str, separator: str | None, width: int) -> list[str]:
    """Between spaces, "Base shear (kN)" is one heading if that gives each column its own."""
    cells = _split(line, separator)
    if separator is None and len(cells) > width > 1:
        splits = (re.split(between, line.strip()) for between in _BETWEEN_HEADINGS)
        return next((each for each in splits if len(each) == width), cells)
    return cells


def _separator(lines: Sequence[str], is_data: Callable[[Sequence[str]], bool]) -> str | None:
    """What divides the last rows of numbers; None for white space."""
    for line in reversed(lines):
        candidates = [separator for separator in _SEPARATORS if separator in line.strip(" ")]
        for separator in (*candidates, None):
            if is_data(_split(line, separator)):
                return separator
    return None


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return [cell.strip('"') for cell in _WORD.findall(line)] if '"' in line else line.split()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_data(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(bool(_LOOKS_NUMERIC.fullmatch(cell)) for cell in filled) > len(filled)


def _is_labelled_data(cells: Sequence[str]) -> bool:
    return sum(bool(_LOOKS_NUMERIC.fullmatch(cell)) for cell in cells) >= 2


def _could_be_row(cells: Sequence[str], width: int) -> bool:
    return len(cells) == width and any(map(_LOOKS_NUMERIC.fullmatch, cells))


def _has_decimal_commas(rows: Sequence[Row]) -> bool:
    numbers = [(row.line, c) for row in rows for c in row.cells if _LOOKS_NUMERIC.fullmatch(c)]
    with_comma = [(line, cell) for line, cell in numbers if "," in cell]
    with_point = [(line, cell) for line, cell in numbers if "." in cell]
    if with_comma and with_point:
        (line, cell), (other_line, other) = with_comma[0], with_point[0]
        raise InputError(
            f"line {line}: the comma in '{cell}' could mark decimals or thousands, since line "
            f"{other_line} has '{other}'; {_PLAIN_NUMBERS}"
        )
    if with_comma and all(_MAYBE_THOUSANDS.fullmatch(cell) for _, cell in with_comma):
        line, cell = with_comma[0]
        raise InputError(
            f"line {line}: the comma in '{cell}' could mark decimals or thousands; {_PLAIN_NUMBERS}"
        )
    return bool(with_comma)


def _refuse_thousands_points(rows: Sequence[Row], separator: str | None) -> None:
    """Where semicolons or decimal commas are the custom, 1.200 is twelve hundred."""
    numbers = ((row.line, c) for row in rows for c in row.cells if _LOOKS_NUMERIC.fullmatch(c))
    first, is_continental = None, separator == ";"
    for line, cell in numbers:
        if "." in cell and not re.fullmatch(GROUPED_BY_POINTS, cell):
            return
        first = first or ((line, cell) if "." in cell else None)
        is_continental |= "," in cell
    if first and is_continental:
        raise InputError(
            f"line {first[0]}: the point in '{first[1]}' could mark decimals or thousands; remove "
            "every thousands separator, or write a fourth decimal"
        )
