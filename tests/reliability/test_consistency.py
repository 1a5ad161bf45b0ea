"""An estimate lies inside its interval, and a worse limit state has no lower index."""

import numpy as np
import pytest

from seisrel.errors import AnalysisError, InputError
from seisrel.fragility import Bootstrap, fit_runs, fit_stripes
from seisrel.hazard import read_hazard
from seisrel.reliability import convolve, index_interval

QUICK = {"intervals": Bootstrap(draws=200)}


@pytest.fixture(scope="module")
def hazard():
    return read_hazard("guwahati")


def assert_consistent(fit, hazard):
    indices = {
        state: convolve(curve, hazard).reliability_index for state, curve in fit.curves.items()
    }
    assert indices["CP"] >= indices["SD"] - 1e-9
    for row in fit.table().itertuples():
        lower, upper = index_interval(fit, row.limit_state, hazard)
        assert lower <= indices[row.limit_state] <= upper
        assert row.median_lower <= row.median <= row.median_upper
        assert row.dispersion_lower <= row.dispersion <= row.dispersion_upper


def hostile_runs(rng, method):
    """Few records, heavy tails, sudden collapses, and scatter that lies within the records."""
    count, each = rng.choice([6, 10, 14, 20, 40]), rng.choice([1, 3]) if method == "cloud" else 7
    records = np.repeat(np.arange(count), each)
    levels = np.tile(np.geomspace(0.15, 2.5, each), count)
    levels = np.linspace(0.1, 1.5, count)[records] if method == "cloud" else levels
    within = [rng.normal(size=len(records)), np.tile(np.linspace(-1, 1, each), count)]
    scatter = rng.choice([1e-3, 0.1, 0.4]) * rng.standard_t(4, count)[records]
    scatter += rng.choice([0, 0.1, 0.5]) * within[rng.integers(2)]
    strengths = rng.lognormal(rng.choice([-0.3, 0.4, 3]), rng.choice([0, 0.5]), count)
    return {
        "intensities": levels,
        "demands": rng.choice([0.004, 0.02]) * levels * np.exp(scatter),
        "capacities": {"SD": 0.012, "CP": 0.012 * rng.choice([1.05, 1.3, 2])},
        "records": records,
        "collapsed": levels > strengths[records],
        "added_dispersion": rng.choice([0, 0.4]),
    }


@pytest.mark.parametrize("method", ["cloud", "stripes", "ida"])
def test_hostile_tables_give_consistent_fits_or_none(method, hazard):
    shared = []
    for seed in range(50):
        try:
            fit = fit_runs(
                **hostile_runs(np.random.default_rng(seed), method), method=method, **QUICK
            )
        except (AnalysisError, InputError):
            continue
        assert_consistent(fit, hazard)
        shared.append("share one" in " ".join(fit.notes))
    assert len(shared) > 20
    assert 0 < sum(shared) < len(shared) / 2


def test_sudden_collapses_give_all_states_the_law_of_the_worst(hazard):
    levels = 0.1 + 0.07 * np.arange(20)
    drifts = np.append([40, 88, 143, 173, 169, 152, 144, 161], [10000] * 12) / 1e5
    both, alone = (
        fit_runs(levels, drifts, states, method="cloud", collapsed=levels > 0.6, **QUICK)
        for states in ({"CP": 0.025, "SD": 0.015}, {"CP": 0.025})
    )
    assert_consistent(both, hazard)
    assert both.curves["CP"] == alone.curves["CP"]
    assert both.curves["SD"].dispersion == both.curves["CP"].dispersion


def test_scatter_within_records_does_not_shift_the_interval(hazard):
    records = np.repeat(np.arange(20), 3)
    levels = 0.1 + 0.07 * records
    drifts = 0.03 * levels * np.exp(0.1 * np.sin(records)) / np.tile([1, 2, 4], 20)
    states = {"SD": 0.01, "CP": 0.02}
    fit = fit_runs(levels, drifts, states, method="cloud", records=records, **QUICK)
    assert_consistent(fit, hazard)
    row = fit.table().iloc[0]
    assert row.dispersion == pytest.approx(
        (row.dispersion_lower + row.dispersion_upper) / 2, rel=0.03
    )


def test_counts_that_would_be_out_of_order_are_fitted_jointly(hazard):
    counts = {"CP": [2, 6, 10, 14], "SD": [2, 14, 32, 40]}
    asked, joint = (
        fit_stripes([0.6, 0.8, 1, 1.5], 40, counts, joint=joint, **QUICK) for joint in (False, True)
    )
    assert_consistent(asked, hazard)
    assert asked.curves == joint.curves
    assert list(asked.curves) == ["CP", "SD"]
    assert "share one dispersion" in asked.notes[-1]


def test_a_cloud_says_that_joint_changes_nothing():
    levels = np.linspace(0.1, 1, 30)
    drifts = levels * np.random.default_rng(0).lognormal(0, 0.2, 30)
    fit = fit_runs(levels, drifts, {"CP": 0.5}, method="cloud", joint=True, **QUICK)
    assert fit.notes == [
        "A joint fit is of stripes or IDA, so asking for one changes nothing here."
    ]
