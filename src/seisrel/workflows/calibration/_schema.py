"""The keys of a calibration's study file."""

from typing import Annotated, Literal

from pydantic import Field

from seisrel.specimens.internal import ForceBasis
from seisrel.workflows.files import STUDY_FORMAT, Keys, Names

_PROPERTIES = ["nu", "lg(ls_h)", "lg(rho_t)", "lg(omega_w)"]


class DatabaseKeys(Keys):
    database: Literal["peer", "aci369", "table"]
    tables: Names
    histories: str | None = None
    damage: str | None = None
    units: str | None = None
    failure_modes: list[Literal["flexure", "flexure-shear", "shear"]] = Field(["flexure"])
    leave_out: dict[str, str] = Field({})
    impute_ft: bool = False


class PriorKeys(Keys):
    median: float
    dispersion: float


class IndexKeys(Keys):
    name: str = "park-ang"
    models: Annotated[
        list[Literal["hierarchical", "pooled", "properties"]], Field(min_length=1)
    ] = Field(["hierarchical", "pooled"])
    properties: Annotated[list[str], Field(min_length=1)] = _PROPERTIES
    state: Literal["u10", "u20", "u50"] = "u20"
    monotonic: str | None = None
    force: ForceBasis | None = None
    yield_force_ratio: float | None = None
    thresholds: list[str] = Field([])
    folds: int = 5
    priors: dict[str, PriorKeys] = Field({})


class CapacityModelKeys(Keys):
    models: Annotated[list[str], Field(min_length=1)]
    force: ForceBasis = "reported"
    priors: dict[str, PriorKeys] = Field({})


class SamplerKeys(Keys):
    chains: int | None = None
    draws: int | None = None
    tune: int | None = None
    target_accept: float | None = None


class CalibrationKeys(Keys):
    format: int = STUDY_FORMAT
    title: str | None = None
    seed: int = 0
    tests: DatabaseKeys
    index: IndexKeys | None = None
    capacity: CapacityModelKeys | None = None
    sampler: SamplerKeys = SamplerKeys()
