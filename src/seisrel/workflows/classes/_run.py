"""The order of the steps for building classes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import pandas as pd

from seisrel.campaign import Progress
from seisrel.campaign.internal import holding
from seisrel.errors import AnalysisError
from seisrel.fragility import Fragility, write_nrml
from seisrel.workflows.classes import _tables
from seisrel.workflows.classes._file import ClassStudy
from seisrel.workflows.classes._fit import FittedClass, fit_classes
from seisrel.workflows.classes._notes import class_notes, provenance
from seisrel.workflows.common import REPORT_NAME, Runner, workflow, write_tables
from seisrel.workflows.run import StudyResults, write_early_tables, write_results
from seisrel.workflows.study import StudyAnalysis, analyse_study

NRML_NAME, BUILDINGS_FOLDER = "fragility.xml", "buildings"
_OUTPUTS = (REPORT_NAME, NRML_NAME, "fragility.csv", "reliability.csv", "buildings.csv")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ClassResults:
    """The fragility of building classes. docs/classes.md gives the tables' columns.

    Each table that applies is also in `folder`, as a CSV file of the same name.

    Attributes
    ----------
    folder
        Where the files are.
    curves
        The lognormal fragility curves, by class and limit state.
    fragility
        Their medians and dispersions, with the parts of each dispersion and the intervals.
    reliability
        The mean annual frequency and the reliability index of each class, site and limit state.
    buildings
        Every sampled building, with its values and its own curves, or the reason that it has none.
    of_buildings
        The study of the buildings that were fitted.
    notes
        What was left out or extrapolated. Read them before relying on the numbers.
    problems
        Why each class that has no curves has none.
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

    A building that fails is left out of its class, and the notes say why.
    `seisrel.report.write_class_report` makes the report from the results.

    Parameters
    ----------
    classes
        From `load_classes`.
    folder
        Where the results go. The store and the study of the buildings go into its folder
        "buildings".
    jobs
        Worker processes; by default one a core. On a cluster, the most cases at a time.
    scheduler
        The address of a Dask scheduler, as in tcp://HOST:PORT, whose workers run the analyses.
    progress
        Called with the name of each stage and how far it has come.

    Returns
    -------
    ClassResults
        The curves, the tables and the notes. Look at its `problems` too.

    Raises
    ------
    AnalysisError
        If no building at all can be analysed and fitted.
    """
    folder = Path(folder)
    # An earlier run's curves must not outlive a failure of this one.
    write_tables(folder, {}, stale=_OUTPUTS)
    run = Runner(
        folder=folder / BUILDINGS_FOLDER, jobs=jobs, scheduler=scheduler, progress=progress
    )
    with holding(run.folder):
        analysis = analyse_study(classes.study, run)
        results = _of_those_assessed(analysis, run)
    unfitted = {name: failure.reason for name, failure in analysis.failures.items()}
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


def fitted_classes(results: ClassResults) -> Mapping[str, FittedClass]:
    """What the tables were made from, by class."""
    return results._fitted


def _of_those_assessed(analysis: StudyAnalysis, run: Runner) -> StudyResults:
    """The results of a study of the buildings that did not fail."""
    if not analysis.assessments:
        if analysis.runs.histories:
            write_early_tables(analysis.runs, run.folder)
        first = next(iter(analysis.failures.values()))
        raise AnalysisError(
            f"no building could be analysed and fitted. {first.frame}: {first.reason}"
        )
    runs = analysis.runs.of_frames(analysis.assessments)
    return write_results(replace(analysis, runs=runs), write_early_tables(runs, run.folder), run)
