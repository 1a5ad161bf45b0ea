import json
import math

import pytest

from seisrel.errors import InputError
from seisrel.hazard import read_hazard, read_hazard_sites
from tests.support import reference_data

LEVELS, HERE, THERE = [0.1, 0.4], [0.01, 0.002], [0.05, 0.004]
PLAIN = "lon,lat,sa_0.75_g,annual_rate\n"
PLAIN += "11,45,0.1,0.05\n10,45,0.4,0.002\n10,45,0.1,0.01\n11,45,0.4,0.004"
USGS = 'name,lon,lat,0.1,0.4\n"There, CA",11,45,0.05,0.004\nHere,10,45,0.01,0.002'
IMT = {"imt": {"value": "SA0P75"}}
PLACE = {"longitude": 10, "latitude": 45}
STATIC = [{"metadata": IMT | PLACE | {"xvals": LEVELS}, "data": [{"yvals": HERE}]}]
DYNAMIC = [
    {
        "metadata": IMT | PLACE | {"xvalues": LEVELS},
        "data": [{"component": "Grid", "yvalues": THERE}, {"component": "Total", "yvalues": HERE}],
    }
]
RECENT = {
    "hazardCurves": [
        {
            "imt": {"value": imt},
            "data": [{"component": "Total", "values": {"xs": LEVELS, "ys": ys}}],
        }
        for imt, ys in (("PGA", THERE), ("SA0P75", HERE), ("PGD", THERE))
    ]
}


def response(body):
    return json.dumps({"request": PLACE, "response": body})


def chances(rates, separator):
    return separator.join(str(1 - math.exp(-50 * rate)) for rate in rates)


OPENQUAKE = (
    "# investigation_time=50.0, imt='SA(0.75)'\nlon,lat,poe-0.1,poe-0.4\n"
    f"11,45,{chances(THERE, ',')}\n10,45,{chances(HERE, ',')}"
)
NRML = (
    '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">'
    '<hazardCurves IMT="SA" saPeriod="0.75" investigationTime="50"><IMLs>0.1 0.4</IMLs>'
    + "".join(
        f"<hazardCurve><gml:Point><gml:pos>{lon} 45</gml:pos></gml:Point>"
        f"<poEs>{chances(rates, ' ')}</poEs></hazardCurve>"
        for lon, rates in ((11, THERE), (10, HERE))
    )
    + "</hazardCurves></nrml>"
)


# As the engine and the services write them, with all that the readers must pass over
INDENTED_NRML = f"""<?xml version="1.0" encoding="utf-8"?>
<nrml
xmlns="http://openquake.org/xmlns/nrml/0.5"
xmlns:gml="http://www.opengis.net/gml"
>
    <hazardCurves
    IMT="SA"
    investigationTime="50.0"
    saDamping="5.0"
    saPeriod="0.75"
    statistics="mean"
    >
        <IMLs>
            1.000000000E-01 4.000000000E-01
        </IMLs>
        <hazardCurve>
            <gml:Point>
                <gml:pos>
                    10.0 45.0
                </gml:pos>
            </gml:Point>
            <poEs>
                {chances(HERE, " ")}
            </poEs>
        </hazardCurve>
    </hazardCurves>
</nrml>
"""
PADDED_USGS = "name,lon,lat,0.1,0.4,1.6\nHere XX,10.00000,45.00000,1.0000e-02,2.0000e-03,0.0\n"
LABELLED = [
    {
        "metadata": PLACE
        | {"imt": {"id": 1, "value": imt, "display": "A measure"}, "vs30": {"value": "760"}}
        | {"region": {"value": "XX", "minlatitude": 40, "minlongitude": 5}, "xvals": LEVELS}
        | {"xlabel": "Ground Motion (g)", "ylabel": "Annual Frequency of Exceedence"},
        "data": [PLACE | {"id": 7, "yvals": rates}],
    }
    for imt, rates in (("PGA", THERE), ("SA0P75", HERE))
]


def saved(folder, text, name="SA0P75/curves.txt"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.stack
@pytest.mark.parametrize(
    "text",
    [
        *(PLAIN, OPENQUAKE, NRML, USGS, "lon,lat,0.1,0.4\n10,45,0.01,0.002"),
        *map(response, (STATIC, DYNAMIC, RECENT, LABELLED)),
        *(INDENTED_NRML, PADDED_USGS),
    ],
    ids=[
        *("plain", "openquake", "nrml", "usgs", "unnamed"),
        *("static", "dynamic", "recent", "labelled", "indented", "padded"),
    ],
)
def test_every_format_gives_the_same_curve_at_the_site(tmp_path, text):
    path = saved(tmp_path, text)
    one = read_hazard(path, site=(10.05, 45), measure="sa_0.75_g")
    (sites,) = (each for each in read_hazard_sites(path) if each.measure.name == "sa_0.75_g")
    for curve in (one, sites.curve(sites.locations_deg.tolist().index([10, 45]))):
        assert curve.rate_at(LEVELS) == pytest.approx(HERE)


def test_a_plain_table_of_one_site_needs_no_choice(tmp_path):
    path = saved(tmp_path, "lon,lat,pga_g,annual_rate\n10,45,0.1,0.01\n,,0.4,0.002")
    assert read_hazard(path).rate_at(LEVELS) == pytest.approx(HERE)


def test_nrml_of_pga_has_no_period_and_may_be_a_fractile(tmp_path):
    text = NRML.replace('"SA" saPeriod="0.75"', '"PGA" statistics="quantile" quantileValue="0.9"')
    (sites,) = read_hazard_sites(saved(tmp_path, text))
    assert (sites.measure.name, sites.is_fractile, sites.investigation_years) == ("pga_g", True, 50)
    assert sites.curve(0).rate_at(LEVELS) == pytest.approx(THERE)


def test_a_usgs_rate_of_zero_ends_the_curve(tmp_path):
    curve = read_hazard(saved(tmp_path, PADDED_USGS))
    assert curve.rate_at([0.8, 1.6]) == pytest.approx([0.002 / 5**0.5, 0])


def test_usgs_pgv_is_in_centimetres(tmp_path):
    curve = read_hazard(saved(tmp_path, USGS, "west_PGV.csv"), site=(10, 45))
    assert curve.intensity_at(0.01) == pytest.approx(0.001)


@pytest.mark.parametrize(
    ("text", "name", "options", "message"),
    [
        (PLAIN, "a.csv", {}, "holds 2 sites"),
        (USGS, "total.csv", {}, r"give none; state it \(--measure"),
        (USGS, "sa_1.0.csv", {"measure": "pga_g"}, "suggests another measure"),
        (USGS, "PGA/SA1P0.csv", {}, "these give several"),
        (NRML, "a.xml", {"site": (45, 10)}, "no site lies within 20 km"),
        (NRML.replace(" investigationTime", " time"), "a.xml", {}, "no investigationTime"),
        (NRML.replace("0.1 0.4", "0.1"), "a.xml", {}, "<hazardCurve> 1: "),
        (response(RECENT), "a.json", {}, "curves in pga_g, sa_0.75_g"),
        (response(RECENT), "a.json", {"measure": "sa_1_g"}, "must be one of them"),
        (response(STATIC * 2), "a.json", {}, "2 sets of sa_0.75_g"),
        (response("Error: no such model"), "a.json", {}, "no hazard curves"),
        (response(STATIC)[:-2], "a.json", {}, "line 1: .*save the response again"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_nothing_is_guessed(tmp_path, text, name, options, message):
    with pytest.raises(InputError, match=message):
        read_hazard(saved(tmp_path, text, name), **options)


@pytest.mark.parametrize(
    ("name", "options", "level", "rate"),
    [
        ("usgs/nshm2014_34.0N_118.0W.json", {"measure": "sa_0.2_g"}, 1.46, 0.00077881),
        ("usgs/nshm2008_wus_sites/SA1P0/total.csv", {"site": (-122.3, 47.6)}, 0.432, 4.420497e-4),
        ("usgs/single_fault_example/PGA/total.csv", {"site": (-122, 37.95)}, 2.2, 0),
        ("openquake-nrml/case_07_expected_mean.xml", {}, 0.2, -math.log(1 - 0.3320843172)),
    ],
)
def test_published_files(name, options, level, rate):
    assert read_hazard(reference_data(f"hazard/{name}"), **options).rate_at(level) == pytest.approx(
        rate
    )
