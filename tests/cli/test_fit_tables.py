"""How `seisrel fit` reads a table, and that its advice leads to the right curve."""

import json

import numpy as np
import pandas as pd
import pytest

from seisrel.fragility import Bootstrap, fit_ida, fit_runs, fit_stripes
from tests.support import seisrel

LEVELS = np.array([0.2, 0.4, 0.7, 1.0, 1.4, 2.0])
SCATTER = np.random.default_rng(0).lognormal(0, 0.35, 12)
RUNS = pd.DataFrame(
    {"record": f"q{n}", "im": level, "drift": round(0.015 * level * factor, 6)}
    for n, factor in enumerate(SCATTER)
    for level in LEVELS
)
WIDE = RUNS.pivot(index="im", columns="record", values="drift")
BUILDINGS = "building,im,n_records,n_collapse\nA,0.3,20,2\nA,0.6,20,10\nA,0.9,20,17\n"
BUILDINGS += "B,0.3,20,0\nB,0.6,20,1\nB,0.9,20,6\n"
CP = "--capacity CP=0.015"


def expected(method, runs=RUNS, **options):
    quick = {"method": method, "records": runs["record"], "intervals": Bootstrap(draws=100)}
    curve = fit_runs(runs["im"], runs["drift"], {"CP": 0.015}, **quick, **options).curves["CP"]
    return pytest.approx((curve.median, curve.dispersion), rel=1e-5)


def parameters(found):
    return found["median"], found["dispersion"]


@pytest.fixture
def fit(tmp_path):
    """The document, or the message of a refusal."""

    def run(table, options):
        text = table if isinstance(table, str) else table.to_csv(index=False)
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        ran = seisrel(
            "fit", "t.csv", "--draws=100", "--json", "--method", *options.split(), cwd=tmp_path
        )
        assert ran.returncode in (0, 2), ran.stderr
        return ran.stderr if ran.returncode else json.loads(ran.stdout)

    return run


@pytest.mark.parametrize("method", ["cloud", "stripes", "ida"])
def test_a_row_for_each_storey_is_refused_and_its_envelope_is_the_run(fit, method):
    lower = RUNS.index % 2
    storeys = pd.concat(RUNS.assign(zz=n, drift=RUNS["drift"] / (1 + (lower == n))) for n in (0, 1))
    refusal = fit(storeys, f"{method} {CP}")
    assert "'zz' splits the rows into 2 groups" in refusal
    assert "--envelope zz" in refusal
    assert parameters(fit(storeys, f"{method} {CP} --envelope zz")) == expected(method)


@pytest.mark.parametrize(
    "text",
    [
        BUILDINGS,
        BUILDINGS.replace("\nA,0.6", "\n,0.6")
        .replace("\nA,0.9", "\n,0.9")
        .replace("\nB,0.6", "\n,0.6")
        .replace("\nB,0.9", "\n,0.9"),
    ],
    ids=["filled", "merged cells"],
)
def test_the_counts_of_two_buildings_are_fitted_one_at_a_time_or_mixed_on_request(fit, text):
    assert "--where building=VALUE" in fit(text, "stripes")
    medians = [fit(text, f"stripes --where building={name}")["median"] for name in "AB"]
    assert medians == pytest.approx([0.572, 1.086], abs=1e-3)
    mixed = fit_stripes([0.3, 0.6, 0.9], 40, [2, 11, 23]).curves["collapse"]
    assert fit(text, "stripes --pool building")["median"] == pytest.approx(mixed.median)
    assert "there is no building 'C'" in fit(text, "stripes --where building=C")


@pytest.mark.parametrize("labels", [("A", "B"), (0.5, 1.25)])
def test_groups_that_share_no_record_are_found_too(fit, labels):
    other = RUNS.assign(record=RUNS["record"] + "b", drift=RUNS["drift"] * 2, zz=labels[1])
    both = pd.concat([RUNS.assign(zz=labels[0]), other])
    assert "'zz' splits" in fit(both, f"ida {CP}")
    assert "'zz' splits" in fit(both.drop(columns="record"), f"cloud {CP}")
    assert parameters(fit(both, f"ida {CP} --where zz={labels[0]}")) == expected("ida")
    assert "no parts of one run" in fit(both, f"ida {CP} --envelope zz")
    collapses = pd.DataFrame({"im": SCATTER, "zz": labels * 6})
    assert "'zz' splits" in fit(collapses, "ida")
    first = fit(collapses, f"ida --where zz={labels[0]}")
    assert first["median"] == pytest.approx(fit_ida(SCATTER[::2]).curves["collapse"].median)


def test_columns_that_describe_the_runs_or_their_motions_split_nothing(fit):
    number = RUNS.index // len(LEVELS)
    described = RUNS.assign(
        stripe=RUNS.index % len(LEVELS),
        file=RUNS["record"] + ".at2",
        magnitude=6 + number % 3 / 2,
        state=np.where(RUNS["drift"] > 0.01, "heavy", "light"),
        roof_mm=(RUNS["drift"] * 900).round(),
        model="A",
    )
    found = fit(described, f"stripes {CP}")
    assert parameters(found) == expected("stripes")
    assert "Rows are fitted together whatever their magnitude." in found["notes"]


def test_usual_names_are_found_and_any_other_can_be_named(fit):
    usual = RUNS.set_axis(["GM ID", "Sa(T1)", "Max IDR"], axis=1)
    assert parameters(fit(usual, f"ida {CP}")) == expected("ida")
    assert "--capacity CP" in fit(usual, "ida")
    odd = RUNS.set_axis(["sismo", "im", "deriva"], axis=1)
    assert "--demand" in fit(odd, f"ida {CP}")
    assert "--record sismo" in fit(odd, "ida")
    assert "--demand" in fit(odd, "ida --record sismo")
    assert "--record sismo" in fit(odd, f"ida {CP} --demand deriva")
    assert parameters(fit(odd, f"ida {CP} --demand deriva --record sismo")) == expected("ida")


@pytest.mark.parametrize(
    ("heading", "measure", "per_unit"),
    [
        ("record,PGA (cm/s2),Drift (%)", "pga_g", 980.665),
        ("record,PGA [%g],drift_pct", "pga_g", 100),
        ("record,PGV (cm/s),IDR [%]", "pgv_m_s", 100),
        ("record,im,drift\n-,m/s^2,%", "sa_1_g", 9.80665),
        ("record,Sa(0.5s),drift_1\n,g,%", "sa_0.5_g", 1),
    ],
)
def test_units_in_a_heading_or_beneath_it_are_obeyed(fit, heading, measure, per_unit):
    rows = RUNS.assign(im=RUNS["im"] * per_unit, drift=RUNS["drift"] * 100)
    text = f"{heading}\n{rows.to_csv(index=False, header=False)}"
    assert parameters(fit(text, f"ida --capacity CP=1.5 --measure {measure}")) == expected("ida")
    assert "look like percentages" in fit(text, f"ida {CP} --measure {measure}")


def test_a_pelicun_file_of_demands_states_its_own_measure(fit):
    text = ",1-PID-1-1,1-SA_0.8-0-1\nUnits,unitless,g\n" + RUNS[["drift", "im"]].to_csv(
        header=False
    )
    found = fit(text, f"cloud {CP} --im 1-SA_0.8-0-1 --demand 1-PID-1-1")
    assert (parameters(found), found["intensity_measure"]) == (expected("cloud"), "sa_0.8_g")


@pytest.mark.parametrize(
    ("column", "measure"),
    [
        ("pga", "sa_1_g"),
        ("sa_t1_g", "pga_g"),
        ("sa_0.5s", "sa_1_g"),
        ("pga_g", "sa_1_g"),
        ("im_cm_s", "pga_g"),
        ("im_g", "pgv_m_s"),
    ],
)
def test_an_option_does_not_overrule_a_heading(fit, column, measure):
    table = RUNS.rename(columns={"im": column})
    assert "correct --measure" in fit(table, f"cloud {CP} --im {column} --measure {measure}")


def test_a_run_that_did_not_converge_is_a_lower_bound_and_no_collapse(fit):
    failed = RUNS.index % 11 == 4
    right = expected("cloud", unconverged=failed)
    assert parameters(fit(RUNS.assign(converged=~failed), f"cloud {CP}")) == right
    assert parameters(fit(RUNS.assign(unconverged=failed), f"cloud {CP}")) == right
    for name in ("success", "if_finished"):
        refusal = fit(RUNS.assign(**{name: ~failed}), f"cloud {CP}")
        assert "'converged' if 1 marks a run that finished" in refusal


def test_a_wide_matrix_is_its_runs(fit):
    headed = WIDE.add_prefix("E").reset_index()
    assert parameters(fit(headed, f"stripes {CP}")) == expected("stripes")
    assert "--capacity" in fit(headed, "ida")
    unknown = WIDE.assign(median=WIDE.median(axis=1)).reset_index()
    assert "--wide" in fit(unknown, "ida")
    assert "--wide" in fit(unknown, f"ida {CP}")
    found = fit(unknown, f"ida {CP} --wide")
    assert parameters(found) == expected("ida")
    assert "left out: median" in found["notes"][0]


def test_an_empty_cell_of_a_matrix_must_be_explained(fit):
    matrix, gaps = WIDE.where(WIDE < 0.025).add_prefix("E"), RUNS["drift"] >= 0.025
    assert "write 'collapse'" in fit(matrix.to_csv(), f"cloud {CP}")
    fallen = fit(matrix.to_csv(na_rep="collapse"), f"cloud {CP}")
    assert parameters(fallen) == expected("cloud", collapsed=gaps)
    assert parameters(fit(matrix.to_csv(na_rep="-"), f"cloud {CP}")) == expected(
        "cloud", RUNS[~gaps]
    )


def test_a_survey_of_two_types_of_building_is_refused(tmp_path):
    survey = BUILDINGS.replace("n_records,n_collapse", "n_buildings,n_damaged")
    (tmp_path / "t.csv").write_text(survey)
    ran = seisrel("update", "t.csv", "--median=0.8", "--dispersion=0.5", cwd=tmp_path)
    assert ran.returncode == 2
    assert "--where building=VALUE" in ran.stderr


@pytest.mark.slow
def test_one_type_of_a_survey_moves_the_curve_to_its_own_damage(tmp_path):
    (tmp_path / "t.csv").write_text(
        "type,PGA,n_buildings,n_damaged\n,gal,,\nA,490,4000,2000\nB,490,4000,9\n"
    )
    options = ["update", "t.csv", "--median=0.8", "--dispersion=0.5", "--measure=pga_g", "--json"]
    assert "'type' splits" in seisrel(*options, cwd=tmp_path).stderr
    found = json.loads(seisrel(*options, "--where=type=A", cwd=tmp_path).stdout)
    assert found["median"] == pytest.approx(0.5, rel=0.01)


def test_states_are_in_order_under_the_users_own_steep_hazard(fit, tmp_path):
    (tmp_path / "h.csv").write_text("pga_g,annual_rate\n0.1,1\n0.3,0.00137\n1,1e-6\n")
    text = "pga_g,n_records,sd,cp\n0.6,400,19,12\n0.8,400,92,30\n1,400,200,54\n1.5,400,365,120\n"
    found = fit(text, "stripes --counts sd --counts cp --hazard h.csv")
    index = {row["limit_state"]: row["reliability_index"] for row in found["limit_states"]}
    assert index["cp"] > index["sd"]
    assert "share one dispersion" in found["notes"][0]


@pytest.mark.parametrize("between", [" ", ", "])
def test_a_cell_that_lists_the_storeys_gives_their_largest(fit, between):
    listed = RUNS.assign(drift=[f"[{d / 2:e}{between}{d} ]" for d in RUNS["drift"]])
    assert parameters(fit(listed, f"ida {CP}")) == expected("ida")


def test_a_usual_name_alone_does_not_make_rows_collapses(fit):
    table = pd.DataFrame({"rec": range(12), "Sa": SCATTER, "zz": SCATTER[::-1]})
    assert "add --im sa" in fit(table, "ida")
    median = fit_ida(SCATTER).curves["collapse"].median
    assert fit(table, "ida --im sa")["median"] == pytest.approx(median)


def test_a_count_of_one_state_alone_is_not_taken_for_those_that_reached_it(fit):
    table = pd.DataFrame(
        {
            "im": [0.3, 0.6, 0.9],
            "ds0": [16, 6, 1],
            "ds1": [3, 9, 9],
            "ds2": [1, 5, 10],
            "n_records": 20,
        }
    )
    assert "ds1 leaves out the runs in worse states" in fit(table, "stripes --counts ds1")
    found = fit(table.assign(ds1=[4, 14, 19]), "stripes --counts ds1 --counts ds2")
    curve = fit_stripes(table["im"], 20, [4, 14, 19]).curves["collapse"]
    assert found["limit_states"][0]["median"] == pytest.approx(curve.median)


def test_names_of_earthquakes_or_suites_are_not_taken_for_those_of_records(fit):
    collapses = pd.DataFrame({"EQ": list("abcd") * 3, "im": SCATTER})
    assert fit(collapses, "ida")["median"] == pytest.approx(
        fit_ida(SCATTER).curves["collapse"].median
    )
    suites = RUNS.drop(columns="record").assign(motion=np.repeat(["near", "far"], 36))
    assert "'motion' splits" in fit(suites, f"cloud {CP}")
    assert "remove --wide" in fit(RUNS, f"cloud {CP} --wide")
