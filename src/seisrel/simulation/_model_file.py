"""A user's Python file, and calling the function in it that builds a model."""

import ast
import contextlib
import hashlib
import os
import sys
import traceback
import types
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from seisrel.errors import InputError, located, require_between
from seisrel.tables import read_text

_MODULE = "seisrel_user_model"
_read_files: list[set[Path]] = []


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelFile:
    """A user's OpenSeesPy model: a function that takes a dictionary and returns a `BuiltModel`.

    Stored results are reused while its file and those in `depends_on` stay the same. Making this
    object runs none of its code; analysing it does.

    Parameters
    ----------
    path
        The Python file.
    storeys
        How many the model has.
    function
        The name of the function in that file.
    values
        Fixed values, which the function gets beside the study's sampled ones.
    depends_on
        Any other files that it reads or imports, by their paths from its folder.
    """

    path: Path
    storeys: int
    function: str = "build"
    values: Mapping[str, float] = field(default_factory=dict)
    depends_on: Sequence[str] = ()
    _source: str = field(init=False, repr=False)
    _digests: tuple[str, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", Path(self.path).absolute())
        require_between("storeys", self.storeys, 1, 200)
        with located(self.path):
            object.__setattr__(self, "_source", read_text(self.path))
            try:
                tree = ast.parse(self._source)
            except SyntaxError as error:
                raise InputError(f"line {error.lineno}: {error.msg}; correct it") from None
            if not any(self.function in _names_bound(node) for node in ast.walk(tree)):
                raise InputError(
                    f"it has no function '{self.function}'; define it, or name another"
                )
        object.__setattr__(self, "_digests", self._current_digests())

    def call(self, values: Mapping[str, float]) -> Any:
        """Run the function in the file's own folder, so that it finds its helpers and data.

        Parameters
        ----------
        values
            The sampled values, by name.

        Returns
        -------
        object
            Whatever the function returns.
        """
        self._require_unchanged()
        folder, module = self.path.parent, types.ModuleType(_MODULE)
        module.__file__ = str(self.path)
        with _inside(folder, module) as used:
            try:
                exec(compile(self._source, self.path, "exec"), vars(module))
                built = getattr(module, self.function)({**values, **self.values})
            except (Exception, SystemExit) as error:
                lines = [
                    f"line {each.lineno}: "
                    for each in traceback.extract_tb(error.__traceback__)
                    if each.filename == str(self.path)
                ]
                given = ", ".join(f"{k} = {v:.6g}" for k, v in {**values, **self.values}.items())
                raise InputError(
                    f"{''.join(lines[-1:])}{type(error).__name__}: {error} (the values were: "
                    f"{given or 'none'}); correct the model, or the study's variables"
                ) from None
        known = {self.path.resolve(), *((folder / name).resolve() for name in self.depends_on)}
        if unknown := sorted(used - known):
            raise InputError(
                f"it reads {os.path.relpath(unknown[0], folder.resolve())}, and stored results "
                "would outlive a change to that file; list it in depends_on"
            )
        return built

    def _require_unchanged(self) -> None:
        if self._current_digests() != self._digests:
            raise InputError("a file in depends_on changed during the run; run it again")

    def _current_digests(self) -> tuple[str, ...]:
        digests = []
        for name in self.depends_on:
            try:
                digests.append(hashlib.sha256((self.path.parent / name).read_bytes()).hexdigest())
            except OSError as error:
                raise InputError(f"depends_on: {name}: {error.strerror}; check the path") from None
        return tuple(digests)


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnModel:
    """A user's model with one sample of its values."""

    file: ModelFile
    values: Mapping[str, float]


def model_contents(model: ModelFile) -> tuple[str, tuple[str, ...]]:
    """Its source and the digests of its other files, as keyed; an error if those have changed."""
    model._require_unchanged()
    return model._source, model._digests


def _names_bound(node: ast.AST) -> list[Any]:
    stored = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    return [getattr(node, key, None) for key in ("name", "asname", *(["id"] if stored else []))]


@contextlib.contextmanager
def _inside(folder: Path, module: types.ModuleType) -> Iterator[set[Path]]:
    """Yields a set that ends up with the user's files under `folder` that were read or imported."""
    _watch_opens()
    used: set[Path] = set()
    before, sys.modules[_MODULE] = set(sys.modules), module
    sys.path.insert(0, str(folder))
    _read_files.append(used)
    try:
        with contextlib.chdir(folder):
            yield used
    finally:
        _read_files.pop()
        sys.path.remove(str(folder))
        for name in set(sys.modules) - before:
            file = getattr(sys.modules[name], "__file__", None)
            # Another model may have a helper of the same name.
            if file and _is_users(Path(file).resolve(), folder):
                used.add(Path(file).resolve())
                del sys.modules[name]
        used -= {path for path in used if not (_is_users(path, folder) and path.is_file())}


def _is_users(path: Path, folder: Path) -> bool:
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
