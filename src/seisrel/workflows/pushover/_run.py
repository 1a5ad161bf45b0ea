"""Pushing each frame of a study over, and its damage indices at each performance level."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from seisrel.assessment import MemberDamage, building_indices, member_capacities, park_ang_table
from seisrel.buildings import SpaceFrame
from seisrel.buildings.internal import floor_masses_t
from seisrel.campaign import Progress
from seisrel.damage import PerformancePoint, performance_point, pushover_indices
from seisrel.damage.internal import STEP_NOTE
from seisrel.workflows.common import workflow, write_tables
from seisrel.workflows.pushover._capacity_curve import CapacityCurve, PushoverRunner
from seisrel.workflows.pushover._file import PushoverStudy

PUSHOVER_PAGE = "pushover.html"
_TABLES = ("capacities", "levels", "members", "curves")
# ATC-40 section 8.2.1: one curve serves until it has lost a fifth of its strength.
_STRENGTH_KEPT = 0.8


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PushoverResults:
    """The pushovers of whole frames. docs/pushover.md gives the tables' columns.

    Each table has rows for each frame, pattern and direction. It is also in `folder`, as in
    pushover_levels.csv.

    Attributes
    ----------
    study
        What was run.
    folder
        Where the files are.
    capacities
        The period, strength, dissipation capacity and performance point.
    levels
        The roof displacement, base shear and damage indices at each performance level.
    members
        Each member's Park-Ang index at each level.
    curves
        The capacity curves, with the interstorey drifts at each step.
    notes
        What was left out or extrapolated. Read them before relying on the numbers.
    """

    study: PushoverStudy
    folder: Path
    capacities: pd.DataFrame
    levels: pd.DataFrame
    members: pd.DataFrame
    curves: pd.DataFrame
    notes: list[str]


@workflow
def run_pushovers(
    study: PushoverStudy,
    folder: str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str, Progress], None] | None = None,
) -> PushoverResults:
    """Push each frame over, and give its damage indices at each performance level.

    A frame that is not its own mirror image is pushed both ways.
    `seisrel.report.write_pushover_report` makes the report from the results.

    Parameters
    ----------
    study
        The frames and the patterns.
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
    PushoverResults
        The tables and the notes.

    Raises
    ------
    AnalysisError
        If a frame cannot carry its own weight, or a push crashes or ends as it begins.

    References
    ----------
    Chauhan (2024), section 2, for the levels; ATC-40 (1996) for the performance point.
    """
    folder = Path(folder)
    write_tables(folder, {}, stale=[PUSHOVER_PAGE, *(f"pushover_{name}.csv" for name in _TABLES)])
    pusher = PushoverRunner(folder=folder, jobs=jobs, scheduler=scheduler, progress=progress)
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in _TABLES}
    notes = (
        [] if study.earthquake else ["With no earthquake under [pushover], there is no level PP."]
    )
    members = {
        name: member_capacities(frame, MemberDamage(), bar_slip=True)
        for name, frame in study.frames.items()
    }
    for pushed in pusher.push("Pushovers", study.frames, study.patterns):
        point = _performance(study, pushed)
        levels_m = pushed.levels_m | ({"PP": point.roof_m} if point else {})
        notes += [*pushed.notes, *_notes(study, pushed, point)]
        first = {"frame": pushed.name, "pattern": pushed.pattern, "direction": pushed.direction}
        # A column named "axis" would break pandas' grouping.
        first |= {"along": pushed.axis} if isinstance(pushed.frame, SpaceFrame) else {}
        tables = (
            _capacity(pushed, point),
            *_at_levels(study, pushed, levels_m, members[pushed.name]),
            _curve(pushed),
        )
        for name, table in zip(_TABLES, tables, strict=True):
            parts[name].append(table.assign(**first)[[*first, *table]])
    joined = {name: pd.concat(each, ignore_index=True) for name, each in parts.items()}
    write_tables(folder, {f"pushover_{name}": table for name, table in joined.items()})
    return PushoverResults(study=study, folder=folder, notes=[*notes, STEP_NOTE], **joined)


def _performance(study: PushoverStudy, pushed: CapacityCurve) -> PerformancePoint | None:
    if study.earthquake is None:
        return None
    return performance_point(
        pushed.curve,
        study.earthquake,
        masses_t=[each.sum() for each in floor_masses_t(pushed.frame)],
        mode=pushed.push.mode,
        behaviour=study.behaviour or ("B" if pushed.frame.seismic_detailing else "C"),
    )


def _capacity(pushed: CapacityCurve, point: PerformancePoint | None) -> pd.DataFrame:
    row = {
        "period_s": pushed.push.period_s,
        "strength_kn": pushed.strength_kn,
        "dissipation_knm": pushed.curve.dissipation().energy_knm,
        "end": pushed.push.end,
        "weakest_storey": int(pushed.push.drifts[-1].argmax()) + 1,
        "performance_roof_m": point.roof_m if point else math.nan,
        "performance_period_s": point.period_s if point else math.nan,
        "performance_damping_ratio": point.damping_ratio if point else math.nan,
    }
    return pd.DataFrame([row])


def _has_indices(pushed: CapacityCurve) -> bool:
    return pushed.levels_m.get("OP", math.inf) < pushed.levels_m.get("C", 0)


def _at_levels(
    study: PushoverStudy,
    pushed: CapacityCurve,
    levels_m: dict[str, float],
    capacities: pd.DataFrame,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    levels_m = levels_m if pushed.push.collapsed else levels_m | {"last": pushed.curve.roof_m[-1]}
    roof_m, beta = list(levels_m.values()), study.park_ang_beta
    table = pd.DataFrame({"roof_m": roof_m, "shear_kn": pushed.curve.shear_at(roof_m)})
    if _has_indices(pushed):
        limits = {"elastic_m": levels_m["OP"], "collapse_m": levels_m["C"]}
        table = pushover_indices(pushed.curve, roof_m, park_ang_beta=beta, **limits)
    table = table.drop(columns="beyond_collapse", errors="ignore")
    table.insert(0, "level", list(levels_m))
    table.insert(2, "roof_drift", table["roof_m"] / pushed.frame.floor_levels_m[-1])
    members = {
        level: park_ang_table(capacities, pushed.ends_at(each), beta)
        for level, each in levels_m.items()
    }
    rules: list[dict[str, Any]] = [
        {f"members_{rule}": index for rule, index in building_indices(each).items()}
        for each in members.values()
    ]
    return (
        table.join(pd.DataFrame(rules)),
        pd.concat(members, names=["level"]).reset_index(level="level"),
    )


def _curve(pushed: CapacityCurve) -> pd.DataFrame:
    push = pushed.push
    drifts = {f"drift_{storey}": each for storey, each in enumerate(push.drifts.T, start=1)}
    return pd.DataFrame({"roof_m": push.roof_m, "shear_kn": push.shear_kn} | drifts)


def _notes(
    study: PushoverStudy, pushed: CapacityCurve, point: PerformancePoint | None
) -> Iterator[str]:
    if not _has_indices(pushed):
        yield f"{pushed.label} has no indices from its curve, which need OP and then C."
    if study.earthquake is None:
        return
    if point is None:
        fate = "it collapses" if pushed.push.collapsed else "its curve ends"
        yield f"{pushed.label} has no performance point: {fate} before it meets the earthquake."
        return
    if (
        point.shear_kn
        < _STRENGTH_KEPT * pushed.curve.shear_kn[pushed.curve.roof_m <= point.roof_m].max()
    ):
        yield (
            f"{pushed.label} has lost over a fifth of its strength at the performance point, "
            "where one curve no longer serves. Check it by time histories."
        )
    if point.period_s > study.earthquake.periods_s[-1]:
        yield f"{pushed.label}: the spectrum's last value is held out to {point.period_s:.1f} s."
