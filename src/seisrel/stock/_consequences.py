"""The consequence model: what each damage state costs, and how much of it is collapse."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from seisrel.errors import InputError, located, require_between, suggestion
from seisrel.stock._side_tables import SideTable, Source, TableLayout
from seisrel.stock._unused_columns import UnusedColumns, is_numeric
from seisrel.tables import column_name
from seisrel.units import FloatArray

NO_DAMAGE = "no_damage"
_LAYOUT = TableLayout(
    title="the consequences",
    texts=("state", "taxonomy"),
    numbers=("loss_ratio", "collapse_share"),
    optional=("taxonomy", "collapse_share"),
)
# Demolition can take the loss past the cost of the building.
_LARGEST_LOSS_RATIO = 1.5
_RATIO = "a ratio, not a percentage"
_CLASS_HEADINGS = {"class", "fragility", "risk_id", "conversion", "typology"}
_CLASS_HEADINGS |= {"building_class", "building_type"}
_EVERY_CLASS = ("", "*", "all", "any", "default")


class Consequences:
    """Loss ratios and collapse shares by state, for named taxonomies and for all others."""

    def __init__(self, source: Source, classes: Collection[str], unused: UnusedColumns) -> None:
        self._name = _LAYOUT.name(source)
        self._rows: dict[str, dict[str, tuple[float, float]]] = {}
        with located(self._name):
            table = _LAYOUT.read(source)
            names = {*unused.exposure.assets["taxonomy"].unique(), *classes}
            self._class_heading = _class_column(table, names) or "taxonomy"
            if self._class_heading in table.unused:
                table = _with_classes(table, self._class_heading)
                unused.notes.append(
                    f"The column '{self._class_heading}' of the consequences is read as the "
                    "taxonomy or class."
                )
            table.refuse_splits(
                "taxonomy",
                "state",
                remedy="keep the rows of one group, or if they are classes, name them in a "
                "column 'taxonomy'",
            )
            unused.account_for(_LAYOUT.title, table.unused, table.column("taxonomy"))
            for place, row in table.rows:
                with located(place):
                    self._add(
                        row["taxonomy"], row["state"], row["loss_ratio"], row["collapse_share"]
                    )

    @property
    def taxonomies(self) -> set[str]:
        return set(self._rows) - {""}

    def of(
        self, names: Sequence[str], states: Sequence[str]
    ) -> tuple[FloatArray, FloatArray | None]:
        """Loss ratios and any collapse shares, for the first of `names` that has its own."""
        with located(self._name):
            key = next((name for name in (*names, "") if name in self._rows), None)
            if key is None:
                raise InputError(
                    f"there are no rows for '{names[0]}'; add them, or rows with a blank "
                    f"{self._class_heading}"
                )
            rows, whose = self._rows[key], f" of '{key}'" if key else ""
            wanted = [state.lower() for state in states]
            for state in rows:
                if state not in wanted:
                    raise InputError(
                        f"the fragility '{names[-1]}' has no state '{state}'; "
                        f"{suggestion(state, states)}"
                    )
            for state in states:
                if state.lower() not in rows:
                    raise InputError(f"the state {state}{whose} has no row; add one")
            losses, shares = np.array([rows[state] for state in wanted]).T
            given = not np.isnan(shares).all()
            shares = np.nan_to_num(shares)
            if (np.diff([losses, shares]) < 0).any():
                raise InputError(
                    f"a loss_ratio or collapse_share{whose} falls as the state gets worse "
                    f"({', '.join(states)}); give each state's whole value, not its increment"
                )
        return losses, shares if given else None

    def _add(self, taxonomy: str, state: str, loss_ratio: float, collapse_share: float) -> None:
        require_between("loss_ratio", loss_ratio, 0, _LARGEST_LOSS_RATIO, _RATIO)
        if not math.isnan(collapse_share):
            require_between("collapse_share", collapse_share, 0, 1, _RATIO)
        if state.lower() == NO_DAMAGE and not (loss_ratio or collapse_share > 0):
            return
        rows = self._rows.setdefault("" if taxonomy == "*" else taxonomy, {})
        if state.lower() in rows:
            raise InputError(f"the state {state} is given twice; remove one")
        rows[state.lower()] = loss_ratio, collapse_share


def _class_column(table: SideTable, names: Collection[str]) -> str | None:
    """The unused column, whatever its heading, that gives the class of rows with no taxonomy."""
    known = {name.lower() for name in names} - {""}
    blank = [number for number, name in enumerate(table.column("taxonomy")) if not name]
    states = [table.rows[number][1]["state"] for number in blank]
    for heading in sorted(table.unused, key=lambda each: column_name(each) not in _CLASS_HEADINGS):
        cells = [table.unused[heading][number].lower() for number in blank]
        values = set(cells) - {""}
        is_by_state = len(set(zip(states, cells, strict=True))) == len(set(states))
        if is_by_state and len(values) > 1 and (is_numeric(cells) or not values & known):
            continue  # A class of damage, say
        is_usual = column_name(heading) in _CLASS_HEADINGS and len(blank) == len(table.rows)
        if values and (is_usual or (values <= known if is_numeric(cells) else values & known)):
            return heading
    return None


def _with_classes(table: SideTable, heading: str) -> SideTable:
    unused = dict(table.unused)
    classes = ["" if cell.lower() in _EVERY_CLASS else cell for cell in unused.pop(heading)]
    rows = [
        (place, row | {"taxonomy": row["taxonomy"] or name})
        for (place, row), name in zip(table.rows, classes, strict=True)
    ]
    return SideTable(rows=rows, unused=unused)
