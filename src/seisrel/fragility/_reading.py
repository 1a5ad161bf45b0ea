"""Opening a user's table of results: its heading, the rows to use, and what each column is."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from seisrel.errors import InputError, suggestion
from seisrel.fragility._headings import (
    contradicts,
    exact_measure,
    factor_to,
    heading,
    is_intensity,
    is_usual,
    stated_measure,
)
from seisrel.fragility._table import DEMANDS, ResultsTable, find_column
from seisrel.fragility._wide import as_runs, record_columns, require_no_other_records
from seisrel.measures import IntensityMeasure
from seisrel.tables import NamedTable, column_name, group_labels, read_named_table

_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|median)s?:?", re.IGNORECASE)
_KNOWN = ["im", "n_records", "n_collapse", "record", "collapsed", "censored", "outcome"]
_KNOWN += [*DEMANDS, "drift_1", "n_buildings", "n_damaged"]


def read_results(
    path: Path,
    *,
    im: str | None = None,
    measure: str | None = None,
    frame: str | None = None,
    record: str | None = None,
    where: Sequence[tuple[str, str]] = (),
    pool: Sequence[str] = (),
    envelope: Sequence[str] = (),
    wide: bool = False,
    also: Sequence[str] = (),
) -> ResultsTable:
    """`also` are other columns that the user named, by which the heading can be found."""
    named = [column_name(name) for name in (im, measure, record, *also) if name]
    table = _read(path, [*_KNOWN, *named])
    for name, value in [*where, *([] if frame is None else [("frame", frame)])]:
        table = _only(table, find_column(table, name), value)
    pooled, enveloped = ([find_column(table, name) for name in each] for each in (pool, envelope))
    if "frame" in table.names and "frame" not in (*pooled, *enveloped):
        _require_one_frame(table)
    _refuse_summaries(table)
    stated = None if measure is None else IntensityMeasure.parse(measure)
    column = _intensity_column(table, stated) if im is None else find_column(table, im)
    if stated and contradicts(column, stated):
        raise InputError(f"the intensities are {column}, not {stated}; correct --measure or --im")
    found = ResultsTable(
        table=table,
        im=column,
        measure=stated or stated_measure(column),
        factor=factor_to(stated, column) if stated else 1.0,
        is_im_inferred=im is None and column != "im" and exact_measure(column) is None,
        record=None if record is None else find_column(table, record),
        pooled=pooled,
        enveloped=enveloped,
    )
    for name in filter(found.has, ("unit", "units", "im_unit", "im_units")):
        if units := set(table.texts(name)) - {"", "g", "-", heading(column).unit}:
            raise InputError(
                f"the column '{name}' states a unit ({min(units)}); put that in the heading it is "
                "for, as in 'PGA (m/s2)', and remove the column"
            )
    if wide and (record or also or _is_long(found)):
        raise InputError(
            "with --wide every column is a record's demands, but the heading or an option says "
            "otherwise; remove --wide"
        )
    if wide:
        others = [*pooled, *enveloped, *(find_column(table, name) for name, _ in where), "frame"]
    elif (records := record_columns(table)) and not (record or also or _is_long(found)):
        others = [name for name in table.names if name and name not in records]
        require_no_other_records(table, records, {column, *pooled, *enveloped})
    else:
        return found
    return replace(found, table=as_runs(table, column, others))


def _read(path: Path, known: Sequence[str]) -> NamedTable:
    """A title such as "Sa against drift" has usual names too, so they are tried last."""
    with contextlib.suppress(InputError):
        return read_named_table(path, _Known(known), fewest=1)
    return read_named_table(path, _Usual(known), fewest=1)


class _Known(list[str]):
    """Headings that mark a table of results, with those of any intensity measure."""

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or exact_measure(str(name)) is not None


class _Usual(_Known):
    def __contains__(self, name: object) -> bool:
        stem = heading(str(name)).stem
        return super().__contains__(name) or super().__contains__(stem) or is_usual(str(name))


def _intensity_column(table: NamedTable, stated: IntensityMeasure | None) -> str:
    if "im" in table.names:
        return "im"
    exact: Mapping[str, IntensityMeasure | None] = {n: exact_measure(n) for n in table.names}
    candidates = [name for name, each in exact.items() if each and stated in (None, each)] or [
        name
        for name in table.names
        if is_intensity(name) and not (stated and contradicts(name, stated))
    ]
    if len(candidates) != 1:
        raise InputError(
            f"{' and '.join(candidates)} could each be the intensity; choose with --im"
            if candidates
            else f"there is no column 'im' or '{stated or 'pga_g'}'; name one with --im"
        )
    return candidates[0]


def _is_long(found: ResultsTable) -> bool:
    stems = {heading(name).stem for name in found.table.names}
    return bool(stems & set(_KNOWN[1:]))


def _refuse_summaries(table: NamedTable) -> None:
    for row in table.rows:
        if _SUMMARY.fullmatch(row.cells[0]):
            raise InputError(
                f"line {row.line}: '{row.cells[0]}' looks like a summary of the other rows; start "
                "the line with '# ' to leave it out, or rename it"
            )


def _only(table: NamedTable, name: str, value: str) -> NamedTable:
    labels = group_labels(table.texts(name))
    if value not in labels:
        raise InputError(
            f"there is no {name} '{value}'; {suggestion(value, dict.fromkeys(labels))}"
        )
    place = table.names.index(name)
    rows = [
        row._replace(cells=[*row.cells[:place], value, *row.cells[place + 1 :]])
        for row, label in zip(table.rows, labels, strict=True)
        if label == value
    ]
    return replace(table, rows=rows)


def _require_one_frame(table: NamedTable) -> None:
    if len(names := dict.fromkeys(group_labels(table.texts("frame")))) > 1:
        listed = ", ".join(names)
        raise InputError(f"the table holds several frames; choose with --frame from: {listed}")
