"""Reading a study file, and the records and hazard curves that it names."""

from collections.abc import Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.buildings import Properties
from seisrel.errors import InputError, located
from seisrel.hazard import HazardCurve, read_hazard
from seisrel.measures import IntensityMeasure
from seisrel.sampling import Variable
from seisrel.workflows.common import target_spectrum
from seisrel.workflows.files._capacity_keys import calibrated_fields
from seisrel.workflows.files._frame_keys import StudyFrames, build_frames
from seisrel.workflows.files._model_keys import model_fields
from seisrel.workflows.files._motion_keys import read_motions
from seisrel.workflows.files._schema import (
    AnalysisKeys,
    CorrelationKeys,
    MotionKeys,
    PropertyKeys,
    SiteKeys,
    StudyKeys,
    VariableKeys,
)
from seisrel.workflows.files._toml import read_keys
from seisrel.workflows.study import Precision, Study, is_in_space, plan_study

_AS_STATED = ("seed", "years", "confidence", "intervals")


def load_study(path: str | PathLike[str]) -> Study:
    """Read and check a study file in full, and design any frames that it asks for.

    Parameters
    ----------
    path
        The TOML file. Paths in it count from its own folder.

    Returns
    -------
    Study
        With its records and hazard curves read. Nothing has been analysed.

    Raises
    ------
    InputError
        If the file, or one that it names, is wrong. The message gives the place and the remedy.
    """
    path = Path(path)
    with located(path):
        keys = read_keys(path, StudyKeys)
        if keys.motions is None:
            raise InputError("'motions' is missing; add it")
        if keys.models:
            structures = model_fields(keys, path)
        else:
            properties, variables = _properties(keys)
            structures = vars(build_frames(keys, properties, path.stem)) | {"variables": variables}
            del structures["references"]
        if keys.analysis.method != "cloud" and keys.fragility.building_model == "governing-storey":
            raise InputError("stripes and IDA count failure in any storey; remove building_model")
        paired = is_in_space(structures.get("frames", {}))
        stated = keys.given() | keys.reliability.given()
        study = Study(
            **structures,
            correlations=correlation_pairs(keys.correlations),
            **shaking_fields(keys.analysis, keys.sites, keys.motions, path.parent, paired),
            demand_limits=keys.demands.given(),
            targets=keys.reliability.targets.given(),
            **calibrated_fields(keys, path.parent),
            **keys.fragility.given(),
            **{key: stated[key] for key in _AS_STATED if key in stated},
        )
        # Only sampling shows whether a distribution gives impossible values.
        plan_study(study)
    return study


def shaking_fields(
    analysis: AnalysisKeys,
    sites: Sequence[SiteKeys],
    motions: MotionKeys,
    folder: Path,
    paired: bool = False,
) -> dict[str, Any]:
    """The fields of a `Study` that these three tables give."""
    with located("analysis"):
        fields = _analysis(analysis)
    fields |= _sites(sites, fields["intensity_measure"], folder)
    with located("motions"):
        fields["records"], fields["notes"] = read_motions(motions, folder, paired=paired)
        fields["notes"] += [note for curve in fields["sites"].values() for note in curve.notes]
        if motions.match is not None:
            with located("match"):
                fields["target_spectrum"] = target_spectrum(**motions.match.given(), folder=folder)
    return fields


def load_frames(path: Path) -> StudyFrames:
    """Design or read the frames alone, which needs no records or sites."""
    with located(path):
        keys = read_keys(path, StudyKeys)
        return build_frames(keys, _properties(keys)[0], path.stem)


def _properties(keys: StudyKeys) -> tuple[Properties, dict[str, Variable]]:
    if keys.models:
        raise InputError("the study has [[models]], and no frames to design")
    if keys.properties is None:
        raise InputError("'properties' is missing; add it")
    if keys.variables:
        raise InputError("[variables] are for [[models]]; give a frame's under [properties]")
    return _sampled_properties(keys.properties)


@located("properties")
def _sampled_properties(keys: PropertyKeys) -> tuple[Properties, dict[str, Variable]]:
    values, variables = keys.given(), {}
    for name, value in values.items():
        if isinstance(value, VariableKeys):
            with located(name):
                variables[name] = Variable(**value.given())
    means = {name: variable.expected_value for name, variable in variables.items()}
    return Properties(**values | means), variables


def correlation_pairs(entries: Sequence[CorrelationKeys]) -> Mapping[tuple[str, str], float]:
    pairs = {(entry.between[0], entry.between[1]): entry.rank_correlation for entry in entries}
    if len(pairs) < len(entries):
        raise InputError("correlations: a pair is given twice; remove one")
    return pairs


def _analysis(keys: AnalysisKeys) -> dict[str, Any]:
    with located("intensity_measure"):
        measure = IntensityMeasure.parse(keys.intensity_measure)
    given = keys.given()
    given["intensity_measure"] = measure
    unit = measure.unit.replace("/", "_")
    for stem, what in (("scale_to", "the range"), ("stripes", "the stripes")):
        if f"{stem}_{unit}" in given:
            given[stem] = tuple(given.pop(f"{stem}_{unit}"))
        if any(key.startswith(f"{stem}_") for key in given):
            raise InputError(f"{measure} is in {measure.unit}; give {what} as {stem}_{unit} alone")
    for key, method in (("spacing", "cloud"), ("runs_a_sample", "ida")):
        if key in given and keys.method != method:
            raise InputError(f'{key} applies to method = "{method}"; remove it')
    if "spacing" in given and "scale_to" not in given:
        raise InputError(f"spacing applies to scaled records; add scale_to_{unit}, or remove it")
    if keys.until is not None:
        with located("until"):
            given["until"] = Precision(**keys.until.given())
    return given


def _sites(entries: Sequence[SiteKeys], measure: IntensityMeasure, folder: Path) -> dict[str, Any]:
    sites: dict[str, HazardCurve] = {}
    fractiles = {}
    for site in entries:
        with located(f"site '{site.name}'"):
            if site.name in sites or not site.name.strip():
                raise InputError("the name is empty or used twice; give each site its own")
            location = None
            if site.longitude_deg is not None and site.latitude_deg is not None:
                location = (site.longitude_deg, site.latitude_deg)
            elif site.longitude_deg is not None or site.latitude_deg is not None:
                raise InputError("give both longitude_deg and latitude_deg")
            read = partial(
                read_hazard, site=location, columns=site.columns, measure=measure, folder=folder
            )
            sites[site.name] = read(site.hazard)
            if site.fractiles:
                fractiles[site.name] = {each.level: read(each.hazard) for each in site.fractiles}
                if len(fractiles[site.name]) < len(site.fractiles):
                    raise InputError("a fractile is given twice; remove one")
    return {"sites": sites, "fractiles": fractiles}
