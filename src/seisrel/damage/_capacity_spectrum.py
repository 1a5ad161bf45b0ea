"""The performance point, by the capacity spectrum method of ATC-40 (1996) chapter 8."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisrel.damage._curve import PushoverCurve
from seisrel.errors import InputError, require_choice
from seisrel.motions import TargetSpectrum
from seisrel.units import GRAVITY_M_S2

_ELASTIC_PERCENT, _MOST_HYSTERETIC_PERCENT = 5.0, 45.0
_SUBDIVISIONS = 2000


class _StructuralBehaviour(NamedTuple):
    """Table 8-1: κ up to a damping, and its line after that. Table 8-2: the least reductions."""

    kappa: float
    up_to_percent: float
    intercept: float
    slope: float
    least_of_plateau: float
    least_of_tail: float


BEHAVIOURS = {
    "A": _StructuralBehaviour(1.0, 16.25, 1.13, 0.51, 0.33, 0.50),
    "B": _StructuralBehaviour(0.67, 25.0, 0.845, 0.446, 0.44, 0.56),
    "C": _StructuralBehaviour(0.33, math.inf, 0.33, 0.0, 0.56, 0.67),
}


class PerformancePoint(NamedTuple):
    """Where a pushover curve meets the demand spectrum reduced for damping.

    Attributes
    ----------
    roof_m
        The roof's displacement, in m.
    shear_kn
        The base shear, in kN.
    period_s
        The secant period there, in s.
    damping_ratio
        The effective damping as a fraction of critical, including the elastic 0.05.
    """

    roof_m: float
    shear_kn: float
    period_s: float
    damping_ratio: float


def check_behaviour(behaviour: str) -> None:
    require_choice("behaviour", behaviour, BEHAVIOURS)


def performance_point(
    curve: PushoverCurve,
    spectrum: TargetSpectrum,
    *,
    masses_t: ArrayLike,
    mode: ArrayLike,
    behaviour: str,
) -> PerformancePoint | None:
    """The performance point, by the capacity spectrum method.

    It is where the curve first meets the spectrum, reduced for the damping at that very point.

    Parameters
    ----------
    curve
        The building's pushover curve.
    spectrum
        The site's elastic spectrum at 5% damping, in g. Past its last period, its last acceleration
        is held.
    masses_t
        Each floor's mass in t, the roof last.
    mode
        Each floor's sway in the first mode, at any scale and above zero.
    behaviour
        The structural behaviour type: "A" for full hysteresis loops, "B" for moderately pinched
        ones and "C" for poor ones.

    Returns
    -------
    PerformancePoint or None
        None if the curve ends first.

    References
    ----------
    ATC-40 (1996), chapter 8: Eqs. 8-1 to 8-4, 8-6 and 8-8 to 8-10, and Tables 8-1 to 8-3.
    """
    from scipy.optimize import brentq

    check_behaviour(behaviour)
    masses, shape = np.asarray(masses_t, dtype=float), np.asarray(mode, dtype=float)
    if masses.ndim != 1 or masses.shape != shape.shape or not np.all((masses > 0) & (shape > 0)):
        raise InputError("give each floor a mass and a sway in the first mode, both above zero")
    # Eqs. 8-1 to 8-4
    participation = masses @ shape / (masses @ shape**2)
    modal_mass_t, roof_over_sd = participation * masses @ shape, participation * shape[-1]

    def trial(roof_m: float) -> PerformancePoint:
        shear_kn = max(float(curve.shear_at(roof_m)), 1e-9)
        period_s = 2 * math.pi * math.sqrt(modal_mass_t * roof_m / roof_over_sd / shear_kn)
        # Eq. 8-6: with equal areas, (ay·dp − dy·ap)/(ap·dp) needs no yield point.
        fullness = max(2 * float(curve.work_at(roof_m)) / (shear_kn * roof_m) - 1, 0)
        return PerformancePoint(roof_m, shear_kn, period_s, _effective_damping(fullness, behaviour))

    def margin_g(roof_m: float) -> float:
        point = trial(roof_m)
        demand_g = _reduced_spectrum_g(spectrum, point.period_s, point.damping_ratio, behaviour)
        return float(point.shear_kn / modal_mass_t / GRAVITY_M_S2 - demand_g)

    before_m = 1e-9
    for roof_m in np.union1d(curve.roof_m, np.linspace(0, curve.roof_m[-1], _SUBDIVISIONS))[1:]:
        if margin_g(float(roof_m)) >= 0:
            return trial(brentq(margin_g, before_m, roof_m))
        before_m = roof_m
    return None


def _effective_damping(fullness: float, behaviour: str) -> float:
    """Eq. 8-8. Table 8-3 takes no more from the loops than 45%."""
    kind, percent = BEHAVIOURS[behaviour], min(63.7 * fullness, _MOST_HYSTERETIC_PERCENT)
    late = kind.intercept - kind.slope * percent / 63.7
    return (
        _ELASTIC_PERCENT + percent * (kind.kappa if percent <= kind.up_to_percent else late)
    ) / 100


def _reduced_spectrum_g(
    spectrum: TargetSpectrum, period_s: float, damping: float, behaviour: str
) -> float:
    """Eqs. 8-9 and 8-10. Past the spectrum's last period, its last acceleration is held."""
    kind, logarithm = BEHAVIOURS[behaviour], math.log(100 * damping)
    of_plateau = max((3.21 - 0.68 * logarithm) / 2.12, kind.least_of_plateau)
    of_tail = max((2.31 - 0.41 * logarithm) / 1.65, kind.least_of_tail)
    elastic_g = float(spectrum.at(min(period_s, spectrum.periods_s[-1]))[0])
    is_rising = period_s < spectrum.periods_s[spectrum.sa_g.argmax()]
    return min(of_plateau * float(spectrum.sa_g.max()), elastic_g * (1 if is_rising else of_tail))
