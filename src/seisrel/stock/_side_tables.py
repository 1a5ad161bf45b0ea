"""The small tables that go with an exposure: mapping, consequences and what-if."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from seisrel.errors import InputError, located, suggestion
from seisrel.tables import read_named_table

Source: TypeAlias = pd.DataFrame | str | PathLike[str]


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

    def rows(self, source: Source) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each row with its place. A blank is an empty text, or NaN."""
        is_frame = isinstance(source, pd.DataFrame)
        table = source if isinstance(source, pd.DataFrame) else self._read(Path(source))
        table = table.rename(columns=self.spellings)
        self._check_headings(list(table))
        for label, given in zip(table.index, table.to_dict("records"), strict=True):
            place = f"{'row' if is_frame else 'line'} {label}"
            row: dict[str, Any] = dict.fromkeys(self.texts, "")
            row |= dict.fromkeys(self.numbers, math.nan)
            for name in list(row):
                if not pd.isna(value := given.get(name)) and value != "":
                    row[name] = (
                        str(value) if name in self.texts else _number(value, f"{place}: {name}")
                    )
                elif name not in self.optional:
                    raise InputError(f"{place}: {name} is missing; fill it in")
            yield place, row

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
                raise InputError(f"the column '{heading}' is not known; {remedy}")

    def _read(self, path: Path) -> pd.DataFrame:
        table = read_named_table(path.expanduser(), [*self.texts, *self.numbers, *self.spellings])
        return pd.DataFrame(
            {
                name: table.numbers(name) if name in self.numbers else table.texts(name)
                for name in table.names
                if name
            },
            index=[row.line for row in table.rows],
        )


def _number(value: Any, place: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f"{place} is '{value}'; give a number") from None


_MAPPING = TableLayout(
    title="the mapping",
    texts=("taxonomy", "fragility"),
    numbers=("weight",),
    optional=("weight",),
    spellings={"risk_id": "fragility", "conversion": "fragility"},
)
# Three thirds written as 0.333 pass.
_WEIGHT_TOLERANCE = 0.002


def read_mapping(source: Source) -> dict[str, dict[str, float]]:
    """For each taxonomy, the share of its buildings in each fragility class."""
    mapping: dict[str, dict[str, float]] = {}
    with located(_MAPPING.name(source)):
        for place, row in _MAPPING.rows(source):
            weights = mapping.setdefault(row["taxonomy"], {})
            if row["fragility"] in weights:
                raise InputError(f"{place}: this pair is given twice; keep one row for it")
            if row["weight"] < 0:
                raise InputError(f"{place}: weight is {row['weight']:g}; give zero or more")
            weights[row["fragility"]] = 1.0 if math.isnan(row["weight"]) else row["weight"]
        for taxonomy, weights in mapping.items():
            if abs((total := sum(weights.values())) - 1) > _WEIGHT_TOLERANCE:
                raise InputError(
                    f"the weights of '{taxonomy}' add up to {total:g}; make them add up to 1"
                )
            mapping[taxonomy] = {name: each / total for name, each in weights.items() if each}
    return mapping
