"""How the corners of a building's floors move, from the sways of its joints."""

from dataclasses import dataclass

import numpy as np

from seisrel.buildings import SpaceFrame
from seisrel.buildings.internal import columns_of, plan_grid
from seisrel.units import FloatArray


@dataclass(frozen=True, kw_only=True, eq=False)
class FloorCorners:
    """Weights on one row that has x and y at every joint above the base.

    They give x and y × corners × storeys: `drift_weights` the interstorey drifts, and
    `motion_weights` the floors' own motion. `lengths_m` are the floors' lengths along x.
    """

    drift_weights: FloatArray
    motion_weights: FloatArray
    lengths_m: tuple[float, ...]


def floor_corners(frame: SpaceFrame) -> FloorCorners:
    grid, storeys = plan_grid(frame), range(frame.storeys)
    starts = np.cumsum([0, *(len(grid.points(storey)) for storey in storeys)])
    drifts, floors = np.zeros((2, 2, 4, frame.storeys, starts[-1], 2))
    for storey, height_m in enumerate(frame.storey_heights_m):
        corners = grid.corner_motion(storey)
        floors[:, :, storey, starts[storey] : starts[storey + 1]] = corners
        drifts[:, :, storey] = floors[:, :, storey] / height_m
        if storey:
            feet = [starts[storey - 1] + each.joints[0] for each in columns_of(frame, storey)]
            drifts[:, :, storey][:, :, feet] = -corners / height_m
    return FloorCorners(
        drift_weights=drifts.reshape(2, 4, frame.storeys, -1),
        motion_weights=floors.reshape(2, 4, frame.storeys, -1),
        lengths_m=tuple(float(grid.size_m(storey)[0]) for storey in storeys),
    )
