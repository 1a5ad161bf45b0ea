"""A wide matrix of IDA or stripe results: a row for each intensity, a column for each record."""

import contextlib
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from seisrel.errors import InputError
from seisrel.fragility._headings import ONE_RECORD, heading
from seisrel.tables import NamedTable, Row

_FEWEST_RECORDS = 3
_COLLAPSED = ("inf", "infinity", "collapse", "collapsed")
_NOT_RUN = "-"
_STATISTIC = re.compile(
    r"(.*_)?(mean|average|avg|median|std(ev)?|sd|cov|beta|sigma|dispersion|\w*tile|p(16|50|84))(_.*)?"
    r"|(16|50|84)(th|_?%).*|min|max"
)


def record_columns(table: NamedTable) -> list[str]:
    """Those headed as records are, such as EQ1, if there are enough for a matrix."""
    found = [name for name in table.names if ONE_RECORD.fullmatch(name)]
    return found if len(found) >= _FEWEST_RECORDS else []


def require_no_other_records(table: NamedTable, records: list[str], used: Collection[str]) -> None:
    """A column whose numbers lie among the records' demands may be a record under its own name."""
    demands = [value for name in records for value in _numbers(table, name)]
    for name in table.names if demands else ():
        if not name or name in (*records, *used) or _STATISTIC.fullmatch(name):
            continue
        values = _numbers(table, name)
        if len(set(values)) > 1 and min(demands) / 3 <= max(values) <= 3 * max(demands):
            raise InputError(
                f"the column '{name}' looks like a record's demands, as {records[0]} does; add "
                "--wide to take every column as one, or remove it"
            )


def _numbers(table: NamedTable, name: str) -> list[float]:
    values = []
    for text in table.texts(name):
        with contextlib.suppress(ValueError):
            values.append(float(text.replace(",", ".")))
    return [each for each in values if math.isfinite(each)]


def as_runs(table: NamedTable, im: str, others: Collection[str]) -> NamedTable:
    """With a row for each run. Every column is a record but `im`, `others` and statistics."""
    table.require_width()
    kept = [name for name in table.names if name in (im, *others)]
    left_out = [n for n in table.names if n not in kept and (not n or _STATISTIC.fullmatch(n))]
    records = [name for name in table.names if name not in (*kept, *left_out)]
    units = {heading(name).unit for name in records}
    if len(units) != 1:
        raise InputError(
            "a wide matrix needs a column for each record, all in one unit; correct it"
        )
    carried = list(zip(*(table.texts(name) for name in kept), strict=True))
    rows = [
        Row(row.line, [*cells, name, *_demand_and_collapse(text, name, row.line)])
        for name in records
        for row, cells, text in zip(table.rows, carried, table.texts(name), strict=True)
        if text != _NOT_RUN
    ]
    if not rows:
        raise InputError("the matrix holds no demand; add some")
    note = f"Each of {len(records)} columns is taken as the demands of one record"
    note += f", and these are left out: {_listed(left_out)}." if left_out else "."
    names = [*kept, "record", "_".join(filter(None, ["demand", *units])), "collapsed"]
    return replace(table, names=names, rows=rows, hidden=[*table.hidden, note])


def _demand_and_collapse(text: str, record: str, line: int) -> tuple[str, str]:
    if text.lower() in ("", "nan", "na", "n/a"):
        raise InputError(
            f"line {line}: {record} has no demand; write 'collapse' if that run collapsed, or "
            f"'{_NOT_RUN}' if it was not run"
        )
    return ("", "1") if text.lower() in _COLLAPSED else (text, "0")


def _listed(names: Sequence[str]) -> str:
    return ", ".join(name or "one with no heading" for name in names)
