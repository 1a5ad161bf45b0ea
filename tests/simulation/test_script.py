import json
import subprocess
import sys
from dataclasses import replace

import pytest

from seisrel.simulation import export_script, shake
from tests.support import cut, four_storeys, p695, portal

pytestmark = pytest.mark.stack

NAME = 'é"""\'\nraise SystemExit($version)'


@pytest.mark.parametrize(
    ("frame", "pga_g", "outcome"),
    [(four_storeys("4O1"), 0.5, "completed"), (portal(floor_weights_kn=[600]), 4.0, "collapsed")],
)
def test_the_script_reproduces_the_analysis_without_seisrel(tmp_path, frame, pga_g, outcome):
    record = replace(cut(p695("02a", pga_g), 10), name=NAME)
    expected = shake(frame, record)
    (tmp_path / "frame.py").write_text(export_script(frame, record), encoding="utf-8")
    barred = "import runpy, sys; sys.modules.update(seisrel=None); runpy.run_path('frame.py')"
    done = subprocess.run(
        [sys.executable, "-c", barred], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    found = json.loads(done.stdout)
    assert found["record"] == NAME
    assert found["outcome"] == expected.outcome == outcome
    assert found["peak_drifts"] == pytest.approx(expected.peak_drifts, rel=1e-6)
    assert found["seisrel"]["peak_drifts"] == list(expected.peak_drifts)
