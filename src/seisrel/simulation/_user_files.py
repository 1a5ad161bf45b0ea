"""Running a user's code in its own folder, and knowing which of their files it has read."""

import contextlib
import importlib
import os
import sys
from collections.abc import Collection, Iterator
from functools import cache
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import Any

from seisrel.errors import InputError

_read_files: list[set[Path]] = []


@contextlib.contextmanager
def in_folder(folder: Path, listed: Collection[Path]) -> Iterator[set[Path]]:
    """Refuses, at the end, a file under `folder` that was read and is not `listed`.

    Yields the set of files read, to which those that Python does not open itself can be added.
    """

    def is_users(path: Path) -> bool:
        return path in listed or _lies_in(path, folder)

    _watch_opens()
    used, before = set[Path](), set(sys.modules)
    sys.path.insert(0, str(folder))
    importlib.invalidate_caches()
    _read_files.append(used)
    try:
        with contextlib.chdir(folder), _from_source(is_users):
            yield used
    finally:
        _read_files.pop()
        sys.path.remove(str(folder))
        for name in set(sys.modules) - before:
            file = getattr(sys.modules[name], "__file__", None)
            # The helper may change before the next call, or another model have one of its name.
            if file and is_users(Path(file).resolve()):
                used.add(Path(file).resolve())
                del sys.modules[name]
    if unknown := sorted(p for p in used - set(listed) if is_users(p) and p.is_file()):
        raise InputError(
            f"it reads {os.path.relpath(unknown[0], folder.resolve())}, and stored results "
            "would outlive a change to that file; list it in depends_on"
        )


@contextlib.contextmanager
def _from_source(is_users: Any) -> Iterator[None]:
    """Python trusts cached bytecode while the source keeps its size and date, as a copy can."""
    usual = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, fullname: str) -> Any:
        if not is_users(Path(loader.path).resolve()):
            return usual(loader, fullname)
        return loader.source_to_code(loader.get_data(loader.path), loader.path)

    setattr(SourceFileLoader, "get_code", get_code)  # noqa: B010
    try:
        yield
    finally:
        setattr(SourceFileLoader, "get_code", usual)  # noqa: B010


def _lies_in(path: Path, folder: Path) -> bool:
    installed = {"site-packages", "dist-packages", "__pycache__"} & set(path.parts)
    ours = any(
        path.is_relative_to(each) for each in (Path(__file__).parents[1], Path(os.__file__).parent)
    )
    return path.is_relative_to(folder.resolve()) and not (installed or ours)


@cache
def _watch_opens() -> None:
    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and _read_files and isinstance(arguments[0], str | os.PathLike):
            path, _, flags = arguments
            if not flags & (os.O_WRONLY | os.O_RDWR):
                _read_files[-1].add(Path(path).resolve())

    sys.addaudithook(note)
