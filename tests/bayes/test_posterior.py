"""What a posterior does with its draws. These come from the prior, which needs no sampler."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats
from scipy.special import log_ndtr

from seisrel.bayes import Prior, Sampler, _checks, index_evidence, posterior_variable
from seisrel.bayes._likelihood import log_probability
from seisrel.bayes.internal import prior_of, unsampled_posterior
from seisrel.errors import InputError
from tests.bayes.laboratory import invented


@pytest.fixture(scope="module")
def drawn():
    priors = {"park_ang_beta": Prior(median=0.1, dispersion=0.5)}
    return prior_of(
        unsampled_posterior(index_evidence(invented(1)), True, (), priors, Sampler(draws=1000))
    )


def test_the_summary_of_a_lognormal(drawn):
    row = drawn.summary.set_index("parameter").loc["park_ang_beta"]
    expected = stats.lognorm.ppf([0.05, 0.5, 0.95], 0.5, scale=0.1)
    assert list(row[["lower", "median", "upper"]]) == pytest.approx(expected, rel=0.05)
    assert drawn.problems == []


@pytest.mark.stack
def test_the_file_holds_the_draws_and_each_tests_likelihood_under_them(drawn, tmp_path):
    drawn.save(path := tmp_path / "posterior.nc")
    assert list(posterior_variable(path, "bias").values) == pytest.approx(
        drawn.draws["bias"].ravel()
    )
    one, stored = (
        xr.load_dataset(path, group=group, engine="h5netcdf").isel(chain=1, draw=7)
        for group in ("posterior", "log_likelihood")
    )
    evidence = drawn.evidence
    at = {name: each.to_numpy() for name, each in one.sel(series=list(evidence.series)).items()}
    spread = at["park_ang_beta_series_dispersion"]
    beta = at["park_ang_beta"] * np.exp(spread * at["park_ang_beta_series_effect"])
    median = at["bias"] * np.exp(at["series_dispersion"] * at["series_effect"])
    threshold = stats.lognorm(at["dispersion"], scale=median)
    before, after = (
        threshold.sf((r.peak + beta * r.energy / r.yield_force) / r.ultimate)
        for r in (evidence.before, evidence.after)
    )
    assert np.exp(stored["tests"].to_numpy()) == pytest.approx(before - after * evidence.reached)


def test_chains_that_disagree_or_diverge_are_named_and_their_file_is_refused(drawn, tmp_path):
    assert "diverged" in replace(drawn, _diverging=~drawn._diverging).problems[0]
    stuck = replace(drawn, _normals=drawn._normals + np.arange(4)[:, None, None])
    assert "R-hat" in stuck.problems[0]
    stuck.save(tmp_path / "posterior.nc")
    with pytest.raises(InputError, match="failed its checks"):
        posterior_variable(tmp_path / "posterior.nc", "park_ang_beta")


def test_interval_probabilities_keep_their_precision_in_both_tails():
    before, after = np.array([-0.5, 20, -21, 3]), np.array([0.5, 21, -20, 3])
    found = log_probability(before, after, np.array([1, 1, 1, 0]), log_ndtr, np)
    tail = stats.norm.logsf(20)
    assert found == pytest.approx([np.log(0.382925), tail, tail, stats.norm.logsf(3)], rel=1e-5)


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
