"""What a hazard table states is obeyed, and the advice of each refusal is followed."""

import json
import math

import pytest

from seisrel.errors import InputError
from seisrel.hazard import read_hazard, read_hazard_sites
from tests.support import seisrel

GUWAHATI, BHUJ = ("0.28,72", "0.67,475", "1.35,2475"), ("0.15,72", "0.43,475", "0.95,2475")
USGS = """name,lon,lat,0.01,0.05,0.1,0.2,0.4,0.8,1.6
Town,-118.1,35.2,0.1576584,0.01153435,3.61935e-3,1.080322e-3,2.917737e-4,6.451793e-5,9.563059e-6
"""
OPENQUAKE = """#,,,,"kind='rlz-003', investigation_time=1.0, imt='PGA'"
lon,lat,vs30,poe-0.1,poe-0.4
91.73,26.18,760,0.03,0.003
"""
NRML = """<nrml><hazardCurves IMT="PGA" investigationTime="1" sourceModelTreePath="b1">
<IMLs>0.1 0.4</IMLs><hazardCurve><Point><pos>1 2</pos></Point><poEs>0.03 0.003</poEs></hazardCurve>
</hazardCurves></nrml>"""
RISK = ("risk", "--median", 0.9, "--dispersion", 0.5, "--hazard")


@pytest.fixture
def saved(tmp_path):
    def save(*lines):
        (tmp_path / "total.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "total.csv"

    return save


def index(path, *options):
    return json.loads(seisrel(*RISK, path, *options, "--json").stdout)["reliability_index"]


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [("site", "Guwahati", "Bhuj"), ("q", "0.84", "0.16"), ("soil,site", "C,x", "B,x")],
)
def test_two_curves_are_never_merged(saved, name, first, second):
    heading = f"{name},pga_g,return_period_years"
    one, other = [f"{first},{row}" for row in GUWAHATI], [f"{second},{row}" for row in BHUJ]
    for read in (read_hazard, read_hazard_sites):
        with pytest.raises(InputError, match=f"'{name.split(',')[0]}' splits the rows into 2"):
            read(saved(heading, *one, *other))
    apart = [index(saved(heading, *rows)) for rows in (one, other)]
    assert apart == pytest.approx([2.883, 3.169], abs=1e-3)
    path = saved(f"lon,lat,{heading}", *(f"92,26,{r}" for r in one), *(f"70,23,{r}" for r in other))
    assert index(path, "--site", "70,23") == apart[1]


def test_stretches_of_one_curve_are_read_with_a_note(saved):
    rows = ("often,0.1,20", "often,0.28,72", "rare,0.67,475", "rare,1.35,2475")
    curve = read_hazard(saved("kind,pga_g,return_period_years", *rows))
    assert len(curve.intensities) == 4
    assert "'kind' splits the rows" in curve.notes[0]


def test_two_curves_at_one_location(saved):
    path = saved(OPENQUAKE, "91.73,26.18,200,0.06,0.008")
    with pytest.raises(InputError, match="'vs30' splits the rows"):
        read_hazard(path, site=(91.73, 26.18))
    assert "only the first of each is used" in read_hazard_sites(path)[0].notes[-1]
    with pytest.raises(InputError, match="2 different curves have that location"):
        read_hazard(
            saved(USGS, "Soft,-118.1,35.2,7,6,5,4,3,2,1"), site=(-118.1, 35.2), measure="pga_g"
        )


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("PGA,Return period\ng,years\n0.1,100\n0.4,500", None),
        ("PGA (cm/s²),Annual rate (1/yr)\n98.0665,0.01\n392.266,0.002", None),
        ("PGA (%g),Return period (yr)\n10,100\n40,500", None),
        ("PGA (m/s2),rate\n0.980665,0.01\n3.92266,0.002", ["pga_g", "annual_rate"]),
        ("pga_g,rate\n0.1,0.01\n0.4,0.002", ["pga_g", "annual_rate"]),
        ("pga_g,sa_1_g,annual_rate\n0.1,1,0.01\n0.4,2,0.002", ["pga_g", "other", "annual_rate"]),
        ("PGA (gal),pga_g,annual_rate\n98,0.1,0.01\n392,0.4,0.002", None),
        (
            f"PGA [g],PoE in 50 years (%)\n0.1,{-100 * math.expm1(-0.5)}\n"
            f"0.4,{-100 * math.expm1(-0.1)}",
            None,
        ),
    ],
)
def test_units_in_any_heading(saved, text, columns):
    curve = read_hazard(saved(text), columns=columns, measure="pga_g")
    assert [*curve.intensities, *curve.annual_rates] == pytest.approx([0.1, 0.4, 0.01, 0.002])


@pytest.mark.parametrize(
    ("heading", "wrong", "right"),
    [
        ("PGA,Prob. in 50 yr", "pga_g,annual_rate", "pga_g,poe_in_50_years"),
        ("PGA,poe_in_30_years", "pga_g,poe_in_50_years", "pga_g,poe_in_30_years"),
        ("SA(1.0),rate", "sa_0.5_g,annual_rate", "sa_1_g,annual_rate"),
        ("Sa(0.5 s) [g],rate", "sa_1_g,annual_rate", "sa_0.5_g,annual_rate"),
        ("IM,Frequency", "pga_g,return_period_years", "pga_g,annual_rate"),
        ("IM (m/s2),rate", "pga_g,annual_rate", None),
        ("PGA,rate (%)", "pga_g,annual_rate", None),
        ("# Levels in m/s2", "pga_g,annual_rate", None),
    ],
)
def test_columns_never_overrule_the_file(saved, heading, wrong, right):
    path = saved(heading, "0.1,0.01", "0.4,0.002")
    with pytest.raises(InputError, match=r"calls that column|speaks of m/s2"):
        read_hazard(path, columns=wrong.split(","))
    if right:
        assert list(read_hazard(path, columns=right.split(",")).intensities) == [0.1, 0.4]


def test_a_usgs_table_takes_the_stated_measure_with_a_note(saved):
    assert "--measure" in seisrel(*RISK, saved(USGS)).stderr
    assert index(saved(USGS), "--measure", "pga_g") == pytest.approx(3.759, abs=1e-3)
    assert "taken to be in pga_g" in read_hazard_sites(saved(USGS), measure="pga_g")[0].notes[0]


def test_a_curve_along_the_rows_is_named(saved):
    with pytest.raises(InputError, match="runs along the rows; turn them into two columns"):
        read_hazard(saved("PGA,0.1,0.2,0.4", "PoE,0.5,0.1,0.02"))


def test_the_old_openquake_layout_is_named(saved):
    with pytest.raises(InputError, match=r"old layout .* no investigation time .* plain table"):
        read_hazard(saved("lon,lat,PGA-0.1,PGA-0.4,SA(1.0)-0.1", "11,44,0.31,0.04,0.2"))


@pytest.mark.parametrize(
    ("text", "name"), [(OPENQUAKE, "rlz-003"), (NRML, "b1")], ids=["csv", "xml"]
)
def test_one_realisation_is_noted(saved, text, name):
    note = f"{saved(text)}: It is one realisation ({name})"
    assert f"Note: {note}" in seisrel(*RISK, saved(text)).stdout
    assert read_hazard_sites(saved(text))[0].notes[0].startswith(note)


def test_a_quantile_is_noted_and_the_mean_is_not(saved):
    assert "quantile" in read_hazard(saved(OPENQUAKE.replace("rlz-003", "quantile-0.85"))).notes[0]
    assert read_hazard(saved(OPENQUAKE.replace("rlz-003", "mean"))).notes == ()
