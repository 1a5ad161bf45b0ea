"""The hash by which a stored result is found again, in this release and every later one."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import numpy as np

from seisrel.buildings import Section

# These name a thing or judge its results; they change no analysis.
_NOT_IN_KEY = {
    "Frame": {"seismic_detailing"},
    "SpaceFrame": {"seismic_detailing"},
    "Record": {"name"},
    "RecordPair": {"name"},
    "ModelFile": {"path"},
    "PushoverCase": {"name"},
    "BuildingPushCase": {"name"},
}
# The released classes, each with the optional fields that its stored keys hold even at their
# defaults. Any other optional field of theirs is left out while it is at its default, so adding
# one keeps every key. Such a default must never change. A class that is not listed has all its
# fields in its key; list it before giving it a later one.
_KEYED_AT_DEFAULT = {
    "Frame": {"infill"},
    "SpaceFrame": {"setbacks", "faces"},
    "Faces": {"south", "north", "west", "east"},
    "Footprint": {"bays", "bays_y"},
    "Section": {"end_ties", "bars"},
    "Bar": set(),
    "Ties": {"legs_along_depth", "legs_along_width", "fy_mpa"},
    "Panel": {"opening_width_m", "opening_height_m"},
    "Properties": {
        *("steel_modulus_mpa", "steel_hardening_ratio", "damping_ratio", "mass_factor"),
        *("masonry_shear_strength_mpa", "masonry_modulus_mpa"),
        *("infill_softening_ratio", "infill_residual_ratio"),
    },
    "Record": set(),
    "RecordPair": {"component"},
    "TargetSpectrum": set(),
    "ModelFile": {"function", "values", "depends_on"},
    "FloorScales": set(),
    "HistoryCase": {"scale_factor", "resolution", "collapse_drift"},
    "FloorCase": set(),
    "PushoverCase": {"direction"},
    "BuildingPushCase": set(),
    "MatchCase": set(),
    "ScriptCase": set(),
}


def case_key(case: Any, *versions: str | int) -> str:
    """Of a case's kind, the `versions` of what runs it, and its fields."""
    return _digest([case.kind, *versions, _canonical(case)])


def fingerprint(value: Any) -> str:
    """Of any description, such as a frame."""
    return _digest(_canonical(value))


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _canonical(value: Any) -> Any:
    """The same for equal values, however they were written: 350 and 350.0, lists and tuples."""
    if isinstance(value, Section):
        return _canonical_section(value)
    if dataclasses.is_dataclass(value):
        return _canonical_fields(value)
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.astype("<f8").tobytes()).hexdigest()
    if isinstance(value, tuple | list):
        return [_canonical(item) for item in value]
    if isinstance(value, Mapping):
        return {name: _canonical(value[name]) for name in sorted(value)}
    if value is None or isinstance(value, str):
        return value
    return (float(value) + 0.0).hex()


def _canonical_fields(value: Any) -> dict[str, Any]:
    names, later_defaults = _keyed_fields(value.__class__)
    found = {name: _canonical(getattr(value, name)) for name in names}
    for name, default in later_defaults.items():
        if found[name] == default:
            del found[name]
    return found


@cache
def _keyed_fields(kind: Any) -> tuple[list[str], dict[str, Any]]:
    """Their names, and the canonical defaults of those that came after the class's release."""
    lineage = [each.__name__ for each in kind.__mro__]
    left_out = {name for each in lineage for name in _NOT_IN_KEY.get(each, ())}
    fields = [each for each in dataclasses.fields(kind) if each.name not in left_out]
    released = [_KEYED_AT_DEFAULT[each] for each in lineage if each in _KEYED_AT_DEFAULT]
    # A version's default is raised precisely in order to change keys.
    always, defaults = {"version"}.union(*released), {}
    for field in fields if released else ():
        factory = field.default_factory
        default = field.default if factory is dataclasses.MISSING else factory()
        if default is not dataclasses.MISSING and field.name not in always:
            defaults[field.name] = _canonical(default)
    return sorted(each.name for each in fields), defaults


# A study repeats a few sections in every member of every case.
_canonical_section = lru_cache(maxsize=256)(_canonical_fields)
