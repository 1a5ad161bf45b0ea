"""The tables of results: by asset, ranked, and by group."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from seisrel.errors import InputError, suggestion
from seisrel.stock._consequences import NO_DAMAGE
from seisrel.stock._damage import AssetDamage
from seisrel.stock._exposure import OWN_COLUMNS, Exposure
from seisrel.tables import column_name
from seisrel.units import FloatArray

RANKINGS = {
    "collapse-rate": "collapse_rate",
    "collapses": "annual_collapses",
    "loss": "annual_loss",
}
WHOLE_STOCK = "all"
_RESULT_COLUMNS = (
    *OWN_COLUMNS,
    *RANKINGS.values(),
    *(NO_DAMAGE, "annual_loss_ratio", "distance_km", "rank"),
)
_RETROFIT_SUMS = ("annual_collapses_avoided", "work_cost", "annual_loss_avoided", "benefit")


def reliability(shares: FloatArray, state: int) -> tuple[FloatArray, FloatArray]:
    """The chance of reaching the state, counted from 1, and −Φ⁻¹ of it, precise in both tails."""
    reached, spared = shares[:, state:].sum(axis=1), shares[:, :state].sum(axis=1)
    index = np.sign(spared - reached) * -ndtri(np.minimum(reached, spared))
    return np.minimum(reached, 1), index


def asset_table(
    exposure: Exposure, damage: AssetDamage, has_losses: bool, rank_by: str
) -> pd.DataFrame:
    assets = exposure.assets
    if clash := set(damage.states) & {*_RESULT_COLUMNS, "grouping", "group", "assets"}:
        raise InputError(f"a state is named {clash.pop()}, as a column of the results; rename it")
    columns = {"asset_id": assets["asset_id"]}
    for place, state in enumerate((NO_DAMAGE, *damage.states)):
        columns[state] = assets["buildings"] * damage.shares[:, place]
    columns |= {name: assets[name] for name in OWN_COLUMNS[1:] if name in assets}
    columns |= _reliabilities(damage.shares, damage.states)
    columns["collapse_rate"] = damage.collapse_rate
    columns["annual_collapses"] = assets["buildings"] * damage.collapse_rate
    if has_losses:
        columns["annual_loss_ratio"] = damage.loss_ratio
        if "cost" in assets:
            columns["annual_loss"] = assets["cost"] * damage.loss_ratio
    if RANKINGS[rank_by] not in columns:
        raise InputError("a ranking by loss needs costs and consequences; give both")
    standing = assets["buildings"] > 0
    columns["rank"] = _ranks(columns[RANKINGS[rank_by]] * standing, columns["annual_collapses"])
    columns["distance_km"] = damage.distance_km
    for tag in exposure.tags:
        name = tag
        while name in columns or name in _RESULT_COLUMNS:
            name = f"tag_{name}"
        columns[name] = assets[tag]
    return pd.DataFrame(columns, copy=False)


def ranking_table(assets: pd.DataFrame, last_state: str) -> pd.DataFrame:
    names = ["rank", "asset_id", "taxonomy", "buildings", f"reliability_index_{last_state}"]
    table = assets.filter([*names, *RANKINGS.values()])
    return table[table["rank"].notna()].sort_values("rank", ignore_index=True)


def groupings(exposure: Exposure, group_by: Sequence[str]) -> list[tuple[str, ...]]:
    """Each as the tags that it combines. The whole stock and the taxonomy come first."""
    tags = {column_name(tag): tag for tag in ("taxonomy", *exposure.tags)}
    found = [(), ("taxonomy",)]
    for text in group_by:
        names = [text] if column_name(text) in tags else text.split(",")
        for name in names:
            if column_name(name) not in tags:
                remedy = suggestion(name, tags.values())
                raise InputError(f"the exposure has no tag '{name}' to group by; {remedy}")
        found.append(tuple(dict.fromkeys(tags[column_name(name)] for name in names)))
    return list(dict.fromkeys(found))


def group_table(
    exposure: Exposure,
    assets: pd.DataFrame,
    damage: AssetDamage,
    retrofit: pd.DataFrame | None,
    by: Sequence[tuple[str, ...]],
) -> pd.DataFrame:
    """Sums are over the assessed assets, and a chance is that of one of their buildings."""
    states = [NO_DAMAGE, *damage.states]
    amounts = {
        "assets": damage.assessed.astype(int),
        "buildings": assets["buildings"] * damage.assessed,
        "unassessed_assets": (~damage.assessed).astype(int),
        "unassessed_buildings": assets["buildings"] * ~damage.assessed,
    }
    amounts |= dict(assets.filter([*states, "annual_collapses", "annual_loss"]).items())
    if "cost" in assets:
        amounts["cost"] = assets["cost"].where(damage.assessed)
    if retrofit is not None:
        amounts["strengthened_buildings"] = retrofit["buildings"]
        amounts |= dict(retrofit.filter(_RETROFIT_SUMS).items())
        if "work_cost" in retrofit:
            costed = retrofit["annual_collapses_avoided"].where(retrofit["work_cost"].notna())
            amounts["costed_collapses_avoided"] = costed
    summed = pd.DataFrame(amounts, index=assets.index, copy=False)
    parts = []
    for tags in by:
        keys = [exposure.assets[tag] for tag in tags] or np.zeros(len(assets), dtype=np.int8)
        sums = summed.groupby(keys).sum(min_count=1)
        names = [" / ".join(key) if len(tags) > 1 else key for key in sums.index]
        sums.insert(0, "group", names if tags else WHOLE_STOCK)
        sums.insert(0, "grouping", " / ".join(tags) or WHOLE_STOCK)
        parts.append(sums)
    table = pd.concat(parts, ignore_index=True)
    buildings = table["buildings"].where(table["buildings"] > 0)
    table = table.assign(
        **_reliabilities(table[states].div(buildings, axis=0).to_numpy(), damage.states),
        collapse_rate=table["annual_collapses"] / buildings,
    )
    if "annual_loss" in table:
        table["annual_loss_ratio"] = table["annual_loss"] / table["cost"]
    return table


def _reliabilities(shares: FloatArray, states: Sequence[str]) -> dict[str, FloatArray]:
    found = {state: reliability(shares, place) for place, state in enumerate(states, start=1)}
    return {f"probability_{state}": pair[0] for state, pair in found.items()} | {
        f"reliability_index_{state}": pair[1] for state, pair in found.items()
    }


def _ranks(values: FloatArray, ties: FloatArray) -> "pd.arrays.IntegerArray":
    """1 for the largest. Of equals, the asset with more collapses, and then the earlier."""
    values, ties = np.asarray(values), np.asarray(ties)
    ranks = np.empty(len(values), dtype=np.int64)
    ranks[np.lexsort((-ties, -values))] = np.arange(1, len(values) + 1)
    return pd.arrays.IntegerArray(ranks, np.isnan(values))
