"""Replacing an earlier run's files in an output folder, and sparing those of the user."""

import itertools
import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from seisrel.errors import writing
from seisrel.tables import write_table, write_text

REPORT_NAME = "report.html"
_LIST_NAME = ".seisrel-tables"
# As in members.csv or report.html. Nobody has a training_runs.csv by chance.
_COMMON_NAME = re.compile(r"[a-z]+\.\w+")


def write_tables(
    folder: Path, tables: Mapping[str, pd.DataFrame], stale: Sequence[str] = ()
) -> None:
    """Our `stale` files go first, so that none passes for this run's.

    A file of the user's is set aside if it would be written over, and otherwise left alone.
    """
    files = {f"{name}.csv": table for name, table in tables.items() if len(table.columns)}
    with writing(folder):
        ours = _our_tables(folder)
        for name in dict.fromkeys([*stale, *files]):
            path = folder / name
            if path.is_file() and name not in ours and _is_foreign(path):
                if name in files or path.suffix != ".csv":
                    _set_aside(path)
            elif name in stale:
                with writing(path):
                    path.unlink(missing_ok=True)
    write_text("\n".join(sorted((ours - set(stale)) | set(files))), folder / _LIST_NAME)
    for name, table in files.items():
        write_table(table, folder / name)


def _our_tables(folder: Path) -> set[str]:
    if (folder / _LIST_NAME).exists():
        return set((folder / _LIST_NAME).read_text("utf-8", errors="replace").split())
    # A study's folder that has lost its list, or never had one
    is_a_study = _start(folder / "analyses.csv").startswith(b"frame,case,record,")
    found = folder.glob("*.csv") if is_a_study else ()
    return {path.name for path in found if _start(path).startswith(b"frame,")}


def _is_foreign(path: Path) -> bool:
    is_marked = path.suffix != ".csv" and b"seisrel" in _start(path)
    return bool(_COMMON_NAME.fullmatch(path.name)) and not is_marked


def _start(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(1000)


def _set_aside(path: Path) -> None:
    names = (path.with_stem(f"{path.stem}-yours-{number}") for number in itertools.count(1))
    moved = path.rename(next(each for each in names if not each.exists()))
    logging.getLogger("seisrel").warning(
        "Warning: %s is now %s, because a result has that name.", path, moved.name
    )
