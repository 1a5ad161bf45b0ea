import html
import json
import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from seisrel.report import write_report
from seisrel.workflows import run_study
from tests.report.pictures import sources_in, texts_of


def page_of(study, folder):
    results = run_study(study, folder)
    return results, write_report(results).read_text(encoding="utf-8")


@pytest.mark.stack
def test_the_page_leads_with_the_answer_and_stands_alone(small_results, stored_folder):
    study = replace(small_results.study, title="<b>Tom & $\\Jerry$</b>")
    results, page = page_of(study, stored_folder)
    answer = page[: page.index("<img")]
    shown = re.findall(r"<strong>([\d.]+)</strong> (meets it|falls short)", answer)
    assert shown == [
        (f"{row.reliability_index:.2f}", "meets it" if row.meets_target else "falls short")
        for row in results.reliability.itertuples()
    ]
    kinds = " ".join(dict.fromkeys(re.findall(r'alt="(\w+):', page)))
    assert kinds == "drawings pushovers spectra clouds profiles fragility hazard reliability risk"
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert "<b>Tom" not in page


def test_failed_runs_are_named_with_their_effect(small_results, stored_folder):
    with closing(sqlite3.connect(stored_folder / "results.sqlite")) as store, store:
        query = "SELECT key, result FROM results WHERE result LIKE '%completed%' ORDER BY key"
        key, result = store.execute(query).fetchone()
        failed = json.loads(result) | {"outcome": "unconverged", "messages": "no equilibrium"}
        store.execute("UPDATE results SET result = ? WHERE key = ?", (json.dumps(failed), key))
        store.execute("DELETE FROM checksums WHERE key = ?", (key,))
    _, page = page_of(small_results.study, stored_folder)
    for text in ("1 of 14 analyses are unconverged", "could move an index", "no equilibrium"):
        assert text in page


def test_a_study_with_no_site_reports_its_fragility(small_results, stored_folder):
    study = small_results.study
    study = replace(study, frames={"bare": study.frames["bare"]}, sites={})
    results, page = page_of(study, stored_folder)
    assert "No site is given" in page
    assert f"{results.fragility.median_g[0]:.3f}" in page


def test_users_names_stay_text_in_the_page_and_its_plots(small_results, stored_folder):
    study, names, site = small_results.study, ["<b>x</b>", "_under"], '_$a$"b'
    study = replace(
        study,
        frames=dict.fromkeys(names, study.frames["bare"]),
        sites={site: study.sites["Guwahati"]},
        prices=replace(study.prices, currency="<b>$c$"),
    )
    _, page = page_of(study, stored_folder)
    assert "<b>" not in page
    assert f'<td class="text">{site}</td>' in html.unescape(page)
    assert {*names, "Cost (<b>$c$)"} <= set(texts_of(sources_in(page, "costs")[0]))
    assert site in texts_of(sources_in(page, "hazard")[0])


def test_a_lone_frames_page_shows_no_key_and_no_comparison_that_is_not_there(
    small_results, stored_folder
):
    study = small_results.study
    _, page = page_of(replace(study, frames={"bare": study.frames["bare"]}), stored_folder)
    cells = " ".join(re.findall(r"<t[dh][^>]*>([^<]*)", page))
    assert "Concrete strength (MPa)" in cells
    assert not re.search(r"_|\b(nan|inf|None)\b", cells)
    for absent in ("differences.csv", "Cannot be told apart", "Margin on infilled"):
        assert absent not in page
