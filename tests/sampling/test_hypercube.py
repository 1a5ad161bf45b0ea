import numpy as np
import openturns as ot
import pytest
from scipy import stats

from seisrel.errors import InputError
from seisrel.sampling import Variable, latin_hypercube

SIGMA = np.sqrt(np.log(1 + 0.3**2))
# Each variable beside the same distribution in SciPy.
PAIRS = {
    "normal": (Variable(distribution="normal", mean=30, cov=0.2), stats.norm(30, 6)),
    "lognormal": (
        Variable(distribution="lognormal", mean=2, cov=0.3),
        stats.lognorm(SIGMA, scale=2 * np.exp(-(SIGMA**2) / 2)),
    ),
    "uniform": (Variable(distribution="uniform", lower=1, upper=4), stats.uniform(1, 3)),
    "floor": (
        Variable(distribution="normal", mean=5, cov=0.4, lower=3),
        stats.truncnorm(-1, np.inf, 5, 2),
    ),
    "ceiling": (
        Variable(distribution="normal", mean=5, cov=0.4, upper=6),
        stats.truncnorm(-np.inf, 0.5, 5, 2),
    ),
    "both": (
        Variable(distribution="normal", mean=5, cov=0.4, lower=3, upper=6),
        stats.truncnorm(-1, 0.5, 5, 2),
    ),
}
VARIABLES = {name: variable for name, (variable, _) in PAIRS.items()}
CORRELATIONS = {("normal", "lognormal"): 0.7, ("floor", "uniform"): -0.5}


@pytest.mark.stack
@pytest.mark.parametrize("size", [1, 2, 5, 44])
def test_every_stratum_holds_one_value_even_with_correlation(size):
    samples = latin_hypercube(VARIABLES, size, seed=4, correlations=CORRELATIONS)
    for name, (_, distribution) in PAIRS.items():
        assert sorted((distribution.cdf(samples[name]) * size).astype(int)) == list(range(size))


@pytest.mark.stack
def test_rank_correlations_are_met_and_the_rest_are_zero():
    samples = latin_hypercube(VARIABLES, 2000, seed=1, correlations=CORRELATIONS)
    wanted = np.eye(6)
    wanted[0, 1] = wanted[1, 0] = 0.7
    wanted[2, 3] = wanted[3, 2] = -0.5
    assert samples.corr("spearman").to_numpy() == pytest.approx(wanted, abs=0.025)


@pytest.mark.stack
@pytest.mark.parametrize("name", PAIRS)
def test_the_expected_value_is_after_truncation(name):
    assert PAIRS[name][0].expected_value == pytest.approx(PAIRS[name][1].mean(), rel=1e-6)


@pytest.mark.stack
def test_the_seed_alone_fixes_the_sample():
    first = latin_hypercube(VARIABLES, 10, seed=2)
    backwards = dict(reversed(VARIABLES.items()))
    assert latin_hypercube(backwards, 10, seed=2)[list(first)].equals(first)
    assert not latin_hypercube(VARIABLES, 10, seed=3).equals(first)


@pytest.mark.stack
def test_an_empirical_variable_gives_each_value_equally_often():
    variable = Variable(distribution="empirical", values=[5, 1, 3])
    assert sorted(latin_hypercube({"a": variable}, 6, seed=0)["a"]) == [1, 1, 3, 3, 5, 5]
    assert variable.expected_value == 3


@pytest.mark.stack
def test_the_callers_generator_is_left_alone():
    ot.RandomGenerator.SetSeed(9)
    expected = ot.RandomGenerator.Generate()
    ot.RandomGenerator.SetSeed(9)
    latin_hypercube(VARIABLES, 10, seed=2)
    assert ot.RandomGenerator.Generate() == expected


@pytest.mark.parametrize(
    ("correlations", "message"),
    [
        ({("normal", "unifrom"): 0.5}, "did you mean 'uniform'"),
        ({("normal", "uniform"): 0.9, ("normal", "floor"): 0.9}, "contradict"),
    ],
)
def test_impossible_correlations_are_refused(correlations, message):
    with pytest.raises(InputError, match=message):
        latin_hypercube(VARIABLES, 10, seed=0, correlations=correlations)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"distribution": "normal", "mean": 30, "cov": 21}, "not a percentage"),
        ({"distribution": "normal", "mean": 30}, "needs both"),
        ({"distribution": "uniform", "lower": 1}, "takes lower and upper"),
        ({"distribution": "normal", "mean": 0.05, "cov": 0.4, "lower": 1}, "over 99%"),
    ],
)
def test_impossible_variables_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Variable(**arguments)
