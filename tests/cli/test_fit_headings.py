"""Tables of the same runs under headings that could mislead, against the plain table's fit."""

import json

import numpy as np
import pytest

from tests.support import seisrel

LEVELS = (0.2, 0.4, 0.6, 0.9, 1.3)
DRIFTS = 0.02 * np.outer([0.7, 1.3, 0.9, 1.1, 0.8, 1.5], LEVELS)
RUNS = [
    (f"r{i}", im, drift)
    for i, row in enumerate(DRIFTS)
    for im, drift in zip(LEVELS, row, strict=True)
]
# With a slope of 1, the median is the capacity over the geometric mean of drift over intensity.
MEDIAN = 0.015 / np.exp(np.log(DRIFTS / LEVELS).mean())


def fit(folder, heading, rows, *options):
    lines = [heading, *(",".join(map(str, row)) for row in rows)]
    (folder / "t.csv").write_text("\n".join(lines), "utf-8")
    usual = ("--method", "cloud", "--capacity", "CP=0.015", "--draws", 200, "--json")
    ran = seisrel("fit", "t.csv", *usual, *options, cwd=folder)
    return ran.stderr if ran.returncode else json.loads(ran.stdout)["median"]


@pytest.mark.parametrize("name", ["critical_storey", "runtime_s", "time_step"])
def test_what_a_run_found_or_cost_splits_nothing(tmp_path, name):
    rows = [(*run, number % 3 + 1) for number, run in enumerate(RUNS)]
    assert fit(tmp_path, f"record,im,drift,{name}", rows) == pytest.approx(MEDIAN, rel=1e-3)


def test_a_unit_in_a_column_is_refused_and_in_the_heading_converted(tmp_path):
    rows, in_g = [(record, 9.80665 * im, d) for record, im, d in RUNS], ("--measure", "pga_g")
    refusal = fit(tmp_path, "record,im,drift,unit", [(*row, "m/s2") for row in rows], *in_g)
    assert "put that in the heading" in refusal
    for name in ("PGA (m/s2)", "PGA (m s-2)"):
        found = fit(tmp_path, f"record,{name},drift", rows, "--im", name, *in_g)
        assert found == pytest.approx(MEDIAN, rel=1e-3)


def test_one_storeys_drift_is_not_taken_for_the_demand(tmp_path):
    rows = [(record, im, drift / 2, drift) for record, im, drift in RUNS]
    assert "choose with --demand" in fit(tmp_path, "record,im,IDR,IDR_2", rows)
    found = fit(tmp_path, "record,im,IDR,IDR_2", rows, "--demand", "IDR_2")
    assert found == pytest.approx(MEDIAN, rel=1e-3)


def test_a_matrix_loses_no_record_and_gains_none(tmp_path):
    heading = "im,EQ1,EQ2,EQ3,EQ4,Northridge,Kobe,COV"
    rows = [(im, *drifts, 0.3 + im / 10) for im, drifts in zip(LEVELS, DRIFTS.T, strict=True)]
    assert "'northridge' looks like a record's demands" in fit(tmp_path, heading, rows)
    assert fit(tmp_path, heading, rows, "--wide") == pytest.approx(MEDIAN, rel=1e-3)
