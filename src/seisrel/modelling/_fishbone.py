"""The fast model: a sway and a joint rotation at each floor, joined by springs.

It is the fishbone model of Nakashima, Ogawa and Inoue (2002), with infill.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisrel.buildings import Frame
from seisrel.modelling._modes import Modes, sway_modes
from seisrel.modelling._spring_laws import StoreyLaws, storey_laws
from seisrel.units import GRAVITY_M_S2, FloatArray

# Two springs at the Gauss points give an elastic column's stiffness exactly. At its ends, they
# would make a column that the beams hardly restrain twice too stiff.
COLUMN_SPRINGS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


@dataclass(frozen=True, kw_only=True, eq=False)
class FishboneModel:
    """`laws` has an entry for each storey, and `joint_masses_t` a row for each floor."""

    storey_heights_m: tuple[float, ...]
    joint_masses_t: FloatArray
    laws: Sequence[StoreyLaws]
    damping_ratio: float

    @property
    def weight_kn(self) -> float:
        return float(self.joint_masses_t.sum()) * GRAVITY_M_S2

    @cached_property
    def modes(self) -> Modes:
        """Degrees of freedom run sway, rotation, from the base up."""
        size = 2 * len(self.laws) + 2
        members, panels = np.zeros((2, size, size))
        storeys = zip(self.laws, self.storey_heights_m, strict=True)
        for storey, (law, height_m) in enumerate(storeys):
            ends = np.s_[2 * storey : 2 * storey + 4, 2 * storey : 2 * storey + 4]
            panels[ends] += law.panels_kn_m * np.outer([-1, 0, 1, 0], [-1, 0, 1, 0])
            for place in COLUMN_SPRINGS:
                stretch = [-1, place * height_m, 1, (1 - place) * height_m]
                members[ends] += law.columns_kn_m * np.outer(stretch, stretch)
            members[ends][3, 3] += law.beams_knm
        sway, masses_t = list(range(0, size - 2, 2)), self.joint_masses_t.sum(axis=1)
        return sway_modes(members[2:, 2:], panels[2:, 2:], sway, masses_t, len(self.laws))


def fishbone(frame: Frame) -> FishboneModel:
    """Raises `OverloadedError` if a storey's columns cannot carry their weight."""
    return FishboneModel(
        storey_heights_m=tuple(frame.storey_heights_m),
        joint_masses_t=frame.joint_masses_t,
        laws=storey_laws(frame),
        damping_ratio=frame.properties.damping_ratio,
    )
