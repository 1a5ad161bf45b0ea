from dataclasses import replace

import arviz as az
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import log_ndtr

from seisrel.bayes import (
    Posterior,
    Prior,
    Sampler,
    _checks,
    calibrate,
    capacity_evidence,
    index_evidence,
    posterior_variable,
)
from seisrel.bayes._likelihood import log_probability
from seisrel.bayes.internal import sample_posterior, simulated_tests
from seisrel.errors import AnalysisError, InputError
from seisrel.specimens import Database, Rig, Specimen
from tests.support import LOOPS, MEMBER, history

QUICK = Sampler(chains=2, draws=300, tune=200, target_accept=0.9)


def invented(seed, **truth):
    return simulated_tests(seed=seed, series=6, tests_a_series=6, **{"beta": 0.12} | truth)


@pytest.fixture(scope="module")
def pooled():
    return calibrate(index_evidence(invented(1)), hierarchical=False)


def three(points=LOOPS, **changes):
    given = {"properties": MEMBER, "rig": Rig(kind="base-pinned"), "history": history(points)}
    return [Specimen(case=case, name=case, series=case, **given | changes) for case in "abc"]


def test_failure_is_bracketed_by_the_tips_around_it():
    evidence = index_evidence(Database(specimens=three()))
    # The work at the fourth tip, and at the fifth, where 20% of the strength is gone.
    assert (evidence.before.energy[0], evidence.after.energy[0]) == (8525, 10325)
    assert (evidence.after.peak[0], evidence.after.yield_force[0]) == (40, 85)
    assert evidence.after.ultimate[0] == pytest.approx(1600 * 0.0531 * 0.0185 / 0.011, rel=1e-3)


def test_a_monotonic_failure_is_bracketed_by_its_samples():
    push = [(0, 0), (10, 100), (60, 90), (62, 70), (90, 40)]
    evidence = index_evidence(Database(specimens=three(push)))
    assert (evidence.before.peak[0], evidence.after.peak[0]) == (60, 62)


def test_every_specimen_left_out_has_its_reason():
    odd = {
        "no history": {"history": None},
        "failed in shear": {"failure_mode": "shear"},
        "circular": {"rectangular": False},
        "lapped": {"spliced": True},
        "tension": {"properties": MEMBER | {"axial_kn": -1200}},
        "rig is not stated": {"rig": None},
        "needs fc_mpa": {"properties": MEMBER | {"fc_mpa": np.nan}},
    }
    specimens = three() + [replace(three()[0], case=case, **odd[case]) for case in odd]
    evidence = index_evidence(Database(specimens=specimens, left_out={"earlier": "earlier"}))
    assert evidence.cases == ["a", "b", "c"]
    assert evidence.left_out.keys() == {*odd, "earlier"}
    assert all(case in reason for case, reason in evidence.left_out.items())


def test_a_cyclic_capacity_is_refused_as_the_monotonic_one():
    with pytest.raises(InputError, match="count the damage twice"):
        index_evidence(Database(specimens=three()), monotonic="borg-6.12a")


def test_a_capacity_models_evidence_by_hand():
    database = Database(specimens=three())
    rotation, stiffness = (capacity_evidence(database, m) for m in ("borg-6.12a", "borg-6.17b"))
    assert rotation.after.peak[0] == pytest.approx(1.005 * 40 / 1600 / 0.04429, rel=1e-3)
    measured = 80 / 0.065 * 1600**3 / 3 / (4700 * 35**0.5 * 400**4 / 12)
    assert stiffness.after.peak[0] == pytest.approx(1.005 * measured / 0.02990, rel=1e-3)


def test_interval_probabilities_keep_their_precision_in_both_tails():
    before, after = np.array([-0.5, 20, -21, 3]), np.array([0.5, 21, -20, 3])
    found = log_probability(before, after, np.array([1, 1, 1, 0]), log_ndtr, np)
    tail = stats.norm.logsf(20)
    assert found == pytest.approx([np.log(0.382925), tail, tail, stats.norm.logsf(3)], rel=1e-5)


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


def test_a_sampler_that_saw_other_data_is_caught(pooled, monkeypatch):
    data = Posterior._data
    monkeypatch.setattr(Posterior, "_data", lambda self, weights: data(self, 0 * weights))
    with pytest.raises(AnalysisError, match="density is not the model's"):
        calibrate(pooled.evidence, hierarchical=False, sampler=QUICK)


def test_intervals_cover_a_known_beta():
    covered = []
    for seed in range(30):
        beta, bias = (
            (0.06, 0.12, 0.25)[seed % 3],
            np.random.default_rng([seed, 1]).lognormal(0, 0.15),
        )
        evidence = index_evidence(invented(seed, beta=beta, bias=bias))
        draws = calibrate(evidence, hierarchical=False, sampler=QUICK).draws["park_ang_beta"]
        lower, upper = np.quantile(draws, [0.05, 0.95])
        assert upper / lower < 12  # the prior's is 27
        covered.append(lower <= beta <= upper)
    # A true 90% falls below 23 of 30 once in a hundred times.
    assert sum(covered) >= 23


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
    for name in ("xiao_beta", "xiao_alpha"):
        assert 0 < fit.draws[name].min() < fit.draws[name].max() < 1
    assert fit.diagnostics["r_hat"] < 1.1


def test_a_saved_posterior_opens_in_arviz_and_gives_a_variable(pooled, tmp_path):
    pooled.save(tmp_path / "posterior.nc")
    opened = az.from_netcdf(tmp_path / "posterior.nc")
    assert (opened.posterior["park_ang_beta"].to_numpy() == pooled.draws["park_ang_beta"]).all()
    assert opened.log_likelihood["tests"].shape == (4, 1500, 36)
    variable = posterior_variable(tmp_path / "posterior.nc", "park_ang_beta")
    assert variable.expected_value == pytest.approx(pooled.draws["park_ang_beta"].mean())
    with pytest.raises(InputError, match="calibrates park-ang, and not borg"):
        posterior_variable(tmp_path / "posterior.nc", "bias", capacity_model="borg-6.12a")


def test_a_failed_check_is_named_and_the_posterior_is_refused(pooled, tmp_path):
    hasty = calibrate(pooled.evidence, hierarchical=False, sampler=Sampler(draws=20, tune=10))
    assert "effective sample size" in " ".join(hasty.problems)
    hasty.save(tmp_path / "posterior.nc")
    with pytest.raises(InputError, match="failed its checks"):
        posterior_variable(tmp_path / "posterior.nc", "park_ang_beta")
    stuck = replace(pooled, _normals=pooled._normals + np.arange(4)[:, None, None])
    assert "R-hat" in stuck.problems[0]
    assert "diverged" in replace(pooled, _diverging=~pooled._diverging).problems[0]


def test_a_fit_that_diverges_is_repeated_with_shorter_steps(pooled):
    reckless = replace(pooled, sampler=Sampler(chains=2, draws=300, tune=10, target_accept=0.5))
    assert reckless._sampled()._diverging.any()
    assert sample_posterior(reckless).sampler.target_accept == 0.995
    assert pooled.sampler.target_accept == 0.95


def test_loo_is_near_leaving_each_test_out(pooled):
    alone = replace(pooled, evidence=replace(pooled.evidence, series=pooled.evidence.cases))
    exact = _checks.cross_validate(replace(alone, sampler=QUICK), 36)["log_score"].sum()
    assert _checks.loo_table({"pooled": pooled})["elpd"][0] == pytest.approx(exact, abs=1)


def test_folds_keep_series_whole():
    assert _checks.folds_of(list("aaabbcd"), 2).tolist() == [0, 0, 0, 1, 1, 1, 0]


def test_validation_figures_by_hand():
    tests = pd.DataFrame(
        {"series": list("aabb"), "reached": [True, False, True, True], "index": [0.5, 0.6, 1, 2]}
        | {"lower": [0, 0.9, 0.4, 0.96], "upper": [0.1, 1, 0.5, 0.98], "log_score": -1.0}
    ).assign(unscaled_index=1.0, converged=True)
    rival = tests.assign(log_score=[-1, -2, -2, -3])
    table = _checks.validation_table({"ours": tests, "rival": rival}).set_index("model")
    assert table["median_index"]["ours"] == 1
    assert table["coverage"]["ours"] == pytest.approx((0.5 + 0.5 + 1 + 0) / 4)
    assert table.loc["rival", ["difference", "difference_se"]].tolist() == pytest.approx([-4, 2])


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
