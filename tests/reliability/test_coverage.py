"""How often the 90% interval holds a known reliability index, in simulated studies.

In 400 trials it must do so 339 to 378 times. A true 90% misses that range once in a thousand sets
of trials. An interval that covers 80% lands in it once in a hundred, and one that covers 99% never.
So many trials cannot tell 87% from 90%.
"""

import math

import numpy as np
import pytest

from seisrel.fragility import Bootstrap, DemandModel, fit_runs
from seisrel.fragility.internal import next_intensity
from seisrel.hazard import read_hazard
from seisrel.reliability import convolve, index_interval
from seisrel.reliability.internal import risk_quantiles
from tests.fragility.binomial import assert_coverage

TRIALS, RECORDS = 400, 44
OF_RECORDS, OF_SAMPLES = 0.25, 0.35
PSDM = DemandModel(a=0.04, b=1.2, dispersion=math.hypot(OF_RECORDS, OF_SAMPLES))
CAPACITY, COLLAPSE, ADDED = 0.02, 0.06, 0.433
HAZARD = read_hazard("guwahati")
TRUE_INDEX = convolve(PSDM.fragility(CAPACITY, added_dispersion=ADDED), HAZARD).reliability_index


def fitted(method, levels, factors, records, seed):
    """The curve, and the limits of its index. Each run's drift is its factor times the median."""
    drifts = PSDM.median(levels) * factors
    fit = fit_runs(
        levels,
        drifts.clip(max=COLLAPSE),
        {"CP": CAPACITY},
        method=method,
        collapsed=drifts >= COLLAPSE,
        records=records,
        added_dispersion=ADDED,
        intervals=Bootstrap(draws=500, seed=seed),
    )
    return fit.curves["CP"], *index_interval(fit, "CP", HAZARD, confidence=0.9)


def hunt_and_fill(factor):
    tried = np.array([0.1])
    while len(tried) < 10:
        survived = PSDM.a * tried**PSDM.b * factor < COLLAPSE
        tried = np.append(tried, next_intensity(tried, survived, 0.1, 4))
    return tried


def planned_study(method, seed):
    factors = np.random.default_rng(seed).lognormal(0, PSDM.dispersion, RECORDS)
    if method == "cloud":
        levels = np.linspace(0.1, 1, RECORDS)[:, None]
    elif method == "stripes":
        levels = np.tile(np.linspace(0.1, 1, 10), (RECORDS, 1))
    else:
        levels = np.array([hunt_and_fill(factor) for factor in factors])
    records = np.repeat(np.arange(RECORDS), levels.shape[1])
    return fitted(method, levels.ravel(), factors[records], records, seed)


def study_until_precise(seed, width=0.15, most_runs=146):
    """A cloud that grows by the rule of a study's `until`. Each record keeps its own bias.

    A round adds 35% more runs, each for an equal share of the risk, until two rounds running are
    narrow enough. That a study follows this rule is tested with the workflows.
    """
    rng = np.random.default_rng(seed)
    of_records = rng.lognormal(0, OF_RECORDS, RECORDS)
    of_samples = rng.lognormal(0, OF_SAMPLES, most_runs)
    levels, widths = np.linspace(0.1, 1, RECORDS), [math.inf]
    while True:
        records = np.arange(len(levels)) % RECORDS
        factors = of_records[records] * of_samples[: len(levels)]
        curve, lower, upper = fitted("cloud", levels, factors, records, seed)
        widths.append(upper - lower)
        more = min(round(0.35 * len(levels)), most_runs - len(levels))
        if max(widths[-2:]) <= width or not more:
            return curve, lower, upper
        added = risk_quantiles(curve, HAZARD, (np.arange(more) + 0.5) / more).clip(0.1, 1)
        levels = np.append(levels, rng.permutation(added))


def judge(studies, least_coverage=0.9, bias_over_scatter=0.0):
    curves, *limits = zip(*studies, strict=True)
    lower, upper = np.array(limits)
    held = (lower <= TRUE_INDEX) & (upper >= TRUE_INDEX)
    assert_coverage(held, least_coverage, 0.9, detects=(0.8, 0.99))
    errors = np.array([convolve(curve, HAZARD).reliability_index for curve in curves]) - TRUE_INDEX
    assert abs(errors.mean()) < (bias_over_scatter + 3 / math.sqrt(len(held))) * errors.std()
    # A normal estimate's 90% interval spans 3.29 deviations.
    assert np.mean(upper - lower) == pytest.approx(3.29 * errors.std(), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["cloud", "stripes", "ida"])
def test_intervals_cover_a_known_index_and_the_estimate_is_unbiased(method):
    judge(planned_study(method, seed) for seed in range(TRIALS))


@pytest.mark.slow
def test_stopping_once_the_interval_is_narrow_costs_little_coverage():
    """docs/validation.md gives it 87%, and a bias of a fifth of the scatter.

    It takes 900 trials to tell that from 80%.
    """
    studies = (study_until_precise(seed) for seed in range(900))
    judge(studies, least_coverage=0.87, bias_over_scatter=0.2)


@pytest.mark.parametrize("count", [320, 338, 379, 396])
def test_a_wrong_coverage_is_found(count):
    with pytest.raises(AssertionError, match="and not 339 to 378"):
        assert_coverage(np.arange(TRIALS) < count, 0.9, detects=(0.8, 0.99))


def test_too_few_trials_are_refused():
    with pytest.raises(AssertionError, match="60 trials cannot detect"):
        assert_coverage(np.arange(60) < 54, 0.9, detects=(0.8, 0.99))
