"""The numbers in a record's text, however they are laid out, and the header above them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError
from seisrel.tables import Table, parse_number, parse_table
from seisrel.units import FloatArray

# Printed times are rounded; a missing or doubled sample is off by half a step or more.
_TIME_TOLERANCE = 0.3
# The lines at each end that settle how a long file is laid out
_SAMPLE_LINES = 1000
_NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?"
NUMERIC_LINE = re.compile(r'[\s,;|".+-]*\d[\d\s,;|".eEdD+-]*')
_WORDY_LINE = re.compile(r'^.*[^\d\s,;|".eEdD+-].*$', re.MULTILINE)
_WORDY = re.compile(r'[^\d\s,;|".eEdD+-]')
_SEPARATING_COMMA = re.compile(r",(?:(?<!\d,)|(?!\d)|\d+(?:[eEdD][+-]?\d+)?,)")
_NOT_THOUSANDS = re.compile(r"(?<!\d)0,|\d{4},|,(?!\d{3}(?![\deEdD]))")
# The point tells a new value from Fortran's 0.1234-100, which is one.
_TOUCHING_SIGN = re.compile(r"([-+])(?<=[\d.][-+])(?=\d*\.\d)")
_TWO_POINTS = re.compile(r"\.[\deEdD+-]*\.")
_SIZE_LINE = re.compile(r"\s*\d+(\s+0?\.\d+)?\s*")
_DAMAGED_ROW = re.compile(r"\s*[-+]?\d*\.\d(?!.*(?:[a-zA-Z]{2}|\s[a-zA-Z]\b))")
_DATE = re.compile(r"\W*\d+([-.])\d+\1\d+\W*")
# To leave out a line of samples would shift all those after it.
_MEND = "correct the line, or start it with # if it holds no samples"


@dataclass(frozen=True, kw_only=True, eq=False)
class Numbers:
    """Every value in the file's order, with each row's width and line."""

    header: list[str]
    headings: list[str]
    values: FloatArray
    widths: NDArray[np.int_]
    lines: NDArray[np.int_]

    def below_first_row(self) -> Self:
        values = self.values[self.widths[0] :]
        return replace(self, values=values, widths=self.widths[1:], lines=self.lines[1:])

    def columns(self) -> FloatArray:
        width = np.bincount(self.widths).argmax()
        if (odd := np.flatnonzero(self.widths != width)).size:
            raise InputError(
                f"line {self.lines[odd[0]]}: found {self.widths[odd[0]]} values where {width} are "
                f"expected; {_MEND}"
            )
        return self.values.reshape(-1, width).T


def read_numbers(lines: Sequence[str]) -> Numbers:
    lines = _plain(lines)
    numbers = _long(lines) or _from_table(parse_table(lines))
    for line, text in enumerate(lines[: numbers.lines[0] - 1], start=1):
        is_numbers = NUMERIC_LINE.fullmatch(text) or _DAMAGED_ROW.match(text)
        if not is_numbers or _DATE.fullmatch(text):
            continue
        if text != numbers.header[-1] or not _SIZE_LINE.fullmatch(text):
            raise InputError(f"line {line}: its numbers are not laid out as those below; {_MEND}")
    return numbers


def sample(text: str, line: int) -> float:
    try:
        return parse_number(text, line)
    except InputError:
        found = f"'{text[:40]}' is not a number" if text else "a value is missing"
        raise InputError(f"line {line}: {found}; {_MEND}") from None


def rises_like_time(values: FloatArray) -> bool:
    steps = np.diff(values)
    return bool(values[-1] > values[0] and np.mean(steps > 0) > 0.45 and np.mean(steps < 0) < 0.02)


def time_step_s(times_s: FloatArray, lines: NDArray[np.int_]) -> float:
    dt_s = float(times_s[-1] - times_s[0]) / (len(times_s) - 1)
    off_grid = np.abs(times_s - np.linspace(times_s[0], times_s[-1], len(times_s)))
    if off_grid.max() > _TIME_TOLERANCE * dt_s:
        line = lines[int(np.abs(np.diff(times_s) - dt_s).argmax()) + 1]
        raise InputError(f"line {line}: the time step changes; resample the record at equal steps")
    return float(f"{dt_s:.6g}")


def _plain(lines: Sequence[str]) -> list[str]:
    """With decimal points for decimal commas, and a space between values that touch."""
    first = next((n for n, text in enumerate(lines) if NUMERIC_LINE.fullmatch(text)), None)
    if first is None:
        return list(lines)
    text = body = "\n".join(lines[first:])
    if "," in body and _has_decimal_commas(body, first + 1):
        body = body.replace(",", ".")
    touching = _TWO_POINTS.search(body)
    if touching:
        body = _TOUCHING_SIGN.sub(r" \1", body)
    if body is text:
        return list(lines)
    below = body.split("\n")
    if touching and _TWO_POINTS.search(body):
        below = [_by_width(old) or new for old, new in zip(lines[first:], below, strict=True)]
    return [*lines[:first], *below]


def _has_decimal_commas(body: str, line: int) -> bool:
    """As a separator, it would be followed by a sign or have a point beside it somewhere."""
    if _WORDY.search(body):
        body = _WORDY_LINE.sub("", body)
    # The first line may be "points step", with a point of its own.
    rest = body.partition("\n")[2] if _SIZE_LINE.fullmatch(body.partition("\n")[0]) else body
    if "." in rest or "," not in rest or _SEPARATING_COMMA.search(rest):
        return False
    if not _NOT_THOUSANDS.search(body):
        line += body[: body.index(",")].count("\n")
        raise InputError(
            f"line {line}: the comma could mark decimals or thousands; write every number with a "
            "decimal point and no thousands separator"
        )
    return True


def _by_width(text: str) -> str | None:
    """Values that fill their columns are told apart by their equally spaced points."""
    text = text.rstrip()
    gaps = {b - a for a, b in pairwise(n for n, each in enumerate(text) if each == ".")}
    if len(gaps) != 1 or (width := gaps.pop()) < 6 or len(text) != width * text.count("."):
        return None
    cells = [text[start : start + width].strip() for start in range(0, len(text), width)]
    return " ".join(cells) if all(re.fullmatch(_NUMBER, cell) for cell in cells) else None


def _from_table(table: Table) -> Numbers:
    def number(cell: str, line: int) -> float:
        return sample(cell.replace(",", ".") if table.decimal_comma else cell, line)

    return Numbers(
        header=table.preamble,
        headings=table.header,
        values=np.array([number(cell, row.line) for row in table.rows for cell in row.cells]),
        widths=np.array([len(row.cells) for row in table.rows]),
        lines=np.array([row.line for row in table.rows]),
    )


def _long(lines: list[str]) -> Numbers | None:
    """NumPy reads the middle of a long file, if that is as regular as the rows above it."""
    start, stop = _SAMPLE_LINES, len(lines) - _SAMPLE_LINES
    middle = lines[start:stop] if stop > start else []
    filled = np.flatnonzero(np.fromiter(map(bool, map(str.strip, middle)), bool, len(middle)))
    if not filled.size or (block := _block(middle, middle[filled[0]])) is None:
        return None
    ends = _from_table(parse_table([*lines[:start], *[""] * len(middle), *lines[stop:]]))
    above = int(np.searchsorted(ends.lines, start, side="right"))
    if not above or block.shape != (filled.size, ends.widths[above - 1]):
        return None
    return replace(
        ends,
        values=np.insert(ends.values, ends.widths[:above].sum(), block.ravel()),
        widths=np.insert(ends.widths, above, np.full(filled.size, block.shape[1])),
        lines=np.insert(ends.lines, above, filled + start + 1),
    )


def _block(lines: Sequence[str], first: str) -> FloatArray | None:
    separator = next((each for each in ";|," if each in first), None)
    with suppress(ValueError):
        block = np.loadtxt(lines, delimiter=separator, comments=None, quotechar='"', ndmin=2)
        return block if np.isfinite(block).all() else None
    return None
