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
from seisrel.design.internal import Search
from seisrel.errors import AnalysisError
from seisrel.workflows.common import REPORT_NAME, workflow, write_tables
from seisrel.workflows.optimization._file import UNMAGNIFIED, Optimization
from seisrel.workflows.optimization._front import cheapest_meeting, conclusions, front_table
from seisrel.workflows.optimization._trials import Trials
from seisrel.workflows.run import StudyResults, run_study
from seisrel.workflows.study import Study

FINALISTS_NAME = "finalists.html"
_FAILED = {
    "design": "cannot be designed",
    "fast": "could not be screened",
    "fibre": "could not be confirmed",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OptimizationResults:
    """`answer` names the cheapest scheme whose fibre index meets the target, if any does.

    `conclusions` give it in words, with its doubts. `front` has every scheme analysed and
    `failures` those that gave no result; both are in `folder` as CSV files. `confirmed` is the
    fibre study of the finalists and the compared schemes, with their designs.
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

    Every analysis goes into the store in `folder`, so a search resumes.
    `seisrel.report.write_optimization_report` makes the report from the results.
    """
    folder = Path(folder)

    def analyse(study: Study, label: str) -> StudyResults:
        watch = partial(_tell, progress, label, study) if progress else None
        return run_study(study, folder, jobs=jobs, scheduler=scheduler, progress=watch)

    # An earlier search's answer must not outlive a search that fails.
    write_tables(folder, {}, stale=("front.csv", "failures.csv", FINALISTS_NAME, REPORT_NAME))
    trials = Trials(optimization, analyse)
    search = Search(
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
    confirmed = analyse(optimization._fibre_study(finalists), "Comparison")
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


def _tried(search: Search, trials: Trials) -> tuple[dict[str, Design], dict[str, Design]]:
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
