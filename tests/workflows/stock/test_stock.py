import json
import re

import numpy as np
import pandas as pd
import pytest

from seisrel.fragility import write_nrml
from seisrel.hazard import read_hazard
from seisrel.reliability import convolve
from seisrel.report.internal import write_stock_report
from tests.cli.stderr import no_python_warnings
from tests.stock.small import (
    ASSETS,
    CURVES,
    HAZARD,
    LEVELS_G,
    LOSS_STEPS,
    RATES,
    STRENGTH_LOSSES,
    assess,
)
from tests.support import ROOT, seisrel

INPUTS = "--exposure assets.csv --fragility fragility.xml"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stray = ASSETS[:1].assign(asset_id="<stray>", lon=90)
    pd.concat([ASSETS, stray]).to_csv("assets.csv", index=False)
    STRENGTH_LOSSES.to_csv("losses.csv", index=False)
    write_nrml(CURVES, "fragility.xml")
    (tmp_path / "what-if.csv").write_text("taxonomy,becomes,cost_ratio\nweak,strong,0.2\n")
    for name, (lon, lat), rates in zip(
        "ab", HAZARD.locations_deg, HAZARD.annual_rates, strict=True
    ):
        points = {"lon": lon, "lat": lat, "pga_g": LEVELS_G, "annual_rate": rates}
        pd.DataFrame(points).to_csv(f"{name}.csv", index=False)

    def stock(arguments):
        ran = seisrel("stock", *arguments.split())
        return ran.returncode, ran.stdout, ran.stderr

    return stock


@no_python_warnings
@pytest.mark.stack
def test_from_files_to_files(run, tmp_path):
    status, printed, errors = run(
        f"{INPUTS} --hazard a.csv b.csv --years 50 --consequences losses.csv --group-by ward "
        "--what-if what-if.csv --out out"
    )
    assert (status, errors) == (0, "")
    assert "Not assessed: <stray>" in printed
    assets = pd.read_csv("out/assets.csv")
    expected = ASSETS["buildings"] * (1 - np.exp(-50 * RATES[:, 2]))
    assert list(assets["CP"]) == pytest.approx([*expected, np.nan], rel=1e-4, nan_ok=True)
    assert list(pd.read_csv("out/unassessed.csv")["asset_id"]) == ["<stray>"]
    assert list(pd.read_csv("out/retrofit.csv")["work_cost"]) == [200, 800]
    feature = json.loads((tmp_path / "out/assets.geojson").read_text())["features"][1]
    assert feature["geometry"]["coordinates"] == [92, 26.05]
    assert feature["properties"]["annual_loss"] == pytest.approx(4000 * RATES[1] @ LOSS_STEPS, 1e-4)
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert re.findall(r'(?:src|href)="(\w+):', page) == ["data"] * 3
    for words in ("&lt;stray&gt;", "By Ward", "Benefit over cost"):
        assert words in page

    status, printed, _ = run(f"{INPUTS} --hazard a.csv --hazard b.csv --years 50 --out out --json")
    assert json.loads(printed)["total"]["CP"] == pytest.approx(expected.sum(), rel=1e-4)
    assert not (tmp_path / "out/retrofit.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--hazard a.csv --out .", "assets.csv: the results would overwrite it"),
        ("--hazard a.csv c.csv --out out", "c.csv: there is no such file"),
        ("--hazard a.csv --out out --consequences what-if.csv", "what-if.csv: no line names"),
        ("--hazard a.csv --out out --years 0", "years is 0"),
        ("--hazard a.csv --out a.csv", "a.csv: cannot write there"),
    ],
)
@no_python_warnings
def test_bad_input_gets_one_message(run, arguments, message):
    status, printed, errors = run(f"{INPUTS} {arguments}")
    assert (status, printed, errors.count("\n")) == (2, "", 1)
    assert message in errors


@pytest.mark.parametrize(("kind", "count"), [("rlz-003", 1), ("mean", 0)])
def test_a_note_says_that_the_hazard_is_one_realisation(run, tmp_path, kind, count):
    (tmp_path / "one.csv").write_text(
        f"#,,,,,\"kind='{kind}', investigation_time=1.0, imt='PGA'\"\n"
        "lon,lat,depth,poe-0.05,poe-0.2,poe-0.8\n91,26,0,0.08,0.01,0.0006\n"
    )
    printed = run(f"{INPUTS} --hazard one.csv --out out")[1]
    assert printed.count("one.csv: It is one realisation (rlz-003)") == count
    assert (tmp_path / "out/report.html").read_text("utf-8").count("one realisation") == count
    assert " ".join(assess(hazard=[read_hazard("one.csv")]).notes).count("realisation") == count


def test_the_report_of_many_assets_stays_small(tmp_path):
    random = np.random.default_rng(0)
    lon, lat = random.uniform([90.7, 25.9], [91.1, 26.1], (30_000, 2)).T
    assets = ASSETS.sample(30_000, replace=True, random_state=0)
    risk = assess(assets.assign(asset_id=range(30_000), lon=lon, lat=lat))
    assert 1000 < len(risk.unassessed) < 20_000
    assert write_stock_report(risk, tmp_path).stat().st_size < 500_000


def test_the_python_example_of_the_manual_runs(run, capsys):
    (example,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/stock.md").read_text("utf-8"), re.S
    )
    exec(example, {})
    hazard = read_hazard("guwahati")
    # The example has one hazard curve for all. The west ward is one asset, of the weak class.
    risks = [convolve(curve, hazard, years=50) for curve in CURVES["weak"].values()]
    loss = 4000 * LOSS_STEPS @ [risk.annual_rate for risk in risks]
    (line,) = (line for line in capsys.readouterr().out.splitlines() if "west" in line)
    shown = [float(each) for each in line.split()[-2:]]
    assert shown == pytest.approx([risks[-1].reliability_index, loss], rel=1e-3)
