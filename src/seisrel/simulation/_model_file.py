"""A user's model file, in Python or Tcl, and calling the function in a Python one."""

import ast
import hashlib
import re
import sys
import traceback
import types
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from seisrel.errors import InputError, located, require_between, require_positive
from seisrel.simulation._user_files import in_folder
from seisrel.tables import read_text

_MODULE = "seisrel_user_model"
_OF_TCL = ("floor_nodes", "gravity", "storey_heights", "period_s")


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelFile:
    """A user's OpenSees model, in Python or in Tcl.

    A Python file has a function that takes a dictionary of values and returns a `BuiltModel`. A
    .tcl file gets the values as global variables, and is described here.

    Stored results are reused while its file and those in `depends_on` stay the same. Making this
    object runs none of its code; analysing it does.

    Parameters
    ----------
    path
        The Python or .tcl file.
    storeys
        How many the model has.
    function
        The name of the function in a Python file.
    values
        Fixed values, which the function gets beside the study's sampled ones.
    depends_on
        Any other files that it reads or imports, by their paths from its folder.
    floor_nodes, gravity
        For Tcl, and required there: as in a `BuiltModel`.
    storey_heights, period_s, direction
        For Tcl: as in a `BuiltModel`. By default the heights are those between the `floor_nodes`,
        and the period is that of the model's fundamental mode.
    """

    path: Path
    storeys: int
    function: str = "build"
    values: Mapping[str, float] = field(default_factory=dict)
    depends_on: Sequence[str] = ()
    floor_nodes: Sequence[int] = ()
    gravity: float | None = None
    storey_heights: Sequence[float] = ()
    period_s: float | None = None
    direction: int = 1
    _source: str = field(init=False, repr=False)
    _digests: tuple[str, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", Path(self.path).absolute())
        require_between("storeys", self.storeys, 1, 200)
        with located(self.path):
            object.__setattr__(self, "_source", read_text(self.path))
            if is_tcl(self):
                self._check_tcl()
            else:
                self._check_python()
        object.__setattr__(self, "_digests", self._current_digests())

    def call(self, values: Mapping[str, float]) -> Any:
        """Run a Python file's function in its own folder, where it finds its helpers and data.

        Parameters
        ----------
        values
            The sampled values, by name.

        Returns
        -------
        object
            Whatever the function returns.
        """
        module = sys.modules[_MODULE] = types.ModuleType(_MODULE)
        module.__file__, values = str(self.path), {**values, **self.values}
        with among_its_files(self):
            try:
                exec(compile(self._source, self.path, "exec"), vars(module))
                return getattr(module, self.function)(dict(values))
            except (Exception, SystemExit) as error:
                lines = [
                    f"line {each.lineno}: "
                    for each in traceback.extract_tb(error.__traceback__)
                    if each.filename == str(self.path)
                ]
                reason = f"{type(error).__name__}: {error}".removesuffix(": See stderr output")
                raise InputError(
                    f"{''.join(lines[-1:])}{reason} (the values were: {describe(values)}); correct "
                    "the model, or the study's variables"
                ) from None

    def _check_python(self) -> None:
        stated = [key for key in _OF_TCL if getattr(self, key)]
        stated += ["direction"] * (self.direction != 1)
        if stated:
            raise InputError(f"{stated[0]} is for a .tcl file; give it in the BuiltModel instead")
        try:
            tree = ast.parse(self._source)
        except SyntaxError as error:
            is_like_tcl = re.search(r"^\s*(model\s+[bB]asic|set\s+\w+\s)", self._source, re.M)
            remedy = "if it is Tcl, end its name in .tcl" if is_like_tcl else "correct it"
            raise InputError(f"line {error.lineno}: {error.msg}; {remedy}") from None
        if not any(self.function in _names_bound(node) for node in ast.walk(tree)):
            raise InputError(f"it has no function '{self.function}'; define it, or name another")

    def _check_tcl(self) -> None:
        if self.function != "build":
            raise InputError("a Tcl script is run whole; remove function")
        if not len(self.floor_nodes) or self.gravity is None:
            raise InputError(
                "a Tcl model needs its nodes from the base to the roof, and g in its own units; "
                "give both, as in floor_nodes = [1, 2] and gravity = 386.1 for inches"
            )
        if len(self.floor_nodes) != self.storeys + 1:
            raise InputError(f"give {self.storeys + 1} floor_nodes: the base, and then each floor")
        if len(self.storey_heights) not in (0, self.storeys):
            raise InputError(f"give {self.storeys} storey_heights, or none")
        require_positive(gravity=self.gravity)
        require_between("direction", self.direction, 1, 3)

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


def is_tcl(model: ModelFile) -> bool:
    return model.path.suffix.lower() == ".tcl"


def describe(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:.6g}" for name, value in values.items()) or "none"


def among_its_files(model: ModelFile) -> AbstractContextManager[set[Path]]:
    """Its code runs inside this, in its own folder, and may read only the files that are keyed."""
    model._require_unchanged()
    folder = model.path.parent
    listed = [model.path, *(folder / name for name in model.depends_on)]
    return in_folder(folder, {path.resolve() for path in listed})


def model_contents(model: ModelFile) -> tuple[str, tuple[str, ...]]:
    """Its source and the digests of its other files, as keyed; an error if those have changed."""
    model._require_unchanged()
    return model._source, model._digests


def _names_bound(node: ast.AST) -> list[Any]:
    stored = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    return [getattr(node, key, None) for key in ("name", "asname", *(["id"] if stored else []))]
