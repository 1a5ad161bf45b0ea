import math

import numpy as np
import pytest
from scipy.special import ndtr

from seisrel.fragility import Bootstrap, Fragility, fit_runs
from seisrel.fragility._curve import FragilitySamples
from seisrel.fragility._estimation import interval
from seisrel.fragility._population import mixture_gap, pool_buildings
from tests.fragility.binomial import assert_coverage

LEVELS = np.geomspace(0.1, 2, 44)


def pooled_with_errors(log_medians, errors):
    """Buildings of dispersion 0.5, of whose variance 64% was added."""
    curves = [Fragility(median=math.exp(each), dispersion=0.5) for each in log_medians]
    draws = [
        FragilitySamples(log_medians=each + row, dispersions=np.full(len(row), 0.5))
        for each, row in zip(log_medians, errors, strict=True)
    ]
    return pool_buildings(curves, draws, [0.64] * len(curves), seed=0)


def test_exact_buildings_give_the_textbook_moments_and_intervals():
    """Log medians of −0.3, 0 and 0.3 have s = 0.3, with t = 4.303 and χ² from 0.0506 to 7.378."""
    found = pooled_with_errors([-0.3, 0, 0.3], np.zeros((3, 200_000)))
    assert (found.curve.median, found.curve.dispersion) == pytest.approx((1, math.hypot(0.3, 0.5)))
    parts = found.building_dispersion, found.record_dispersion, found.added_dispersion
    assert parts == pytest.approx((0.3, 0.3, 0.4))
    half = 4.303 * 0.3 / math.sqrt(3)
    assert interval(found.draws.log_medians) == pytest.approx((-half, half), rel=0.03)
    limits = 0.3 * math.sqrt(2 / 7.378), 0.3 * math.sqrt(2 / 0.0506)
    assert interval(found.building_dispersion_draws) == pytest.approx(limits, rel=0.03)


@pytest.mark.parametrize(("own", "between"), [(0.0, 0.5), (0.3, 0.4), (0.6, 0.0)])
def test_only_the_error_that_buildings_do_not_share_is_taken_from_their_scatter(own, between):
    rng = np.random.default_rng(0)
    errors = 0.4 * rng.standard_normal(50_000) + own * rng.standard_normal((3, 50_000))
    found = pooled_with_errors([-0.5, 0, 0.5], errors)
    assert found.building_dispersion == pytest.approx(between, abs=0.005)
    assert found.median_error == pytest.approx(own, abs=0.005)


def test_a_class_of_two_kinds_is_seen_not_to_be_lognormal():
    curves = [Fragility(median=math.exp(z), dispersion=0.1) for z in (-1, 1)]
    # Just above the weak kind, half have failed; the lognormal has about Φ(−0.76).
    gap = mixture_gap(Fragility(median=1, dispersion=1), curves)
    assert gap == pytest.approx(0.5 * ndtr(2.4) - ndtr(-0.76), abs=0.01)


def simulated_classes(count, buildings, between):
    """Drift is 0.02·PGA over a building's strength, with a record's effect (0.3) and a run's (0.4).

    Against a capacity of 0.02, the class so has a median of 1 g and a record dispersion of 0.5.
    """
    rng = np.random.default_rng(1)
    for seed in range(count):
        of_records, fits = 0.3 * rng.standard_normal(len(LEVELS)), []
        for strength in between * rng.standard_normal(buildings):
            scatter = of_records + 0.4 * rng.standard_normal(len(LEVELS)) - strength
            drifts, resamples = 0.02 * LEVELS * np.exp(scatter), Bootstrap(draws=400, seed=seed)
            fits.append(fit_runs(LEVELS, drifts, {"CP": 0.02}, method="cloud", intervals=resamples))
        curves = [fit.curves["CP"] for fit in fits]
        draws = [fit._draws["CP"] for fit in fits]
        yield pool_buildings(curves, draws, [0] * buildings, seed=seed), curves


@pytest.mark.slow
def test_simulated_classes_are_recovered_and_their_intervals_cover():
    found, curves = zip(*simulated_classes(600, 8, 0.15), strict=True)
    uncorrected = np.mean([np.var(np.log([c.median for c in each]), ddof=1) for each in curves])
    assert uncorrected > 1.25 * 0.15**2
    assert np.mean([f.building_dispersion**2 for f in found]) == pytest.approx(0.15**2, rel=0.15)
    assert np.mean([f.record_dispersion for f in found]) == pytest.approx(0.5, rel=0.04)
    # The 90% intervals are on the wide side, and that of the dispersion covers about 95%.
    for truth, draws in (
        (0, [each.draws.log_medians for each in found]),
        (math.hypot(0.5, 0.15), [each.draws.dispersions for each in found]),
        (0.15, [each.building_dispersion_draws for each in found]),
    ):
        lower, upper = np.transpose([interval(each, 0.9) for each in draws])
        assert_coverage((lower <= truth) & (truth <= upper), 0.9, 0.95, detects=(0.8, 0.99))
