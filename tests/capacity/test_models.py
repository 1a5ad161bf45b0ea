from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from seisrel.capacity import impute_tensile_strength, predict_capacities
from seisrel.errors import InputError
from seisrel.specimens import read_members
from tests.support import MEMBER

DATA = Path(__file__).with_name("data")


def predicted(models=(), ordered=False, **changes):
    table = predict_capacities(pd.DataFrame([MEMBER | changes]), models, ordered=ordered)
    return table.set_index("model")


@pytest.mark.stack
def test_the_check_columns():
    found = predict_capacities(read_members(DATA / "borg-2015/check_columns.csv"))
    wanted = pd.read_csv(DATA / "borg-2015/check_predictions.csv", dtype={"equation": str})
    keys = list(zip(wanted["case"], "borg-" + wanted["equation"], strict=True))
    values = found.set_index(["case", "model"])["value"][keys]
    assert values.tolist() == pytest.approx(wanted["value"].tolist(), rel=1e-4)


def test_the_energy_check_cases():
    path = DATA / "borg-2015/check_energy_stiffness.csv"
    for row in pd.read_csv(path, dtype={"equation": str}).itertuples():
        given = {f"energy_{row.state}_j": row.energy_j, f"k_{row.state}_kn_per_m": row.k_kn_per_m}
        found = predicted([f"borg-{row.equation}"], ls_mm=1000 * row.ls_m, **given)
        assert found["value"].iloc[0] == pytest.approx(row.theta_rad, rel=1e-4)


def test_models_by_hand():
    nu, hinge_mm = 1200 / 5600, 1600 / 30 + 80 + 0.11 * 20 * 440 / 35**0.5
    wanted = {
        "borg-6.12a": 0.04429,
        "borg-6.14b": 0.2787,
        "borg-2.23a": 0.015 * 0.2**nu * 35**0.175 * 4**0.4 * 1.1**4.4,
        "borg-2.35b": 170.7 * 0.27**nu * 0.1 ** (90 / 400),
        "borg-2.15a": 0.008848 + (0.1 - 0.009625) / 1000 * hinge_mm * (1 - hinge_mm / 3200),
        "biskinis-fardis-monotonic": 0.05310 * 0.0185 / 0.011,
    }
    found = predicted(list(wanted), a_st=1, phi_u_per_m=0.1)
    assert found["value"].to_dict() == pytest.approx(wanted, rel=2e-4)
    assert found["dispersion"]["borg-6.12a"] == 0.37
    assert predicted(["borg-2.19"], seismic_detailing=0)["value"].iloc[0] == pytest.approx(
        0.05149 / 1.2, rel=1e-4
    )


def test_warnings_outside_the_tests():
    assert predicted()["warnings"]["borg-6.12a"] == []
    assert "fy_fc is 29.3, outside" in " ".join(predicted(fc_mpa=15)["warnings"]["borg-6.12a"])


def test_a_beam_has_no_logarithm_of_its_axial_load_unless_it_cannot_slip():
    assert "logarithm of nu" in predicted(axial_kn=0)["warnings"]["borg-6.14b"][0]
    assert predicted(axial_kn=0, a_sl=0)["value"]["borg-6.14b"] > 0
    with pytest.raises(InputError, match=r"case 0: borg-6\.14b: it takes the logarithm"):
        predicted(["borg-6.14b"], axial_kn=0)


def test_a_missing_input_is_named():
    found = predicted(ft_mpa=np.nan).loc["borg-6.12a"]
    assert (np.isnan(found["value"]), found["warnings"]) == (True, ["it needs ft_mpa"])


def test_crossing_medians_are_flagged_and_can_be_ordered():
    names = ["borg-6.10a", "borg-6.11a"]
    changes = {"s_mm": 300, "db_mm": 12, "a_sl": 0, "rho_w": 0.05}
    raw, ordered = predicted(names, **changes), predicted(names, ordered=True, **changes)
    assert raw["value"]["borg-6.11a"] < raw["value"]["borg-6.10a"]
    assert "crosses" in raw["warnings"]["borg-6.11a"][-1]
    assert ordered["value"].tolist() == [raw["value"]["borg-6.10a"]] * 2


@pytest.mark.stack
def test_imputation_follows_the_known_steels_and_keeps_them():
    fy_mpa = np.linspace(300, 550, 12)
    members = pd.DataFrame(
        {"fy_mpa": fy_mpa, "ft_mpa": np.where(fy_mpa < 500, 1.4 * fy_mpa, np.nan)}
    )
    assert impute_tensile_strength(members, seed=1)["ft_mpa"].to_numpy() == pytest.approx(
        1.4 * fy_mpa
    )


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"axial_kn": -1200}, "in tension"),
        ({"ls_mm": 160}, "shear span is under"),
        ({"section": "Circular"}, "rectangular"),
        ({"failure_mode": "flexure-shear"}, "flexural"),
        ({"splice_mm": 400}, "laps"),
        ({"rho_s": 0.05, "alpha": 1, "fc_mpa": 20}, "no test reaches"),
    ],
)
def test_a_member_beyond_every_model_gets_a_warning(changes, warning):
    members = pd.DataFrame([MEMBER, MEMBER | changes])
    usual, odd = predict_capacities(members, ["borg-2.19"])["warnings"]
    assert usual == []
    assert warning in odd[0]
