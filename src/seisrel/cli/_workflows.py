"""The table of workflows, and checking and running a study file by it.

This module imports the library, so a command imports it only when it runs.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from seisrel import workflows
from seisrel.cli import _summaries
from seisrel.cli._options import results_folder
from seisrel.cli._output import progress_display
from seisrel.cli._summaries import Summary
from seisrel.workflows.internal import likely_slips, top_level_keys

_Loaded = TypeVar("_Loaded")


@dataclass(frozen=True)
class Workflow(Generic[_Loaded]):
    """What a command does with a study file.

    Attributes
    ----------
    table
        The TOML table that marks a file as this workflow's, or None for any file.
    load, run
        The public functions that read such a file, and that run what was read.
    check
        What `seisrel check` says of it. Without one, the table only adds to an ordinary study: it
        is loaded, and the check goes on down `WORKFLOWS`.
    study
        The `Study` in what was read, if there is one, whose likely slips are warned of.
    """

    table: str | None
    load: Callable[[Path], _Loaded]
    run: Callable[..., Any]
    check: Callable[[_Loaded, int | None], Summary] | None = None
    study: Callable[[_Loaded], workflows.Study | None] | None = None


# By command, in the order in which `seisrel check` tries them. The one for any file comes last.
WORKFLOWS: dict[str, Workflow[Any]] = {
    "calibrate": Workflow(
        table="tests",
        load=workflows.load_calibration,
        run=workflows.run_calibration,
        check=_summaries.of_calibration,
    ),
    "train": Workflow(
        table="train",
        load=workflows.load_training,
        run=workflows.run_training,
        check=_summaries.of_training,
    ),
    "optimize": Workflow(
        table="optimize",
        load=workflows.load_optimization,
        run=workflows.run_optimization,
        study=lambda optimization: optimization.study,
    ),
    "pushover": Workflow(
        table="pushover", load=workflows.load_pushovers, run=workflows.run_pushovers
    ),
    "strengthen": Workflow(
        table="strengthen",
        load=workflows.load_strengthening,
        run=workflows.run_strengthening,
        study=lambda strengthening: strengthening.study,
    ),
    "classes": Workflow(
        table="classes",
        load=workflows.load_classes,
        run=workflows.run_classes,
        check=_summaries.of_classes,
        study=lambda classes: classes.study,
    ),
    "run": Workflow(
        table=None,
        load=workflows.load_study,
        run=workflows.run_study,
        check=_summaries.of_study,
        study=lambda study: study,
    ),
}


def check_file(path: Path, jobs: int | None) -> Summary:
    """Load the file for each workflow whose table it has, as far as the first with a check."""
    tables = {*top_level_keys(path), None}
    for workflow in sorted(WORKFLOWS.values(), key=lambda each: each.table is None):
        if workflow.table in tables:
            loaded = workflow.load(path)
            if workflow.check:
                return workflow.check(loaded, jobs)
    raise AssertionError("the last workflow checks any file")


def run_file(command: str, path: Path, out: Path | None, **options: Any) -> Any:
    """The results of the command's workflow. Unless `options` have a `progress`, it gets bars."""
    workflow = WORKFLOWS[command]
    loaded, folder = workflow.load(path), results_folder(path, out)
    study = workflow.study(loaded) if workflow.study else None
    for slip in likely_slips(study) if study else ():
        print(f"Warning: {slip}", file=sys.stderr)
    if "progress" in options:
        return workflow.run(loaded, folder, **options)
    with progress_display() as progress:
        return workflow.run(loaded, folder, progress=progress, **options)
