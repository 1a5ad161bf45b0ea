"""The small tables that go with an exposure: mapping, consequences and what-if."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from seisrel.errors import InputError, located, suggestion
from seisrel.stock._unused_columns import Cells, UnusedColumns, is_numeric
from seisrel.tables import column_name, read_named_table, refuse_pooling, splitting_columns

Source: TypeAlias = pd.DataFrame | str | PathLike[str]

# Every number of these tables is a ratio. By the end of its heading, how many make 1.
_RATIO_UNITS = {"": 1, "_ratio": 1, "_fraction": 1, "_%": 100, "%": 100, "_percent": 100}


@dataclass(frozen=True, kw_only=True)
class SideTable:
    """Rows by their place, in which a blank is an empty text or NaN, and the other columns."""

    rows: list[tuple[str, dict[str, Any]]]
    unused: Cells

    def column(self, name: str) -> list[Any]:
        return [row[name] for _, row in self.rows]

    def refuse_splits(self, *key: str, remedy: str) -> None:
        """Name any unused column that tells apart rows which agree in `key`."""
        keys = list(zip(*map(self.column, key), strict=True))
        refuse_pooling(splitting_columns(self.unused, keys), remedy)


@dataclass(frozen=True, kw_only=True)
class TableLayout:
    """`optional` columns may be absent or blank. `spellings` gives our name for another's."""

    title: str
    texts: tuple[str, ...]
    numbers: tuple[str, ...]
    optional: tuple[str, ...] = ()
    spellings: Mapping[str, str] = field(default_factory=dict)

    def name(self, source: Source) -> object:
        return self.title if isinstance(source, pd.DataFrame) else source

    def read(self, source: Source) -> SideTable:
        is_frame = isinstance(source, pd.DataFrame)
        table = source if isinstance(source, pd.DataFrame) else self._read(Path(source))
        whole = dict(self._ratios[heading] for heading in table if heading in self._ratios)
        table = table.rename(columns=self._names)
        self._check_headings(list(table))
        rows = []
        for label, given in zip(table.index, table.to_dict("records"), strict=True):
            place = f"{'row' if is_frame else 'line'} {label}"
            row: dict[str, Any] = dict.fromkeys(self.texts, "")
            row |= dict.fromkeys(self.numbers, math.nan)
            for name in list(row):
                if text := _text(value := given.get(name)):
                    is_text = name in self.texts
                    row[name] = text if is_text else _number(value, place, name) / whole[name]
                elif name not in self.optional:
                    raise InputError(f"{place}: {name} is missing; fill it in")
            rows.append((place, row))
        others = table.drop(columns=[*self.texts, *self.numbers], errors="ignore")
        unused = {str(name): list(map(_text, cells)) for name, cells in others.items()}
        return SideTable(rows=rows, unused={k: cells for k, cells in unused.items() if any(cells)})

    @property
    def _ratios(self) -> dict[str, tuple[str, int]]:
        return {n + end: (n, whole) for n in self.numbers for end, whole in _RATIO_UNITS.items()}

    @property
    def _names(self) -> dict[str, str]:
        """Our name for each heading that is read."""
        numbers = {heading: name for heading, (name, _) in self._ratios.items()}
        ours = {name: name for name in (*self.texts, *self.numbers)}
        return ours | dict(self.spellings) | numbers

    def _check_headings(self, headings: list[str]) -> None:
        names = (*self.texts, *self.numbers)
        for name in names:
            if name not in headings and name not in self.optional:
                raise InputError(f"there is no column '{name}'; add it")
            if headings.count(name) > 1:
                raise InputError(f"two columns give the {name}; remove one")
        # A mistyped optional column would otherwise pass for an absent one.
        absent = [name for name in names if name not in headings]
        for heading in set(headings) - set(names):
            if (remedy := suggestion(str(heading), absent)).startswith("did you mean"):
                if column_name(str(heading)).endswith(("%", "percent")):
                    remedy = remedy.replace("'?", " (%)'?")
                raise InputError(f"the column '{heading}' is not known; {remedy}")

    def _read(self, path: Path) -> pd.DataFrame:
        table = read_named_table(path.expanduser(), self._names)
        used = {
            name: table.numbers(name) if name in self._ratios else table.texts(name)
            for name in table.names
            if name in self._names
        }
        return pd.DataFrame(used | table.unused(used), index=[row.line for row in table.rows])


def _text(value: Any) -> str:
    return "" if pd.isna(value) is True else str(value)


def _number(value: Any, place: str, name: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f"{place}: {name} is '{value}'; give a number") from None


_MAPPING = TableLayout(
    title="the mapping",
    texts=("taxonomy", "fragility"),
    numbers=("weight",),
    optional=("weight",),
    spellings={"risk_id": "fragility", "conversion": "fragility"},
)
# Three thirds written as 0.333 pass.
_WEIGHT_TOLERANCE = 0.002
_ONE_GROUP = "keep the rows of one group"


def read_mapping(
    source: Source, unused: UnusedColumns | None = None
) -> dict[str, dict[str, float]]:
    """For each taxonomy, the share of its buildings in each fragility class."""
    mapping: dict[str, dict[str, float]] = {}
    with located(_MAPPING.name(source)):
        table = _MAPPING.read(source)
        table.refuse_splits("taxonomy", "fragility", remedy=_ONE_GROUP)
        for place, row in table.rows:
            weights = mapping.setdefault(row["taxonomy"], {})
            if row["fragility"] in weights:
                raise InputError(f"{place}: this pair is given twice; keep one row for it")
            if row["weight"] < 0:
                raise InputError(f"{place}: weight is {row['weight']:g}; give zero or more")
            weights[row["fragility"]] = 1.0 if math.isnan(row["weight"]) else row["weight"]
        for taxonomy, weights in mapping.items():
            if abs((total := sum(weights.values())) - 1) > _WEIGHT_TOLERANCE:
                _explain_weights(table, taxonomy)
                raise InputError(
                    f"the weights of '{taxonomy}' add up to {total:g}; make them add up to 1"
                )
            mapping[taxonomy] = {name: each / total for name, each in weights.items() if each}
        if unused is not None:
            unused.account_for(_MAPPING.title, table.unused, table.column("taxonomy"))
    return mapping


def _explain_weights(table: SideTable, taxonomy: str) -> None:
    """Refuse by name an unused column that holds the weights, or whose groups each add up to 1."""
    own = pd.Series(table.column("taxonomy")) == taxonomy
    weights = pd.Series(table.column("weight"))[own]
    for name, cells in table.unused.items():
        labels = pd.Series(cells)[own]
        if weights.isna().all() and is_numeric(labels):
            raise InputError(
                f"'{taxonomy}' has {len(weights)} rows and no weights; if the column '{name}' "
                "holds them, rename it 'weight', and otherwise keep one row"
            )
        if (weights.fillna(1).groupby(labels).sum() - 1).abs().max() <= _WEIGHT_TOLERANCE:
            refuse_pooling({name: list(labels.unique())}, _ONE_GROUP)
