import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad, trapezoid
from scipy.stats import lognorm

from seisrel.errors import InputError
from seisrel.fragility import Fragility
from seisrel.hazard import HazardCurve, read_hazard, read_hazard_sites
from seisrel.reliability import convolve
from seisrel.stock import FragilityModel, assess_stock, read_exposure, read_fragility
from tests.stock.small import (
    HAZARD,
    INVENTED,
    SLOPE,
    assess,
    continuous,
    discrete,
    one_asset,
    saved,
)
from tests.support import reference_data

CASE_1 = "exposure-and-fragility/openquake-qa/classical_damage/case_1"


def curve(levels, rates):
    return HazardCurve(measure="pga_g", intensities=levels, annual_rates=rates)


def found(fragility, hazard=HAZARD, **options):
    """The annual rate of reaching each state, and the notes."""
    risk = assess(one_asset("rc"), fragility, [hazard], **options)
    rates = [-math.log1p(-risk.assets[f"probability_{state}"][0]) for state in risk.states]
    return rates, " ".join(risk.notes)


def model(**states):
    curves = {state: Fragility(median=m, dispersion=d) for state, (m, d) in states.items()}
    return FragilityModel.from_curves({"rc": curves})


def integral(probability, start, points=()):
    """∫F·|dH| at the first site, by quadrature and not by parts."""
    density = lambda x: probability(x) * 1e-4 * SLOPE * x ** (-SLOPE - 1)  # noqa: E731
    return quad(density, start, 5, points=points, epsabs=0)[0] + quad(density, 5, np.inf)[0]


@pytest.mark.parametrize(
    "hazard",
    [
        read_hazard("guwahati"),
        curve([0.01, 0.05, 0.2, 0.5, 0.9], [np.inf, 0.1, 0.01, 0.002, 0]),
        curve([0.01, 0.05, 0.2, 0.5], [0.01, 0.01, 0.005, 1e-6]),
    ],
    ids=["parabola", "saturated and ended", "flat start"],
)
@pytest.mark.parametrize(("median", "dispersion"), [(0.1, 0.9), (0.6, 0.05), (3, 0.3)])
def test_a_stock_has_the_rate_of_a_single_building(hazard, median, dispersion):
    single = convolve(Fragility(median=median, dispersion=dispersion), hazard)
    (rate,), notes = found(model(CP=(median, dispersion)), hazard)
    assert rate == pytest.approx(single.annual_rate, rel=5e-4, abs=0)
    outside = single.share_below_curve + single.share_above_curve
    assert ("hazard curve is extrapolated" in notes) == (outside > 0.5)


def test_no_damage_limit_cuts_the_curve_and_the_stated_range_does_not(tmp_path):
    imls = 'imt="PGA" noDamageLimit="0.15" minIML="0.25" maxIML="0.3"'
    (rate, _), _ = found(read_fragility(saved(tmp_path, continuous(imls))))
    light = lognorm(math.sqrt(math.log(1.25)), scale=0.2 / math.sqrt(1.25))
    assert (light.mean(), light.std()) == pytest.approx((0.2, 0.1))
    assert rate == pytest.approx(integral(light.cdf, 0.15), rel=1e-4)


@pytest.mark.parametrize(
    ("limit", "levels", "chances"),
    [(0.1, [0.1, 0.2, 0.4], [0, 0.5, 1]), (0.3, [0.3, 0.4], [0.75, 1])],
)
def test_a_discrete_curve_is_straight_between_its_points(tmp_path, limit, levels, chances):
    fragility = read_fragility(saved(tmp_path, discrete(f'imt="PGA" noDamageLimit="{limit}"')))
    expected = integral(lambda x: np.interp(x, levels, chances), limit, levels[1:])
    assert found(fragility)[0][0] == pytest.approx(expected, rel=1e-4)


def test_a_curve_that_rises_from_zero_counts_from_the_hazards_first_point(tmp_path):
    hazard = curve([0.1, 1], 1e-4 * np.array([0.1, 1]) ** -SLOPE)
    (rate, _), notes = found(read_fragility(saved(tmp_path, discrete())), hazard)
    assert rate == pytest.approx(integral(lambda x: min(x / 0.4, 1), 0.1, [0.4]), rel=1e-4)
    assert "rise from zero intensity" in notes


def test_where_curves_cross_the_worse_state_stands():
    light, heavy = lognorm(0.2, scale=0.4), lognorm(0.7, scale=0.5)
    rates, notes = found(model(light=(0.4, 0.2), heavy=(0.5, 0.7)))
    either = integral(lambda x: max(light.cdf(x), heavy.cdf(x)), 1e-4, [0.01, 0.1, 0.4])
    assert rates == pytest.approx([either, integral(heavy.cdf, 1e-4, [0.01, 0.1])], rel=1e-4)
    assert "The curves of rc cross" in notes


def test_a_site_with_no_hazard_has_no_risk_and_one_with_a_single_point_is_named():
    quiet = replace(HAZARD, annual_rates=[np.zeros(5), np.array([0.01, 0, 0, 0, 0])])
    risk = assess(hazard=[quiet])
    assert list(risk.assets["no_damage"][[0, 2]]) == [10, 30]
    assert "The risk of a, c is zero" in " ".join(risk.notes)
    assert list(risk.unassessed["asset_id"]) == ["b"]


@pytest.mark.parametrize("integration", ["full", "openquake"])
def test_a_rising_hazard_is_refused(integration):
    rising = replace(HAZARD, annual_rates=[HAZARD.annual_rates[0][::-1]] * 2)
    with pytest.raises(InputError, match="the site at 91,26: the hazard rises"):
        assess(hazard=[rising], integration=integration)


def test_a_risk_that_arises_far_below_the_hazard_is_refused():
    with pytest.raises(InputError, match=r"no asset can be assessed.*add intensity levels"):
        found(model(CP=(0.5, 3)))


def test_openquakes_sum_by_hand(tmp_path):
    hazard = curve([0.1, 0.3, 0.5], [0.02, 0.004, 0.001])
    occurrences = np.array([0.02 - 0.012, 0.012 - 0.0025, 0.0025 - 0.001])
    rates, _ = found(read_fragility(saved(tmp_path, discrete())), hazard, integration="openquake")
    assert rates == pytest.approx([occurrences @ [0.25, 0.75, 1], occurrences @ [0, 0.3, 0.6]])
    held = read_fragility(saved(tmp_path, continuous('imt="PGA" minIML="0.2" maxIML="0.4"')))
    chances = lognorm.cdf([0.2, 0.3, 0.4], math.sqrt(math.log(1.25)), scale=0.2 / math.sqrt(1.25))
    assert found(held, hazard, integration="openquake")[0][0] == pytest.approx(
        occurrences @ chances
    )


def invented_lognormals(levels_g):
    """Those of Rubble in fragility-continuous.xml, which are zero up to 0.1 g."""
    chances = lognorm.cdf(levels_g, math.sqrt(math.log(25 / 16)), scale=[[0.2], [0.4]])
    return chances * (np.array(levels_g) > 0.1)


TWENTY_LEVELS_G = np.arange(10, 50, 2) / 100


@pytest.mark.stack
@pytest.mark.parametrize(
    ("form", "steps", "in_50_years", "chances"),
    [
        ("discrete", 1, [0.4, 0.1, 0.02], [[0.25, 0.7, 0.95], [0.05, 0.25, 0.6]]),
        # The fragility's levels, halved and cut to the hazard's range: 0.1, 0.2, ... 0.5 g.
        (
            "discrete",
            2,
            [0.4, 0.25, 0.1, 0.06, 0.02],
            [[0.25, 0.5, 0.7, 0.9, 0.95], [0.05, 0.1, 0.25, 0.4, 0.6]],
        ),
        # Held level above maxIML, which is 0.48 g.
        ("continuous", 1, [0.4, 0.1, 0.02], invented_lognormals([0.1, 0.3, 0.48])),
        (
            "continuous",
            2,
            np.interp(TWENTY_LEVELS_G, [0.1, 0.3, 0.5], [0.4, 0.1, 0.02]),
            invented_lognormals(TWENTY_LEVELS_G),
        ),
    ],
)
def test_an_invented_job_in_openquakes_files(form, steps, in_50_years, chances):
    """The engine's sum is the trapezoidal rule, over the rates of exceeding each level."""
    risk = assess_stock(
        read_exposure(INVENTED / "exposure-no-costs.xml"),
        read_fragility(INVENTED / f"fragility-{form}.xml"),
        read_hazard_sites(INVENTED / "hazard.csv"),
        years=100,
        integration="openquake",
        steps_per_interval=steps,
    )
    rates = -np.log(1 - np.array(in_50_years)) / 50
    light, heavy = 1 - np.exp(-100 * trapezoid(chances, -rates))
    assert list(risk.assets.loc[0, ["no_damage", "light", "heavy"]]) == pytest.approx(
        [20 * (1 - light), 20 * (light - heavy), 20 * heavy]
    )


@pytest.mark.parametrize(
    ("job", "steps"), [("continuous", 1), ("discrete", 1), ("interpolation", 4)]
)
def test_openquakes_own_answers_are_matched(job, steps):
    folder = reference_data(CASE_1)
    risk = assess_stock(
        read_exposure(folder / "exposure_model.xml"),
        read_fragility(folder / f"fragility_model_{job}.xml"),
        read_hazard_sites(folder / f"hazard_curves_{job}.csv"),
        years=100,
        integration="openquake",
        steps_per_interval=steps,
    )
    expected = pd.read_csv(folder / "expected" / f"damage_{job}.csv", skiprows=1).iloc[0, 4:]
    assert len(expected) == 5
    for name, count in expected.items():
        assert risk.assets[name.removeprefix("structural-")][0] == pytest.approx(count, rel=1e-6)
