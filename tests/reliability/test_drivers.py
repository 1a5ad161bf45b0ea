import math

import numpy as np
import openturns as ot
import pytest
from scipy.stats import norm

from seisrel.errors import AnalysisError
from seisrel.fragility import Fragility
from seisrel.hazard import HazardCurve, read_hazard
from seisrel.reliability import convolve, risk_by_intensity, risk_drivers, sobol_indices
from seisrel.sampling import Variable, latin_hypercube

CURVE = Fragility(median=0.9, dispersion=0.5)
POWER_LAW = HazardCurve(measure="pga_g", intensities=[0.1, 1], annual_rates=[0.1, 1e-4])


def test_each_closed_form_is_exact_for_its_own_hazard():
    exact = norm.isf(-math.expm1(-50 * 1e-4 * 0.9**-3 * math.exp(9 * 0.25 / 2)))
    found = risk_drivers(CURVE, POWER_LAW, years=50)
    assert (found.first_order_index, found.second_order_index) == pytest.approx((exact, exact))
    parabola = read_hazard("guwahati")
    found, exact = risk_drivers(CURVE, parabola), convolve(CURVE, parabola).reliability_index
    assert found.second_order_index == pytest.approx(exact, abs=1e-4)
    assert 1e-3 < abs(found.first_order_index - exact) < 0.1


@pytest.mark.stack
def test_form_agrees_with_openturns():
    # The year's strongest motion under a power law is Fréchet.
    motion = ot.Frechet(1e-4 ** (1 / 3), 3.0)
    inputs = ot.JointDistribution([motion, ot.Normal(0, 0.4), ot.Normal(0, 0.3)])
    margin = ot.SymbolicFunction(["x", "d", "c"], ["ln(0.9) + c - ln(x) - d"])
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(margin, ot.RandomVector(inputs)), ot.Less(), 0
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([0.4, 0, 0])
    form = ot.FORM(solver, event)
    form.run()
    result, found = form.getResult(), risk_drivers(CURVE, POWER_LAW, capacity_share=0.36)
    assert found.form_index == pytest.approx(result.getHasoferReliabilityIndex(), abs=1e-3)
    factors = [found.hazard_importance, found.demand_importance, found.capacity_importance]
    assert factors == pytest.approx(list(result.getImportanceFactors()), abs=2e-3)
    assert found.design_intensity == pytest.approx(
        result.getPhysicalSpaceDesignPoint()[0], rel=0.01
    )


def test_risk_by_intensity_meets_the_truncated_integral():
    table, total = risk_by_intensity(CURVE, POWER_LAW), convolve(CURVE, POWER_LAW).annual_rate
    assert table["annual_rate"].sum() == pytest.approx(total)
    below = table["annual_rate"][table["high"] < 1.01].sum()
    assert below == pytest.approx(convolve(CURVE, POWER_LAW, up_to=1).annual_rate, rel=1e-3)
    middle = risk_drivers(CURVE, POWER_LAW).intensity_50
    assert convolve(CURVE, POWER_LAW, up_to=middle).annual_rate == pytest.approx(
        total / 2, rel=1e-3
    )


@pytest.mark.slow
def test_sobol_indices_of_ishigamis_function():
    variables = dict.fromkeys(
        "xyz", Variable(distribution="uniform", lower=-math.pi, upper=math.pi)
    )
    at = latin_hypercube(variables, 600, seed=0)
    found = sobol_indices(variables, at, np.sin(at.x) * (1 + 0.1 * at.z**4) + 7 * np.sin(at.y) ** 2)
    assert list(found.first_order.values()) == pytest.approx([0.3139, 0.4424, 0], abs=0.003)
    assert list(found.total.values()) == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.003)
    assert found.validation_score > 0.999


@pytest.mark.stack
def test_the_records_scatter_is_not_credited_to_a_variable():
    variables = dict.fromkeys("xyz", Variable(distribution="normal", mean=10, cov=0.1))
    at, noise = latin_hypercube(variables, 1000, seed=0), np.random.default_rng(0).normal(size=1000)
    found = sobol_indices(variables, at, 2 * at.x + at.y + 5**0.5 * noise)
    assert [*found.total.values(), found.unexplained] == pytest.approx([0.4, 0.1, 0, 0.5], abs=0.04)
    assert sobol_indices(variables, at[:44], noise[:44]).unexplained > 0.85
    with pytest.raises(AnalysisError, match="need 20 runs"):
        sobol_indices(variables, at[:12], noise[:12])
