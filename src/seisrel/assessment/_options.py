"""The choices that turn a frame's responses into fragility curves and reliability indices."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from seisrel.fragility.internal import AnalysisMethod, RegressionMethod
from seisrel.hazard import HazardCurve
from seisrel.measures import IntensityMeasure


@dataclass(frozen=True, kw_only=True, eq=False)
class AssessmentOptions:
    """Each is the field of `seisrel.workflows.Study` of the same name, and is checked there."""

    intensity_measure: IntensityMeasure
    method: AnalysisMethod
    demand_model: RegressionMethod
    building_model: str
    bilinear: bool
    joint: bool
    collapse_drift: float
    capacity_dispersion: float
    model_dispersion: float
    intervals: str
    confidence: float
    seed: int
    years: float
    sites: Mapping[str, HazardCurve]
    fractiles: Mapping[str, Mapping[float, HazardCurve]]

    def added_dispersion(self, of_capacity: float = 0.0) -> float:
        """Haran Pragalath (2015) Eq. 3.12. A capacity's own scatter counts where it is larger."""
        return math.hypot(max(of_capacity, self.capacity_dispersion), self.model_dispersion)

    def hazard(self, site: str | None) -> HazardCurve | None:
        """With no site, a storey governs by its fragility alone."""
        return None if site is None else self.sites[site]
