"""What a reader must know before trusting the numbers of a stock."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from seisrel.stock._damage import AssetDamage, RiskInputs
from seisrel.stock._retrofit import Retrofit
from seisrel.stock._wording import counted, first_few

_REASONS_SHOWN = 5


def unassessed_notes(unassessed: pd.DataFrame, total: int) -> Iterator[str]:
    if unassessed.empty:
        return
    reasons = unassessed["reason"].value_counts()
    yield (
        f"The totals leave out {len(unassessed):,} of {counted(total, 'asset')}, with "
        f"{counted(round(unassessed['buildings'].sum()), 'building')}. See unassessed.csv."
    )
    for reason, count in reasons.head(_REASONS_SHOWN).items():
        ids = unassessed["asset_id"][unassessed["reason"] == reason]
        yield f"Not assessed: {first_few(ids, count)}, as {reason}."
    if rest := reasons.iloc[_REASONS_SHOWN:].sum():
        yield f"Not assessed, for other reasons: {counted(rest, 'more asset')}."


def hazard_notes(
    damage: AssetDamage,
    after: AssetDamage | None,
    ids: pd.Series,
    inputs: RiskInputs,
    is_whole: bool,
) -> Iterator[str]:
    links = damage.links + (after.links if after else [])
    measures = {link.curves.measure for link in links}
    for part in (p for m, each in inputs.hazard.items() if m in measures for p in each.parts):
        yield from part.notes
        if part.locations_deg is None:
            yield f"{part.source} has no coordinates, so its one curve serves every asset."
        if part.is_fractile:
            yield f"{part.source} is a quantile of the hazard; expected values need its mean."
        if not is_whole and any(np.isinf(rates).any() for rates in part.annual_rates):
            yield (
                f"{part.source} holds probabilities of 1, to which OpenQuake's sum gives an "
                "arbitrary rate of 36.7 in the investigation time."
            )
    if len(unshaken := ids[damage.shares[:, 1:].sum(axis=1) == 0]):
        yield (
            f"The risk of {first_few(unshaken, len(unshaken))} is zero, as the hazard is zero "
            "at every intensity that does damage. Check that the hazard model covers the place."
        )
    counts = dict(zip(damage.states, damage.extrapolated.sum(axis=0).tolist(), strict=True))
    if listed := [f"{counted(n, 'asset')} in {state}" for state, n in counts.items() if n]:
        yield (
            "Over half of the risk comes from where the hazard curve is extrapolated for "
            f"{', '.join(listed)}. Add intensity levels to the hazard."
        )
    if crossing := sorted(damage.crossing | (after.crossing if after else set())):
        yield (
            f"The curves of {first_few(crossing, len(crossing))} cross. A lighter state was "
            "raised to the worse one there, which adds over 1% to its rate."
        )
    if not is_whole:
        yield (
            "OpenQuake's sum overstates the risk where the hazard's levels are far apart, and "
            "understates it where damage occurs below the first level or above the last."
        )
    elif steep := sorted({link.name for link in links if link.curves.rises_from_zero}):
        yield (
            f"The discrete curves of {first_few(steep, len(steep))} rise from zero intensity, so "
            "earthquakes below the hazard's first point are left out, which understates the "
            "risk if that point is high. Give the curves a noDamageLimit."
        )


def consequence_notes(
    damage: AssetDamage, after: AssetDamage | None, assets: pd.DataFrame, inputs: RiskInputs
) -> Iterator[str]:
    links, last = damage.links + (after.links if after else []), damage.states[-1]
    bases = {link.collapse_basis for link in links}
    if "last state" in bases:
        names = sorted({link.name for link in links if link.collapse_basis == "last state"})
        which = f" of {first_few(names, len(names))}" if len(bases) > 1 else ""
        yield (
            f"Every building{which} that reaches {last} counts as a collapse. To count a part "
            "of them, give collapse_share in the consequences."
        )
    if "hazus" in bases:
        yield f"Collapses are the part of {last} that the Hazus table weights as collapse."
    consequences, fragility = inputs.taxonomies.consequences, inputs.taxonomies.fragility
    if consequences is None:
        yield "No loss was computed, as no loss ratios were given (--consequences)."
        return
    known = {*assets["taxonomy"].unique(), *fragility.classes, *inputs.taxonomies.mapping}
    if unknown := sorted(consequences.taxonomies - known):
        yield (
            f"The consequences name {first_few(unknown, len(unknown))}, which is neither in the "
            "exposure nor a fragility class. Check the spelling."
        )
    if other := sorted(fragility._loss_categories - {"structural"}):
        yield f"The fragility is for {', '.join(other)} damage. Check that the cost is that too."
    if "cost" not in assets:
        yield "The exposure gives no cost, so losses are ratios only."
    elif len(ids := assets["asset_id"][assets["cost"].isna() & damage.assessed]):
        yield f"No cost is given for {first_few(ids, len(ids))}, so the total loss leaves that out."


def retrofit_notes(retrofit: Retrofit, discount_rate: float, life_years: float) -> Iterator[str]:
    table = retrofit.table
    if retrofit.unused:
        names = first_few(retrofit.unused, len(retrofit.unused))
        yield f"The what-if names {names}, which no assessed asset has as its taxonomy."
    if len(worse := table["taxonomy"][table["annual_collapses_avoided"] < 0].unique()):
        yield f"The what-if makes collapse likelier for assets of {first_few(worse, len(worse))}."
    if "benefit" in table:
        yield (
            f"The benefit is the loss avoided over {life_years:g} years, discounted at "
            f"{discount_rate * 100:g}% a year. It puts no value on lives, contents or lost use."
        )
    else:
        yield "A benefit in money needs both costs in the exposure and consequences."
