"""What must hold of the numerical core for any input."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import signal, stats

from seisrel.fragility import Fragility, fit_demand
from seisrel.hazard import HazardCurve
from seisrel.motions import Record, intensity
from seisrel.reliability import convolve
from seisrel.sampling import Variable, latin_hypercube
from tests.support import seeded

MEDIANS, DISPERSIONS, SEEDS = st.floats(0.05, 5), st.floats(0.05, 1), st.integers(0, 10**6)
LEVELS = np.geomspace(0.01, 4, 9)


def rate(median, dispersion, rates, **options):
    hazard = HazardCurve(measure="pga_g", intensities=LEVELS, annual_rates=rates)
    fragility = Fragility(median=median, dispersion=dispersion, measure=hazard.measure)
    return convolve(fragility, hazard, **options).annual_rate


@seeded(100)
@given(MEDIANS, DISPERSIONS, st.floats(1, 4))
def test_a_power_law_hazard_gives_the_closed_form(median, dispersion, slope):
    expected = 1e-4 * median**-slope * math.exp((slope * dispersion) ** 2 / 2)
    assert rate(median, dispersion, 1e-4 * LEVELS**-slope) == pytest.approx(expected, rel=1e-6)


@seeded(100)
@given(MEDIANS, DISPERSIONS, st.lists(st.floats(0.2, 2), min_size=9, max_size=9))
def test_risk_falls_with_strength_and_with_truncation_and_scales_with_hazard(median, spread, falls):
    rates = np.exp(-np.cumsum(falls))
    whole = rate(median, spread, rates)
    assert rate(1.1 * median, spread, rates) < whole
    assert rate(median, spread, rates, up_to=median) < whole
    assert rate(median, spread, rates / 3) == pytest.approx(whole / 3)


@seeded(50)
@given(SEEDS, st.floats(0.1, 10), st.floats(0.1, 10))
def test_a_censored_fit_is_the_same_in_any_units_and_order(seed, per_level, per_drift):
    rng = np.random.default_rng(seed)
    levels = rng.uniform(0.1, 1.5, 30)
    drifts = 0.005 * levels * np.exp(0.4 * rng.standard_normal(30))
    limit = np.quantile(drifts, 0.8)
    censored, drifts = drifts > limit, np.minimum(drifts, limit)
    one = fit_demand(levels, drifts, censored=censored)
    other = fit_demand(per_level * levels[::-1], per_drift * drifts[::-1], censored=censored[::-1])
    expected = (per_drift * one.a / per_level**one.b, one.b, one.dispersion)
    assert (other.a, other.b, other.dispersion) == pytest.approx(expected, rel=1e-5)


@seeded(30)
@given(SEEDS, st.floats(0.1, 1.5))
def test_a_spectrum_is_that_of_scipys_oscillator(seed, period_s):
    ground = np.r_[0, np.random.default_rng(seed).normal(0, 0.1, 200), np.zeros(400)]
    omega = 2 * np.pi / period_s
    oscillator = ([omega**2], [1, 0.1 * omega, omega**2])
    response = signal.lsim(oscillator, ground, 0.005 * np.arange(len(ground)))[1]
    record = Record(name="noise", dt_s=0.005, acceleration_g=ground)
    found = intensity(record, f"sa_{period_s!r}_g")
    assert found == pytest.approx(np.abs(response).max(), rel=1e-4)


@seeded(30)
@given(SEEDS, st.integers(4, 60), st.floats(0.02, 1), st.floats(-0.9, 0.9))
def test_a_hypercube_fills_every_stratum_whatever_the_correlation(seed, size, cov, correlation):
    variables = {
        "a": Variable(distribution="lognormal", mean=2, cov=cov),
        "b": Variable(distribution="uniform", lower=0, upper=1),
    }
    table = latin_hypercube(variables, size, seed=seed, correlations={("a", "b"): correlation})
    law = stats.lognorm(math.sqrt(math.log1p(cov**2)), scale=2 / math.hypot(1, cov))
    for shares in (law.cdf(table["a"]), table["b"]):
        assert sorted(np.floor(size * shares)) == list(range(size))
