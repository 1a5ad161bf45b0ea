"""The rules of docs/architecture.md that import-linter cannot see, since they are not imports."""

import ast
import importlib
import re
from collections import defaultdict
from dataclasses import fields

import pytest

from seisrel.buildings import Frame, SpaceFrame
from tests.import_contracts import may_import
from tests.support import ROOT

SOURCE = ROOT / "src" / "seisrel"
OPENSEES = SOURCE / "simulation" / "opensees"
# Of named tuples, and of os
NOT_PRIVATE = {"_replace", "_asdict", "_fields", "_exit"}


@pytest.fixture(scope="module")
def trees():
    return {path: ast.parse(path.read_text("utf-8")) for path in sorted(SOURCE.rglob("*.py"))}


def package_of(path):
    parts = path.relative_to(SOURCE).parts
    return parts[:2] if parts[0] == "workflows" else parts[:1]


def defined_attributes(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ClassDef):
            for each in node.body:
                yield getattr(each, "name", None)
                for target in getattr(each, "targets", [getattr(each, "target", None)]):
                    yield getattr(target, "id", None)
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.attr if getattr(node.value, "id", None) == "self" else None


def underscore_uses(tree):
    """As attributes and as keyword arguments."""
    for node in ast.walk(tree):
        name = getattr(node, {ast.Attribute: "attr", ast.keyword: "arg"}.get(type(node), "?"), None)
        if name and re.fullmatch(r"_[a-z]\w*", name) and name not in NOT_PRIVATE:
            yield name


def foreign_attributes(trees):
    """Told by name, so this misses one only if the user's package has one of that name too."""
    owners = defaultdict(set)
    for path, tree in trees.items():
        for name in defined_attributes(tree):
            owners[name].add(package_of(path))
    return {
        f"{path.relative_to(SOURCE)}: {name}"
        for path, tree in trees.items()
        for name in underscore_uses(tree)
        if owners[name] and package_of(path) not in owners[name]
    }


def test_no_package_uses_anothers_underscore_attributes(trees):
    assert foreign_attributes(trees) == set()
    templates = {path.name: path.read_text("utf-8") for path in SOURCE.rglob("*.html")}
    assert {name for name, text in templates.items() if re.search(r"\w\._[a-z]", text)} == set()


def test_such_a_use_would_be_found(trees):
    added = {SOURCE / "report" / "_new.py": ast.parse("len(frame._placed)")}
    assert foreign_attributes(trees | added) == {"report/_new.py: _placed"}


@pytest.mark.parametrize(
    ("importer", "imported", "allowed"),
    [
        ("design._trial", "buildings", True),
        ("design._trial", "buildings.internal", True),
        ("design._trial", "buildings._grid", False),
        ("design._trial", "design._codes.india", True),
        ("workflows.run._run", "workflows.study", True),
        ("workflows.run._run", "workflows.study._plan", False),
        ("cli._run", "workflows.study", False),
        ("simulation._time_history", "simulation.opensees._loader", False),
    ],
)
def test_the_privacy_contract_tells_a_door_from_a_breach(importer, imported, allowed):
    assert may_import(f"seisrel.{importer}", f"seisrel.{imported}") is allowed


def words(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
        elif isinstance(node, ast.Name | ast.Attribute | ast.arg):
            yield getattr(node, "id", None) or getattr(node, "attr", None) or node.arg


def test_only_one_folder_knows_an_opensees_command(trees):
    """Elsewhere there is no `ops`, and no name of one of its materials, elements or analyses."""
    inside = [tree for path, tree in trees.items() if path.is_relative_to(OPENSEES)]
    texts = {n.value for tree in inside for n in ast.walk(tree) if isinstance(n, ast.Constant)}
    known = {text for text in texts if re.fullmatch(r"[a-z]*[A-Z][a-z]\w+", str(text))}
    assert {"Concrete02", "forceBeamColumn", "Newmark"} < known
    # These are also words of pathlib, of pandas and of plain English.
    known = (known - {"Path", "Series", "Linear"}) | {"ops", "load_opensees"}
    outside = {path: tree for path, tree in trees.items() if not path.is_relative_to(OPENSEES)}
    assert {
        (path.name, w) for path, tree in outside.items() for w in known & {*words(tree)}
    } == set()


def test_no_part_is_added_to_a_frame_unawares():
    """Much code reads a frame and not its model, and would pass over a new part in silence."""
    known = {"storey_heights_m", "bay_widths_m", "bay_widths_y_m", "setbacks", "floor_weights_kn"}
    known |= {"columns", "beams", "beams_y", "infill", "faces", "properties", "seismic_detailing"}
    new = {each.name for kind in (Frame, SpaceFrame) for each in fields(kind)} - known
    assert not new, (
        "go through the list under 'An element' in docs/architecture.md, then add it here"
    )


def private_names(path):
    tree = ast.parse(path.read_text("utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("seisrel"):
            module = importlib.import_module(node.module)
            assert all(hasattr(module, each.name) for each in node.names), path
            public = getattr(module, "__all__", ())
            yield from (each.name for each in node.names if each.name not in public)
    yield from set(underscore_uses(tree)) - set(defined_attributes(tree))


def test_the_studies_use_public_names_only():
    """But for the benchmarks of single inner parts, whose names must at least exist."""
    inner = {"fitting", "index_intervals", "intervals", "speed", "usual_script"}
    found = {path for path in (ROOT / "studies").rglob("*.py") if list(private_names(path))}
    assert found == {ROOT / "studies" / "benchmarks" / f"{name}.py" for name in inner}
