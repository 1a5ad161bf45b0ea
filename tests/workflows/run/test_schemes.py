"""Studies that design their own frames, match their records and compare the results."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

from seisrel.design import Scheme
from seisrel.errors import InputError
from seisrel.motions import pga_g, read_folder, read_records, write_record
from seisrel.report import write_report
from seisrel.workflows import init_study, load_study, run_study
from tests.support import ROOT, seisrel
from tests.workflows.short_records import shorten

RECORDS = ", ".join(f'"p695-{name}"' for name in ("01a", "01b", "02a", "02b", "17a", "21a", "21b"))
SMALL = [
    ("[3.2, 3.2, 3.2, 3.2]", "[3.2, 3.2]"),
    ("[5.0, 5.0]", "[5.0]"),
    ('    "IS1893:2002",', "#"),
    ("{ factors = [2.5] }", '{ name = "<b>", factors = [2.5] }'),
    ('suite = "p695-far-field"', f'suite = "p695-far-field"\nrecords = [{RECORDS}]'),
    ("[analysis]", "[analysis]\nsamples = 14"),
]


def write(folder, *replacements):
    path = init_study("schemes", folder)
    text = path.read_text(encoding="utf-8")
    for old, new in (*SMALL, *replacements):
        assert old in text
        text = text.replace(old, new, 1)
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schemes")
    short_periods = (', soil = "medium" }', ', soil = "medium", longest_period_s = 1.5 }')
    path = write(folder, ("[design]", "[design]\nreferences = false"), short_periods)
    return run_study(load_study(shorten(path)), folder / "schemes-results", jobs=1)


def test_references_share_the_unmagnified_members_and_weights(tmp_path):
    frames = load_study(write(tmp_path)).frames
    assert list(frames) == ["bare", "infilled", "MF1", "<b>", "lower-half-2.5"]
    assert frames["bare"] == replace(frames["MF1"], infill=())
    assert frames["infilled"] == replace(frames["MF1"], infill=[frames["MF1"].infill[1]] * 2)


def test_a_key_that_would_have_no_effect_is_refused(tmp_path):
    weights = ("[building]", "[building]\nfloor_weights_kn = 300")
    with pytest.raises(InputError, match="masonry_weight_kn_m3 has no effect"):
        load_study(write(tmp_path, weights, ("dead_load_kn_m2", "masonry_weight_kn_m3")))


def test_a_sweep(tmp_path):
    study = load_study(write(tmp_path, ("# sweep", "sweep"), ("[1.5, 2, 3]", "[1, 2]")))
    assert list(study.designs)[-2:] == ["MF2", "MF2-2"]
    assert study.designs["MF2-2"].scheme == Scheme([2, 2])


def test_equal_frames_cannot_be_told_apart_and_unequal_ones_can(results):
    pairs = results.differences.query("limit_state == 'CP'").set_index(["frame", "other"])
    same, unequal = pairs.loc["lower-half-2.5", "<b>"], pairs.loc["<b>", "MF1"]
    assert (same["lower"], same["upper"], same["verdict"]) == (0, 0, "cannot be told apart")
    assert 0 < unequal["lower"] < unequal["difference"] < unequal["upper"]
    assert unequal["verdict"] == "safer"


def test_comparison_table(results):
    table = results.comparison
    merged = table.merge(results.reliability, on=["frame", "site", "limit_state"])
    assert (merged["reliability_index_x"] == merged["reliability_index_y"]).all()
    assert table["reliability_index"].between(table["lower"], table["upper"]).all()
    row = table.query("frame == 'MF1' and limit_state == 'CP'").iloc[0]
    assert row["margin_to_target"] == pytest.approx(row["reliability_index"] / 3 - 1)
    assert row["cost"] == pytest.approx(row["concrete_m3"] + 10 * row["steel_t"])
    assert pd.read_csv(results.folder / "comparison.csv").shape == table.shape


@pytest.mark.slow
def test_margin_against_the_infilled_frame(results, tmp_path):
    plain = results.study.frames["MF1"]
    frames = {"MF1": plain, "full": replace(plain, infill=[plain.infill[1]] * 2)}
    study = replace(results.study, frames=frames, designs={})
    table = run_study(study, shutil.copytree(results.folder, tmp_path / "out"), jobs=1).comparison
    mine, full = table.query("limit_state == 'CP'").itertuples()
    assert mine.infilled_frame == "full"
    assert mine.margin_to_infilled == mine.reliability_index / full.reliability_index - 1
    assert mine.margin_to_infilled < 0


def test_matched_records_are_cached_and_are_the_ones_analysed(results):
    stages = {}
    run_study(results.study, results.folder, progress=stages.__setitem__)
    assert stages["Matching"].reused == 7
    assert results.matching["misfit"].max() < 0.1
    runs, matched = results.analyses, results.matching.set_index("record")["pga_g"]
    unscaled_g = runs["pga_g"] / runs["scale_factor"]
    assert list(unscaled_g) == pytest.approx(list(matched[runs["record"]]))
    assert matched.min() > max(map(pga_g, results.study.records))


@pytest.mark.slow
def test_whole_records_are_matched_to_a_pga_of_1_g(tmp_path):
    for record in load_study(write(tmp_path)).records:
        write_record(record, tmp_path / f"{record.name}.AT2")
    options = ("--code", "IS1893:2002", "--soil", "medium")
    seisrel("match", *tmp_path.glob("*.AT2"), *options, cwd=tmp_path)
    matched = read_folder(tmp_path / "matched", files="*.AT2").records
    # As recorded, these have 0.2 to 0.5 g.
    assert list(map(pga_g, matched)) == pytest.approx([1] * 7, abs=0.01)


def test_report_and_sheet(results):
    page = write_report(results).read_text(encoding="utf-8")
    sheet = (results.folder / "design.html").read_text(encoding="utf-8")
    assert 'alt="costs: Guwahati' in page
    assert 'alt="shifts: 2 storeys' in page
    assert '<td class="text wraps">lower-half-2.5</td>' in page
    assert f"= {results.study.designs['MF1'].base_shear_kn:.1f} kN" in sheet
    assert "IS 13920:1993 cl. 7.4.8" in sheet
    assert "<b>" not in page + sheet


def test_export_reproduces_a_stored_case(results):
    folder = results.folder.parent
    assert seisrel("export", "schemes.toml", "<b>", "--case", 3, cwd=folder).returncode == 0
    done = subprocess.run([sys.executable, "_b_-case-3.py"], cwd=folder, capture_output=True)
    row = results.analyses.query("frame == '<b>' and case == 3").iloc[0]
    found = json.loads(done.stdout)
    assert found["peak_drifts"] == pytest.approx([row["drift_1"], row["drift_2"]], rel=1e-6)
    again = seisrel("export", "schemes.toml", "<b>", "--case", 3, cwd=folder)
    assert (again.returncode, "the file exists" in again.stderr) == (2, True)


def test_design_command_needs_no_records(tmp_path):
    path = write(
        tmp_path, ("dead_load_kn_m2", "#"), ("[building]", "[building]\nfloor_weights_kn = 250")
    )
    path.write_text(path.read_text(encoding="utf-8").split("[motions]")[0], encoding="utf-8")
    frames = {
        each["name"]: each
        for each in json.loads(seisrel("design", path, "--json").stdout)["frames"]
    }
    assert frames["MF1"]["base_shear_kn"] == pytest.approx(0.09 * 500)
    assert frames["bare"]["base_shear_kn"] is None
    assert frames["<b>"]["quantities"]["steel_t"] > frames["MF1"]["quantities"]["steel_t"]
    stronger, plain = (frames[name]["sections"][0] for name in ("<b>", "MF1"))
    assert stronger["steel_area_mm2"] > plain["steel_area_mm2"]
    assert (tmp_path / "schemes-results" / "design.html").exists()
    assert "Calculation sheet" in seisrel("design", path).stdout


def test_match_command(results, tmp_path):
    write_record(results.study.records[0], tmp_path / "a b.AT2")
    options = ("--code", "IS1893:2002", "--soil", "medium", "--longest-period", 1.5, "--json")
    (row,) = json.loads(seisrel("match", "a b.AT2", *options, cwd=tmp_path).stdout)
    (record,) = read_records(tmp_path / "matched" / row["file"])
    assert record.acceleration_g == pytest.approx(results._matched[0].acceleration_g, abs=1e-4)
    assert seisrel("match", "a b.AT2", cwd=tmp_path).returncode == 2
    assert seisrel("match", "a b.AT2", *options, cwd=tmp_path).returncode == 0
    other = seisrel("match", "a b.AT2", *options[:3], "soft", *options[4:], cwd=tmp_path)
    assert "holds another record" in other.stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"lower-half-2.5",', '"Eurocode 8",', r"design: schemes\[2\]: .*did you mean 'Eurocode8'"),
        ("factors = [2.5] }", "factors = [2, 2, 2] }", "3 factors for 2 storeys"),
        ("factors = [2.5] }", "factors = [0.5] }", "factor is 0.5"),
        ('name = "<b>"', 'name = "bare"', "'bare' is empty or taken"),
        ('"lower-half-2.5",', "2.5,", r"a table such as { factors"),
        ('name = "<b>"', 'rule = "SI413"', "either a rule"),
        ("[building]", '[building]\ncolumns = "c"', "settles columns"),
        ("[design]", "[design]\nlargest_column_mm = 300", r"design: .*the columns of storey \d"),
        ("scale_to_g = [0.1, 1.4]", "", "matched records all have the same intensity"),
        (', soil = "medium" }', " }", "motions: match: give either a code and a soil"),
    ],
)
def test_bad_design_keys(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load_study(write(tmp_path, (old, new)))


@pytest.mark.slow
def test_the_published_study_is_whole():
    study = load_study(ROOT / "studies" / "haran-2015" / "published.toml")
    assert (len(study.frames), len(study.capacities), study.runs_a_frame) == (48, 48, 44)
