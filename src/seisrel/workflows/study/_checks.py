"""Whether a study's choices of method and model fit together."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from seisrel.buildings import AnyFrame, SpaceFrame
from seisrel.errors import InputError, require_between, suggestion
from seisrel.fragility.internal import FEWEST_PAIRS
from seisrel.motions import Motion, RecordPair

if TYPE_CHECKING:
    from seisrel.workflows.study._study import Study

_LARGEST_LIMITS = {"residual_drift": 0.2, "roof_drift": 0.2, "floor_acceleration_g": 10.0}
_FEWEST_COUNTED = 5
_COLUMN_OF_ANALYSES = re.compile(
    r"_.*|frame|case|sample|record|outcome|cpu_s|scale_factor|period_s|step_s|time_reached_s|"
    r"retries|messages|park_ang_beta|pga_g|roof_drift|(residual_)?drift_\d+|floor_acceleration_\d+_g"
)


def check_method(study: "Study") -> None:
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


def check_fidelity(study: "Study") -> None:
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


def is_in_space(frames: Mapping[str, AnyFrame]) -> bool:
    kinds = {isinstance(frame, SpaceFrame) for frame in frames.values()}
    if len(kinds) > 1:
        raise InputError(
            "plane frames take single records and buildings in 3D take pairs; give each kind its "
            "own study"
        )
    return any(kinds)


def check_pairs(frames: Mapping[str, AnyFrame], records: Sequence[Motion]) -> None:
    in_space = is_in_space(frames)
    if any(isinstance(record, RecordPair) != in_space for record in records):
        raise InputError(
            "a building in 3D takes pairs, and anything else single records; see pair_records"
        )
    if len({getattr(record, "component", None) for record in records}) > 1:
        raise InputError("the pairs measure their intensity in different ways; give one component")


def check_damage(study: "Study") -> None:
    if study.member_damage is not None and study.park_ang_beta is None:
        raise InputError("a damage rule needs park_ang_beta; give it")
    if study.member_damage is not None and study.models:
        raise InputError("a damage rule needs the members of a frame, not [[models]]; remove it")


def check_models(study: "Study") -> None:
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
