"""Running a study, and the order in which its tables are made."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from os import PathLike
from pathlib import Path

import pandas as pd

from seisrel.assessment import Assessment
from seisrel.campaign import Progress
from seisrel.errors import AnalysisError, InputError, require_between
from seisrel.motions import Motion
from seisrel.workflows.common import (
    REPORT_NAME,
    Runner,
    matching_table,
    workflow,
    write_tables,
)
from seisrel.workflows.run import _tables
from seisrel.workflows.run._comparison import compare
from seisrel.workflows.run._damage_tables import damage_tables
from seisrel.workflows.run._design_tables import regularity_table, sections_table
from seisrel.workflows.run._driver_tables import driver_tables
from seisrel.workflows.run._exchange import EXCHANGE_FILES, write_exchange_files
from seisrel.workflows.run._fast_tables import fast_tables, marked_runs, marked_tables
from seisrel.workflows.run._method_tables import method_tables
from seisrel.workflows.run._notes import study_notes
from seisrel.workflows.study import (
    Step,
    Study,
    StudyAnalysis,
    StudyRuns,
    analyse_study,
    frame_place,
    precision_note,
    verification_note,
    verify_cases,
)

SHEET_NAME = "design.html"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StudyResults:
    """The tables of a study. docs/results.md gives their columns.

    Each is also in `folder`, as a CSV file of the same name. One that does not apply is empty or
    None, and has no file.

    Attributes
    ----------
    study
        What was run.
    folder
        Where the files are.
    analyses
        Each nonlinear time-history analysis: its sample, record, outcome and peak interstorey
        drifts.
    capacities
        Each storey's drift capacity at each limit state.
    psdm
        Each storey's probabilistic seismic demand model.
    storey_fragility
        Each storey's curve for each limit state.
    fragility
        Each frame's curve for each limit state, with intervals. The storey that governs is the
        first site's.
    reliability
        The mean annual frequency and the reliability index of each frame, site and limit state.
    verification
        The drifts of the cases that were also run at fine resolution.
    notes
        What was left out or extrapolated. Read them before relying on the numbers.
    comparison
        Each frame's index, margins, quantities and cost.
    differences
        The differences in index between frames of one geometry, with intervals.
    sections
        The members' sizes, bars and ties.
    regularity
        Each storey's stiffness and strength, and whether a standard finds it soft or weak.
    matching
        How well each matched record meets the target spectrum.
    stripes
        The counts and fits at each stripe of a multiple-stripe analysis.
    ida_percentiles
        The 16th, 50th and 84th percentile curves of an incremental dynamic analysis.
    precision
        The widest interval after each round of a study that runs until it is precise.
    demands
        The curves and indices of the other engineering demand parameters.
    drivers
        What drives each risk.
    risk_by_intensity, risk_by_storey
        The shares of each risk by band of intensity, and by storey.
    sobol
        The Sobol indices of the variables in the scatter of the demand.
    measures
        The efficiency and sufficiency of several intensity measures, for a cloud.
    fast_model
        What the fibre runs changed in a fast study, and the error that is left.
    fast_pairs
        The drifts of the cases that both models ran.
    members
        Each member's Park-Ang index in each run.
    building_damage
        The building's damage index and state in each run.
    damage_reliability
        The curves and indices of collapse prevention by the damage index.
    """

    study: Study
    folder: Path
    analyses: pd.DataFrame
    capacities: pd.DataFrame
    psdm: pd.DataFrame
    storey_fragility: pd.DataFrame
    fragility: pd.DataFrame
    reliability: pd.DataFrame
    verification: pd.DataFrame | None = None
    notes: list[str]
    comparison: pd.DataFrame = field(default_factory=pd.DataFrame)
    differences: pd.DataFrame = field(default_factory=pd.DataFrame)
    sections: pd.DataFrame = field(default_factory=pd.DataFrame)
    regularity: pd.DataFrame = field(default_factory=pd.DataFrame)
    matching: pd.DataFrame | None = None
    stripes: pd.DataFrame = field(default_factory=pd.DataFrame)
    ida_percentiles: pd.DataFrame = field(default_factory=pd.DataFrame)
    precision: pd.DataFrame = field(default_factory=pd.DataFrame)
    demands: pd.DataFrame = field(default_factory=pd.DataFrame)
    drivers: pd.DataFrame = field(default_factory=pd.DataFrame)
    risk_by_intensity: pd.DataFrame = field(default_factory=pd.DataFrame)
    risk_by_storey: pd.DataFrame = field(default_factory=pd.DataFrame)
    sobol: pd.DataFrame = field(default_factory=pd.DataFrame)
    measures: pd.DataFrame = field(default_factory=pd.DataFrame)
    fast_model: pd.DataFrame = field(default_factory=pd.DataFrame)
    fast_pairs: pd.DataFrame = field(default_factory=pd.DataFrame)
    members: pd.DataFrame = field(default_factory=pd.DataFrame)
    building_damage: pd.DataFrame = field(default_factory=pd.DataFrame)
    damage_reliability: pd.DataFrame = field(default_factory=pd.DataFrame)
    _matched: Sequence[Motion] = ()
    _assessments: Mapping[str, Assessment] = field(default_factory=dict)


STUDY_OUTPUTS = [REPORT_NAME, SHEET_NAME, *EXCHANGE_FILES]
STUDY_OUTPUTS += [
    f"{each.name}.csv" for each in fields(StudyResults) if "DataFrame" in str(each.type)
]


@workflow
def run_study(
    study: Study,
    folder: str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    verify: int = 0,
    progress: Callable[[str, Progress], None] | None = None,
) -> StudyResults:
    """Run the analyses that the store lacks, then fit, convolve and write the tables.

    `seisrel.report.write_report` makes the report from the results.

    Parameters
    ----------
    study
        What to run.
    folder
        Where the store and the results go. It is made if need be.
    jobs
        Worker processes; by default one a core. On a cluster, the most cases at a time.
    scheduler
        The address of a Dask scheduler, as in tcp://HOST:PORT, whose workers run the analyses.
    verify
        How many cases to run at fine resolution too.
    progress
        Called with the name of each stage and how far it has come.

    Returns
    -------
    StudyResults
        The tables and the notes.

    Raises
    ------
    AnalysisError
        At the first frame that fails, as when it cannot carry its own weight or its runs give no
        fragility. If a fit fails, analyses.csv has the runs. All that was analysed stays in the
        store.
    """
    folder = Path(folder)
    _check_verify(study, verify)
    run = Runner(folder=folder, jobs=jobs, scheduler=scheduler, progress=progress)
    early: dict[str, pd.DataFrame] = {}
    # Written before the fits, which may fail; an earlier study's results must not outlive them.
    analysis = analyse_study(
        study,
        run,
        stop_at_failure=True,
        before_fits=lambda runs: early.update(write_early_tables(runs, folder)),
    )
    require_assessed(analysis, folder)
    return write_results(analysis, early, run, verify)


def write_early_tables(runs: StudyRuns, folder: Path) -> dict[str, pd.DataFrame]:
    """Those that need no fit. Every output of an earlier study is removed first."""
    study, tables = runs.study, {}
    if study.target_spectrum is not None:
        tables["matching"] = matching_table(study.records, runs.records, study.target_spectrum)
    tables |= {
        "sections": sections_table(study.frames),
        "regularity": regularity_table(runs.mean_frames),
        "capacities": _tables.capacities_table(runs.capacities),
        "analyses": marked_runs(study, _tables.analyses_table(runs.histories), runs.corrections),
    }
    write_tables(folder, tables, stale=STUDY_OUTPUTS)
    return tables


def require_assessed(analysis: StudyAnalysis, folder: Path) -> None:
    """Raise the first failure, if any. Runs that could not be fitted are written for the user."""
    if not analysis.failures:
        return
    failure = next(iter(analysis.failures.values()))
    if failure.step in (Step.TIME_HISTORIES, Step.INTERVALS):
        raise AnalysisError(failure.reason)
    place = frame_place(failure.frame)
    if failure.frame in analysis.runs.histories:
        write_early_tables(analysis.runs, folder)
        place += f" (its runs are in {folder / 'analyses.csv'})"
    raise AnalysisError(f"{place}: {failure.reason}")


def write_results(
    analysis: StudyAnalysis, early: Mapping[str, pd.DataFrame], run: Runner, verify: int = 0
) -> StudyResults:
    """The tables that follow the `early` ones, and the notes. Every frame must be assessed."""
    study, records, histories = analysis.runs.study, analysis.runs.records, analysis.runs.histories
    assessments, rounds = analysis.assessments, analysis.rounds
    tables, notes = fast_tables(study, assessments)
    notes[:0] = analysis.runs.model_notes
    notes += [precision_note(study, rounds[-1])] if rounds else []
    tables |= {
        "psdm": _tables.psdm_table(assessments),
        "storey_fragility": _tables.storey_fragility_table(assessments),
        "fragility": _tables.fragility_table(study, assessments),
        "reliability": _tables.reliability_table(study, assessments),
        "precision": pd.DataFrame(rounds),
    } | compare(study, assessments)
    notes += study_notes(study, records, assessments, {**early, **tables})
    for more, remarks in (
        method_tables(study, assessments, histories),
        damage_tables(study, assessments, histories),
        driver_tables(study, records, assessments, histories),
    ):
        tables, notes = tables | more, notes + remarks
    tables |= marked_tables(study, tables)
    if verify:
        tables["verification"] = verify_cases(study, histories, verify, run)
        notes.append(verification_note(tables["verification"]))
    write_tables(run.folder, tables)
    notes += write_exchange_files(study, assessments, run.folder)
    return StudyResults(
        study=study,
        folder=run.folder,
        notes=notes,
        _matched=records,
        _assessments=assessments,
        **early,
        **tables,
    )


def assessments_of(results: StudyResults) -> Mapping[str, Assessment]:
    """What the tables were made from, by frame."""
    return results._assessments


def applied_records(results: StudyResults) -> Sequence[Motion]:
    """The study's records after any matching, and before they were scaled."""
    return results._matched or results.study.records


def _check_verify(study: Study, verify: int) -> None:
    require_between("verify", verify, 0, 10**6)
    if verify and study.resolution == "fine":
        raise InputError("the study already runs at fine resolution; there is nothing to verify")
    if verify and study.fidelity == "fast":
        raise InputError("--verify checks the fibre model; for the fast one, set fibre_runs")
