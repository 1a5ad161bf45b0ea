"""A second heading row, which holds the units of the first."""

import re
from collections.abc import Sequence

_NO_UNIT = re.compile(r"-*|1|unitless|dimensionless|none|n/?a|text|units?:?|yes/no", re.IGNORECASE)
_SIMPLE = (
    r"[mckuμ]?m|microns?|in(ch(es)?)?|ft|([km]|da)?n|kips?|lb[fs]?|kgf?|t(on(ne)?s?)?f?|[kmg]?pa|[kp]si|m?g|gal"
    r"|m?s|secs?|seconds?|hz|y(ea)?rs?|%g?|percent|ratio|rad(ians?)?|deg(rees?)?|usd|eur|inr"
)
_FACTOR = rf"({_SIMPLE})(\^?-?\d|\*\*\d)?"
_UNIT = re.compile(rf"(1 ?/ ?|per )?{_FACTOR}( ?[-./*· ] ?{_FACTOR}){{0,3}}|knm", re.IGNORECASE)
_BRACKETED = re.compile(r"\([^()]*\)|\[[^][]*\]")
_STARTS_AS_NUMBER = re.compile(r"[+-]?[.,]?\d(?! ?/)")


def is_units_row(cells: Sequence[str], below: Sequence[str]) -> bool:
    """It holds no number, and mostly units where the row `below` has numbers."""
    if any(_STARTS_AS_NUMBER.match(cell) for cell in cells):
        return False
    pairs = zip(cells, below, strict=False)
    over_numbers = [cell for cell, value in pairs if cell and _STARTS_AS_NUMBER.match(value)]
    # A name followed by these is a row that reports nothing.
    stated = [cell for cell in over_numbers if cell.lower() not in ("-", "na", "n/a", "none")]
    if not stated:
        return bool(over_numbers) and not any(map(unit_in, cells))
    units = sum(bool(_UNIT.fullmatch(c) or _BRACKETED.fullmatch(c)) for c in stated)
    return 2 * (units + sum(bool(_NO_UNIT.fullmatch(cell)) for cell in stated)) > len(stated)


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text))


def unit_in(cell: str) -> str:
    """Without its brackets, and empty if the cell says that there is none."""
    unit = cell[1:-1].strip() if _BRACKETED.fullmatch(cell) else cell
    return "" if _NO_UNIT.fullmatch(unit) else unit


def with_units(headings: Sequence[str], cells: Sequence[str]) -> list[str]:
    """As if written in one row: "Force" over "kN" is "Force (kN)", and "force_kn" stays."""
    units = [*map(unit_in, cells), *[""] * len(headings)]
    return [
        f"{heading} ({unit})" if heading and unit and not _ends_in(heading, unit) else heading
        for heading, unit in zip(headings, units, strict=False)
    ]


def _ends_in(heading: str, unit: str) -> bool:
    words, ending = (re.findall(r"[^\W_]+|%", text.lower()) for text in (heading, unit))
    return words[-len(ending) :] == ending
