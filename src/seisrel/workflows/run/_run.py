"""The order of the steps in a study."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from os import PathLike
from pathlib import Path

import pandas as pd

from seisrel.campaign import Progress
from seisrel.capacity import StoreyCapacity, StoreyPushover
from seisrel.errors import InputError, located, require_between
from seisrel.motions import Motion
from seisrel.workflows.common import (
    REPORT_NAME,
    Runner,
    match_cases,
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
    Assessment,
    Histories,
    Plan,
    Study,
    Verdict,
    assess,
    capacities_from,
    corrected,
    extended,
    fresh_draws,
    next_levels,
    plan_study,
    planned_histories,
    precision_note,
    samples_and_groups,
    verification_note,
    verify_cases,
    widest_interval,
    with_fibre_runs,
)

SHEET_NAME = "design.html"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StudyResults:
    """Each table is also in `folder`, as a CSV file of the same name, unless it does not apply.

    `notes` say what was left out or extrapolated: read them before relying on the numbers.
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


_OUTPUTS = [REPORT_NAME, SHEET_NAME, *EXCHANGE_FILES]
_OUTPUTS += [f"{each.name}.csv" for each in fields(StudyResults) if "DataFrame" in str(each.type)]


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
    """Analyse what the store in `folder` lacks, then fit, convolve and write the tables.

    `verify` cases are also run at fine resolution. `progress` gets the name of each stage and
    how far it has come. `seisrel.report.write_report` makes the report from the results.
    """
    folder = Path(folder)
    _check_verify(study, verify)
    run = Runner(
        folder=folder,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
        time_limit_s=study.time_limit_s,
    )
    records, early = study.records, {}
    if study.target_spectrum is not None:
        records = run("Matching", {"": match_cases(records, study.target_spectrum)})[""]
        early["matching"] = matching_table(study.records, records, study.target_spectrum)
    plan = plan_study(study, records)
    pushovers = run("Pushovers", plan.pushovers)
    capacities = _capacities(study, plan, pushovers)
    early |= {
        "sections": sections_table(study.frames),
        "regularity": regularity_table(plan.mean_frames),
        "capacities": _tables.capacities_table(capacities),
    }
    histories, rounds = planned_histories(study, plan, run), []
    histories, corrections = with_fibre_runs(study, histories, run)
    while True:
        early["analyses"] = marked_runs(study, _tables.analyses_table(histories), corrections)
        # Written before the fits, which may fail; an earlier study's results must not outlive them.
        write_tables(folder, early, stale=_OUTPUTS)
        assessments, verdicts = _assess(study, plan, pushovers, capacities, histories, folder)
        assessments |= {n: corrected(assessments[n], each) for n, each in corrections.items()}
        if study.until is None:
            break
        rounds.append(widest_interval(study, assessments))
        if not len(levels := next_levels(study, assessments, rounds)):
            break
        added = fresh_draws(study, records, histories[rounds[-1].frame].draws, levels, len(rounds))
        draws = dict.fromkeys(histories, added)
        histories = extended(study, plan, histories, draws, f"Round {len(rounds) + 1}", run)

    tables, notes = fast_tables(study, assessments)
    notes += [precision_note(study, rounds[-1])] if rounds else []
    tables |= {
        "psdm": _tables.psdm_table(assessments),
        "storey_fragility": _tables.storey_fragility_table(assessments),
        "fragility": _tables.fragility_table(study, assessments),
        "reliability": _tables.reliability_table(study, assessments, verdicts),
        "precision": pd.DataFrame(rounds),
    } | compare(study, assessments, verdicts)
    notes += study_notes(study, records, assessments, early | tables)
    for more, remarks in (
        method_tables(study, assessments, histories),
        damage_tables(study, assessments, histories),
        driver_tables(study, records, assessments, verdicts, histories),
    ):
        tables, notes = tables | more, notes + remarks
    tables |= marked_tables(study, tables)
    if verify:
        tables["verification"] = verify_cases(study, histories, verify, run)
        notes.append(verification_note(tables["verification"]))
    write_tables(folder, tables)
    notes += write_exchange_files(study, assessments, folder)
    return StudyResults(
        study=study,
        folder=folder,
        notes=notes,
        _matched=records,
        _assessments=assessments,
        **early | tables,
    )


def _check_verify(study: Study, verify: int) -> None:
    require_between("verify", verify, 0, 10**6)
    if verify and study.resolution == "fine":
        raise InputError("the study already runs at fine resolution; there is nothing to verify")
    if verify and study.fidelity == "fast":
        raise InputError("--verify checks the fibre model; for the fast one, set fibre_runs")


def _capacities(
    study: Study, plan: Plan, pushovers: Mapping[str, Sequence[StoreyPushover]]
) -> dict[str, Sequence[StoreyCapacity]]:
    capacities = {}
    for name in study.storeys:
        with located(f"frame '{name}'"):
            capacities[name] = study.capacities.get(name) or capacities_from(
                study, plan.mean_frames[name], pushovers[name], plan.capacity_errors
            )
    return capacities


def _assess(
    study: Study,
    plan: Plan,
    pushovers: Mapping[str, Sequence[StoreyPushover]],
    capacities: Mapping[str, Sequence[StoreyCapacity]],
    histories: Mapping[str, Histories],
    folder: Path,
) -> tuple[dict[str, Assessment], dict[str, list[Verdict]]]:
    assessments, verdicts = {}, {}
    for name, each in histories.items():
        with located(f"frame '{name}' (its runs are in {folder / 'analyses.csv'})"):
            assessments[name] = assess(
                study,
                plan.mean_frames.get(name),
                pushovers.get(name, []),
                capacities[name],
                each.draws[study.intensity_measure.name].to_numpy(),
                each.responses,
                *samples_and_groups(each.draws),
            )
            # So that a study with no site fails here too, under the frame's name.
            assessments[name].building_fragility("CP", None)
            verdicts[name] = assessments[name].verdicts()
    return assessments, verdicts
