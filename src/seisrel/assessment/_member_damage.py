"""Park-Ang indices of a frame's members, under the definitions of their calibration."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from seisrel.buildings import AnyFrame, Section, SpaceFrame
from seisrel.buildings.internal import placed_members
from seisrel.capacity.internal import MONOTONIC_MODEL, find_model, member_row
from seisrel.damage import (
    MemberResponse,
    damage_state,
    member_index,
    triangular_index,
    weighted_index,
)
from seisrel.errors import InputError, require_between, require_choice, require_positive
from seisrel.modelling import LoadedMember, moment_rotation
from seisrel.sampling import Variable
from seisrel.units import FloatArray

RULES = ("worst-column", "energy", "gravity", "triangular")


class MemberEndResponse(NamedTuple):
    """Peak chord rotations and dissipated energies: two for each of `Frame.members`."""

    rotations: ArrayLike
    energies_knm: ArrayLike

    @property
    def of_members_knm(self) -> FloatArray:
        return np.asarray(np.reshape(self.energies_knm, (-1, 2)).sum(axis=1))


@dataclass(frozen=True, kw_only=True)
class MemberDamage:
    """How a study turns its members' responses into a Park-Ang index, and that into CP.

    Parameters
    ----------
    rule
        How the members' indices make the building's: "worst-column", "energy" (weighted by
        dissipated energy), "gravity" (by gravity load) or "triangular" (storeys by energy, and the
        lower weigh more).
    compare
        Fixed values of Park and Ang's β to set beside the study's own. Each fails at an index of 1.
    threshold
        The index at which a column fails, as a variable of drawn `values`, if the study's β comes
        with one.
    monotonic_model
        The capacity model that gives a member's ultimate chord rotation under monotonic load.
    yield_force_ratio
        A member's yield moment over its strength.
    """

    rule: str = "worst-column"
    compare: Sequence[float] = (0.1,)
    threshold: Variable | None = None
    monotonic_model: str = MONOTONIC_MODEL
    yield_force_ratio: float = 0.85

    def __post_init__(self) -> None:
        require_choice("rule", self.rule, RULES)
        for beta in self.compare:
            require_between("a value of compare", beta, 0, 2, "Park and Ang's β")
        require_between("yield_force_ratio", self.yield_force_ratio, 0.5, 1)
        if find_model(self.monotonic_model).state != "monotonic":
            raise InputError(
                f"{self.monotonic_model} is not a monotonic capacity; use {MONOTONIC_MODEL}"
            )
        if self.threshold is not None:
            require_positive(threshold=min(self.threshold.values, default=0))

    @property
    def lognormal_threshold(self) -> tuple[float, float]:
        """The threshold's median and dispersion, which are 1 and 0 if there is none."""
        logs = np.log(self.threshold.values if self.threshold else [1.0])
        return math.exp(logs.mean()), float(logs.std())


def member_capacities(frame: AnyFrame, damage: MemberDamage, *, bar_slip: bool) -> pd.DataFrame:
    """A row for each of `frame.members`, under its gravity load as a tested column is."""
    placed = placed_members(frame)
    # A column of a space frame has the smaller of its capacities about its two axes.
    found = [
        (
            monotonic_rotations(frame, sections, damage.monotonic_model, bar_slip),
            moment_rotation_curves(frame, sections).max(axis=2).mean(axis=1),
        )
        for sections in sections_each_way(frame)
    ]
    ultimate, strengths_knm = np.min(found, axis=0)
    table = pd.DataFrame(
        {"member": each.kind, "storey": each.storey + 1, "place": each.place + 1} for each in placed
    )
    if isinstance(frame, SpaceFrame):
        table[["x_m", "y_m"]] = np.mean([each.ends_m for each in placed], axis=1)[:, :2]
    return table.assign(
        load_kn=[each.load_kn for each in placed],
        ultimate_rotation=ultimate,
        yield_moment_knm=damage.yield_force_ratio * strengths_knm,
    )


def sections_each_way(frame: AnyFrame) -> list[list[Section]]:
    """For each axis of bending, those of the members. Beams bend about one."""
    ways = [[each.section for each in placed_members(frame)]]
    if isinstance(frame, SpaceFrame):
        ways.append(
            [
                each.section.turned() if each.axis is None else each.section
                for each in placed_members(frame)
            ]
        )
    return ways


def moment_rotation_curves(frame: AnyFrame, sections: Sequence[Section]) -> FloatArray:
    """Each member's moments at `ROTATIONS`: members × the two senses of bending × rotations."""
    senses = [
        [LoadedMember(section, each.length_m, each.compression_kn, side) for side in (1, -1)]
        for each, section in zip(placed_members(frame), sections, strict=True)
    ]
    curves = moment_rotation([each for pair in senses for each in pair], frame.properties)
    return np.array([[curves[each] for each in pair] for pair in senses])


def monotonic_rotations(
    frame: AnyFrame, sections: Sequence[Section], model_name: str, bar_slip: bool
) -> FloatArray:
    model, members = (
        find_model(model_name),
        pd.DataFrame(
            member_row(frame, section, each.shear_span_m, bar_slip)
            | {"axial_kn": each.compression_kn}
            for each, section in zip(placed_members(frame), sections, strict=True)
        ),
    )
    if np.isnan(ultimate := model.medians(members)).any():
        raise InputError(f"{model.name} has no value for a member: {max(model.reasons(members))}")
    return ultimate


def park_ang_table(members: pd.DataFrame, ends: MemberEndResponse, beta: float) -> pd.DataFrame:
    """`members` with the index of each one's worse end. A chord rotation is a test's drift."""
    rotations = np.reshape(ends.rotations, (-1, 2))
    response = MemberResponse(
        peak=rotations,
        energy=np.reshape(ends.energies_knm, (-1, 2)),
        ultimate=members[["ultimate_rotation"]].to_numpy(),
        yield_force=members[["yield_moment_knm"]].to_numpy(),
    )
    indices = np.asarray(member_index("park-ang", response, beta=beta)).max(axis=1)
    return members.assign(
        rotation=rotations.max(axis=1),
        energy_knm=ends.of_members_knm,
        park_ang=indices,
        state=[damage_state(each) for each in indices],
    )


def storey_indices(members: pd.DataFrame, rule: str) -> list[float]:
    """Of a `park_ang_table`. A storey owns its columns and the beams on top of them."""
    return [_combined_index(each, rule) for _, each in members.groupby("storey")]


def building_index(members: pd.DataFrame, rule: str) -> float:
    if rule == "triangular":
        return triangular_index(storey_indices(members, rule))
    return _combined_index(members, rule)


def building_indices(members: pd.DataFrame) -> dict[str, float]:
    """The building's index by every rule, named as the columns of a table."""
    return {rule.replace("-", "_"): building_index(members, rule) for rule in RULES}


def _combined_index(members: pd.DataFrame, rule: str) -> float:
    if rule == "worst-column":
        return float(members["park_ang"][members["member"] == "column"].max())
    if rule == "gravity":
        return weighted_index(members["park_ang"], members["load_kn"], exponent=1)
    return weighted_index(members["park_ang"], members["energy_knm"])
