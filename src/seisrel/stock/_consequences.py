"""The consequence model: what each damage state costs, and how much of it is collapse."""

import math
from collections.abc import Sequence

import numpy as np

from seisrel.errors import InputError, located, require_between, suggestion
from seisrel.stock._side_tables import Source, TableLayout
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


class Consequences:
    """Loss ratios and collapse shares by state, for named taxonomies and for all others."""

    def __init__(self, source: Source) -> None:
        self._name = _LAYOUT.name(source)
        self._rows: dict[str, dict[str, tuple[float, float]]] = {}
        with located(self._name):
            for place, row in _LAYOUT.rows(source):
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
                    f"there are no rows for '{names[0]}'; add them, or rows with a blank taxonomy"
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
