"""Everything that a study is, however it was written down."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from seisrel.assessment import MemberDamage
from seisrel.buildings import AnyFrame, Properties
from seisrel.capacity import LIMIT_STATES, ColumnCapacity, StoreyCapacity
from seisrel.design import Design, Prices
from seisrel.errors import (
    InputError,
    located,
    require_between,
    require_choice,
    require_positive,
    suggestion,
)
from seisrel.fragility.internal import (
    CONFIDENCE,
    FEWEST_RUNS,
    METHODS,
    RegressionMethod,
    check_confidence,
)
from seisrel.hazard import HazardCurve
from seisrel.hazard.internal import check_fractiles, require_measure
from seisrel.measures import PGA, IntensityMeasure
from seisrel.motions import Motion, TargetSpectrum
from seisrel.motions.internal import band_periods_s
from seisrel.reliability.internal import ANNUAL_TARGETS, index_over
from seisrel.sampling import Variable
from seisrel.sampling.internal import LARGEST_SEED
from seisrel.simulation import ModelFile
from seisrel.simulation.internal import COLLAPSE_DRIFT, Resolution, check_collapse_drift
from seisrel.workflows.study._checks import (
    check_damage,
    check_fidelity,
    check_method,
    check_models,
    check_pairs,
    is_in_space,
)

_CHOICES = {
    "spacing": ("linear", "logarithmic"),
    "resolution": ("standard", "fine"),
    "demand_model": ("censored", "published"),
    "building_model": ("governing-storey", "all-storeys", "series"),
    "method": METHODS,
    "fidelity": ("fibre", "fast"),
    "intervals": ("bootstrap", "pymc"),
}
_RATIO = "a ratio, not a percentage"


@dataclass(frozen=True, kw_only=True)
class Precision:
    """The wanted `width` of the interval on an index, and the budget of analyses for each frame."""

    width: float
    most_runs: int
    limit_state: str = "CP"

    def __post_init__(self) -> None:
        require_between("width", self.width, 0.005, 3, "from one end of the interval to the other")
        require_between("most_runs", self.most_runs, FEWEST_RUNS, 10**6)
        if self.limit_state not in LIMIT_STATES:
            remedy = suggestion(self.limit_state, LIMIT_STATES)
            raise InputError(f"limit_state is '{self.limit_state}'; {remedy}")


@dataclass(frozen=True, kw_only=True, eq=False)
class Study:
    """The fields are named as the keys of a study file.

    `variables` replace the frames' own properties, by their sampled values in the time histories
    and by their means in the pushovers. `scale_to` is the range of `intensity_measure` that the
    records are scaled over; without it they run as recorded. `capacities` has an entry for each
    frame that is to skip its pushovers. `notes` are carried into the report. With a
    `target_spectrum`, the records are matched to it before they are scaled. `designs` are those
    behind any of the frames, for their calculation sheet.

    Space frames take pairs as their `records`, and cannot share a study with plane frames.

    `column_capacity` sets the rotation at which the pushovers reach CP. `capacity_error` is a
    factor on it, by default lognormal with the model's published dispersion. `park_ang_beta` is
    drawn for each case, and with `member_damage` the members are recorded and judged by it.

    `models` are a user's own, in place of `frames`: each needs `capacities`, and `variables` may
    then have any names. `demand_limits` are the keys of `[demands]`, and `fractiles` has the
    hazard curves of any site by their level.
    """

    frames: Mapping[str, AnyFrame] = field(default_factory=dict)
    records: Sequence[Motion] = field(repr=False)
    sites: Mapping[str, HazardCurve] = field(default_factory=dict)
    title: str = "Study"
    seed: int = 0
    variables: Mapping[str, Variable] = field(default_factory=dict)
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)
    capacities: Mapping[str, Sequence[StoreyCapacity]] = field(default_factory=dict)
    intensity_measure: IntensityMeasure = PGA
    samples: int | None = None
    scale_to: tuple[float, float] | None = None
    spacing: Literal["linear", "logarithmic"] = "linear"
    resolution: Resolution = "standard"
    collapse_drift: float = COLLAPSE_DRIFT
    time_limit_s: float | None = None
    demand_model: RegressionMethod = "censored"
    building_model: Literal["governing-storey", "all-storeys", "series"] = "governing-storey"
    # Haran Pragalath (2015) Eq. 3.12
    capacity_dispersion: float = 0.25
    model_dispersion: float = math.hypot(0.25, 0.25)
    years: float = 1.0
    targets: Mapping[str, float] = field(default_factory=dict)
    notes: Sequence[str] = ()
    target_spectrum: TargetSpectrum | None = None
    designs: Mapping[str, Design] = field(default_factory=dict, repr=False)
    prices: Prices = field(default_factory=Prices)
    column_capacity: ColumnCapacity | None = None
    capacity_error: Variable | float | None = None
    park_ang_beta: Variable | float | None = None
    method: Literal["cloud", "stripes", "ida"] = "cloud"
    stripes: Sequence[float] = ()
    runs_a_sample: int = 12
    until: Precision | None = None
    bilinear: bool = False
    joint: bool = False
    intervals: Literal["bootstrap", "pymc"] = "bootstrap"
    confidence: float = CONFIDENCE
    fractiles: Mapping[str, Mapping[float, HazardCurve]] = field(default_factory=dict)
    demand_limits: Mapping[str, float] = field(default_factory=dict)
    models: Mapping[str, ModelFile] = field(default_factory=dict)
    fidelity: Literal["fibre", "fast"] = "fibre"
    fibre_runs: int = 10
    member_damage: MemberDamage | None = None

    def __post_init__(self) -> None:
        measure = IntensityMeasure.parse(self.intensity_measure)
        object.__setattr__(self, "intensity_measure", measure)
        self._check_numbers()
        self._check_names()
        check_method(self)
        check_models(self)
        check_pairs(self.frames, self.records)
        check_fidelity(self)
        check_damage(self)
        self._check_capacities()
        self._check_matching()
        self._check_column_capacity()
        for name, hazard in self.sites.items():
            with located(f"site '{name}'"):
                require_measure(hazard, measure)
                if name in self.fractiles:
                    check_fractiles(self.fractiles[name], measure)

    @property
    def storeys(self) -> dict[str, int]:
        """Of each frame or model."""
        return {
            name: each.storeys
            for group in (self.frames, self.models)
            for name, each in group.items()
        }

    @property
    def _in_space(self) -> bool:
        return is_in_space(self.frames)

    @property
    def runs_a_frame(self) -> int:
        """The samples. Stripes and IDA run each several times, and `until` adds more."""
        return len(self.records) if self.samples is None else self.samples

    @property
    def added_dispersion(self) -> float:
        return math.hypot(self.capacity_dispersion, self.model_dispersion)

    def target(self, limit_state: str) -> float:
        """The target index for a period of `years`."""
        return self.targets.get(limit_state, index_over(ANNUAL_TARGETS[limit_state], self.years))

    def _check_numbers(self) -> None:
        if not (self.storeys and self.records):
            raise InputError("a study needs at least one frame and one record")
        if not FEWEST_RUNS <= self.runs_a_frame <= 10**6:
            raise InputError(
                f"each frame would get {self.runs_a_frame} analyses; add records, or set samples "
                f"from {FEWEST_RUNS} to a million (40 or more for a useful fit)"
            )
        require_between("seed", self.seed, 0, LARGEST_SEED)
        check_collapse_drift(self.collapse_drift)
        require_between("capacity_dispersion", self.capacity_dispersion, 0, 2, _RATIO)
        require_between("model_dispersion", self.model_dispersion, 0, 2, _RATIO)
        require_positive(years=self.years)
        check_confidence(self.confidence)
        for limit_state, target in self.targets.items():
            lowest = index_over(0.5, self.years)
            require_between(f"the {limit_state} target", target, lowest, 10, "an index")
        if self.time_limit_s is not None:
            require_positive(time_limit_s=self.time_limit_s)
        if self.scale_to is not None:
            low, high = self.scale_to
            if not 0 < low < high <= 20:
                raise InputError(
                    f"the records would be scaled from {low:g} to {high:g} "
                    f"{self.intensity_measure.unit}; give a rising range between 0 and 20"
                )

    def _check_names(self) -> None:
        for key, choices in _CHOICES.items():
            require_choice(key, getattr(self, key), choices)
        properties = [each.name for each in dataclasses.fields(Properties)]
        for key, valid in (
            ("variables", list(self.variables) if self.models else properties),
            ("capacities", list(self.storeys)),
            ("fractiles", list(self.sites)),
            ("designs", list(self.frames)),
            ("targets", list(LIMIT_STATES)),
        ):
            for name in getattr(self, key):
                if name not in valid:
                    raise InputError(f"{key} names '{name}'; {suggestion(name, valid)}")

    def _check_matching(self) -> None:
        if self.target_spectrum is None:
            return
        if self.scale_to is None and self.method != "stripes":
            raise InputError(
                "matched records all have the same intensity, so demand cannot be regressed on "
                "it; scale them over a range, as in scale_to_g = [0.1, 1.0]"
            )
        for record in self.records:
            band_periods_s(record, self.target_spectrum)

    @located("capacity")
    def _check_column_capacity(self) -> None:
        pushed = [frame for name, frame in self.frames.items() if name not in self.capacities]
        if self.column_capacity is None:
            if self.capacity_error is not None:
                raise InputError("an error needs a model of the columns; name one")
        elif not pushed:
            raise InputError("every frame has its capacities given, so no model is used; remove it")
        else:
            self.column_capacity.rotations(pushed[0], 0, 0, np.zeros(1))

    def _check_capacities(self) -> None:
        for name, capacities in self.capacities.items():
            if len(capacities) != self.storeys[name]:
                raise InputError(f"frame '{name}': give capacities for every storey")
            if (largest := max(capacity.cp for capacity in capacities)) > self.collapse_drift:
                raise InputError(
                    f"frame '{name}': a CP capacity of {largest:g} lies beyond the collapse_drift "
                    f"of {self.collapse_drift:g}; lower the one or raise the other"
                )
