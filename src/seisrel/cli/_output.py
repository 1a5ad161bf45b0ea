"""Results on standard output, and progress on standard error."""

import json
import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from seisrel.campaign import Progress

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]

_LOG_INTERVAL_S = 15.0


def print_json(document: Any) -> None:
    print(json.dumps(_finite(document), indent=2))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], *, names: int = 1) -> None:
    """The first `names` columns are text. Never cut to the terminal's width, which hides digits."""
    lines = [headings, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (
            cell.ljust(width) if index < names else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


def print_answer(notes: Sequence[str], conclusions: Sequence[str], report: Path) -> None:
    print()
    for note in notes:
        print(f"Note: {note}")
    print("", *conclusions, f"\nReport: {report}", sep="\n")


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def period(years: float) -> str:
    return "1 year" if years == 1 else f"{years:g} years"


@contextmanager
def progress_display() -> Iterator[Callable[[str, "Progress"], None]]:
    """A bar for each stage on a terminal; a line now and then in a log."""
    from rich import console, progress

    terminal = console.Console(stderr=True)
    columns = ("{task.description:<14}", progress.BarColumn(), "{task.fields[status]}")
    bars = progress.Progress(*columns, console=terminal, disable=not terminal.is_terminal)
    stages: dict[str, tuple[progress.TaskID, float]] = {}
    logged_s = -math.inf

    def show(stage: str, state: "Progress") -> None:
        nonlocal logged_s
        now_s = time.monotonic()
        if stage not in stages:
            stages[stage] = bars.add_task(stage, total=1, status=""), now_s
        task, started_s = stages[stage]
        status = _status(state, now_s - started_s)
        bars.update(task, completed=state.share_done, status=status)
        if bars.disable and (state.done == state.total or now_s - logged_s > _LOG_INTERVAL_S):
            print(f"{stage}: {status}", file=sys.stderr, flush=True)
            logged_s = now_s

    with bars:
        yield show


def _status(state: "Progress", elapsed_s: float) -> str:
    status = f"{state.done}/{state.total}"
    if state.reused:
        status += f" ({state.reused} already stored)"
    if state.share_done > 0 and state.done < state.total:
        status += f", about {duration(elapsed_s * (1 / state.share_done - 1))} left"
    return status


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
