"""From a frame's nonlinear time-history analyses to its fragility and reliability."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from seisrel.assessment._fragility_models import BuildingFragilityModel, fit_fragility_model
from seisrel.assessment._options import AssessmentOptions
from seisrel.buildings import AnyFrame
from seisrel.capacity import (
    LIMIT_STATES,
    ColumnCapacity,
    StoreyCapacity,
    StoreyPushover,
    storey_capacity,
)
from seisrel.errors import AnalysisError
from seisrel.fragility import DemandModel, Fragility
from seisrel.fragility.internal import Cloud, FragilitySamples, IntArray, interval
from seisrel.reliability import Risk, convolve
from seisrel.reliability.internal import (
    IntensityBins,
    objective_intensity,
    rate_between,
    share_outside,
)
from seisrel.simulation import Outcome, Response
from seisrel.units import FloatArray


@dataclass(frozen=True, kw_only=True)
class LimitStateReliability:
    """A frame's reliability in one limit state at one site. NaN marks what cannot be computed.

    `storey` governs, and `risk` has the mean annual frequency and the reliability index. The
    others are the columns of reliability.csv: see docs/results.md.
    """

    site: str
    limit_state: str
    storey: int
    fragility: Fragility
    risk: Risk
    truncated_at: float
    truncated_index: float
    all_storeys_index: float
    index_if_failures_final: float
    index_if_failures_collapsed: float
    share_outside_analyses: float


class IndexDraws(NamedTuple):
    """A reliability index for each draw of the fragility."""

    whole: FloatArray
    truncated: FloatArray


@dataclass(frozen=True, kw_only=True, eq=False)
class Assessment:
    """A frame's fragility and reliability, each computed when first asked for.

    A user's own model has no `frame`, and a frame with given capacities has no `pushovers`.
    """

    frame: AnyFrame | None
    pushovers: Sequence[StoreyPushover]
    fragility_model: BuildingFragilityModel

    @property
    def options(self) -> AssessmentOptions:
        return self.fragility_model.options

    @property
    def capacities(self) -> Sequence[StoreyCapacity]:
        return self.fragility_model.capacities

    @property
    def cloud(self) -> Cloud:
        return self.fragility_model.cloud

    @property
    def demand_models(self) -> Mapping[int, DemandModel]:
        return self.fragility_model.demand_models

    def storey_fragilities(self, limit_state: str) -> dict[int, Fragility]:
        return self.fragility_model.storey_fragilities(limit_state)

    def building_fragility(self, limit_state: str, site: str | None) -> tuple[int, Fragility]:
        """The governing storey, and the fragility by the chosen building model."""
        return self.fragility_model.fragility(limit_state, self.options.hazard(site))

    def draws(self, limit_state: str, site: str | None) -> FragilitySamples:
        if (limit_state, site) not in self._draws:
            hazard = self.options.hazard(site)
            self._draws[limit_state, site] = self.fragility_model.draws(limit_state, hazard)
        return self._draws[limit_state, site]

    def reliability(self, limit_state: str, site: str) -> LimitStateReliability:
        if (limit_state, site) not in self._reliabilities:
            self._reliabilities[limit_state, site] = self._convolved(limit_state, site)
        return self._reliabilities[limit_state, site]

    def reliabilities(self) -> list[LimitStateReliability]:
        """Of every limit state at every site."""
        sites = self.options.sites
        return [self.reliability(state, site) for site in sites for state in LIMIT_STATES]

    def risk_by_storey(self, limit_state: str, site: str) -> dict[int, tuple[float, float]]:
        """Each storey's mean annual frequency by its own curve, and its share of their sum."""
        rates = {
            storey: rate_between(each, self.options.sites[site], self.fragility_model.analysed[0])
            for storey, each in self.storey_fragilities(limit_state).items()
        }
        total = sum(rates.values())
        return {storey: (rate, rate / total if rate else 0.0) for storey, rate in rates.items()}

    def index_draws(self, limit_state: str, site: str) -> IndexDraws:
        if (limit_state, site) not in self._index_draws:
            hazard = self.options.sites[site]
            limit = objective_intensity(hazard, limit_state)
            best = self.building_fragility(limit_state, site)[1]
            bins = IntensityBins(*self.fragility_model.analysed, best.dispersion)
            curves = bins.probabilities(self.draws(limit_state, site))
            self._index_draws[limit_state, site] = IndexDraws(
                *(
                    bins.indices_about(best, curves, hazard, self.options.years, top)
                    if top > 0
                    else np.full(len(curves), math.nan)
                    for top in (math.inf, limit)
                )
            )
        return self._index_draws[limit_state, site]

    def index_interval(self, limit_state: str, site: str) -> tuple[float, float]:
        """With the hazard's uncertainty too, where the site has fractiles."""
        options, drawn = self.options, self.index_draws(limit_state, site).whole
        if site in options.fractiles:
            bins = IntensityBins(*self.fragility_model.analysed)
            curves = bins.probabilities(self.draws(limit_state, site))
            drawn = bins.indices_over(options.fractiles[site], curves, options.years)
        return interval(drawn, options.confidence)

    def _convolved(self, limit_state: str, site: str) -> LimitStateReliability:
        hazard, years, model = self.options.sites[site], self.options.years, self.fragility_model
        storey, fragility = self.building_fragility(limit_state, site)
        risk = convolve(fragility, hazard, years=years)

        def index(curve: Callable[[], Fragility]) -> float:
            try:
                return convolve(curve(), hazard, years=years).reliability_index
            except AnalysisError:
                return math.nan

        objective, truncated_index = objective_intensity(hazard, limit_state), math.nan
        if math.isfinite(objective):
            truncated = convolve(fragility, hazard, years=years, up_to=objective)
            truncated_index = truncated.reliability_index
        if_final = if_collapsed = risk.reliability_index
        if self.cloud.failed.any():
            final, fallen = (
                self.cloud.with_failures_final(),
                self.cloud.with_failures_collapsed(storey),
            )
            if_final = index(lambda: model.refit(final, storey, limit_state))
            if_collapsed = index(lambda: model.refit(fallen, storey, limit_state))
        return LimitStateReliability(
            site=site,
            limit_state=limit_state,
            storey=storey,
            fragility=fragility,
            risk=risk,
            truncated_at=objective,
            truncated_index=truncated_index,
            all_storeys_index=index(lambda: model.of_any_storey(self.cloud, limit_state)),
            index_if_failures_final=if_final,
            index_if_failures_collapsed=if_collapsed,
            share_outside_analyses=share_outside(fragility, hazard, risk, model.analysed),
        )

    @cached_property
    def _reliabilities(self) -> dict[tuple[str, str], LimitStateReliability]:
        return {}

    @cached_property
    def _draws(self) -> dict[tuple[str, str | None], FragilitySamples]:
        return {}

    @cached_property
    def _index_draws(self) -> dict[tuple[str, str], IndexDraws]:
        return {}


class WorstSite(NamedTuple):
    """The site with the lowest index. Every site counts, so the limits are the least at any."""

    reliability_index: float
    lower: float
    upper: float
    all_storeys_index: float
    governing_storey: int
    site: str


def worst_site(assessment: Assessment, name: str, limit_state: str) -> WorstSite:
    """What a frame is judged by when it must meet a target everywhere. `name` is for messages."""
    found = [assessment.reliability(limit_state, site) for site in assessment.options.sites]
    if any(math.isnan(each.risk.reliability_index) for each in found):
        raise AnalysisError(f"frame '{name}' has no {limit_state} index at some site")
    worst = min(found, key=lambda each: each.risk.reliability_index)
    limits = [
        (*assessment.index_interval(limit_state, each.site), each.all_storeys_index)
        for each in found
    ]
    lower, upper, all_storeys = np.min(limits, axis=0).tolist()
    index = worst.risk.reliability_index
    return WorstSite(index, lower, upper, all_storeys, worst.storey, worst.site)


def storey_capacities(
    frame: AnyFrame,
    pushovers: Sequence[StoreyPushover],
    *,
    collapse_drift: float,
    columns: ColumnCapacity | None,
    errors: Sequence[float],
) -> list[StoreyCapacity]:
    """`seisrel.capacity.storey_capacity` of each storey, from all the pushovers of the frame."""
    return [
        storey_capacity(
            frame,
            *(push for push in pushovers if push.storey == storey),
            collapse_drift=collapse_drift,
            columns=columns,
            errors=errors,
        )
        for storey in range(1, frame.storeys + 1)
    ]


def outcome_columns(responses: Sequence[Response]) -> dict[str, Any]:
    """The fields of a `Cloud` that its runs' responses give."""
    outcomes = np.array([response.outcome for response in responses])
    return {
        "drifts": np.array([response.peak_drifts for response in responses]),
        "collapsed": outcomes == Outcome.COLLAPSED,
        "failed": np.isin(outcomes, [Outcome.UNCONVERGED, Outcome.CRASHED]),
    }


def require_standing(by_case: Mapping[int, Response]) -> None:
    """Refuse a frame of which any sample failed its gravity analysis."""
    if fallen := [str(case) for case, run in by_case.items() if run.failed_under_gravity]:
        raise AnalysisError(
            f"it cannot carry its own weight in case {', '.join(fallen[:10])}, so it has no "
            "seismic reliability; check floor_weights_kn, the sections and the distributions' tails"
        )


def assess(
    options: AssessmentOptions,
    frame: AnyFrame | None,
    pushovers: Sequence[StoreyPushover],
    capacities: Sequence[StoreyCapacity],
    intensities: FloatArray,
    responses: Sequence[Response],
    samples: IntArray | None = None,
    groups: IntArray | None = None,
) -> Assessment:
    """`samples` numbers each run's sample, and `groups` what is resampled. By default, the run."""
    require_standing(dict(enumerate(responses, start=1)))
    samples = np.arange(len(responses)) if samples is None else samples
    cloud = Cloud(
        measure=options.intensity_measure,
        method=options.demand_model,
        bilinear=options.bilinear,
        intensities=intensities,
        **outcome_columns(responses),
        samples=samples,
        groups=samples if groups is None else groups,
        cp_drifts=np.array([capacity.cp for capacity in capacities]),
        collapse_drift=options.collapse_drift,
    )
    model = fit_fragility_model(options, capacities, cloud)
    return Assessment(frame=frame, pushovers=pushovers, fragility_model=model)
