import json

import numpy as np
import pandas as pd
import pytest

from seisrel.bayes import posterior_variable
from seisrel.errors import InputError
from seisrel.workflows import init_study, load_calibration, load_study, run_study
from tests.cli.users_files import users_files
from tests.support import seisrel, write_study


def example(folder, *replacements):
    path = init_study("calibration", folder)
    text = path.read_text(encoding="utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def calibrated(tmp_path_factory):
    """The example, with a capacity model and invented spalling at 2% drift."""
    folder = tmp_path_factory.mktemp("calibration")
    changes = ("# [capacity]\n# models", "[capacity]\nmodels"), ("# leave_out", "leave_out")
    path = example(folder, *changes, ("folds = 3", 'thresholds = ["crushing"]\nfolds = 2'))
    tests = pd.read_csv(table := folder / "simulated-tests" / "tests.csv")
    tests.assign(crushing_mm=0.02 * tests["ls_mm"]).to_csv(table, index=False)
    with users_files(folder / "calibration-results", "posterior.nc", "summary.csv", "report.html"):
        ran = seisrel("calibrate", path, "--jobs", 1, "--json")
    assert ran.returncode == 0, ran.stderr
    return folder / "calibration-results", json.loads(ran.stdout)


@pytest.mark.slow
def test_the_example_finds_its_beta_and_beats_a_wrong_one(calibrated):
    folder, found = calibrated
    summary = pd.read_csv(folder / "summary.csv").set_index(["model", "parameter"])
    assert summary["median"]["hierarchical", "park_ang_beta"] == pytest.approx(0.12, rel=0.4)
    assert summary["median"]["crushing", "bias"] < 0.6
    scores = {row["model"]: row["difference"] for row in found["validation"]}
    assert scores["beta = 0.05"] < scores["beta = 0.1"]
    assert pd.read_csv(folder / "left_out.csv").iloc[0].tolist()[1::2] == [
        "simulated-A1",
        "the actuator slipped",
    ]
    page = (folder / "report.html").read_text(encoding="utf-8")
    for text in ("prior predictive", "correlation", "Held-out series", "borg-6.22a"):
        assert text in page
    assert "failed its checks" not in page


@pytest.mark.slow
@pytest.mark.stack
def test_a_failed_check_is_loud(tmp_path):
    changes = ("folds = 3", "folds = 0"), ("# [capacity]", "[sampler]\ndraws = 20")
    ran = seisrel("calibrate", example(tmp_path, *changes), "--jobs", 1)
    assert ran.returncode == 1
    assert "cannot be trusted" in ran.stderr
    page = (tmp_path / "calibration-results" / "report.html").read_text(encoding="utf-8")
    assert "Do not use these numbers" in page


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("park_ang_beta =", "beta =", "there is no prior 'beta'"),
        ("median = 0.15", "median = 0", "priors.park_ang_beta: median is 0"),
        ('name = "park-ang"', 'name = "jiang"', "needs a cracking_force_kn"),
        ("# leave_out = { simulated-A1", "leave_out = { A1", "no case in the tables"),
        ("# leave_out", 'histories = "h"\n#', "histories does not apply"),
        ("folds = 3", 'thresholds = ["bar_buckling"]', "no bar buckling is reported"),
        (
            '# [capacity]\n# models = ["borg-6.22a"]',
            '[capacity]\nmodels = ["borg-2.27a"]',
            "does not measure",
        ),
    ],
)
def test_bad_calibrations(tmp_path, old, new, message):
    path, table = example(tmp_path, (old, new)), tmp_path / "simulated-tests" / "tests.csv"
    # Reducing the histories is most of the work.
    pd.read_csv(table).groupby("series").head(1).to_csv(table, index=False)
    with pytest.raises(InputError, match=message):
        load_calibration(path)


def test_each_kind_of_study_points_to_its_command(tmp_path):
    with pytest.raises(InputError, match="seisrel calibrate"):
        load_study(path := example(tmp_path, ("# leave_out", "leave_out")))
    with pytest.raises(InputError, match="seisrel run"):
        load_calibration(write_study(tmp_path))
    checked = seisrel("check", path).stdout
    assert "hierarchical uses 41" in checked
    assert "Left out simulated-A1: the actuator slipped" in checked


@pytest.mark.slow
def test_a_building_study_draws_from_posteriors(calibrated, stored_folder, tmp_path):
    folder = calibrated[0].as_posix()
    path = write_study(
        tmp_path,
        extra=f"""[capacity]
        model = "borg-6.22a"
        error = {{ posterior = "{folder}/posterior-borg-6.22a.nc" }}
        [damage]
        park_ang_beta = {{ posterior = "{folder}/posterior.nc" }}""",
    )
    stages = {}
    results = run_study(load_study(path), stored_folder, progress=stages.__setitem__)
    assert all(stage.reused == stage.total for stage in stages.values())
    draws = np.sort(posterior_variable(f"{folder}/posterior.nc", "new_park_ang_beta").values)
    drawn = results.analyses.query("frame == 'bare'")["park_ang_beta"]
    assert sorted(np.searchsorted(draws, drawn) * 7 // len(draws)) == list(range(7))
    assert results.capacities["sampled_dispersion"].max() > 0.1
