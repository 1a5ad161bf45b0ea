"""Fragility models: the ways in which a frame's runs become one curve for each limit state.

A cloud analysis rests on a probabilistic seismic demand model (PSDM) of each storey's interstorey
drift. Multiple-stripe analysis and incremental dynamic analysis (IDA) count the runs that reach a
state. Another way is one more subclass of `BuildingFragilityModel`, listed in `_MODELS`.
"""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from seisrel.assessment._estimators import estimator
from seisrel.assessment._options import AssessmentOptions
from seisrel.capacity import LIMIT_STATES, StoreyCapacity
from seisrel.errors import AnalysisError, located
from seisrel.fragility import DemandModel, Estimator, Fragility, FragilityFit
from seisrel.fragility.internal import (
    USUAL_SLOPE,
    Cloud,
    CurveSamples,
    FragilityLikelihood,
    FragilitySamples,
    Runs,
    added_share,
    added_variance_shares,
    checked_curve,
    chosen_among,
    curve_samples,
    estimate_fragility,
    joined_note,
    power_laws,
    reversed_states,
    series_curve,
    series_draws,
    stripe_or_ida_likelihoods,
)
from seisrel.hazard import HazardCurve
from seisrel.reliability.internal import governing_in_draws, governing_storey, reversed_at
from seisrel.units import FloatArray


@dataclass(frozen=True, kw_only=True, eq=False)
class BuildingFragilityModel(ABC):
    """Storeys count from 1. Every model has their PSDMs, even if its curves do not rest on them."""

    rests_on_demand_models: ClassVar[bool] = True

    options: AssessmentOptions
    capacities: Sequence[StoreyCapacity]
    cloud: Cloud
    demand_models: Mapping[int, DemandModel]

    @staticmethod
    @abstractmethod
    def is_chosen(options: AssessmentOptions) -> bool:
        """Whether `options` ask for this model."""

    @abstractmethod
    def refit(self, cloud: Cloud, storey: int, state: str) -> Fragility:
        """The curve that other runs would give, with `storey` governing."""

    @abstractmethod
    def draws(self, state: str, hazard: HazardCurve | None) -> FragilitySamples:
        """Bootstrap resamples or posterior draws of the curve."""

    def fragility(self, state: str, hazard: HazardCurve | None) -> tuple[int, Fragility]:
        """With the governing storey."""
        storey = governing_storey(self.storey_fragilities(state), hazard, self.analysed[0])
        return storey, self.refit(self.cloud, storey, state)

    def added_share(self, storey: int, state: str) -> float:
        return added_share(
            self.demand_models[storey].dispersion, self.added_dispersion(storey, state)
        )

    @property
    def notes(self) -> Sequence[str]:
        return ()

    @property
    def analysed(self) -> tuple[float, float]:
        return float(self.cloud.intensities.min()), float(self.cloud.intensities.max())

    def capacity_drifts(self, state: str) -> list[float]:
        return [capacity.drifts[state] for capacity in self.capacities]

    def runs(self, state: str) -> Runs:
        """With each run's largest ratio of drift to capacity as its demand."""
        return self.cloud.runs((self.cloud.drifts / self.capacity_drifts(state)).max(axis=1))

    def storey_fragilities(self, state: str) -> dict[int, Fragility]:
        """A storey whose demand is flat has none."""
        fragilities = {}
        for storey, model in self.demand_models.items():
            with contextlib.suppress(AnalysisError):
                fragilities[storey] = self._of_storey(model, storey, state)
        return fragilities

    def of_any_storey(self, cloud: Cloud, state: str) -> Fragility:
        model = cloud.ratio_model(self.capacity_drifts(state))
        return model.fragility(1.0, added_dispersion=self.added_dispersion(None, state))

    def added_dispersion(self, storey: int | None, state: str) -> float:
        """The scatter of a model of the columns replaces the study's where it is the larger."""
        options = self.options
        capacities = self.capacities if storey is None else [self.capacities[storey - 1]]
        sampled = max(capacity.dispersions[state] for capacity in capacities)
        return options.added_dispersion(sampled)

    def _of_storey(self, model: DemandModel, storey: int, state: str) -> Fragility:
        capacity = self.capacity_drifts(state)[storey - 1]
        return model.fragility(capacity, added_dispersion=self.added_dispersion(storey, state))

    @property
    def _estimator(self) -> Estimator:
        return estimator(self.options.intervals, self.options.seed)

    def _storey_draws(self, storey: int) -> CurveSamples:
        if storey not in self._drawn:
            limits = {
                s: (self.capacity_drifts(s)[storey - 1], self.added_dispersion(storey, s))
                for s in LIMIT_STATES
            }
            model = self.cloud.likelihood(self.cloud.of_storey(storey), limits)
            self._drawn[storey] = self._estimator.estimate(model).draws
        return self._drawn[storey]

    def _failed_draws(
        self, state: str, hazard: HazardCurve | None
    ) -> tuple[int, NDArray[np.bool_]]:
        """The governing storey's place, and where it has no draw: no safer one may stand in."""
        fragilities = self.storey_fragilities(state)
        storey = governing_storey(fragilities, hazard, self.analysed[0])
        return list(fragilities).index(storey), np.isnan(
            self._storey_draws(storey)[state].log_medians
        )

    @cached_property
    def _drawn(self) -> dict[int | str, CurveSamples]:
        return {}


class GoverningStoreyModel(BuildingFragilityModel):
    """The building's curve is that of the storey at most risk."""

    @staticmethod
    def is_chosen(options: AssessmentOptions) -> bool:
        return options.method == "cloud" and options.building_model == "governing-storey"

    def refit(self, cloud: Cloud, storey: int, state: str) -> Fragility:
        return self._of_storey(cloud.storey_model(storey), storey, state)

    def draws(self, state: str, hazard: HazardCurve | None) -> FragilitySamples:
        """Each resample chooses among the storeys again."""
        if self.options.intervals != "bootstrap":
            # The storeys' posteriors are separate, so their draws cannot be compared.
            return self._storey_draws(self.fragility(state, hazard)[0])[state]
        each = [self._storey_draws(storey)[state] for storey in self.storey_fragilities(state)]
        choices = governing_in_draws(each, hazard, self.analysed)
        place, lost = self._failed_draws(state, hazard)
        return chosen_among(each, np.where(lost, place, choices))


class AnyStoreyModel(BuildingFragilityModel):
    """One PSDM, of each run's largest ratio of demand to capacity in any storey."""

    @staticmethod
    def is_chosen(options: AssessmentOptions) -> bool:
        return options.method == "cloud" and options.building_model == "all-storeys"

    def refit(self, cloud: Cloud, storey: int, state: str) -> Fragility:
        return self.of_any_storey(cloud, state)

    def draws(self, state: str, hazard: HazardCurve | None) -> FragilitySamples:
        if state not in self._drawn:
            limits = {state: (1.0, self.added_dispersion(None, state))}
            model = self.cloud.likelihood(self.cloud.ratios(self.capacity_drifts(state)), limits)
            self._drawn[state] = self._estimator.estimate(model).draws
        return self._drawn[state][state]

    def added_share(self, storey: int, state: str) -> float:
        fitted = self.cloud.ratio_model(self.capacity_drifts(state)).dispersion
        return added_share(fitted, self.added_dispersion(None, state))


class SeriesSystemModel(BuildingFragilityModel):
    """Demands correlate as their residuals do; capacities not at all, and model errors fully."""

    @staticmethod
    def is_chosen(options: AssessmentOptions) -> bool:
        return options.method == "cloud" and options.building_model == "series"

    def refit(self, cloud: Cloud, storey: int, state: str) -> Fragility:
        return series_curve(*self._system(cloud, state)).first(cloud.measure)

    def draws(self, state: str, hazard: HazardCurve | None) -> FragilitySamples:
        if state not in self._drawn:
            each = [self._storey_draws(storey)[state] for storey in self.storey_fragilities(state)]
            lost = self._failed_draws(state, hazard)[1]
            system = series_draws(each, *self._system(self.cloud, state), lost)
            self._drawn[state] = {state: system}
        return self._drawn[state][state]

    def _system(self, cloud: Cloud, state: str) -> tuple[list[FragilitySamples], FloatArray]:
        models = {storey: cloud.storey_model(storey) for storey in self.storey_fragilities(state)}
        added = np.array([self.added_dispersion(storey, state) for storey in models])
        scatter = np.array([model.dispersion for model in models.values()])
        covariance = cloud.residual_correlation(models) * np.outer(scatter, scatter)
        covariance += self.options.model_dispersion**2
        total = np.hypot(scatter, added)
        correlation = covariance / np.outer(total, total)
        np.fill_diagonal(correlation, 1)
        curves = [
            power_laws(model).fragility(
                self.capacity_drifts(state)[storey - 1], self.added_dispersion(storey, state)
            )
            for storey, model in models.items()
        ]
        return curves, correlation


class StripesOrIdaModel(BuildingFragilityModel):
    """Multiple-stripe analysis or IDA: a run reaches a state when any of its storeys does."""

    rests_on_demand_models = False

    @staticmethod
    def is_chosen(options: AssessmentOptions) -> bool:
        return options.method in ("stripes", "ida")

    def fragility(self, state: str, hazard: HazardCurve | None) -> tuple[int, Fragility]:
        curve = self.fit.curves[state]
        ratios = np.nan_to_num(self.cloud.drifts / self.capacity_drifts(state))
        worst = ratios[self.runs(state).reached(1.0) == 1].argmax(axis=1)
        return int(np.bincount(worst).argmax()) + 1, curve

    def refit(self, cloud: Cloud, storey: int, state: str) -> Fragility:
        joint = self.options.joint or self._reversed is not None
        models = replace(self, cloud=cloud)._likelihoods(joint, state)
        model = next(each for each in models if state in each.added)
        return checked_curve(
            state, model.curves(model.maximum())[state], cloud.measure, self.analysed
        )

    def of_any_storey(self, cloud: Cloud, state: str) -> Fragility:
        return self.fit.curves[state]

    def draws(self, state: str, hazard: HazardCurve | None) -> FragilitySamples:
        return curve_samples(self.fit, state)

    def added_share(self, storey: int, state: str) -> float:
        return added_variance_shares(self.fit)[state]

    @property
    def notes(self) -> Sequence[str]:
        return self.fit.notes

    @cached_property
    def fit(self) -> FragilityFit:
        if self._reversed is None:
            return self._as_asked
        return self._fit(True, joined_note(self._reversed))

    @cached_property
    def _as_asked(self) -> FragilityFit:
        return self._fit(self.options.joint)

    @cached_property
    def _reversed(self) -> tuple[str, str] | None:
        """Two states that fits apart put out of order at a site, or with none at a usual one."""
        if self.options.joint:
            return None
        curves, ranks = self._as_asked.curves, {s: rank for rank, s in enumerate(LIMIT_STATES)}
        sites = self.options.sites.values()
        found = [reversed_states(curves, ranks, 0 if sites else USUAL_SLOPE)]
        found += [reversed_at(curves, ranks, hazard) for hazard in sites]
        return next(filter(None, found), None)

    def _fit(self, joint: bool, *notes: str) -> FragilityFit:
        models, cloud = self._likelihoods(joint), self.cloud
        return estimate_fragility(models, self._estimator, cloud.measure, cloud.intensities, notes)

    def _likelihoods(self, joint: bool, only: str | None = None) -> list[FragilityLikelihood]:
        states = LIMIT_STATES if only is None or joint else [only]
        limits = {
            state: (self.runs(state), 1.0, self.added_dispersion(None, state)) for state in states
        }
        return stripe_or_ida_likelihoods(self.options.method, limits, joint)


_MODELS = (GoverningStoreyModel, AnyStoreyModel, SeriesSystemModel, StripesOrIdaModel)


def fit_fragility_model(
    options: AssessmentOptions, capacities: Sequence[StoreyCapacity], cloud: Cloud
) -> BuildingFragilityModel:
    """The model that `options` ask for, with a PSDM fitted to each storey."""
    (kind,) = (each for each in _MODELS if each.is_chosen(options))
    added = options.added_dispersion()
    models = {}
    for storey, capacity in enumerate(capacities, start=1):
        with located(f"storey {storey}"):
            models[storey] = cloud.storey_model(storey)
            # A storey may go without a fragility only if it stayed far from every limit.
            reached = np.nanmax(cloud.drifts[:, storey - 1]) / capacity.dl
            worst = storey == np.nanmax(cloud.drifts, axis=0).argmax() + 1
            if kind.rests_on_demand_models and (reached >= 1 or worst):
                models[storey].fragility(1.0, added_dispersion=added)
    return kind(options=options, capacities=capacities, cloud=cloud, demand_models=models)
