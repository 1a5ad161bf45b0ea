"""The order of a study's analyses and fits, from its frames to their assessments."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeVar

from seisrel.assessment import (
    Assessment,
    FastModelCorrection,
    assess,
    corrected,
    require_standing,
    storey_capacities,
)
from seisrel.buildings import AnyFrame
from seisrel.capacity import LIMIT_STATES, StoreyCapacity, StoreyPushover
from seisrel.errors import AnalysisError
from seisrel.motions import Motion
from seisrel.simulation import Outcome
from seisrel.workflows.common import Runner, match_cases
from seisrel.workflows.study._draws import fresh_draws, samples_and_groups
from seisrel.workflows.study._failures import FrameFailure, FrameRunner, Step
from seisrel.workflows.study._fibre_runs import with_fibre_runs
from seisrel.workflows.study._histories import Histories, extended, planned_histories
from seisrel.workflows.study._model_checks import model_notes
from seisrel.workflows.study._plan import Plan, plan_study
from seisrel.workflows.study._precision import WidestInterval, next_levels, widest_interval
from seisrel.workflows.study._study import Study, assessment_options

_Value = TypeVar("_Value")


@dataclass(frozen=True, kw_only=True, eq=False)
class StudyRuns:
    """What a study's analyses gave, before any fit. Each mapping is by frame.

    `records` are the study's, after any matching. `histories` has only the frames that got as far
    as the fits, with a fast model's responses already corrected.
    """

    study: Study
    records: Sequence[Motion]
    mean_frames: Mapping[str, AnyFrame]
    pushovers: Mapping[str, Sequence[StoreyPushover]]
    capacities: Mapping[str, Sequence[StoreyCapacity]]
    histories: Mapping[str, Histories]
    corrections: Mapping[str, FastModelCorrection]
    model_notes: Sequence[str] = ()

    def of_frames(self, names: Collection[str]) -> Self:
        """As if the study had had only these."""

        def kept(by_frame: Mapping[str, _Value]) -> dict[str, _Value]:
            return {name: value for name, value in by_frame.items() if name in names}

        study = replace(
            self.study,
            frames=kept(self.study.frames),
            models=kept(self.study.models),
            designs=kept(self.study.designs),
            capacities=kept(self.study.capacities),
        )
        return replace(
            self,
            study=study,
            mean_frames=kept(self.mean_frames),
            pushovers=kept(self.pushovers),
            capacities=kept(self.capacities),
            histories=kept(self.histories),
            corrections=kept(self.corrections),
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class StudyAnalysis:
    """Each frame is in `assessments`, or in `failures`, which are in the order of their steps.

    A study that runs until it is precise has the widest interval of each of its `rounds`.
    """

    runs: StudyRuns
    assessments: Mapping[str, Assessment]
    failures: Mapping[str, FrameFailure]
    rounds: Sequence[WidestInterval]


def analyse_study(
    study: Study,
    run: Runner,
    *,
    stop_at_failure: bool = False,
    before_fits: Callable[[StudyRuns], object] | None = None,
) -> StudyAnalysis:
    """Run the analyses that the store lacks, and assess each frame. No table is written.

    Parameters
    ----------
    study
        What to analyse.
    run
        The store, the workers and the progress. The time limit is the study's.
    stop_at_failure
        Give up at the first frame that fails. The result then has that failure, and no assessment.
    before_fits
        Gets the runs so far, before each round of fits.

    Returns
    -------
    StudyAnalysis
        For each frame its assessment, or the step at which it failed and why.

    Raises
    ------
    AnalysisError
        Only if the fault is no frame's: the workers fail, or the matching of a record crashes.
    """
    run = replace(run, time_limit_s=study.time_limit_s)
    records, frames = study.records, FrameRunner(run, stop_at_failure)
    if study.target_spectrum is not None:
        records = run("Matching", {"": match_cases(records, study.target_spectrum)})[""]
    plan = plan_study(study, records)
    notes = model_notes(study, plan, run)
    pushovers = frames(Step.PUSHOVERS, "Pushovers", plan.pushovers)
    capacities = _capacities(study, plan, pushovers, frames)
    histories, corrections = with_fibre_runs(study, planned_histories(study, plan, frames), frames)
    runs = StudyRuns(
        study=study,
        records=records,
        mean_frames=plan.mean_frames,
        pushovers=pushovers,
        capacities=capacities,
        histories=histories,
        corrections=corrections,
        model_notes=notes,
    )
    rounds: list[WidestInterval] = []
    while True:
        if before_fits and runs.histories:
            before_fits(runs)
        assessments = _fitted(runs, frames)
        if study.until is None:
            break
        assessments = _with_draws(assessments, [study.until.limit_state], frames)
        if not assessments:
            break
        rounds.append(widest_interval(study, assessments))
        if not len(levels := next_levels(study, assessments, rounds)):
            break
        earlier = runs.histories[rounds[-1].frame].draws
        draws = dict.fromkeys(
            assessments, fresh_draws(study, records, earlier, levels, len(rounds))
        )
        stage = f"Round {len(rounds) + 1}"
        runs = replace(runs, histories=extended(study, plan, runs.histories, draws, stage, frames))
    assessments = _with_draws(assessments, LIMIT_STATES, frames)
    return StudyAnalysis(
        runs=runs, assessments=assessments, failures=frames.failures, rounds=rounds
    )


def _capacities(
    study: Study, plan: Plan, pushovers: Mapping[str, Sequence[StoreyPushover]], frames: FrameRunner
) -> dict[str, Sequence[StoreyCapacity]]:
    capacities = {}
    for name, _ in frames.remaining(study.storeys):
        with frames.catching(name, Step.CAPACITIES):
            capacities[name] = study.capacities.get(name) or storey_capacities(
                plan.mean_frames[name],
                pushovers[name],
                collapse_drift=study.collapse_drift,
                columns=study.column_capacity,
                errors=plan.capacity_errors,
            )
    return capacities


def _fitted(runs: StudyRuns, frames: FrameRunner) -> dict[str, Assessment]:
    options, assessments = assessment_options(runs.study), {}
    for name, each in frames.remaining(runs.histories):
        with frames.catching(name, Step.GRAVITY):
            require_standing(dict(enumerate(each.responses, start=1)))
        if name in frames.failures:
            continue
        with frames.catching(name, Step.FITS):
            if all(run.outcome is Outcome.CRASHED for run in each.responses):
                first = " ".join(each.responses[0].messages.split())
                raise AnalysisError(f"every run crashed; mend the cause of the first: {first}")
            found = assess(
                options,
                runs.mean_frames.get(name),
                runs.pushovers.get(name, []),
                runs.capacities[name],
                each.draws[options.intensity_measure.name].to_numpy(),
                each.responses,
                *samples_and_groups(each.draws),
            )
            if name in runs.corrections:
                found = corrected(found, runs.corrections[name])
            # An assessment is lazy. It is to fail here if at all, even in a study with no site.
            found.building_fragility("CP", None)
            found.reliabilities()
            assessments[name] = found
    return assessments


def _with_draws(
    assessments: Mapping[str, Assessment], states: Sequence[str], frames: FrameRunner
) -> dict[str, Assessment]:
    """Those whose curves can be resampled. They keep the draws, so no interval fails later."""
    for name, each in frames.remaining(assessments):
        with frames.catching(name, Step.INTERVALS):
            for state in states:
                for site in each.options.sites or [None]:
                    each.draws(state, site)
    return dict(frames.remaining(assessments))
