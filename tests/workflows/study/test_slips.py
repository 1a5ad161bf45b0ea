"""Studies that can be read, and are unlikely to be what was meant."""

import json
from dataclasses import replace

import pytest

from seisrel.errors import AnalysisError
from seisrel.sampling import Variable
from seisrel.workflows import load_study, run_study
from seisrel.workflows.study import _histories
from tests.support import seisrel, write_study

WEIGHT = "floor_weights_kn = 250"


def test_tonnes_and_metres_a_second_squared_are_questioned_before_the_run(tmp_path):
    assert json.loads(seisrel("check", write_study(tmp_path), "--json").stdout)["notes"] == []
    study = write_study(tmp_path, (WEIGHT, "floor_weights_kn = 25"), ("[0.1, 0.9]", "[1, 8.8]"))
    scaled, light = json.loads(seisrel("check", study, "--json").stdout)["notes"]
    assert "8.8, beyond any earthquake" in scaled
    assert "open, bare weigh no more than" in light
    # A file in the folder's place ends the run at once.
    assert seisrel("run", study, "--out", study).stderr.startswith(f"Warning: {scaled}")


@pytest.mark.slow
def test_a_long_study_stops_at_once_if_its_weakest_sample_cannot_stand(tmp_path, monkeypatch):
    monkeypatch.setattr(_histories, "LONG_CPU_S", 0)
    given = (WEIGHT, f"{WEIGHT}\ncapacities = {{ DL = 0.005, SD = 0.01, CP = 0.02 }}")
    heavy = {"mass_factor": Variable(distribution="uniform", lower=1, upper=10)}
    study, stages = load_study(write_study(tmp_path, given)), set()
    study = replace(
        study,
        frames={"bare": study.frames["bare"]},
        capacities={"bare": study.capacities["bare"]},
        variables=study.variables | heavy,
    )
    with pytest.raises(AnalysisError, match="cannot carry its own weight in case"):
        run_study(study, tmp_path / "out", jobs=1, progress=lambda stage, _: stages.add(stage))
    assert stages == {"Weakest first"}
