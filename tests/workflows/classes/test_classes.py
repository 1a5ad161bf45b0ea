import json
import math
import shutil
import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
import pytest

from seisrel.errors import AnalysisError, InputError
from seisrel.workflows import init_study, load_classes, load_study, run_classes
from tests.cli.users_files import users_files
from tests.support import seisrel
from tests.workflows.short_records import shorten

CLASSES = """
seed = 2
buildings = 3

[building]
storeys = 2
bays = 1
storey_height_m = 3.0
bay_width_m = 4
infill = "open-ground-storey"

[panels.brick]
thickness_mm = 230

[design]
code = "IS1893:2002"
zone = "V"
soil = "medium"
fck_mpa = 25
fyk_mpa = 415
tributary_width_m = 4
dead_load_kn_m2 = 4
live_load_kn_m2 = 2

[properties]
fc_mpa = 30
fy_mpa = 470
masonry_shear_strength_mpa = 0.2
masonry_modulus_mpa = 1500

[motions]
suite = "p695-far-field"
records = ["p695-01a", "p695-01b", "p695-02a", "p695-02b", "p695-07a", "p695-17a", "p695-21a"]

[analysis]
scale_to_g = [0.3, 1.5]
samples = 14
fidelity = "fast"
fibre_runs = 0

[[sites]]
name = "Guwahati"
hazard = "guwahati"

[[classes]]
name = "CR/LFINF+DNO"
"""
# Equal frames share their analyses, so the whole file runs only a few.
FAULTY = """
buildings = 5
properties.mass_factor = { choices = [1, 1.6, 9], weights = [2, 2, 1] }

[[classes]]
name = "wide"
buildings = 5
building.bay_width_m = { choices = [4, 28], weights = [4, 1] }

[[classes]]
name = "heavy"
properties.mass_factor = { choices = [1, 9], weights = [2, 1] }
"""


def write(folder, extra="", *replacements):
    text = CLASSES
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    (folder / "classes.toml").write_text(text + extra, "utf-8")
    return folder / "classes.toml"


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """The command's result, and its folder."""
    path = shorten(write(tmp_path_factory.mktemp("classes"), FAULTY))
    ran = seisrel("classes", path, "--jobs", 1, "--json")
    return ran, path.with_name("classes-results")


def test_the_median_of_a_class_is_the_geometric_mean_of_its_buildings(tmp_path):
    masses = "properties.mass_factor = { choices = [1, 1.6], weights = [2, 1] }"
    with users_files(
        tmp_path / "classes-results", "fragility.xml", "buildings/storey_fragility.csv"
    ):
        ran = seisrel("classes", shorten(write(tmp_path, masses)), "--jobs", 1)
    assert ran.returncode == 0, ran.stderr
    folder = tmp_path / "classes-results"
    buildings = pd.read_csv(folder / "buildings.csv").sort_values("mass_factor")
    light, same, heavy = buildings["cp_median_g"]
    assert heavy < light == same
    (curve,) = pd.read_csv(folder / "fragility.csv").query("limit_state == 'CP'").itertuples()
    assert curve.median_g == pytest.approx((light**2 * heavy) ** (1 / 3))
    for name in ("fragility.xml", "report.html"):
        assert "CR/LFINF+DNO" in (folder / name).read_text("utf-8")


@pytest.mark.slow
def test_a_building_that_fails_is_named_and_a_class_that_loses_many_has_no_curves(faulty):
    ran, folder = faulty
    assert ran.returncode == 1
    assert "heavy has no curves: 1 of its 3" in ran.stderr
    buildings = pd.read_csv(folder / "buildings.csv")
    expected = np.select(
        [buildings["mass_factor"] == 9, buildings["bay_width_m"] == 28],
        ["not fitted", "not designed"],
        "fitted",
    )
    assert buildings["status"].tolist() == expected.tolist()
    assert (len(buildings), (expected != "fitted").sum()) == (13, 3)
    page, notes = (folder / "report.html").read_text("utf-8"), json.loads(ran.stdout)["notes"]
    for row in buildings[buildings["status"] != "fitted"].itertuples():
        assert f"{row.building} is left out of its class: {row.reason}." in notes
        assert f"{row.building} is left out" in page
    table = pd.read_csv(folder / "fragility.csv")
    counts = table.groupby("class")[["buildings", "left_out"]].max().to_dict("index")
    assert counts == {name: {"buildings": 4, "left_out": 1} for name in ("CR/LFINF+DNO", "wide")}


@pytest.mark.slow
def test_a_class_of_equal_buildings_is_that_building_run_as_a_study(faulty, tmp_path):
    _, folder = faulty
    text = CLASSES[: CLASSES.index("[[classes]]")].replace("buildings = 3", "")
    text = text.replace("storeys = 2\nbays = 1\nstorey_height_m = 3.0", "storey_heights_m = [3, 3]")
    text = text.replace("bay_width_m = 4", "bay_widths_m = [4]")
    (tmp_path / "one.toml").write_text(text.replace("[design]", "[design]\nreferences = false"))
    ran = seisrel("run", shorten(tmp_path / "one.toml"), "--jobs", 1, "--json")
    alone = {key: pd.DataFrame(json.loads(ran.stdout)[key]) for key in ("fragility", "reliability")}
    for name, columns in (
        ("fragility", ["median_g", "dispersion", "median_lower_g", "dispersion_upper"]),
        ("reliability", ["annual_rate", "reliability_index", "lower", "upper"]),
    ):
        table = pd.read_csv(folder / f"{name}.csv").query("`class` == 'wide'")
        assert table[columns].to_numpy() == pytest.approx(alone[name][columns].to_numpy(), rel=1e-6)
    table = pd.read_csv(folder / "fragility.csv").query("`class` == 'wide'")
    assert table["building_dispersion"].max() < 1e-9
    laws = pd.read_csv(tmp_path / "one-results" / "psdm.csv").set_index("storey")
    laws = laws.loc[alone["fragility"]["governing_storey"]]
    assert table["record_dispersion"].tolist() == pytest.approx(
        list(laws["dispersion"] / laws["b"])
    )


@pytest.mark.slow
def test_the_exported_curves_are_the_tables_and_say_that_they_are_fast(faulty):
    _, folder = faulty
    table = pd.read_csv(folder / "fragility.csv").set_index(["class", "limit_state"])
    model = ET.parse(folder / "fragility.xml").find("{*}fragilityModel")
    assert model.find("{*}limitStates").text == "DL SD CP"
    found = {}
    for function in model.findall("{*}fragilityFunction"):
        for each in function.findall("{*}params"):
            mean, deviation = float(each.get("mean")), float(each.get("stddev"))
            variance = math.log1p((deviation / mean) ** 2)
            found[function.get("id"), each.get("ls")] = mean / math.exp(variance / 2), variance**0.5
    assert list(found) == list(table.index)
    assert np.array([*found.values()]) == pytest.approx(table[["median_g", "dispersion"]].values)

    buildings = pd.read_csv(folder / "buildings.csv").query("`class` == 'CR/LFINF+DNO'")
    logs, row = np.log(buildings["cp_median_g"].dropna()), table.loc["CR/LFINF+DNO", "CP"]
    assert row["median_g"] == pytest.approx(math.exp(logs.mean()))
    assert math.hypot(row["building_dispersion"], row["median_error"]) == pytest.approx(logs.std())

    for text in (model.find("{*}description").text, (folder / "report.html").read_text("utf-8")):
        assert "FAST model, UNCORRECTED" in text
    for name in ("fragility", "reliability", "buildings"):
        assert set(pd.read_csv(folder / f"{name}.csv")["fidelity"]) == {"fast, uncorrected"}


@pytest.mark.slow
def test_buildings_that_always_collapse_give_no_curves(faulty, tmp_path):
    folder = shutil.copytree(faulty[1], tmp_path / "out")
    classes = load_classes(shorten(write(tmp_path, "", ("[0.3, 1.5]", "[18, 20]"))))
    with pytest.raises(AnalysisError, match=r"fitted\. CR.*-1: storey 1: 0 of 14 runs"):
        run_classes(classes, folder, jobs=1)
    assert not list(folder.glob("fragility.*"))


def test_a_failed_run_leaves_no_curves_of_an_earlier_one(tmp_path):
    (tmp_path / "fragility.xml").write_text("earlier")
    with pytest.raises(InputError, match="scheduler is"):
        run_classes(load_classes(write(tmp_path)), tmp_path, scheduler="nowhere")
    assert not (tmp_path / "fragility.xml").exists()


@pytest.mark.slow
def test_each_building_is_designed_to_its_own_era_layout_and_factor(tmp_path):
    mixed = """
buildings = 12
building.storeys = { choices = [2, 3], weights = [1, 2] }
building.ground_storey_height_m = { distribution = "uniform", lower = 3.2, upper = 4.4 }
building.infill = { choices = ["full", "open-ground-storey"], weights = [1, 3] }
design.code = { choices = ["IS456", "IS1893:2002", "IS1893:2016"] }
design.scheme = { choices = ["MF1", { factors = [1.5] }] }
properties.fc_mpa = { distribution = "uniform", lower = 20, upper = 32 }
"""
    designs = list(load_classes(write(tmp_path, mixed)).study.designs.values())
    frames = [design.frame for design in designs]
    assert sorted(frame.storeys for frame in frames) == [2] * 4 + [3] * 8
    assert sorted(int(frame.properties.fc_mpa) for frame in frames) == list(range(20, 32))
    assert sorted(int(10 * frame.storey_heights_m[0]) for frame in frames) == list(range(32, 44))
    assert {frame.storey_heights_m[-1] for frame in frames} == {3.0}
    assert sum(frame.infill[0][0] is None for frame in frames) == 9
    assert sum(design.base_shear_kn == 0 for design in designs) == 4
    for design in designs:
        assert design.frame.seismic_detailing == (design.brief.code != "IS456")
        if design.scheme.factors:
            assert design.frame.seismic_detailing and design.frame.infill[0][0] is None
    assert {design.scheme.label for design in designs} == {"MF1", "MF1.5"}


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("building.story_height_m = 3", r"line \d+: .*did you mean 'storey_height_m'"),
        ("building.storeys = 2.5", r"classes\[1\].building.storeys: .* whole number"),
        ("building.storeys = [2, 3]", "storeys: .*choices"),
        ('building.storeys = { distribution = "uniform" }', "unknown key 'distribution'.*choices"),
        ("building.bays = { choices = [1, 2], weights = [1] }", "bays: there are 1 weights for 2"),
        ("building.bay_width_m = 4000", "bay_width_m is 4000.*in m"),
        ("building.storeys = 1", "needs a storey above"),
        ('design.zone = { choices = ["V", "VI"], weights = [999, 1] }', "zone is 'VI'"),
        ('design.scheme = "IS1893"', "did you mean 'IS1893:2002'"),
        ("design.scheme.factors = [2, 2, 2]", "3 factors for 2 storeys"),
        ('design = { code = "IS456", scheme = "SI413" }', "scheme has no effect under gravity"),
        ('building.infill = "bare"\ndesign.scheme = "SI413"', "scheme is for infill"),
        ("building.bay_width_m = 28", "3 of its 3 buildings cannot be designed. CR.*-1: the beams"),
        ("buildings = 2", "buildings is 2"),
        ('[[classes]]\nname = "open storey"', "class 'open storey': .*no spaces"),
        ('[[classes]]\nname = "CR/LFINF+DNO"', "used twice"),
        ("[fragility]\nbilinear = true", "lognormal curves; remove it"),
        ('[reliability]\nintervals = "pymc"', "only the bootstrap"),
    ],
)
def test_bad_input_names_its_place(tmp_path, extra, message):
    with pytest.raises(InputError, match=f"classes.toml: .*{message}"):
        load_classes(write(tmp_path, extra))


def test_each_kind_of_file_points_to_its_command(tmp_path):
    with pytest.raises(InputError, match="for 'seisrel classes'"):
        load_study(write(tmp_path))
    with pytest.raises(InputError, match="use 'seisrel run'"):
        load_classes(init_study("schemes", tmp_path))


@pytest.mark.slow
def test_the_example_is_valid_and_its_tables_name_its_classes(tmp_path):
    printed = seisrel("init", "stock", tmp_path).stdout
    assert f"seisrel classes {tmp_path / 'stock.toml'}\nseisrel stock --exposure" in printed
    classes = load_classes(tmp_path / "stock.toml")
    assert not classes.notes
    tables = {path.stem: pd.read_csv(path, comment="#") for path in tmp_path.glob("*.csv")}
    assert all((tmp_path / f"{name}.csv").read_text().startswith("# INVENTED") for name in tables)
    named = {*tables["stock-exposure"]["taxonomy"], *tables["stock-what-if"]["becomes"]}
    assert named == {name.rpartition("-")[0] for name in classes.study.frames}
