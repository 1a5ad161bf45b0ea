"""Unused columns that divide a table of results, so that one curve would mix unlike things."""

import itertools
import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from seisrel.tables import group_labels, refuse_pooling, splitting_columns
from seisrel.units import FloatArray

# A suite of records is meant to mix these.
_OF_THE_MOTION = re.compile(
    r"(earthquake|event|station|year|mag(nitude)?|mw|(\w+_)?distance|r_?(jb|rup|epi|hypo?)"
    r"|vs_?30|mechanism|pulse|scal(e|ing)_?factor|sf|duration|dt|time_?step|npts)(_.*)?"
)
# What an analysis found or cost does not say what was analysed.
_OF_THE_RESULT = re.compile(
    r"(critical|governing|failed)_\w+|(run|cpu|wall)_?time(_.*)?|iterations"
)
_NUMBER = re.compile(r"[+-]?[\d.,]+(e[+-]?\d+)?|nan|inf|", re.IGNORECASE)
_FEWEST_A_GROUP = 3


def pooling_notes(
    unused: Mapping[str, Sequence[str]],
    *,
    keys: Sequence[Hashable] | None,
    records: Sequence[str] | None,
    graded: Sequence[FloatArray],
    remedy: str,
) -> list[str]:
    """Refuse a column that splits the rows, and name in a note those that seem harmless.

    `keys` has what should occur in one row only. `graded` are the intensities and any demands, of
    which a column may merely name ranges. `remedy` has {0} where the column's name belongs.
    """
    groups = splitting_columns(unused)
    repeated = {} if keys is None else splitting_columns(unused, keys)
    if len(graded[0]) <= _FEWEST_A_GROUP:
        # Too few rows for any label to recur.
        groups |= {n: v for n, v in repeated.items() if not all(map(_NUMBER.fullmatch, v))}
    harmless = []
    for name in sorted(groups, key=lambda name: name not in repeated):
        labels = group_labels(unused[name])
        once = _once_a_record(labels, records)
        if name not in repeated:
            if _is_measured(once) or any(_names_ranges(labels, each) for each in graded):
                continue
            sizes = list(Counter(once).values())
            if (
                _OF_THE_MOTION.fullmatch(name)
                or _OF_THE_RESULT.fullmatch(name)
                or (np.median(sizes) < _FEWEST_A_GROUP and len(sizes) > _FEWEST_A_GROUP)
            ):
                harmless += [name] if max(sizes) > 1 else []
                continue
        refuse_pooling({name: groups[name]}, remedy.format(name))
    return [f"Rows are fitted together whatever their {', '.join(harmless)}."] if harmless else []


def _once_a_record(labels: Sequence[str], records: Sequence[str] | None) -> Sequence[str]:
    """A property of the record recurs in all its runs, which makes no group."""
    if records is None or len(pairs := set(zip(records, labels, strict=True))) > len(set(records)):
        return labels
    return [label for _, label in pairs]


def _is_measured(labels: Sequence[str]) -> bool:
    """Numbers that recur by rounding or at a limit, while others stand alone."""
    sizes = Counter(labels)
    alone = sum(size == 1 for size in sizes.values())
    return alone >= max(2, len(sizes) / 4) and all(map(_NUMBER.fullmatch, sizes))


def _names_ranges(labels: Sequence[str], values: FloatArray) -> bool:
    """As a stripe's number does of the intensity, or a damage state of the demand."""
    groups: dict[str, list[float]] = {}
    for label, value in zip(labels, values.tolist(), strict=True):
        groups.setdefault(label, []).append(value)
    ranges = sorted((min(each), max(each)) for each in groups.values())
    return all(low[1] < high[0] for low, high in itertools.pairwise(ranges))
