"""What a user's function tells seisrel about the model that it has built."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisrel.errors import InputError, require_between, require_positive

# Height over gravity, in s², for storeys from 0.5 to 50 m.
_PLAUSIBLE_HEIGHT = (0.05, 5.0)


@dataclass(frozen=True, kw_only=True)
class BuiltModel:
    """What a user's function returns, once its model has mass, damping and gravity loads.

    Parameters
    ----------
    floor_nodes
        The tags of a node at the base and of one at each floor, from the ground up.
    storey_heights
        In the model's own unit of length.
    gravity
        The acceleration of gravity, in that unit per s².
    period_s
        The fundamental period in s, which sets the time step.
    direction
        The degree of freedom along which the ground moves, from 1.
    """

    floor_nodes: Sequence[int]
    storey_heights: Sequence[float]
    gravity: float
    period_s: float
    direction: int = 1

    def __post_init__(self) -> None:
        if len(self.floor_nodes) != len(self.storey_heights) + 1 or not len(self.storey_heights):
            raise InputError(
                "give a node at the base and one at each floor, and each storey's height"
            )
        require_positive(gravity=self.gravity)
        require_between("period_s", self.period_s, 0.01, 20, "in s")
        require_between("direction", self.direction, 1, 3)
        for height in self.storey_heights:
            if not _PLAUSIBLE_HEIGHT[0] <= height / self.gravity <= _PLAUSIBLE_HEIGHT[1]:
                raise InputError(
                    f"a storey {height:g} high does not fit a gravity of {self.gravity:g}; give "
                    "both in the model's unit of length"
                )
