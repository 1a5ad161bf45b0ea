"""Elastic response spectra and the other intensity measures (IMs) of a ground motion.

The peaks of a pair are taken by its `component`, and its Arias intensity is the sum of both.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import require_between
from seisrel.measures import IntensityMeasure
from seisrel.motions._pair import Motion
from seisrel.units import GRAVITY_M_S2, FloatArray

# As in PEER's spectra, to which the ground-motion models behind hazard curves are fitted.
_SAMPLES_PER_CYCLE = 10
_MOST_SUBSTEPS = 20
_AVERAGED_PERIODS = 10


def pga_g(record: Motion) -> float:
    """Peak ground acceleration (PGA).

    Parameters
    ----------
    record
        A record, or a pair, whose peak is taken by its `component`.

    Returns
    -------
    float
        In g.
    """
    return record._peak(record._rows_g)


def pgv_m_s(record: Motion) -> float:
    """Peak ground velocity (PGV), by the trapezoidal rule from rest, with no baseline correction.

    Parameters
    ----------
    record
        A record, or a pair, whose peak is taken by its `component`.

    Returns
    -------
    float
        In m/s.
    """
    return record._peak(_velocities_m_s(record))


def has_baseline_drift(record: Motion) -> bool:
    """Whether the velocity ends at over half its peak, as after an uncorrected baseline."""
    speeds_m_s = np.abs(_velocities_m_s(record))
    return bool((speeds_m_s[:, -1] > speeds_m_s.max(axis=1) / 2).any())


def _velocities_m_s(record: Motion) -> FloatArray:
    return np.array([running_integral(row * GRAVITY_M_S2, record.dt_s) for row in record._rows_g])


def arias_intensity_m_s(record: Motion) -> float:
    """Arias intensity: π/(2g) times the integral of the squared acceleration.

    Parameters
    ----------
    record
        A record, or a pair, for which the intensities of both components are summed.

    Returns
    -------
    float
        In m/s.

    References
    ----------
    Arias (1970).
    """
    return float(arias_history_m_s(record)[-1])


def arias_history_m_s(record: Motion) -> FloatArray:
    """Arias (1970): π/(2g) times the running integral of the squared acceleration."""
    squares = (record._rows_g**2).sum(axis=0)
    return math.pi * GRAVITY_M_S2 / 2 * running_integral(squares, record.dt_s)


def significant_duration_s(record: Motion) -> float:
    """Significant duration D5-95: the time from 5% to 95% of the Arias intensity.

    Parameters
    ----------
    record
        A record, or a pair, for which the intensities of both components are summed.

    Returns
    -------
    float
        In s.
    """
    arias = arias_history_m_s(record)
    start, end = np.interp([0.05, 0.95], arias / arias[-1], np.arange(record.points))
    return float((end - start) * record.dt_s)


def spectrum_g(record: Motion, periods_s: ArrayLike, *, damping_ratio: float = 0.05) -> FloatArray:
    """The elastic response spectrum of pseudo-spectral acceleration, Sa.

    The acceleration is linear between its samples. The response is read at least ten times a
    cycle, for periods down to half the time step, and through the free vibration after the record
    ends.

    Parameters
    ----------
    record
        A record, or a pair, whose peak response is taken by its `component`.
    periods_s
        One period or several, from 0 to 100 s. A period of zero gives the PGA.
    damping_ratio
        The oscillator's viscous damping, as a ratio of critical.

    Returns
    -------
    numpy.ndarray
        Sa in g, one for each period.

    References
    ----------
    Nigam and Jennings (1969), for the exact piecewise-linear solution.
    """
    require_between("damping_ratio", damping_ratio, 0, 0.99, "a ratio, not a percentage")
    spectrum = []
    for period_s in np.atleast_1d(np.asarray(periods_s, dtype=float)):
        require_between("a period", period_s, 0, 100, "in s")
        spectrum.append(
            _spectral_acceleration_g(record, period_s, damping_ratio) if period_s else pga_g(record)
        )
    return np.array(spectrum)


def intensity(record: Motion, measure: IntensityMeasure | str) -> float:
    """A ground motion's value of an intensity measure (IM).

    Parameters
    ----------
    record
        A record, or a pair, whose peaks are taken by its `component`.
    measure
        The measure or its name, such as "sa_0.5_g". An average Sa is the geometric mean over ten
        equally spaced periods.

    Returns
    -------
    float
        In the measure's unit: m/s for PGV, and else g.
    """
    measure = IntensityMeasure.parse(measure)
    if measure.kind == "pga":
        return pga_g(record)
    if measure.kind == "pgv":
        return pgv_m_s(record)
    count = _AVERAGED_PERIODS if measure.kind == "sa_avg" else 1
    periods_s = np.linspace(measure.periods_s[0], measure.periods_s[-1], count)
    return float(np.exp(np.log(spectrum_g(record, periods_s)).mean()))


def _spectral_acceleration_g(record: Motion, period_s: float, damping_ratio: float) -> float:
    substeps = min(math.ceil(_SAMPLES_PER_CYCLE * record.dt_s / period_s - 1e-9), _MOST_SUBSTEPS)
    padded = np.pad(record._rows_g, ((0, 0), (0, math.ceil(period_s / record.dt_s) + 1)))
    samples = np.arange(padded.shape[1])
    finer = np.arange(samples[-1] * substeps + 1) / substeps
    ground = np.array([np.interp(finer, samples, row) for row in padded])
    step_s = record.dt_s / substeps
    return record._peak(oscillator_response(ground, step_s, period_s, damping_ratio))


def oscillator_response(
    ground: FloatArray, dt_s: float, period_s: float, damping_ratio: float
) -> FloatArray:
    """Pseudo-acceleration history of a linear oscillator, in the unit of `ground`."""
    from scipy import signal

    numerator, denominator = _oscillator_filter(2 * math.pi * dt_s / period_s, damping_ratio)
    return np.asarray(signal.lfilter(numerator, denominator, ground))


@lru_cache(maxsize=1024)
def _oscillator_filter(step_rad: float, damping_ratio: float) -> tuple[FloatArray, FloatArray]:
    from scipy import signal

    # Time in radians of the oscillator keeps the filter well scaled. A first-order hold is the
    # exact piecewise-linear solution of Nigam and Jennings (1969).
    numerator, denominator, _ = signal.cont2discrete(
        ([-1.0], [1.0, 2 * damping_ratio, 1.0]), step_rad, method="foh"
    )
    return numerator.ravel(), denominator


def running_integral(values: FloatArray, dt_s: float) -> FloatArray:
    return np.append(0.0, np.cumsum(values[1:] + values[:-1]) * (dt_s / 2))
