"""Ruff checks a docstring's form. It takes all in an underscore module for private, so it cannot
tell which must have one with every section: that is checked here."""

import dataclasses
import enum
import functools
import importlib
import inspect
import pkgutil
import re

import pytest

import seisrel

PACKAGES = {each.name for each in pkgutil.iter_modules(seisrel.__path__)} - {"__main__", "cli"}


def sections(thing):
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def described(thing, *titles):
    """The names that have a line of their own, and a description under it."""
    text = "".join(sections(thing).get(title, "") for title in titles)
    lines = re.findall(r"^([\w*][\w*, ]*?)(?: : .*)?\n +\S", text, re.M)
    return {name.strip(" *") for line in lines for name in line.split(",")}


def faults_of_function(name, function):
    signature = inspect.signature(function)
    wanted = {each for each in signature.parameters if each not in ("self", "cls")}
    if not inspect.getdoc(function):
        yield f"{name}: no docstring"
    elif missing := wanted - described(function, "Parameters"):
        yield f"{name}: Parameters lacks {sorted(missing)}"
    returns = signature.return_annotation not in (None, inspect.Signature.empty)
    if returns and not {"Returns", "Yields"} & set(sections(function)):
        yield f"{name}: no Returns"


def faults_of_class(name, kind):
    if not kind.__doc__ or kind.__doc__.startswith(f"{name}("):
        yield f"{name}: no docstring"
    fields = getattr(kind, "_fields", ())
    if dataclasses.is_dataclass(kind):
        fields = [each.name for each in dataclasses.fields(kind) if each.name[0] != "_"]
    if issubclass(kind, enum.Enum):
        fields = list(kind.__members__)
    if missing := set(fields) - described(kind, "Parameters", "Attributes"):
        yield f"{name}: Parameters or Attributes lacks {sorted(missing)}"
    for key, member in vars(kind).items():
        if key.startswith("_") and key != "__call__":
            continue
        if isinstance(member, property | functools.cached_property):
            inherited = any(getattr(each, key, member).__doc__ for each in kind.__mro__)
            yield from [] if inherited else [f"{name}.{key}: no docstring"]
        elif inspect.isfunction(function := getattr(member, "__func__", member)):
            yield from faults_of_function(f"{name}.{key}", function)


def faults(name, thing):
    if inspect.isclass(thing):
        return list(faults_of_class(name, thing))
    return list(faults_of_function(name, thing)) if inspect.isfunction(thing) else []


@pytest.mark.parametrize("package", sorted(PACKAGES))
def test_every_public_name_documents_its_parameters_and_returns(package):
    module = importlib.import_module(f"seisrel.{package}")
    names = getattr(module, "__all__", ())
    assert "\n".join(each for name in names for each in faults(name, getattr(module, name))) == ""


def test_an_undescribed_parameter_and_a_missing_section_are_found():
    def rate(poe, span_years) -> float:
        """A rate.

        Parameters
        ----------
        poe
            A probability.
        span_years
        """

    assert faults("rate", rate) == ["rate: Parameters lacks ['span_years']", "rate: no Returns"]
