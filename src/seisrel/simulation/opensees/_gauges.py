"""Reading the drifts and floor accelerations of a model that OpenSees holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrel.modelling import FloorCorners
from seisrel.simulation.opensees._domain import Domain
from seisrel.units import GRAVITY_M_S2, FloatArray


@dataclass(frozen=True, kw_only=True)
class Gauges:
    """`floors` has the nodes of each level, from the base up. `gravity` is in the model's units."""

    ops: Any
    floors: Sequence[Sequence[int]]
    heights: Sequence[float]
    gravity: float
    direction: int

    def sway(self) -> FloatArray:
        """The signed drift of each storey, and last that of the roof."""
        moved = self._read(self.ops.nodeDisp)
        return np.append(np.diff(moved) / self.heights, (moved[-1] - moved[0]) / sum(self.heights))

    def accelerations_g(self, ground_g: FloatArray) -> FloatArray:
        return np.asarray(self._read(self.ops.nodeAccel)[1:] / self.gravity + ground_g)

    def sizes(self, signed: FloatArray) -> FloatArray:
        return np.abs(signed)

    def _read(self, quantity: Any) -> FloatArray:
        return np.array(
            [
                sum(quantity(node, self.direction) for node in nodes) / len(nodes)
                for nodes in self.floors
            ]
        )


class CornerGauges:
    """For a space frame. What is signed has x and y, then the corners, before the storeys."""

    gravity, direction = GRAVITY_M_S2, 1

    def __init__(self, domain: Domain, corners: FloorCorners) -> None:
        self.ops, self._at_joints, self._corners = domain.ops, domain.at_joints, corners
        heights_m = domain.model.storey_heights_m
        self._height_m = sum(heights_m)
        self._to_twist = np.divide(heights_m, corners.lengths_m)
        self._peaks = np.zeros((3, len(heights_m)))

    def sway(self) -> FloatArray:
        moved_m = self._at_joints(self.ops.nodeDisp)
        drifts = self._corners.drift_weights @ moved_m
        twists = np.ptp(drifts[1], axis=0) * self._to_twist
        np.maximum(self._peaks, [*np.abs(drifts).max(axis=1), twists], out=self._peaks)
        roof_m = (self._corners.motion_weights @ moved_m)[..., -1]
        return np.dstack([drifts, roof_m / self._height_m])

    def drifts(self) -> list[float]:
        return list(self.sizes(self.sway())[:-1].tolist())

    def accelerations_g(self, ground_g: FloatArray) -> FloatArray:
        relative = self._corners.motion_weights @ self._at_joints(self.ops.nodeAccel)
        return np.asarray(relative / self.gravity + np.pad(ground_g, (0, 1))[:2, None, None])

    def sizes(self, signed: FloatArray) -> FloatArray:
        """The resultant, at the corner where it is largest."""
        return np.asarray(np.hypot(*signed).max(axis=0))

    def fields(self) -> dict[str, Any]:
        """Those of a `Response`, over every reading so far."""
        names = ("peak_drifts_x", "peak_drifts_y", "peak_twists")
        return dict(zip(names, map(tuple, self._peaks.tolist()), strict=True))
