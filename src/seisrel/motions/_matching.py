"""Spectral matching: fitting a record to a target spectrum by scaling its wavelet bands.

The iteration is that of Mukherjee and Gupta (2002). To keep the record from spreading in time, the
bands overlap smoothly, as Meyer's wavelets do, and each change is weighted by its envelope.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeVar, cast

import numpy as np

from seisrel.errors import InputError
from seisrel.motions._intensity import running_integral, spectrum_g
from seisrel.motions._pair import Motion
from seisrel.motions._target import TargetSpectrum
from seisrel.units import FloatArray

Matched = TypeVar("Matched", bound=Motion)

# Part of every cached match's key. Raise it with any change that can alter a matched record.
MATCHING_VERSION = 1
_BANDS_AN_OCTAVE = 12
_ITERATIONS = 20
# Shorter waves than this many steps are too coarsely sampled to shape.
_STEPS_A_PERIOD = 3
# Waves fade out between these multiples of the longest matched period.
_HIGH_PASS = (2.0, 4.0)
_ENVELOPE_SMOOTHING_S = 1.0


def match_spectrum(record: Matched, target: TargetSpectrum) -> Matched:
    """A spectrum-compatible ground motion, made by spectral matching of a recorded one.

    Parameters
    ----------
    record
        The seed record. A pair is matched by its `component`, with one set of factors for both
        directions, so that they stay as unlike as recorded.
    target
        The spectrum to follow over its `period_range_s`, from three time steps up.

    Returns
    -------
    Record or RecordPair
        Like `record`, at the same step and length. It has the target's PGA, if that gives one,
        and ends with no velocity or displacement. `spectral_misfit` says how close it came.

    Raises
    ------
    InputError
        If the record is shorter than twice the longest period, or too coarsely sampled for it.

    References
    ----------
    Mukherjee and Gupta (2002).
    """
    periods_s = band_periods_s(record, target)
    wanted_g = target.at(periods_s)
    matched = record.scaled(float(np.exp(np.log(wanted_g / spectrum_g(record, periods_s)).mean())))
    ratios = wanted_g / spectrum_g(matched, periods_s)
    envelope, high_pass = _envelope(record), partial(_high_pass_gain, periods_s[-1])
    attempts = []
    for _ in range(_ITERATIONS):
        rows = matched._rows_g
        change = _filtered(rows, record.dt_s, partial(_band_gain, periods_s, ratios - 1))
        rows = _filtered(rows + envelope * change, record.dt_s, high_pass)
        if target.pga_g is not None:
            peaks_g = np.abs(rows).max(axis=1) / record._peak(rows) * target.pga_g
            rows = np.array(list(map(_with_pga, rows, peaks_g)))
        matched = record._with_rows(
            np.array([_baseline_corrected(row, record.dt_s) for row in rows])
        )
        ratios = wanted_g / spectrum_g(matched, periods_s)
        attempts.append((float(np.mean(np.log(ratios) ** 2)), matched))
    return cast(Matched, min(attempts, key=lambda attempt: attempt[0])[1])


def spectral_misfit(record: Motion, target: TargetSpectrum) -> float:
    """How far a record's 5%-damped response spectrum lies from a target.

    Parameters
    ----------
    record
        A record or a pair, matched or not.
    target
        The target spectrum.

    Returns
    -------
    float
        The mean of |Sa/target − 1| over the matched periods, on the bands and between them.

    Raises
    ------
    InputError
        If the record is shorter than twice the longest period, or too coarsely sampled for it.
    """
    bands_s = band_periods_s(record, target)
    periods_s = np.geomspace(bands_s[0], bands_s[-1], 2 * len(bands_s) - 1)
    return float(np.abs(spectrum_g(record, periods_s) / target.at(periods_s) - 1).mean())


def matching_cpu_s(record: Motion) -> float:
    """A rough forecast, as measured on one core of an AMD EPYC."""
    return 7e-5 * record._rows_g.size


def band_periods_s(record: Motion, target: TargetSpectrum) -> FloatArray:
    shortest_s, longest_s = target.period_range_s
    shortest_s = max(shortest_s, _STEPS_A_PERIOD * record.dt_s)
    if shortest_s >= longest_s or record.length_s < 2 * longest_s:
        raise InputError(
            f"record '{record.name}' ({record.length_s:g} s in steps of {record.dt_s:g} s) cannot "
            f"carry periods up to {longest_s:g} s; narrow the periods, or leave the record out"
        )
    count = math.ceil(_BANDS_AN_OCTAVE * math.log2(longest_s / shortest_s)) + 1
    return np.geomspace(shortest_s, longest_s, count)


def _envelope(record: Motion) -> FloatArray:
    """Where the record is strong, from 0 to 1. Changing it elsewhere would lengthen it."""
    from scipy import ndimage

    power = ndimage.gaussian_filter1d(
        (record._rows_g**2).sum(axis=0), _ENVELOPE_SMOOTHING_S / record.dt_s, mode="constant"
    )
    return np.asarray(np.sqrt(power / power.max()))


def _filtered(
    values: FloatArray, dt_s: float, gain: Callable[[FloatArray], FloatArray]
) -> FloatArray:
    """With no change of phase; `gain` is a function of the logarithm of the period."""
    from scipy import fft

    size = fft.next_fast_len(2 * values.shape[1], real=True)
    gains = np.append(0.0, gain(-np.log(fft.rfftfreq(size, dt_s)[1:])))
    return np.asarray(fft.irfft(fft.rfft(values, size) * gains, size)[:, : values.shape[1]])


def _band_gain(periods_s: FloatArray, factors: FloatArray, log_periods: FloatArray) -> FloatArray:
    """The bands add up to the record, so scaling each is one filter through all the factors."""
    numbers = np.arange(len(periods_s))
    band = np.interp(log_periods, np.log(periods_s), numbers)
    return np.asarray(np.interp(np.floor(band) + _ramp(band % 1), numbers, factors))


def _high_pass_gain(longest_s: float, log_periods: FloatArray) -> FloatArray:
    return _ramp(np.interp(log_periods, np.log(np.array(_HIGH_PASS) * longest_s), [1, 0]))


def _with_pga(values: FloatArray, pga_g: float) -> FloatArray:
    """Bands cannot set the PGA, and studies scale by it: so scale the largest half-cycles."""
    starts = np.append(0, np.flatnonzero(np.diff(np.signbit(values))) + 1)
    peaks = np.maximum.reduceat(np.abs(values), starts)
    factors = pga_g / np.maximum(peaks, pga_g)
    factors[peaks.argmax()] = pga_g / peaks.max()
    return np.asarray(values * np.repeat(factors, np.diff(np.append(starts, len(values)))))


def _baseline_corrected(values: FloatArray, dt_s: float) -> FloatArray:
    """Baseline correction: remove the two smooth pulses that leave the ground moving or moved."""
    time = np.linspace(0, 1, len(values))
    pulses = [np.sin(math.pi * time) ** 2 * (time - 0.5) ** power for power in (0, 1)]

    def final_motion(acceleration: FloatArray) -> list[float]:
        velocity = running_integral(acceleration, dt_s)
        return [velocity[-1], running_integral(velocity, dt_s)[-1]]

    amounts = np.linalg.solve(np.transpose([final_motion(p) for p in pulses]), final_motion(values))
    return np.asarray(values - amounts @ pulses)


def _ramp(share: FloatArray) -> FloatArray:
    return np.asarray(np.sin(math.pi / 2 * share) ** 2)
