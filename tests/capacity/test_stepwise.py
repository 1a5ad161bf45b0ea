from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.stats.diagnostic import het_breuschpagan
from statsmodels.stats.outliers_influence import variance_inflation_factor

from seisrel.capacity import stepwise_regression
from seisrel.capacity._regression_table import read_regression_table
from seisrel.errors import InputError

DATA = Path(__file__).with_name("data")


@pytest.mark.stack
def test_the_check_regressions():
    data = pd.read_csv(DATA / "borg-2015/check_stepwise_data.csv", index_col="row")
    results = pd.read_csv(DATA / "borg-2015/check_stepwise_results.csv")
    terms = ["lg(rho_t)", "nu", "lg(ls_s)", "lg(omega_w)", "s_db", "c_s"]
    for case, rows in results.groupby("case"):
        fit = stepwise_regression(
            data[data["case"] == case], "theta_rad", terms, intercept=False, slip=True
        )
        names = rows["variable"].where(
            rows["transform"] == "linear", "lg(" + rows["variable"] + ")"
        )
        names = names.where(rows["times_a_sl"] == 0, "a_sl*" + names).replace("a_sl*one", "a_sl")
        found = fit.terms.set_index("term")["coefficient"].to_dict()
        assert found == pytest.approx(dict(zip(names, rows["coefficient"], strict=True)), rel=1e-4)
        first = rows.iloc[0]
        assert fit.statistics["bic"] == pytest.approx(first["bic"], rel=1e-4)
        assert fit.statistics["residual_se_log10"] == pytest.approx(
            first["residual_se_log10"], rel=1e-4
        )
        assert (
            " ".join(map(str, fit.cases.query("influential").index)) == first["cook_flagged_rows"]
        )


def simulated(scatter=lambda table: 0.1):
    rng = np.random.default_rng(4)
    table = pd.DataFrame(rng.uniform(0.2, 2, (150, 3)), columns=["x", "y", "idle"])
    noise = scatter(table) * rng.normal(size=150)
    return table.assign(z=10 ** (-1 + 0.8 * np.log10(table["x"]) - 0.3 * table["y"] + noise))


@pytest.mark.stack
def test_it_finds_the_law_and_its_diagnostics_agree_with_statsmodels():
    table = simulated()
    fit = stepwise_regression(table, "z", [["x", "lg(x)"], "y", "idle"])
    assert fit.terms["term"].tolist() == ["one", "lg(x)", "y"]
    design = sm.add_constant(np.column_stack([np.log10(table["x"]), table["y"]]))
    theirs = sm.OLS(np.log10(table["z"].to_numpy()), design).fit()
    assert fit.terms["coefficient"].to_numpy() == pytest.approx(theirs.params)
    assert fit.terms["standard_error"].to_numpy() == pytest.approx(theirs.bse)
    assert fit.terms["vif"][1] == pytest.approx(variance_inflation_factor(design, 1))
    assert fit.cases["cooks_distance"].to_numpy() == pytest.approx(
        theirs.get_influence().cooks_distance[0]
    )
    assert fit.statistics["breusch_pagan_p"] == pytest.approx(
        het_breuschpagan(theirs.resid, design)[1]
    )
    assert fit.statistics["r_squared"] == pytest.approx(theirs.rsquared)


def test_uneven_scatter_is_reported_and_can_be_refused():
    table, terms = simulated(lambda table: 0.05 + 0.06 * table["idle"]), ["lg(x)", "y", "idle"]
    table["z"] *= 10 ** (0.15 * table["idle"])
    assert "Breusch-Pagan" in " ".join(stepwise_regression(table, "z", terms).warnings)
    passing = stepwise_regression(table, "z", terms, passing=True)
    assert passing.terms["term"].tolist() == ["one", "lg(x)", "y"]
    assert "Better models failed" in passing.warnings[0]


def test_incomplete_tests_are_listed_and_related_terms_are_refused():
    table = simulated()
    table.loc[3, "x"] = 0
    assert stepwise_regression(table, "z", ["lg(x)"]).left_out == {"3": "it has no value of lg(x)"}
    with pytest.raises(InputError, match="follows from others"):
        stepwise_regression(table.assign(twice=2 * table["y"]), "z", ["y", "twice"])


@pytest.mark.stack
def test_a_table_says_which_tests_cannot_serve(tmp_path):
    path = tmp_path / "tests.csv"
    text = "case,theta_m_rad,nu,censored_m,used,failure_mode\n"
    text += "a,1,1,true,true,\nb,1,1,false,false,\nc,1,1,false,true,shear\nd,1,1,0,1,flexure\n"
    path.write_text(text)
    tests, left_out, notes = read_regression_table(path, "theta_m_rad", [["nu"]])
    assert (list(tests.index), list(left_out)) == (["c", "d"], ["a", "b"])
    assert notes == ["The fit pools tests whose failure_mode differs: flexure, shear."]
    assert "rename it censored" in read_regression_table(path, "nu", [["theta_m_rad"]]).notes[0]
    with pytest.raises(InputError, match="no test has a value of z_mm"):
        stepwise_regression(tests, "theta_m_rad", ["z_mm"])
    path.write_text(text.replace("\nb,", "\na,"))
    with pytest.raises(InputError, match="used twice"):
        read_regression_table(path, "theta_m_rad", [["nu"]])


def test_a_table_names_the_unused_columns_that_group_its_tests(tmp_path):
    path = tmp_path / "tests.csv"
    path.write_text("theta_m,nu,lab,remark\nrad,-,,\n1,1,x,a\n2,1,x,b\n3,2,y,c\n4,2,y,d\n")
    tests, _, notes = read_regression_table(path, "theta_m_rad", [["nu"]])
    assert list(tests["theta_m_rad"]) == [1, 2, 3, 4]
    assert notes == ["The fit pools the groups of tests that these unused columns mark: lab (2)."]
