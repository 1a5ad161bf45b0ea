"""The analyses that a study asks for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from seisrel.buildings import AnyFrame
from seisrel.buildings.internal import require_plane
from seisrel.campaign import Case, PushoverCase, TimeHistoryCase
from seisrel.campaign.internal import (
    FastHistoryCase,
    FullHistoryCase,
    HistoryCase,
    MemberHistoryCase,
    OwnModelCase,
    worker_count,
)
from seisrel.capacity.internal import find_model
from seisrel.errors import InputError, located
from seisrel.motions import Motion
from seisrel.sampling import Variable
from seisrel.simulation.internal import push_ways
from seisrel.workflows.common import match_cases
from seisrel.workflows.study._draws import RECORD, as_applied, drawn, first_draws
from seisrel.workflows.study._failures import frame_place
from seisrel.workflows.study._study import Study

_START_AND_REPORT_S = 10.0
_CAPACITY_SAMPLES = 401


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """`draws` has a row for each case that is known in advance, and every frame runs them all."""

    records: Sequence[Motion]
    draws: pd.DataFrame
    capacity_errors: list[float]
    mean_frames: dict[str, AnyFrame]
    pushovers: dict[str, list[PushoverCase]]
    time_histories: dict[str, list[HistoryCase]]


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """The work in a study run from nothing. Times are rough: machines and frames differ.

    A study that runs until it is precise is counted at its budget.

    Attributes
    ----------
    time_histories
        The nonlinear time-history analyses of all frames, with a fast study's fibre runs.
    pushovers
        The pushovers of single storeys.
    jobs
        The worker processes that `wall_s` is for.
    cpu_s
        Processor time, in s, with any matching of records.
    wall_s
        Elapsed time, in s.
    """

    time_histories: int
    pushovers: int
    jobs: int
    cpu_s: float
    wall_s: float


def check_study(study: Study, *, jobs: int | None = None) -> Estimate:
    """Build every sampled frame without analysing any, and count the work.

    Parameters
    ----------
    study
        What would be run.
    jobs
        Worker processes; by default one a core.

    Returns
    -------
    Estimate
        The numbers of analyses, and a forecast of the time.

    Raises
    ------
    InputError
        If a sample is physically impossible, such as one with negative damping.
    """
    plan = plan_study(study)
    jobs = worker_count(jobs)
    pushovers = [case for cases in plan.pushovers.values() for case in cases]
    histories = [case for cases in plan.time_histories.values() for case in cases]
    rounds: float = study.runs_a_sample if study.method == "ida" else 1
    if study.until is not None:
        rounds = study.until.most_runs / len(plan.draws)
    fibre_runs = [
        case.on_fibres()
        for cases in plan.time_histories.values()
        for case in (cases * math.ceil(rounds))[: study.fibre_runs]
        if isinstance(case, FastHistoryCase)
    ]
    others: list[Case[Any]] = [*match_cases(study.records, study.target_spectrum), *pushovers]
    others += fibre_runs
    costs_s = [case.expected_cpu_s for case in others]
    costs_s += [rounds * case.expected_cpu_s for case in histories]
    return Estimate(
        time_histories=round(rounds * len(histories)) + len(fibre_runs),
        pushovers=len(pushovers),
        jobs=jobs,
        cpu_s=sum(costs_s),
        wall_s=_START_AND_REPORT_S + max(sum(costs_s) / jobs, *costs_s),
    )


def plan_study(study: Study, matched: Sequence[Motion] = ()) -> Plan:
    """`matched` replace the study's records, once they are known."""
    records = matched or study.records
    draws = first_draws(study, records)
    means = {name: variable.expected_value for name, variable in study.variables.items()}
    mean_frames = {
        name: replace(frame, properties=replace(frame.properties, **means))
        for name, frame in study.frames.items()
    }
    pushovers = {
        name: [
            PushoverCase(
                frame=frame, storey=storey, direction=direction, axis=axis, name=frame_place(name)
            )
            for storey in range(1, frame.storeys + 1)
            for axis, direction in push_ways(frame)
        ]
        for name, frame in mean_frames.items()
        if name not in study.capacities
    }
    return Plan(
        records=records,
        draws=draws,
        capacity_errors=_capacity_errors(study),
        mean_frames=mean_frames,
        pushovers=pushovers,
        time_histories={name: history_cases(study, records, name, draws) for name in study.storeys},
    )


def history_cases(
    study: Study, records: Sequence[Motion], name: str, draws: pd.DataFrame
) -> list[HistoryCase]:
    cases: list[HistoryCase] = []
    for row in draws.to_dict("records"):
        values = {variable: float(row[variable]) for variable in study.variables}
        common: dict[str, Any] = {
            "record": as_applied(records[row[RECORD]], row),
            "scale_factor": float(row["scale_factor"]),
            "resolution": study.resolution,
            "collapse_drift": study.collapse_drift,
        }
        if name in study.models:
            cases.append(OwnModelCase(model=study.models[name], values=values, **common))
            continue
        frame = _sampled(study.frames[name], values, row["sample"])
        if study.fidelity == "fast":
            cases.append(FastHistoryCase(frame=require_plane(frame, "the fast model"), **common))
        elif study.member_damage is not None:
            cases.append(MemberHistoryCase(frame=frame, **common))
        else:
            kind = FullHistoryCase if study.demand_limits else TimeHistoryCase
            cases.append(kind(frame=frame, **common))
    return cases


@located("capacity")
def _capacity_errors(study: Study) -> list[float]:
    if study.column_capacity is None:
        return [1.0]
    error = study.capacity_error
    if error is None:
        model = find_model(study.column_capacity.model)
        if model.dispersion is None:
            raise InputError(f"{model.name} has no published dispersion; give error, or error = 1")
        variance = model.dispersion**2
        error = Variable(
            distribution="lognormal", mean=math.exp(variance / 2), cov=math.expm1(variance) ** 0.5
        )
    return drawn(study, "error", error, _CAPACITY_SAMPLES)


def _sampled(frame: AnyFrame, values: Mapping[str, float], sample: int) -> AnyFrame:
    try:
        return replace(frame, properties=replace(frame.properties, **values))
    except InputError as error:
        raise InputError(
            f"properties: in sample {sample}, {error}. Truncate that distribution with lower or "
            "upper, or make it lognormal"
        ) from None
