"""Named tables of millions of rows, held as columns.

Arrow reads what is tidy. Anything else goes to the tolerant reader, which has the last word.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError
from seisrel.tables._named import (
    _NOT_REPORTED,
    NamedTable,
    _heading,
    _is_comment,
    hidden_rows,
    parse_named_table,
    units_row,
)
from seisrel.tables._numeric import GROUPED_BY_POINTS, Row, _has_decimal_commas, _split, column_name
from seisrel.tables._units_row import with_units
from seisrel.units import FloatArray

_WITH_POINT = re.compile(r'(?<![^\s,;|"])-?\d*\.[\d.]*(?![^\s,;|"])')


@dataclass(frozen=True, kw_only=True)
class Columns:
    """`cells` holds an Arrow array of text for each key, and `headings` the key as written."""

    headings: dict[str, str]
    cells: dict[str, Any]
    lines: NDArray[np.int64]
    hidden: Sequence[str] = ()

    def unused(self, used: Collection[str]) -> dict[str, list[str]]:
        """The cells of the other columns, by key."""
        return {name: cells.to_pylist() for name, cells in self.cells.items() if name not in used}

    def numbers(self, names: Sequence[str]) -> dict[str, FloatArray]:
        """NaN where a value is not reported. Together, since they share one decimal mark."""
        tidy = {name: _plain_numbers(self.cells[name]) for name in names}
        if all(values is not None for values in tidy.values()):
            return {name: values for name, values in tidy.items() if values is not None}
        texts = zip(*(self.cells[name].to_pylist() for name in names), strict=True)
        rows = [Row(int(line), list(row)) for line, row in zip(self.lines, texts, strict=True)]
        # Here, so that a doubtful comma is not blamed on another column.
        _has_decimal_commas(rows)
        table = NamedTable(names=list(names), rows=rows)
        return {name: table.numbers(name) for name in names}


def parse_columns(lines: Sequence[str], known: Collection[str]) -> Columns:
    """The heading is the first line that names two of the `known` columns."""
    import pyarrow as pa
    import pyarrow.compute as pc

    start, separator = _heading(lines, known, 2)
    line, units = units_row(lines, start, separator)
    headings = with_units(_split(lines[start], separator), units)
    last = max(start, line - 1)
    found = None if separator is None else _read_by_arrow(lines, last, separator, len(headings))
    if found is None:
        table = parse_named_table(lines, known)
        table.require_width()
        places = range(len(table.names))
        arrays = [pa.array([row.cells[place] for row in table.rows]) for place in places]
        found = arrays, [row.line for row in table.rows]
    texts = [pc.replace_substring_regex(cells, "^'([=+@-])", r"\1") for cells in found[0]]
    names = [column_name(heading) for heading in headings]
    for name in filter(None, names):
        if names.count(name) > 1:
            raise InputError(f"the column '{name}' appears twice; remove or rename one")
    return Columns(
        headings={name: heading for name, heading in zip(names, headings, strict=True) if name},
        cells={name: cells for name, cells in zip(names, texts, strict=False) if name},
        lines=np.array(found[1]),
        hidden=hidden_rows(lines, start, separator),
    )


def _read_by_arrow(
    lines: Sequence[str], start: int, separator: str, width: int
) -> tuple[list[Any], list[int]] | None:
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow import csv

    blank = f' \t"{separator}'
    kept = [
        number
        for number, line in enumerate(lines[start + 1 :], start=start + 2)
        if line[:1].isalnum()
        or (line.strip(blank) and not _is_comment(line, number, separator, width))
    ]
    text = "\n".join([lines[number - 1] for number in kept])
    if f'{separator} "' in text or text.count('"') % 2:
        return None
    names = [str(place) for place in range(width)]
    try:
        table = csv.read_csv(
            pa.py_buffer((text + "\n").encode()),
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=separator, newlines_in_values=True),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if not kept or table.num_rows != len(kept) or _may_group_by_points(text):
        return None
    return [pc.utf8_trim_whitespace(column) for column in table.columns], kept


def _may_group_by_points(text: str) -> bool:
    """Unless some number's point can only be a decimal one."""
    with_point = _WITH_POINT.finditer(text if "." in text else "")
    grouped = (re.fullmatch(GROUPED_BY_POINTS, each[0]) for each in with_point)
    return bool(next(grouped, None)) and all(grouped)


def _plain_numbers(cells: Any) -> FloatArray | None:
    import pyarrow as pa
    import pyarrow.compute as pc

    absent = pc.is_in(pc.ascii_lower(cells), pa.array(_NOT_REPORTED))
    try:
        values = pc.cast(pc.if_else(absent, None, cells), pa.float64())
    except pa.ArrowInvalid:
        return None
    if pc.any(pc.invert(pc.is_finite(values))).as_py():
        return None
    return np.array(values.to_numpy(zero_copy_only=False))
