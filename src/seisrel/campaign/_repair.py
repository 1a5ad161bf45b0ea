"""Copying what can still be read of a damaged store into a new one."""

import itertools
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from seisrel.campaign._folder import holding
from seisrel.campaign._store import STORE_NAME, check_format, checked_result, explained, open_store
from seisrel.errors import InputError, writing

_UNREADABLE = (sqlite3.DatabaseError, UnicodeDecodeError)
_ROW = "SELECT key, kind, solver_version, seisrel_version, CAST(result AS BLOB) FROM results"
_CHECKSUM = "SELECT key, crc32 FROM checksums"
# Rows are numbered in the order of their writing, so this many missing in a row is the end.
_LONGEST_GAP = 20_000


class Repaired(NamedTuple):
    kept: int
    damaged_copy: Path


def repair_store(folder: Path) -> Repaired:
    """The old file stays beside the new one, under another name."""
    path, new = folder / STORE_NAME, folder / f".{STORE_NAME}.mended"
    if not path.is_file():
        raise InputError(f"{folder}: there is no {STORE_NAME}; give the folder of a run's results")
    with holding(folder), writing(path):
        new.unlink(missing_ok=True)
        try:
            kept = _copy(path, new)
        except _UNREADABLE as error:
            raise explained(error, path) from None
        copies = (folder / f"damaged-{number}.sqlite" for number in itertools.count(1))
        damaged_copy = path.rename(next(each for each in copies if not each.exists()))
        new.rename(path)
    return Repaired(kept, damaged_copy)


def _copy(path: Path, new: Path) -> int:
    kept = 0
    with closing(sqlite3.connect(path)) as old:
        # This lets SQLite open a file that was cut short.
        old.execute("PRAGMA writable_schema = ON")
        check_format(old, path)
        checksums = dict(_rows(old, _CHECKSUM))
        with open_store(new.parent, new.name) as store:
            for *labels, stored in _rows(old, _ROW):
                try:
                    result = checked_result(stored, checksums.get(labels[0]))
                except sqlite3.DatabaseError:
                    continue
                key, kind, solver_version, version = map(str, labels)
                store.save(key, kind, solver_version, result, version)
                kept += 1
    return kept


def _rows(connection: sqlite3.Connection, select: str) -> Iterator[Any]:
    """One at a time, since a scan would end at the first damaged page."""
    number = last = 0
    while (number := number + 1) - last < _LONGEST_GAP:
        with suppress(*_UNREADABLE):
            if row := connection.execute(f"{select} WHERE rowid = ?", (number,)).fetchone():
                last = number
                yield row
