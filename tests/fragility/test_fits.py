import json
import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from seisrel.errors import AnalysisError, InputError
from seisrel.fragility import Bootstrap, fit_demand, fit_ida, fit_runs, fit_stripes, rank_measures
from seisrel.fragility._curve import FragilitySamples
from seisrel.fragility._ida import next_intensity, percentiles
from seisrel.fragility._series import series_curve
from seisrel.hazard import HazardCurve, read_hazard
from seisrel.measures import PGA
from seisrel.reliability import convolve, index_interval
from tests.support import reference_data

QUICK = {"intervals": Bootstrap(draws=300)}
LEVELS = np.array([0.2, 0.4, 0.6, 0.9, 1.3, 1.8])
PROBIT = sm.families.Binomial(sm.families.links.Probit())


def parameters(fit, state="collapse"):
    return fit.curves[state].median, fit.curves[state].dispersion


def test_stripes_meet_the_published_fits():
    table = pd.read_csv(reference_data("fragility-fits/woodframe_msa_counts.csv"))
    answers = json.loads(reference_data("fragility-fits/woodframe_msa_answers.json").read_text())
    assert len(answers) == 6
    for name, answer in answers.items():
        fit = fit_stripes(table["sa_g"], table["n_records"], table[name], **QUICK)
        assert parameters(fit) == pytest.approx(answer["theta"], rel=1e-3)
    baker = pd.read_csv(reference_data("fragility-fits/baker_example_msa.csv"))
    assert parameters(fit_stripes(*baker.T.to_numpy())) == pytest.approx((1.0761, 0.4292), rel=1e-3)


@pytest.mark.stack
def test_two_stripes_of_unequal_size_give_the_curve_through_both_shares():
    table = pd.DataFrame({"sa_g": [0.5, 2.0], "n_records": [20, 45], "n_collapse": [4, 36]})
    # Shares of 20% and 80% lie 0.84162 deviations to either side of the median.
    for columns in ([table[name] for name in table], table.T.to_numpy()):
        fit = fit_stripes(*columns, **QUICK)
        assert parameters(fit) == pytest.approx((1, math.log(2) / 0.84162), rel=1e-5)


def test_stripes_agree_with_a_probit_regression_alone_and_jointly():
    counts = {"mild": np.array([3, 20, 25, 33, 36, 39]), "bad": np.array([0, 0, 3, 20, 35, 39])}
    trials = {state: np.column_stack([count, 40 - count]) for state, count in counts.items()}
    apart = fit_stripes(LEVELS, 40, counts, **QUICK)
    for state in counts:
        constant, slope = (
            sm.GLM(trials[state], sm.add_constant(np.log(LEVELS)), PROBIT).fit().params
        )
        assert parameters(apart, state) == pytest.approx(
            (math.exp(-constant / slope), 1 / slope), rel=1e-5
        )
    design = np.column_stack([np.repeat(np.eye(2), 6, axis=0), np.tile(np.log(LEVELS), 2)])
    *constants, slope = sm.GLM(np.vstack(list(trials.values())), design, PROBIT).fit().params
    joint = fit_stripes(LEVELS, 40, dict(reversed(counts.items())), joint=True, **QUICK)
    for state, constant in zip(counts, constants, strict=True):
        assert parameters(joint, state) == pytest.approx(
            (math.exp(-constant / slope), 1 / slope), rel=1e-5
        )
    assert ["cross" in " ".join(fit.notes) for fit in (apart, joint)] == [True, False]


@pytest.mark.stack
def test_censored_ida_agrees_with_scipy():
    capacities = np.random.default_rng(0).lognormal(0, 0.4, 44)
    censored = capacities > 1.2
    data = stats.CensoredData.right_censored(np.log(capacities.clip(max=1.2)), censored)
    mean, deviation = stats.norm.fit(data)
    fit = fit_ida(capacities.clip(max=1.2), censored=censored, **QUICK)
    assert parameters(fit) == pytest.approx((math.exp(mean), deviation), rel=2e-4)


def test_a_cloud_agrees_with_statsmodels_in_its_fit_and_its_interval():
    levels = np.geomspace(0.1, 2, 300)
    demands = 0.02 * levels**1.2 * np.random.default_rng(0).lognormal(0, 0.4, 300)
    line = sm.OLS(np.log(demands), sm.add_constant(np.log(levels))).fit()
    (constant, slope), fit = line.params, fit_runs(levels, demands, {"CP": 0.02}, method="cloud")
    log_median = (math.log(0.02) - constant) / slope
    assert parameters(fit, "CP") == pytest.approx((math.exp(log_median), line.scale**0.5 / slope))
    error = line.get_prediction([1, log_median]).se_mean[0] / slope
    row = fit.table(confidence=0.9).iloc[0]
    assert math.log(row.median_upper / row.median_lower) == pytest.approx(3.29 * error, rel=0.12)


def test_ida_capacities_are_read_off_the_curves_by_hand():
    # Crossing 0.02: between runs; by a collapse; before the first run; never; after a failed run.
    runs = [(1, 0.5, 0.01), (1, 1.0, 0.03), (1, 1.5, 0.01), (2, 0.6, 0.01), (2, 1.0, math.nan)]
    runs += [(3, 0.8, 0.04), (4, 0.9, 0.015), (5, 0.4, 0.01), (5, 0.6, 0.012), (5, 1.2, 0.03)]
    records, levels, demands = np.array(runs).T
    fit = fit_runs(
        levels,
        demands,
        {"CP": 0.02},
        method="ida",
        records=records,
        collapsed=np.arange(10) == 4,
        unconverged=np.arange(10) == 8,
        **QUICK,
    )
    share = math.log(2) / math.log(3)
    by_hand = fit_ida(
        [0.5 * 2**share, 0.8, 0.4, 0.9, 0.4 * 3**share], censored=[0, 0, 0, 1, 0], **QUICK
    )
    assert parameters(fit, "CP") == pytest.approx(parameters(by_hand))
    assert "1 of 10 runs failed" in fit.notes[1]


@pytest.mark.parametrize("collapse", [0.07, 0.5, 1.3, 2.9, 9])
def test_hunt_and_fill_brackets_a_collapse_and_never_repeats_a_run(collapse):
    tried = np.array([0.1])
    for _ in range(13):
        tried = np.append(tried, next_intensity(tried, tried < collapse, 0.1, 4))
    assert len(set(tried)) == 14
    assert 0 < tried.min() < tried.max() <= 4
    assert tried[tried < collapse].max() * 1.1 >= tried[tried >= collapse].min(initial=4)


def test_percentiles_stop_where_too_few_records_were_followed():
    levels = np.arange(1.0, 11)
    found = percentiles(levels.clip(max=7), levels > 7, np.array([0.16, 0.5, 0.84]))
    assert found == pytest.approx([2, 5, math.nan], nan_ok=True)


def test_added_dispersion_means_the_same_in_every_method():
    scatter = np.exp(0.4 * stats.norm.ppf((np.arange(200) + 0.5) / 200))
    levels, records = np.tile(np.geomspace(0.2, 5, 25), 200), np.repeat(np.arange(200), 25)
    for method in ("cloud", "stripes", "ida"):
        fit = fit_runs(
            levels,
            levels**2 * scatter[records],
            {"CP": 1},
            method=method,
            records=records,
            added_dispersion=0.3,
            intervals=Bootstrap(draws=100),
        )
        assert parameters(fit, "CP") == pytest.approx((1, 0.5 / 2), rel=0.01)


@pytest.mark.stack
def test_a_bilinear_law_is_recovered_and_convolved_as_it_is():
    levels = np.geomspace(0.1, 2.5, 2001)
    medians = 0.01 * levels * np.maximum(levels / 0.5, 1)
    demands = medians * np.random.default_rng(0).lognormal(0, 0.3, 2001)
    law = fit_demand(levels, demands, bilinear=True)
    found = (law.a, law.b, law.bend, law.b_above, law.dispersion)
    assert found == pytest.approx((0.01, 1, 0.5, 2, 0.3), rel=0.05)
    curve, grid = law.fragility(0.007, added_dispersion=0.4), np.geomspace(1e-3, 1e3, 40001)
    expected = stats.norm.cdf(np.log(law.median(grid) / 0.007) / math.hypot(law.dispersion, 0.4))
    assert curve.probability(grid) == pytest.approx(expected)
    assert curve.probability([0, curve.median]) == pytest.approx([0, 0.5])
    hazard = HazardCurve(measure="pga_g", intensities=[0.1, 1], annual_rates=[0.1, 2e-4])
    rate = np.trapezoid(expected, -hazard.rate_at(grid))
    assert convolve(curve, hazard).annual_rate == pytest.approx(rate, rel=1e-4)
    options = {"method": "cloud", "bilinear": True, "added_dispersion": 0.4, **QUICK}
    fit = fit_runs(levels[::20], demands[::20], {"CP": 0.007}, **options)
    lower, upper = index_interval(fit, "CP", hazard)
    assert upper - 0.3 < lower < convolve(fit.curves["CP"], hazard).reliability_index < upper


@pytest.mark.stack
@pytest.mark.parametrize("rho", [0, 0.6, 0.999])
def test_a_series_system_meets_the_multivariate_normal(rho):
    medians, dispersions = np.array([1.0, 1.1, 1.4]), np.array([0.4, 0.5, 0.45])
    correlation = np.full((3, 3), rho) + (1 - rho) * np.eye(3)
    storeys = [
        FragilitySamples(log_medians=np.log([m]), dispersions=np.array([d]))
        for m, d in zip(medians, dispersions, strict=True)
    ]
    curve = series_curve(storeys, correlation).first(PGA)
    for level in (0.35, 0.6, 1.0, 1.5):
        margins = np.log(medians / level) / dispersions
        expected = 1 - stats.multivariate_normal(cov=correlation, seed=0).cdf(margins)
        assert curve.probability(level) == pytest.approx(expected, rel=0.04)


@pytest.mark.stack
def test_measures_are_ranked_and_their_sufficiency_meets_a_t_test():
    rng = np.random.default_rng(0)
    good, magnitude = rng.lognormal(0, 0.7, 60), rng.normal(6.5, 0.5, 60)
    poor, demands = good * np.exp(6.5 - magnitude), good * rng.lognormal(0, 0.2, 60)
    table = rank_measures({"poor": poor, "good": good}, demands, covariates={"m": magnitude})
    assert list(table["measure"]) == ["good", "poor"]
    for found, levels in zip(table["p_m"], (good, poor), strict=True):
        terms = sm.add_constant(np.column_stack([np.log(levels), magnitude]))
        assert found == pytest.approx(sm.OLS(np.log(demands), terms).fit().pvalues[2], rel=1e-5)


@pytest.mark.parametrize(
    ("counts", "kind", "message"),
    [
        ([0, 0, 0, 40, 40, 40], AnalysisError, "separated: none reached collapse below 0.9"),
        ([0, 0, 0, 12, 40, 40], AnalysisError, "separated"),
        ([0] * 6, AnalysisError, "no run reached collapse; add stronger"),
        ([40] * 6, AnalysisError, "every run reached"),
        ([20, 21, 19, 20, 21, 20], AnalysisError, "hardly grows"),
        ([40, 35, 20, 10, 3, 0], AnalysisError, "hardly grows"),
        ([40, 40, 40, 0, 0, 0], AnalysisError, "hardly grows"),
        ([0, 0, 5, 41, 40, 40], InputError, "intensity 0.9, 41 of 40"),
        ([0, 0, 0.1, 0.5, 0.9, 1], InputError, "whole numbers"),
    ],
)
def test_stripes_that_give_no_curve_say_why(counts, kind, message):
    with pytest.raises(kind, match=message):
        fit_stripes(LEVELS, 40, counts, **QUICK)


def test_one_collapse_gives_an_open_interval_and_says_so():
    fit = fit_stripes(LEVELS, 40, [0, 0, 0, 0, 1, 1], **QUICK)
    assert index_interval(fit, "collapse", read_hazard("guwahati"))[1] == math.inf
    assert "extrapolated" in " ".join(fit.notes)
    assert "give no curve" in " ".join(fit.notes)


def test_a_clouds_curve_does_not_depend_on_the_other_states():
    levels = np.linspace(0.1, 2, 100)
    demands = 0.02 * levels * np.random.default_rng(0).lognormal(0, 0.4, 100)
    alone, beside = (
        fit_runs(levels, demands, states, method="cloud", collapsed=demands > 0.03, **QUICK)
        for states in ({"SD": 0.01}, {"CP": 0.1, "SD": 0.01})
    )
    assert parameters(alone, "SD") == parameters(beside, "SD")
    assert not alone.notes


def test_a_cloud_says_when_sudden_collapses_outrun_its_law():
    rng, levels = np.random.default_rng(0), np.linspace(0.1, 2, 400)
    demands, fallen = (
        0.005 * levels * rng.lognormal(0, 0.3, 400),
        levels > rng.lognormal(0.4, 0.5, 400),
    )
    fit = fit_runs(levels, demands, {"CP": 0.02}, method="cloud", collapsed=fallen, **QUICK)
    assert "OVERSTATES" in " ".join(fit.notes)


def test_a_bilinear_fit_to_straight_or_level_data_keeps_a_bounded_interval():
    levels = np.linspace(0.1, 1, 44)
    for seed in range(6):
        demands = levels.clip(max=1 - 0.1 * seed) * np.random.default_rng(seed).lognormal(
            0, 0.4, 44
        )
        fit = fit_runs(levels, demands, {"SD": 0.3}, method="cloud", bilinear=True, **QUICK)
        assert np.isfinite(index_interval(fit, "SD", read_hazard("guwahati"))).all()


def test_layouts_that_would_bias_a_fit_are_refused():
    levels, records = np.tile(LEVELS, 20), np.repeat(np.arange(20), 6)
    demands = levels * np.random.default_rng(0).lognormal(0, 0.4, 20)[records]
    kept = (np.cumsum((demands > 1).reshape(20, 6), axis=1) <= 1).ravel()
    with pytest.raises(InputError, match="stop at their first collapse"):
        fit_runs(levels[kept], demands[kept], {"CP": 1}, method="stripes", records=records[kept])
    with pytest.raises(InputError, match="most records have one run"):
        fit_runs(LEVELS, [0.1] * 6, {"CP": 0.1}, method="ida", records=list("abcdef"))
    with pytest.raises(InputError, match="more runs reached a worse state"):
        fit_stripes([0.5, 1], 40, {"SD": [20, 10], "CP": [2, 25]})


def test_other_fits_that_give_no_curve_say_why():
    with pytest.raises(AnalysisError, match="2 of 5 records reached collapse"):
        fit_ida([1, 1.5, 2, 2, 2], censored=[0, 0, 1, 1, 1])
    with pytest.raises(AnalysisError, match="at one intensity"):
        fit_ida([1.5] * 8)
    with pytest.raises(AnalysisError, match="hardly grows"):
        fit_runs(LEVELS, [0.01, 0.011] * 3, {"CP": 0.02}, method="cloud")
    with pytest.raises(AnalysisError, match="capacity is in the demand's unit"):
        fit_runs(LEVELS, LEVELS * ([0.01, 0.011] * 3), {"CP": 2.5}, method="cloud")
    with pytest.raises(InputError, match="runs 1 and 3 have the same record"):
        fit_runs([1, 2, 1], [1, 2, 1], {"CP": 1}, method="ida", records=["a"] * 3)
