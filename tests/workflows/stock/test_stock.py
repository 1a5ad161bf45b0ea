import json
import re
import sys

import numpy as np
import pandas as pd
import pytest

from seisrel.cli import main
from seisrel.fragility import write_nrml
from seisrel.report._stock_page import write_stock_report
from tests.stock.small import ASSETS, CURVES, HAZARD, LEVELS_G, LOSS_STEPS, LOSSES, RATES, assess
from tests.support import ROOT

INPUTS = "--exposure assets.csv --fragility fragility.xml"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    stray = ASSETS[:1].assign(asset_id="<stray>", lon=90)
    pd.concat([ASSETS, stray]).to_csv("assets.csv", index=False)
    LOSSES.to_csv("losses.csv", index=False)
    write_nrml(CURVES, "fragility.xml")
    (tmp_path / "what-if.csv").write_text("taxonomy,becomes,cost_ratio\nweak,strong,0.2\n")
    for name, (lon, lat), rates in zip(
        "ab", HAZARD.locations_deg, HAZARD.annual_rates, strict=True
    ):
        points = {"lon": lon, "lat": lat, "pga_g": LEVELS_G, "annual_rate": rates}
        pd.DataFrame(points).to_csv(f"{name}.csv", index=False)

    def stock(arguments):
        monkeypatch.setattr(sys, "argv", ["seisrel", "stock", *arguments.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return stock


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
def test_bad_input_gets_one_message(run, arguments, message):
    status, printed, errors = run(f"{INPUTS} {arguments}")
    assert (status, printed, errors.count("\n")) == (2, "", 1)
    assert message in errors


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
    assert re.search(r"\d\.\d", capsys.readouterr().out)
