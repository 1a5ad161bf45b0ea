import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, stats

from seisrel.errors import AnalysisError, InputError
from seisrel.fragility import DemandModel, fit_demand
from seisrel.hazard import read_hazard
from seisrel.reliability import convolve


def cloud(size, seed=0):
    rng = np.random.default_rng(seed)
    levels = rng.uniform(0.1, 1.5, size)
    return levels, 0.08 * levels**1.3 * np.exp(0.4 * rng.standard_normal(size))


def test_without_censoring_the_fit_is_least_squares():
    levels, drifts = cloud(20)
    line = stats.linregress(np.log(levels), np.log(drifts))
    residuals = np.log(drifts) - line.intercept - line.slope * np.log(levels)
    model = fit_demand(levels, drifts)
    assert (model.a, model.b, model.dispersion, model.r_squared) == pytest.approx(
        (np.exp(line.intercept), line.slope, np.sqrt((residuals**2).sum() / 18), line.rvalue**2)
    )


def test_censoring_recovers_the_law_that_collapses_hide():
    levels, drifts = cloud(50_000)
    stopped = np.minimum(drifts, 0.06)
    model = fit_demand(levels, stopped, censored=drifts > 0.06)
    assert (model.a, model.b, model.dispersion) == pytest.approx((0.08, 1.3, 0.4), rel=0.02)
    assert fit_demand(levels, stopped).a < 0.055


@pytest.mark.parametrize("seed", range(5))
def test_the_censored_fit_maximises_the_textbook_likelihood(seed):
    levels, drifts = cloud(30, seed)
    censored, y = drifts > 0.08, np.log(np.minimum(drifts, 0.08))

    def cost(guess):
        normal = stats.norm(guess[0] + guess[1] * np.log(levels), np.exp(guess[2]))
        return -np.where(censored, normal.logsf(y), normal.logpdf(y)).sum()

    best = optimize.minimize(cost, [-2, 1, -1], method="Nelder-Mead", tol=1e-9).x
    model = fit_demand(levels, np.exp(y), censored=censored)
    assert (model.a, model.b, model.dispersion) == pytest.approx(
        (np.exp(best[0]), best[1], np.exp(best[2]) * np.sqrt(30 / 28)), rel=1e-5
    )


def test_the_fragility_is_the_chance_that_demand_exceeds_capacity():
    fragility = DemandModel(a=0.05, b=1.5, dispersion=0.3).fragility(0.02, added_dispersion=0.4)
    # ln(0.05·0.8^1.5/0.02)/0.5 = 1.1632
    assert fragility.probability([0, 0.8]) == pytest.approx([0, 0.87762], rel=1e-4)


def test_data_that_cannot_support_a_fragility_give_no_number():
    with pytest.raises(AnalysisError, match="2 of 4 runs"):
        fit_demand([1, 2, 3, 4], [1, 2, 3, 3], censored=[False, False, True, True])
    with pytest.raises(AnalysisError, match="different intensities"):
        fit_demand([1, 1, 1], [1, 2, 3])
    with pytest.raises(AnalysisError, match="hardly grows"):
        fit_demand([1, 2, 3], [3, 2, 2]).fragility(1, added_dispersion=0.3)
    with pytest.raises(InputError, match="run 2 has intensity 2 and demand nan"):
        fit_demand([1, 2, 3, 4], [1, np.nan, 3, 4])


def test_fitting_and_convolving_need_no_opensees():
    program = """
import sys
sys.modules["openseespy"] = None
from seisrel.fragility import fit_demand
from seisrel.hazard import read_hazard
from seisrel.reliability import convolve
curve = fit_demand([0.1, 0.4, 0.9], [0.004, 0.02, 0.03]).fragility(0.02, added_dispersion=0.3)
print(convolve(curve, read_hazard("bhuj")).reliability_index)
"""
    curve = fit_demand([0.1, 0.4, 0.9], [0.004, 0.02, 0.03]).fragility(0.02, added_dispersion=0.3)
    found = float(subprocess.check_output([sys.executable, "-c", program]))
    assert found == pytest.approx(convolve(curve, read_hazard("bhuj")).reliability_index)
