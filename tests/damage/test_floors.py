"""The indices from floor displacements, against the check cases of Naskar (2023)."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from seisrel.damage import FloorMotion, Structure, read_floor_motion
from seisrel.damage._floor_coefficients import (
    NASKAR_REGRESSIONS,
    SOILS,
    FloorCoefficients,
    check_usable,
    predictors,
)
from seisrel.damage._floor_fits import agreement, fit_across, fit_power_laws, fit_stage_one
from seisrel.damage._floor_terms import FloorScales, shear_building_period_s
from seisrel.errors import AnalysisError, InputError
from seisrel.workflows import published_floor_estimate

DATA = Path(__file__).with_name("data")
FRAME = Structure(
    storey_heights_m=[3.2, 3.2],
    bays=[5],
    lengths_m=[22.5],
    periods_s=[0.643],
    roof_yield_m=[0.09322],
    roof_ultimate_m=[0.41],
    displacement_ductilities=[[5.378, 6.45]],
    shear_periods_s=[0.403],
    curvature_ductilities=[[10.873, 14.71]],
    overall_ductilities=[11.993],
)


def table(name):
    return pd.read_csv(DATA / f"naskar-2023/{name}.csv")


@pytest.fixture(scope="module")
def structures():
    found = {}
    for file, axes, roofs in (("frames_2d", [""], "u"), ("buildings_3d", ["_x", "_y"], "uv")):
        for _, row in table(file).iterrows():
            storeys = range(1, row.n_storeys + 1)
            found[row.iloc[0]] = Structure(
                storey_heights_m=[row.storey_height_m] * row.n_storeys,
                bays=[row[f"n_bays{a}"] for a in axes],
                lengths_m=[row[f"n_bays{a}"] * row[f"bay_length{a}_m"] for a in axes],
                periods_s=[row[f"period_fe{a}_s"] for a in axes],
                roof_yield_m=[row[f"{r}_y_mm"] / 1000 for r in roofs],
                roof_ultimate_m=[row[f"{r}_u_mm"] / 1000 for r in roofs],
                displacement_ductilities=[
                    [row[f"mu_d{a}_storey_{s}"] for s in storeys] for a in axes
                ],
                shear_periods_s=[row.period_shear_s] * len(axes),
                curvature_ductilities=[[row[f"mu_phi_storey_{s}"] for s in storeys]] * len(axes),
                overall_ductilities=[row.mu_phi_overall] * len(axes),
            )
    return found


def swaying(dt_s, amplitudes_m=(0.15,), period_s=1.0, storeys=2):
    phases = 2 * np.pi * np.arange(round(10 / dt_s) + 1)[:, None, None] * dt_s / period_s
    shape = np.outer(np.arange(1, storeys + 1) / storeys, amplitudes_m)
    moved_m = shape * np.sin(phases + np.array([0, np.pi / 3])[: len(amplitudes_m)])
    return FloorMotion(dt_s=dt_s, displacements_m=moved_m)


def judged(motion, index="2D-1", structure=FRAME):
    return published_floor_estimate(structure, motion, index, soil="rock", reference_dt_s=0.01)


@pytest.mark.stack
def test_all_four_indices_give_the_check_values(structures):
    cases = table("check_gdi_synthetic")
    assert cases["index"].nunique() == 4
    for _, row in cases.iterrows():
        structure = structures[row.structure]
        amplitudes_m = (row.amplitude_x_m, row.amplitude_y_m)[: structure.axes]
        motion = swaying(row.dt_s, amplitudes_m, row.motion_period_s, structure.storeys)
        found = published_floor_estimate(
            structure, motion, row["index"], soil=SOILS[row.soil_code - 1], reference_dt_s=row.dt_s
        )
        wanted = (row.x_term, row.y_term, row.gdi)
        assert (found.peak_term, found.cumulative_term, found.raw) == pytest.approx(
            wanted, rel=1e-5
        )
        assert (found.value, found.state) == (max(found.raw, 0), row.state.replace("_", " "))
        assert "indicative" in found.notes[0]


def test_the_published_expressions_give_the_printed_coefficients(structures):
    for _, row in table("check_explicit_coefficients").iterrows():
        structure = structures[row.structure]
        described = predictors(structure, SOILS[row.soil_code - 1])
        # Naskar's own example does not put the longer period first.
        described |= dict(zip(("period_s", "shorter_period_s"), structure.periods_s, strict=False))
        wanted = row[["computed_lambda", "computed_psi", "computed_gamma"]].astype(float).fillna(0)
        assert NASKAR_REGRESSIONS[row["index"]].at(described) == pytest.approx(
            list(wanted), rel=1e-5
        )


@pytest.mark.stack
def test_stage_two_refits_the_published_regressions(structures):
    names = {"lambda": "peak", "psi": "cumulative", "gamma": "offset"}
    first = table("stage1_coefficients").rename(columns=names).query("role == 'training'")
    for _, row in table("check_stage2_refit").iterrows():
        fitted = first[first["index"] == row["index"]]
        described = pd.DataFrame(
            predictors(structures[each.structure], SOILS[each.soil_code - 1])
            for each in fitted.itertuples()
        )
        fit = fit_across(row["index"], described, fitted)[1][names[row.coefficient]]
        assert fit.values == pytest.approx([*map(float, row.refit_kappa.split(";"))], rel=1e-3)
        assert abs(fit.t) == pytest.approx([*map(float, row.refit_abs_t.split(";"))], abs=1e-3)
        assert (fit.f, fit.residual_sd) == pytest.approx(
            (row.refit_f, row.refit_residual_sd), rel=1e-3
        )
        assert fit.r_squared == pytest.approx(row.refit_r2_adjusted_centred, abs=1e-4)
        assert fit.uncentred_r_squared == pytest.approx(row.refit_r2_adjusted_uncentred, abs=1e-4)


def test_stage_one_agrees_with_statsmodels():
    rng = np.random.default_rng(0)
    terms = rng.random((30, 2))
    references = terms @ [1.2, 0.4] - 0.1 + rng.normal(0, 0.05, 30)
    wanted = sm.OLS(references, sm.add_constant(terms, prepend=False)).fit()
    coefficients, fit = fit_stage_one("2D-2", terms, references)
    assert coefficients == pytest.approx(wanted.params)
    assert (*fit.t, fit.r_squared) == pytest.approx((*wanted.tvalues, wanted.rsquared_adj))
    press = wanted.get_influence().ess_press
    assert fit.predicted_r_squared == pytest.approx(1 - press / wanted.centered_tss)
    assert fit_stage_one("2D-1", terms, references)[0].offset == 0


def test_accuracy_recall_and_precision_are_the_printed_ones():
    for _, row in table("check_confusion_matrices").iterrows():
        found = agreement(row.filter(like="actual_").to_numpy(float).reshape(4, 4))
        for value, name in zip(
            found, ("computed_acc", "printed_recall", "computed_prec"), strict=True
        ):
            assert 100 * value == pytest.approx(
                row.filter(like=name).to_numpy(float).squeeze(), abs=0.05
            )


def test_the_shear_building_periods():
    for masses, stiffnesses, period_s in table("check_shear_building_synthetic").to_numpy():
        given = ([*map(float, each.split(";"))] for each in (masses, stiffnesses))
        assert shear_building_period_s(*given) == pytest.approx(period_s, rel=1e-6)


@pytest.mark.parametrize("dt_s", [0.001, 0.004, 0.02, 0.05, 0.1])
def test_the_index_does_not_depend_on_the_sampling_interval(dt_s):
    assert judged(swaying(dt_s)).value == pytest.approx(0.384291, rel=0.005)


def test_a_floor_at_rest_keeps_its_last_direction():
    scales = FloorScales(start_m=np.zeros(2), end_m=np.ones(2), storeys_m=np.array([[1.0, 2.0]]))
    there_and_back = FloorMotion(
        dt_s=0.01, displacements_m=[[[0, 0]], [[0, 0]], [[0, 1]], [[0, 0]]]
    )
    assert scales.terms(there_and_back, 0.01) == (1, 0.5)


@pytest.mark.parametrize(
    ("motion", "message"),
    [
        (swaying(0.01, storeys=3), "3 floors and 1 directions; give each of the 2 floors"),
        (swaying(0.01, (150,)), "check the unit"),
        (swaying(0.2), "cannot follow"),
    ],
)
def test_a_motion_that_is_not_this_frames_is_refused(motion, message):
    with pytest.raises(InputError, match=message):
        judged(motion)


def test_coefficients_that_would_lower_the_index_are_refused_and_extrapolation_is_noted():
    with pytest.raises(AnalysisError, match="more shaking could lower"):
        judged(swaying(0.01), structure=replace(FRAME, periods_s=[0.9]))
    assert "period_s is 0.643, outside 0.655" in judged(swaying(0.01)).notes[-1]
    with pytest.raises(AnalysisError, match="damaged at rest"):
        check_usable("3D-2", FloorCoefficients(1, 0.2, 0.42))


@pytest.mark.stack
def test_a_faulty_recording_is_noted_or_refused():
    sound = swaying(0.01).displacements_m * np.linspace(1, 0, 1001)[:, None, None]

    def doubts(moved_m):
        return " ".join(judged(FloorMotion(dt_s=0.01, displacements_m=moved_m)).notes[1:-1])

    assert doubts(sound) == ""
    assert "does not start at zero" in doubts(sound + 0.05)
    assert "still swaying" in doubts(sound[:300])
    assert "spike" in doubts(sound + 0.02 * (np.arange(1001) == 500)[:, None, None])
    assert "sensors' signs" in doubts(sound * [[-1], [1]])
    with pytest.raises(InputError, match="floor 2 never moves"):
        doubts(sound * [[1], [0]])


def read(tmp_path, text):
    (tmp_path / "floors.csv").write_text(text, encoding="utf-8")
    return read_floor_motion(tmp_path / "floors.csv")


def test_columns_are_found_by_name_and_the_ground_is_taken_off(tmp_path):
    found = read(tmp_path, "Floor 2 (cm);Time (s);ground_mm;floor_1_m\n0;0;0;0\n3,5;0,02;5;0,02\n")
    assert (found.dt_s, found.displacements_m[1].tolist()) == (
        0.02,
        [[0.015], [pytest.approx(0.03)]],
    )
    both = read(tmp_path, "time_s,floor_1_y_mm,floor_1_x_mm\n0,0,0\n0.01,2,1\n")
    assert both.displacements_m[1].tolist() == [[0.001, 0.002]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,0\n0.01,1\n", "name the columns"),
        ("time_s,floor_1\n0,0\n0.01,1\n", "'floor_1' is not a displacement with its unit"),
        ("time_s,floor_1_g\n0,0\n0.01,1\n", "integrated twice"),
        ("time_s,floor_2_mm\n0,0\n0.01,1\n", "floor 1 has no column"),
        ("time_s,ground_mm\n0,0\n0.01,1\n", "floor 1 has no column"),
        ("time_s,floor_1_mm,floor_1_m\n0,0,0\n0.01,1,1\n", "two columns"),
        ("time_s,floor_1_mm,floor_2_x_mm\n0,0,0\n0.01,1,1\n", "some do not"),
        ("time_s,floor_1_mm\n0,0\n0.01,1\n0.02,1\n0.04,1\n0.05,0\n", "line 5: the time"),
        ("time_s,floor_1_mm\n0,0\n0,1\n", "line 3: the time"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.stack
def test_a_power_law_finds_its_own_predictors_and_holds_for_a_new_frame():
    rng = np.random.default_rng(0)
    described = pd.DataFrame(rng.uniform(1, 4, (12, 4)), columns=["a", "b", "c", "d"])
    fitted = pd.DataFrame(
        {
            "frame": np.repeat(list("uvwxyz"), 2),
            "peak": 2 * described["a"] ** 0.5 / described["c"],
            "cumulative": 30 * described["b"] * described["d"] ** 2,
            "offset": np.tile([-0.05, -0.15], 6),
        }
    )
    across, _ = fit_power_laws("2D-2", described, fitted)
    assert across.at({"a": 4, "b": 2, "c": 2, "d": 3}) == pytest.approx((2, 540, -0.1))
    with pytest.raises(AnalysisError, match="not above zero"):
        fit_power_laws("2D-2", described, fitted.assign(peak=-fitted["peak"]))
