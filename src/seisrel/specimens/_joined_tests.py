"""Telling a table of several tests from one test whose cycles or stages are labelled."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise

import numpy as np

from seisrel.specimens._history import History
from seisrel.tables import group_labels, refuse_pooling, splitting_columns
from seisrel.units import FloatArray

# Shares of the largest value: what counts as rest, and as noise about zero.
_AT_REST, _NOISE = 0.1, 0.02
_JUMP = 1.5
_REMEDY = (
    "each starts afresh, so keep the rows of one in the file. If they are all one test, remove "
    "that column"
)


def pooling_notes(history: History, unused: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Refuses groups of rows that each start afresh, and notes any others that could be tests."""
    runs = {name: _counted_runs(cells) or cells for name, cells in unused.items()}
    for name, values in splitting_columns(runs).items():
        labels = group_labels(runs[name])
        sizes = [len(list(block)) for _, block in groupby(labels)]
        in_blocks = len(sizes) == len(values)
        if _starts_afresh(history, sizes) if in_blocks else _alternate(history, labels):
            is_label = runs[name] is unused[name]
            remedy = _REMEDY if is_label else "its count starts again, so keep the rows of one test"
            refuse_pooling({name: values}, remedy)
        # Numbers that come and go are a sensor's readings.
        if in_blocks or any(value[:1].isalpha() for value in values):
            yield (
                f"The column '{name}' splits the rows into {len(values)} groups, which are read "
                "as parts of one test."
            )


def _counted_runs(cells: Sequence[str]) -> list[str] | None:
    """Labels from a step or a time, which rises but for where it starts again."""
    try:
        values = np.array([cell.replace(",", ".") for cell in cells], dtype=float)
    except ValueError:
        return None
    restarts = np.diff(values) <= 0
    if not 0 < restarts.sum() < len(values) / 3 or (values[1:][restarts] != values[0]).any():
        return None
    return [f"run {number}" for number in np.cumsum([1, *restarts])]


def _is_at_rest(history: History, row: int) -> bool:
    series = (history.displacement_mm, history.force_kn)
    return all(abs(each[row]) <= _AT_REST * np.abs(each).max() for each in series)


def _alternate(history: History, labels: Sequence[str]) -> bool:
    """Several tests or storeys, with a row for each at every step."""
    count = len(set(labels))
    in_turn = len(set(labels[:count])) == count and labels[:count] == labels[count : 2 * count]
    changes = sum(above != below for above, below in pairwise(labels))
    in_turn &= changes > 0.75 * (len(labels) - 1)
    return in_turn and all(_is_at_rest(history, row) for row in range(count))


def _starts_afresh(history: History, sizes: Sequence[int]) -> bool:
    """A group starts from rest after a jump, or goes back to the small cycles of a protocol."""
    starts = np.cumsum(sizes)[:-1]
    blocks = np.split(history.displacement_mm, starts)
    step_mm = max(np.abs(np.diff(block)).max(initial=0) for block in blocks)
    for start, (before, block) in zip(starts, pairwise(blocks), strict=True):
        jumps = abs(block[0] - before[-1]) > _JUMP * step_mm and abs(before[-1]) > abs(block[0])
        earlier, later = _amplitudes(before), _amplitudes(block)
        grows = any(len(each) > 2 and max(each[:2]) < 0.75 * max(each) for each in (earlier, later))
        falls_back = grows and max(later[:2], default=0) < 0.75 * max(earlier, default=0)
        if (jumps or falls_back) and _is_at_rest(history, start):
            return True
    return False


def _amplitudes(displacement_mm: FloatArray) -> list[float]:
    """Of each excursion to one side."""
    moved = displacement_mm[np.abs(displacement_mm) > _NOISE * np.abs(displacement_mm).max()]
    sides = np.split(moved, np.flatnonzero(np.diff(np.sign(moved))) + 1)
    return [float(np.abs(side).max()) for side in sides if side.size]
