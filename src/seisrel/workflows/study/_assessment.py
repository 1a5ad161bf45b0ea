"""From one frame's analyses to its fragilities and reliability indices."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from seisrel.buildings import AnyFrame
from seisrel.capacity import LIMIT_STATES, StoreyCapacity, StoreyPushover, storey_capacity
from seisrel.errors import AnalysisError, located
from seisrel.fragility import DemandModel, Fragility
from seisrel.fragility.internal import Cloud, FragilitySamples, IntArray, interval
from seisrel.reliability import Risk, convolve
from seisrel.reliability.internal import IntensityBins, indices, objective_intensity, share_outside
from seisrel.simulation import Outcome, Response
from seisrel.units import FloatArray
from seisrel.workflows.study._buildings import Building, building_kind
from seisrel.workflows.study._study import Study


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """One frame's standing in one limit state at one site. NaN marks what cannot be computed."""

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


class Resampled(NamedTuple):
    """A reliability index for each draw of the fragility."""

    whole: FloatArray
    truncated: FloatArray


@dataclass(frozen=True, kw_only=True, eq=False)
class Assessment:
    """A frame's results. A user's own model has no `frame`."""

    frame: AnyFrame | None
    pushovers: Sequence[StoreyPushover]
    building: Building

    @property
    def study(self) -> Study:
        return self.building.study

    @property
    def capacities(self) -> Sequence[StoreyCapacity]:
        return self.building.capacities

    @property
    def cloud(self) -> Cloud:
        return self.building.cloud

    @property
    def models(self) -> Mapping[int, DemandModel]:
        return self.building.models

    def storey_fragilities(self, limit_state: str) -> dict[int, Fragility]:
        return self.building.storey_fragilities(limit_state)

    def building_fragility(self, limit_state: str, site: str | None) -> tuple[int, Fragility]:
        """The governing storey, and the fragility by the study's building model."""
        return self.building.fragility(
            limit_state, None if site is None else self.study.sites[site]
        )

    def draws(self, limit_state: str, site: str | None) -> FragilitySamples:
        if (limit_state, site) not in self._draws:
            hazard = None if site is None else self.study.sites[site]
            self._draws[limit_state, site] = self.building.draws(limit_state, hazard)
        return self._draws[limit_state, site]

    def verdict(self, limit_state: str, site: str) -> Verdict:
        hazard, years, building = self.study.sites[site], self.study.years, self.building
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
            if_final = index(lambda: building.refit(final, storey, limit_state))
            if_collapsed = index(lambda: building.refit(fallen, storey, limit_state))
        return Verdict(
            site=site,
            limit_state=limit_state,
            storey=storey,
            fragility=fragility,
            risk=risk,
            truncated_at=objective,
            truncated_index=truncated_index,
            all_storeys_index=index(lambda: building.of_any_storey(self.cloud, limit_state)),
            index_if_failures_final=if_final,
            index_if_failures_collapsed=if_collapsed,
            share_outside_analyses=share_outside(fragility, hazard, risk, building.analysed),
        )

    def verdicts(self) -> list[Verdict]:
        return [self.verdict(state, site) for site in self.study.sites for state in LIMIT_STATES]

    def resampled(self, limit_state: str, site: str) -> Resampled:
        if (limit_state, site) not in self._resampled:
            hazard, limit = (
                self.study.sites[site],
                objective_intensity(self.study.sites[site], limit_state),
            )
            bins = IntensityBins(*self.building.analysed)
            curves = bins.probabilities(self.draws(limit_state, site))
            self._resampled[limit_state, site] = Resampled(
                *(
                    indices(curves, bins.rates_within(hazard, 0, top), self.study.years)
                    if top > 0
                    else np.full(len(curves), math.nan)
                    for top in (math.inf, limit)
                )
            )
        return self._resampled[limit_state, site]

    def index_interval(self, limit_state: str, site: str) -> tuple[float, float]:
        """With the hazard's uncertainty too, where the site has fractiles."""
        study, drawn = self.study, self.resampled(limit_state, site).whole
        if site in study.fractiles:
            bins = IntensityBins(*self.building.analysed)
            curves = bins.probabilities(self.draws(limit_state, site))
            drawn = bins.indices_over(study.fractiles[site], curves, study.years)
        return interval(drawn, study.confidence)

    @cached_property
    def _draws(self) -> dict[tuple[str, str | None], FragilitySamples]:
        return {}

    @cached_property
    def _resampled(self) -> dict[tuple[str, str], Resampled]:
        return {}


def capacities_from(
    study: Study, frame: AnyFrame, pushovers: Sequence[StoreyPushover], errors: Sequence[float]
) -> list[StoreyCapacity]:
    capacities = []
    for storey in range(1, frame.storeys + 1):
        pushes = [push for push in pushovers if push.storey == storey]
        capacities.append(
            storey_capacity(
                frame,
                *pushes,
                collapse_drift=study.collapse_drift,
                columns=study.column_capacity,
                errors=errors,
            )
        )
    return capacities


def outcome_columns(responses: Sequence[Response]) -> dict[str, Any]:
    """The fields of a `Cloud` that its runs' responses give."""
    outcomes = np.array([response.outcome for response in responses])
    return {
        "drifts": np.array([response.peak_drifts for response in responses]),
        "collapsed": outcomes == Outcome.COLLAPSED,
        "failed": np.isin(outcomes, [Outcome.UNCONVERGED, Outcome.CRASHED]),
    }


def require_standing(by_case: Mapping[int, Response]) -> None:
    if fallen := [str(case) for case, run in by_case.items() if run.failed_under_gravity]:
        raise AnalysisError(
            f"it cannot carry its own weight in case {', '.join(fallen[:10])}, so it has no "
            "seismic reliability; check floor_weights_kn, the sections and the distributions' tails"
        )


def assess(
    study: Study,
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
        measure=study.intensity_measure,
        method=study.demand_model,
        bilinear=study.bilinear,
        intensities=intensities,
        **outcome_columns(responses),
        samples=samples,
        groups=samples if groups is None else groups,
        cp_drifts=np.array([capacity.cp for capacity in capacities]),
        collapse_drift=study.collapse_drift,
    )
    models = {}
    for storey, capacity in enumerate(capacities, start=1):
        with located(f"storey {storey}"):
            models[storey] = cloud.storey_model(storey)
            # A storey may go without a fragility only if it stayed far from every limit.
            reached = np.nanmax(cloud.drifts[:, storey - 1]) / capacity.dl
            worst = storey == np.nanmax(cloud.drifts, axis=0).argmax() + 1
            if study.method == "cloud" and (reached >= 1 or worst):
                models[storey].fragility(1.0, added_dispersion=study.added_dispersion)
    building = building_kind(study)(study=study, capacities=capacities, cloud=cloud, models=models)
    return Assessment(frame=frame, pushovers=pushovers, building=building)
