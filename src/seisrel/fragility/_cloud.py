"""Cloud analysis of a frame: PSDMs of its interstorey drifts, given how each run ended."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel.fragility._demand import DemandModel, fit_demand, logarithms
from seisrel.fragility._estimation import IntArray
from seisrel.fragility._likelihoods import CloudLikelihood
from seisrel.fragility._runs import Runs
from seisrel.measures import IntensityMeasure
from seisrel.units import FloatArray

RegressionMethod = Literal["censored", "published"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Cloud:
    """`drifts` is runs × storeys. A `failed` run is unconverged or crashed, not collapsed.

    The "censored" method takes the drifts of collapsed and failed runs as lower bounds, and the
    "published" one takes them as final. A run that failed with no drift at all informs neither.
    `samples` numbers each run's sample, and `groups` what the bootstrap resamples.
    """

    measure: IntensityMeasure
    method: RegressionMethod
    bilinear: bool
    intensities: FloatArray
    drifts: FloatArray
    collapsed: NDArray[np.bool_]
    failed: NDArray[np.bool_]
    samples: IntArray
    groups: IntArray
    cp_drifts: FloatArray
    collapse_drift: float

    @property
    def ended_early(self) -> NDArray[np.bool_]:
        return self.collapsed | self.failed

    def storey_model(self, storey: int) -> DemandModel:
        return self._fit(self.of_storey(storey))

    def ratio_model(self, capacities: ArrayLike) -> DemandModel:
        return self._fit(self.ratios(capacities))

    def of_storey(self, storey: int) -> FloatArray:
        return self._credible_drifts()[:, storey - 1]

    def ratios(self, capacities: ArrayLike) -> FloatArray:
        """Each run's largest ratio of drift to capacity, whichever storey it is in."""
        return np.asarray((self._credible_drifts() / np.asarray(capacities)).max(axis=1))

    def likelihood(
        self, demands: FloatArray, limits: Mapping[str, tuple[float, float]]
    ) -> CloudLikelihood:
        used = self.used(demands)
        runs = logarithms(self.intensities[used], demands[used], self.censored[used])
        return CloudLikelihood(
            self._fit(demands), runs, self.groups[used], int(self.groups.max()) + 1, limits
        )

    def runs(self, demands: FloatArray) -> Runs:
        return Runs(
            measure=self.measure,
            intensities=self.intensities,
            demands=demands,
            collapsed=self.collapsed,
            failed=self.failed,
            curves=self.samples,
            groups=self.groups,
        )

    def residual_correlation(self, models: Mapping[int, DemandModel]) -> FloatArray:
        """Between these storeys, in the runs that completed."""
        completed = ~self.ended_early
        residuals = [
            np.log(self.drifts[completed, storey - 1] / model.median(self.intensities[completed]))
            for storey, model in models.items()
        ]
        return np.atleast_2d(np.corrcoef(residuals))

    def with_failures_final(self) -> Self:
        """As if no failed run would have drifted any further."""
        return replace(self, failed=self.failed & ~self._has_drifts)

    def with_failures_collapsed(self, storey: int) -> Self:
        """As if every failed run would have collapsed in `storey`."""
        drifts = np.nan_to_num(self.drifts)
        drifts[self.failed, storey - 1] = self.collapse_drift
        return replace(
            self,
            drifts=drifts,
            collapsed=self.ended_early,
            failed=np.zeros_like(self.failed),
        )

    def _credible_drifts(self) -> FloatArray:
        """A collapse says only that the drift passed CP and every drift that a run survived.

        An unstable storey runs on to any `collapse_drift`. Holding the power law to that figure
        would inflate the scatter, and make the answer depend on where the analysis was stopped.
        """
        if self.method == "published":
            return self.drifts
        completed = self.drifts[~self.ended_early]
        ceilings = np.maximum(completed.max(axis=0, initial=0), self.cp_drifts)
        return np.asarray(np.minimum(self.drifts, ceilings))

    @property
    def _has_drifts(self) -> NDArray[np.bool_]:
        return np.asarray((self.drifts > 0).all(axis=1))

    def _fit(self, demands: FloatArray) -> DemandModel:
        used = self.used(demands)
        return fit_demand(
            self.intensities[used],
            demands[used],
            censored=self.censored[used],
            measure=self.measure,
            bilinear=self.bilinear,
        )

    def used(self, demands: FloatArray) -> NDArray[np.bool_]:
        return self._has_drifts if self.failed.any() else demands > 0

    @property
    def censored(self) -> NDArray[np.bool_]:
        return np.asarray(self.ended_early & (self.method == "censored"))
