import math

import numpy as np
import pandas as pd
import pytest

from seisrel.errors import InputError
from seisrel.hazard import annual_rate, read_hazard
from tests.support import reference_data

OPENQUAKE = """#,,,,,,"generated_by='OpenQuake', kind='mean', investigation_time=50.0, imt='PGA'"
lon,lat,depth,poe-0.01,poe-0.1,poe-1.0,poe-3.0
10.0,45.0,0.0,1.0,0.5,0.1,0.0
11.0,45.0,0.0,0.9,0.2,0.02,0.001
"""


def read(tmp_path, text, **options):
    (tmp_path / "hazard.csv").write_text(text)
    return read_hazard(tmp_path / "hazard.csv", **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("sa_0.5_g,annual_rate\n0.1,0.01\n0.4,0.002", {}),
        ("Return period (years);Sa 0.5 (g)\n500;0,4\n100;0,1", {}),
        (f"sa_0.5_g,poe_in_30_years\n0.1,{1 - math.exp(-0.3)}\n0.4,{1 - math.exp(-0.06)}", {}),
        ("0.1\t0.01\n0.4\t0.002", {"columns": ["sa_0.5_g", "annual_rate"]}),
    ],
)
def test_every_plain_form_gives_the_same_rates(tmp_path, text, options):
    hazard = read(tmp_path, text, **options)
    assert hazard.measure.name == "sa_0.5_g"
    assert hazard.rate_at([0.1, 0.4]) == pytest.approx([0.01, 0.002])


def test_an_openquake_row_is_chosen_by_place_and_may_hold_zero_and_one(tmp_path):
    hazard = read(tmp_path, OPENQUAKE, site=(10.05, 45.0))
    assert hazard.rate_at([0.1, 1, 3]) == pytest.approx([0.0138629, 0.0021072, 0], rel=1e-4)


def test_openquake_pgv_is_in_centimetres(tmp_path):
    hazard = read(tmp_path, OPENQUAKE.replace("PGA", "PGV"), site=(10, 45))
    assert hazard.intensity_at(0.0021072) == pytest.approx(0.01, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (OPENQUAKE, {}, "holds 2 sites"),
        (OPENQUAKE, {"site": (45, 10)}, "no site lies within 20 km"),
        (OPENQUAKE, {"site": (10, 45), "measure": "sa_1_g"}, "hazard is in pga_g but"),
        (OPENQUAKE.replace("PGA", "AvgSA"), {"site": (10, 45)}, "which periods"),
        (OPENQUAKE.split("\n", 1)[1], {"site": (10, 45)}, "investigation_time"),
        ("pga_g,annual_rate\n275,0.01\n900,0.002", {}, "give the intensities in g"),
        ("SA(1.0),rate\n0.1,0.01\n0.4,0.002", {"columns": ["pga_g", "annual_rate"]}, "not pga_g"),
        ("0.1,0.01\n0.4,0.002", {}, "have no names"),
        ("pga,annual_rate\n0.1,0.01\n0.4,0.002", {}, "columns are 'pga, annual_rate'"),
        ("pga_g,poe_in_50_years\n0.1,50\n0.4,10", {}, "line 2: .* not a percentage"),
        ("pga_g,annual_rate\n0.1,0.01\n0.4,0.002", {"site": (1, 2)}, "no coordinates"),
    ],
)
def test_nothing_is_guessed(tmp_path, text, options, message):
    with pytest.raises(InputError, match=f"hazard.csv: .*{message}"):
        read(tmp_path, text, **options)


@pytest.mark.parametrize(
    ("name", "levels_g"), [("Guwahati", [0.28, 0.67, 1.35]), ("bhuj", [0.15, 0.43, 0.95])]
)
def test_the_named_curves_pass_through_the_published_points(name, levels_g):
    rates = read_hazard(name).rate_at(levels_g)
    assert rates == pytest.approx([1 / 72.13, 1 / 474.6, 1 / 2475], rel=1e-3)


def test_an_export_of_a_power_law_gives_its_hazard_map(tmp_path):
    levels_g, sites = np.geomspace(0.005, 5, 25), {(80.5, 20.25): 1e-4, (81.0, 20.25): 3e-6}
    lines = [
        "# generated_by='OpenQuake engine 3.6.0', start_date='2020-01-02T03:04:05', checksum=1, "
        "kind='mean', investigation_time=50.0, imt='PGA'",
        "lon,lat,depth," + ",".join(f"poe-{level:.7f}" for level in levels_g),
    ]
    for (lon, lat), rate_at_1_g in sites.items():
        chances = 1 - np.exp(-50 * rate_at_1_g * levels_g**-2.5)
        lines.append(f"{lon:.5f},{lat:.5f},0.00000," + ",".join(f"{p:.6E}" for p in chances))
    for site, rate_at_1_g in sites.items():
        hazard = read(tmp_path, "\n".join(lines), site=site)
        found = hazard.intensity_at(float(annual_rate(0.02, years=50)))
        assert found == pytest.approx((2474.9 * rate_at_1_g) ** 0.4, rel=1e-4)


def test_a_real_export_gives_the_engines_own_hazard_map():
    folder = reference_data("hazard/india/cities-v2")
    engine = pd.read_csv(folder / "hazard_map-mean_24348.csv", comment="#")
    assert len(engine) == 19
    for _, city in engine.iterrows():
        hazard = read_hazard(folder / "hazard_curve-mean-PGA_24348.csv", site=(city.lon, city.lat))
        found = hazard.intensity_at(float(annual_rate(0.02, years=50)))
        assert found == pytest.approx(city["PGA-0.02"], rel=0.002)
