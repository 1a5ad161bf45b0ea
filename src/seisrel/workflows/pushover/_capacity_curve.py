"""The capacity curve of a pushover analysis, with its performance levels and hinge energies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisrel.assessment import MemberEndResponse
from seisrel.buildings import AnyFrame, SpaceFrame
from seisrel.buildings.internal import placed_members
from seisrel.campaign.internal import BuildingPushCase
from seisrel.damage import PushoverCurve
from seisrel.errors import AnalysisError
from seisrel.simulation import BuildingPushover
from seisrel.simulation.internal import push_ways
from seisrel.units import FloatArray
from seisrel.workflows.common import Runner

# Each level begins when the first hinge has gone this far from yield to its ultimate rotation.
_LEVELS = {"IO": 0.0, "LS": 0.25, "CP": 0.75}
_FEWEST_POINTS = 3


@dataclass(frozen=True, eq=False)
class CapacityCurve:
    name: str
    frame: AnyFrame
    pattern: str
    direction: int
    push: BuildingPushover
    axis: str = "x"

    @property
    def label(self) -> str:
        along = f" along {self.axis}" * isinstance(self.frame, SpaceFrame)
        return f"{self.name}, {self.pattern} pattern{along}{', reversed' * (self.direction < 0)}"

    @property
    def has_curve(self) -> bool:
        return len(self.push.roof_m) >= _FEWEST_POINTS

    @cached_property
    def curve(self) -> PushoverCurve:
        if self.push.end == "gravity":
            raise AnalysisError(
                f"{self.name} cannot carry its own weight; check floor_weights_kn and the sections"
            )
        if not self.has_curve:
            raise AnalysisError(
                f"{self.label}: the push ended as it began ({self.push.end}); check "
                "floor_weights_kn and the sections"
            )
        return PushoverCurve(roof_m=self.push.roof_m, shear_kn=self.push.shear_kn)

    @property
    def strength_kn(self) -> float:
        return float(self.curve.shear_kn.max())

    @cached_property
    def levels_m(self) -> dict[str, float]:
        """Chauhan (2024) section 2. A level that the push does not reach is left out."""
        roof_m, shares = self.curve.roof_m, self.push.plastic_share
        elastic = np.flatnonzero(shares[:-1] < 0)
        levels = {"OP": roof_m[elastic[-1]]} if elastic.size else {}
        for level, share in _LEVELS.items():
            if (shares >= share).any():
                levels[level] = roof_m[np.argmax(shares >= share)]
        levels |= {"C": roof_m[-1]} if self.push.collapsed else {}
        return {level: float(each) for level, each in levels.items() if each > 0}

    def ends_at(self, roof_m: float) -> MemberEndResponse:
        # Of the steps with one roof displacement, the last has done most damage.
        steps = np.arange(len(self.push.roof_m))
        before, share = divmod(float(np.interp(roof_m, self.push.roof_m, steps)), 1)
        rows = [int(before), min(int(before) + 1, steps[-1])]
        weights = np.array([1 - share, share])
        return MemberEndResponse(
            weights @ self.push.end_rotations[rows], weights @ self.push.end_energies_knm[rows]
        )

    def storey_energies_knm(self, roof_m: float) -> tuple[FloatArray, FloatArray]:
        """Of each storey's columns, and of the beams on top of them."""
        by_kind = np.zeros((2, self.frame.storeys))
        for each, energy_knm in zip(
            placed_members(self.frame), self.ends_at(roof_m).of_members_knm, strict=True
        ):
            by_kind[int(each.kind == "beam"), each.storey] += energy_knm
        return by_kind[0], by_kind[1]

    @property
    def notes(self) -> list[str]:
        notes = []
        if not self.push.collapsed:
            notes.append(
                f"{self.label}: the push stopped converging at {1000 * self.curve.roof_m[-1]:.0f} "
                "mm, before collapse. Its strength and dissipation capacity may be higher."
            )
        if self.push.plastic_share[0] >= 0:
            notes.append(f"{self.label}: a member yields under gravity alone.")
        return notes


class PushoverRunner(Runner):
    def push(
        self,
        stage: str,
        frames: Mapping[str, AnyFrame],
        patterns: Sequence[str],
    ) -> list[CapacityCurve]:
        """Both ways, unless a frame is its own mirror image."""
        cases = [
            BuildingPushCase(
                name=name, frame=frame, pattern=pattern, direction=direction, axis=axis
            )
            for name, frame in frames.items()
            for pattern in patterns
            for axis, direction in push_ways(frame)
        ]
        found = self(stage, {"": cases})[""]
        return [
            CapacityCurve(case.name, case.frame, case.pattern, case.direction, push, case.axis)
            for case, push in zip(cases, found, strict=True)
        ]
