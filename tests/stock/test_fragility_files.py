from dataclasses import replace

import numpy as np
import pytest

from seisrel.errors import InputError
from seisrel.fragility import write_nrml, write_pelicun
from seisrel.stock import read_fragility
from tests.stock.small import (
    CURVES,
    HAZARD,
    INVENTED,
    STRENGTH_LOSSES,
    assess,
    continuous,
    discrete,
    nrml,
    one_asset,
    saved,
)
from tests.support import reference_data

PELICUN = """\
ID,Incomplete,Demand-Type,Demand-Unit,LS1-Family,LS1-Theta_0,LS1-Theta_1,LS1-DamageStateWeights
rc,0,Peak Ground Acceleration,mps2,lognormal,4.903325,0.5,0.9 | 0.1
LF.rc,0,Peak Ground Acceleration,g,lognormal,0.5,0.5,0.9 | 0.1
other,0,Peak Ground Acceleration,g,multilinear_CDF,"0.1,0.2|0,1",,
"""


@pytest.mark.stack
@pytest.mark.parametrize("write", [write_nrml, write_pelicun])
@pytest.mark.parametrize("measure", ["pga_g", "sa_0.75_g", "pgv_m_s"])
def test_exported_curves_read_back(tmp_path, write, measure):
    curves = {state: replace(each, measure=measure) for state, each in CURVES["weak"].items()}
    write({"rc": curves}, tmp_path / "exported")
    model, intensities = read_fragility(tmp_path / "exported"), np.geomspace(0.01, 10, 30)
    read = model.probabilities("rc", intensities)
    for found, curve in zip(read.values(), curves.values(), strict=True):
        assert found == pytest.approx(curve.probability(intensities), rel=2e-6, abs=0)
    assert assess(one_asset("rc"), model, [replace(HAZARD, measure=measure)]).unassessed.empty


def test_an_average_spectral_acceleration_needs_its_periods(tmp_path):
    path = saved(tmp_path, continuous('imt="AvgSA"'))
    with pytest.raises(InputError, match="which periods"):
        read_fragility(path).probabilities("rc", 1)
    assert read_fragility(path, measure="sa_avg_0.2_2_g").classes == ["rc"]


@pytest.mark.parametrize(
    ("form", "body", "modern"),
    [
        (
            "continuous",
            '<IML IMT="PGA" imlUnit="g"/><ffc ls="light"><params mean="0.2" stddev="0.1"/></ffc>'
            '<ffc ls="heavy"><params mean="0.6" stddev="0.3"/></ffc>',
            continuous,
        ),
        (
            "discrete",
            '<IML IMT="PGA">0.2 0.4</IML><ffd ls="light"><poEs>0.5 1</poEs></ffd>'
            '<ffd ls="heavy"><poEs>0 0.6</poEs></ffd>',
            discrete,
        ),
    ],
)
def test_nrml_04_gives_the_curves_of_05(tmp_path, form, body, modern):
    text = nrml(f'<ffs noDamageLimit="0.1"><taxonomy>rc</taxonomy>{body}</ffs>')
    old, new = (
        read_fragility(saved(tmp_path, each)).probabilities("rc", [0.09, 0.15, 0.3])
        for each in (
            text.replace('id="m"', f'format="{form}"'),
            modern('imt="PGA" noDamageLimit="0.1"'),
        )
    )
    assert old["light"][0] == 0 < old["light"][1]
    np.testing.assert_equal(old, new)


def test_pelicun_units_are_converted_and_only_hazus_weights_mean_collapse(tmp_path):
    model = read_fragility(saved(tmp_path, PELICUN))
    assert model.classes == ["rc", "LF.rc"]
    assert model.probabilities("rc", 0.5)["LS1"] == pytest.approx(0.5)
    whole, part = (
        assess(one_asset(name), model).assets["collapse_rate"][0] for name in model.classes
    )
    assert part == pytest.approx(0.1 * whole)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (continuous('imt="MMI"'), "MMI is not supported"),
        (continuous('imt="PGA" imlUnit="m/s2"'), "are in m/s2"),
        (continuous(light=(200, 100), heavy=(600, 300)), "check the unit"),
        (discrete(levels="200 400"), "check the unit"),
        (continuous(light=(0.9, 0.1)), "lightest to the worst"),
        (continuous(light=(0.2, 0)), "function 'rc': light: stddev is 0"),
        (continuous(light=("0,2", 0.1)), "mean of <params> is '0,2'"),
        (continuous().replace('ls="heavy"', 'ls="light"'), "one curve for each"),
        (discrete(light="50 100"), "probabilities from 0 to 1"),
        (discrete(light="1 0.7"), "falls as the intensity rises"),
        (discrete(levels="0.4 0.2"), "intensities that rise"),
        (continuous()[:-3], "XML is damaged"),
        ("<nrml><vulnerabilityModel/></nrml>", "not a vulnerability model"),
        (PELICUN.replace("Ground Acceleration,mps2", "Roof Drift Ratio,rad"), "line 2: .*Drift"),
        (PELICUN.replace("mps2", "gal"), "its unit is 'gal'"),
        (PELICUN.replace("rc,0", "rc,1"), "marked incomplete"),
        (PELICUN.replace("lognormal", "normal"), "needs the family lognormal"),
        (PELICUN.replace("LF.rc", "rc"), "'rc' is given twice"),
    ],
)
def test_what_cannot_be_used_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_fragility(saved(tmp_path, text)).probabilities("rc", 0.5)


def test_discrete_functions_with_padded_text_each_keep_their_own_levels():
    model = read_fragility(INVENTED / "fragility-discrete.xml")
    assert model.classes == ["Rubble", "Bamboo-Frame"]
    rubble, bamboo = (model.probabilities(name, [0.05, 0.25, 2]) for name in model.classes)
    assert rubble["light"] == pytest.approx([0.125, 0.6, 1])
    assert rubble["heavy"] == pytest.approx([0.025, 0.175, 0.8])
    assert bamboo["light"] == pytest.approx([0, 0.2, 0.7])


def test_continuous_functions_each_keep_their_own_measure():
    model = read_fragility(INVENTED / "fragility-continuous.xml")
    # With a deviation of 3/4 of the mean, the median is 4/5 of it.
    assert model.probabilities("Rubble", 0.2)["light"] == pytest.approx(0.5)
    assert model.probabilities("CR/LFINF+DNO/H:5", 1.2)["heavy"] == pytest.approx(0.5)
    spectral, losses = (
        replace(HAZARD, measure="sa_0.7_g"),
        STRENGTH_LOSSES[:2].assign(state=["light", "heavy"]),
    )
    risk = assess(one_asset("CR/LFINF+DNO/H:5"), model, [spectral], consequences=losses)
    assert "The fragility is for nonstructural damage" in " ".join(risk.notes)
    with pytest.raises(InputError, match=r"is in pga_g, but the hazard is in sa_0\.7_g"):
        assess(one_asset("Rubble"), model, [spectral])


def test_of_a_hazus_table_only_the_rows_in_ground_motion_serve(tmp_path):
    path = INVENTED / "fragility-hazus.csv"
    model = read_fragility(path)
    assert model.classes == ["LF.X9.L.ZC", "LF.X9.H.ZC"]
    # The medians double from state to state, and Φ(ln 2/0.5) = 0.91717.
    assert model.probabilities("LF.X9.L.ZC", 0.44) == pytest.approx(
        {"LS1": 0.99722, "LS2": 0.91717, "LS3": 0.5, "LS4": 0.08283}, abs=1e-5
    )
    found = assess(one_asset("LF.X9.H.ZC"), model).assets["collapse_rate"][0]
    assert found == pytest.approx(0.06 * 1e-4 * 0.56**-2.5 * np.exp(1.25**2 / 2), rel=1e-4)
    for name, demand in (("STR.X9.L.ZC", "Roof"), ("NSA.ZC", "Floor"), ("GF.X.Z", "Permanent")):
        with pytest.raises(InputError, match=f"its demand is .*{demand}"):
            model.probabilities(name, 0.5)
    in_drift = "\n".join(path.read_text("utf-8").splitlines()[:2])
    assert read_fragility(saved(tmp_path, in_drift)).classes == []


def test_the_published_models_load():
    folder = reference_data("exposure-and-fragility")
    files = [file for file in folder.rglob("*.xml") if "fragility" in file.name.lower()]
    assert len(files) > 20
    for file in files:
        assert len(read_fragility(file).classes) == file.read_text().count("</fragilityFunction>")
    hazus = read_fragility(folder / "hazus/hazus_v6.1_building_fragility.csv")
    assert len(hazus.classes) == 128
    assert hazus.probabilities("LF.C3.L.PC", 0.35)["LS4"] == pytest.approx(0.5)
    assert read_fragility(folder / "hazus/hazus_v5.1_storey_fragility.csv").classes == []
