"""An accelerogram: one component of ground acceleration."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from seisrel.errors import InputError, require_between, require_positive
from seisrel.units import FloatArray

MOST_POINTS = 10_000_000


def require_within_limit(points: int) -> None:
    if points > MOST_POINTS:
        raise InputError(
            f"the record has at least {points:,} points, and the limit is {MOST_POINTS:,}; cut it "
            "to the earthquake"
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Record:
    """A ground-motion record (accelerogram) of one component.

    Parameters
    ----------
    name
        Its name in tables and messages.
    dt_s
        The time step, from 0.00001 to 0.1 s.
    acceleration_g
        Ground accelerations in g at equal steps, the first at time zero: from two to ten million
        finite values, not all zero. The record keeps a read-only copy.
    """

    name: str
    dt_s: float
    acceleration_g: FloatArray = field(repr=False)

    def __post_init__(self) -> None:
        values = np.array(self.acceleration_g, dtype=float)
        require_between("the time step", self.dt_s, 1e-5, 0.1, "in s")
        if values.ndim != 1 or values.size < 2:
            raise InputError("a record needs a single row of at least two accelerations")
        require_within_limit(values.size)
        if not np.isfinite(values).all():
            first = np.argmin(np.isfinite(values)) + 1
            raise InputError(f"acceleration {first} is not a finite number; repair the record")
        if not values.any():
            raise InputError("every acceleration is zero; give a record that moves")
        values.flags.writeable = False
        object.__setattr__(self, "acceleration_g", values)

    @property
    def points(self) -> int:
        """The number of samples."""
        return self.acceleration_g.size

    @property
    def length_s(self) -> float:
        """The time of the last sample, in s."""
        return (self.points - 1) * self.dt_s

    def scaled(self, factor: float) -> Self:
        """The record with its amplitude scaled.

        Parameters
        ----------
        factor
            The scale factor, above zero.

        Returns
        -------
        Record
            A new record of the same name.
        """
        require_positive(factor=factor)
        return replace(self, acceleration_g=factor * self.acceleration_g)

    @property
    def _rows_g(self) -> FloatArray:
        return self.acceleration_g[None]

    def _with_rows(self, rows_g: FloatArray) -> Self:
        return replace(self, acceleration_g=rows_g[0])

    def _peak(self, rows: FloatArray) -> float:
        return float(np.abs(rows).max())
