"""One of a study's analyses as a script that needs only OpenSeesPy."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from seisrel.buildings.internal import require_plane
from seisrel.campaign import Progress, TimeHistoryCase, run_cases
from seisrel.campaign.internal import ScriptCase
from seisrel.errors import InputError, require_between, suggestion
from seisrel.tables import write_text
from seisrel.workflows.common import match_cases
from seisrel.workflows.study._plan import plan_study
from seisrel.workflows.study._study import Study


def export_case(
    study: Study,
    frame: str,
    case: int,
    path: Path,
    folder: Path,
    progress: Callable[[Progress], None],
) -> None:
    """`case` counts from 1, as in analyses.csv. `folder` holds the cache of matched records."""
    if study.models:
        raise InputError("the study's models are scripts already; only frames can be exported")
    if study.fidelity == "fast":
        raise InputError('only the fibre model can be exported; remove fidelity = "fast"')
    if frame not in study.frames:
        raise InputError(f"there is no frame '{frame}'; {suggestion(frame, study.frames)}")
    require_plane(study.frames[frame], "an exported script")
    planned = study.runs_a_frame * max(len(study.stripes), 1)
    require_between("--case", case, 1, planned)
    if path.exists():
        raise InputError(f"{path}: the file exists; give another with --to, or move it away")
    cases = match_cases(study.records, study.target_spectrum)
    matched = run_cases(cases, folder, progress=progress) if cases else []
    chosen = plan_study(study, matched).time_histories[frame][case - 1]
    assert isinstance(chosen, TimeHistoryCase)
    # A worker keeps the solver's messages off the terminal.
    with tempfile.TemporaryDirectory(prefix="seisrel-") as scratch:
        (script,) = run_cases([ScriptCase(analysis=chosen)], scratch)
    write_text(script, path)
