"""What a time-history analysis found, and how it ended."""

import math
from dataclasses import dataclass, field
from enum import StrEnum


class Outcome(StrEnum):
    """How an analysis ended. Unconverged and crashed ones show neither survival nor collapse.

    Attributes
    ----------
    COMPLETED
        The structure came through the record.
    COLLAPSED
        A storey reached the collapse drift in a step that converged.
    UNCONVERGED
        The solver found no equilibrium, even after starting again with finer steps.
    CRASHED
        The analysis gave no result: its worker died, hung or raised an unexpected error.
    """

    COMPLETED = "completed"
    COLLAPSED = "collapsed"
    UNCONVERGED = "unconverged"
    CRASHED = "crashed"


@dataclass(frozen=True, kw_only=True)
class Response:
    """The engineering demand parameters (EDPs) of a nonlinear time-history analysis.

    All are sizes, from the ground storey up, and drifts are ratios. Peaks are only lower bounds
    unless the analysis completed. A space frame's drifts and accelerations are resultants, at the
    corner where they are largest.

    Attributes
    ----------
    outcome
        How the analysis ended.
    peak_drifts
        Peak interstorey drifts. NaN if it crashed.
    periods_s
        Uncracked periods in s, the longest first.
    step_s
        The time step, in s.
    time_reached_s
        Where in the record and its free vibration the analysis ended, in s.
    cpu_s
        Processor time in s, set-up and restarts included.
    retries
        How often each fallback was needed.
    messages
        What the solver printed, for an analysis that failed.
    residual_drifts
        Interstorey drifts at rest, if all demands were asked for. NaN unless it completed.
    roof_drift
        The roof's peak sway over its height, if all demands were asked for.
    floor_accelerations_g
        Peak absolute floor accelerations in g, if all demands were asked for.
    end_rotations
        Peak chord rotations in radians, if the members were asked for: two for each of
        `Frame.members`, its lower or left end first.
    end_energies_knm
        The energy dissipated at the same ends, in kN·m.
    peak_drifts_x, peak_drifts_y
        A space frame's peak interstorey drifts along each axis.
    peak_twists
        The peak twist of each of a space frame's storeys, in radians.
    """

    outcome: Outcome
    peak_drifts: tuple[float, ...]
    periods_s: tuple[float, ...] = ()
    step_s: float = math.nan
    time_reached_s: float = math.nan
    cpu_s: float = math.nan
    retries: dict[str, int] = field(default_factory=dict)
    messages: str = ""
    residual_drifts: tuple[float, ...] = ()
    roof_drift: float = math.nan
    floor_accelerations_g: tuple[float, ...] = ()
    end_rotations: tuple[float, ...] = ()
    end_energies_knm: tuple[float, ...] = ()
    peak_drifts_x: tuple[float, ...] = ()
    peak_drifts_y: tuple[float, ...] = ()
    peak_twists: tuple[float, ...] = ()

    @property
    def failed_under_gravity(self) -> bool:
        """Whether the frame could not carry its own weight, and so was never shaken."""
        return self.outcome is Outcome.UNCONVERGED and math.isnan(self.step_s)
