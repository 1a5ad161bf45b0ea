from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from seisrel import damage
from seisrel.damage import MemberResponse, member_index
from seisrel.errors import InputError

DATA = Path(__file__).with_name("data")
RESPONSE = MemberResponse(
    peak=60, energy=30_000, ultimate=100, yield_force=200, yield_deformation=20
)


def test_the_check_indices():
    for row in pd.read_csv(DATA / "naskar-2023/check_local_indices_synthetic.csv").to_dict(
        "records"
    ):
        response = MemberResponse(
            peak=row["delta_m_mm"],
            energy=row["e_h_kn_mm"],
            ultimate=row["delta_u_mm"],
            yield_force=row["f_y_kn"],
            yield_deformation=row["delta_y_mm"],
            cracking_deformation=row["delta_c_mm"],
        )
        for column in list(row)[8:]:
            keys = {"b": ["alpha"], "x": ["alpha", "beta"]}.get(column[0], ["beta"])
            found = member_index(column.replace("_", "-"), response, **{k: row[k] for k in keys})
            assert found == pytest.approx(row[column], rel=1e-5)


def test_the_check_expressions_for_beta():
    for row in pd.read_csv(DATA / "borg-2015/check_park_ang.csv").itertuples():
        shared = {"nu": row.n0, "rho_w": row.pw_pct / 100}
        beta = damage.park_ang_beta(
            ls_d=row.l_over_d, rho_tension=row.pt_pct / 100, clip=False, **shared
        )
        assert beta == pytest.approx(row.beta_eq_2_36, rel=1e-4)
        assert damage.kunnath_beta(s_r=row.sr, **shared) == pytest.approx(
            row.beta_eq_2_37, rel=1e-4
        )
        response = MemberResponse(
            peak=row.delta_max_mm,
            energy=row.energy_j,
            ultimate=row.delta_u_mm,
            yield_force=row.qy_kn,
        )
        assert member_index("park-ang", response, beta=max(beta, 0)) == pytest.approx(
            row.di_eq_2_36
        )


def test_a_negative_beta_is_zero_with_a_warning():
    with pytest.warns(UserWarning, match="negative"):
        assert damage.park_ang_beta(ls_d=1.5, nu=0.1, rho_tension=0.006, rho_w=0.005) == 0


@pytest.mark.parametrize(
    ("name", "given", "parameters", "wanted"),
    [
        ("park-ang", {}, {"beta": 0.15}, 0.6 + 0.15 * 1.5),
        ("kunnath", {"recoverable_deformation": 10}, {"beta": 0.1}, 50 / 90 + 0.15),
        ("kunnath", {}, {"beta": 0.1}, 0.5 + 0.15),
        ("fajfar-gaspersic", {"static_energy": 8000}, {"beta": 0.1}, 0.6 * (1 + 0.375 * 40 / 60)),
        (
            "ladjinovic-folic",
            {"cyclic_ductility": 5, "accumulated_ductility": 20},
            {"beta": 0.1},
            0.5 + 0.075 * 1.875,
        ),
        ("bracci", {}, {"degradation": 0.04}, 0.3 + 0.5 - 0.15),
    ],
)
def test_indices_by_hand(name, given, parameters, wanted):
    assert member_index(name, replace(RESPONSE, **given), **parameters) == pytest.approx(wanted)


def test_adding_an_index_is_one_function():
    @damage.damage_index("peak-to-a-power", power=(1.0,))
    def _(response, power):
        return (response.peak / response.ultimate) ** power

    found = member_index("peak-to-a-power", replace(RESPONSE, peak=[60, 50]), power=2)
    assert found == pytest.approx([0.36, 0.25])


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("jiang", {}, "needs the member's cracking_deformation"),
        ("ghosh", {"ultimate": 0.1}, "not below ultimate"),
        ("park-ang", {"peak": -60}, "absolute value"),
        ("ladjinovic-folic", {"cyclic_ductility": 9, "accumulated_ductility": 3}, "their order"),
        ("park ang", {}, "did you mean 'park-ang'"),
        ("xiao", {}, "takes beta and alpha"),
    ],
)
def test_bad_input(name, changes, message):
    with pytest.raises(InputError, match=message):
        member_index(name, replace(RESPONSE, **changes), beta=0.1)


@pytest.mark.parametrize("nu", [25, -0.3])
def test_an_axial_load_ratio_in_percent_or_in_tension(nu):
    with pytest.raises(InputError, match="nu lies outside"):
        damage.kunnath_beta(nu=nu, s_r=0.2, rho_w=0.01)


def test_biaxial_rules_by_hand():
    found = [
        damage.combined_index(rule, (0.3, 0.4), (100, 300))
        for rule in ("half", "energy", "index", "sum", "srss")
    ]
    assert found == pytest.approx([0.55, 0.475, 0.4 + 0.09 / 0.7, 0.7, 0.5])
    both = [replace(RESPONSE, peak=30, energy=10_000, ultimate=50), RESPONSE]
    assert damage.summed_energy_index(both, beta=0.1) == pytest.approx(0.6 + 0.2)
    assert damage.summed_energy_index(both, beta=0.1, normalised=True) == pytest.approx(0.54 + 0.25)
    along = replace(RESPONSE, peak=65)
    assert damage.summed_energy_index(both, beta=0.1, resultant=along) == pytest.approx(0.85)


@pytest.mark.parametrize("angle", [0, 0.7])
def test_guos_index_is_one_at_monotonic_failure(angle):
    size, direction = np.linspace(0, 0.05, 2001)[:, None], [np.cos(angle), np.sin(angle)]
    capacities = {"yield_rotations": [0.01] * 2, "ultimate_rotations": [0.05] * 2}
    moments = 200 * np.minimum(size / 0.01, 1) * direction
    index = damage.guo_index(size * direction, moments, yield_moments=[200] * 2, **capacities)
    assert index[[400, 1200, -1]] == pytest.approx([0, 0.45 + 0.1 * 0.5**2.5, 1], abs=1e-5)


def test_the_other_indices_by_hand():
    found = damage.mizuhata_index(
        amplitudes=[20, 50], cycles=[5, 5], cycles_to_failure=[100, 10], ultimate=100
    )
    assert found == pytest.approx(0.5 + 0.609 * 0.05**0.715 * 0.8 + 0.5**0.91 * 0.5)
    drifts = (0.0043, 0.0102, 0.024, 0.0427)
    assert list(map(damage.rossetto_elnashai_index, drifts)) == pytest.approx(
        [10, 40, 70, 90], abs=0.1
    )


def test_scales():
    found = [damage.damage_state(index) for index in (0, 0.1, 0.39, 0.4, 7)]
    assert found == ["no damage", "minor", "moderate", "severe", "collapse"]
    assert damage.damage_state(0.77, "stone-taylor") == "collapse"
