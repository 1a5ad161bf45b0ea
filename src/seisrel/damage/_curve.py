"""A building's pushover (capacity) curve, and the energy under it."""

from dataclasses import dataclass, field
from os import PathLike
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import InputError, located, require_between
from seisrel.specimens import read_history
from seisrel.units import M_PER_MM, FloatArray

# Niharika (2023) section 3.1
_STRENGTH_KEPT_AT_END = 0.85
# A roof displacement that no building's push stays under, and one that none reaches.
_LEAST_M, _MOST_M = 1e-4, 50.0


class Dissipation(NamedTuple):
    """A building's energy dissipation capacity, from its pushover curve.

    Attributes
    ----------
    energy_knm
        The energy dissipated up to `end_m`, in kN·m.
    end_m
        The roof displacement in m at which the shear has fallen to 85% of its peak, or else the
        curve's last.
    is_lower_bound
        True if the curve stops before it has lost 15% of its peak.
    """

    energy_knm: float
    end_m: float
    is_lower_bound: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class PushoverCurve:
    """A building's pushover (capacity) curve: base shear against roof displacement.

    It is held from the origin, and positive along the push. A first point with no shear is the
    state under gravity, and displacements count from it. Without one, the origin is added. A step
    straight down is allowed, and one backwards is not.

    Parameters
    ----------
    roof_m
        The roof's displacement at three points or more, in m.
    shear_kn
        The base shear at each, in kN.

    Raises
    ------
    InputError
        If the first step goes against the push, the roof moves back, or its last displacement
        suggests a wrong unit.
    """

    roof_m: FloatArray = field(repr=False)
    shear_kn: FloatArray = field(repr=False)

    def __post_init__(self) -> None:
        roof, shear = (np.array(each, dtype=float) for each in (self.roof_m, self.shear_kn))
        if roof.ndim != 1 or roof.shape != shear.shape or not np.isfinite([roof, shear]).all():
            raise InputError("give one finite base shear for each roof displacement")
        if len(roof) < 3 or not shear.any():
            raise InputError("a pushover curve needs three points or more, and some shear")
        added = int(abs(shear[0]) > 1e-6 * np.abs(shear).max())
        roof = np.append(0.0, roof) if added else roof - roof[0]
        shear = np.append(0.0, shear[1 - added :])
        roof, shear = (each * np.sign(each[np.abs(each).argmax()]) for each in (roof, shear))
        if roof[1] <= 0 or shear[1] <= 0:
            raise InputError(
                "the first step does not go the way of the push, so it gives no elastic stiffness; "
                "start the curve at the last point under gravity alone"
            )
        if (backwards := np.flatnonzero(np.diff(roof) < 0)).size:
            raise InputError(
                f"the roof moves back at point {backwards[0] + 2 - added}; end the curve before it"
            )
        require_between(
            "the last roof displacement in m", roof[-1], _LEAST_M, _MOST_M, "check units"
        )
        for name, values in (("roof_m", roof), ("shear_kn", shear)):
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    @property
    def elastic_stiffness_kn_m(self) -> float:
        """The slope of the first step, in kN/m."""
        return float(self.shear_kn[1] / self.roof_m[1])

    def shear_at(self, roof_m: ArrayLike) -> FloatArray:
        """The base shear, interpolated along the curve.

        Parameters
        ----------
        roof_m
            Roof displacements within the curve, in m.

        Returns
        -------
        ndarray
            The shear at each, in kN. Where the curve steps straight down, that before the step.
        """
        after, share = self._place(roof_m)
        return np.asarray(self.shear_kn[after] * share + self.shear_kn[after - 1] * (1 - share))

    def work_at(self, roof_m: ArrayLike) -> FloatArray:
        """The area under the curve, by trapezoids.

        Parameters
        ----------
        roof_m
            Roof displacements within the curve, in m.

        Returns
        -------
        ndarray
            The work from the origin to each, in kN·m.
        """
        steps = (self.shear_kn[1:] + self.shear_kn[:-1]) / 2 * np.diff(self.roof_m)
        before = self._place(roof_m)[0] - 1
        last = (self.shear_kn[before] + self.shear_at(roof_m)) / 2 * (roof_m - self.roof_m[before])
        return np.asarray(np.append(0, np.cumsum(steps))[before] + last)

    def dissipation(self) -> Dissipation:
        """The energy dissipation capacity.

        It is the area under the curve until the shear falls to 85% of its peak, less what unloading
        at the elastic stiffness would return.

        Returns
        -------
        Dissipation
            The energy, where it ends, and whether it is only a lower bound.

        References
        ----------
        Niharika (2023), section 3.1.
        """
        peak = int(self.shear_kn.argmax())
        kept_kn = _STRENGTH_KEPT_AT_END * self.shear_kn[peak]
        fallen = peak + np.flatnonzero(self.shear_kn[peak:] <= kept_kn)
        end_m, end_kn = float(self.roof_m[-1]), self.shear_kn[-1]
        if fallen.size:
            ends = [fallen[0], fallen[0] - 1]
            end_m = float(np.interp(kept_kn, self.shear_kn[ends], self.roof_m[ends]))
            end_kn = kept_kn
        energy_knm = self.work_at(end_m) - end_kn**2 / (2 * self.elastic_stiffness_kn_m)
        return Dissipation(max(float(energy_knm), 0.0), end_m, is_lower_bound=not fallen.size)

    def stages_m(self, first_yield_m: float) -> dict[str, float]:
        """The roof displacements at five stages of damage.

        A is first yield and C the peak. At B the shear is halfway between those two. E is the end
        of `dissipation`, and D lies midway between C and E.

        Parameters
        ----------
        first_yield_m
            The roof displacement at first yield, in m, and not after the peak.

        Returns
        -------
        dict
            The displacement in m, by "A" to "E".

        References
        ----------
        Niharika (2023), section 5.1.
        """
        peak = int(self.shear_kn.argmax())
        peak_m, end_m = float(self.roof_m[peak]), self.dissipation().end_m
        require_between("first yield", first_yield_m, 0, peak_m, "in m, and not after the peak")
        later = (self.roof_m > first_yield_m) & (np.arange(len(self.roof_m)) <= peak)
        roof = np.append(first_yield_m, self.roof_m[later])
        shear = np.append(self.shear_at(first_yield_m), self.shear_kn[later])
        halfway_kn = (shear[0] + shear[-1]) / 2
        above = int(np.argmax(shear >= halfway_kn))
        ends = [max(above - 1, 0), above]
        halfway_m = float(np.interp(halfway_kn, shear[ends], roof[ends]))
        stages = (first_yield_m, halfway_m, peak_m, (peak_m + end_m) / 2, end_m)
        return dict(zip("ABCDE", stages, strict=True))

    def _place(self, roof_m: ArrayLike) -> tuple[np.ndarray, FloatArray]:
        """The point that ends each displacement's step, and how far along that step it lies."""
        wanted, last_m = np.asarray(roof_m, dtype=float), self.roof_m[-1]
        for value in (wanted.min(), wanted.max()):
            require_between(
                "a roof displacement", value, 0, last_m * (1 + 1e-9), "the curve's, in m"
            )
        after = np.maximum(np.searchsorted(self.roof_m, np.minimum(wanted, last_m)), 1)
        return after, (wanted - self.roof_m[after - 1]) / np.diff(self.roof_m)[after - 1]


def read_pushover(path: str | PathLike[str], *, units: str | None = None) -> PushoverCurve:
    """Read a pushover curve from a table of roof displacement and base shear.

    Parameters
    ----------
    path
        A table whose headings carry units, as in `displacement_mm` and `Base Force (kN)`, or have
        a row of units below them, as SAP2000's and ETABS's do. Or two columns, in that order.
    units
        For a table that states none, as in "mm,kN".

    Returns
    -------
    PushoverCurve
        In m and kN.

    Raises
    ------
    InputError
        If the file cannot be read, its units are not stated, or it is not one pushover curve.
    """
    history = read_history(path, units=units)
    with located(path):
        return PushoverCurve(roof_m=history.displacement_mm * M_PER_MM, shear_kn=history.force_kn)
