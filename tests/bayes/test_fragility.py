import math

import numpy as np
import pytest
from scipy.special import log_ndtr
from scipy.stats import norm

from seisrel.bayes import Bayesian, update_fragility
from seisrel.fragility import Fragility, fit_runs, fit_stripes

LEVELS = np.array([0.2, 0.4, 0.6, 0.9, 1.3, 1.8])
SURVEY, PRIOR = np.array([5, 30, 70, 120, 160, 185]), Fragility(median=1.2, dispersion=0.5)


def on_a_grid(counts, total, median_prior, dispersion_prior, site_error=0.0):
    """The 5%, 50% and 95% points of the median and of the dispersion."""
    m, s = np.meshgrid(np.linspace(-2, 2, 801), np.linspace(-5, 1, 601), indexing="ij")
    z = (np.log(LEVELS) - m[..., None]) / np.hypot(np.exp(s), site_error)[..., None]
    log_density = (counts * log_ndtr(z) + (total - counts) * log_ndtr(-z)).sum(axis=-1)
    density = np.exp(
        log_density + norm.logpdf(m, *median_prior) + norm.logpdf(s, *dispersion_prior)
    )
    return [
        np.exp(np.interp([0.05, 0.5, 0.95], (each.cumsum() - each / 2) / each.sum(), axis))
        for each, axis in ((density.sum(axis=1), m[:, 0]), (density.sum(axis=0), s[0]))
    ]


def surveyed_on_a_grid():
    return on_a_grid(SURVEY, 200, (math.log(1.2), 0.35), (math.log(0.5), 0.25), site_error=0.4)


def points(fit):
    row = fit.table(confidence=0.9).iloc[0]
    return [[row[f"{k}_lower"], row[k], row[f"{k}_upper"]] for k in ("median", "dispersion")]


@pytest.mark.stack
@pytest.mark.parametrize("counts", [[0, 1, 4, 9, 15, 19], [0, 0, 0, 20, 20, 20]])
def test_a_posterior_meets_quadrature_even_where_stripes_are_separated(counts):
    fit = fit_stripes(LEVELS, 20, counts, intervals=Bayesian())
    expected = on_a_grid(np.array(counts), 20, (np.log(LEVELS).mean(), 2), (math.log(0.4), 0.7))
    assert np.array(points(fit)) == pytest.approx(np.array(expected), rel=0.08)
    assert any("Priors" in note for note in fit.notes)
    assert any("rests on its prior" in note for note in fit.notes) == (counts[2] == 0)


@pytest.mark.stack
def test_an_update_meets_quadrature():
    found = points(update_fragility(PRIOR, LEVELS, 200, SURVEY, site_dispersion=0.4))
    assert np.array(found) == pytest.approx(np.array(surveyed_on_a_grid()), rel=0.02)


@pytest.mark.slow
def test_a_shared_error_limits_what_an_update_learns():
    # The survey fixes only the median less the event's error, and both have the same prior.
    lower, median, upper = points(
        update_fragility(PRIOR, LEVELS, 200, SURVEY, event_dispersion=0.35)
    )[0]
    assert median == pytest.approx(math.sqrt(1.2 * surveyed_on_a_grid()[0][1]), rel=0.04)
    assert math.log(upper / lower) == pytest.approx(3.29 * 0.35 / 2**0.5, rel=0.1)


# A cloud has one unknown more than the others, and so a model of its own to compile.
@pytest.mark.parametrize(
    "method", [pytest.param("cloud", marks=pytest.mark.slow), "stripes", "ida"]
)
def test_posterior_and_bootstrap_agree_where_records_recur(method):
    scatter = np.random.default_rng(0).lognormal(0, 0.4, 60)
    levels, records = np.tile(np.geomspace(0.4, 2.5, 12), 60), np.repeat(np.arange(60), 12)
    runs = levels, levels * scatter[records], {"CP": 1}
    usual, posterior = (
        np.log(points(fit_runs(*runs, method=method, records=records, **options))[0])
        for options in ({}, {"intervals": Bayesian()})
    )
    assert posterior[1] == pytest.approx(usual[1], abs=0.02)
    assert np.ptp(posterior) == pytest.approx(np.ptp(usual), rel=0.25)
    # Twelve runs of a record tell no more of the median than one does.
    assert np.ptp(posterior) > 0.95 * 3.29 * np.log(scatter).std() / 60**0.5
