"""`seisrel optimize` on a building so small that fibre analyses can try every scheme."""

import json
import math
import re
import shutil
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from seisrel.errors import AnalysisError, InputError
from seisrel.workflows import init_study, load_optimization, load_study, run_optimization, run_study
from seisrel.workflows.optimization._front import conclusions, shown_index, verdict
from tests.cli.users_files import users_files
from tests.support import seisrel, write_study
from tests.workflows.short_records import shorten

STUDY = """
seed = 3

[building]
storey_heights_m = [3.2, 3.2]
bay_widths_m = [5]
infill = "open-ground-storey"

[panels.brick]
thickness_mm = 230

[properties]
fc_mpa = { distribution = "lognormal", mean = 30, cov = 0.15 }
fy_mpa = 470
masonry_shear_strength_mpa = 0.2
masonry_modulus_mpa = 1500

[motions]
suite = "p695-far-field"
records = ["p695-01a", "p695-01b", "p695-02a", "p695-02b", "p695-17a", "p695-17b", "p695-21a"]

[analysis]
scale_to_g = [0.2, 1.2]

[[sites]]
name = "Bhuj"
hazard = "bhuj"

[[sites]]
name = "Guwahati"
hazard = "guwahati"

[design]
code = "IS1893:2002"
zone = "V"
soil = "medium"
fck_mpa = 25
fyk_mpa = 415
tributary_width_m = 5
dead_load_kn_m2 = 3.75
live_load_kn_m2 = 3
largest_column_mm = 450
"""
EVERY_SCHEME = """references = false
schemes = ["IS1893:2002", "lower-half-2.5", { factors = [1, 2.5] }, { factors = [2.5, 2.5] }]
"""


def write(folder, extra="", *replacements):
    text = STUDY
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    (folder / "study.toml").write_text(text + extra, encoding="utf-8")
    return folder / "study.toml"


def write_short(folder, extra="", *replacements):
    return shorten(write(folder, extra, *replacements))


def aiming_at(target, keys="factors = [2.5]\nfinalists = 1"):
    return f"[reliability]\ntargets = {{ CP = {target} }}\n[optimize]\n{keys}\n"


def stored(folder):
    with closing(sqlite3.connect(folder / "results.sqlite")) as store:
        return dict(store.execute("select kind, count(*) from results group by kind"))


@pytest.fixture(scope="module")
def enumerated(tmp_path_factory):
    """Every scheme by an ordinary fibre study, cheapest first, at the more dangerous site."""
    folder = tmp_path_factory.mktemp("optimize")
    results = run_study(load_study(write_short(folder, EVERY_SCHEME)), folder / "out", jobs=1)
    table = results.comparison.query("limit_state == 'CP' and site == 'Guwahati'")
    return folder, table.sort_values("cost").set_index("frame")


@pytest.fixture(scope="module")
def searched(enumerated):
    """The command, with a target that the two cheapest schemes miss."""
    folder, table = enumerated
    target = round(table["reliability_index"].iloc[:2].max() + 0.01, 3)
    study = write_short(folder, aiming_at(target))
    ran = seisrel("optimize", study, "--out", folder / "out", "--jobs", 1, "--json")
    assert ran.returncode == 0, ran.stderr
    return folder / "out", target, json.loads(ran.stdout)


@pytest.fixture(scope="module")
def resumed(searched, tmp_path_factory):
    """The same search again, with a DL target that nothing meets."""
    folder = shutil.copytree(searched[0], tmp_path_factory.mktemp("resumed") / "out")
    text = aiming_at(searched[1]).replace("CP =", "DL = 5, CP =")
    return run_optimization(load_optimization(write_short(folder, text)), folder, jobs=1)


@pytest.fixture
def folder(searched, tmp_path):
    return shutil.copytree(searched[0], tmp_path / "out")


def test_where_the_frame_as_designed_meets_the_target_it_is_the_answer(tmp_path):
    given = ("[building]", "[building]\ncapacities = { DL = 0.005, SD = 0.015, CP = 0.03 }")
    few = ("[0.2, 1.2]", "[0.1, 0.6]\nsamples = 5")
    keys = "factors = [2.5]\ncandidates = 2\nfinalists = 1\ncompare = []"
    study = write_short(tmp_path, aiming_at(1, keys), given, few)
    with users_files(tmp_path / "out", "front.csv", "finalists.html", "report.html"):
        ran = seisrel("optimize", study, "--out", tmp_path / "out", "--jobs", 1, "--json")
    answer = json.loads(ran.stdout)["answer"]
    assert (answer["frame"], answer["site"], answer["fidelity"]) == ("MF1", "Guwahati", "fibre")
    usual = pd.read_csv(tmp_path / "out" / "reliability.csv")
    indices = usual.query("frame == 'MF1' and limit_state == 'CP'")["reliability_index"]
    assert answer["reliability_index"] == pytest.approx(indices.min())


@pytest.mark.slow
def test_the_answer_is_the_cheapest_that_enumeration_finds(enumerated, searched):
    table, (_, target, document) = enumerated[1], searched
    enough = table[table["reliability_index"] >= target]
    assert document["answer"]["frame"] == enough.index[0]
    for column in ("reliability_index", "cost", "governing_storey"):
        assert document["answer"][column] == pytest.approx(enough.iloc[0][column])
    assert document["answer"]["site"] == "Guwahati"
    assert enough.index[0] in document["conclusions"][0]
    assert "not exhaustive" in document["conclusions"][-1]


@pytest.mark.slow
def test_with_nothing_to_compare_the_search_finds_the_cheapest_itself(enumerated, searched, folder):
    study = write_short(folder, aiming_at(searched[1], "factors = [2.5]\ncompare = []"))
    results = run_optimization(load_optimization(study), folder, jobs=1)
    columns_only = enumerated[1].drop("IS1893:2002").rename({"lower-half-2.5": "MF2.5"})
    enough = columns_only[columns_only["reliability_index"] >= searched[1]]
    assert results.answer == enough.index[0]


@pytest.mark.slow
def test_only_fibre_results_fill_the_index(enumerated, searched):
    front = pd.read_csv(searched[0] / "front.csv").set_index("frame")
    fibre, fast = (front[front["fidelity"] == kind] for kind in ("fibre", "fast"))
    assert {"IS1893:2002", "lower-half-2.5"} <= set(fibre.index)
    expected = enumerated[1].loc[fibre.index, "reliability_index"]
    assert list(fibre["reliability_index"]) == pytest.approx(list(expected))
    assert (fibre["fast_index"] != fibre["reliability_index"]).all()
    assert len(fast) and fast[["reliability_index", "lower", "upper"]].isna().all(axis=None)
    assert set(fast["verdict"]) == {"not confirmed"} and not fast["on_fibre_front"].any()
    usual = pd.read_csv(searched[0] / "reliability.csv")
    assert (set(usual["frame"]), set(usual["fidelity"])) == (set(fibre.index), {"fibre"})


@pytest.mark.slow
def test_the_report_has_the_answer_and_its_links_lead_somewhere(searched):
    page = (searched[0] / "report.html").read_text("utf-8")
    assert f"<strong>{searched[2]['conclusions'][0]}</strong>" in page
    assert all(row["frame"] in page for row in searched[2]["front"])
    links = re.findall(r'href="([^"]+)"', page)
    assert len(links) == 2 and all((searched[0] / link).exists() for link in links)


@pytest.mark.slow
def test_a_search_resumes_and_screens_on_other_samples(searched, resumed):
    results, optimization, folder = resumed, resumed.optimization, resumed.folder
    assert results.answer == searched[2]["answer"]["frame"]
    designs = {results.answer: results.confirmed.study.designs[results.answer]}
    screening = run_study(optimization._fast_study(designs), folder, jobs=1)
    assert stored(folder) == stored(searched[0])
    assert not set(screening.analyses["fc_mpa"]) & set(results.confirmed.analyses["fc_mpa"])


@pytest.mark.slow
def test_a_target_out_of_reach_is_said_so_and_failed_designs_are_named(folder):
    study = write_short(folder, aiming_at(4.5, "factors = [10]\ncandidates = 2"))
    ran = seisrel("optimize", study, "--out", folder, "--jobs", 1)
    assert ran.returncode == 0
    safest = pd.read_csv(folder / "front.csv", index_col="frame")["reliability_index"].idxmax()
    assert "No scheme tried reaches the CP target of 4.50" in ran.stdout
    assert f"The safest is {safest}," in ran.stdout
    failures = pd.read_csv(folder / "failures.csv")
    assert (failures["frame"][0], set(failures["step"])) == ("MF10", {"design"})
    assert failures["reason"].str.contains("largest_column_mm = 450").all()
    for text in (ran.stdout, (folder / "report.html").read_text("utf-8")):
        assert all(name in text for name in failures["frame"])


@pytest.mark.slow
def test_the_doubts_about_an_answer_are_stated(resumed):
    results, optimization = resumed, resumed.optimization

    def said(**columns):
        return " ".join(
            conclusions(optimization, results.front.assign(**columns), results.confirmed)
        )

    assert f"{results.answer} misses the DL target of 5.00 at Bhuj" in said()
    assert "straddles" in said(verdict="meets, in doubt", lower=2.0)
    assert "too few to bound" in said(verdict="meets, in doubt", lower=-math.inf)
    assert "straddles" not in said(verdict="meets")
    assert "any storey" in said(all_storeys_index=2.0)
    assert "any storey" not in said(all_storeys_index=5.0)
    assert "for less" in said(anchored_fast_index=5.0)
    assert "for less" not in said(anchored_fast_index=2.0)
    assert "misranked" in said(fast_index=2 * results.front["reliability_index"])
    assert "misranked" not in said(fast_index=results.front["reliability_index"] + 0.3)


@pytest.mark.slow
def test_a_search_that_analyses_nothing_fails_and_leaves_no_old_answer(folder):
    crushed = ("fy_mpa = 470", "fy_mpa = 470\nmass_factor = 9")
    keys = "[optimize]\nfactors = [2.5]\ncandidates = 2\ncompare = []"
    optimization = load_optimization(write_short(folder, keys, crushed))
    with pytest.raises(AnalysisError, match=r"no scheme could be analysed.*its own weight"):
        run_optimization(optimization, folder, jobs=1)
    assert not any((folder / name).exists() for name in ("front.csv", "report.html"))


@pytest.mark.parametrize(
    ("index", "lower", "upper", "expected"),
    [
        (3.1, 3.0, 3.2, "meets"),
        (3.0, 2.9, 3.1, "meets, in doubt"),
        (3.5, math.nan, math.nan, "meets, in doubt"),
        (2.999, 2.9, 3.1, "falls short, in doubt"),
        (2.8, 2.7, 2.9, "falls short"),
    ],
)
def test_a_verdict_weighs_the_interval(index, lower, upper, expected):
    assert verdict({"reliability_index": index, "lower": lower, "upper": upper}, 3) == expected


def test_a_narrow_miss_is_not_rounded_up_to_the_target():
    assert [shown_index(each, 3) for each in (2.9996, 2.98, 3.001)] == ["2.9996", "2.98", "3.00"]
    assert shown_index(3.084, 3.083) == "3.084"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("finalist = 2", "optimize: unknown key 'finalist'; did you mean 'finalists'"),
        ("finalists = 0", "optimize: finalists is 0; give a value from 1"),
        ("candidates = 2.5", "optimize.candidates: found 2.5; give a whole number"),
        ("factors = [0.5]", "optimize: factors: a multiplication factor is 0.5; give"),
        ("factors = [1]", "optimize: factors: there is nothing to search; give a factor above 1"),
        ('limit_state = "cp"', "optimize: limit_state is 'cp'; did you mean 'CP'"),
        ('compare = ["Eurocode"]', "optimize.compare[1]: there is no scheme 'Eurocode'; did you"),
        ('compare = ["Bulgaria", "Bulgaria"]', "optimize.compare[2]: 'Bulgaria' is listed twice"),
        ('compare = [{ name = "MF2", factors = [1.5] }]', "'MF2' is empty or that of other"),
    ],
)
def test_bad_keys_are_named_with_a_remedy(tmp_path, keys, message):
    with pytest.raises(InputError, match=rf"study\.toml: .*{re.escape(message)}"):
        load_optimization(write(tmp_path, f"[optimize]\n{keys}"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"IS1893:2002"\nzone = "V"\nsoil = "medium"', '"IS456"', "choose a seismic code"),
        (STUDY[STUDY.index("[[sites]]") : STUDY.index("[design]")], "", "add [[sites]]"),
        ("[analysis]", "[analysis]\nuntil = { width = 0.1, most_runs = 99 }", "raise samples"),
    ],
    ids=["gravity", "no site", "until"],
)
def test_a_study_that_cannot_be_searched_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_optimization(write(tmp_path, "", (old, new)))


def test_a_study_with_no_design_ends_with_one_message(tmp_path):
    ran = seisrel("optimize", write_study(tmp_path))
    assert (ran.returncode, ran.stdout) == (2, "")
    assert "add a [design] table" in ran.stderr
    assert ran.stderr.count("\n") == 1


def test_a_usual_rule_that_does_not_fit_is_noted(tmp_path):
    optimization = load_optimization(write(tmp_path, "", ("open-ground-storey", "full")))
    assert list(optimization.compare) == ["lower-half-2.5"]
    assert optimization.notes[0].startswith("IS1893:2002 cannot be designed")


@pytest.mark.slow
def test_the_example_has_six_storeys_and_both_usual_schemes(tmp_path):
    optimization = load_optimization(init_study("optimize", tmp_path))
    schemes = {name: design.scheme.label for name, design in optimization.compare.items()}
    assert schemes == {"IS1893:2002": "MF2.5+beams", "lower-half-2.5": "MF2.5-2.5-2.5"}
    assert (optimization.study.storeys["MF1"], optimization.target) == (6, pytest.approx(3))
