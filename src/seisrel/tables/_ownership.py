"""Telling seisrel's own outputs from a user's files, which are set aside and never lost.

A folder's ledger has a line for each file written there: its checksum, then its name. Lines are
only added, so neither a killed run nor two at once can spoil it.
"""

import itertools
import json
import logging
import re
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from seisrel.errors import writing

LEDGER_NAME = ".seisrel-files"
_REMOVED = "removed"
_BLOCK_BYTES = 2**20

# Version 0.1.0 kept no ledger. It listed some tables, and its other files are known by their start.
_OLD_LIST_NAME = ".seisrel-tables"
_OLD_FILES = {
    r".*\.html": rb'<!doctype html>.{,200}<meta name="generator" content="seisrel">',
    r".*": rb'<\?xml.{,200}<fragilityModel id="seisrel" |Written by seisrel\r?\n',
    r"posterior.*\.nc": rb"\x89HDF.*seisrel_format",
    r".*-loops\.png": rb"\x89PNG.{,100}Matplotlib",
    r"floor-indices\.json": rb'\{\s+"format": 1,\s+"reference_dt_s"',
    r"matching\.csv": rb"record,misfit,pga_g,significant_duration_s,",
    r"assets\.csv": rb"asset_id,no_damage,",
    r"assets\.geojson": rb'\{"type":"FeatureCollection",.{,200}\{"asset_id":.*"annual_collapses":',
    r"groups\.csv": rb"grouping,group,assets,",
    r"ranking\.csv": rb"rank,asset_id,taxonomy,buildings,reliability_index_",
    r"retrofit\.csv": rb"rank,asset_id,taxonomy,becomes,",
    r"unassessed\.csv": rb"asset_id,taxonomy,lon,lat,buildings,distance_km,reason\n",
}


def is_users(path: Path) -> bool:
    """Whether `path` holds anything but what seisrel wrote there. An edited result is a user's."""
    if not path.is_file() or not path.stat().st_size:
        return False
    path = path.resolve()
    if written := _entries(path):
        return _checksum(path) not in written
    return not _predates_ledger(path)


def take_place(new: Path, path: Path) -> None:
    """Rename `new` to `path`, after setting aside any other file of the user's there."""
    checksum = _checksum(new)
    if is_users(path) and _checksum(path) != checksum:
        _set_aside(path)
    _enter(path, checksum)
    new.replace(path)


def remove_stale(folder: Path, names: Iterable[str]) -> None:
    """Clear away an earlier run's files, so that none passes for this run's.

    A user's table stays, unless it is an edited result. Any other file of theirs is set aside.
    """
    with writing(folder):
        # All are judged first, since an old file may be known by its neighbours.
        found = {path: is_users(path) for name in names if (path := folder / name).is_file()}
    for path, is_theirs in found.items():
        with writing(path):
            if not is_theirs:
                path.unlink()
            elif path.suffix != ".csv" or _entries(path)[-1:] not in ([], [_REMOVED]):
                _set_aside(path)
            else:
                continue
            _enter(path, _REMOVED)


def _set_aside(path: Path) -> None:
    names = (path.with_stem(f"{path.stem}-yours-{number}") for number in itertools.count(1))
    moved = path.rename(next(each for each in names if not (each.exists() or each.is_symlink())))
    logging.getLogger("seisrel").warning(
        "Warning: %s is now %s, because a result has that name.", path, moved.name
    )


def _checksum(path: Path) -> str:
    crc = 0
    with path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES):
            crc = zlib.crc32(block, crc)
        return f"{crc:08x}-{file.tell()}"


def _entries(path: Path) -> list[str]:
    """The checksums of all that was written under this name, the latest last."""
    ending = f" {json.dumps(path.name)}"
    lines = _start(path.with_name(LEDGER_NAME), -1).decode(errors="replace").splitlines()
    return [line.removesuffix(ending) for line in lines if line.endswith(ending)]


def _enter(path: Path, checksum: str) -> None:
    # Without its line a result is only set aside next time, which is no reason to fail now.
    with suppress(OSError), path.with_name(LEDGER_NAME).open("ab") as ledger:
        ledger.write(f"\n{checksum} {json.dumps(path.name)}".encode())


def _predates_ledger(path: Path) -> bool:
    start = _start(path)
    for name, mark in _OLD_FILES.items():
        if re.fullmatch(name, path.name) and re.match(mark, start, re.DOTALL):
            return True
    old_list = path.with_name(_OLD_LIST_NAME)
    if path.name in _start(old_list).decode(errors="replace").split():
        return bool(re.match(rb"\w+,", start))
    runs = path.with_name("analyses.csv")
    if not _start(runs).startswith(b"frame,case,record,") or _entries(runs):
        return False
    if path.name == "fragility_pelicun.csv":
        return start.startswith(b"ID,Incomplete,Demand-Type,")
    # A study's folder that has lost its list
    return not old_list.exists() and start.startswith(b"frame,")


def _start(path: Path, size: int = _BLOCK_BYTES) -> bytes:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    return b""
