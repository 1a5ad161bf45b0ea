"""Calibrations by the real sampler. Each model takes many seconds to compile."""

from dataclasses import replace

import arviz as az
import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from seisrel.bayes import (
    Posterior,
    Prior,
    Sampler,
    _checks,
    calibrate,
    index_evidence,
    posterior_variable,
)
from seisrel.bayes.internal import sample_posterior
from seisrel.errors import AnalysisError, InputError
from seisrel.specimens import Database
from tests.bayes.laboratory import invented, three
from tests.fragility.binomial import assert_coverage

pytestmark = pytest.mark.slow

QUICK = Sampler(chains=2, draws=300, tune=200, target_accept=0.9)


@pytest.fixture(scope="module")
def pooled():
    return calibrate(index_evidence(invented(1)), hierarchical=False)


@pytest.mark.stack
def test_the_posterior_agrees_with_quadrature(pooled):
    evidence = pooled.evidence
    grids = np.geomspace(0.02, 0.5, 70), np.geomspace(0.5, 2, 60), np.geomspace(0.08, 0.6, 40)
    beta, bias, sigma = (grid[..., None] for grid in np.meshgrid(*grids, indexing="ij"))
    before, after = (
        stats.norm.cdf(
            np.log((r.peak + beta * r.energy / r.yield_force) / r.ultimate / bias) / sigma
        )
        for r in (evidence.before, evidence.after)
    )
    weights = np.where(evidence.reached, after - before, 1 - before).prod(axis=-1, keepdims=True)
    for values, median, spread in ((beta, 0.15, 1), (bias, 1, 0.15), (sigma, 0.4, 0.7)):
        weights = weights * stats.norm.pdf(np.log(values / median) / spread)
    assert 0 < evidence.reached.sum() < len(evidence.reached)
    for name, values in (("park_ang_beta", beta), ("bias", bias), ("dispersion", sigma)):
        mean = np.average(np.log(values), weights=weights)
        deviation = np.average((np.log(values) - mean) ** 2, weights=weights) ** 0.5
        assert np.log(pooled.draws[name]).mean() == pytest.approx(mean, abs=0.1 * deviation)
        assert np.log(pooled.draws[name]).std() == pytest.approx(deviation, rel=0.1)
    assert pooled.problems == []


@pytest.mark.stack
def test_a_sampler_that_saw_other_data_is_caught(pooled, monkeypatch):
    data = Posterior._data
    monkeypatch.setattr(Posterior, "_data", lambda self, weights: data(self, 0 * weights))
    with pytest.raises(AnalysisError, match="density is not the model's"):
        calibrate(pooled.evidence, hierarchical=False, sampler=QUICK)


def test_intervals_cover_a_known_beta():
    covered = []
    for seed in range(200):
        beta, bias = (
            (0.06, 0.12, 0.25)[seed % 3],
            np.random.default_rng([seed, 1]).lognormal(0, 0.15),
        )
        evidence = index_evidence(invented(seed, beta=beta, bias=bias))
        draws = calibrate(evidence, hierarchical=False, sampler=QUICK).draws["park_ang_beta"]
        lower, upper = np.quantile(draws, [0.05, 0.95])
        assert upper / lower < 12  # the prior's is 27
        covered.append(lower <= beta <= upper)
    assert_coverage(covered, 0.9, detects=(0.75, 0.99))


def test_beta_as_a_function_of_a_property_with_series_effects():
    specimens = [
        replace(each, case=f"{beta}{each.case}", properties={**each.properties, "s_r": beta})
        for seed, beta in ((1, 0.05), (2, 0.3))
        for each in invented(seed, beta=beta).specimens
    ]
    evidence = index_evidence(Database(specimens=specimens))
    fit = calibrate(evidence, properties=["lg(s_r)", "nu"], sampler=QUICK)
    found = fit.summary.set_index("parameter")
    assert found["median"]["park_ang_beta_per_sd[lg(s_r)]"] == pytest.approx(6**0.5, rel=0.25)
    assert found["median"]["park_ang_beta_per_sd[nu]"] == pytest.approx(1, abs=0.25)


def test_an_index_with_two_bounded_parameters():
    fit = calibrate(index_evidence(invented(1), "xiao"), hierarchical=False, sampler=QUICK)
    # Importance sampling from the priors, in which the odds of a bounded parameter are lognormal.
    medians, spreads = [0.15 / 0.85, 1, 1, 0.4], [1, 1, 0.15, 0.7]
    values = np.random.default_rng(0).lognormal(np.log(medians), spreads, (100_000, 4))
    values[:, :2] /= 1 + values[:, :2]
    beta, alpha, bias, sigma = values.T[..., None]
    before, after = (
        ndtr(np.log(fit.evidence.index.formula(r, beta=beta, alpha=alpha) / bias) / sigma)
        for r in (fit.evidence.before, fit.evidence.after)
    )
    weights = np.where(fit.evidence.reached, after - before, 1 - before).prod(axis=1)
    for name, each in zip(("xiao_beta", "xiao_alpha"), values.T, strict=False):
        mean = np.average(each, weights=weights)
        deviation = np.average((each - mean) ** 2, weights=weights) ** 0.5
        assert fit.draws[name].mean() == pytest.approx(mean, abs=0.3 * deviation)
        assert fit.draws[name].std() == pytest.approx(deviation, rel=0.25)
    assert fit.diagnostics["r_hat"] < 1.1


@pytest.mark.stack
def test_a_saved_posterior_opens_in_arviz_and_gives_a_variable(pooled, tmp_path):
    pooled.save(tmp_path / "posterior.nc")
    opened = az.from_netcdf(tmp_path / "posterior.nc")
    assert (opened.posterior["park_ang_beta"].to_numpy() == pooled.draws["park_ang_beta"]).all()
    assert opened.log_likelihood["tests"].shape == (4, 1500, 36)
    variable = posterior_variable(tmp_path / "posterior.nc", "park_ang_beta")
    assert variable.expected_value == pytest.approx(pooled.draws["park_ang_beta"].mean())
    with pytest.raises(InputError, match="calibrates park-ang, and not borg"):
        posterior_variable(tmp_path / "posterior.nc", "bias", capacity_model="borg-6.12a")


@pytest.mark.stack
def test_a_failed_check_is_named_and_the_posterior_is_refused(pooled, tmp_path):
    hasty = calibrate(pooled.evidence, hierarchical=False, sampler=Sampler(draws=20, tune=10))
    assert "effective sample size" in " ".join(hasty.problems)
    hasty.save(tmp_path / "posterior.nc")
    with pytest.raises(InputError, match="failed its checks"):
        posterior_variable(tmp_path / "posterior.nc", "park_ang_beta")


def test_a_fit_that_diverges_is_repeated_with_shorter_steps(pooled):
    reckless = replace(pooled, sampler=Sampler(chains=2, draws=300, tune=10, target_accept=0.5))
    assert reckless._sampled()._diverging.any()
    assert sample_posterior(reckless).sampler.target_accept == 0.995
    assert pooled.sampler.target_accept == 0.95


@pytest.mark.stack
def test_loo_is_near_leaving_each_test_out(pooled):
    alone = replace(pooled, evidence=replace(pooled.evidence, series=pooled.evidence.cases))
    exact = _checks.cross_validate(replace(alone, sampler=QUICK), 36)["log_score"].sum()
    assert _checks.loo_table({"pooled": pooled})["elpd"][0] == pytest.approx(exact, abs=1)


def test_tests_that_do_not_identify_beta_get_a_warning():
    push = [(0, 0), (10, 100), (60, 90), (62, 70), (90, 40)]
    priors = {"bias": Prior(median=1, dispersion=1)}
    fit = calibrate(
        index_evidence(Database(specimens=three(push))),
        hierarchical=False,
        priors=priors,
        sampler=QUICK,
    )
    notes = " ".join(_checks.identification_notes(fit, _checks.sensitivity_table(fit)))
    assert "say little about park_ang_beta" in notes
    assert "under other priors for park_ang_beta" in notes
