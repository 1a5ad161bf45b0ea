"""Reading a user's table of results, from any program."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError, suggestion
from seisrel.measures import LARGEST_INTENSITY, IntensityMeasure
from seisrel.tables import NamedTable, Row, column_name, read_named_table
from seisrel.units import FloatArray

_DEMANDS = ("demand", "drift", "edp")
_STOREY_DRIFT = re.compile(r"drift_\d+")
_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|median)s?:?", re.IGNORECASE)
_UNIT = re.compile(r"_((?:[cm]?m|in|ft)_s(?:ec)?\^?[2²]?|gal|g)$")
_OUTCOMES = ("completed", "collapsed", "unconverged", "crashed")
_TRUTH = {"1": True, "true": True, "yes": True, "1.0": True, "1,0": True}
_TRUTH |= {"0": False, "false": False, "no": False, "0.0": False, "0,0": False}
_KNOWN = ["im", "n_records", "n_collapse", "record", "collapsed", "censored", "outcome"]
_KNOWN += [*_DEMANDS, "drift_1", "n_buildings", "n_damaged"]
# Spellings of a flag that would otherwise be passed over, and every run taken as completed.
_LOOKS_LIKE_A_FLAG = re.compile(r"collaps|censor|converge|fail|success|^status")


@dataclass(frozen=True, kw_only=True)
class ResultsTable:
    """`im` names the column of intensities. `measure` is None if nothing states it."""

    table: NamedTable
    im: str
    measure: IntensityMeasure | None

    @property
    def intensities(self) -> FloatArray:
        values = self.numbers(self.im)
        self._require(values > 0, self.im, "a number above zero")
        return values

    def doubts(self) -> list[str]:
        notes, highest = list(self.table.hidden), self.intensities.max()
        if self.measure is not None and highest > LARGEST_INTENSITY[self.measure.kind]:
            notes.append(
                f"{self.im} reaches {highest:g}, beyond any earthquake. Check that it is in "
                f"{self.measure.unit}."
            )
        return notes

    def has(self, name: str) -> bool:
        return name in self.table.names

    def numbers(self, name: str) -> FloatArray:
        values = self.table.numbers(self._column(name))
        self._require(np.isfinite(values), column_name(name), "a number")
        return values

    def labels(self, name: str) -> list[str] | None:
        if not self.has(name):
            return None
        texts = self.table.texts(name)
        self._require(np.array([bool(text) for text in texts]), name, "a name")
        return texts

    def counts(self, chosen: Sequence[str]) -> dict[str, FloatArray]:
        """By limit state: the `chosen` columns, or else n_collapse."""
        if len(set(self.labels("limit_state") or ())) > 1:
            raise InputError("the rows are of several limit states; give each a column of counts")
        found = [name for name in self.table.names if name.startswith("n_") and name != "n_records"]
        if not chosen and found != ["n_collapse"]:
            raise InputError(
                f"the counts are {' and '.join(found)}; name each limit state's with --counts"
                if found
                else "there is no column 'n_collapse'; add it, or name one with --counts"
            )
        return {name.removeprefix("n_"): self.numbers(name) for name in chosen or found}

    def endings(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Which runs collapsed, and which failed."""
        self._refuse_other_flags("collapsed", "outcome")
        if self.has("outcome") and self.has("collapsed"):
            raise InputError("both 'outcome' and 'collapsed' say how a run ended; remove one")
        if not self.has("outcome"):
            return self._flags("collapsed"), np.zeros(len(self.table.rows), bool)
        outcomes = np.array(self.table.choices("outcome", _OUTCOMES))
        self._require(np.isin(outcomes, _OUTCOMES), "outcome", f"one of: {', '.join(_OUTCOMES)}")
        return outcomes == "collapsed", np.isin(outcomes, _OUTCOMES[2:])

    def censored(self) -> NDArray[np.bool_]:
        """Of a table with one row a record: which had not collapsed."""
        if self.has("censored"):
            self._refuse_other_flags("censored")
            return self._flags("censored")
        collapsed, failed = self.endings()
        self._require(~failed, "outcome", "the highest intensity that completed, or a collapse")
        return ~collapsed if self.has("collapsed") or self.has("outcome") else collapsed

    def demand_columns(self, chosen: str | None) -> list[str]:
        if chosen is not None:
            return [self._column(chosen)]
        found = [name for name in _DEMANDS if self.has(name)]
        if len(found) > 1:
            raise InputError(
                f"{' and '.join(found)} could each be the demand; choose with --demand"
            )
        return found or [name for name in self.table.names if _STOREY_DRIFT.fullmatch(name)]

    def demands(self, columns: Sequence[str], *, may_be_zero: bool) -> FloatArray:
        """The largest of `columns` in each run."""
        ended_early = np.logical_or(*self.endings())
        table = _without_non_numbers(self.table)
        each = {name: table.numbers(name) for name in columns}
        # A lower frame leaves the columns of the upper storeys empty.
        each = {n: v for n, v in each.items() if n == columns[0] or not np.isnan(v).all()}
        for name, values in each.items():
            sound = (values > 0) | ((values == 0) & may_be_zero)
            self._require(
                sound | (ended_early & ~(values < 0)),
                name,
                "its size, above zero, or mark the run in a column 'collapsed' or 'outcome'",
            )
        return np.asarray(np.fmax.reduce(list(each.values())))

    def _flags(self, name: str) -> NDArray[np.bool_]:
        if not self.has(name):
            return np.zeros(len(self.table.rows), bool)
        texts = [text.lower() for text in self.table.texts(name)]
        self._require(np.isin(texts, list(_TRUTH)), name, "1 or 0, or true or false")
        return np.array([_TRUTH[text] for text in texts])

    def _refuse_other_flags(self, *used: str) -> None:
        for name in self.table.names:
            if _LOOKS_LIKE_A_FLAG.search(name) and name not in (*used, self.im):
                raise InputError(
                    f"the column '{name}' seems to say how a run ended, and would not be read; "
                    f"give that as '{used[0]}' alone, with 1 or 0, or rename the column"
                )

    def _column(self, name: str) -> str:
        if not self.has(key := column_name(name)):
            raise InputError(f"there is no column '{name}'; {suggestion(key, self.table.names)}")
        return key

    def _require(self, valid: NDArray[np.bool_], name: str, remedy: str) -> None:
        if not valid.all():
            row = int(valid.argmin())
            found = self.table.texts(name)[row] or "empty"
            raise InputError(f"line {self.table.rows[row].line}: {name} is {found}; give {remedy}")


def read_results(
    path: Path,
    *,
    im: str | None = None,
    measure: str | None = None,
    frame: str | None = None,
    also: Sequence[str] = (),
) -> ResultsTable:
    """`also` are other columns that the user named, by which the heading can be found."""
    named = [column_name(name) for name in (im, measure, *also) if name]
    table = _of_one_frame(read_named_table(path, _Known([*_KNOWN, *named]), fewest=1), frame)
    _refuse_summaries(table)
    measures = _measure_columns(table)
    stated = None if measure is None else IntensityMeasure.parse(measure)
    if im is None:
        candidates = [name for name, each in measures.items() if stated in (None, each)]
        candidates = ["im"] if "im" in table.names else candidates
        if len(candidates) != 1:
            raise InputError(
                f"{' and '.join(candidates)} could each be the intensity; choose with --im"
                if candidates
                else f"there is no column 'im' or '{stated or 'pga_g'}'; name one with --im"
            )
        im = candidates[0]
    found = ResultsTable(table=table, im=column_name(im), measure=stated)
    own = measures.get(found._column(im))
    if own and stated and own != stated:
        raise InputError(f"the intensities are {own}, not {stated}; correct --measure or --im")
    unit = _UNIT.search(found.im)
    if stated and unit and unit[1] != stated.unit.replace("/", "_"):
        raise InputError(f"the column '{im}' is not in {stated.unit}; convert it")
    return replace(found, measure=stated or own)


class _Known(list[str]):
    """Headings that mark a table of results, with those of any intensity measure."""

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or _as_measure(str(name)) is not None


def _measure_columns(table: NamedTable) -> Mapping[str, IntensityMeasure]:
    return {name: measure for name in table.names if (measure := _as_measure(name))}


def _as_measure(name: str) -> IntensityMeasure | None:
    with contextlib.suppress(InputError):
        return IntensityMeasure.parse(name)
    return None


def _refuse_summaries(table: NamedTable) -> None:
    for row in table.rows:
        if _SUMMARY.fullmatch(row.cells[0]):
            raise InputError(
                f"line {row.line}: '{row.cells[0]}' looks like a summary of the other rows; start "
                "the line with '# ' to leave it out, or rename it"
            )


def _without_non_numbers(table: NamedTable) -> NamedTable:
    """Other programs write NaN or infinity for the demand of a collapse."""
    rows = [
        Row(line, ["" if cell.lower() in ("nan", "inf", "infinity") else cell for cell in cells])
        for line, cells in table.rows
    ]
    return replace(table, rows=rows)


def _of_one_frame(table: NamedTable, frame: str | None) -> NamedTable:
    if frame is None and "frame" not in table.names:
        return table
    names = table.texts("frame")
    if frame is None and len(set(names)) > 1:
        listed = ", ".join(dict.fromkeys(names))
        raise InputError(f"the table holds several frames; choose with --frame from: {listed}")
    if frame is not None and frame not in names:
        raise InputError(f"there is no frame '{frame}'; {suggestion(frame, dict.fromkeys(names))}")
    rows = [row for row, name in zip(table.rows, names, strict=True) if frame in (None, name)]
    return replace(table, rows=rows)
