import json

import pytest

from seisrel.cli._doctor import PARTS, examine_part
from tests.support import seisrel


@pytest.mark.slow
def test_everything_works_where_the_tests_run(tmp_path):
    ran = seisrel("doctor", "--json", cwd=tmp_path)
    findings = json.loads(ran.stdout)
    assert [found for found in findings if not found["works"]] == []
    assert (ran.returncode, len(findings), list(tmp_path.iterdir())) == (0, len(PARTS), [])


def test_a_library_that_fails_or_kills_its_process_is_named(tmp_path, monkeypatch):
    (tmp_path / "openseespy.py").write_text("raise ImportError('libblas is missing')")
    (tmp_path / "openturns.py").write_text("import os; os._exit(7)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    parts = {part.name: part for part in PARTS}
    solver, sampling = (examine_part(parts[name]) for name in ("OpenSees", "Sampling"))
    assert (solver.works, sampling.works) == (False, False)
    assert "libblas is missing" in solver.detail
    assert "died with status 7" in sampling.detail
    assert sampling.remedy == "pip install --force-reinstall openturns"
