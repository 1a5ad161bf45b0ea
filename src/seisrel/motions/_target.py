"""A response spectrum for records to be matched to."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import InputError, located, require_between
from seisrel.tables import column_names, parse_table, read_lines
from seisrel.units import FloatArray

_SHORTEST_MATCHED_S = 0.04


@dataclass(frozen=True, kw_only=True, eq=False)
class TargetSpectrum:
    """A target response spectrum for spectral matching, such as a code's design spectrum.

    Parameters
    ----------
    periods_s
        Three or more rising periods in s, the longest from 0.1 to 20. A period of zero gives the
        PGA.
    sa_g
        The pseudo-spectral acceleration at 5% damping for each period, in g.
    """

    periods_s: FloatArray = field(repr=False)
    sa_g: FloatArray = field(repr=False)

    def __post_init__(self) -> None:
        for name in ("periods_s", "sa_g"):
            values = np.array(getattr(self, name), dtype=float)
            values.flags.writeable = False
            object.__setattr__(self, name, values)
        if self.periods_s.ndim != 1 or self.periods_s.shape != self.sa_g.shape:
            raise InputError("give one acceleration for each period")
        if self.periods_s.size < 3:
            raise InputError("a spectrum needs at least three periods")
        for period_s, sa_g in zip(self.periods_s, self.sa_g, strict=True):
            require_between("a period", period_s, 0, 20, "in s")
            require_between(f"the acceleration at {period_s:g} s", sa_g, 1e-5, 10, "in g")
        if (falls := np.flatnonzero(np.diff(self.periods_s) <= 0)).size:
            raise InputError(
                f"the period after {self.periods_s[falls[0]]:g} s is no longer; "
                "list each period once, in rising order"
            )
        require_between("the longest period", self.periods_s[-1], 0.1, 20, "in s")

    @property
    def pga_g(self) -> float | None:
        """The peak ground acceleration in g, or None if the spectrum has no period of zero."""
        return float(self.sa_g[0]) if self.periods_s[0] == 0 else None

    @property
    def period_range_s(self) -> tuple[float, float]:
        """The shortest and longest period that records are matched over, in s; never below 0.04."""
        return max(float(self.periods_s[0]), _SHORTEST_MATCHED_S), float(self.periods_s[-1])

    def at(self, periods_s: ArrayLike) -> FloatArray:
        """Interpolate the spectrum.

        It is straight in log-log space, and in plain values from the PGA to the first period.

        Parameters
        ----------
        periods_s
            One period or several, in s.

        Returns
        -------
        numpy.ndarray
            Sa in g, one for each period.

        Raises
        ------
        InputError
            If a period lies outside those of the spectrum.
        """
        periods = np.atleast_1d(np.asarray(periods_s, dtype=float))
        if periods.min() < 0.999 * self.periods_s[0] or periods.max() > 1.001 * self.periods_s[-1]:
            raise InputError(
                f"the spectrum runs from {self.periods_s[0]:g} to {self.periods_s[-1]:g} s; "
                "ask for periods within that range"
            )
        known = self.periods_s > 0
        first_s = self.periods_s[known][0]
        logarithms = np.interp(
            np.log(np.maximum(periods, first_s)),
            np.log(self.periods_s[known]),
            np.log(self.sa_g[known]),
        )
        plain = np.interp(periods, self.periods_s, self.sa_g)
        return np.asarray(np.where(periods < first_s, plain, np.exp(logarithms)))

    def up_to(self, period_s: float) -> Self:
        """The same spectrum, cut short.

        Parameters
        ----------
        period_s
            The new longest period, from 0.1 s to the present one.

        Returns
        -------
        TargetSpectrum
            Ending at `period_s`, where it is interpolated.
        """
        require_between("longest_period_s", period_s, 0.1, float(self.periods_s[-1]), "in s")
        periods_s = np.append(self.periods_s[self.periods_s < period_s], period_s)
        return type(self)(periods_s=periods_s, sa_g=self.at(periods_s))


def read_spectrum(path: str | PathLike[str]) -> TargetSpectrum:
    """Read a target spectrum from a table.

    Parameters
    ----------
    path
        A table with the columns `period_s` and `sa_g` (5% damping). Its columns and its rows may
        be in any order.

    Returns
    -------
    TargetSpectrum
        With its periods in rising order.
    """
    with located(path):
        table = parse_table(read_lines(Path(path)))
        names = column_names(table)
        if names.count("period_s") != 1 or names.count("sa_g") != 1:
            heading = ", ".join(table.header)[:80]
            raise InputError(
                (f"the columns are '{heading}'" if heading else "the columns have no names")
                + "; name one period_s and one sa_g in the line above the numbers"
            )
        table.require_width(len(names))
        periods_s, sa_g = (table.column(names.index(name)) for name in ("period_s", "sa_g"))
        order = np.argsort(periods_s, kind="stable")
        return TargetSpectrum(periods_s=periods_s[order], sa_g=sa_g[order])
