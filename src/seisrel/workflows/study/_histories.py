"""Running a study's time histories in rounds, each of which may depend on those before."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrel.campaign.internal import HistoryCase
from seisrel.errors import located
from seisrel.fragility.internal import next_intensity
from seisrel.simulation import Outcome, Response
from seisrel.workflows.common import Runner
from seisrel.workflows.study._assessment import require_standing
from seisrel.workflows.study._draws import numbered, scaled
from seisrel.workflows.study._plan import Plan, history_cases
from seisrel.workflows.study._study import Study

LONG_CPU_S = 600.0


@dataclass(frozen=True, eq=False)
class Histories:
    """One frame's, in the order of their `case`."""

    draws: pd.DataFrame
    cases: Sequence[HistoryCase]
    responses: Sequence[Response]


def planned_histories(study: Study, plan: Plan, run: Runner) -> dict[str, Histories]:
    _try_the_weakest(plan, run)
    responses = run("Time histories", plan.time_histories)
    found = {
        name: Histories(plan.draws, cases, responses[name])
        for name, cases in plan.time_histories.items()
    }
    for step in range(2, study.runs_a_sample + 1) if study.method == "ida" else ():
        draws = {name: _next_steps(study, plan, each) for name, each in found.items()}
        found = extended(study, plan, found, draws, f"Step {step} of {study.runs_a_sample}", run)
    return found


def _try_the_weakest(plan: Plan, run: Runner) -> None:
    """A long study starts with the samples likeliest to fall under gravity, which would void it."""
    planned = plan.time_histories
    if sum(case.expected_cpu_s for cases in planned.values() for case in cases) < LONG_CPU_S:
        return
    draws = plan.draws.reset_index(drop=True)
    strengths = draws.filter(["fc_mpa", "fy_mpa"]).div(draws.get("mass_factor", 1), axis=0)
    rows = sorted({0, *strengths.idxmin()})
    weakest = {name: [planned[name][row] for row in rows] for name in plan.mean_frames}
    for name, responses in run("Weakest first", weakest).items() if weakest else ():
        with located(f"frame '{name}'"):
            require_standing(dict(zip((row + 1 for row in rows), responses, strict=True)))


def extended(
    study: Study,
    plan: Plan,
    earlier: Mapping[str, Histories],
    draws: Mapping[str, pd.DataFrame],
    stage: str,
    run: Runner,
) -> dict[str, Histories]:
    cases = {name: history_cases(study, plan.records, name, draws[name]) for name in earlier}
    responses = run(stage, cases)
    return {
        name: Histories(
            numbered([each.draws, draws[name]]),
            [*each.cases, *cases[name]],
            [*each.responses, *responses[name]],
        )
        for name, each in earlier.items()
    }


def _next_steps(study: Study, plan: Plan, so_far: Histories) -> pd.DataFrame:
    assert study.scale_to is not None
    shape = (-1, len(plan.draws))
    tried = so_far.draws[study.intensity_measure.name].to_numpy().reshape(shape)
    survived = np.reshape([each.outcome is Outcome.COMPLETED for each in so_far.responses], shape)
    levels = [
        next_intensity(*each, *study.scale_to) for each in zip(tried.T, survived.T, strict=True)
    ]
    return scaled(study, plan.draws, levels)
