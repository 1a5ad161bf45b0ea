"""Everything that a study is, however it was written down."""

import dataclasses
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from seisrel.assessment import AssessmentOptions, MemberDamage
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
    FEWEST_PAIRS,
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
from seisrel.workflows.study._pairs import check_pairs, is_in_space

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
_LARGEST_LIMITS = {"residual_drift": 0.2, "roof_drift": 0.2, "floor_acceleration_g": 10.0}
_FEWEST_COUNTED = 5
_COLUMN_OF_ANALYSES = re.compile(
    r"_.*|frame|case|sample|record|outcome|cpu_s|scale_factor|period_s|step_s|time_reached_s|"
    r"retries|messages|park_ang_beta|pga_g|roof_drift|(residual_)?drift_\d+|floor_acceleration_\d+_g"
)


@dataclass(frozen=True, kw_only=True)
class Precision:
    """When a cloud analysis is to stop adding cases.

    Parameters
    ----------
    width
        The wanted width of the widest interval on a reliability index, from one end to the other.
    most_runs
        The budget of time-history analyses for each frame.
    limit_state
        Whose index must be that precise: "DL", "SD" or "CP".
    """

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
    """Frames, ground motions and sites, and how to get from them to reliability indices.

    The fields are named as the keys of a study file, and are checked on construction. Drifts are
    interstorey drift ratios, never percentages.

    Parameters
    ----------
    frames
        By name. Buildings in 3D cannot share a study with plane frames.
    records
        The ground motions: pairs for buildings in 3D, and otherwise single records.
    sites
        The hazard curve of each site, in `intensity_measure`. With none, the study stops at the
        fragility.
    title
        Heads the report.
    seed
        Fixes the samples, their pairing with records, and the intervals.
    variables
        By field of `Properties`. They replace the frames' own properties, by their sampled values
        in the time histories and by their means in the pushovers. With `models` they may have any
        names.
    correlations
        Spearman's rank correlation, by pair of variables.
    capacities
        The drift capacities of every storey, for each frame that is to skip its pushovers.
    intensity_measure
        The intensity measure (IM) of the scaling, the fits and the hazard.
    samples
        The pairs of a sample and a record, for each frame. By default, one a record.
    scale_to
        The lowest and highest IM that the records are scaled to, in its unit: g, or m/s for PGV.
        Without it or `stripes`, they run as recorded.
    spacing
        How a cloud's intensities spread over that range.
    resolution
        Of the nonlinear time-history analyses: "standard" or "fine".
    collapse_drift
        The drift that ends a run as collapsed.
    time_limit_s
        The time, in s, after which a case counts as hung. By default, 60 s plus 50 times its
        forecast.
    demand_model
        How the probabilistic seismic demand model (PSDM) takes the drifts of collapsed and failed
        runs: "censored" as lower bounds, or "published" as final.
    building_model
        How a cloud's storeys make the building's fragility: by the storey at most risk, by the
        largest ratio of drift to capacity in any storey, or as a series system.
    capacity_dispersion, model_dispersion
        Logarithmic standard deviations that are added to the demand's, for the capacity and for the
        model.
    years
        The reference period of every probability and index.
    targets
        Target reliability indices for that period, by limit state. See `target` for those left out.
    notes
        Carried into the report.
    target_spectrum
        If given, the records are matched to it before they are scaled.
    designs
        Those behind any of the frames, for their calculation sheet.
    prices
        For the frames' costs.
    column_capacity
        The model of the columns' rotation at which the pushovers reach CP. By default, EN 1998-3
        with no error.
    capacity_error
        A factor on that rotation. By default, lognormal with the model's published dispersion.
    park_ang_beta
        Park and Ang's β, which is drawn for each case.
    method
        Cloud analysis, multiple-stripe analysis or incremental dynamic analysis (IDA).
    stripes
        The IM of each stripe, in its unit.
    runs_a_sample
        The analyses of each sample in IDA.
    until
        Adds cases to a cloud until its indices are this precise.
    bilinear
        Whether a cloud's PSDMs may bend.
    joint
        Whether the limit states of stripes or IDA share one dispersion.
    intervals
        Whether they come from the bootstrap, or from a posterior by PyMC.
    confidence
        Of every interval, as a probability.
    fractiles
        For any site, its hazard curves by their level, such as 0.84. They widen the intervals.
    demand_limits
        Limits on other engineering demand parameters (EDPs), each of which gets a curve:
        "residual_drift" and "roof_drift" as ratios, and "floor_acceleration_g" in g.
    models
        A user's own, in place of `frames`. Each needs `capacities`.
    fidelity
        Whether the time histories run on the fibre model, or on the fast one of storey springs.
    fibre_runs
        The cases of each frame that also run on the fibre model to correct the fast one: 3 or more,
        or 0.
    member_damage
        With it the members are recorded, and judged by their Park-Ang indices too.

    References
    ----------
    Haran Pragalath (2015), Eq. 3.12, for the default dispersions.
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
        _check_method(self)
        _check_models(self)
        check_pairs(self.frames, self.records)
        _check_fidelity(self)
        _check_damage(self)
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
        """The number of storeys of each frame or model."""
        return {
            name: each.storeys
            for group in (self.frames, self.models)
            for name, each in group.items()
        }

    @property
    def runs_a_frame(self) -> int:
        """The number of samples. Stripes and IDA run each several times, and `until` adds more."""
        return len(self.records) if self.samples is None else self.samples

    @property
    def added_dispersion(self) -> float:
        """The capacity and model dispersions together, as the root of the sum of their squares."""
        return assessment_options(self).added_dispersion()

    def target(self, limit_state: str) -> float:
        """The target reliability index of a limit state.

        Parameters
        ----------
        limit_state
            "DL", "SD" or "CP".

        Returns
        -------
        float
            For a period of `years`: that of `targets`, or else the default annual target converted
            to that period.
        """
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


def assessment_options(study: Study) -> AssessmentOptions:
    """The fields that the fits and the indices depend on, copied by their names."""
    names = [each.name for each in dataclasses.fields(AssessmentOptions)]
    return AssessmentOptions(**{name: getattr(study, name) for name in names})


def _check_method(study: Study) -> None:
    cloud, striped = study.method == "cloud", study.method == "stripes"
    for wrong, message in (
        (
            striped and len(set(study.stripes)) < 2,
            "give two or more stripes, as in stripes_g = [0.2, 0.5]",
        ),
        (len(set(study.stripes)) < len(study.stripes), "a stripe is listed twice; remove one"),
        (len(study.stripes) and not striped, 'stripes are given; set method = "stripes"'),
        (striped and study.scale_to, "stripes set the intensities; remove the range to scale to"),
        (
            study.method == "ida" and not study.scale_to,
            "IDA needs a range, as in scale_to_g = [0.1, 4]",
        ),
        (
            not cloud and study.runs_a_frame < _FEWEST_COUNTED,
            f"give {_FEWEST_COUNTED} or more samples",
        ),
        (study.bilinear and not cloud, "only a cloud's curves can be bilinear; remove it"),
        (study.demand_model == "published" and not cloud, "demand_model is a cloud's; remove it"),
        (study.joint and cloud, "joint is for stripes and IDA; a storey's curves never cross"),
        (
            study.building_model == "series" and not (cloud and study.intervals == "bootstrap"),
            "a series system needs a cloud and the bootstrap; change one",
        ),
    ):
        if wrong:
            raise InputError(message)
    for level in study.stripes:
        require_between("a stripe", level, 0.001, 20, f"in {study.intensity_measure.unit}")
    require_between("runs_a_sample", study.runs_a_sample, 3, 40)
    for demand, limit in study.demand_limits.items():
        if demand not in _LARGEST_LIMITS:
            raise InputError(
                f"there is no demand '{demand}'; {suggestion(demand, _LARGEST_LIMITS)}"
            )
        require_between(demand, limit, 1e-5, _LARGEST_LIMITS[demand], "a ratio, or in g")
    if study.until is not None:
        if not (cloud and study.sites and study.scale_to):
            raise InputError("until needs a cloud, a site, and a range to scale the records to")
        if study.until.most_runs < study.runs_a_frame:
            raise InputError(
                f"until.most_runs is below the first {study.runs_a_frame} runs; raise it"
            )


def _check_fidelity(study: Study) -> None:
    if study.fidelity != "fast":
        return
    if study.fibre_runs != 0 and not FEWEST_PAIRS <= study.fibre_runs <= 10**6:
        raise InputError(
            f"fibre_runs is {study.fibre_runs}; give {FEWEST_PAIRS} or more, or 0 to leave the "
            "fast model uncorrected"
        )
    for wrong, what in (
        (study.models, "[[models]]"),
        (is_in_space(study.frames), "a building in 3D"),
        (study.demand_limits, "[demands]"),
        (study.member_damage, "a damage rule"),
        (study.until, "until"),
        (study.resolution == "fine", 'resolution = "fine"'),
    ):
        if wrong:
            raise InputError(f'{what} cannot go with fidelity = "fast"; remove one')


def _check_damage(study: Study) -> None:
    if study.member_damage is not None and study.park_ang_beta is None:
        raise InputError("a damage rule needs park_ang_beta; give it")
    if study.member_damage is not None and study.models:
        raise InputError("a damage rule needs the members of a frame, not [[models]]; remove it")


def _check_models(study: Study) -> None:
    if study.models and study.frames:
        raise InputError("frames and models sample different variables; give each their own study")
    for name, model in study.models.items():
        if name not in study.capacities:
            raise InputError(f"model '{name}' is not pushed over; give its capacities")
        for variable in study.variables:
            if variable in model.values:
                raise InputError(
                    f"model '{name}': {variable} is both fixed and sampled; remove one"
                )
            if _COLUMN_OF_ANALYSES.fullmatch(variable) or variable == study.intensity_measure.name:
                raise InputError(
                    f"analyses.csv has a column '{variable}' already; rename the variable"
                )
