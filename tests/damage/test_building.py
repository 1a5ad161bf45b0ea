"""Check values of Niharika (2023) and Chauhan (2024), and constructed ones."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from seisrel import damage
from seisrel.damage import PushoverCurve, Setback
from seisrel.errors import InputError
from tests.support import seisrel

DATA = Path(__file__).with_name("data")
ROOF_M, SHEAR_KN = [0, 0.04, 0.10, 0.16, 0.22], [0, 200, 260, 270, 216]


def rows(name):
    return pd.read_csv(DATA / name)


def test_the_rules_from_storeys_to_the_building():
    indices = [0.6, 0.3, 0.1]
    assert damage.weighted_index(indices, [50, 30, 20]) == pytest.approx(0.41)
    assert damage.weighted_index(indices, [3, 2, 1], exponent=1) == pytest.approx(0.508)
    assert damage.triangular_index(indices, normalised=False) == pytest.approx(5 / 6)
    assert damage.triangular_index(indices) == pytest.approx(5 / 12)
    assert damage.weighted_index([0, 0], [1, 2], exponent=1) == 0
    assert damage.weighted_index([0.2, 0.1], [0, 0]) == 0
    with pytest.raises(InputError, match="finite"):
        damage.weighted_index([np.nan, 0.1], [1, 1])


@pytest.mark.parametrize(
    ("columns", "beams", "state"),
    [
        ([1, 1, 0, 0], [[0, 0]], "collapse"),
        ([1, 0, 0, 0], [[0, 0], [1.2, 0]], "collapse"),
        ([1, 0.4, 0, 0], [[0.9, 0.9]], "severe"),
        ([0.05] * 4, [[2, 2]], "no damage"),
        ([1] + [0.1] * 10, [[2, 2]], "minor"),
    ],
)
def test_the_state_by_members(columns, beams, state):
    assert damage.state_by_members(columns, beams) == state


def test_storeys_below_the_largest_weight_are_raised_to_it():
    weights = damage.storey_weights([13, 12, 15, 17, 17, 18, 1, 8, 0, 0])
    assert weights == pytest.approx([0.15385] * 6 + [0.00855, 0.06838, 0, 0], abs=1e-5)


def test_the_check_capacities_and_stages():
    curves = rows("niharika-2023/synthetic_capacity_curves.csv").groupby("curve")
    for row in rows("niharika-2023/synthetic_capacity_results.csv").itertuples():
        points = curves.get_group(row.curve)
        curve = PushoverCurve(roof_m=points["roof_disp_m"], shear_kn=points["base_shear_kn"])
        assert list(curve.stages_m(0.04).values()) == pytest.approx(row[2:7], abs=1e-5)
        assert curve.dissipation() == pytest.approx(
            (row.dissipated_knm, row.d_e_m, False), abs=1e-4
        )


def test_a_curve_is_the_same_however_it_starts_and_whichever_way_it_goes():
    roof, shear = np.array(ROOF_M), np.array(SHEAR_KN)
    for roof_m, shear_kn in ((roof[1:], shear[1:]), (roof + 0.002, shear), (-roof, shear)):
        curve = PushoverCurve(roof_m=roof_m, shear_kn=shear_kn)
        assert curve.dissipation().energy_knm == pytest.approx(39.67172, abs=1e-5)


def test_a_short_curve_gives_a_bound_and_a_sheer_drop_ends_one():
    short = PushoverCurve(roof_m=[0, 0.01, 0.05], shear_kn=[0, 100, 100])
    assert short.dissipation() == pytest.approx((4.0, 0.05, True))
    dropped = PushoverCurve(roof_m=[0, 0.01, 0.05, 0.05, 0.08], shear_kn=[0, 100, 100, 20, 20])
    assert dropped.dissipation() == pytest.approx((4.5 - 85**2 / 2e4, 0.05, False))
    assert dropped.work_at(0.07) == pytest.approx(4.9)
    with pytest.raises(InputError, match="moves back at point 4"):
        PushoverCurve(roof_m=[0, 0.01, 0.05, 0.04], shear_kn=[0, 100, 100, 20])


@pytest.mark.stack
def test_the_check_indices_of_a_constructed_curve():
    check = rows("chauhan-2024/synthetic_curve.csv")
    roof_m = check["roof_disp_mm"] / 1000
    curve = PushoverCurve(roof_m=roof_m, shear_kn=check["base_shear_kn"])
    found = damage.pushover_indices(curve, roof_m, elastic_m=0.02, collapse_m=0.06)
    ours = ["energy", "step_dependent_stiffness", "stiffness", "displacement", "park_ang"]
    assert found[ours].to_numpy() == pytest.approx(check.iloc[:, 4:].to_numpy(), abs=1e-5)


def test_the_worked_example():
    check = rows("chauhan-2024/worked_example_s4.csv").set_index("level")
    roof_m = check["roof_disp_mm"] / 1000
    curve = PushoverCurve(roof_m=roof_m, shear_kn=check["base_shear_kn"])
    levels, limits = ["IO", "LS", "CP", "C"], {"elastic_m": roof_m["OP"], "collapse_m": roof_m["C"]}
    found = damage.pushover_indices(curve, roof_m[levels], **limits)
    printed = ["di_e_trapezoid_computed_pct", "di_disp_printed_pct", "di_strength_printed_pct"]
    assert 100 * found[["energy", "displacement", "step_dependent_strength"]].to_numpy() == (
        pytest.approx(check.loc[levels, printed].to_numpy(), abs=0.02)
    )


def test_only_the_flawed_stiffness_index_finds_damage_in_an_elastic_building():
    steps = np.arange(1, 101)
    curve = PushoverCurve(roof_m=steps * 0.00072, shear_kn=steps * 10.124)
    found = damage.pushover_indices(curve, 65 * 0.00072, elastic_m=0.05, collapse_m=0.07).iloc[0]
    assert found["step_dependent_stiffness"] == pytest.approx(64 / 130)
    assert list(found[["energy", "stiffness", "park_ang"]]) == pytest.approx([0, 0, 0], abs=1e-12)


def test_setback_indices_of_the_published_buildings():
    assert damage.setback_indices([20, 20, 20, 20, 10], [14, 14, 18, 18]) == pytest.approx(
        (1.25, 1.0952), abs=1e-4
    )
    assert damage.setback_indices([5], [3]) == (1, 1)
    for row in rows("chauhan-2024/cases.csv").itertuples():
        tower, height_m = row.setback_storeys_in_direction, row.height_m
        widths = [20] * (row.storeys + 1 - tower) + [10] * tower
        found = damage.setback_indices(widths, [height_m] * 2 + [height_m - 4 * tower] * 2)
        assert found == pytest.approx((row.phi_s_computed, row.phi_b_computed), abs=1e-5)


@pytest.mark.parametrize(
    ("table", "column", "model"),
    [
        ("dynamic", "di_eq11_computed_pct", "habibi-asadi"),
        ("dynamic", "di_eq12_computed_pct", "dynamic-polynomial"),
        ("static", "di_eq10_computed_pct", "static-power-law"),
    ],
)
def test_the_drift_regressions(table, column, model):
    for row in rows(f"chauhan-2024/{table}_drift_index.csv").dropna(subset=column).itertuples():
        found = damage.drift_regression_index(
            row.drift_pct / 100,
            code_period_s=row.period_s,
            setback=Setback(row.phi_s, row.phi_b),
            model=model,
        )
        assert 100 * found == pytest.approx(getattr(row, column), abs=1e-3)


def test_a_regression_is_refused_outside_its_data():
    with pytest.raises(InputError, match="range of the regression"):
        damage.drift_regression_index(0.025, code_period_s=0.483, setback=Setback(1, 1))


def test_the_command_reads_an_exported_curve(tmp_path):
    table = pd.DataFrame({"Roof displacement (m)": ROOF_M, "Base shear (kN)": SHEAR_KN})
    table.to_csv(path := tmp_path / "curve.csv", index=False)
    ran = seisrel("pushover-curve", path, "--elastic-mm", 40, "--collapse-mm", 200, "--json")
    found = json.loads(ran.stdout)
    assert found["dissipation"]["energy_knm"] == pytest.approx(39.67172, abs=1e-5)
    assert [each["displacement"] for each in found["points"]] == pytest.approx(
        [0, 35 / 160, 0.75, 142.5 / 160, 165 / 160]
    )
    assert found["notes"][-1].endswith("stays at 1: E.")
    refused = seisrel("pushover-curve", path, "--elastic-mm", 40, "--collapse-mm", 400)
    assert (refused.returncode, "--collapse-mm is 400" in refused.stderr) == (2, True)
