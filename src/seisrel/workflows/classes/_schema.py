"""The keys of a file of building classes: a study's, with room for choices and distributions."""

from collections.abc import Mapping
from typing import Annotated, Any, Generic, Literal, TypeVar, get_args

from pydantic import Discriminator, Field, Tag, create_model, model_validator
from pydantic_core import PydanticCustomError

from seisrel.workflows.files import (
    STUDY_FORMAT,
    AnalysisKeys,
    ColumnCapacityKeys,
    CorrelationKeys,
    DesignKeys,
    FragilityKeys,
    Keys,
    MotionKeys,
    PanelKeys,
    PropertyKeys,
    ReliabilityKeys,
    SchemeEntry,
    SiteKeys,
    VariableKeys,
)

T = TypeVar("T")


class ChoiceKeys(Keys, Generic[T]):
    choices: list[T]
    weights: list[float] | None = None

    @model_validator(mode="before")
    @classmethod
    def _refuse_a_bare_list(cls, given: Any) -> Any:
        if isinstance(given, list):
            raise PydanticCustomError("bare_list", "give one value, or { choices = [...] }")
        return given


def _varied(kind: Any) -> Any:
    """One value, a choice among values, or for a real number a distribution."""

    def form(value: Any) -> str:
        if not isinstance(value, dict):
            return "<list>" if isinstance(value, list) else "<one>"
        if kind is float:
            return "<list>" if {"choices", "weights"} & set(value) else "<table>"
        is_scheme = kind is SchemeEntry and not {"choices", "weights"} & set(value)
        return "<one>" if is_scheme else "<list>"

    forms: Any = Annotated[kind, Tag("<one>")] | Annotated[ChoiceKeys[kind], Tag("<list>")]
    if kind is float:
        forms |= Annotated[VariableKeys, Tag("<table>")]
    return Annotated[forms, Discriminator(form)]


def _table(name: str, kinds: Mapping[str, Any]) -> Any:
    """Every key is optional, as the class or the file may give it."""
    fields: dict[str, Any] = {key: (_varied(kind) | None, None) for key, kind in kinds.items()}
    return create_model(name, __base__=Keys, **fields)


_OF_DESIGN = {
    key: (get_args(field.annotation) or [field.annotation])[0]
    for key, field in DesignKeys.model_fields.items()
    if key not in ("schemes", "sweep", "references")
}
_Building: Any = _table(
    "ClassBuildingKeys",
    {
        "storeys": Annotated[int, Field(ge=1, le=60)],
        "bays": Annotated[int, Field(ge=1, le=30)],
        "storey_height_m": float,
        "ground_storey_height_m": float,
        "bay_width_m": float,
        "infill": Literal["bare", "full", "open-ground-storey"],
        "panel": str,
    },
)
_Design: Any = _table("ClassDesignKeys", _OF_DESIGN | {"scheme": SchemeEntry})
_Properties: Any = _table("ClassPropertyKeys", dict.fromkeys(PropertyKeys.model_fields, float))

REQUIRED = {
    "building": ["storeys", "bays", "storey_height_m", "bay_width_m", "infill"],
    "design": [
        *(key for key, field in DesignKeys.model_fields.items() if field.is_required()),
        "tributary_width_m",
        "dead_load_kn_m2",
    ],
    "properties": [key for key, field in PropertyKeys.model_fields.items() if field.is_required()],
}


class DescriptionKeys(Keys):
    """What a class may state, and the file may state for all its classes."""

    building: _Building = _Building()
    design: _Design = _Design()
    properties: _Properties = _Properties()
    correlations: list[CorrelationKeys] = Field(default_factory=list)
    buildings: int = 20


class ClassKeys(DescriptionKeys):
    name: str


class ClassFileKeys(DescriptionKeys):
    format: int = STUDY_FORMAT
    title: str | None = None
    seed: int = 0
    classes: Annotated[list[ClassKeys], Field(min_length=1)]
    panels: dict[str, PanelKeys] = Field(default_factory=dict)
    motions: MotionKeys
    analysis: AnalysisKeys = AnalysisKeys()
    capacity: ColumnCapacityKeys | None = None
    fragility: FragilityKeys = FragilityKeys()
    sites: list[SiteKeys] = Field(default_factory=list)
    reliability: ReliabilityKeys = ReliabilityKeys()
