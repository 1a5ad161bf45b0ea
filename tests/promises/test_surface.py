"""Every name, argument, option and study key of a release is still offered."""

from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

import pytest
import typer

from tests.promises.study_keys import INVENTED, refusal
from tests.promises.support import RELEASES, read_json
from tests.promises.surface import (
    broken,
    command_surface,
    described,
    described_command,
    python_surface,
)

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


@each_release
def test_the_python_names_keep_their_signatures(release):
    assert broken(read_json(release / "python.json"), python_surface()) == []


@each_release
def test_the_commands_keep_their_arguments_and_options(release):
    assert broken(read_json(release / "commands.json"), command_surface()) == []


@each_release
def test_every_study_key_is_still_known(release, tmp_path):
    for place, keys in read_json(release / "study-keys.json").items():
        loader, _, table = place.partition(" ")
        assert "unknown key" not in refusal(loader, table, keys, tmp_path), place
        # Or the loader never came to this table.
        assert f"unknown key '{INVENTED}'" in refusal(loader, table, [INVENTED], tmp_path), place


def changes(released, present):
    return broken(described("f", released), described("f", present))


@pytest.mark.parametrize(
    ("present", "found"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, None),
        (lambda a=0, b=1.0, c=2, d=3: 0, None),
        (lambda a, *, c=2: 0, "b removed"),
        (lambda a, b=1, *, renamed=2: 0, "c removed"),
        (lambda a, b, *, c=2: 0, "b made required"),
        (lambda a, b=1, *, c=3: 0, "c has another default"),
        (lambda a, b=1, *, c=2, d: 0, "d is new and required"),
        (lambda b=1, a=0, *, c=2: 0, "positional order changed"),
        (lambda a, d=3, b=1, *, c=2: 0, "positional order changed"),
        (lambda a, *, b=1, c=2: 0, "positional order changed"),
        (lambda a, /, b=1, *, c=2: 0, "a removed"),
    ],
)
def test_a_function_may_grow_and_no_more(present, found):
    assert changes(lambda a, b=1, *, c=2: 0, present)[:1] == ([f"f: {found}"] if found else [])


def test_nothing_may_come_in_front_of_a_run_of_arguments():
    assert changes(lambda *files: 0, lambda *paths, units=None: 0) == []
    assert changes(lambda *files: 0, lambda units=None, *files: 0) != []


def test_a_class_keeps_its_fields_properties_and_methods():
    @dataclass
    class Released:
        width: float
        bars: list = field(default_factory=list)
        area = property(lambda self: 0)
        depth = property(lambda self: 0)

        def scaled(self, factor): ...

    @dataclass
    class Present:
        width: float
        bars: list = field(default_factory=lambda: [8])
        depth: float = 0

        def scaled(self, by): ...

    assert changes(Released, Present) == [
        "f: bars has another default",
        "f.area: removed",
        "f.scaled: factor removed",
        "f.scaled: by is new and required",
    ]


def test_tuples_constants_and_the_bases_of_errors_cannot_change():
    class Pair(NamedTuple):
        x: int
        y: int

    class Triple(NamedTuple):
        x: int
        y: int
        z: int = 0

    assert changes(Pair, Triple) == ["f unpacks as: was x, y, and is x, y, z"]
    assert changes(9.80665, 9.81) == ["f: was 9.80665, and is 9.81"]
    errors = (type("Error", (base,), {}) for base in (ValueError, Exception))
    assert changes(*errors) == ["f is ValueError: removed"]


def test_a_command_may_grow_and_no_more():
    def released(study: str, jobs: int = 1, json: Annotated[bool, typer.Option("--json")] = False):
        pass

    def grown(file: str, jobs: int = 1, json: bool = False, solver: str = "auto"):
        pass

    def changed(study: str, out: str, jobs: int = 2, json: str = ""):
        pass

    def surface(function):
        app = typer.Typer(add_completion=False)
        app.command()(function)
        return described_command("run", typer.main.get_command(app))

    assert broken(surface(released), surface(grown)) == []
    assert broken(surface(released), surface(changed)) == [
        "run: --jobs has another default",
        "run: --json (flag) removed",
        "run: argument 2 is new and required",
    ]
