"""The order of the steps for building classes."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

import pandas as pd

from seisrel.campaign import Progress
from seisrel.campaign.internal import WorkersError
from seisrel.errors import AnalysisError
from seisrel.fragility import Fragility, write_nrml
from seisrel.workflows.classes import _tables
from seisrel.workflows.classes._file import ClassStudy
from seisrel.workflows.classes._fit import FittedClass, fit_classes
from seisrel.workflows.classes._notes import class_notes, provenance
from seisrel.workflows.common import REPORT_NAME, workflow, write_tables
from seisrel.workflows.run import StudyResults, run_study
from seisrel.workflows.study import Study

NRML_NAME, BUILDINGS_FOLDER = "fragility.xml", "buildings"
_OUTPUTS = (REPORT_NAME, NRML_NAME, "fragility.csv", "reliability.csv", "buildings.csv")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ClassResults:
    """Each table is also in `folder`, and `of_buildings` is the study of the sampled buildings.

    `curves` are by class and limit state. A class with one of the `problems` has none. Read the
    `notes` before relying on the numbers.
    """

    folder: Path
    curves: Mapping[str, Mapping[str, Fragility]]
    fragility: pd.DataFrame
    reliability: pd.DataFrame
    buildings: pd.DataFrame
    of_buildings: StudyResults
    notes: list[str]
    problems: list[str]
    _fitted: Mapping[str, FittedClass]


@workflow
def run_classes(
    classes: ClassStudy,
    folder: str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str, Progress], None] | None = None,
) -> ClassResults:
    """Analyse the buildings as `run_study` does, then write each class's fragility.

    `seisrel.report.write_class_report` makes the report from the results.
    """
    folder = Path(folder)
    # An earlier run's curves must not outlive a failure of this one.
    write_tables(folder, {}, stale=_OUTPUTS)
    run = partial(
        run_study,
        folder=folder / BUILDINGS_FOLDER,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
    )
    results, unfitted = _with_those_that_fit(classes.study, run)
    fitted, problems = fit_classes(classes, results)
    tables = {
        "fragility": _tables.fragility_table(results.study, fitted),
        "reliability": _tables.reliability_table(results, fitted),
        "buildings": _tables.buildings_table(classes, results, unfitted),
    }
    write_tables(folder, tables)
    curves = {name: each.curves for name, each in fitted.items()}
    if curves:
        write_nrml(curves, folder / NRML_NAME, description=provenance(results.study, fitted))
    return ClassResults(
        folder=folder,
        curves=curves,
        of_buildings=results,
        notes=class_notes(classes, results, fitted, unfitted, tables["reliability"]),
        problems=problems,
        _fitted=fitted,
        **tables,
    )


def _with_those_that_fit(
    study: Study, run: Callable[[Study], StudyResults]
) -> tuple[StudyResults, dict[str, str]]:
    """A study stops at a frame that fails, so it is resumed without it. Gives the reasons too."""
    unfitted: dict[str, str] = {}
    while names := [name for name in study.frames if name not in unfitted]:
        outcome = _attempt(study, names, run)
        if isinstance(outcome, StudyResults):
            return outcome, unfitted
        failed = {name: outcome for name in names if outcome.startswith(f"frame '{name}'")}
        if not failed:
            alone = {name: _attempt(study, [name], run) for name in names}
            failed = {name: each for name, each in alone.items() if isinstance(each, str)}
        if not failed:
            raise AnalysisError(outcome)
        for name, message in failed.items():
            place = rf"^frame '{re.escape(name)}'( \(its runs are in .*?analyses\.csv\))?: "
            unfitted[name] = re.sub(place, "", message)
    name, reason = next(iter(unfitted.items()))
    raise AnalysisError(f"no building could be analysed and fitted. {name}: {reason}")


def _attempt(
    study: Study, names: list[str], run: Callable[[Study], StudyResults]
) -> StudyResults | str:
    frames = {name: study.frames[name] for name in names}
    designs = {name: study.designs[name] for name in names}
    try:
        return run(replace(study, frames=frames, designs=designs))
    except WorkersError:
        raise
    except AnalysisError as error:
        return str(error)
