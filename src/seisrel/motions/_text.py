"""Accelerations in plain text: bare values, or a time column and one column a component."""

import logging
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError
from seisrel.motions._header import (
    require_accelerations,
    same_step,
    stated_points,
    stated_steps_s,
    unit_of,
    verticals,
)
from seisrel.motions._networks.channel import VERTICAL, Channel, other_quantity
from seisrel.motions._values import Numbers, read_numbers, rises_like_time, time_step_s
from seisrel.units import FloatArray, g_per_unit

Layout = Literal["columns", "rows"]

_LONGEST_STEP_S = 0.1
# A step with no unit may be in s or ms.
_PER_S = (1, 1000)
# Fewer lines may rise, or match a count, by chance.
_LEAST_ROWS, _LEAST_COUNT = 10, 50
# A network's file that its own reader did not recognise may hold counts, or several quantities.
_NETWORK_HEADER = re.compile(
    r"SAMPLING_INTERVAL_S|Sampling Freq\(Hz\)|Format v01|CORRECTED ACCELEROGRAM", re.IGNORECASE
)
_MATCHING_TABLE = re.compile(r"\W*record\W+misfit\W", re.IGNORECASE)
_SPECTRUM = re.compile(r"\W*(period|freq(uency)?)(\W*|[\s_(\[]+(s|sec|hz)\W*)", re.IGNORECASE)


def parse_text(
    lines: Sequence[str], name: str, units: str | None, dt_s: float | None, layout: Layout | None
) -> list[Channel]:
    if _NETWORK_HEADER.search(" ".join(lines[:60])):
        raise InputError(
            "this looks like a seismic network's own format, but its header is not as the network "
            "writes it; download the file again, or save the accelerations alone as plain text"
        )
    if _MATCHING_TABLE.match(lines[0]):
        raise other_quantity("line 1", "a table of matched records")
    numbers = read_numbers(lines)
    header = numbers.header
    if len(numbers.headings) > 1 and _SPECTRUM.fullmatch(numbers.headings[0]):
        raise other_quantity(f"the column '{numbers.headings[0]}'", "a spectrum")
    require_accelerations(header, numbers.headings)
    numbers, points, steps_s = _size(numbers)
    known_s = steps_s or ([dt_s] if dt_s else [])
    own_dt_s, components = _components(numbers, _layout(numbers, points) or layout, known_s)
    _check_count(points, components)
    factor = g_per_unit(unit_of(header, units, components))
    dt_s = own_dt_s or _step_s(steps_s, dt_s, name)
    vertical = verticals(header, len(components), timed=own_dt_s is not None)
    return [
        Channel(dt_s=dt_s, acceleration_g=values * factor, left_out=VERTICAL if up else None)
        for values, up in zip(components, vertical or [False] * len(components), strict=True)
    ]


def _size(numbers: Numbers) -> tuple[Numbers, int | None, list[float]]:
    """The samples alone, and the count and steps that the header or a first line states."""
    header, first = numbers.header, numbers.values[: numbers.widths[0]].tolist()
    points, steps_s = stated_points(header), stated_steps_s(header)
    if header and (size := re.fullmatch(r"\s*(\d+)\s+(0?\.\d+)\s*", header[-1])):
        return numbers, int(size[1]), [float(size[2])]
    if numbers.lines.size < 2:
        return numbers, points, steps_s
    rest = numbers.below_first_row()
    sizes = (rest.values.size, rest.lines.size)
    *step_s, count = sorted(first)
    is_size = len(step_s) < 2 and all(0 < each <= _LONGEST_STEP_S for each in step_s)
    if is_size and count > 2 and count in sizes:
        return rest, int(count), step_s or steps_s
    count = count if is_size else first[0]
    is_near = any(abs(count - size) < size / 10 for size in sizes[: 1 + is_size])
    stands_out = sizes[1] >= _LEAST_ROWS and count > 3 * np.abs(rest.values).max()
    if count.is_integer() and count >= _LEAST_COUNT and (is_near or stands_out):
        raise InputError(
            f"line {numbers.lines[0]} looks like a header for {count:.0f} points, and {sizes[0]} "
            f"values follow on {sizes[1]} lines; get the whole file, or if it is whole, make the "
            "line 'points step', with the right count and the step in s"
        )
    return numbers, points, steps_s


def _layout(numbers: Numbers, points: int | None) -> Layout | None:
    """What the header shows several columns to be."""
    if points == numbers.lines.size or _names_directions(numbers):
        return "columns"
    return "rows" if points == numbers.values.size else None


def _names_directions(numbers: Numbers) -> bool:
    width = int(numbers.widths[0])
    return width > 1 and verticals(numbers.header, width, timed=False) is not None


def _components(
    numbers: Numbers, layout: Layout | None, steps_s: Sequence[float]
) -> tuple[float | None, list[FloatArray]]:
    """The time step if the numbers give one, and each component's values."""
    values, widths = numbers.values, numbers.widths
    if widths[0] >= 4 and not (widths % 2).any() and _are_times(values[::2]):
        return _time_step_s(values[::2], np.repeat(numbers.lines, widths // 2)), [values[1::2]]
    if widths.size == 1:
        return None, [values]
    # Of two wide lines, any column may rise.
    may_be_timed = widths.size > 2 or widths[0] <= 2
    is_timed = may_be_timed and rises_like_time(values[np.cumsum(widths) - widths])
    if layout == "rows" and not is_timed:
        if widths.size >= _LEAST_ROWS and rises_like_time(values[np.cumsum(widths) - 1][:-1]):
            raise InputError("the last column rises like a count of the lines; remove it")
        return None, [values]
    if layout is None and widths[-1] < widths[0] > 2 and (widths[:-1] == widths[0]).all():
        raise InputError(
            f"line {numbers.lines[-1]} is short; complete it, or set the layout to 'rows' if one "
            "record runs along the lines"
        )
    first, *others = numbers.columns()
    if may_be_timed and any(map(rises_like_time, others)):
        raise InputError(
            "a column after the first rises like time; put time first, and only once, or remove "
            "the column if it counts the lines"
        )
    if is_timed:
        return _beside_time(first, others, numbers, layout, steps_s)
    if others and layout is None:
        raise InputError(
            f"there are {len(others) + 1} columns and the first is not time; set the layout to "
            "'columns' if each is a component, or to 'rows' if one record runs along the lines"
        )
    return None, [first, *others]


def _beside_time(
    times_s: FloatArray,
    columns: list[FloatArray],
    numbers: Numbers,
    layout: Layout | None,
    steps_s: Sequence[float],
) -> tuple[float | None, list[FloatArray]]:
    if not columns:
        raise InputError("the only column rises like time; add the accelerations")
    count = len(columns)
    # Some listings give only the time of each line's first value.
    if count > 3 and layout != "columns":
        dt_s = float(f"{time_step_s(times_s, numbers.lines) / count:.6g}")
        if layout == "rows" and any(same_step(each, dt_s) for each in steps_s):
            return dt_s, [np.column_stack(columns).ravel()]
        if any(same_step(each, dt_s) for each in steps_s):
            raise InputError(
                f"the lines are {count} time steps apart; set the layout to 'rows' if one record "
                "runs along them, or to 'columns' if each column is a component"
            )
    return _time_step_s(times_s, numbers.lines), columns


def _are_times(values: FloatArray) -> bool:
    steps = np.diff(values)
    return bool(steps.size >= _LEAST_ROWS and steps.min() > 0 and steps.max() < 2 * steps.min())


def _time_step_s(times_s: FloatArray, lines: NDArray[np.int_]) -> float:
    if (dt_s := time_step_s(times_s, lines)) > _LONGEST_STEP_S:
        raise InputError(
            f"the first column rises by {dt_s:g} a line, too much for a time in s; if it counts "
            "the rows or is in ms, remove it and give the time step"
        )
    return dt_s


def _check_count(points: int | None, components: Sequence[FloatArray]) -> None:
    """Writers differ over the sample at time zero, and some fill their last line with zeros."""
    found = components[0].size
    if points is None or points == found * len(components):
        return
    if found < points - 1 or components[0][points + 1 :].any():
        raise InputError(
            f"the header promises {points} points but the file holds {found}; get the whole "
            "file, or correct the count if you cut or padded the record"
        )


def _step_s(stated_s: Sequence[float], given_s: float | None, name: str) -> float:
    """The header's, though `given_s` may add digits to it or choose among several."""
    if given_s is not None and (
        not stated_s
        or any(same_step(each, given_s * per_s) for each in stated_s for per_s in _PER_S)
    ):
        return given_s
    if not stated_s:
        raise InputError("there is no time column; give the time step (--dt, or dt_s in a study)")
    dt_s = stated_s[0]
    if not 0 < dt_s <= _LONGEST_STEP_S or not all(same_step(each, dt_s) for each in stated_s):
        listed = " and ".join(dict.fromkeys(f"{each:g}" for each in stated_s))
        raise InputError(
            f"the header gives {listed} as the time step; leave only the right one there, "
            "written like 'DT = 0.005 s'"
        )
    if given_s is not None:
        logging.getLogger("seisrel").warning(
            "%s: the header's time step of %g s is used, not the %g s given.", name, dt_s, given_s
        )
    return dt_s
