import math
from dataclasses import replace

import numpy as np
import pytest

from seisrel.errors import InputError
from seisrel.report import write_report
from seisrel.workflows import load_study, run_study
from tests.support import write_study
from tests.workflows.short_records import write_short_study

DAMAGE = '\n[damage]\nrule = "worst-column"\npark_ang_beta = { posterior = "peer" }\n'


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damage")
    study = load_study(write_short_study(folder, extra=DAMAGE))
    return run_study(replace(study, frames={"bare": study.frames["bare"]}), folder, jobs=1)


@pytest.mark.stack
def test_the_curve_is_the_power_law_of_the_index_with_the_tests_threshold(results):
    runs, row = results.building_damage, results.damage_reliability.iloc[0]
    assert set(runs["outcome"]) == {"completed"}
    assert runs["park_ang_beta"].nunique() == 7
    # The PEER tests: a bias of 1.29, and a dispersion of 0.84 in all.
    assert (row["threshold"], row["added_dispersion"]) == pytest.approx(
        (1.29, math.hypot(0.85, 0.25, 0.25)), rel=0.04
    )
    x, y = np.log(results.analyses["pga_g"]), np.log(runs["worst_column"])
    slope, intercept = np.polyfit(x, y, 1)
    scatter = math.sqrt(((y - intercept - slope * x) ** 2).sum() / 5)
    assert row["median_g"] == pytest.approx((row["threshold"] / math.exp(intercept)) ** (1 / slope))
    assert row["dispersion"] == pytest.approx(math.hypot(scatter, row["added_dispersion"]) / slope)


def test_the_report_sets_drift_beside_both_indices(results):
    page = write_report(results).read_text("utf-8")
    assert list(results.damage_reliability["park_ang_beta"]) == ["calibrated", "0.1"]
    for row in results.damage_reliability.itertuples():
        assert f"β {row.park_ang_beta}</td><td>{row.reliability_index:.2f}</td>" in page
    assert len(results.members) == 7 * 3
    assert "No limit state depends on it" not in page


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("worst-column", "worst", "did you mean|use one of"),
        ('rule = "worst-column"', "compare = [0.1]", "compare needs a rule"),
        ("[analysis]", '[analysis]\nfidelity = "fast"', "a damage rule cannot go with"),
    ],
)
def test_slips_are_named(tmp_path, old, new, message):
    path = write_study(tmp_path, extra=DAMAGE)
    path.write_text(path.read_text("utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load_study(path)
