"""A frame that fails at any step comes back as its failure, and the others go on."""

import re
import shutil
from dataclasses import replace

import pandas as pd
import pytest

from seisrel.capacity import StoreyCapacity
from seisrel.errors import AnalysisError
from seisrel.hazard import read_hazard
from seisrel.workflows import Precision, Study, run_study
from seisrel.workflows.common import Runner
from seisrel.workflows.run import require_assessed
from seisrel.workflows.study import Step, _histories, analyse_study
from tests.support import beam, column, portal, sine

SOUND = portal()
# Its beam hinges under gravity.
OVERLOADED = portal(storey_heights_m=[16], floor_weights_kn=[600])
# It stands, but far beyond its buckling load, so any sway brings it down.
SLENDER = portal(
    storey_heights_m=[20],
    bay_widths_m=[2],
    floor_weights_kn=[1000],
    columns=[[column(250, 4, 12)] * 2],
    beams=[[beam(900)]],
)
# Nearly every run takes it past the study's collapse drift, which leaves too few to fit.
WEAK = portal(storey_heights_m=[2.2], bay_widths_m=[2], columns=[[column(170, 4, 6)] * 2])
GIVEN = [StoreyCapacity(dl=0.005, sd=0.01, cp=0.02)]
RECORDS = [replace(sine(1, period_s, 1, 0.01), name=f"{period_s} s") for period_s in (0.6, 0.7)]
OWN_WEIGHT = "it cannot carry its own weight"


def study_of(given=(), **frames):
    """The frames named in `given` skip their pushovers."""
    return Study(
        frames={"sound": SOUND} | frames,
        capacities=dict.fromkeys(given, GIVEN),
        records=RECORDS,
        samples=6,
        scale_to=(0.2, 0.4),
        collapse_drift=0.03,
        sites={"Bhuj": read_hazard("bhuj")},
    )


def analysed(study, folder, **options):
    """With the stages that had cases."""
    stages = {}
    run = Runner(folder=folder, jobs=1, progress=lambda stage, _: stages.setdefault(stage))
    return analyse_study(study, run, **options), list(stages)


def steps(analysis):
    assert all(name == failure.frame for name, failure in analysis.failures.items())
    return {name: failure.step for name, failure in analysis.failures.items()}


def index(analysis):
    return analysis.assessments["sound"].reliability("CP", "Bhuj").risk.reliability_index


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("analysis")


@pytest.fixture(scope="module")
def mixed(store):
    frames = {"weak": WEAK, "unpushed": OVERLOADED, "slender": SLENDER}
    study = study_of(["weak", "unpushed"], **frames, overloaded=OVERLOADED, twin=OVERLOADED)
    return analysed(study, store)[0]


@pytest.fixture
def folder(store, mixed, tmp_path):
    return shutil.copytree(store, tmp_path / "out")


def test_each_failure_names_its_frame_its_step_and_its_reason(mixed):
    assert steps(mixed) == {
        "overloaded": Step.PUSHOVERS,
        "twin": Step.PUSHOVERS,
        "slender": Step.CAPACITIES,
        "weak": Step.FITS,
        "unpushed": Step.GRAVITY,
    }
    for name, start in (
        ("overloaded", f"{OWN_WEIGHT}; check"),
        ("twin", f"{OWN_WEIGHT}; check"),
        ("slender", "storey 1 has no lateral strength"),
        ("weak", r"storey 1: \d of 6 runs gave a final demand"),
        ("unpushed", f"{OWN_WEIGHT} in case 1, 2, 3, 4, 5, 6"),
    ):
        assert re.match(start, mixed.failures[name].reason)


def test_the_sound_frame_is_assessed_as_if_alone_and_no_table_is_written(mixed, store, folder):
    assert list(mixed.assessments) == ["sound"]
    assert not list(store.glob("*.csv"))
    alone = run_study(study_of(), folder, jobs=1).reliability.set_index("limit_state")
    assert index(mixed) == alone.loc["CP", "reliability_index"]


def test_a_frame_that_fails_early_is_not_shaken(mixed):
    assert list(mixed.runs.histories) == ["sound", "weak", "unpushed"]


def test_a_fast_model_that_cannot_be_corrected_fails_alone(folder):
    study = study_of(["unpushed"], unpushed=OVERLOADED)
    analysis, _ = analysed(replace(study, fidelity="fast", fibre_runs=3), folder)
    assert (list(analysis.assessments), steps(analysis)) == (
        ["sound"],
        {"unpushed": Step.CORRECTION},
    )
    assert analysis.failures["unpushed"].reason.startswith("both models finished only 0 of 3")


def test_a_long_study_drops_a_frame_whose_weakest_sample_cannot_stand(mixed, folder, monkeypatch):
    monkeypatch.setattr(_histories, "LONG_CPU_S", 0)
    analysis, stages = analysed(study_of(["unpushed"], unpushed=OVERLOADED), folder)
    assert stages == ["Pushovers", "Weakest first", "Time histories"]
    assert (list(analysis.runs.histories), steps(analysis)) == (
        ["sound"],
        {"unpushed": Step.GRAVITY},
    )
    assert index(analysis) == index(mixed)


def test_later_rounds_go_on_without_a_frame_that_failed(folder):
    study = replace(study_of(["weak"], weak=WEAK), until=Precision(width=0.005, most_runs=8))
    analysis, _ = analysed(study, folder)
    assert steps(analysis) == {"weak": Step.FITS}
    assert [each.runs for each in analysis.rounds] == [6, 8]


@pytest.mark.slow
def test_a_pushover_that_crashes_fails_its_frame_alone(mixed, folder):
    # The sound frame's analyses are stored, so the time limit meets only the other's.
    study = replace(study_of(hung=portal(floor_weights_kn=[9000])), time_limit_s=1e-3)
    analysis, _ = analysed(study, folder)
    assert steps(analysis) == {"hung": Step.PUSHOVERS}
    assert analysis.failures["hung"].reason.startswith("the pushover of storey 1 crashed")
    assert index(analysis) == index(mixed)


def test_a_run_stops_before_the_time_histories_if_a_pushover_fails(folder):
    stages = set()
    with pytest.raises(AnalysisError, match=f"^frame 'overloaded': {OWN_WEIGHT}; check"):
        run_study(
            study_of(overloaded=OVERLOADED),
            folder,
            jobs=1,
            progress=lambda stage, _: stages.add(stage),
        )
    assert stages == {"Pushovers"}


def test_a_trial_that_cannot_be_fitted_leaves_the_runs_that_its_message_points_to(folder):
    analysis, _ = analysed(study_of(["weak"], weak=WEAK), folder)
    with pytest.raises(AnalysisError, match=r"^frame 'weak' \(its runs are in .*\): storey 1: "):
        require_assessed(analysis, folder)
    runs = pd.read_csv(folder / "analyses.csv")
    assert list(runs["frame"]) == ["sound"] * 6 + ["weak"] * 6
