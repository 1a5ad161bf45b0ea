"""The damage, collapse and loss of one building of each asset."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seisrel.errors import InputError
from seisrel.measures import IntensityMeasure
from seisrel.stock._curves import ClassCurves
from seisrel.stock._hazard_sites import SiteMap
from seisrel.stock._integration import RiskIntegral
from seisrel.stock._openquake_sum import OpenQuakeSum
from seisrel.stock._taxonomy_mapping import MappedClass, TaxonomyMapping
from seisrel.units import FloatArray

Indices = NDArray[np.intp]
Integrator = RiskIntegral | OpenQuakeSum

_SITES_AT_ONCE = 200
_PARTS_AT_ONCE = 250_000


@dataclass(frozen=True, kw_only=True)
class RiskInputs:
    taxonomies: TaxonomyMapping
    hazard: Mapping[IntensityMeasure, SiteMap]
    integrator: Callable[[Sequence[ClassCurves]], Integrator]
    years: float
    within_km: float


class AssetDamage:
    """A row for each asset, which is NaN where `problems` says why.

    `shares` are the chances that the worst state in the period is none, and then each state.
    """

    def __init__(self, taxonomies: pd.Series, places_deg: FloatArray, inputs: RiskInputs) -> None:
        self._inputs = inputs
        codes, names = pd.factorize(taxonomies)
        links = [inputs.taxonomies.links(name) for name in names]
        self.links = [link for each in links for link in each]
        self.states = _common_states(self.links)
        refusals = [inputs.taxonomies.refusal(name) for name in names]
        self.problems = np.array(refusals, dtype=object)[codes]
        count = len(codes)
        self.shares = np.zeros((count, len(self.states) + 1))
        self.collapse_rate, self.loss_ratio = np.zeros(count), np.zeros(count)
        self.distance_km = np.full(count, np.nan)
        self.extrapolated = np.zeros((count, len(self.states)), dtype=bool)
        self.crossing: set[str] = set()

        # A part is the share of an asset that is of one class.
        sizes = np.array([len(each) for each in links])
        assets = np.repeat(np.arange(count), sizes[codes])
        rank_in_asset = np.arange(len(assets)) - np.searchsorted(assets, assets)
        parts = (np.cumsum(sizes) - sizes)[codes][assets] + rank_in_asset
        for measure in dict.fromkeys(link.curves.measure for link in self.links):
            mine = np.array([link.curves.measure == measure for link in self.links])[parts]
            self._add_measure(measure, assets[mine], parts[mine], places_deg)
        self.assessed = self.problems == ""
        for values in (self.shares, self.collapse_rate, self.loss_ratio):
            values[~self.assessed] = np.nan
        self.extrapolated[~self.assessed] = False

    def _add_measure(
        self, measure: IntensityMeasure, assets: Indices, links: Indices, places_deg: FloatArray
    ) -> None:
        hazard, within_km = self._inputs.hazard, self._inputs.within_km
        if measure not in hazard:
            self.problems[assets] = (
                f"its fragility is in {measure}, but the hazard is in {', '.join(map(str, hazard))}"
            )
            return
        sites, distances_km = hazard[measure].nearest(places_deg[assets])
        np.fmax.at(self.distance_km, assets, distances_km)
        self.problems[assets[sites < 0]] = "it has no coordinates (add lon and lat, or give --site)"
        too_far = distances_km > within_km
        self.problems[assets[too_far]] = (
            f"no {measure} hazard site lies within {within_km:g} km (see --within-km)"
        )
        served = (sites >= 0) & ~too_far
        if served.any():
            self._add_sites(hazard[measure], assets[served], links[served], sites[served])

    def _add_sites(self, hazard: SiteMap, assets: Indices, links: Indices, sites: Indices) -> None:
        classes = {self.links[link].name: self.links[link].curves for link in np.unique(links)}
        names = pd.Index(list(classes))
        columns = names.get_indexer([link.name for link in self.links])[links]
        integrator = self._inputs.integrator(list(classes.values()))
        order = np.argsort(sites, kind="stable")
        ordered, used = sites[order], np.unique(sites)
        for part, start in zip(hazard.parts, hazard.starts, strict=False):
            own = used[(used >= start) & (used < start + len(part.annual_rates))]
            for first in range(0, len(own), _SITES_AT_ONCE):
                batch = own[first : first + _SITES_AT_ONCE]
                found = integrator.rates(part, (batch - start).tolist())
                chosen = order[slice(*np.searchsorted(ordered, [batch[0], batch[-1] + 1]))]
                for piece in np.array_split(chosen, len(chosen) // _PARTS_AT_ONCE + 1):
                    at = np.searchsorted(batch, sites[piece]), columns[piece]
                    self._add_rates(assets[piece], links[piece], found.annual[at])
                    rows, states = np.nonzero(found.extrapolated[at])
                    self.extrapolated[assets[piece][rows], states] = True
                    self.crossing.update(names[np.unique(at[1][found.crossing[at].any(axis=1)])])

    def _add_rates(self, assets: Indices, links: Indices, rates: FloatArray) -> None:
        """`rates` are those of reaching each state. Earthquakes are a Poisson process."""
        self.problems[assets[np.isnan(rates).any(axis=1)]] = (
            "the hazard curve at its site has too few points between zero and certainty to give a "
            "risk (add intensity levels, the weaker ones above all)"
        )
        weights = np.array([link.weight for link in self.links])[links]
        worse = np.pad(rates, ((0, 0), (0, 1)))
        exactly = np.maximum(rates - worse[:, 1:], 0)
        # No worse state, and this one at least once: a product, which keeps small chances precise.
        shares = np.exp(-worse * self._inputs.years)
        shares[:, 1:] *= -np.expm1(-exactly * self._inputs.years)
        np.add.at(self.shares, assets, weights[:, None] * shares)
        for total, by_state in (
            (self.loss_ratio, [link.loss_ratios for link in self.links]),
            (self.collapse_rate, [link.collapse_shares for link in self.links]),
        ):
            np.add.at(total, assets, weights * (exactly * np.array(by_state)[links]).sum(axis=1))


def _common_states(links: Sequence[MappedClass]) -> tuple[str, ...]:
    kinds = {link.curves.states: link.name for link in links}
    if len(kinds) > 1:
        (one, first), (other, second), *_ = kinds.items()
        raise InputError(
            f"the fragility '{first}' has the states {', '.join(one)}, but '{second}' has "
            f"{', '.join(other)}; give every class the same states, or assess them apart"
        )
    return next(iter(kinds), ())
