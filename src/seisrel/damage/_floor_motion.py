"""Recorded displacements of a building's floors."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import numpy as np

from seisrel.errors import InputError, located, require_between
from seisrel.tables import column_names, parse_table, read_lines, refuse_pooling, splitting_columns
from seisrel.units import GRAVITY_M_S2, M_PER_MM, MM_PER_LENGTH_UNIT, FloatArray

_COLUMN = re.compile(rf"(?:ground|floor_?(\d+))(?:_([xy]))?_({'|'.join(MM_PER_LENGTH_UNIT)})")
_S_PER_TIME = {"time_s": 1.0, "time_sec": 1.0, "time_seconds": 1.0, "time_ms": 0.001}
# Of a step. Rounding in a file's times stays within this, and a lost row does not.
_UNEVEN = 0.25
# Shares of the roof's peak: its first value, and its swing from side to side at the end.
_AT_REST, _CALM = 0.05, 0.6
_JOLT_S, _LARGEST_G = 0.01, 15.0


@dataclass(frozen=True, kw_only=True, eq=False)
class FloorMotion:
    """The displacement histories of a building's floors, relative to the ground.

    Parameters
    ----------
    dt_s
        The time step, in s.
    displacements_m
        In m, from the first floor up: samples × floors, or samples × floors × (x, y). The first
        form is held as samples × floors × 1.
    """

    dt_s: float
    displacements_m: FloatArray = field(repr=False)

    def __post_init__(self) -> None:
        values = np.array(self.displacements_m, dtype=float)
        values = values[:, :, None] if values.ndim == 2 else values
        require_between("the time step", self.dt_s, 1e-5, 0.5, "in s")
        if values.ndim != 3 or len(values) < 2 or not values.size or values.shape[2] > 2:
            raise InputError("give a row for each of two or more samples, and a column a floor")
        if not np.isfinite(values).all():
            first = np.argmin(np.isfinite(values).all(axis=(1, 2))) + 1
            raise InputError(f"sample {first} is not a finite number; repair the record")
        values.flags.writeable = False
        object.__setattr__(self, "displacements_m", values)


def resampled_m(motion: FloorMotion, dt_s: float) -> FloatArray:
    """By a cubic spline: straight lines between coarse samples would cut off peaks and speeds."""
    from scipy.interpolate import CubicSpline

    if math.isclose(dt_s, motion.dt_s, rel_tol=1e-9):
        return motion.displacements_m
    times_s = np.arange(len(motion.displacements_m)) * motion.dt_s
    wanted_s = np.arange(math.floor(times_s[-1] / dt_s + 1e-6) + 1) * dt_s
    return np.asarray(CubicSpline(times_s, motion.displacements_m)(wanted_s))


def recording_faults(motion: FloorMotion, period_s: float) -> Iterator[str]:
    """The signs of a faulty recording, of a frame with that period."""
    moved_m = motion.displacements_m
    roof_m = moved_m[:, -1]
    peak_m = np.linalg.norm(roof_m, axis=1).max()
    if np.linalg.norm(roof_m[0]) > _AT_REST * peak_m:
        yield (
            "The roof does not start at zero. An offset counts as sway, and any shaking before "
            "the record began is not counted."
        )
    if np.ptp(roof_m[-math.ceil(2 * period_s / motion.dt_s) :], axis=0).max() > _CALM * peak_m:
        yield "The roof is still swaying at the end, so the damage may have grown since."
    jolts_g = np.diff(resampled_m(motion, _JOLT_S), 2, axis=0) / _JOLT_S**2 / GRAVITY_M_S2
    if np.abs(jolts_g).max(initial=0) > _LARGEST_G:
        yield "A floor jumps faster than any building can. A spike or noise raises the index."
    swings_m = moved_m - moved_m.mean(axis=0)
    if ((swings_m[:, 1:] * swings_m[:, :-1]).sum(axis=0) < 0).any():
        yield "Two neighbouring floors move against each other. Check the sensors' signs."


def read_floor_motion(path: str | PathLike[str]) -> FloorMotion:
    """Read the displacement histories of a building's floors.

    Parameters
    ----------
    path
        A table of `time_s` at even steps and `floor_1_mm`, `floor_2_mm` and so on, or in two
        directions `floor_1_x_mm`, `floor_1_y_mm` and so on. The unit may also be cm, m or in. A
        column `ground_mm`, or one for each axis, is subtracted.

    Returns
    -------
    FloorMotion
        In m, relative to the ground.

    Raises
    ------
    InputError
        If a column is not a displacement with its unit, a floor is missing or repeated, or the time
        steps are uneven.
    """
    with located(path):
        table = parse_table(read_lines(Path(path)))
        names = column_names(table)
        times = [at for at, name in enumerate(names) if name in _S_PER_TIME]
        if len(times) != 1:
            raise InputError("name the columns above the numbers, as in: time_s, floor_1_mm")
        table.require_width(len(names))
        times_s = table.column(times[0]) * _S_PER_TIME[names[times[0]]]
        used = [*times, *(at for at, name in enumerate(names) if _COLUMN.fullmatch(name))]
        refuse_pooling(
            splitting_columns(table.unused(used), times_s.tolist()),
            "give one recording, with a row for each time and a column for each floor",
        )
        found = {
            (key := _place(name))[:2]: table.column(index) * key[2]
            for index, name in enumerate(names)
            if index not in times
        }
        if len(found) < len(names) - 1:
            raise InputError("a floor has two columns for one direction; remove one")
        dt_s = _even_step_s(times_s, [row.line for row in table.rows])
        return FloorMotion(dt_s=dt_s, displacements_m=_from_ground(found))


def _place(name: str) -> tuple[int, str, float]:
    """The floor, with 0 for the ground; the axis, if any; and metres in the unit."""
    if not (match := _COLUMN.fullmatch(name)):
        raise InputError(
            f"the column '{name}' is not a displacement with its unit; head it as in floor_1_mm or "
            "floor_1_x_mm, or remove it. Accelerations must first be integrated twice"
        )
    return int(match[1] or 0), match[2] or "", MM_PER_LENGTH_UNIT[match[3]] * M_PER_MM


def _from_ground(found: dict[tuple[int, str], FloatArray]) -> FloatArray:
    axes, levels = (sorted({key[part] for key in found}) for part in (1, 0))
    if "" in axes and len(axes) > 1:
        raise InputError("some columns name an axis and some do not; name it in all, or in none")
    wanted = range(0 if 0 in levels else 1, max([1, *map(int, levels)]) + 1)
    for level, axis in ((level, axis) for level in wanted for axis in axes or [""]):
        if (level, axis) not in found:
            what = f"floor {level}" if level else "the ground"
            raise InputError(f"{what} has no column{axis and f' along {axis}'}; add it")
    values = np.array([[found[level, str(axis)] for axis in axes] for level in wanted])
    return np.moveaxis(values[1:] - values[0] if 0 in levels else values, 2, 0)


def _even_step_s(times_s: FloatArray, lines: list[int]) -> float:
    if len(times_s) < 2:
        raise InputError("there is one row; give the whole record")
    steps_s = np.diff(times_s)
    uneven = ~(np.abs(steps_s - np.median(steps_s)) < _UNEVEN * np.median(steps_s))
    if (steps_s < 0).any():
        raise InputError(
            f"line {lines[(steps_s < 0).argmax() + 1]}: the time goes back, and does not rise by "
            "the usual step; give one recording, in the order of time"
        )
    if uneven.any():
        raise InputError(
            f"line {lines[uneven.argmax() + 1]}: the time does not rise by the usual step; fill "
            "the gap, or write the times with more digits"
        )
    return float(steps_s.mean())
