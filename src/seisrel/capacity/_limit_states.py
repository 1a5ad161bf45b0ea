"""A storey's interstorey drift capacity at each limit state, from its pushover curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from seisrel.buildings import AnyFrame
from seisrel.buildings.internal import columns_of, turned_to
from seisrel.capacity._chord_rotation import column_rotation_capacity
from seisrel.capacity._columns import ColumnCapacity
from seisrel.errors import AnalysisError, InputError, require_between
from seisrel.units import FloatArray

LIMIT_STATES = ("DL", "SD", "CP")
"""Damage limitation, significant damage and collapse prevention, in rising order."""

_STRENGTH_KEPT_AT_CP = 0.8
# EN 1998-3:2005 A.3.2.3
_SD_OVER_CP = 0.75
# Park (1989): the elastic branch is the secant at this share of the strength.
_LEAST_DRIFT = 1e-5
_SECANT_LEVEL = 0.75


@dataclass(frozen=True, kw_only=True, eq=False)
class StoreyPushover:
    """The pushover curve of one storey, with its columns' and infill panels' parts.

    Arrays have a row a step. Drifts and shears are positive in the direction of the push.

    Attributes
    ----------
    storey
        Counted from 1.
    direction
        1 for a push along `axis`, and -1 for one against it.
    converged
        False if the solver gave up before the push was over.
    drift
        Interstorey drift ratio.
    shear_kn
        Storey shear, in kN.
    frame_shear_kn
        The columns' part of `shear_kn`, in kN.
    panel_shears_kn
        The shear in each of the storey's infill panels along the push, in kN: steps × panels.
    column_rotations
        The larger of each column's two chord rotations, in rad: steps × columns.
    column_axial_kn
        Each column's axial force in kN, with compression positive: steps × columns.
    axis
        "x", or in a space frame "x" or "y".
    """

    storey: int
    direction: int
    converged: bool
    drift: FloatArray = field(repr=False)
    shear_kn: FloatArray = field(repr=False)
    frame_shear_kn: FloatArray = field(repr=False)
    panel_shears_kn: FloatArray = field(repr=False)
    column_rotations: FloatArray = field(repr=False)
    column_axial_kn: FloatArray = field(repr=False)
    axis: str = "x"


@dataclass(frozen=True, kw_only=True)
class StoreyCapacity:
    """A storey's interstorey drift capacities at the three limit states.

    Parameters
    ----------
    dl, sd, cp
        Drift ratios (not percentages) at damage limitation, significant damage and collapse
        prevention. They must not fall in that order.
    basis
        What set `cp`: "column rotation", "strength loss", "collapse drift", "end of the pushover"
        or "given".
    dispersion
        The logarithmic standard deviation that the error of a model of the columns gives to `sd`
        and `cp`.
    """

    dl: float
    sd: float
    cp: float
    basis: str = "given"
    dispersion: float = 0.0

    def __post_init__(self) -> None:
        for limit_state, drift in self.drifts.items():
            require_between(
                limit_state, drift, _LEAST_DRIFT, 0.2, "a drift ratio, not a percentage"
            )
        require_between("dispersion", self.dispersion, 0, 3)
        if not self.dl <= self.sd <= self.cp:
            raise InputError("the drifts must not fall from DL to SD to CP; check their order")

    @property
    def drifts(self) -> dict[str, float]:
        """The drift ratio at each limit state, by "DL", "SD" and "CP"."""
        return dict(zip(LIMIT_STATES, (self.dl, self.sd, self.cp), strict=True))

    @property
    def dispersions(self) -> dict[str, float]:
        """The dispersion at each limit state, by "DL", "SD" and "CP". That of DL is zero."""
        return dict(zip(LIMIT_STATES, (0.0, self.dispersion, self.dispersion), strict=True))


def storey_capacity(
    frame: AnyFrame,
    *pushovers: StoreyPushover,
    collapse_drift: float = math.inf,
    columns: ColumnCapacity | None = None,
    errors: Sequence[float] = (1.0,),
) -> StoreyCapacity:
    """A storey's interstorey drift capacities: the smallest over its pushovers.

    Collapse prevention (CP) is where the first column reaches its ultimate chord rotation, or the
    columns' shear has fallen 20% from its peak, or else where the pushover ends. Significant damage
    (SD) is 0.75 of it. Damage limitation (DL) is where the last infill panel peaks, or in an open
    storey the yield drift; it is never above SD.

    Parameters
    ----------
    frame
        The frame that was pushed.
    *pushovers
        One or more pushovers of the same storey, as in its two directions.
    collapse_drift
        The largest drift ratio that CP may take.
    columns
        The model of the columns' ultimate chord rotation. By default, that of EN 1998-3.
    errors
        Equally likely factors on that rotation. The capacities are those at the median one, and the
        weaker half gives the dispersion.

    Returns
    -------
    StoreyCapacity
        The three drift ratios, what set CP, and the dispersion.

    Raises
    ------
    InputError
        If the pushovers are not of one storey, or an error is not above zero.
    AnalysisError
        If a pushover stopped converging before any limit, or the storey has no lateral strength.

    References
    ----------
    EN 1998-3:2005, Eq. A.1 for the rotation and A.3.2.3 for SD. Park (1989) for the yield drift.
    """
    if len({pushover.storey for pushover in pushovers}) != 1:
        raise InputError("give one or more pushovers, all of the same storey")
    if not (len(errors) and all(0 < error < math.inf for error in errors)):
        raise InputError("the errors of a capacity model are factors; give numbers above zero")
    used = [_rotation_demand_over_capacity(frame, pushover, columns) for pushover in pushovers]

    def collapse_prevention(error: float) -> tuple[float, str]:
        limits = map(_collapse_prevention, pushovers, (share / error for share in used))
        return min(*limits, (collapse_drift, "collapse drift"))

    middle = float(np.median(errors))
    cp, basis = collapse_prevention(middle)
    # The other limits cut off the stronger half, and it is the weaker that carries the risk.
    shortfalls = np.log([collapse_prevention(min(error, middle))[0] / cp for error in errors])
    dl = min(_damage_limitation(pushover, cp) for pushover in pushovers)
    return StoreyCapacity(
        dl=min(dl, _SD_OVER_CP * cp),
        sd=_SD_OVER_CP * cp,
        cp=cp,
        basis=basis,
        dispersion=math.sqrt(2 * np.mean(shortfalls**2)),
    )


def _rotation_demand_over_capacity(
    frame: AnyFrame, pushover: StoreyPushover, columns: ColumnCapacity | None
) -> FloatArray:
    """Chord rotation over its ultimate value at each step, in the worst column."""
    frame, storey = turned_to(frame, pushover.axis), pushover.storey - 1
    capacities = [
        columns.rotations(frame, storey, column.place, axial_kn)
        if columns
        else column_rotation_capacity(
            column.section,
            frame.properties,
            axial_kn=axial_kn,
            shear_span_m=column.shear_span_m,
            seismic_detailing=frame.seismic_detailing,
        )
        for column, axial_kn in zip(
            columns_of(frame, storey), pushover.column_axial_kn.T, strict=True
        )
    ]
    return np.asarray((pushover.column_rotations / np.column_stack(capacities)).max(axis=1))


def _collapse_prevention(pushover: StoreyPushover, used: FloatArray) -> tuple[float, str]:
    shear_kn = pushover.frame_shear_kn
    # Until the columns have taken a fair load, a dip in their share is no loss of strength.
    peak_kn = np.maximum.accumulate(shear_kn)
    loss_kn = np.where(peak_kn > shear_kn.max() / 2, _STRENGTH_KEPT_AT_CP * peak_kn - shear_kn, -1)
    excesses = {
        "column rotation": used - 1,
        "strength loss": loss_kn,
    }
    reached = [
        (drift, basis)
        for basis, excess in excesses.items()
        if (drift := _first_crossing(pushover.drift, excess)) is not None
    ]
    if reached:
        return min(reached)
    if not pushover.converged:
        raise AnalysisError(
            f"the pushover of storey {pushover.storey} stopped converging at a drift of "
            f"{pushover.drift[-1]:.4f}, before any limit was met; give the frame's capacities "
            "yourself"
        )
    return float(pushover.drift[-1]), "end of the pushover"


def _damage_limitation(pushover: StoreyPushover, cp: float) -> float:
    if pushover.panel_shears_kn.size:
        return float(pushover.drift[pushover.panel_shears_kn.argmax(axis=0)].max())
    strength_kn = pushover.shear_kn[pushover.drift <= cp].max()
    secant = _first_crossing(pushover.drift, pushover.shear_kn - _SECANT_LEVEL * strength_kn)
    # Past its buckling load a storey is strongest at rest, where its drift is round-off.
    if secant is None or secant < _LEAST_DRIFT or strength_kn <= 0:
        raise AnalysisError(
            f"storey {pushover.storey} has no lateral strength left under its gravity load; "
            "check floor_weights_kn and the columns"
        )
    return secant / _SECANT_LEVEL


def _first_crossing(drift: FloatArray, excess: FloatArray) -> float | None:
    """The drift at which `excess` first rises through zero."""
    if not (excess >= 0).any():
        return None
    step = int((excess >= 0).argmax())
    around = slice(max(step - 1, 0), step + 1)
    return float(np.interp(0.0, excess[around], drift[around]))
