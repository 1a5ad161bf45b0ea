import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from seisrel.errors import InputError
from seisrel.fragility import Bootstrap, Fragility, fit_demand, fit_ida
from seisrel.fragility._curve import FragilitySamples
from seisrel.fragility._estimation import interval
from seisrel.fragility._power_laws import fit_laws
from seisrel.hazard import HazardCurve, read_hazard
from seisrel.reliability import convolve, index_interval
from seisrel.reliability._resampling import IntensityBins, indices, margin
from tests.fragility.binomial import assert_coverage

LEVELS = np.linspace(0.1, 1, 44)
BINS = IntensityBins(0.1, 1)
POWER_LAW = HazardCurve(measure="pga_g", intensities=[0.1, 1], annual_rates=[0.1, 2e-4])


def resample_counts(runs, seed):
    return Bootstrap(seed=seed)._counts(np.ones(runs))


def refit_fragility(levels, ratios, censored, counts, added):
    laws, runs = fit_laws(np.log(levels), np.log(ratios), censored, counts, False), counts[0].sum()
    return replace(laws, dispersions=laws.dispersions * (runs / (runs - 2)) ** 0.5).fragility(
        1, added
    )


@pytest.mark.parametrize("hazard", [read_hazard("guwahati"), POWER_LAW])
@pytest.mark.parametrize(("median", "dispersion"), [(0.15, 0.3), (0.6, 0.5), (5, 1.0)])
@pytest.mark.parametrize("up_to", [None, 0.67])
def test_binned_convolution_agrees_with_the_exact_one(hazard, median, dispersion, up_to):
    curve = FragilitySamples(log_medians=np.log([median]), dispersions=np.array([dispersion]))
    found = indices(BINS.probabilities(curve), BINS.rates_within(hazard, 0, up_to or math.inf), 1)
    exact = convolve(Fragility(median=median, dispersion=dispersion), hazard, up_to=up_to)
    assert found[0] == pytest.approx(exact.reliability_index, abs=0.003)


def test_counted_runs_fit_as_repeated_runs_do():
    ratios = 2 * LEVELS**1.2 * np.random.default_rng(0).lognormal(0, 0.4, 44)
    censored, counts = ratios > 1.8, resample_counts(44, 1)[:5]
    found = refit_fragility(LEVELS, np.minimum(ratios, 1.8), censored, counts, 0.4)
    for index, row in enumerate(counts):
        runs = np.repeat(np.arange(44), row.astype(int))
        model = fit_demand(LEVELS[runs], np.minimum(ratios, 1.8)[runs], censored=censored[runs])
        expected = model.fragility(1, added_dispersion=0.4)
        assert math.exp(found.log_medians[index]) == pytest.approx(expected.median)
        assert found.dispersions[index] == pytest.approx(expected.dispersion)


@pytest.mark.slow
def test_paired_intervals_cover_a_known_difference_and_beat_unpaired_ones():
    hazard, rng = read_hazard("guwahati"), np.random.default_rng(0)
    rates, counts, none = BINS.rates_within(hazard), resample_counts(44, 0)[:400], LEVELS < 0
    dispersion = math.hypot(0.3, 0.1, 0.4) / 1.2
    true = [
        convolve(Fragility(median=a ** (-1 / 1.2), dispersion=dispersion), hazard).reliability_index
        for a in (2, 3)
    ]
    covered, narrowing = [], []
    for _ in range(400):
        shared = LEVELS**1.2 * rng.lognormal(0, 0.3, 44)
        curves = [
            refit_fragility(LEVELS, a * shared * rng.lognormal(0, 0.1, 44), none, counts, 0.4)
            for a in (2, 3)
        ]
        first, second = (indices(BINS.probabilities(curve), rates, 1) for curve in curves)
        lower, upper = interval(first - second, 0.9)
        covered.append(lower <= true[0] - true[1] <= upper)
        narrowing.append((upper - lower) / np.ptp(interval(first - second[::-1], 0.9)))
    assert_coverage(covered, 0.9, detects=(0.8, 0.99))
    assert np.mean(narrowing) < 0.5


def test_resamples_with_no_answer_widen_the_interval():
    samples = np.linspace(0, 1, 1000)
    assert interval(samples) == pytest.approx((0.025, 0.975), abs=0.002)
    samples[400:430] = math.nan
    assert interval(samples) == (-math.inf, math.inf)


def test_lognormal_fractiles_give_the_interval_of_a_lognormal_rate():
    # So many records that the fragility is as good as known.
    capacities = np.exp(0.4 * norm.ppf((np.arange(3000) + 0.5) / 3000))
    fit = fit_ida(capacities, intervals=Bootstrap(draws=500))
    fractiles = {
        level: replace(POWER_LAW, annual_rates=POWER_LAW.annual_rates * math.exp(norm.ppf(level)))
        for level in (0.16, 0.5, 0.84)
    }
    rate = convolve(fit.curves["collapse"], POWER_LAW).annual_rate
    expected = norm.isf(-np.expm1(-rate * np.exp(norm.ppf([0.95, 0.05]))))
    found = index_interval(fit, "collapse", POWER_LAW, confidence=0.9, fractiles=fractiles)
    assert found == pytest.approx(expected, abs=0.02)
    swapped = {0.16: fractiles[0.84], 0.84: fractiles[0.16]}
    with pytest.raises(InputError, match="swap them"):
        index_interval(fit, "collapse", POWER_LAW, fractiles=swapped)


def test_margin():
    assert margin(2.7, 3) == pytest.approx(-0.1)
    assert math.isnan(margin(0.5, -0.2))
