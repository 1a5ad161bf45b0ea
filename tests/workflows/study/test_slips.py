"""Studies that can be read, and are unlikely to be what was meant."""

import json
from dataclasses import replace

import pytest

from seisrel.errors import AnalysisError
from seisrel.sampling import Variable
from seisrel.workflows import load_study, run_study
from seisrel.workflows.study import _histories
from seisrel.workflows.study._slips import likely_slips
from tests.support import seisrel, write_study

WEIGHT = "floor_weights_kn = 250"


def test_tonnes_and_metres_a_second_squared_are_questioned_before_the_run(tmp_path):
    assert not list(likely_slips(load_study(write_study(tmp_path))))
    study = write_study(tmp_path, (WEIGHT, "floor_weights_kn = 25"), ("[0.1, 0.9]", "[1, 8.8]"))
    scaled, light = json.loads(seisrel("check", study, "--json").stdout)["notes"]
    assert "8.8, beyond any earthquake" in scaled
    assert "open, bare weigh no more than" in light
    # A file in the folder's place ends the run at once.
    assert seisrel("run", study, "--out", study).stderr.startswith(f"Warning: {scaled}")


def test_a_long_study_stops_at_once_if_its_weakest_sample_cannot_stand(tmp_path, monkeypatch):
    monkeypatch.setattr(_histories, "LONG_CPU_S", 0)
    given = (WEIGHT, f"{WEIGHT}\ncapacities = {{ DL = 0.005, SD = 0.01, CP = 0.02 }}")
    heavy = {"mass_factor": Variable(distribution="uniform", lower=1, upper=10)}
    study, stages = load_study(write_study(tmp_path, given)), set()
    with pytest.raises(AnalysisError, match="cannot carry its own weight in case"):
        run_study(
            replace(study, variables=study.variables | heavy),
            tmp_path / "out",
            progress=lambda stage, _: stages.add(stage),
        )
    assert stages == {"Weakest first"}
