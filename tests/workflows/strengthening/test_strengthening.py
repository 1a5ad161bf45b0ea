"""Strengthening by jackets, from a study file."""

from dataclasses import replace

import pytest

from seisrel.design.internal import weakened
from seisrel.errors import InputError
from seisrel.report import write_strengthening_report
from seisrel.simulation import push_storey
from seisrel.workflows import (
    Strengthening,
    load_strengthening,
    run_strengthening,
    run_study,
)
from tests.cli.users_files import users_files
from tests.support import beam, column, portal, write_study
from tests.workflows.short_records import write_short_study

STRENGTHEN = '\n[strengthen]\nframe = "bare"\n'


def two_storeys(ground, upper):
    return portal(
        storey_heights_m=[3.2] * 2,
        bay_widths_m=[4, 4],
        floor_weights_kn=[200, 200],
        columns=[[ground] * 3, [upper] * 3],
        beams=[[beam(700)] * 2] * 2,
        infill=(),
    )


def test_a_weakened_line_has_half_its_strength():
    frame = portal(beams=[[beam(1500, 6, 6)]], floor_weights_kn=[100])
    pushes = (push_storey(each, 1) for each in (frame, weakened(weakened(frame, 0), 1)))
    whole, half = ((each.shear_kn + 100 * each.drift)[each.drift < 0.08].max() for each in pushes)
    assert half / whole == pytest.approx(0.5, abs=0.02)


def test_the_work_stops_at_the_first_step_that_is_strong_enough(tmp_path):
    frame = two_storeys(column(300), column(300))
    plan = Strengthening(frame=frame, sequence="published", target_base_shear_kn=1e4)
    with users_files(tmp_path, "steps.csv", "storey_weights.csv"):
        short = run_strengthening(plan, tmp_path, jobs=1)
    assert (short.answer, len(short.steps)) == (None, 6)
    assert short.conclusions[0].startswith("No step of the sequence meets")
    assert short.storey_weights["weight"][0] > 0.95
    assert short.storey_weights["share_e"].sum() == pytest.approx(1)
    left, _, right = short.column_weights["loss"]
    # The frame is its own mirror image, and the worse direction counts.
    assert left == pytest.approx(right, abs=0.01)
    assert left > 0.05

    shears = short.steps["base_shear_kn"]
    met = run_strengthening(replace(plan, target_base_shear_kn=shears[:2].mean()), tmp_path, jobs=1)
    assert list(met.steps["step"]) == ["as built", "step 1", "everything"]
    assert (met.answer, met.steps["members"][1]) == ("step 1", 3)
    assert "jacket in turn: columns of storey 1." in write_strengthening_report(met).read_text(
        "utf-8"
    )
    easy = run_strengthening(replace(plan, target_base_shear_kn=1), tmp_path, jobs=1)
    assert easy.answer == "as built"


@pytest.mark.slow
def test_a_weak_upper_storey_raises_the_weight_of_the_one_below(tmp_path):
    plan = Strengthening(
        frame=two_storeys(column(500, 12, 25), column(250, 4, 16)), target_base_shear_kn=1
    )
    weights = run_strengthening(plan, tmp_path, jobs=1).storey_weights
    assert list(weights["share_e"]) == pytest.approx([0, 1], abs=0.01)
    assert list(weights["weight"]) == pytest.approx([0.5, 0.5])


@pytest.mark.slow
def test_each_step_has_the_index_that_a_study_of_its_frame_has(tmp_path):
    target = "[reliability]\ntargets = { CP = 9 }\n"
    plan = load_strengthening(write_short_study(tmp_path, extra=STRENGTHEN + target))
    results = run_strengthening(plan, tmp_path, jobs=1)
    steps = results.steps.set_index("step")
    assert list(steps["group"]) == [
        "none",
        "columns of storey 1",
        "beams of storey 1",
        "every member",
    ]
    assert steps["reliability_index"]["everything"] > steps["reliability_index"]["as built"]
    assert "Reliability index at CP against cost" in write_strengthening_report(results).read_text(
        "utf-8"
    )
    assert (tmp_path / "steps.html").exists()
    alone = run_study(
        replace(plan.study, frames={"bare": plan.frame}), tmp_path, jobs=1
    ).reliability
    assert alone["reliability_index"].iloc[-1] == steps["reliability_index"]["as built"]

    between = {"CP": steps["reliability_index"][:2].mean()}
    met = run_strengthening(
        replace(plan, study=replace(plan.study, targets=between)), tmp_path, jobs=1
    )
    assert met.answer == "step 1"


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("\n[strengthen]\n", 'say which frame, as in frame = "open"'),
        ('\n[strengthen]\nframe = "bar"\n', "did you mean 'bare'"),
        (STRENGTHEN + 'sequence = "publish"\n', "did you mean 'published'"),
        (STRENGTHEN + "jacket = { thickness_mm = 0.1 }\n", "jacket: thickness_mm is 0.1"),
        (STRENGTHEN + "jacket = { thickness = 100 }\n", "did you mean 'thickness_mm'"),
        (STRENGTHEN + '[damage]\nrule = "energy"\npark_ang_beta = 0.1\n', "a damage rule"),
    ],
)
def test_slips_are_named(tmp_path, extra, message):
    with pytest.raises(InputError, match=message):
        load_strengthening(write_study(tmp_path, extra=extra))
