"""The keys of a study file. Values are checked by the classes that they go on to build."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Discriminator, Field, Tag, model_validator
from pydantic_core import PydanticCustomError

from seisrel.errors import suggestion

STUDY_FORMAT = 1
# Pydantic puts these tags in an error's path, where they mean nothing to a user.
UNION_TAGS = ("<one>", "<table>", "<list>", "<posterior>")


class Keys(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                context = {"key": key, "remedy": suggestion(key, cls.model_fields)}
                raise PydanticCustomError("unknown_key", "unknown key '{key}'; {remedy}", context)
        return given

    def given(self) -> dict[str, Any]:
        """Only what the file states, so that each default lives in one place."""
        return {name: value for name, value in self if name in self.model_fields_set}


class VariableKeys(Keys):
    distribution: Literal["normal", "lognormal", "uniform"]
    mean: float | None = None
    cov: float | None = None
    lower: float | None = None
    upper: float | None = None


_TABLE_OR_NOT = Discriminator(lambda value: "<table>" if isinstance(value, dict) else "<one>")
_LIST_OR_NOT = Discriminator(lambda value: "<list>" if isinstance(value, list) else "<one>")
Uncertain = Annotated[
    Annotated[float, Tag("<one>")] | Annotated[VariableKeys, Tag("<table>")], _TABLE_OR_NOT
]
Numbers = Annotated[
    Annotated[float, Tag("<one>")] | Annotated[list[float], Tag("<list>")], _LIST_OR_NOT
]
Names = Annotated[Annotated[str, Tag("<one>")] | Annotated[list[str], Tag("<list>")], _LIST_OR_NOT]
Grid = Annotated[Annotated[str, Tag("<one>")] | Annotated[list[Names], Tag("<list>")], _LIST_OR_NOT]
Sections = Annotated[
    Annotated[str, Tag("<one>")] | Annotated[list[Grid], Tag("<list>")], _LIST_OR_NOT
]
Range = Annotated[list[float], Field(min_length=2, max_length=2)]
Two = Annotated[list[str], Field(min_length=2, max_length=2)]


class PosteriorKeys(Keys):
    posterior: str
    parameter: str | None = None


def _kind_of_variable(value: Any) -> str:
    if not isinstance(value, dict):
        return "<one>"
    return "<posterior>" if "posterior" in value else "<table>"


Calibrated = Annotated[
    Annotated[float, Tag("<one>")]
    | Annotated[VariableKeys, Tag("<table>")]
    | Annotated[PosteriorKeys, Tag("<posterior>")],
    Discriminator(_kind_of_variable),
]


class ColumnCapacityKeys(Keys):
    model: str
    error: Calibrated | None = None
    bar_slip: bool | None = None
    ft_fy: float | None = None
    a_st: float | None = None


class DamageKeys(Keys):
    park_ang_beta: Calibrated
    rule: str | None = None
    compare: list[float] | None = None


class PropertyKeys(Keys):
    fc_mpa: Uncertain
    fy_mpa: Uncertain
    steel_modulus_mpa: Uncertain | None = None
    steel_hardening_ratio: Uncertain | None = None
    masonry_shear_strength_mpa: Uncertain | None = None
    masonry_modulus_mpa: Uncertain | None = None
    infill_softening_ratio: Uncertain | None = None
    infill_residual_ratio: Uncertain | None = None
    damping_ratio: Uncertain | None = None
    mass_factor: Uncertain | None = None


class CorrelationKeys(Keys):
    between: Two
    rank_correlation: float


class BarKeys(Keys):
    x_mm: float
    y_mm: float
    diameter_mm: float


class BarGroupKeys(Keys):
    count: int
    diameter_mm: float


class TieKeys(Keys):
    diameter_mm: float
    spacing_mm: float
    legs_along_depth: int | None = None
    legs_along_width: int | None = None
    fy_mpa: float | None = None


class SectionKeys(Keys):
    width_mm: float
    depth_mm: float
    cover_mm: float
    ties: TieKeys
    end_ties: TieKeys | None = None
    perimeter_bars: BarGroupKeys | None = None
    top_bars: BarGroupKeys | None = None
    bottom_bars: BarGroupKeys | None = None
    bars: list[BarKeys] = []


class PanelKeys(Keys):
    thickness_mm: float
    opening_width_m: float | None = None
    opening_height_m: float | None = None


class CapacityKeys(Keys):
    DL: Numbers
    SD: Numbers
    CP: Numbers


class SetbackKeys(Keys):
    from_storey: int
    bays: list[int] | None = None
    bays_y: list[int] | None = None


class FaceKeys(Keys):
    south: Grid | None = None
    north: Grid | None = None
    west: Grid | None = None
    east: Grid | None = None


class BuildingKeys(Keys):
    storey_heights_m: list[float] | None = None
    bay_widths_m: list[float] | None = None
    floor_weights_kn: Numbers | None = None
    bay_widths_y_m: list[float] | None = None
    setbacks: list[SetbackKeys] | None = None
    columns: Sections | None = None
    beams: Sections | None = None
    beams_y: Sections | None = None
    faces: FaceKeys | None = None
    infill: Grid | None = None
    panel: str | None = None
    seismic_detailing: bool | None = None
    capacities: CapacityKeys | None = None


class FrameKeys(BuildingKeys):
    name: str


class SchemeKeys(Keys):
    name: str | None = None
    rule: str | None = None
    factors: list[float] | None = None
    beams: bool | None = None


class SweepKeys(Keys):
    factors: Annotated[list[float], Field(min_length=1)]
    lowest_storeys: Annotated[list[int], Field(min_length=1)] = [1]
    beams: bool = False


SchemeEntry = Annotated[
    Annotated[str, Tag("<one>")] | Annotated[SchemeKeys, Tag("<table>")], _TABLE_OR_NOT
]


class DesignKeys(Keys):
    code: str
    fck_mpa: float
    fyk_mpa: float
    zone: str | None = None
    soil: str | None = None
    importance_factor: float | None = None
    response_reduction: float | None = None
    period: Literal["bare", "infilled"] | None = None
    tributary_width_m: float | None = None
    live_load_kn_m2: float
    roof_live_load_kn_m2: float | None = None
    dead_load_kn_m2: float | None = None
    masonry_weight_kn_m3: float | None = None
    beam_width_mm: float | None = None
    deepest_beam_mm: float | None = None
    smallest_column_mm: float | None = None
    largest_column_mm: float | None = None
    column_cover_mm: float | None = None
    beam_cover_mm: float | None = None
    schemes: list[SchemeEntry] = []
    sweep: SweepKeys | None = None
    references: bool = True


class PriceKeys(Keys):
    currency: str
    concrete_per_m3: float
    steel_per_t: float
    formwork_per_m2: float | None = None


class MatchKeys(Keys):
    code: str | None = None
    soil: str | None = None
    spectrum: str | None = None
    longest_period_s: float | None = None


class MotionKeys(Keys):
    suite: str | None = None
    folder: str | None = None
    files: str | None = None
    units: str | None = None
    dt_s: float | None = None
    layout: Literal["columns", "rows"] | None = None
    records: Annotated[list[str], Field(min_length=1)] | None = None
    pairs: Annotated[list[Two], Field(min_length=1)] | None = None
    component: Literal["rotd50", "rotd100", "geometric-mean"] | None = None
    match: MatchKeys | None = None


class ModelKeys(Keys):
    name: str
    file: str
    storeys: int
    capacities: CapacityKeys
    function: str | None = None
    values: dict[str, float] = {}
    depends_on: list[str] = []
    floor_nodes: list[int] = []
    gravity: float | None = None
    storey_heights: list[float] = []
    period_s: float | None = None
    direction: int = 1


class DemandKeys(Keys):
    residual_drift: float | None = None
    roof_drift: float | None = None
    floor_acceleration_g: float | None = None


class UntilKeys(Keys):
    width: float
    most_runs: int
    limit_state: str | None = None


class AnalysisKeys(Keys):
    method: Literal["cloud", "stripes", "ida"] = "cloud"
    fidelity: Literal["fibre", "fast"] | None = None
    fibre_runs: int | None = None
    stripes_g: list[float] | None = None
    stripes_m_s: list[float] | None = None
    runs_a_sample: int | None = None
    until: UntilKeys | None = None
    intensity_measure: str = "pga_g"
    samples: int | None = None
    scale_to_g: Range | None = None
    scale_to_m_s: Range | None = None
    spacing: Literal["linear", "logarithmic"] | None = None
    resolution: Literal["standard", "fine"] | None = None
    collapse_drift: float | None = None
    time_limit_s: float | None = None


class FragilityKeys(Keys):
    demand_model: Literal["censored", "published"] | None = None
    building_model: Literal["governing-storey", "all-storeys", "series"] | None = None
    bilinear: bool | None = None
    joint: bool | None = None
    capacity_dispersion: float | None = None
    model_dispersion: float | None = None


class FractileKeys(Keys):
    level: float
    hazard: str


class SiteKeys(Keys):
    name: str
    hazard: str
    fractiles: list[FractileKeys] = []
    longitude_deg: float | None = None
    latitude_deg: float | None = None
    columns: list[str] | None = None


class TargetKeys(Keys):
    DL: float | None = None
    SD: float | None = None
    CP: float | None = None


class ReliabilityKeys(Keys):
    years: float | None = None
    confidence: float | None = None
    intervals: Literal["bootstrap", "pymc"] | None = None
    targets: TargetKeys = TargetKeys()


class StudyKeys(Keys):
    format: int = STUDY_FORMAT
    title: str | None = None
    seed: int | None = None
    properties: PropertyKeys | None = None
    variables: dict[str, Uncertain] = {}
    models: list[ModelKeys] = []
    demands: DemandKeys = DemandKeys()
    correlations: list[CorrelationKeys] = []
    sections: dict[str, SectionKeys] = {}
    panels: dict[str, PanelKeys] = {}
    building: BuildingKeys = BuildingKeys()
    frames: list[FrameKeys] = []
    design: DesignKeys | None = None
    prices: PriceKeys | None = None
    motions: MotionKeys | None = None
    analysis: AnalysisKeys = AnalysisKeys()
    capacity: ColumnCapacityKeys | None = None
    damage: DamageKeys | None = None
    fragility: FragilityKeys = FragilityKeys()
    sites: list[SiteKeys] = []
    reliability: ReliabilityKeys = ReliabilityKeys()
    optimize: dict[str, Any] | None = None
    pushover: dict[str, Any] | None = None
    strengthen: dict[str, Any] | None = None
    train: dict[str, Any] | None = None
