"""Which column of a table is the displacement and which the force, and in what units."""

import re
from collections.abc import Mapping, Sequence

from seisrel.errors import InputError, suggestion
from seisrel.specimens._history import SERIES
from seisrel.tables import Table, column_name, column_names, is_unit
from seisrel.units import GRAVITY_M_S2, KN_PER_FORCE_UNIT, MM_PER_LENGTH_UNIT

_LENGTHS = MM_PER_LENGTH_UNIT | {"inch": 25.4, "inches": 25.4, "ft": 304.8}
_FORCES = (
    KN_PER_FORCE_UNIT
    | dict.fromkeys(("lb", "lbs"), KN_PER_FORCE_UNIT["lbf"])
    | {"dan": 0.01, "kgf": GRAVITY_M_S2 / 1000, "tonf": GRAVITY_M_S2, "tf": GRAVITY_M_S2}
)
_UNITS = (_LENGTHS, _FORCES, _FORCES)
_DISPLACEMENTS = ("displacement", "disp", "lateral_displacement", "roof_displacement")
_LOADS = ("force", "load", "shear", "lateral_force", "lateral_load", "base_shear")
# These outrank any other heading in the same unit.
HEADINGS: Mapping[str, tuple[str, float]] = {
    f"{word}_{unit}": (series, factor)
    for series, words, units in (
        ("displacement_mm", _DISPLACEMENTS, _LENGTHS),
        ("force_kn", _LOADS, _FORCES),
        ("axial_kn", ("axial", "axial_load", "axial_force"), _FORCES),
        ("footing_mm", ("footing",), _LENGTHS),
        ("footing_rad", ("footing",), {"rad": 1.0}),
    )
    for word in words
    for unit, factor in units.items()
}
_WORDS = (
    r"disp|defl|stroke|delta|^[dux](_|$)",
    r"force|load(?!_?(case|step))|shear|^[fvhp](_|$)",
    r"axial|^[np](_|$)",
)
_NOT_LATERAL = re.compile(r"axial|footing|spectral|^sd(_|$)|height|elevation")
_BRACKETS = re.compile(r"[(\[]\s*([^()[\]]+?)\s*[)\]]")
# A unit after a number belongs to that number, and "in" before a word is no inch.
_UNIT_IN_TEXT = re.compile(r"(?<![\d/·*])(?<!\d[ -])\b(?!in +[a-z\d])([a-z]+)\b(?![/·*])")
_FORCE_FIRST = re.compile(
    r"(force|load|shear) ?[(\[][a-z]+[)\]](?! *(v|against|-)).*(disp|defl)", re.IGNORECASE
)
_UNIT_AFTER_NAME = [
    re.compile(rf"(?<!axial )\b(?:{names})\w*(?: in | ?[(\[])([a-z]+)\b(?![/·*])")
    for names in ("disp|defl|stroke", "force|load|shear")
]
_HEAD_THEM = "head the columns as in displacement_mm and force_kn"

Places = dict[str, tuple[int, float]]


def series_places(table: Table, units: str | None) -> Places:
    """Each series' column, and the factor to its unit. `units` serves where none is stated."""
    width, names = len(table.rows[0].cells), column_names(table)
    is_ordered = len(names) == 3 and all(map(re.search, _WORDS, names))
    found = {} if is_ordered and {*names[:2]} - HEADINGS.keys() else _by_headings(table.header)
    if {"displacement_mm", "force_kn"} <= found.keys():
        for name in names:
            if name.startswith(("axial", "footing")) and name not in HEADINGS:
                raise InputError(
                    f"the column '{name}' would be ignored; head it as in axial_kn, footing_mm or "
                    "footing_rad, or start its name with another word"
                )
        table.require_width(len(names))
        return found
    if len(names) != width and any(map(_FORCE_FIRST.search, table.preamble)):
        raise InputError(f"the text above the numbers names the force first; {_HEAD_THEM}")
    if len(names) > width and _heads_columns(table):
        table.require_width(len(names))
    headings = table.header if len(names) == width else [""] * width
    places = _in_order(headings)
    stated = [_stated_factor(headings[at], _UNITS[order]) for order, at in enumerate(places)]
    if units is None and not all(stated):
        raise InputError(f'the units are not stated; {_HEAD_THEM}, or give units, such as "mm,kN"')
    table.require_width(width)
    factors = [own or 1.0 for own in stated]
    if units and not all(stated):
        factors = unit_factors(units, table.preamble[: -1 if any(stated) else None])
    for at, own, factor in zip(places[:2], stated, factors, strict=False):
        if own not in (None, factor):
            raise InputError(f"the heading '{headings[at]}' contradicts \"{units}\"; correct units")
    series = zip(SERIES, places, stated, factors, strict=False)
    return {name: (at, own or factor) for name, at, own, factor in series}


def unit_factors(units: str, title: Sequence[str] = ()) -> list[float]:
    """For displacement, force and axial load, unless a line of the `title` has other units."""
    length, _, force = units.lower().replace(" ", "").partition(",")
    for unit, valid in ((length, _LENGTHS), (force, _FORCES)):
        if unit not in valid:
            raise InputError(
                f"units are a length and a force, as in \"mm,kN\"; for '{unit}', "
                + suggestion(unit, valid)
            )
    factors = [_LENGTHS[length], _FORCES[force], _FORCES[force]]
    for line in title:
        words = _UNIT_IN_TEXT.findall(line.lower())
        own = [{valid[word]: word for word in words if word in valid} for valid in _UNITS[:2]]
        if all(own) and any(k not in each for k, each in zip(factors, own, strict=False)):
            advised = ",".join(next(iter(each.values())) for each in own)
            raise InputError(
                f"'{line.strip()[:60]}' states other units than \"{units}\"; give units as "
                f'"{advised}", or remove that line if it is wrong'
            )
        for named, valid, factor in zip(_UNIT_AFTER_NAME, _UNITS, factors, strict=False):
            if other := [u for u in named.findall(line.lower()) if valid.get(u, factor) != factor]:
                raise InputError(
                    f"'{line.strip()[:60]}' states other units than \"{units}\"; give units with "
                    f"{other[0]}, or remove that line if it is wrong"
                )
    return factors


def require_usual_width(width: int) -> None:
    if width not in (2, 3):
        raise InputError(
            f"found {width} columns; give displacement, force and optionally axial load, "
            f"or {_HEAD_THEM}"
        )


def _heads_columns(table: Table) -> bool:
    """Unlike a title, it has separators, and starts with a displacement and a force."""
    names = column_names(table)[:2]
    is_named = all(any(re.search(words, name) for name in names) for words in _WORDS[:2])
    return is_named and bool(re.search(r"[,;|\t]", table.preamble[-1]))


def _by_headings(headings: Sequence[str]) -> Places:
    names, found = [column_name(heading) for heading in headings], {}
    for at, name in enumerate(names):
        if name in HEADINGS:
            series, factor = HEADINGS[name]
            if series in found:
                raise InputError("two columns hold the same quantity; remove or rename one")
            found[series] = (at, factor)
    for series, words, valid in zip(SERIES[:2], _WORDS, _UNITS, strict=False):
        fitting = [
            at
            for at, name in enumerate(names)
            if _unit(headings[at]) in valid and not _NOT_LATERAL.search(name)
        ]
        if series in found or not fitting:
            continue
        if len(fitting) > 1:
            word, unit = series.partition("_")[0], _unit(headings[fitting[0]])
            raise InputError(
                f"the {word} could be {' or '.join(repr(headings[at]) for at in fitting[:4])}; "
                f"head the right one as in {word}_{unit}, with its own unit"
            )
        if len(names) == 2 or re.search(words, names[fitting[0]]):
            found[series] = (fitting[0], valid[_unit(headings[fitting[0]])])
    return found


def _in_order(headings: Sequence[str]) -> list[int]:
    """The places of displacement, force and any axial load, by names that may lack a unit."""
    names = [column_name(heading) for heading in headings]
    if not any(names) or (len(names) in (2, 3) and all(map(re.search, _WORDS, names))):
        require_usual_width(len(names))
        return list(range(len(names)))
    named = [[at for at, name in enumerate(names) if re.search(words, name)] for words in _WORDS]
    places = [each[0] for each in named[:2] if len(each) == 1]
    # Two bare words, such as "Load deflection", may be a title.
    if len(names) == 2 or len(set(places)) < 2 or named[2] or any(map(_NOT_LATERAL.search, names)):
        raise InputError(
            f"the units are not stated for one displacement and one force among "
            f"{', '.join(headings)[:80]}; {_HEAD_THEM}"
        )
    return places


def _stated_factor(heading: str, valid: Mapping[str, float]) -> float | None:
    if (unit := _unit(heading)) and unit not in valid:
        raise InputError(
            f"the unit of '{heading}' is not one of {', '.join(valid)}; convert the column, and "
            "head it with its new unit"
        )
    return valid.get(unit)


def _unit(heading: str) -> str:
    """In lower case, and empty if the heading states none."""
    for text in reversed(_BRACKETS.findall(heading.lower())):
        # Such as "x10 mm" or "µm", which must not pass for no unit at all
        if any(map(is_unit, re.split(r"[^a-zμ%]+", text))):
            return str(text).rstrip(".")
    words = re.findall(r"[^\W_]+|%", heading.lower())
    if len(words) > 1 and is_unit(words[-1]):
        is_compound = words[-2] == "per" or (words[2:] and words[-2] != "in" and is_unit(words[-2]))
        return " ".join(words[-2:]) if is_compound else str(words[-1])
    return next((w for w in words if w not in ("in", "m", "n") and w in _LENGTHS | _FORCES), "")
