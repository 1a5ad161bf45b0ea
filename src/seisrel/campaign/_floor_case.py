"""A time history that trains the indices from floor displacements, as a unit of work."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisrel.buildings import AnyFrame
from seisrel.buildings.internal import placed_members
from seisrel.campaign._cases import Case
from seisrel.damage import FloorMotion, MemberResponse, guo_index, member_index
from seisrel.damage.internal import FloorScales
from seisrel.motions import Motion
from seisrel.simulation import Outcome, Response
from seisrel.simulation.internal import Trace, time_history_cpu_s, trace
from seisrel.units import FloatArray

# Naskar (2023) Table 1.1, as used for plane frames
_PLANE_BETA = 0.15


@dataclass(frozen=True, kw_only=True)
class FloorRun:
    """`terms` has x and y for each index. The ends are as in a `Response`."""

    outcome: Outcome
    terms: Sequence[Sequence[float]] = ()
    end_indices: Sequence[float] = ()
    end_energies_knm: Sequence[float] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class FloorCase(Case[FloorRun]):
    """`limits` are yield rotations, ultimate rotations and yield moments: 3 × axes × members."""

    kind = "floor history"

    frame: AnyFrame
    record: Motion
    scale_factor: float
    limits: FloatArray
    scales: Sequence[FloorScales]
    reference_dt_s: float

    @property
    def expected_cpu_s(self) -> float:
        return time_history_cpu_s(self.frame, self.record, "standard", all_demands=True)

    def run(self) -> dict[str, Any]:
        response, histories = trace(self.frame, self.record.scaled(self.scale_factor), self._solver)
        if histories is None or response.outcome is Outcome.UNCONVERGED:
            return {"outcome": response.outcome}
        motion = FloorMotion(dt_s=response.step_s, displacements_m=histories.sways_m)
        is_plane = self.limits.shape[1] == 1
        indices = self._in_plane(response) if is_plane else self._in_space(histories)
        return {
            "outcome": response.outcome,
            "terms": [each.terms(motion, self.reference_dt_s) for each in self.scales],
            "end_indices": np.ravel(indices).tolist(),
            "end_energies_knm": response.end_energies_knm,
        }

    def restore(self, data: dict[str, Any]) -> FloorRun:
        return replace(FloorRun(**data), outcome=Outcome(data["outcome"]))

    def crashed(self, messages: str) -> FloorRun:
        return FloorRun(outcome=Outcome.CRASHED)

    def _in_plane(self, response: Response) -> Any:
        """Stone and Taylor's index, in chord rotations."""
        at_yield, ultimate, moment_knm = self.limits[:, 0, :, None]
        ends = MemberResponse(
            peak=np.reshape(response.end_rotations, (-1, 2)),
            energy=np.reshape(response.end_energies_knm, (-1, 2)),
            ultimate=ultimate,
            yield_force=moment_knm,
            yield_deformation=at_yield,
        )
        return member_index("ghosh", ends, beta=_PLANE_BETA)

    def _in_space(self, histories: Trace) -> list[float]:
        indices = []
        for place, member in enumerate(placed_members(self.frame)):
            # A beam's bending in plan stands for the slab.
            counted = (1, member.kind == "column")
            at_yield, ultimate, moments_knm = self.limits[:, :, place].tolist()
            for end in (0, 1):
                index = guo_index(
                    histories.rotations[:, place, :, end] * counted,
                    histories.moments_knm[:, place, :, end] * counted,
                    yield_rotations=at_yield,
                    ultimate_rotations=ultimate,
                    yield_moments=moments_knm,
                )
                indices.append(max(float(index[-1]), 0.0))
        return indices
