"""Reading a file of building classes, and sampling and designing its buildings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.buildings import Panel
from seisrel.errors import InputError, located
from seisrel.workflows.classes._buildings import SampledBuilding, sample_class
from seisrel.workflows.classes._schema import ClassFileKeys
from seisrel.workflows.files import StudyKeys, calibrated_fields, read_keys, shaking_fields
from seisrel.workflows.study import Study, plan_study


@dataclass(frozen=True, kw_only=True, eq=False)
class ClassStudy:
    """Building classes, with their buildings sampled and designed. `load_classes` makes one.

    Attributes
    ----------
    study
        It has a frame for each building that could be designed.
    notes
        On the sampling. They name the buildings that could not be designed.
    """

    study: Study
    notes: Sequence[str]
    _classes: Mapping[str, Sequence[SampledBuilding]]


def load_classes(path: str | PathLike[str]) -> ClassStudy:
    """Read and check a file of classes in full, and design every building sampled from them.

    Parameters
    ----------
    path
        The TOML file. Paths in it count from its own folder.

    Returns
    -------
    ClassStudy
        What `run_classes` takes.

    Raises
    ------
    InputError
        If the file is wrong, or over a fifth of a class cannot be designed.
    """
    path = Path(path)
    with located(path):
        keys = read_keys(path, ClassFileKeys)
        _check_fits(keys)
        settings, panels = _settings(keys, path.parent), {}
        for name, panel in keys.panels.items():
            with located(f"panels.{name}"):
                if name in ("open", "bare", "full", "open-ground-storey"):
                    raise InputError("this name has a meaning of its own in infill; choose another")
                panels[name] = Panel(**panel.given())
        classes, notes = {}, []
        for each in keys.classes:
            with located(f"class '{each.name}'"):
                if each.name in classes:
                    raise InputError("the name is used twice; give each class its own")
                classes[each.name], remarks = sample_class(keys, each, panels)
                notes += remarks
        buildings = [building for sampled in classes.values() for building in sampled]
        designs = {each.name: each.design for each in buildings if each.design}
        notes += [
            f"{e.name} is left out of its class: {e.refusal}." for e in buildings if e.refusal
        ]
        study = Study(
            title=keys.title or path.stem,
            frames={name: design.frame for name, design in designs.items()},
            designs=designs,
            **settings,
        )
        plan_study(study)
    return ClassStudy(study=study, notes=notes, _classes=classes)


def _check_fits(keys: ClassFileKeys) -> None:
    lognormal = "a class is made of lognormal curves"
    for wrong, key, reason in (
        (keys.fragility.bilinear, "fragility.bilinear", lognormal),
        (keys.fragility.building_model == "series", "fragility.building_model", lognormal),
        (
            keys.analysis.method != "cloud" and keys.fragility.building_model == "governing-storey",
            "fragility.building_model",
            "stripes and IDA count failure in any storey",
        ),
        (
            keys.reliability.intervals == "pymc",
            "reliability.intervals",
            "a class needs resamples that its buildings share, which only the bootstrap gives",
        ),
        (keys.analysis.until, "analysis.until", "a class's precision rests on its buildings too"),
    ):
        if wrong:
            raise InputError(f"{key}: {reason}; remove it")


def _settings(keys: ClassFileKeys, folder: Path) -> dict[str, Any]:
    """The fields of a `Study` that all the buildings share."""
    return (
        {"seed": keys.seed}
        | shaking_fields(keys.analysis, keys.sites, keys.motions, folder)
        | calibrated_fields(StudyKeys(capacity=keys.capacity), folder)
        | keys.fragility.given()
        | keys.reliability.given()
        | {"targets": keys.reliability.targets.given()}
    )
