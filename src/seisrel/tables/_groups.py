"""Columns that a reader does not use, but that split the rows into groups."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import accumulate

from seisrel.errors import InputError


def splitting_columns(
    unused: Mapping[str, Sequence[str]], keys: Sequence[Hashable] | None = None
) -> dict[str, list[str]]:
    """Those of the `unused` columns that split the rows, each with its values. Fewest first.

    Without `keys`, a column splits the rows if it has several values, with two rows or more to a
    value on average. `keys` has for each row what should occur once, such as a record and its
    intensity. With them, a column splits the rows if it differs between rows of one key.
    """
    found = {}
    for name, cells in unused.items():
        labels = group_labels(cells)
        if _forms_groups(labels) if keys is None else _tells_apart(labels, keys):
            found[name] = list(dict.fromkeys(labels))
    return dict(sorted(found.items(), key=lambda item: len(item[1])))


def group_labels(cells: Sequence[str]) -> list[str]:
    """Each row's group. A label that stands once, as a merged cell's does, holds until the next."""
    filled = [cell for cell in cells if cell]
    if filled and cells[0] and len(set(filled)) == len(filled):
        held: Iterator[str] = accumulate(cells, lambda above, cell: cell or above)
        return list(held)
    return list(cells)


def refuse_pooling(splitting: Mapping[str, Sequence[str]], remedy: str) -> None:
    """Name the first of the columns that `splitting_columns` found, if it found any."""
    for name, values in splitting.items():
        listed = ", ".join(f"'{value[:30]}'" for value in values[:4])
        raise InputError(
            f"the column '{name}' splits the rows into {len(values)} groups "
            f"({listed}{', ...' if values[4:] else ''}); {remedy}"
        )


def _forms_groups(labels: Sequence[str]) -> bool:
    counts = Counter(labels)
    # A few remarks in a column that is otherwise empty make no groups.
    if "" in counts and sum(count > 1 for count in counts.values()) < 2:
        return False
    return 2 <= len(counts) <= len(labels) / 2


def _tells_apart(labels: Sequence[str], keys: Sequence[Hashable]) -> bool:
    return len(set(zip(keys, labels, strict=True))) > len(set(keys))
