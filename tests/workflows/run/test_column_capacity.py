"""Studies that name a model of their columns' capacity, or draw from a posterior."""

import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from seisrel.capacity import ColumnCapacity
from seisrel.errors import InputError
from seisrel.workflows import load_study, run_study
from tests.support import ROOT, portal, write_study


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
