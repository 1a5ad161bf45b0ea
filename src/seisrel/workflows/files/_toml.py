"""From a study file to checked keys, or to one message that names the place."""

import contextlib
import re
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from seisrel.errors import InputError
from seisrel.tables import read_toml
from seisrel.workflows.files._schema import STUDY_FORMAT, UNION_TAGS, Keys

_Kind = TypeVar("_Kind", bound=Keys)
# Tables that mark a kind of file which other commands cannot read, and the command that can.
_COMMANDS = {
    "[[classes]]": "classes",
    "[tests]": "calibrate",
    "[properties]": "run",
    "[models]": "run",
}
_EXPECTED = {
    "float_type": "a number, with no quotes or unit",
    "finite_number": "a finite number",
    "too_short": "more entries",
    "too_long": "two entries",
    "int_type": "a whole number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "list_type": "a list in [ ], or for a table a heading in [[ ]]",
    "dict_type": "a table of keys",
    "model_type": "a table of keys",
}


def top_level_keys(path: Path) -> set[str]:
    """They say which workflows a file is for. If it cannot be read, its loader will say why."""
    with contextlib.suppress(InputError):
        return set(read_toml(path)[0])
    return set()


def read_keys(path: Path, kind: type[_Kind]) -> _Kind:
    document, text = read_toml(path)
    if document.get("format", STUDY_FORMAT) != STUDY_FORMAT:
        raise InputError(
            f"format is {document['format']!r}, and this seisrel reads format {STUDY_FORMAT}; "
            "upgrade seisrel"
        )
    if "classes" in kind.model_fields and not {"classes", "class", "tests"} & set(document):
        raise InputError("there are no [[classes]]; add some, or use 'seisrel run'")
    for heading, command in _COMMANDS.items():
        if (key := heading.strip("[]")) in document and key not in kind.model_fields:
            raise InputError(f"a study with {heading} is for 'seisrel {command}'; use that")
    try:
        return kind.model_validate(document)
    except ValidationError as error:
        # A mistyped key is the likely cause of whatever else is missing.
        first = min(error.errors(), key=lambda detail: detail["type"] != "unknown_key")
        raise InputError(_describe(first, text)) from None


def _describe(detail: ErrorDetails, text: str) -> str:
    path = [part for part in detail["loc"] if part not in UNION_TAGS]
    kind = detail["type"]
    if kind == "missing":
        problem = f"'{path.pop()}' is missing; add it"
    elif kind == "unknown_key":
        problem = detail["msg"]
    else:
        remedy = f"give {_EXPECTED[kind]}" if kind in _EXPECTED else detail["msg"]
        if path[:2] == ["design", "schemes"] and len(path) == 3:
            remedy = "give a rule's name in quotes, or a table such as { factors = [2.5] }"
        found = "a table" if isinstance(detail["input"], dict) else repr(detail["input"])[:60]
        problem = f"found {found}; {remedy.replace('Input should be', 'give')}"
    dotted = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
    place = [dotted.lstrip(".")] if dotted else []
    if kind == "unknown_key":
        key = re.escape(detail["ctx"]["key"])
        pattern = re.compile(rf"^(?:[^#]*[\s{{,.\[])?{key}\s*[=\].]")
        lines = [number for number, line in enumerate(text.split("\n"), 1) if pattern.search(line)]
        place = [f"line {lines[0]}", *place] if len(lines) == 1 else place
    return ": ".join([*place, problem])
