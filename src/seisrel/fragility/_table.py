"""The columns of a user's table of results, from any program."""

import contextlib
import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError, suggestion
from seisrel.fragility._headings import DEMAND, DRIFT, RECORD, heading, is_intensity
from seisrel.fragility._pooling import pooling_notes
from seisrel.measures import LARGEST_INTENSITY, IntensityMeasure
from seisrel.tables import NamedTable, Row, column_name, group_labels
from seisrel.units import FloatArray

DEMANDS = ("demand", "drift", "edp")
_STOREY_DRIFT = re.compile(r"drift_\d+")
_LIST = re.compile(r"\[((?:[\d.\s]|,\s|e[+-]?\d)+)\]")
_DECIMAL = re.compile(r"[\[+-]?\d*[.,e]-?\d", re.IGNORECASE)
_OUTCOMES = ("completed", "collapsed", "unconverged", "crashed")
_TRUTH = {"1": True, "true": True, "yes": True, "1.0": True, "1,0": True}
_TRUTH |= {"0": False, "false": False, "no": False, "0.0": False, "0,0": False}
_FLAGS = {
    "collapsed": "a collapse",
    "converged": "a run that finished",
    "unconverged": "a run that failed numerically",
    "censored": "a record that had not collapsed",
}
_OF_RUNS = ("collapsed", "converged", "unconverged")
# Spellings of a flag that would otherwise be passed over, and every run taken as completed.
_LOOKS_LIKE_A_FLAG = re.compile(r"collaps|censor|converge|fail|success|^status")
_MAY_BE_A_FLAG = re.compile(r"finish|complete|^ok$|stable|surviv")
_OF_A_STUDY = {"frame", "case", "record", "outcome", "cpu_s"}
_MOSTLY, _SEVERAL = 0.7, 4
_ONE_GROUP = "take one with --where {0}=VALUE"
_ALL_GROUPS = "for one curve of their mixture, add --pool {0}"


@dataclass(frozen=True, kw_only=True)
class ResultsTable:
    """`im` names the column of intensities. `measure` is None if nothing states it.

    `factor` takes the intensities to its unit. The user has named the `record` column, if any, and
    the columns whose groups are `pooled`, or `enveloped` as parts of one run.
    """

    table: NamedTable
    im: str
    measure: IntensityMeasure | None
    factor: float = 1.0
    is_im_inferred: bool = False
    record: str | None = None
    pooled: Sequence[str] = ()
    enveloped: Sequence[str] = ()

    @property
    def intensities(self) -> FloatArray:
        values = self.numbers(self.im)
        self._require(values > 0, self.im, "a number above zero")
        return values * self.factor

    def doubts(self) -> list[str]:
        notes, highest = list(self.table.hidden), self.intensities.max()
        if self.pooled:
            notes.append(f"The curves are of a mixture over {' and '.join(self.pooled)}.")
        if self.measure is not None and self.factor != 1:
            notes.append(
                f"{self.im} is converted to {self.measure.unit}, the unit of every median."
            )
        if self.measure is not None and highest > LARGEST_INTENSITY[self.measure.kind]:
            notes.append(
                f"{self.im} reaches {highest:g}, beyond any earthquake. Check that it is in "
                f"{self.measure.unit}."
            )
        return notes

    def has(self, name: str) -> bool:
        return name in self.table.names

    def numbers(self, name: str) -> FloatArray:
        values = self.table.numbers(key := self.column(name))
        self._require(np.isfinite(values), key, "a number")
        return values

    def labels(self, name: str) -> list[str] | None:
        if not self.has(name):
            return None
        texts = self.table.texts(name)
        self._require(np.array([bool(text) for text in texts]), name, "a name")
        return texts

    def record_column(self) -> str | None:
        """Of several usual names, the one that tells the most records apart."""
        if self.record is not None or self.has("record"):
            return self.record or "record"
        found = [name for name in self.table.names if RECORD.fullmatch(name)]
        found = [name for name in found if all(self.table.texts(name))]
        # Fewer are suites of records, such as near-field and far-field.
        found = [name for name in found if len(set(self.table.texts(name))) >= _SEVERAL]
        return max(found, key=lambda name: len(set(self.table.texts(name))), default=None)

    def records(self) -> list[str] | None:
        return None if (name := self.record_column()) is None else self.labels(name)

    def other_columns(self) -> list[str]:
        """Those that a table of collapse intensities has no use for, and that vary."""
        used = [self.im, *_FLAGS, "outcome", self.record_column() or "record", *self.pooled]
        return [name for name, cells in self.table.unused(used).items() if len(set(cells)) > 1]

    def may_hold_runs(self) -> bool:
        """Whether any column could say how a run ended, or be its demand."""
        texts = (self.table.texts(name)[0] for name in self.other_columns() if self.has(name))
        return self.has("collapsed") or self.has("outcome") or any(map(_DECIMAL.match, texts))

    def may_be_wide(self) -> bool:
        """Whether the rows rise in intensity, and several other columns with them."""
        levels, rising = self.intensities, 0
        for name in self.table.names if (np.diff(levels) > 0).all() else ():
            with contextlib.suppress(InputError):
                values = _without_non_numbers(self.table).numbers(name)
                steps = np.diff(values[~np.isnan(values)])
                is_other = name != self.im and not is_intensity(name)
                rising += is_other and len(steps) > 1 and bool((steps > 0).mean() > _MOSTLY)
        return rising >= _SEVERAL

    def groups(self, columns: Sequence[str]) -> list[tuple[str, ...]]:
        """Each row's labels in `columns`."""
        labels = [group_labels(self.table.texts(name)) for name in columns]
        return list(zip(*labels, strict=True)) or [()] * len(self.table.rows)

    def check_counts_pooling(
        self, used: Collection[str], events: Sequence[str] | None = None
    ) -> list[str]:
        """Of rows that count runs or buildings, one for each intensity. Returns notes."""
        counts = [name for name in self.table.names if name.startswith("n_")]
        return self._pooling([*used, *counts], events or [""] * len(self.table.rows), None, [], "")

    def check_runs_pooling(self, used: Collection[str], demands: FloatArray | None) -> list[str]:
        """Of rows that are runs, or records at their collapse. Returns notes."""
        if _OF_A_STUDY.issubset(self.table.names):
            return []
        records, graded = self.records(), [] if demands is None else [demands]
        remedy = "if they are the records, add --record {0}; " if records is None else ""
        if demands is not None:
            remedy += "if they are parts of one run, as storeys are, add --envelope {0}; "
        used = [*used, *_FLAGS, "outcome", self.record_column() or "record"]
        return self._pooling(used, records, records, graded, remedy)

    def counts(self, chosen: Sequence[str]) -> dict[str, FloatArray]:
        """By limit state: the `chosen` columns, or else n_collapse."""
        if len(set(self.labels("limit_state") or ())) > 1:
            raise InputError(
                "the rows are of several limit states; give each a column of counts, or "
                + _ONE_GROUP.format("limit_state")
            )
        found = [name for name in self.table.names if name.startswith("n_") and name != "n_records"]
        if not chosen and found != ["n_collapse"]:
            raise InputError(
                f"the counts are {' and '.join(found)}; name each limit state's with --counts"
                if found
                else "there is no column 'n_collapse'; add it, or name one with --counts"
            )
        for name in chosen:
            self._refuse_exclusive_counts(self.column(name))
        return {name.removeprefix("n_"): self.numbers(name) for name in chosen or found}

    def endings(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Which runs collapsed, and which failed."""
        self._refuse_other_flags(_OF_RUNS, "outcome")
        for pair in (*(("outcome", flag) for flag in _OF_RUNS), ("converged", "unconverged")):
            if all(map(self.has, pair)):
                raise InputError(
                    f"both '{pair[0]}' and '{pair[1]}' say how a run ended; remove one"
                )
        if not self.has("outcome"):
            collapsed, failed = self._flags("collapsed"), self._flags("unconverged")
            failed = ~self._flags("converged") if self.has("converged") else failed
            return collapsed, failed & ~collapsed
        outcomes = np.array(self.table.choices("outcome", _OUTCOMES))
        self._require(np.isin(outcomes, _OUTCOMES), "outcome", f"one of: {', '.join(_OUTCOMES)}")
        return outcomes == "collapsed", np.isin(outcomes, _OUTCOMES[2:])

    def censored(self) -> NDArray[np.bool_]:
        """Of a table with one row a record: which had not collapsed."""
        if self.has("censored"):
            self._refuse_other_flags(["censored"])
            return self._flags("censored")
        collapsed, failed = self.endings()
        for name in filter(self.has, ("outcome", "converged", "unconverged")):
            self._require(~failed, name, "the highest intensity that completed, or a collapse")
        if self.has("converged") or self.has("unconverged"):
            self._require_collapses_marked()
        return ~collapsed if self.has("collapsed") or self.has("outcome") else collapsed

    def demand_columns(self, chosen: str | None, *, is_needed: bool = True) -> list[str]:
        """Other programs' names count only if a demand `is_needed`."""
        if chosen is not None:
            return [self.column(chosen)]
        stems = {name: heading(name).stem for name in self.table.names}
        found = [name for name in DEMANDS if self.has(name)]
        storeys = [name for name, stem in stems.items() if _STOREY_DRIFT.fullmatch(stem)]
        if not (found or storeys) and is_needed:
            found = [name for name, stem in stems.items() if DEMAND.fullmatch(stem)]
            # IDR beside IDR_2 is one storey's.
            found += [
                n
                for n, stem in stems.items()
                if found
                and stem != stems[found[0]]
                and stem.rstrip("0123456789_") == stems[found[0]]
            ]
        if len(found) > 1:
            raise InputError(
                f"{' and '.join(found)} could each be the demand; choose with --demand"
            )
        if not found and len({heading(name).unit for name in storeys}) > 1:
            raise InputError(f"{' and '.join(storeys)} state different units; give them one")
        return found or storeys

    @staticmethod
    def drift_unit(column: str) -> str | None:
        """Empty if the heading states none, and None unless it is that of a drift ratio."""
        stem, unit = heading(column)
        return (
            unit
            if unit == "%" or (DRIFT.fullmatch(stem) and unit in ("", "rad", "ratio"))
            else None
        )

    def demands(self, columns: Sequence[str], *, may_be_zero: bool) -> FloatArray:
        """The largest of `columns` in each run."""
        ended_early = np.logical_or(*self.endings())
        table = _without_non_numbers(_with_largest_of_lists(self.table, columns))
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

    def _pooling(
        self,
        used: Collection[str],
        owners: Sequence[str] | None,
        records: Sequence[str] | None,
        graded: Sequence[FloatArray],
        remedy: str,
    ) -> list[str]:
        """Each of the `owners` should have one row at an intensity."""
        levels, settled = self.intensities, [*self.pooled, *self.enveloped]
        unused = self.table.unused([self.im, *used, *settled])
        keys = None
        if owners is not None:
            keys = list(zip(owners, levels.tolist(), self.groups(settled), strict=True))
        # A column that only repeats what the user has settled needs no second answer.
        for name in list(unused) if settled else ():
            pairs = set(zip(self.groups(settled), group_labels(unused[name]), strict=True))
            if len(pairs) == len(set(self.groups(settled))) == len({pair[1] for pair in pairs}):
                del unused[name]
        return pooling_notes(
            unused,
            keys=keys,
            records=records,
            graded=[levels, *graded],
            remedy=f"{_ONE_GROUP}; {remedy}{_ALL_GROUPS}",
        )

    def _refuse_exclusive_counts(self, name: str) -> None:
        """A damage matrix counts each run in one state only, which suits none but the worst."""
        names, totals = self.table.names, self.numbers("n_records")
        place, values = names.index(name), np.full((len(names), len(totals)), np.nan)
        for index, each in enumerate(names):
            with contextlib.suppress(InputError):
                values[index] = self.table.numbers(each)
        for first, last in itertools.product(range(place), range(place + 1, len(names))):
            if (values[first : last + 1].sum(axis=0) == totals).all() and values[[first, last]].any(
                axis=1
            ).all():
                raise InputError(
                    f"{names[first]} to {names[last]} add up to n_records, so {name} leaves out "
                    "the runs in worse states; add those to it"
                )

    def _require_collapses_marked(self) -> None:
        if not self.has("collapsed"):
            raise InputError(
                "every row converged, so nothing says that it is a collapse; name the demand of "
                "each run with --demand, or mark the collapses in a column 'collapsed'"
            )

    def _flags(self, name: str) -> NDArray[np.bool_]:
        if not self.has(name):
            return np.zeros(len(self.table.rows), bool)
        texts = [text.lower() for text in self.table.texts(name)]
        self._require(np.isin(texts, list(_TRUTH)), name, "1 or 0, or true or false")
        return np.array([_TRUTH[text] for text in texts])

    def _refuse_other_flags(self, flags: Sequence[str], *used: str) -> None:
        for name in self.table.names:
            if name in (*flags, *used, self.im):
                continue
            if _LOOKS_LIKE_A_FLAG.search(name) or (
                _MAY_BE_A_FLAG.search(name) and self._varies_as_a_flag(name)
            ):
                names = "; ".join(f"'{flag}' if 1 marks {_FLAGS[flag]}" for flag in flags)
                raise InputError(
                    f"the column '{name}' seems to say how a run ended, and would not be read; "
                    f"name it {names}; or remove it if it says nothing new"
                )

    def _varies_as_a_flag(self, name: str) -> bool:
        return {_TRUTH.get(text.lower()) for text in self.table.texts(name)} == {True, False}

    def column(self, name: str) -> str:
        return find_column(self.table, name)

    def _require(self, valid: NDArray[np.bool_], name: str, remedy: str) -> None:
        if not valid.all():
            row = int(valid.argmin())
            found = self.table.texts(name)[row] or "empty"
            raise InputError(f"line {self.table.rows[row].line}: {name} is {found}; give {remedy}")


def find_column(table: NamedTable, name: str) -> str:
    """The key of the column that a user names, with or without its unit."""
    if (key := column_name(name)) in table.names:
        return key
    found = [n for n in table.names if key in (table.bare_names.get(n), heading(n).stem)]
    if len(found) != 1:
        raise InputError(f"there is no column '{name}'; {suggestion(key, found or table.names)}")
    return found[0]


def _with_largest_of_lists(table: NamedTable, columns: Sequence[str]) -> NamedTable:
    """An array of storeys' drifts is written to one cell as [0.004 0.002], or with commas."""
    table.require_width()
    rows = [Row(line, list(cells)) for line, cells in table.rows]
    for row, place in itertools.product(rows, map(table.names.index, columns)):
        if found := _LIST.fullmatch(row.cells[place]):
            with contextlib.suppress(ValueError):
                row.cells[place] = max(re.split(r",?\s+", found[1].strip()), key=float)
    return replace(table, rows=rows)


def _without_non_numbers(table: NamedTable) -> NamedTable:
    """Other programs write NaN or infinity for the demand of a collapse."""
    rows = [
        Row(line, ["" if cell.lower() in ("nan", "inf", "infinity") else cell for cell in cells])
        for line, cells in table.rows
    ]
    return replace(table, rows=rows)
