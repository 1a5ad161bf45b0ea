"""The time step, and the part of a record that is worth integrating."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from seisrel.modelling import Modes
from seisrel.motions import Motion
from seisrel.motions.internal import arias_history_m_s, component_rows_g, oscillator_response
from seisrel.simulation._settings import Settings
from seisrel.units import FloatArray

_LONGEST_STEP_S = 0.01
_STEPS_A_PERIOD = 15
_SPRINGS_STEP_OVER_FIBRES = 2
# Oscillators that stand for the frame, from its higher modes to its most damaged state, as
# multiples of its uncracked period. Infill that fails can lengthen that period sixfold.
_PROBE_PERIODS = np.geomspace(0.3, 8.0, 14)
_PROBE_DAMPING = 0.05
_LONGEST_PROBE_S = 10.0
_STIRRED, _EXCITED = 0.05, 0.8
_LEAD_IN_S = 0.5
_ARIAS_SHARE = 0.9
_FILTER_HALF_WIDTH = 8
# Long enough for two cycles of a frame whose infill has failed.
_FREE_PERIODS, _SHORTEST_FREE_S = 12, 5.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Excitation:
    """Ground acceleration at every step, ending in a quiet tail. A pair has a row for each axis.

    From step `may_stop_at`, the analysis may end once it has been calm for `calm_steps`. Residual
    drifts are found over the last `free_steps`.
    """

    acceleration_g: FloatArray
    step_s: float
    start_s: float
    may_stop_at: int
    calm_steps: int
    free_steps: int = 0

    @property
    def rows_g(self) -> FloatArray:
        return np.atleast_2d(self.acceleration_g)

    def with_free_vibration(self, period_s: float) -> Self:
        """With a quiet end that lets a model of that period come to rest."""
        steps = math.ceil(max(_SHORTEST_FREE_S, _FREE_PERIODS * period_s) / self.step_s)
        padded_g = np.pad(self.rows_g, ((0, 0), (0, steps)))
        return replace(self, acceleration_g=padded_g, free_steps=steps)


def frame_excitation(record: Motion, modes: Modes, settings: Settings) -> Excitation:
    shortest_s = min(each.periods_s[0] for each in (modes, *modes.along))
    step_s = time_step_s(shortest_s) / settings.step_divisor
    whole = settings.whole_record
    return excitation(record, modes.periods_s[0], step_s, whole=whole, across_s=shortest_s)


def fishbone_excitation(record: Motion, modes: Modes, settings: Settings) -> Excitation:
    step_s = _SPRINGS_STEP_OVER_FIBRES * time_step_s(modes.periods_s[0]) / settings.step_divisor
    return excitation(record, modes.periods_s[0], step_s, whole=settings.whole_record)


def time_step_s(period_s: float) -> float:
    """0.01 s, halved until short enough, so that steps fall on the samples of most records."""
    halvings = math.ceil(math.log2(_LONGEST_STEP_S * _STEPS_A_PERIOD / period_s))
    return _LONGEST_STEP_S / 2.0 ** max(halvings, 0)


def excitation(
    record: Motion, period_s: float, step_s: float, *, whole: bool, across_s: float | None = None
) -> Excitation:
    """`across_s` is the first period along a space frame's stiffer axis."""
    calm_steps = math.ceil(max(1.0, 3 * period_s) / step_s)
    rows = [_resampled(row, step_s / record.dt_s) for row in component_rows_g(record)]
    ground = np.pad(rows, ((0, 0), (0, calm_steps)))
    first, last = 0, ground.shape[1]
    if not whole:
        probes_s = np.outer([period_s, across_s or period_s], _PROBE_PERIODS)
        responses = np.linalg.norm(
            [
                oscillator_response(ground, step_s, probe_s, _PROBE_DAMPING)
                for probe_s in np.unique(probes_s.clip(0, _LONGEST_PROBE_S))
            ],
            axis=1,
        )
        level = (responses / responses.max(axis=1, keepdims=True)).max(axis=0)
        arias = arias_history_m_s(record)
        spent_s = np.searchsorted(arias, _ARIAS_SHARE * arias[-1]) * record.dt_s
        first = max(int(np.argmax(level > _STIRRED)) - round(_LEAD_IN_S / step_s), 0)
        last = max(int(np.flatnonzero(level > _EXCITED)[-1]), round(spent_s / step_s))
    return Excitation(
        acceleration_g=ground[:, first:].squeeze(),
        step_s=step_s,
        start_s=first * step_s,
        may_stop_at=last - first + calm_steps,
        calm_steps=calm_steps,
    )


def _resampled(values: FloatArray, ratio: float) -> FloatArray:
    if ratio > 1.001:
        from scipy import signal

        # What a longer step cannot carry would otherwise alias into the frame's frequencies.
        taps = signal.firwin(2 * math.ceil(_FILTER_HALF_WIDTH * ratio) + 1, 1 / ratio)
        values = signal.convolve(values, taps, mode="same", method="direct")
    positions = np.arange(math.floor((len(values) - 1) / ratio + 1e-6) + 1) * ratio
    return np.asarray(np.interp(positions, np.arange(len(values)), values))
