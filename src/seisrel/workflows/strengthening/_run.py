"""Jacketing a frame group by group, until it is strong or safe enough."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from seisrel.assessment import worst_site
from seisrel.buildings import Frame
from seisrel.campaign import Progress
from seisrel.design.internal import (
    JacketGroup,
    MemberPlace,
    energy_based_sequence,
    jacketed,
    published_sequence,
)
from seisrel.errors import AnalysisError
from seisrel.workflows.common import REPORT_NAME, workflow, write_tables
from seisrel.workflows.pushover import CapacityCurve, PushoverRunner
from seisrel.workflows.run import STUDY_OUTPUTS, StudyResults, fidelity, require_assessed, run_study
from seisrel.workflows.strengthening._file import Strengthening
from seisrel.workflows.strengthening._importance import Importance, importance
from seisrel.workflows.study import analyse_study

STEPS_PAGE = "steps.html"
AS_BUILT, EVERYTHING = "as built", "everything"
_TABLES = ("steps", "storey_weights", "column_weights", "step_curves")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StrengtheningResults:
    """The steps of a strengthening. docs/strengthen.md gives the tables' columns.

    Each table that applies is also in `folder`, as a CSV file of the same name.

    Attributes
    ----------
    strengthening
        What was run.
    folder
        Where the files are.
    answer
        The name of the first step that meets the target, which may be "as built", or None if no
        step of the sequence does.
    conclusions
        The answer in words, with its doubts.
    steps
        The cost, strength and any reliability index of the frame as built, after each step, and
        with every member jacketed.
    storey_weights
        Each storey's share of the energy that the hinges dissipate, and its weight.
    column_weights
        The share of the dissipation capacity that is lost when a column line is weakened.
    step_curves
        Each step's pushover curves.
    frames
        The frame after each step, by the step's name.
    assessed
        The study of those frames, if there is a site.
    notes
        What was left out or extrapolated. Read them before relying on the numbers.
    """

    strengthening: Strengthening
    folder: Path
    answer: str | None
    conclusions: list[str]
    steps: pd.DataFrame
    storey_weights: pd.DataFrame
    column_weights: pd.DataFrame
    step_curves: pd.DataFrame
    frames: dict[str, Frame]
    assessed: StudyResults | None
    notes: list[str]


@dataclass(frozen=True, eq=False)
class _Step:
    row: dict[str, Any]
    frame: Frame
    pushes: Sequence[CapacityCurve]


@workflow
def run_strengthening(
    strengthening: Strengthening,
    folder: str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str, Progress], None] | None = None,
) -> StrengtheningResults:
    """Jacket a frame group by group, and analyse it after each, until it meets the target.

    Every analysis goes into the store, so a run that was stopped resumes.
    `seisrel.report.write_strengthening_report` makes the report from the results.

    Parameters
    ----------
    strengthening
        The frame, the target and the jackets.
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
    StrengtheningResults
        The answer, if there is one, and every step.

    Raises
    ------
    AnalysisError
        If a step cannot be pushed over or fitted, or the sequence is "own" and the frame has no
        weights.

    References
    ----------
    Niharika (2023), chapters 3 to 5, for the weights.
    """
    folder, frame = Path(folder), strengthening.frame
    stale = [REPORT_NAME, STEPS_PAGE, *(f"{name}.csv" for name in _TABLES)]
    write_tables(folder, {}, stale=stale + (STUDY_OUTPUTS if strengthening.study else []))
    pusher = PushoverRunner(folder=folder, jobs=jobs, scheduler=scheduler, progress=progress)
    take = partial(_step, strengthening, pusher)
    steps = [take(AS_BUILT, "none", [])]
    weights = importance(steps[0].pushes, pusher)
    places: list[MemberPlace] = []
    answer = AS_BUILT if steps[0].row["meets_target"] else None
    for number, group in enumerate(() if answer else _sequence(strengthening, weights), start=1):
        places += group.places
        steps.append(take(f"step {number}", group.name, places))
        if group.may_stop and steps[-1].row["meets_target"]:
            answer = f"step {number}"
            break
    steps.append(take(EVERYTHING, "every member", [each[:3] for each in frame.members()]))

    frames = {step.row["step"]: step.frame for step in steps}
    assessed = None
    if strengthening.study:
        # All is stored by now. Running them together pairs their differences and writes the tables.
        study, watch = strengthening._study_of(frames), partial(_tell, progress, "Comparison")
        assessed = run_study(study, folder, jobs=jobs, scheduler=scheduler, progress=watch)
    table = pd.DataFrame([step.row for step in steps])
    curves = pd.concat(_curve(each) for step in steps for each in step.pushes)
    tables = dict(zip(_TABLES, (table, weights.storeys, weights.columns, curves), strict=True))
    write_tables(folder, tables)
    notes = [note for step in steps for each in step.pushes for note in each.notes]
    return StrengtheningResults(
        strengthening=strengthening,
        folder=folder,
        answer=answer,
        conclusions=list(_conclusions(strengthening, table.set_index("step"), answer, weights)),
        frames=frames,
        assessed=assessed,
        notes=[*(assessed.notes if assessed else ()), *weights.notes, *notes],
        **tables,
    )


def _sequence(strengthening: Strengthening, weights: Importance) -> list[JacketGroup]:
    if strengthening.sequence == "published":
        return published_sequence(strengthening.frame)
    if weights.storeys.empty:
        raise AnalysisError(
            "the frame loses its strength before any hinge dissipates energy, so it has no weights "
            'of its own; set sequence = "published"'
        )
    return energy_based_sequence(
        strengthening.frame, weights.peak_storey, weights.ranks_first == "exterior"
    )


def _step(
    strengthening: Strengthening,
    pusher: PushoverRunner,
    name: str,
    group: str,
    places: Sequence[MemberPlace],
) -> _Step:
    frame, amounts = jacketed(strengthening.frame, places, strengthening.jacket)
    pushes = pusher.push(f"Pushing {name}", {name: frame}, [strengthening.pattern])
    row: dict[str, Any] = {
        "step": name,
        "group": group,
        "members": len(places),
        "cost": amounts.cost(strengthening.prices),
        "currency": strengthening.prices.currency,
        **vars(amounts),
        "base_shear_kn": min(each.strength_kn for each in pushes),
        "dissipation_knm": min(each.curve.dissipation().energy_knm for each in pushes),
    }
    if strengthening.study is not None:
        row |= _reliability(strengthening, pusher, name, frame)
    if (needed_kn := strengthening.target_base_shear_kn) is not None:
        return _Step(row | {"meets_target": row["base_shear_kn"] >= needed_kn}, frame, pushes)
    return _Step(
        row | {"meets_target": row["reliability_index"] >= row["target_index"]}, frame, pushes
    )


def _reliability(
    strengthening: Strengthening, pusher: PushoverRunner, name: str, frame: Frame
) -> dict[str, Any]:
    study, state = strengthening._study_of({name: frame}), strengthening.limit_state
    run = replace(pusher, progress=partial(_tell, pusher.progress, f"Shaking {name}"))
    analysis = analyse_study(study, run)
    require_assessed(analysis, run.folder)
    return worst_site(analysis.assessments[name], name, state)._asdict() | {
        "limit_state": state,
        "target_index": study.target(state),
        "years": study.years,
        "confidence": study.confidence,
        "fidelity": fidelity(study),
    }


def _tell(
    progress: Callable[[str, Progress], None] | None, label: str, stage: str, state: Progress
) -> None:
    """A step's stages share one bar, whose time so far would give the last a false forecast."""
    if progress and state.reused < state.total:
        progress(label, replace(state, share_done=float(state.done == state.total)))


def _curve(pushed: CapacityCurve) -> pd.DataFrame:
    first = {"step": pushed.name, "direction": pushed.direction}
    return pd.DataFrame(first | {"roof_m": pushed.push.roof_m, "shear_kn": pushed.push.shear_kn})


def _conclusions(
    strengthening: Strengthening, steps: pd.DataFrame, answer: str | None, weights: Importance
) -> Iterator[str]:
    whole, by_shear = steps.loc[EVERYTHING], strengthening.target_base_shear_kn is not None
    target = (
        f"a base shear of {strengthening.target_base_shear_kn:g} kN"
        if by_shear
        else f"the {strengthening.limit_state} target of {whole['target_index']:.2f}"
    )
    if answer == AS_BUILT:
        yield f"As built, the frame meets {target}."
    elif answer is None:
        yield f"No step of the sequence meets {target}."
    else:
        groups, share = steps.loc[:answer, "group"][1:], steps.loc[answer, "cost"] / whole["cost"]
        yield f"To meet {target}, jacket in turn: {'; '.join(groups)}."
        yield f"That costs {share:.0%} of jacketing every member."
    if not whole["meets_target"]:
        yield "With every member jacketed, the frame falls short of it."
    elif answer is None:
        yield "Jacketing every member does meet it."
    if answer is not None and not by_shear:
        yield from _doubts(steps.loc[answer])
    if weights.ranks_first:
        yield f"Weakening ranks the {weights.ranks_first} columns first."
    else:
        yield "Weakening does not rank exterior against interior columns."


def _doubts(step: pd.Series) -> Iterator[str]:
    if math.isnan(step["lower"]) or step["lower"] < step["target_index"]:
        yield (
            f"The answer is in doubt: its index lies between {step['lower']:.2f} and "
            f"{step['upper']:.2f}. Raise samples, or go a step further."
        )
    if step["all_storeys_index"] < step["target_index"]:
        yield f"For failure in any storey its index is only {step['all_storeys_index']:.2f}."
    if step["fidelity"] != "fibre":
        yield "The indices are those of the fast model. Confirm the answer with the fibre model."
