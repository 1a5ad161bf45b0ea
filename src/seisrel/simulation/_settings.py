"""The numerical settings of an analysis, and what they cost."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from seisrel.buildings import AnyFrame, Frame
from seisrel.buildings.internal import placed_members
from seisrel.errors import require_between
from seisrel.modelling import Mesh
from seisrel.motions import Motion, Record, significant_duration_s

# Part of every stored case's key. Raise it with any change that can alter a converged result.
MODEL_VERSION = 1
# Likewise, for the storey springs alone.
SPRINGS_VERSION = 1
# Likewise, for the push of a whole frame.
BUILDING_PUSH_VERSION = 1
# Likewise, for users' own models and their check.
OWN_MODEL_VERSION = 2
COLLAPSE_DRIFT = 0.10
# A force-based element that fails in a step can stay stuck however small the next try is, so the
# last resort is a new model, with half the step and thinner strips.
RESTARTS = 2

Resolution = Literal["standard", "fine"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How finely to analyse, and what to record.

    `force_tolerance` is a share of the frame's weight, and `element_tolerance` is in kN·m. A user's
    model has unknown units of force, so its `drift_tolerance` is a share of a storey's height.
    `members` needs `all_demands`, and `keeps_trace` needs both.
    """

    mesh: Mesh
    step_divisor: int
    whole_record: bool
    force_tolerance: float
    element_tolerance: float
    drift_tolerance: float
    all_demands: bool = False
    members: bool = False
    keeps_trace: bool = False


SETTINGS = {
    "standard": Settings(
        mesh=Mesh(hinge_strips=10, span_strips=6, cover_strips=2, lean_spans=True),
        step_divisor=1,
        whole_record=False,
        force_tolerance=1e-4,
        element_tolerance=1e-6,
        drift_tolerance=1e-8,
    ),
    "fine": Settings(
        mesh=Mesh(hinge_strips=24, span_strips=16, cover_strips=4),
        step_divisor=2,
        whole_record=True,
        force_tolerance=1e-6,
        element_tolerance=1e-12,
        drift_tolerance=1e-10,
    ),
}
SPRING_SETTINGS = replace(SETTINGS["standard"], force_tolerance=1e-3)
_PUSHOVER_MESH = Mesh(hinge_strips=24, span_strips=6, cover_strips=4, lean_spans=True)

# Processor time for each member, as measured on one core of an AMD EPYC.
_CPU_S_A_RECORD_SECOND = {"standard": 0.0048, "fine": 0.018}
_CPU_S_A_PUSHOVER = 0.03
_CPU_S_A_SPRING_STOREY = 0.018
_SPACE_OVER_PLANE = 3
_RUN_BEYOND_STRONG_MOTION_S = 6.0


def pushover_meshes() -> Iterator[tuple[Mesh, int]]:
    """To try in turn, each with the parts that a step is taken in."""
    mesh = _PUSHOVER_MESH
    for restart in range(RESTARTS + 1):
        yield mesh, 2**restart
        mesh = mesh.refined()
    # Newton's method can also cycle at one state, however thin the strips of the end sections.
    yield SETTINGS["fine"].mesh, 1


def check_collapse_drift(collapse_drift: float) -> None:
    require_between("collapse_drift", collapse_drift, 0.005, 0.2, "a ratio, not a percentage")


def time_history_cpu_s(
    frame: AnyFrame, record: Motion, resolution: Resolution, *, all_demands: bool = False
) -> float:
    """A rough forecast, for ordering work and for telling the user how long it will take."""
    length_s = record.length_s
    if not (all_demands or SETTINGS[resolution].whole_record):
        length_s = min(length_s, significant_duration_s(record) + _RUN_BEYOND_STRONG_MOTION_S)
    return _equivalent_members(frame) * length_s * _CPU_S_A_RECORD_SECOND[resolution]


def own_model_cpu_s(storeys: int, record: Record, resolution: Resolution) -> float:
    """Nothing is known of a user's model, so this is the forecast for a frame of two bays."""
    return 5 * storeys * record.length_s * _CPU_S_A_RECORD_SECOND[resolution]


def springs_cpu_s(frame: Frame) -> float:
    return frame.storeys * _CPU_S_A_SPRING_STOREY


def pushover_cpu_s(frame: AnyFrame) -> float:
    return _equivalent_members(frame) * _CPU_S_A_PUSHOVER


def _equivalent_members(frame: AnyFrame) -> float:
    """As many as of a plane frame would take as long."""
    return len(placed_members(frame)) * (1 if isinstance(frame, Frame) else _SPACE_OVER_PLANE)
