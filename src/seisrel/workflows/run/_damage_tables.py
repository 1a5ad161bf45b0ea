"""The tables of members' damage, and the reliability that follows from a damage index."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from seisrel.assessment import (
    Assessment,
    MemberDamage,
    MemberEndResponse,
    building_index,
    building_indices,
    demand_fit,
    member_capacities,
    park_ang_table,
    storey_indices,
)
from seisrel.campaign import TimeHistoryCase
from seisrel.damage import damage_state, state_by_members
from seisrel.errors import AnalysisError
from seisrel.sampling import Variable
from seisrel.simulation import Outcome, Response
from seisrel.workflows.run._method_tables import curve_rows
from seisrel.workflows.study import Histories, Study

_LIMIT = "the damage index"


@dataclass(frozen=True, eq=False)
class _Run:
    """`members` is None if the run recorded none."""

    case: int
    beta: float
    response: Response
    members: pd.DataFrame | None
    _by_beta: dict[float, pd.DataFrame] = field(default_factory=dict)

    def park_ang_table(self, beta: float | None = None) -> pd.DataFrame:
        assert self.members is not None
        if (beta := self.beta if beta is None else beta) not in self._by_beta:
            ends = MemberEndResponse(self.response.end_rotations, self.response.end_energies_knm)
            self._by_beta[beta] = park_ang_table(self.members, ends, beta)
        return self._by_beta[beta]

    def index(self, rule: str, beta: float | None) -> float:
        return math.nan if self.members is None else building_index(self.park_ang_table(beta), rule)


def damage_tables(
    study: Study, assessments: Mapping[str, Assessment], histories: Mapping[str, Histories]
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    if (damage := study.member_damage) is None:
        return {}, []
    members, by_run, curves, notes = [], [], [], list(_notes(damage))
    for name, each in histories.items():
        runs, frame = list(_runs(study, damage, each)), {"frame": name}
        options, cloud = assessments[name].options, assessments[name].cloud
        members += [_member_table(name, run) for run in runs if run.members is not None]
        by_run += [frame | _run_row(damage, run) for run in runs]
        for label, beta, (median, dispersion) in _bases(study, damage):
            indices = np.array([run.index(damage.rule, beta) for run in runs])
            added = options.added_dispersion(dispersion)
            basis: dict[str, Any] = {
                "park_ang_beta": label,
                "rule": damage.rule,
                "limit_state": "CP",
            }
            basis |= {"threshold": median, "added_dispersion": added}
            try:
                fit = demand_fit(options, cloud.runs(indices), _LIMIT, median, added)
                curves += [frame | basis | row for row in curve_rows(study, fit, _LIMIT)]
                notes += [f"{name}, Park-Ang with β {label}: {note}" for note in fit.notes]
            except AnalysisError as error:
                notes.append(f"{name} has no curve by Park-Ang with β {label}: {error}.")
    return {
        "members": pd.concat(members, ignore_index=True),
        "building_damage": pd.DataFrame(by_run),
        "damage_reliability": pd.DataFrame(curves),
    }, notes


def _bases(
    study: Study, damage: MemberDamage
) -> list[tuple[str, float | None, tuple[float, float]]]:
    """A label, a fixed β or None for each case's own, and the threshold's median and dispersion."""
    own, fixed = study.park_ang_beta, list(damage.compare)
    if not isinstance(own, Variable) and damage.threshold is None:
        assert own is not None
        return [(f"{beta:g}", beta, (1.0, 0.0)) for beta in dict.fromkeys([own, *fixed])]
    first = ("calibrated" if damage.threshold else "sampled", None, damage.lognormal_threshold)
    return [first, *((f"{beta:g}", beta, (1.0, 0.0)) for beta in dict.fromkeys(fixed))]


def _runs(study: Study, damage: MemberDamage, histories: Histories) -> Iterator[_Run]:
    slips = study.column_capacity is None or study.column_capacity.bar_slip
    of_sample: dict[int, pd.DataFrame] = {}
    for draw, case, response in zip(
        histories.draws.itertuples(), histories.cases, histories.responses, strict=True
    ):
        assert isinstance(case, TimeHistoryCase)
        if draw.sample not in of_sample:
            of_sample[draw.sample] = member_capacities(case.frame, damage, bar_slip=slips)
        members = of_sample[draw.sample] if response.end_rotations else None
        yield _Run(draw.case, draw.park_ang_beta, response, members)


def _member_table(name: str, run: _Run) -> pd.DataFrame:
    table = run.park_ang_table()
    return table.assign(frame=name, case=run.case)[["frame", "case", *table]]


def _run_row(damage: MemberDamage, run: _Run) -> dict[str, Any]:
    row = {"case": run.case, "outcome": str(run.response.outcome), "park_ang_beta": run.beta}
    if run.members is None:
        return row
    members, has_fallen = run.park_ang_table(), run.response.outcome is Outcome.COLLAPSED
    columns, beams = (
        [each["park_ang"] for _, each in members[members["member"] == kind].groupby("storey")]
        for kind in ("column", "beam")
    )
    states = {
        "state": damage_state(building_index(members, damage.rule)),
        "state_by_members": state_by_members(columns[0], beams),
    }
    by_storey = enumerate(storey_indices(members, damage.rule), start=1)
    return (
        row
        | building_indices(members)
        | (dict.fromkeys(states, "collapse") if has_fallen else states)
        | {"dissipated_knm": members["energy_knm"].sum()}
        | {f"storey_{storey}": index for storey, index in by_storey}
    )


def _notes(damage: MemberDamage) -> Iterator[str]:
    if damage.rule != "worst-column":
        yield (
            f"The {damage.rule} rule averages the members' damage, but its threshold is that of "
            "one column. Its reliability can be far too high for a frame with a soft storey."
        )
