"""Lists and counts as messages give them."""

from collections.abc import Iterable
from itertools import islice

_NAMED = 5


def first_few(names: Iterable[object], count: int) -> str:
    """The first few of `count` names, for a message."""
    shown = ", ".join(map(str, islice(names, _NAMED)))
    return shown + (f" and {count - _NAMED:,} more" if count > _NAMED else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
