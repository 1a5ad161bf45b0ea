"""The one rule by which a user's file is set aside, and that no writer gets round it."""

import ast
import shutil

import pandas as pd
import pytest

from seisrel.tables import remove_stale, write_table, write_text
from tests.promises.support import RELEASES
from tests.support import ROOT

SOURCE = ROOT / "src" / "seisrel"
WRITES = {"write_text", "write_bytes", "to_csv", "to_netcdf", "savefig", "savetxt", "unlink"}


def contents(folder):
    return {path.name: path.read_text() for path in folder.glob("[!.]*") if path.is_file()}


def test_a_users_file_is_set_aside_once_and_a_result_is_replaced(tmp_path, caplog):
    path = tmp_path / "my résumé.txt"
    path.write_text("mine")
    for text in ("first", "second"):
        write_text(text, path)
    assert contents(tmp_path) == {path.name: "second", "my résumé-yours-1.txt": "mine"}
    assert len(caplog.records) == 1


def test_an_edited_result_is_the_users(tmp_path):
    for name in ("a.csv", "b.csv"):
        write_text("result", tmp_path / name)
        (tmp_path / name).write_text("edited")
    (tmp_path / "a-yours-1.csv").write_text("older")
    write_text("new", tmp_path / "a.csv")
    remove_stale(tmp_path, ["b.csv"])
    kept = {"a-yours-1.csv": "older", "a-yours-2.csv": "edited", "b-yours-1.csv": "edited"}
    assert contents(tmp_path) == kept | {"a.csv": "new"}


def test_a_users_table_stays_where_a_result_once_was(tmp_path):
    write_text("result", tmp_path / "a.csv")
    remove_stale(tmp_path, ["a.csv"])
    assert contents(tmp_path) == {}
    (tmp_path / "a.csv").write_text("mine")
    remove_stale(tmp_path, ["a.csv"])
    assert contents(tmp_path) == {"a.csv": "mine"}


@pytest.mark.parametrize("earlier", ["", "same"])
def test_a_file_that_loses_nothing_is_replaced(tmp_path, earlier):
    (tmp_path / "a.txt").write_text(earlier)
    write_text("same", tmp_path / "a.txt")
    assert contents(tmp_path) == {"a.txt": "same"}


def test_a_link_is_set_aside_and_the_users_file_behind_it_stays(tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    (tmp_path / "a.txt").symlink_to("mine.txt")
    write_text("result", tmp_path / "a.txt")
    assert contents(tmp_path) == {"a.txt": "result", "mine.txt": "mine", "a-yours-1.txt": "mine"}


@pytest.mark.parametrize("is_listed", [True, False])
def test_the_tables_of_the_first_release_are_known(tmp_path, caplog, is_listed):
    folder = shutil.copytree(next(RELEASES[0].glob("opensees-*/plane")), tmp_path / "out")
    names = sorted(contents(folder))
    if is_listed:
        (folder / ".seisrel-tables").write_text("\n".join(set(names) - {"fragility_pelicun.csv"}))
    remove_stale(folder, names)
    assert (contents(folder), caplog.records) == ({}, [])
    # The old list no longer vouches for the name.
    (folder / "psdm.csv").write_text("frame,mine\n")
    write_table(pd.DataFrame({"a": [1]}), folder / "psdm.csv")
    assert contents(folder)["psdm-yours-1.csv"] == "frame,mine\n"


@pytest.mark.parametrize("name", ["floors/floor-indices.json", "posterior-capacity.nc"])
def test_so_are_its_other_files(tmp_path, name):
    path = shutil.copy(RELEASES[0] / name, tmp_path)
    write_text("new", path)
    assert list(contents(tmp_path).values()) == ["new"]


def test_nothing_is_written_but_through_the_one_writer():
    found = set()
    for path in SOURCE.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and isinstance(call.func, ast.Attribute):
                modes = {getattr(each, "value", None) for each in call.args[:2]}
                opens = call.func.attr == "open" and modes & {"w", "wb", "a", "ab"}
                if (call.func.attr in WRITES or opens) and "scratch" not in ast.unparse(call):
                    found.add(path.relative_to(SOURCE).as_posix())
    # The store and the workers' scratch files; the rule itself; `init`, which refuses to overwrite;
    # a plot drawn in memory; and an exposure unpacked in a temporary folder
    allowed = {"tables/_ownership.py", "workflows/files/_examples.py", "report/_figure.py"}
    allowed |= {"stock/_exposure_table.py"}
    assert {name for name in found - allowed if not name.startswith("campaign/")} == set()
