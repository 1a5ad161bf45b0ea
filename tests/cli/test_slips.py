"""Numbers given to a command in the wrong unit."""

import pytest

from tests.support import seisrel


@pytest.mark.parametrize(("median", "is_questioned"), [(0.9, False), (8.8, True)])
def test_a_median_in_metres_a_second_squared_is_questioned(median, is_questioned):
    ran = seisrel("risk", "--median", median, "--dispersion", 0.5, "--hazard", "guwahati")
    assert (ran.returncode, "Check that --median is in g" in ran.stderr) == (0, is_questioned)


@pytest.mark.parametrize(
    ("per_g", "per_drift", "capacity", "message"),
    [
        (1, 1, 2, "look like ratios, and CP = 2 a percentage"),
        (1, 100, 0.02, "look like percentages"),
        (9.81, 1, 0.02, "Check that it is in g"),
    ],
)
def test_a_fit_questions_its_units(tmp_path, per_g, per_drift, capacity, message):
    runs = zip([0.1, 0.3, 0.5, 0.7, 0.9, 1.2], [2, 9, 12, 25, 22, 50], strict=True)
    rows = [f"{per_g * level},{per_drift * drift / 1000}" for level, drift in runs]
    (tmp_path / "runs.csv").write_text("\n".join(["pga_g,drift", *rows]))
    ran = seisrel("fit", tmp_path / "runs.csv", "--method", "cloud", "--capacity", f"CP={capacity}")
    assert message in ran.stdout + ran.stderr
