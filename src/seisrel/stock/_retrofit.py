"""What if some buildings were strengthened: the benefit beside the cost."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrel.errors import InputError, located, require_between, suggestion
from seisrel.stock._damage import AssetDamage, RiskInputs
from seisrel.stock._results import reliability
from seisrel.stock._side_tables import Source, TableLayout
from seisrel.stock._unused_columns import UnusedColumns
from seisrel.stock._wording import first_few
from seisrel.units import FloatArray

_LAYOUT = TableLayout(title="the what-if", texts=("taxonomy", "becomes"), numbers=("cost_ratio",))
# Demolishing and building anew costs more than the asset.
_LARGEST_COST_RATIO = 3.0


@dataclass(frozen=True, kw_only=True)
class Retrofit:
    """`table` has a row for each strengthened asset, under that asset's row number."""

    table: pd.DataFrame
    after: AssetDamage
    unused: list[str]


def annuity_factor(discount_rate: float, life_years: float) -> float:
    """The present value of 1 at the end of each year: (1 − (1 + r)^−T)/r."""
    if discount_rate == 0:
        return life_years
    return -math.expm1(-life_years * math.log1p(discount_rate)) / discount_rate


def compare(
    source: Source,
    assets: pd.DataFrame,
    places_deg: FloatArray,
    before: AssetDamage,
    inputs: RiskInputs,
    present_value: float,
    unused: UnusedColumns,
) -> Retrofit:
    with located(_LAYOUT.name(source)):
        changes = _changes(source, inputs, unused)
        present = list(assets["taxonomy"][before.assessed].unique())
        rows = np.flatnonzero(assets["taxonomy"].isin(changes.index).to_numpy() & before.assessed)
        if not len(rows):
            name = changes.index[0]
            raise InputError(
                f"no assessed asset has the taxonomy '{name}'; {suggestion(name, present[:50])}"
            )
        table = assets.iloc[rows].filter(["asset_id", "taxonomy", "buildings", "cost"])
        chosen = changes.iloc[changes.index.get_indexer(table["taxonomy"])]
        after = AssetDamage(chosen["becomes"], places_deg[rows], inputs)
        _check(after, before, table["asset_id"])
    table.insert(2, "becomes", chosen["becomes"].array)
    last = before.states[-1]
    for name, shares in (("before", before.shares[rows]), ("after", after.shares)):
        table[f"reliability_index_{last}_{name}"] = reliability(shares, len(before.states))[1]
    avoided = before.collapse_rate[rows] - after.collapse_rate
    table["annual_collapses_avoided"] = table["buildings"] * avoided
    if "cost" in table:
        table["work_cost"] = table["cost"] * chosen["cost_ratio"].to_numpy()
        if inputs.taxonomies.consequences is not None:
            saved = table["cost"] * (before.loss_ratio[rows] - after.loss_ratio)
            table["annual_loss_avoided"], table["benefit"] = saved, saved * present_value
    return Retrofit(table=table, after=after, unused=sorted(set(changes.index) - set(present)))


def with_ratios(table: pd.DataFrame, life_years: float) -> pd.DataFrame:
    """For assets or for their sums."""
    if "benefit" in table:
        table = table.assign(benefit_cost_ratio=table["benefit"] / table["work_cost"])
    if "work_cost" in table:
        avoided = table.get("costed_collapses_avoided", table["annual_collapses_avoided"])
        each = table["work_cost"] / (avoided.where(avoided > 0) * life_years)
        table = table.assign(cost_per_collapse_avoided=each)
    return table.drop(columns="costed_collapses_avoided", errors="ignore")


def best_first(table: pd.DataFrame) -> pd.DataFrame:
    key = next(
        name
        for name in ("benefit_cost_ratio", "cost_per_collapse_avoided", "annual_collapses_avoided")
        if name in table
    )
    ordered = table.sort_values(key, ascending=key.startswith("cost"), kind="stable")
    ordered.insert(0, "rank", np.arange(1, len(ordered) + 1))
    return ordered.reset_index(drop=True)


def _changes(source: Source, inputs: RiskInputs, unused: UnusedColumns) -> pd.DataFrame:
    changes, table = {}, _LAYOUT.read(source)
    table.refuse_splits("taxonomy", remedy="keep the rows of one scheme a run")
    unused.account_for(_LAYOUT.title, table.unused, table.column("taxonomy"))
    for place, row in table.rows:
        with located(place):
            require_between(
                "cost_ratio", row["cost_ratio"], 0, _LARGEST_COST_RATIO, "a ratio, not a percentage"
            )
            if row["taxonomy"] in changes:
                raise InputError(f"'{row['taxonomy']}' is given twice; compare one scheme a run")
            if refusal := inputs.taxonomies.refusal(row["becomes"]):
                known = inputs.taxonomies.fragility.classes[:1000]
                raise InputError(f"{refusal}; {suggestion(row['becomes'], known)[:200]}")
        changes[row["taxonomy"]] = row
    if not changes:
        raise InputError("there are no rows; add some")
    return pd.DataFrame.from_dict(changes, orient="index")


def _check(after: AssetDamage, before: AssetDamage, ids: pd.Series) -> None:
    if after.states != before.states:
        raise InputError(
            f"the strengthened classes have the states {', '.join(after.states)}, and the others "
            f"{', '.join(before.states)}; give both the same"
        )
    if not after.assessed.all():
        failed = ids[~after.assessed]
        raise InputError(
            f"{first_few(failed, len(failed))} cannot be assessed once strengthened: "
            f"{after.problems[~after.assessed][0]}; add that hazard, or choose another class"
        )
