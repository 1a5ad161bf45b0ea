"""A model's period and damping ratio, from its free vibration after a small pulse."""

import math
from typing import NamedTuple

import numpy as np

from seisrel.motions.internal import oscillator_response
from seisrel.units import FloatArray

_STEPS_A_CYCLE, _PULSE_CYCLES, _FREE_CYCLES = 40, 3, 4
# A quarter of a cycle, over which a higher mode's wiggles count for little.
_LAG = _STEPS_A_CYCLE // 4


class FreeDecay(NamedTuple):
    period_s: float
    damping_ratio: float


def resonant_pulse(period_s: float, sway: float) -> tuple[FloatArray, float]:
    """Ground accelerations that move an oscillator by about `sway`, then none; and their step.

    The pulse is tapered, so that it leaves the other modes at rest.
    """
    steps = _PULSE_CYCLES * _STEPS_A_CYCLE + 1
    pulse = np.hanning(steps) * np.sin(2 * math.pi * np.arange(steps) / _STEPS_A_CYCLE)
    scale = sway * (2 * math.pi / period_s) ** 2 / (_PULSE_CYCLES * math.pi / 2)
    return np.pad(scale * pulse, (0, _FREE_CYCLES * _STEPS_A_CYCLE)), period_s / _STEPS_A_CYCLE


def free_decay(sways: FloatArray, step_s: float) -> FreeDecay | None:
    """From the response to `resonant_pulse`; None if it does not oscillate.

    By Prony's method: each value of a damped sine is a fixed blend of two earlier ones.
    """
    free = sways[-_FREE_CYCLES * _STEPS_A_CYCLE :] / np.abs(sways).max()
    earlier = np.column_stack([free[_LAG:-_LAG], free[: -2 * _LAG], np.ones(len(free) - 2 * _LAG)])
    first, second, _ = np.linalg.lstsq(earlier, free[2 * _LAG :], rcond=None)[0]
    pole = complex(np.roots([1, -first, -second])[0])
    if not pole.imag:
        return None
    rate = np.log(pole) / (_LAG * step_s)
    return FreeDecay(float(2 * math.pi / abs(rate)), float(-rate.real / abs(rate)))


def spectral_peak(ground: FloatArray, step_s: float, decay: FreeDecay) -> float:
    """The largest displacement of an oscillator with that period and damping."""
    damping_ratio = max(decay.damping_ratio, 0.0)
    pseudo = oscillator_response(ground, step_s, decay.period_s, damping_ratio)
    return float(np.abs(pseudo).max() * (decay.period_s / (2 * math.pi)) ** 2)
