"""What the command says of a user's model, through real workers."""

import shutil

import pandas as pd
import pytest

from seisrel.motions import write_record
from tests.simulation.test_tcl import MODELS
from tests.support import cut, p695, seisrel

STUDY = """
[variables]
fc = { distribution = "lognormal", mean = 4.5, cov = 0.1 }

[[models]]
name = "pier"
file = "pier.tcl"
depends_on = ["rc_section.tcl"]
storeys = 1
floor_nodes = [1, 2]
gravity = 386.4
capacities = { DL = 0.004, SD = 0.012, CP = 0.02 }

[motions]
folder = "records"

[analysis]
scale_to_g = [0.1, 0.8]
"""


def run(folder, old, new):
    shutil.copytree(MODELS, folder, dirs_exist_ok=True)
    (folder / "records").mkdir()
    for name in ("01a", "02a", "07a", "07b"):
        write_record(cut(p695(name, 0.3), 8), folder / "records" / f"{name}.AT2")
    (folder / "pier.tcl").write_text((MODELS / "pier.tcl").read_text("utf-8").replace(old, new))
    (folder / "study.toml").write_text(STUDY)
    return seisrel("run", folder / "study.toml", "--out", folder / "out", "--jobs", 1)


def test_a_tcl_study_runs_and_the_checks_warning_reaches_the_terminal_and_the_report(tmp_path):
    ran = run(tmp_path, "rayleigh", "# rayleigh")
    assert ran.returncode == 0
    for text in (ran.stderr, ran.stdout, (tmp_path / "out" / "report.html").read_text("utf-8")):
        assert "Model pier: it has almost no damping" in text
    analyses = pd.read_csv(tmp_path / "out" / "analyses.csv").sort_values("fc")
    assert set(analyses["outcome"]) == {"completed"}
    # Stronger concrete is stiffer, so each sample reached the script.
    assert (analyses["period_s"].diff().dropna() < 0).all()


@pytest.mark.slow
def test_a_model_that_ends_the_process_is_refused_in_opensees_own_words(tmp_path):
    twin = "node 3 0 0\nelement elasticBeamColumn 2 1 3 700 3900 41000 1\nrayleigh"
    ran = run(tmp_path, "rayleigh", twin)
    assert ran.returncode == 2
    assert "pier.tcl: every run would crash" in ran.stderr
    assert "0 length" in ran.stderr
