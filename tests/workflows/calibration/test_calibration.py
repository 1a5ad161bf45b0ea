import json
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from seisrel.bayes import posterior_variable
from seisrel.capacity import ColumnCapacity
from seisrel.errors import InputError
from seisrel.workflows import init_study, load_calibration, load_study, run_study
from tests.support import ROOT, portal, seisrel, write_study

pytestmark = pytest.mark.slow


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
    ran = seisrel("calibrate", path, "--json")
    assert ran.returncode == 0, ran.stderr
    return folder / "calibration-results", json.loads(ran.stdout)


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


def test_a_failed_check_is_loud(tmp_path):
    changes = ("folds = 3", "folds = 0"), ("# [capacity]", "[sampler]\ndraws = 20")
    ran = seisrel("calibrate", example(tmp_path, *changes))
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
    with pytest.raises(InputError, match=message):
        load_calibration(example(tmp_path, (old, new)))


def test_each_kind_of_study_points_to_its_command(tmp_path):
    with pytest.raises(InputError, match="seisrel calibrate"):
        load_study(path := example(tmp_path, ("# leave_out", "leave_out")))
    with pytest.raises(InputError, match="seisrel run"):
        load_calibration(write_study(tmp_path))
    checked = seisrel("check", path).stdout
    assert "hierarchical uses 41" in checked
    assert "Left out simulated-A1: the actuator slipped" in checked


def rerun(small_results, folder, extra):
    shutil.copytree(small_results.folder, folder / "out", dirs_exist_ok=True)
    stages = {}
    results = run_study(
        load_study(write_study(folder, extra=extra)), folder / "out", progress=stages.__setitem__
    )
    assert all(stage.reused == stage.total for stage in stages.values())
    return results


def test_a_frames_columns_as_members():
    frame = portal()
    assert (frame.columns[0][0].depth_mm, frame.columns[0][0].cover_mm) == (350, 40)
    members = ColumnCapacity(model="borg-6.12a", ft_fy=1.3)._members(frame, 0, 0, np.array([-5.0]))
    ties = frame.columns[0][0].hinge_ties
    core_mm, legs_mm = (
        270 + ties.diameter_mm,
        ties.legs_along_depth * ties.leg_area_mm2 / ties.spacing_mm,
    )
    wanted = {"axial_kn": 0, "ft_mpa": 611, "rho_t": 8 * np.pi * 100 / 350**2, "omega_ratio": 0.6}
    wanted |= {
        "cover_mm": 40 - ties.diameter_mm,
        "rho_s": legs_mm / 350,
        "rho_w": 2 * legs_mm / core_mm,
    }
    assert members[list(wanted)].iloc[0].to_dict() == pytest.approx(wanted)


def test_eurocodes_model_by_name_gives_the_default_capacities(small_results, tmp_path):
    results = rerun(small_results, tmp_path, '[capacity]\nmodel = "borg-2.19"\nerror = 1')
    assert results.capacities["drift"].tolist() == pytest.approx(
        small_results.capacities["drift"].tolist()
    )


def test_a_models_error_widens_the_fragility(small_results, tmp_path):
    model = '[capacity]\nmodel = "borg-6.12a"\nft_fy = 1.3\n'
    runs = [rerun(small_results, tmp_path, model + e) for e in ("error = 0.6", "error = 1", "")]
    _, exact, sampled = runs
    low, middle, cp = (
        each.capacities.query("limit_state == 'CP' and frame == 'bare'").iloc[0] for each in runs
    )
    # Past yield, drift is the columns' rotation less a constant, so two errors give the line.
    rate = (1 - low["drift"] / middle["drift"]) / 0.4
    errors = np.exp(0.37 * norm.ppf(np.arange(0.0025, 0.5, 0.005)))
    weaker_half = np.sqrt(np.mean(np.log(1 - rate * (1 - errors)) ** 2))
    assert cp["cp_basis"] == "column rotation"
    assert cp["sampled_dispersion"] == pytest.approx(weaker_half, rel=0.03)
    narrow, wide = (
        each.fragility.query("frame == 'bare'").set_index("limit_state")
        for each in (exact, sampled)
    )
    slope = sampled.psdm.query("frame == 'bare'")["b"].iloc[0]
    added = (wide["dispersion"] ** 2 - narrow["dispersion"] ** 2) * slope**2
    assert added.tolist() == pytest.approx([0, *[cp["sampled_dispersion"] ** 2 - 0.25**2] * 2])
    assert "borg-6.12a is extrapolated" not in " ".join(sampled.notes)


def test_a_model_used_beyond_its_tests_gets_a_note(small_results, tmp_path):
    results = rerun(small_results, tmp_path, '[capacity]\nmodel = "borg-6.12b"\nft_fy = 2')
    assert "bare: borg-6.12b is extrapolated: in storey 1, ft_fy is 2" in " ".join(results.notes)


def test_a_building_study_draws_from_posteriors(small_results, calibrated, tmp_path):
    folder = calibrated[0].as_posix()
    results = rerun(
        small_results,
        tmp_path,
        f"""[capacity]
        model = "borg-6.22a"
        error = {{ posterior = "{folder}/posterior-borg-6.22a.nc" }}
        [damage]
        park_ang_beta = {{ posterior = "{folder}/posterior.nc" }}""",
    )
    draws = np.sort(posterior_variable(f"{folder}/posterior.nc", "new_park_ang_beta").values)
    drawn = results.analyses.query("frame == 'bare'")["park_ang_beta"]
    assert sorted(np.searchsorted(draws, drawn) * 7 // len(draws)) == list(range(7))
    assert results.capacities["sampled_dispersion"].max() > 0.1


def test_the_bundled_posterior_is_the_committed_calibration(tmp_path):
    study = load_study(
        write_study(tmp_path, extra='[damage]\npark_ang_beta = { posterior = "peer" }')
    )
    summary = pd.read_csv(ROOT / "studies/peer-calibration/results/summary.csv")
    wanted = summary.set_index(["model", "parameter"])["median"][
        "hierarchical", "new_park_ang_beta"
    ]
    assert np.median(study.park_ang_beta.values) == pytest.approx(wanted, rel=0.01)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ('[capacity]\nmodel = "borg-6.12a"', "it needs ft_fy"),
        ('[capacity]\nmodel = "borg-6.9b"', "choose a rotation at u20"),
        ('[capacity]\nmodel = "borg-2.19"', "no published dispersion"),
        ('[capacity]\nmodel = "borg-2.19"\nerror = { posterior = "peer" }', "calibrates park-ang"),
        ('[damage]\npark_ang_beta = { posterior = "study.toml" }', "cannot be read as a posterior"),
        (
            '[damage]\npark_ang_beta = { distribution = "normal", mean = 0.1, cov = 2 }',
            "above zero",
        ),
    ],
)
def test_bad_calibrated_keys(tmp_path, extra, message):
    with pytest.raises(InputError, match=message):
        load_study(write_study(tmp_path, extra=extra))
