"""What a release offers to programs, as plain data, and what a later one has broken of it.

A surface maps a name to a fact, which must stay as it is, or to a list of parameters written as in
a `def`, which may grow. A command is written as a function whose options are keywords.
"""

import dataclasses
import enum
import importlib
import inspect
import pkgutil
from unittest.mock import patch

import typer

import seisrel
from seisrel.cli import main

# These have an __all__ for seisrel's own use, and docs/python.md does not offer them.
NOT_OFFERED = ("cli", "tables")
PROTOCOLS = ("__call__", "__contains__", "__getitem__", "__iter__", "__len__")


def python_surface():
    surface = {}
    for package in pkgutil.iter_modules(seisrel.__path__):
        if not package.name.startswith("_") and package.name not in NOT_OFFERED:
            module = importlib.import_module(f"seisrel.{package.name}")
            for name in getattr(module, "__all__", ()):
                surface |= described(f"{package.name}.{name}", getattr(module, name))
    return surface


def described(name, thing):
    if inspect.isclass(thing):
        return _class(name, thing)
    return {name: _parameters(thing) if inspect.isroutine(thing) else _shown(thing)}


def _class(name, kind):
    surface = {f"{name} is {base.__name__}": "base" for base in kind.__mro__[1:] if _public(base)}
    if issubclass(kind, enum.Enum):
        return surface | {f"{name}.{each.name}": repr(each.value) for each in kind}
    surface[name] = "exception" if issubclass(kind, Exception) else _parameters(kind)
    if issubclass(kind, tuple):
        # A program may unpack it, so it cannot grow.
        surface[f"{name} unpacks as"] = ", ".join(kind._fields)
    own = [base for base in kind.__mro__ if base.__module__ not in ("builtins", "abc", "typing")]
    members = {each for base in own for each in (*vars(base), *inspect.get_annotations(base))}
    for member in sorted(members):
        if not member.startswith("_") or member in PROTOCOLS:
            surface[f"{name}.{member}"] = _member(kind, member)
    return surface


def _public(base):
    if base.__module__ == "builtins":
        return base is not object
    package = ".".join(base.__module__.split(".")[:2])
    offered = getattr(importlib.import_module(package), "__all__", ())
    return package.startswith("seisrel.") and base.__name__ in offered


def _member(kind, name):
    """A field and a property read alike, so either is an attribute."""
    found = inspect.getattr_static(kind, name, None)
    if isinstance(found, classmethod | staticmethod):
        return _parameters(getattr(kind, name))
    if inspect.isfunction(found) and name not in getattr(kind, "__dataclass_fields__", ()):
        return _parameters(found)
    return "attribute"


def _parameters(function):
    fields, written = getattr(function, "__dataclass_fields__", {}), []
    for name, each in inspect.signature(function).parameters.items():
        if name.startswith("_"):
            continue
        if each.kind is each.KEYWORD_ONLY and not any(text[0] == "*" for text in written):
            written.append("*")
        default = _default(fields[name]) if name in fields else each.default
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            name = "*args" if each.kind is each.VAR_POSITIONAL else "**kwargs"
        elif each.kind is each.POSITIONAL_ONLY:
            name += " (by position)"
        written.append(name if default is each.empty else f"{name}={_shown(default)}")
    return written


def _default(field):
    if field.default_factory is not dataclasses.MISSING:
        return field.default_factory()
    return inspect.Parameter.empty if field.default is dataclasses.MISSING else field.default


def _shown(value):
    """The same on every stack, and after its class gains a field."""
    if dataclasses.is_dataclass(value):
        stated = [
            f"{field.name}={_shown(getattr(value, field.name))}"
            for field in dataclasses.fields(value)
            if field.init and _shown(getattr(value, field.name)) != _shown(_default(field))
        ]
        return f"{type(value).__name__}({', '.join(stated)})"
    if getattr(value, "empty", None) is True:
        return f"{type(value).__name__}()"
    return repr(float(value) if type(value) is int else value).removesuffix(".0")


def command_surface():
    # The application is private, so it is caught as the entry point calls it.
    with patch.object(typer.Typer, "__call__", autospec=True) as called:
        main()
    return described_command("seisrel", typer.main.get_command(called.call_args.args[0]))


def described_command(name, command):
    arguments, options = [], []
    for each in command.params:
        form = " (flag)" * getattr(each, "is_flag", False)
        form += " (repeated)" * (each.multiple or each.nargs == -1)
        form += f" ({each.nargs} values)" * (each.nargs > 1)
        form += "" if each.required else f"={_shown(_plain(each.default))}"
        if each.param_type_name == "argument":
            arguments.append(f"argument {len(arguments) + 1}{form}")
        else:
            options += [spelling + form for spelling in (*each.opts, *each.secondary_opts)]
    surface = {name: [*arguments, "*", *options]}
    for word, inner in getattr(command, "commands", {}).items():
        surface |= described_command(f"{name} {word}", inner)
    return surface


def _plain(default):
    return default.as_posix() if hasattr(default, "as_posix") else default


def broken(released, present):
    """A line for each way in which a program written against `released` could now fail."""
    found = []
    for name, was in released.items():
        if name not in present:
            found.append(f"{name}: removed")
        elif isinstance(was, list) and isinstance(present[name], list):
            found += [f"{name}: {each}" for each in _broken_call(was, present[name])]
        elif was != present[name]:
            found.append(f"{name}: was {was}, and is {present[name]}")
    return found


def _broken_call(released, present):
    (old_order, old), (new_order, new) = _parsed(released), _parsed(present)
    for name, default in old.items():
        if name not in new:
            yield f"{name} removed"
        elif default is not None and new[name] != default:
            yield f"{name} " + ("made required" if new[name] is None else "has another default")
    for name, default in new.items():
        if name not in old and default is None and not name.startswith("*"):
            yield f"{name} is new and required"
    kept = new_order if "*args" in old else new_order[: len(old_order)]
    if kept != old_order and set(old_order) <= set(new):
        yield "positional order changed"


def _parsed(parameters):
    """The positional names in order, and every name's default, or None if it is required."""
    names = [text.partition("=")[0] for text in parameters]
    end = next((place for place, name in enumerate(names) if name[0] == "*"), len(names))
    defaults = (text.partition("=")[2] or None for text in parameters)
    return names[:end], {k: v for k, v in zip(names, defaults, strict=True) if k != "*"}
