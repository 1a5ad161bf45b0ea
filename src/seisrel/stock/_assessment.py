"""The risk of a whole stock."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from seisrel.errors import InputError, require_between, require_choice, require_positive
from seisrel.hazard import HazardCurve, HazardSites
from seisrel.hazard.internal import FARTHEST_SITE_KM, require_location
from seisrel.stock import _notes, _results, _retrofit
from seisrel.stock._consequences import Consequences
from seisrel.stock._curves import FragilityModel
from seisrel.stock._damage import AssetDamage, RiskInputs
from seisrel.stock._exposure import Exposure
from seisrel.stock._hazard_sites import site_maps
from seisrel.stock._integration import RiskIntegral
from seisrel.stock._openquake_sum import OpenQuakeSum
from seisrel.stock._side_tables import Source, read_mapping
from seisrel.stock._taxonomy_mapping import TaxonomyMapping
from seisrel.stock._unused_columns import UnusedColumns
from seisrel.stock._wording import counted
from seisrel.units import FloatArray

_INTEGRATIONS = ("full", "openquake")


@dataclass(frozen=True, kw_only=True, eq=False)
class StockRisk:
    """The risk of a stock of buildings: the tables of ``seisrel stock``.

    Attributes
    ----------
    assets
        A row for every asset: the expected number of its buildings by worst state, probabilities,
        reliability indices, collapses, losses and rank. NaN for those in `unassessed`.
    groups
        The like for groups of assets. The first row is the whole stock.
    ranking
        The assessed assets, in the order of `rank_by`.
    unassessed
        Each asset with no usable fragility or hazard, and the `reason`.
    retrofit
        The what-if's assets with their benefit and cost, the best first. None without a what-if.
    states
        The damage states, from the lightest to the worst.
    years
        Reference period of the counts by state, the probabilities and the indices. Collapses and
        losses are per year.
    integration, within_km, rank_by
        As given to `assess_stock`.
    cost_unit
        The currency of costs and losses, or empty if the exposure states none.
    notes
        What was left out, assumed or extrapolated: read them before using the numbers.
    """

    assets: pd.DataFrame = field(repr=False)
    groups: pd.DataFrame = field(repr=False)
    ranking: pd.DataFrame = field(repr=False)
    unassessed: pd.DataFrame = field(repr=False)
    retrofit: pd.DataFrame | None = field(repr=False)
    states: tuple[str, ...]
    years: float
    integration: str
    within_km: float
    rank_by: str
    cost_unit: str
    notes: tuple[str, ...]


def assess_stock(
    exposure: Exposure,
    fragility: FragilityModel,
    hazard: Sequence[HazardSites | HazardCurve],
    *,
    years: float = 1.0,
    within_km: float = FARTHEST_SITE_KM,
    site: tuple[float, float] | None = None,
    mapping: Source | None = None,
    consequences: Source | None = None,
    group_by: Sequence[str] = (),
    rank_by: Literal["collapse-rate", "collapses", "loss"] = "collapse-rate",
    what_if: Source | None = None,
    discount_rate: float = 0.03,
    life_years: float = 50.0,
    integration: Literal["full", "openquake"] = "full",
    steps_per_interval: int = 1,
) -> StockRisk:
    """Damage, collapses and average annual loss of every asset of a stock, and of its groups.

    Each asset meets the nearest hazard site of its fragility's intensity measure (IM). `mapping`,
    `consequences` and `what_if` are files, or data frames with the same columns.

    Parameters
    ----------
    exposure
        The assets.
    fragility
        The curves of their classes. All that are used must have the same states.
    hazard
        Hazard curves, for any measures and sites. One with no coordinates serves every asset.
    years
        Reference period of the counts by state, the probabilities and the indices.
    within_km
        The farthest that an asset's hazard site may be.
    site
        Longitude and latitude, in degrees, at which assets with no coordinates stand.
    mapping
        `taxonomy`, `fragility` and optionally `weight`: the shares of a taxonomy's buildings in
        each class. A taxonomy that it does not list is the name of its class.
    consequences
        `state`, `loss_ratio`, and optionally `collapse_share` and `taxonomy`. Without it no loss is
        computed. With no collapse share, all of the last state counts as collapse, or the part that
        a Hazus table says.
    group_by
        Tags to sum by, besides the taxonomy. "A,B" groups by two together.
    rank_by
        One building's annual rate of collapse, or the whole asset's annual collapses or loss.
    what_if
        `taxonomy`, `becomes` and `cost_ratio`: the class that strengthening turns a taxonomy into,
        and the cost of the work over the asset's cost.
    discount_rate
        Of the what-if's benefit, as a ratio a year.
    life_years
        The period over which that benefit accrues.
    integration
        "full" is the risk integral over all intensities, as in `seisrel.reliability.convolve`.
        "openquake" is the sum that OpenQuake's classical damage calculator makes.
    steps_per_interval
        As in OpenQuake's job file, and only with its integration.

    Returns
    -------
    StockRisk
        The tables and notes. An asset that cannot be assessed is listed, and counts in no total.

    Raises
    ------
    InputError
        If an input is invalid, or no asset can be assessed.

    References
    ----------
    Haran Pragalath (2015), Eqs. 3.2 and 3.3.
    """
    require_positive(years=years, within_km=within_km, life_years=life_years)
    require_between("discount_rate", discount_rate, 0, 0.5, "a ratio, not a percentage")
    _check_choices(rank_by, integration, steps_per_interval)
    by = _results.groupings(exposure, [group_by] if isinstance(group_by, str) else group_by)
    is_whole = integration == "full"
    unused = UnusedColumns(exposure)
    inputs = RiskInputs(
        taxonomies=TaxonomyMapping(
            fragility=fragility,
            mapping={} if mapping is None else read_mapping(mapping, unused),
            consequences=None
            if consequences is None
            else Consequences(consequences, fragility.classes, unused),
        ),
        hazard=site_maps([hazard] if isinstance(hazard, HazardSites | HazardCurve) else hazard),
        integrator=RiskIntegral if is_whole else partial(OpenQuakeSum, steps=steps_per_interval),
        years=years,
        within_km=within_km,
    )
    given = exposure.assets
    places_deg, placed = _places(given, site)
    damage = AssetDamage(given["taxonomy"], places_deg, inputs)
    unassessed = _unassessed(given, damage, fragility)
    assets = _results.asset_table(exposure, damage, consequences is not None, rank_by)
    retrofit = None
    if what_if is not None:
        factor = _retrofit.annuity_factor(discount_rate, life_years)
        retrofit = _retrofit.compare(what_if, given, places_deg, damage, inputs, factor, unused)
    after, changed = (retrofit.after, retrofit.table) if retrofit else (None, None)
    groups = _results.group_table(exposure, assets, damage, changed, by)
    if changed is not None:
        changed = _retrofit.best_first(_retrofit.with_ratios(changed, life_years))
    return StockRisk(
        assets=assets,
        groups=_retrofit.with_ratios(groups, life_years),
        ranking=_results.ranking_table(assets, damage.states[-1]),
        unassessed=unassessed,
        retrofit=changed,
        states=damage.states,
        years=years,
        integration=integration,
        within_km=within_km,
        rank_by=rank_by,
        cost_unit=exposure.cost_unit,
        notes=(
            *_notes.unassessed_notes(unassessed, len(given)),
            *fragility._notes,
            *exposure.notes,
            *unused.notes,
            *placed,
            *_notes.hazard_notes(damage, after, given["asset_id"], inputs, is_whole),
            *_notes.consequence_notes(damage, after, given, inputs),
            *(_notes.retrofit_notes(retrofit, discount_rate, life_years) if retrofit else ()),
        ),
    )


def _check_choices(rank_by: str, integration: str, steps: int) -> None:
    for name, value, valid in (
        ("rank_by", rank_by, _results.RANKINGS),
        ("integration", integration, _INTEGRATIONS),
    ):
        require_choice(name, value, valid)
    require_between("steps_per_interval", steps, 1, 1000)
    if steps != 1 and integration != "openquake":
        raise InputError("--steps-per-interval needs --integration openquake; add that, or drop it")


def _places(assets: pd.DataFrame, site: tuple[float, float] | None) -> tuple[FloatArray, list[str]]:
    places_deg = np.array(assets[["lon", "lat"]])
    if site is None:
        return places_deg, []
    require_location(*site)
    if not (unplaced := np.isnan(places_deg).all(axis=1)).any():
        raise InputError("--site is for assets with no coordinates, and all have them; remove it")
    places_deg[unplaced] = site
    count = counted(int(unplaced.sum()), "asset")
    return places_deg, [
        f"The hazard at {site[0]:g},{site[1]:g} serves {count} with no coordinates."
    ]


def _unassessed(
    assets: pd.DataFrame, damage: AssetDamage, fragility: FragilityModel
) -> pd.DataFrame:
    failed = ~damage.assessed
    table = assets.loc[failed, ["asset_id", "taxonomy", "lon", "lat", "buildings"]].assign(
        distance_km=damage.distance_km[failed], reason=damage.problems[failed]
    )
    if failed.all():
        first = table.iloc[0]
        hint = ""
        if first["reason"].startswith("no fragility"):
            near = difflib.get_close_matches(first["taxonomy"], fragility.classes, n=3, cutoff=0)
            hint = f". Use a class such as {', '.join(near)}, or link the two with --mapping"
            if not near and fragility._refusals:
                hint = f"; also {fragility._refusal(next(iter(fragility._refusals)))}"
        elif "--within-km" in first["reason"]:
            hint = f". The nearest is {first['distance_km']:.1f} km away; check lon and lat"
        raise InputError(
            f"no asset can be assessed. For the first, '{first['asset_id']}', "
            f"{first['reason']}{hint}"
        )
    return table.reset_index(drop=True)
