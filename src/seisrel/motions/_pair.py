"""Bidirectional ground motion: the two horizontal components of one recording."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from seisrel.errors import InputError, located, suggestion
from seisrel.motions._record import Record
from seisrel.units import FloatArray

COMPONENTS = ("rotd50", "rotd100", "geometric-mean")
_DIRECTIONS = np.exp(1j * np.radians(np.arange(180))).view(float).reshape(-1, 2)
# What two components' names share: that of a P695 record, or PEER's sequence number.
_RECORDING = re.compile(r"p695-(near-)?\d\d(?=[ab]$)|RSN\d+(?=_)", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True, eq=False)
class RecordPair:
    """The two horizontal components of one recording.

    Parameters
    ----------
    name
        The recording's name in tables and messages.
    x, y
        The components. They start together at one time step, and the shorter is followed by zeros.
    component
        How a peak or a spectrum is taken from the two: as the median over all horizontal
        directions ("rotd50", RotD50), as the largest ("rotd100", RotD100), or as the
        "geometric-mean" of those along x and y.
    """

    name: str
    x: Record
    y: Record
    component: str = "rotd50"

    def __post_init__(self) -> None:
        if self.component not in COMPONENTS:
            remedy = suggestion(self.component, COMPONENTS)
            raise InputError(f"component is '{self.component}'; {remedy}")
        if not math.isclose(self.x.dt_s, self.y.dt_s, rel_tol=1e-6):
            raise InputError(
                f"'{self.x.name}' has a step of {self.x.dt_s:g} s and '{self.y.name}' one of "
                f"{self.y.dt_s:g} s; pair two components of one recording"
            )

    @property
    def dt_s(self) -> float:
        """The time step of both components, in s."""
        return self.x.dt_s

    @property
    def points(self) -> int:
        """The number of samples in the longer component."""
        return max(self.x.points, self.y.points)

    @property
    def length_s(self) -> float:
        """The time of the longer component's last sample, in s."""
        return (self.points - 1) * self.dt_s

    def scaled(self, factor: float) -> Self:
        """The pair with the amplitude of both components scaled alike.

        Parameters
        ----------
        factor
            The scale factor, above zero.

        Returns
        -------
        RecordPair
            A new pair of the same name.
        """
        return replace(self, x=self.x.scaled(factor), y=self.y.scaled(factor))

    @property
    def _rows_g(self) -> FloatArray:
        parts = (self.x, self.y)
        return np.array(
            [np.pad(each.acceleration_g, (0, self.points - each.points)) for each in parts]
        )

    def _with_rows(self, rows_g: FloatArray) -> Self:
        return replace(self, x=self.x._with_rows(rows_g[:1]), y=self.y._with_rows(rows_g[1:]))

    def _peak(self, rows: FloatArray) -> float:
        if self.component == "geometric-mean":
            return float(np.sqrt(np.abs(rows).max(axis=1).prod()))
        radii = np.hypot(*rows)
        if self.component == "rotd100":
            return float(radii.max())
        # No point nearer the centre than a few outer ones reach in every direction can be a peak.
        outer = rows[:, np.abs(_DIRECTIONS[::30] @ rows).argmax(axis=1)]
        least = np.abs(_DIRECTIONS @ outer).max(axis=1).min()
        return float(np.median(np.abs(_DIRECTIONS @ rows[:, radii >= 0.999 * least]).max(axis=1)))


Motion = Record | RecordPair
"""A ground motion: one horizontal component, or a pair of them."""


def components(motion: Motion) -> tuple[Record, ...]:
    return (motion.x, motion.y) if isinstance(motion, RecordPair) else (motion,)


def pair_records(
    records: Sequence[Record],
    names: Sequence[Sequence[str]] | None = None,
    *,
    component: str = "rotd50",
) -> list[RecordPair]:
    """Join the horizontal components of each recording into a pair.

    Parameters
    ----------
    records
        The components.
    names
        The names of each pair's two records, x first; records not named are left out. Without
        them, records are paired by the P695 or PEER (RSN) number in their names, and x is the one
        that comes first.
    component
        How each pair's peaks are taken, as in `RecordPair`.

    Returns
    -------
    list of RecordPair
        Each named by its two names joined with "+", or else by the part that they share.

    Raises
    ------
    InputError
        If a name is unknown or listed twice, or a recording has not exactly two components at one
        time step.
    """
    by_name = {record.name: record for record in records}
    if names is None:
        groups: dict[str, Sequence[str]] = {}
        for name in by_name:
            key = match[0] if (match := _RECORDING.match(name)) else name
            groups[key] = [*groups.get(key, ()), name]
    else:
        groups = {"+".join(each): each for each in names}
        listed = [name for each in names for name in each]
        for name in listed:
            if name not in by_name:
                raise InputError(f"there is no record '{name}'; {suggestion(name, by_name)}")
            if listed.count(name) > 1:
                raise InputError(f"'{name}' is listed twice; put each component in one pair")
    pairs = []
    for key, group in groups.items():
        if len(group) != 2:
            raise InputError(
                f"a building in 3D needs two horizontal components of '{key}', and there "
                f"{'is one' if len(group) == 1 else f'are {len(group)}'}; name each two, as in "
                'pairs = [["quake-ew", "quake-ns"]]'
            )
        with located(key):
            x, y = (by_name[name] for name in group)
            pairs.append(RecordPair(name=key, x=x, y=y, component=component))
    return pairs


def component_rows_g(motion: Motion) -> FloatArray:
    """Accelerations, with a row for each component."""
    return motion._rows_g


def with_component_rows(motion: Motion, rows_g: FloatArray) -> Motion:
    return motion._with_rows(rows_g)


def rotated_pair(pair: RecordPair, quarters: int) -> RecordPair:
    """The same shaking, turned anticlockwise by right angles, which keeps every measure."""
    for _ in range(quarters % 4):
        pair = replace(pair, x=pair.y._with_rows(-pair.y._rows_g), y=pair.x)
    return pair
