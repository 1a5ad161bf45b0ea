"""Commands that write where the user has files. The longer workflows have their own tests."""

import shutil

import pandas as pd
import pytest

from seisrel.fragility import write_nrml
from seisrel.motions import write_record
from tests.cli.users_files import users_files
from tests.stock.small import ASSETS, CURVES
from tests.support import LOOPS, cut, p695, seisrel, write_study

STRIPES = "pga_g,n_records,n_collapse\n0.3,40,2\n0.6,40,15\n1.2,40,35\n"


@pytest.fixture
def folder(tmp_path):
    write_study(tmp_path)
    (tmp_path / "out").mkdir(exist_ok=True)
    (tmp_path / "stripes.csv").write_text(STRIPES)
    (tmp_path / "what-if.csv").write_text("taxonomy,becomes,cost_ratio\nweak,strong,0.2\n")
    pd.DataFrame(LOOPS, columns=["disp_mm", "force_kn"]).to_csv(tmp_path / "a.csv", index=False)
    ASSETS.to_csv(tmp_path / "town.csv", index=False)
    write_nrml(CURVES, tmp_path / "curves.xml")
    return tmp_path


def runner(line, folder):
    def run():
        ran = seisrel(*line.split(), cwd=folder)
        assert ran.returncode == 0, ran.stderr
        return ran.stderr

    return run


@pytest.mark.parametrize(
    "line",
    [
        "fit stripes.csv --method stripes --nrml out/a.xml --pelicun out/a.csv --plot out/a.svg",
        "specimen a.csv --plot out/a.png",
        "design study.toml --out out",
        "stock --exposure town.csv --fragility curves.xml --hazard guwahati --out out "
        "--what-if what-if.csv",
    ],
    ids=lambda line: line.split()[0],
)
def test_a_command_sets_aside_the_users_files_and_not_its_own(folder, line):
    run = runner(line, folder)
    run()
    names = [path.name for path in (folder / "out").glob("[!.]*")]
    (folder / "out").rename(folder / "first")
    with users_files(folder / "out", *names):
        assert run().count("-yours-1") == len(names) > 0
    assert "-yours-" not in run()


@pytest.mark.slow
def test_so_does_a_study(small_results, folder):
    shutil.copy(small_results.folder / "results.sqlite", folder / "out")
    names = [path.name for path in small_results.folder.glob("fragility*")]
    assert {"fragility_openquake.xml", "fragility_pelicun.csv"} < set(names)
    with users_files(folder / "out", *names, "storey_fragility.csv", "report.html"):
        runner("run study.toml --out out --jobs 1", folder)()


def test_match_sets_aside_a_table_and_refuses_to_replace_a_record(folder):
    write_record(cut(p695("01a", 0.3), 8), folder / "a.AT2")
    line = "match a.AT2 --code IS1893:2002 --soil medium --longest-period 1 --out out"
    (folder / "out" / "matching.csv").write_text("mine")
    assert "matching.csv is now matching-yours-1.csv" in runner(line, folder)()
    (matched,) = (folder / "out").glob("*.AT2")
    matched.write_bytes(mine := (folder / "a.AT2").read_bytes())
    assert "holds another record" in seisrel(*line.split(), cwd=folder).stderr
    assert matched.read_bytes() == mine


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("init quickstart out", "quickstart.toml"),
        ("export study.toml bare --to out/a.py", "a.py"),
        ("run study.toml --out out", "results.sqlite"),
    ],
)
def test_a_refusal_to_overwrite_stays_a_refusal(folder, line, name):
    (folder / "out" / name).write_text("mine")
    assert seisrel(*line.split(), cwd=folder).returncode
    assert {path.name: path.read_text() for path in (folder / "out").glob("[!.]*")} == {
        name: "mine"
    }
