import contextlib
import importlib
import io
import math
import pkgutil
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize
from scipy.stats import binom, norm

import seisrel
from seisrel.cli._app import app
from tests.support import ROOT

MANUAL = (ROOT / "docs/python.md").read_text("utf-8")
WHOLE_STUDY, *EXAMPLES = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", MANUAL, re.S)
DECIMAL = re.compile(r"(?<!\S)-?\d+\.(\d+)")


def differences(printed, shown):
    """Words and whole numbers must be equal. A decimal may be one off in its last place."""
    if DECIMAL.sub("#", printed) != DECIMAL.sub("#", shown):
        return [(printed, shown)]
    return [
        (found[0], expected[0])
        for found, expected in zip(DECIMAL.finditer(printed), DECIMAL.finditer(shown), strict=True)
        if abs(float(found[0]) - float(expected[0])) > 1.5 * 10 ** -len(expected[1])
    ]


@pytest.mark.parametrize(
    ("printed", "agrees"),
    [
        ("MF2-1.5: 12 runs, index 2.51", True),
        ("MF2-1.5: 12 runs, index 2.52", False),
        ("MF2-1.5: 12 runs, index -2.50", False),
        ("MF2-1.5: 12 runs, index nan", False),
        ("MF2-1.5: 13 runs, index 2.50", False),
        ("MF2-1.6: 12 runs, index 2.50", False),
        ("MF2-1.5: 12 cases, index 2.50", False),
    ],
)
def test_output_may_differ_only_by_rounding(printed, agrees):
    assert (differences(printed, "MF2-1.5: 12 runs, index 2.50") == []) == agrees


def test_every_example_is_followed_by_its_output():
    assert MANUAL.count("```python") == 1 + len(EXAMPLES)
    assert [code for code, _ in (WHOLE_STUDY, *EXAMPLES) if "```" in code] == []


@pytest.mark.slow
@pytest.mark.stack
def test_the_whole_study_runs_as_a_script_with_no_main_guard(tmp_path):
    code, shown = WHOLE_STUDY
    assert "run_study(" in code and "__main__" not in code
    (tmp_path / "example.py").write_text(code, encoding="utf-8")
    ran = subprocess.run(
        [sys.executable, "example.py"], capture_output=True, text=True, cwd=tmp_path
    )
    assert (ran.returncode, ran.stderr.replace("Process 0 Terminating", "").strip()) == (0, "")
    assert differences(ran.stdout, shown) == []


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """Runs an example once, by a piece of its code. Gives what it printed, and its variables."""
    ran = {}

    def run(piece):
        (code,) = (code for code, _ in EXAMPLES if piece in code)
        if code not in ran:
            variables, folder = {}, tmp_path_factory.mktemp("example")
            with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(code, variables)
            ran[code] = printed.getvalue(), variables | {"cwd": folder}
        return ran[code]

    return run


@pytest.mark.stack
@pytest.mark.parametrize(("code", "shown"), EXAMPLES, ids=range(1, len(EXAMPLES) + 1))
def test_an_example_prints_what_the_manual_shows(example, code, shown):
    assert differences(example(code)[0], shown) == []


def likeliest(log_likelihood, start):
    options = {"xatol": 1e-7, "fatol": 1e-10}
    return minimize(lambda x: -log_likelihood(*x), start, method="Nelder-Mead", options=options).x


def rate_at_guwahati(median, dispersion):
    """By quadrature, on the parabola in logarithms through the three published points."""
    rates = -np.log1p(-np.array([0.5, 0.1, 0.02])) / 50
    parabola = np.poly1d(np.polyfit(np.log([0.28, 0.67, 1.35]), np.log(rates), 2))
    centre = math.log(median)
    return quad(lambda z: math.exp(parabola(centre + dispersion * z)) * norm.pdf(z), -9, 9)[0]


def test_the_cloud_example_agrees_with_a_tobit_fit_and_quadrature(example):
    x, y = np.log([0.1, 0.3, 0.5, 0.7, 0.9]), np.log([0.004, 0.011, 0.031, 0.035, 0.10])

    def log_likelihood(log_a, b, log_sigma):
        law = log_a + b * x, math.exp(log_sigma)
        return norm.logpdf(y, *law)[:4].sum() + norm.logsf(y, *law)[4]

    log_a, b, log_sigma = likeliest(log_likelihood, [-3, 1, -1])
    median = math.exp((math.log(0.03) - log_a) / b)
    dispersion = math.hypot(math.exp(log_sigma) * math.sqrt(5 / 3), 0.43) / b
    probability = 1 - math.exp(-50 * rate_at_guwahati(median, dispersion))
    by_hand = (
        f"median {median:.3f} g, dispersion {dispersion:.3f}\n"
        f"in 50 years: probability {probability:.3f}, index {norm.isf(probability):.3f}\n"
    )
    assert differences(example("fit_demand(")[0], by_hand) == []


def test_the_stripes_example_agrees_with_a_binomial_fit_and_quadrature(example):
    def log_likelihood(median, dispersion):
        shares = norm.cdf(np.log(np.array([0.3, 0.6, 0.9, 1.4]) / median) / dispersion)
        return binom.logpmf([0, 4, 15, 31], 40, shares).sum()

    median, dispersion = likeliest(log_likelihood, [1, 0.5])
    index = norm.isf(1 - math.exp(-rate_at_guwahati(median, dispersion)))
    found = example("fit_stripes(")[1]
    assert (found["curve"].median, found["curve"].dispersion, found["index"]) == pytest.approx(
        (median, dispersion, index), rel=1e-4
    )


def test_the_design_example_has_the_base_shear_of_is_1893_by_hand(example):
    design = example("design_frame(")[1]["design"]
    columns, beams = (
        [25e-6 * row[0].width_mm * row[0].depth_mm for row in members]  # kN/m
        for members in (design.frame.columns, design.frame.beams)
    )
    slabs, live = 2 * 4.75 * 50, 0.25 * 3 * 50  # none of the roof's live load counts
    wall = 20 * 0.23 * 10 * (3.2 - design.frame.beams[1][0].depth_mm / 1000)
    # The lower half of the ground storey's columns moves with the ground.
    weight = slabs + live + wall + 10 * sum(beams) + 3 * 3.2 * (columns[0] / 2 + columns[1])
    # Z/2 · I/R · Sa/g, in zone IV and on the spectrum's plateau
    assert design.base_shear_kn == pytest.approx(0.24 / 2 * 1 / 5 * 2.5 * weight)


def test_the_index_example_agrees_with_park_and_ang_on_the_raw_history(example):
    found = example("member_index(")[1]
    history = pd.read_csv(found["cwd"] / "my-study/simulated-tests/simulated-A1.csv")
    mm, kn = history.iloc[: history["force_kn"].idxmax() + 1].to_numpy().T
    energy = np.sum(np.diff(mm) * (kn[1:] + kn[:-1]) / 2)
    ultimate = 0.08 * 1850
    by_hand = mm[-1] / ultimate + 0.12 * energy / (0.85 * kn[-1] * ultimate)
    assert found["index"] == pytest.approx(by_hand)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    pages, broken = sorted(ROOT.glob("docs/*.md")), []
    for page in (ROOT / "README.md", *pages):
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, file, anchor))
    assert broken == []
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in pages if f"(docs/{page.name})" not in readme] == []


def test_every_command_and_public_name_is_in_the_manual():
    commands = (ROOT / "docs/commands.md").read_text("utf-8")
    names = [each.callback.__name__.replace("_", "-") for each in app.registered_commands]
    assert [name for name in names if f"`seisrel {name} " not in commands] == []
    rows = re.findall(
        r"^\| `(\w+)` \| (.*) \|$", (ROOT / "docs/python.md").read_text("utf-8"), re.M
    )
    packages = [each.name for each in pkgutil.iter_modules(seisrel.__path__)]
    assert {package: re.findall(r"\w+", listed) for package, listed in rows} == {
        package: importlib.import_module(f"seisrel.{package}").__all__
        for package in packages
        if not package.startswith(("_", "assessment", "cli", "modelling", "tables"))
    }
