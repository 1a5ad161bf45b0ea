import math

import numpy as np
import pytest

from seisrel.errors import InputError
from seisrel.hazard import HazardCurve, annual_rate


def curve(levels, rates):
    return HazardCurve(measure="pga_g", intensities=levels, annual_rates=rates)


def test_ten_percent_in_fifty_years_is_the_475_year_event():
    assert 1 / annual_rate(0.1, years=50) == pytest.approx(474.56, abs=0.01)


def test_the_curve_is_straight_in_log_space_and_runs_on_along_its_ends():
    hazard = curve([0.1, 1, 2, 4], [1e-2, 1e-4, 1e-4 / 8, 1e-4 / 128])
    expected = [1, 1e-3, 1e-4 / 2048]
    assert hazard.rate_at([0.01, 0.1**0.5, 8]) == pytest.approx(expected)
    assert [hazard.intensity_at(rate) for rate in expected] == pytest.approx([0.01, 0.1**0.5, 8])


@pytest.mark.stack
def test_three_points_get_a_parabola_that_never_turns_back():
    def parabola(level):
        return np.exp(-7 - 2 * np.log(level) - 0.25 * np.log(level) ** 2)

    hazard = curve([0.2, 0.5, 1.5], parabola([0.2, 0.5, 1.5]))
    assert hazard.rate_at([0.05, 0.3, 4]) == pytest.approx(parabola([0.05, 0.3, 4]))
    assert hazard.rate_at(1e-6) == pytest.approx(parabola(math.exp(-4)))


def test_three_points_that_bend_upward_stay_straight():
    assert curve([0.1, 1, 10], [1e-1, 1e-4, 1e-5]).rate_at(100) == pytest.approx(1e-6)


def test_certainty_is_passed_over_and_zero_ends_the_curve():
    hazard = curve([0.01, 0.1, 1, 2, 3], [math.inf, 1e-2, 1e-4, 0, 0])
    assert hazard.rate_at([0.01, 1.9, 2, 5]) == pytest.approx([1, 1e-4 / 1.9**2, 0, 0])
    assert hazard.intensity_at(1e-9) == 2


@pytest.mark.parametrize(
    ("levels", "rates", "message"),
    [
        ([0.1, 0.2, 0.3], [1e-2, 2e-2, 1e-3], "rises from pga_g = 0.1 to 0.2"),
        ([0.1, 0.2, 0.3], [1e-2, 0, 1e-3], "rises"),
        ([0.1, 0.1, 0.3], [1e-2, 2e-2, 1e-3], "given twice"),
        ([0.1, 0.2, 0.3], [math.inf, 1e-2, 0], "at least two"),
        ([0.1, 0.2], [1e-2, math.nan], "not a number"),
    ],
)
def test_impossible_curves_are_refused(levels, rates, message):
    with pytest.raises(InputError, match=message):
        curve(levels, rates)
