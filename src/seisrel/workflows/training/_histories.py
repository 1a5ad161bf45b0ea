"""Scaling each record until a frame has run through every state of damage."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from seisrel.assessment import REFERENCE_DT_S, soil_spectrum
from seisrel.buildings import AnyFrame, SpaceFrame
from seisrel.buildings.internal import placed_members
from seisrel.campaign.internal import FloorCase, FloorRun
from seisrel.damage import Structure, weighted_index
from seisrel.damage.internal import damage_state_thresholds, floor_scales, index_by_members
from seisrel.simulation import Outcome
from seisrel.workflows.common import Runner, match_cases
from seisrel.workflows.training._file import Training
from seisrel.workflows.training._structures import member_limits

_FIRST_PGA_G, _MOST_GROWTH = 0.6, 2.0
# How far towards collapse the runs are to go, and how far one that has fallen is at the least.
_FURTHEST = {False: 1.0, True: 1.1}
_COLLAPSED_STAGE = 1.3


@dataclass(kw_only=True, eq=False)
class _Series:
    """One record on one frame. `aims` are the stages of damage that its runs are to reach."""

    about: dict[str, str]
    case: FloorCase
    aims: list[float]
    rows: list[dict[str, Any]] = field(default_factory=list)

    def next_case(self) -> FloorCase:
        if not self.rows:
            return self.case
        known = sorted((row["pga_g"], row["stage"]) for row in self.rows)
        levels, stages = np.transpose([(0, 0), *known])
        stages = np.maximum.accumulate(np.nan_to_num(stages, nan=_COLLAPSED_STAGE))
        # The aim that the runs so far have missed by most, so that a miss is tried again.
        aim = max(self.aims, key=lambda each: np.abs(stages[1:] - each).min())
        level = np.interp(aim, stages, levels)
        if aim > stages[-1]:
            level = levels[-1] * aim / max(stages[-1], aim / _MOST_GROWTH)
        return replace(self.case, scale_factor=float(f"{level:.3g}"))


def training_runs(training: Training, found: Mapping[str, Structure], run: Runner) -> pd.DataFrame:
    """A row a run. Those that are `used` completed, and did not go beyond collapse."""
    series = list(_series(training, found, run))
    for step in range(1, training.runs_a_record + 1):
        cases = [each.next_case() for each in series]
        results = run(f"Step {step} of {training.runs_a_record}", {"": cases})[""]
        for each, case, result in zip(series, cases, results, strict=True):
            each.rows.append(each.about | {"pga_g": case.scale_factor} | _row(case.frame, result))
    table = pd.DataFrame(row for each in series for row in each.rows)
    is_in_space = isinstance(series[0].case.frame, SpaceFrame)
    if is_in_space:
        for _, runs in table.groupby(["frame", "soil"]):
            table.loc[runs.index, "reference"] /= _at_collapse(runs, training)
    used = (table["outcome"] == "completed") & (table["stage"] <= _FURTHEST[is_in_space])
    return table.assign(used=used).drop(columns="stage")


def _series(training: Training, found: Mapping[str, Structure], run: Runner) -> Iterator[_Series]:
    cases = {soil: match_cases(training.records, soil_spectrum(soil)) for soil in training.soils}
    matched, count = run("Matching", cases), training.runs_a_record - 1
    for name, frame in training.frames.items():
        limits, structure = member_limits(frame), found[name]
        for turn, (soil, place) in enumerate(product(matched, range(len(training.records)))):
            # Each record's aims are shifted by the golden ratio, so that together they lie evenly.
            shift = (0.5 + turn * (math.sqrt(5) - 1) / 2) % 1
            aims = (np.arange(count) + shift) / count * _FURTHEST[structure.axes > 1]
            if structure.axes > 1:
                # The reference is scaled by its value at collapse, so each record must get there.
                aims[-1] = (1 + _FURTHEST[True]) / 2
            case = FloorCase(
                frame=frame,
                record=matched[soil][place],
                scale_factor=_FIRST_PGA_G,
                limits=limits,
                scales=[
                    floor_scales(structure, each, soil_spectrum(soil)) for each in structure.indices
                ],
                reference_dt_s=REFERENCE_DT_S,
            )
            about = {"frame": name, "soil": soil, "record": case.record.name}
            yield _Series(about=about, case=case, aims=aims.clip(0.01).tolist())


def _row(frame: AnyFrame, result: FloorRun) -> dict[str, Any]:
    row: dict[str, Any] = {"outcome": str(result.outcome), "reference": math.nan, "stage": math.nan}
    if not result.terms:
        return row
    # Eqs. 3.6 and 4.22
    row["reference"] = row["stage"] = weighted_index(result.end_indices, result.end_energies_knm)
    if isinstance(frame, SpaceFrame):
        row["stage"] = (
            _by_members(frame, result.end_indices) / damage_state_thresholds("guo")["collapse"]
        )
    if result.outcome is Outcome.COLLAPSED:
        row["stage"] = max(row["stage"], _COLLAPSED_STAGE)
    for number, (peak, cumulative) in enumerate(result.terms, start=1):
        row |= {f"x_{number}": peak, f"y_{number}": cumulative}
    return row


def _by_members(frame: AnyFrame, end_indices: Sequence[float]) -> float:
    groups: dict[tuple[str, int], list[float]] = {}
    for member, index in zip(
        placed_members(frame), np.reshape(end_indices, (-1, 2)).max(axis=1), strict=True
    ):
        groups.setdefault((member.kind, member.storey), []).append(index)
    return index_by_members(groups["column", 0], [groups["beam", s] for s in range(frame.storeys)])


def _at_collapse(runs: pd.DataFrame, training: Training) -> float:
    """Naskar (2023) Table 4.7: the mean reference at collapse, over the records that train."""
    runs = runs[~runs["record"].isin(training.unseen_records)].dropna(subset="stage")
    found = [
        np.interp(1, each["stage"], each["reference"])
        for _, each in runs.sort_values(["stage", "pga_g"]).groupby("record")
        if each["stage"].max() >= 1
    ]
    return float(np.mean(found)) if found else math.nan
