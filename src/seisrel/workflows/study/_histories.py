"""Running a study's nonlinear time-history analyses in rounds, which may depend on those before."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrel.assessment import require_standing
from seisrel.campaign.internal import HistoryCase
from seisrel.fragility.internal import next_intensity
from seisrel.simulation import Outcome, Response
from seisrel.workflows.study._draws import numbered, scaled
from seisrel.workflows.study._failures import FrameRunner, Step
from seisrel.workflows.study._plan import Plan, history_cases
from seisrel.workflows.study._study import Study

LONG_CPU_S = 600.0


@dataclass(frozen=True, eq=False)
class Histories:
    """One frame's, in the order of their `case`."""

    draws: pd.DataFrame
    cases: Sequence[HistoryCase]
    responses: Sequence[Response]


def planned_histories(study: Study, plan: Plan, run: FrameRunner) -> dict[str, Histories]:
    """Those of the plan, and then any further steps of an incremental dynamic analysis (IDA)."""
    _try_the_weakest(plan, run)
    planned = plan.time_histories
    found = {
        name: Histories(plan.draws, planned[name], responses)
        for name, responses in run(Step.TIME_HISTORIES, "Time histories", planned).items()
    }
    for step in range(2, study.runs_a_sample + 1) if study.method == "ida" else ():
        draws = {name: _next_ida_step(study, plan, each) for name, each in found.items()}
        found = extended(study, plan, found, draws, f"Step {step} of {study.runs_a_sample}", run)
    return found


def _try_the_weakest(plan: Plan, run: FrameRunner) -> None:
    """A long study starts with the samples likeliest to fall under gravity, which would void it."""
    planned = dict(run.remaining(plan.time_histories))
    if sum(case.expected_cpu_s for cases in planned.values() for case in cases) < LONG_CPU_S:
        return
    draws = plan.draws.reset_index(drop=True)
    strengths = draws.filter(["fc_mpa", "fy_mpa"]).div(draws.get("mass_factor", 1), axis=0)
    rows = sorted({0, *strengths.idxmin()})
    weakest = {
        name: [planned[name][row] for row in rows] for name in planned if name in plan.mean_frames
    }
    for name, responses in run.remaining(run(Step.TIME_HISTORIES, "Weakest first", weakest)):
        with run.catching(name, Step.GRAVITY):
            require_standing(dict(zip((row + 1 for row in rows), responses, strict=True)))


def extended(
    study: Study,
    plan: Plan,
    earlier: Mapping[str, Histories],
    draws: Mapping[str, pd.DataFrame],
    stage: str,
    run: FrameRunner,
) -> dict[str, Histories]:
    """The `earlier` histories of the frames that have new `draws`, with those run and added."""
    cases = {name: history_cases(study, plan.records, name, each) for name, each in draws.items()}
    return {
        name: Histories(
            numbered([earlier[name].draws, draws[name]]),
            [*earlier[name].cases, *cases[name]],
            [*earlier[name].responses, *responses],
        )
        for name, responses in run(Step.TIME_HISTORIES, stage, cases).items()
    }


def _next_ida_step(study: Study, plan: Plan, so_far: Histories) -> pd.DataFrame:
    assert study.scale_to is not None
    shape = (-1, len(plan.draws))
    tried = so_far.draws[study.intensity_measure.name].to_numpy().reshape(shape)
    survived = np.reshape([each.outcome is Outcome.COMPLETED for each in so_far.responses], shape)
    levels = [
        next_intensity(*each, *study.scale_to) for each in zip(tried.T, survived.T, strict=True)
    ]
    return scaled(study, plan.draws, levels)
