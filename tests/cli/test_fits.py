import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from seisrel.fragility import fit_ida, fit_stripes
from tests.cli.stderr import no_python_warnings
from tests.cli.users_files import users_files
from tests.support import seisrel

STRIPES = "im,n_records,n_collapse\n0.3,40,0\n0.6,40,4\n0.9,40,15\n1.4,40,31\n"
WITHOUT_OPENSEES = (
    "import sys; sys.modules['openseespy'] = None; from seisrel.cli import main; main()"
)


def fitted(folder, text, *options):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    return seisrel("fit", "t.csv", *options, "--json", cwd=folder)


def test_stripes_are_fitted_convolved_and_exported_without_opensees(tmp_path):
    (tmp_path / "t.csv").write_text(STRIPES)
    options = "--measure pga_g --hazard guwahati --nrml f.xml --pelicun f.csv --plot f.png --json"
    ran = subprocess.run(
        [
            sys.executable,
            "-c",
            WITHOUT_OPENSEES,
            "fit",
            "t.csv",
            "--method=stripes",
            *options.split(),
        ],
        capture_output=True,
        text=True,
        cwd=tmp_path,
    )
    assert (ran.returncode, ran.stderr) == (0, "")
    found = json.loads(ran.stdout)
    curve = fit_stripes([0.3, 0.6, 0.9, 1.4], 40, [0, 4, 15, 31]).curves["collapse"]
    assert (found["median"], found["dispersion"]) == (curve.median, curve.dispersion)
    assert found["lower"] < found["reliability_index"] < found["upper"]
    assert pd.read_csv(tmp_path / "f.csv")["LS1-Theta_0"][0] == pytest.approx(curve.median)
    assert min((tmp_path / name).stat().st_size for name in ("f.xml", "f.png")) > 300


@pytest.mark.parametrize(
    "text",
    [
        "im;collapsed\n0,8;yes\n1,1;yes\n1,5;yes\n2;no\n",
        "pga_g,censored\n0.8,0\n1.1,0\n1.5,0\n2,1\n",
    ],
)
def test_one_row_a_record_is_its_collapse_intensity(tmp_path, text):
    found = json.loads(fitted(tmp_path, text, "--method", "ida").stdout)
    curve = fit_ida([0.8, 1.1, 1.5, 2], censored=[0, 0, 0, 1]).curves["collapse"]
    assert found["median"] == pytest.approx(curve.median)


def test_a_studys_analyses_give_its_demand_model_again(small_results):
    law = small_results.psdm.query("frame == 'bare'").iloc[0]
    options = ["--frame", "bare", "--capacity", "SD=0.005", "--rank", "scale_factor", "--json"]
    ran = seisrel("fit", small_results.folder / "analyses.csv", "--method", "cloud", *options)
    found = json.loads(ran.stdout)
    assert found["median"] == pytest.approx((0.005 / law.a) ** (1 / law.b))
    assert {row["measure"] for row in found["measures"]} == {"pga_g", "scale_factor"}


@pytest.mark.slow
def test_a_survey_moves_the_curve_towards_what_it_found(tmp_path):
    (tmp_path / "t.csv").write_text("pga_g,n_buildings,n_damaged\n0.5,4000,2000\n")
    curve = ("--median", 0.8, "--dispersion", 0.5)
    with users_files(tmp_path, "a.xml"):
        ran = seisrel("update", "t.csv", *curve, "--nrml", "a.xml", "--json", cwd=tmp_path)
    assert np.isclose(json.loads(ran.stdout)["median"], 0.5, rtol=0.01)


@pytest.mark.parametrize(
    ("text", "options", "status", "message"),
    [
        (STRIPES, "stripes --hazard guwahati", 2, "nothing says what 'im' measures"),
        (STRIPES, "stripes --measure pga_g --nrml t.csv", 2, "is an input"),
        ("im,n_records,n_collapse,n_failed\n1,40,3,2\n", "stripes", 2, "with --counts"),
        ("zz,im,collapsed\na,1,0\na,2,0\na,3,1\n", "ida", 2, "may be runs and not records"),
        ("im_m_s,drift\n1,0.002\n", "cloud --measure pga_g", 2, "no unit of PGA"),
        (STRIPES, "cloud", 2, "counts at stripes"),
        (STRIPES.replace("0.6", ""), "stripes", 2, "line 3: im is empty"),
        (
            STRIPES.replace(",4\n", ",0\n").replace("15", "40").replace("31", "40"),
            "stripes",
            1,
            "separated",
        ),
        ("im,drift\n0.1,0.002\n0.2,0.005\n0.4,0.009\n", "cloud", 2, "--capacity CP=0.02"),
        ("im,drift\n0.1,0.002\n0.2,\n0.4,0.009\n", "cloud --capacity 0.01", 2, "line 3: drift"),
        ("record,im,drift\na,0.1,0.002\nTotal,0.1,0.002\n", "cloud --capacity 0.01", 2, "summary"),
        ("im,drift,collapse\n0.1,0.002,0\n", "cloud --capacity 0.01", 2, "column 'collapse' seems"),
        ("pga_g,sa_1_g,drift\n0.1,0.1,0.002\n", "cloud --capacity 0.01", 2, "choose with --im"),
    ],
)
@no_python_warnings
def test_a_table_that_cannot_be_fitted_gets_one_message(tmp_path, text, options, status, message):
    ran = fitted(tmp_path, text, "--method", *options.split())
    assert (ran.returncode, ran.stdout, ran.stderr.count("\n")) == (status, "", 1)
    assert message in ran.stderr
    assert (tmp_path / "t.csv").read_text() == text
