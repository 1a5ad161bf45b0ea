"""The order of the steps in a search for the cheapest scheme."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

import pandas as pd

from seisrel.campaign import Progress
from seisrel.design import Design
from seisrel.design.internal import SchemeSearch
from seisrel.errors import AnalysisError
from seisrel.workflows.common import Runner, workflow, write_tables
from seisrel.workflows.optimization._file import UNMAGNIFIED, Optimization
from seisrel.workflows.optimization._front import cheapest_meeting, conclusions, front_table
from seisrel.workflows.optimization._trials import Trials
from seisrel.workflows.run import STUDY_OUTPUTS, StudyResults, require_assessed, run_study
from seisrel.workflows.study import Study, StudyAnalysis, analyse_study

FINALISTS_NAME = "finalists.html"
_FAILED = {
    "design": "cannot be designed",
    "fast": "could not be screened",
    "fibre": "could not be confirmed",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OptimizationResults:
    """What a search for the cheapest scheme found. docs/optimize.md gives the tables' columns.

    Attributes
    ----------
    optimization
        What was run.
    folder
        Where the files are.
    answer
        The name of the cheapest scheme whose fibre index meets the target, or None if none does.
    conclusions
        The answer in words, with its doubts.
    front
        Every scheme analysed, cheapest first, as in front.csv.
    failures
        The schemes that gave no result, with the step and the reason, as in failures.csv.
    confirmed
        The fibre study of the finalists and the compared schemes, with their designs.
    notes
        What was left out or extrapolated. Read them before relying on the numbers.
    """

    optimization: Optimization
    folder: Path
    answer: str | None
    conclusions: list[str]
    front: pd.DataFrame
    failures: pd.DataFrame
    confirmed: StudyResults
    notes: list[str]


@workflow
def run_optimization(
    optimization: Optimization,
    folder: str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str, Progress], None] | None = None,
) -> OptimizationResults:
    """Screen schemes with the fast model, and confirm the best by fibre analyses on other samples.

    Every analysis goes into the store, so a search resumes. The search is not exhaustive.
    `seisrel.report.write_optimization_report` makes the report from the results.

    Parameters
    ----------
    optimization
        What to search.
    folder
        Where the store and the results go. It is made if need be.
    jobs
        Worker processes; by default one a core. On a cluster, the most cases at a time.
    scheduler
        The address of a Dask scheduler, as in tcp://HOST:PORT, whose workers run the analyses.
    progress
        Called with the name of each stage and how far it has come.

    Returns
    -------
    OptimizationResults
        The answer, if there is one, and every scheme tried.

    Raises
    ------
    AnalysisError
        If no scheme has a result by fibre analyses.
    """
    folder = Path(folder)

    def watch(label: str, study: Study) -> Callable[[str, Progress], None] | None:
        return partial(_tell, progress, label, study) if progress else None

    def analyse(study: Study, label: str) -> StudyAnalysis:
        run = Runner(folder=folder, jobs=jobs, scheduler=scheduler, progress=watch(label, study))
        analysis = analyse_study(study, run)
        require_assessed(analysis, folder)
        return analysis

    # An earlier search's answer must not outlive a search that fails.
    write_tables(folder, {}, stale=("front.csv", "failures.csv", FINALISTS_NAME, *STUDY_OUTPUTS))
    trials = Trials(optimization, analyse)
    search = SchemeSearch(
        evaluator=trials,
        storeys=optimization.study.storeys[UNMAGNIFIED],
        factors=optimization.factors,
        beams=optimization.beams,
        target=optimization.target,
    )
    search.run(
        [design.scheme for design in optimization.compare.values()],
        candidates=optimization.candidates,
        finalists=optimization.finalists,
    )
    if not any(search.fibre.values()):
        last = [each for each in trials.failures if each["step"] != "design"][-1]
        raise AnalysisError(
            f"no scheme could be analysed by the {last['step']} model: {last['reason']}"
        )

    designs, finalists = _tried(search, trials)
    # All is stored by now. Running them together pairs their differences and writes the tables.
    study = optimization._fibre_study(finalists)
    confirmed = run_study(
        study, folder, jobs=jobs, scheduler=scheduler, progress=watch("Comparison", study)
    )
    front = front_table(designs, search, trials, confirmed)
    failures = pd.DataFrame(trials.failures, columns=["frame", "step", "reason"])
    write_tables(folder, {"front": front, "failures": failures})
    return OptimizationResults(
        optimization=optimization,
        folder=folder,
        answer=cheapest_meeting(front),
        conclusions=list(conclusions(optimization, front, confirmed)),
        front=front,
        failures=failures,
        confirmed=confirmed,
        notes=[*optimization.notes, *_notes(trials), *confirmed.notes],
    )


def _tell(
    progress: Callable[[str, Progress], None], label: str, study: Study, stage: str, state: Progress
) -> None:
    """A scheme's stages share one label, since a bar for each would fill the screen."""
    if stage == "Matching":
        if state.reused < state.total:
            progress(stage, state)
    elif study.fidelity == "fast":
        # Its time since the first stage began would give a false forecast for the second.
        progress(label, replace(state, share_done=float(state.done == state.total)))
    elif stage != "Pushovers" or state.reused < state.total:
        progress(label, state)


def _tried(search: SchemeSearch, trials: Trials) -> tuple[dict[str, Design], dict[str, Design]]:
    """By name, every design that was screened or compared, and those with a fibre result."""
    screened = {trials.name(s): design for s in search.fast if (design := trials.designs[s])}
    designs, finalists = {}, {}
    for name, design in (screened | dict(trials.optimization.compare)).items():
        priced = trials.price(design.scheme)
        assert priced is not None
        if search.fibre.get(priced[0]):
            designs[name] = finalists[name] = design
        elif search.fast[priced[0]] and priced[0] not in search.fibre:
            designs[name] = design
    return designs, finalists


def _notes(trials: Trials) -> Iterator[str]:
    for step, what in _FAILED.items():
        if failed := [each for each in trials.failures if each["step"] == step]:
            yield (
                f"{', '.join(each['frame'] for each in failed)} {what}. failures.csv has every "
                f"reason; the first is: {failed[0]['reason']}."
            )
    counts = Counter(trials.screening_outcomes)
    if failures := counts["unconverged"] + counts["crashed"]:
        yield f"{failures} of the {counts.total()} fast analyses are unconverged or crashed."
    if UNMAGNIFIED in trials.optimization.study.capacities:
        yield "Every scheme has the capacities of [building], whatever its members."
