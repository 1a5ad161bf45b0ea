"""A release's posteriors open by every route, with its draws."""

import shutil

import numpy as np
import pytest

from seisrel.bayes import posterior_variable
from seisrel.errors import InputError
from seisrel.workflows import load_study
from tests.promises.support import POSTERIORS, RELEASES, read_json

pytestmark = [pytest.mark.stack, pytest.mark.parametrize("release", RELEASES, ids=lambda r: r.name)]


def summary(values):
    return pytest.approx([len(values), values[0], values[-1], np.mean(values)], rel=1e-12)


def test_every_parameter_has_the_released_draws(release):
    released = read_json(release / "posteriors.json")
    assert {name.split()[0] for name in released} == {*POSTERIORS, "peer"}
    for name, expected in released.items():
        source, parameter = name.split()
        variable = posterior_variable(source if source == "peer" else release / source, parameter)
        assert expected == summary(variable.values), name


def test_a_study_takes_the_draws_and_the_definitions(release):
    released, study = read_json(release / "posteriors.json"), load_study(release / "members.toml")
    damage = study.member_damage
    for name, variable in {
        "posterior.nc new_park_ang_beta": study.park_ang_beta,
        "posterior.nc new_capacity_factor": damage.threshold,
        "posterior-capacity.nc new_capacity_factor": study.capacity_error,
    }.items():
        assert released[name] == summary(variable.values), name
    assert (damage.monotonic_model, damage.yield_force_ratio) == ("biskinis-fardis-monotonic", 0.85)


def test_a_study_may_name_another_parameter(release, tmp_path):
    shutil.copytree(release / "records", tmp_path / "records")
    for file in POSTERIORS:
        shutil.copy(release / file, tmp_path)
    text = (release / "members.toml").read_text("utf-8")
    text = text.replace('"posterior.nc"', '"posterior.nc", parameter = "park_ang_beta"')
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    released = read_json(release / "posteriors.json")["posterior.nc park_ang_beta"]
    assert released == summary(load_study(tmp_path / "study.toml").park_ang_beta.values)


def test_a_posterior_still_knows_which_capacity_model_it_calibrates(release):
    with pytest.raises(InputError, match=r"calibrates borg-6\.22a"):
        posterior_variable(release / POSTERIORS[1], "bias", capacity_model="borg-6.12a")


@pytest.mark.filterwarnings("ignore::FutureWarning:arviz")
def test_arviz_opens_every_documented_group(release):
    import arviz

    opened = arviz.from_netcdf(release / "posterior.nc")
    released = read_json(release / "posteriors.json")["posterior.nc bias"]
    assert released == summary(opened["posterior"]["bias"].to_numpy().ravel())
    draws = opened["posterior"]["bias"].shape
    assert opened["prior"]["bias"].shape == opened["sample_stats"]["diverging"].shape == draws
    assert opened["log_likelihood"]["tests"].shape == (*draws, 6)
    assert len(set(opened["constant_data"]["test_series"].to_numpy())) == 3
