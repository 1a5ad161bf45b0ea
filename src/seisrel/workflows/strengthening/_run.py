"""Jacketing a frame group by group, until it is strong or safe enough."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from seisrel.buildings import Frame
from seisrel.campaign import Progress
from seisrel.design.internal import (
    JacketGroup,
    MemberPlace,
    jacketed,
    own_sequence,
    published_sequence,
)
from seisrel.errors import AnalysisError
from seisrel.workflows.common import REPORT_NAME, workflow, write_tables
from seisrel.workflows.optimization import worst_site
from seisrel.workflows.pushover import CapacityCurve, PushoverRunner
from seisrel.workflows.run import StudyResults, run_study
from seisrel.workflows.strengthening._file import Strengthening
from seisrel.workflows.strengthening._importance import Importance, importance

STEPS_PAGE = "steps.html"
AS_BUILT, EVERYTHING = "as built", "everything"
_TABLES = ("steps", "storey_weights", "column_weights", "step_curves")
_OF_INDEX = ["reliability_index", "lower", "upper", "all_storeys_index", "governing_storey"]
_OF_INDEX += ["site", "limit_state", "target_index", "years", "confidence", "fidelity"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StrengtheningResults:
    """`answer` names the first step that meets the target, if one of the sequence does.

    `conclusions` give it in words. Each table is also in `folder`, as a CSV file of the same name.
    `frames` has the frame after each step, and `assessed` their study, if there is a site.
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
    """Every analysis goes into the store in `folder`, so a run that was stopped resumes.

    `seisrel.report.write_strengthening_report` makes the report from the results.
    """
    folder, frame = Path(folder), strengthening.frame
    write_tables(folder, {}, stale=[REPORT_NAME, STEPS_PAGE, *(f"{name}.csv" for name in _TABLES)])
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
    # All is stored by now. Running them together pairs their differences and writes the tables.
    assessed = _assess(strengthening, pusher, "Comparison", frames) if strengthening.study else None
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
    return own_sequence(strengthening.frame, weights.peak_storey, weights.ranks_first == "exterior")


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
        results = _assess(strengthening, pusher, f"Shaking {name}", {name: frame})
        row |= worst_site(results, name, strengthening.limit_state)[_OF_INDEX].to_dict()
    if (needed_kn := strengthening.target_base_shear_kn) is not None:
        return _Step(row | {"meets_target": row["base_shear_kn"] >= needed_kn}, frame, pushes)
    return _Step(
        row | {"meets_target": row["reliability_index"] >= row["target_index"]}, frame, pushes
    )


def _assess(
    strengthening: Strengthening, pusher: PushoverRunner, label: str, frames: dict[str, Frame]
) -> StudyResults:
    def tell(stage: str, state: Progress) -> None:
        # A step's stages share one bar, whose time so far would give the last a false forecast.
        if pusher.progress and state.reused < state.total:
            pusher.progress(label, replace(state, share_done=float(state.done == state.total)))

    study = strengthening._study_of(frames)
    return run_study(
        study, pusher.folder, jobs=pusher.jobs, scheduler=pusher.scheduler, progress=tell
    )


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
