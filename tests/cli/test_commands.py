import json
import math
import re
import subprocess
import sys

import pytest
from scipy import stats

from tests.cli.stderr import no_python_warnings
from tests.support import SMALL_STUDY, seisrel, seisrel_process, write_study
from tests.workflows.short_records import write_short_study

OPEN_FRAME = SMALL_STUDY[SMALL_STUDY.index("[[frames]]") : SMALL_STUDY.rindex("[[frames]]")]


def as_json(*arguments):
    ran = seisrel(*arguments, "--json")
    assert ran.returncode == 0, ran.stderr
    return json.loads(ran.stdout)


@pytest.mark.stack
def test_help_loads_no_heavy_library():
    ran = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "seisrel", "--help"],
        capture_output=True,
        text=True,
    )
    assert "Convolve a lognormal fragility" in ran.stdout
    loaded = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "pydantic", "matplotlib", "openturns"}


def test_init_then_check(tmp_path):
    assert seisrel("init", "quickstart", "new", cwd=tmp_path).returncode == 0
    checked = seisrel("check", "new/quickstart.toml", cwd=tmp_path)
    assert "96 time-history analyses and 12 pushovers" in checked.stdout


def test_run_prints_the_indices_and_the_reports_path(small_results, stored_folder):
    study = write_study(stored_folder.parent, (OPEN_FRAME, ""))
    indices = small_results.reliability.query("frame == 'bare'").reliability_index
    printed = seisrel("run", study, "--out", stored_folder).stdout
    assert f" {indices.iloc[2]:.2f} " in printed
    assert printed.endswith(f"Report: {stored_folder / 'report.html'}\n")
    document = as_json("run", study, "--out", stored_folder)
    assert [row["reliability_index"] for row in document["reliability"]] == indices.tolist()


@pytest.mark.slow
@pytest.mark.stack
def test_nothing_that_the_solver_prints_reaches_the_terminal(tmp_path):
    study = write_short_study(tmp_path, (OPEN_FRAME, ""), ("[0.1, 0.9]", "[0.1, 2.5]"))
    ran = seisrel_process("run", study, "--jobs", 1, "--json")
    assert set(json.loads(ran.stdout)["outcomes"]) == {"completed", "collapsed"}
    lines = ran.stderr.splitlines()
    assert lines[-1] == "Time histories: 7/7"
    assert [line for line in lines if not re.match(r"(Pushovers|Time histories): \d", line)] == []


@pytest.mark.slow
def test_a_process_that_is_refused_prints_its_message_alone(tmp_path):
    ran = seisrel_process("run", write_study(tmp_path, ("seed", "sead")))
    assert (ran.returncode, ran.stdout, ran.stderr.count("\n")) == (2, "", 1)
    assert "did you mean 'seed'" in ran.stderr


def test_record(tmp_path):
    (tmp_path / "step.txt").write_text("98.0665\n" * 4000)
    options = ("--units", "cm/s2", "--dt", 0.005, "--periods", "0,1")
    (item,) = as_json("record", tmp_path / "step.txt", *options)
    assert (item["name"], item["points"], item["dt_s"]) == ("step", 4000, 0.005)
    assert [item["pga_g"], *item["sa_g"]] == pytest.approx([0.1, 0.1, 0.18545], rel=1e-3)


def test_risk(tmp_path):
    (tmp_path / "site.csv").write_text("pga_g,return_period_years\n0.1,100\n1,10000")
    options = ("--median", 0.5, "--dispersion", 0.5, "--years", 50)
    found = as_json("risk", "--hazard", tmp_path / "site.csv", *options)
    rate = 4e-4 * math.exp(0.5)
    assert [found[key] for key in ("annual_rate", "probability", "reliability_index")] == (
        pytest.approx([rate, 1 - math.exp(-50 * rate), stats.norm.ppf(math.exp(-50 * rate))])
    )


RISK = ("risk", "--median", 0.5, "--dispersion", 0.5, "--hazard", "bhuj")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("run", "absent.toml"), "absent.toml: cannot read"),
        (("run", "study.toml"), "did you mean 'seed'"),
        (("init", "quickstrat"), "did you mean 'quickstart'"),
        (("record", "study.toml", "--periods", "one"), "--periods is 'one'"),
        ((*RISK, "--measure", "sa_1_g"), "the hazard is in pga_g"),
        ((*RISK, "--years", 0), "years is 0"),
        ((*RISK, "--site", "91"), "--site is '91'"),
    ],
)
@no_python_warnings
def test_bad_input_is_one_message_and_status_2(tmp_path, arguments, message):
    write_study(tmp_path, ("seed", "sead"))
    ran = seisrel(*arguments, cwd=tmp_path)
    assert (ran.returncode, ran.stdout, ran.stderr.count("\n")) == (2, "", 1)
    assert message in ran.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["study.toml"]
