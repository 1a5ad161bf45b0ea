"""The pushover of a whole frame, as a unit of work."""

from dataclasses import dataclass, field
from typing import Any

from seisrel.buildings import AnyFrame
from seisrel.campaign._cases import Case, with_arrays, with_lists
from seisrel.errors import AnalysisError
from seisrel.simulation import BuildingPushover
from seisrel.simulation.internal import (
    BUILDING_PUSH_VERSION,
    building_pushover,
    pushover_cpu_s,
)


@dataclass(frozen=True, kw_only=True, eq=False)
class BuildingPushCase(Case[BuildingPushover]):
    """`seisrel.simulation.push_building`. `name` is the frame's, for messages."""

    kind = "building pushover"

    frame: AnyFrame
    pattern: str
    direction: int
    axis: str = "x"
    name: str
    version: int = BUILDING_PUSH_VERSION
    # A frame's key leaves out its detailing, which here decides where the push ends.
    is_detailed: bool = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "is_detailed", self.frame.seismic_detailing)

    @property
    def expected_cpu_s(self) -> float:
        return 2 * pushover_cpu_s(self.frame)

    def run(self) -> dict[str, Any]:
        return with_lists(
            building_pushover(self.frame, self.pattern, self.direction, self.axis, self._solver)
        )

    def restore(self, data: dict[str, Any]) -> BuildingPushover:
        return BuildingPushover(**with_arrays(data))

    def crashed(self, messages: str) -> BuildingPushover:
        raise AnalysisError(f"{self.name}: the pushover crashed: {messages}")


@dataclass(frozen=True, kw_only=True, eq=False)
class FurtherPushCase(BuildingPushCase):
    """Along x, and past any ultimate rotation until only the `kept` share of strength is left."""

    kind = "further pushover"

    kept: float

    def run(self) -> dict[str, Any]:
        return with_lists(
            building_pushover(
                self.frame, self.pattern, self.direction, "x", self._solver, self.kept
            )
        )
