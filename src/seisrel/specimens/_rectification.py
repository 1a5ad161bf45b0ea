"""Undoing the tilt of two pinned actuators in a cantilever test (Naskar 2023, chapter 2)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisrel.errors import AnalysisError, InputError, require_between, require_positive
from seisrel.specimens._history import History
from seisrel.units import M_PER_MM, FloatArray

_TOLERANCE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Actuators:
    """A cantilever column under a horizontal and a vertical actuator, both pinned at their ends.

    Parameters
    ----------
    column_mm
        The column's length, in mm.
    hinge_mm
        Its plastic hinge length, in mm.
    horizontal_mm, vertical_mm
        The length of each actuator at rest, in mm.
    horizontal_offset_mm, vertical_offset_mm
        The offset of each actuator's pin from the column's tip, in mm.
    stiffness_knm2
        The flexural rigidity EI of the uncracked transformed section, in kN·m².
    cracking_moment_knm
        The section's cracking moment, in kN·m.
    cracked_ratio
        The share of that rigidity left after cracking.

    References
    ----------
    Naskar (2023), chapter 2.
    """

    column_mm: float
    hinge_mm: float
    horizontal_mm: float
    vertical_mm: float
    horizontal_offset_mm: float
    vertical_offset_mm: float
    stiffness_knm2: float
    cracking_moment_knm: float
    cracked_ratio: float = 0.25

    def __post_init__(self) -> None:
        for name in ("column_mm", "horizontal_mm", "vertical_mm"):
            require_between(name, getattr(self, name), 100, 5e4, "in mm")
        for name in ("hinge_mm", "horizontal_offset_mm", "vertical_offset_mm"):
            require_between(name, getattr(self, name), 0, self.column_mm, "in mm")
        require_positive(
            stiffness_knm2=self.stiffness_knm2, cracking_moment_knm=self.cracking_moment_knm
        )
        require_between("cracked_ratio", self.cracked_ratio, 0.01, 1)


class _Step(NamedTuple):
    residuals: FloatArray
    shear_kn: float
    axial_kn: float
    displacement_m: float
    moment_knm: float


def hinge_length_mm(column_mm: float, db_mm: float, fy_mpa: float) -> float:
    """The plastic hinge length, by Naskar (2023) Eq. 2.4."""
    return 0.08 * column_mm + 0.022 * db_mm * fy_mpa


def rectify(history: History, actuators: Actuators) -> History:
    """Correct a cantilever's test for the tilt of its two actuators.

    Parameters
    ----------
    history
        The horizontal actuator's stroke and force, with the vertical one's force as `axial_kn`.
    actuators
        The geometry of the rig and the stiffness of the column.

    Returns
    -------
    History
        The true tip displacement, shear and axial load at each sample.

    Raises
    ------
    InputError
        If the history has no `axial_kn`.
    AnalysisError
        If no position of the actuators fits a sample's readings.

    References
    ----------
    Naskar (2023), Eqs. 2.1 to 2.29, 2.33, 2.35, 2.55 and 2.56.
    """
    from scipy.optimize import root

    if history.axial_kn is None:
        raise InputError("rectifying needs the vertical actuator's force; add a column axial_kn")
    unknowns, steps = np.zeros(3), []
    largest_knm = {True: 0.0, False: 0.0}
    readings = zip(
        history.displacement_mm * M_PER_MM, history.force_kn, history.axial_kn, strict=True
    )
    for sample, reading in enumerate(readings, start=1):
        given = (actuators, reading, largest_knm)
        rigid = np.array([0, 0, reading[0] / (actuators.column_mm * M_PER_MM)])
        for start, method in ((unknowns, "hybr"), (rigid, "hybr"), (rigid, "lm")):
            unknowns = root(lambda *a: _step(*a).residuals, start, given, method, tol=1e-12).x
            step = _step(unknowns, *given)
            if np.abs(step.residuals).max() < _TOLERANCE:
                break
        else:
            raise AnalysisError(
                f"sample {sample}: no position of the actuators fits these readings; check their "
                "lengths and the column's stiffness"
            )
        sense = step.moment_knm > 0
        largest_knm[sense] = max(largest_knm[sense], abs(step.moment_knm))
        steps.append(step)
    return History(
        notes=history.notes,
        name=history.name,
        displacement_mm=np.array([step.displacement_m for step in steps]) / M_PER_MM,
        force_kn=np.array([step.shear_kn for step in steps]),
        axial_kn=np.array([step.axial_kn for step in steps]),
    )


def _step(
    unknowns: FloatArray,
    rig: Actuators,
    reading: tuple[float, float, float],
    largest_knm: dict[bool, float],
) -> _Step:
    """The unknowns are the elastic displacement, the elastic rotation and the plastic rotation."""
    (elastic, elastic_rotation, plastic), (stroke, lateral, vertical) = unknowns, reading
    length, arm = rig.column_mm * M_PER_MM, (rig.column_mm - rig.hinge_mm / 2) * M_PER_MM
    side, above = rig.horizontal_offset_mm * M_PER_MM, rig.vertical_offset_mm * M_PER_MM
    sin, cos = math.sin(plastic), math.cos(plastic)
    # Eqs. 2.1 to 2.23
    rotation, tip = elastic_rotation + plastic, elastic + arm * sin
    drop = arm * (1 - cos) + elastic * sin / cos
    across = rig.horizontal_mm * M_PER_MM + tip + side * (1 - math.cos(rotation))
    up = side * math.sin(rotation) - drop
    tilt = math.atan2(up, across)
    lean = math.atan2(
        tip + above * math.sin(rotation),
        rig.vertical_mm * M_PER_MM + drop + above * (1 - math.cos(rotation)),
    )
    # Eqs. 2.27 to 2.29 and 2.35
    shear = lateral * math.cos(tilt) + vertical * math.sin(lean)
    axial = vertical * math.cos(lean) - lateral * math.sin(tilt)
    tip_moment = lateral * side * math.sin(rotation + tilt)
    tip_moment += vertical * above * math.sin(rotation + lean)
    moment = shear * (arm * cos - elastic * sin / cos) + axial * tip + tip_moment
    # Eq. 2.33, with the largest moment so far in this sense
    reached = max(abs(moment), largest_knm[moment > 0], rig.cracking_moment_knm)
    uncracked = (rig.cracking_moment_knm / reached) ** 3
    rigidity = rig.stiffness_knm2 * (uncracked + (1 - uncracked) * rig.cracked_ratio)
    # Eqs. 2.24 to 2.26
    bending = np.array([[12, -6 * length], [-6 * length, 4 * length**2]]) * rigidity / length**3
    geometric = np.array([[1.2, -length / 10], [-length / 10, 2 * length**2 / 15]]) / length
    flexibility = np.linalg.inv(bending - (axial * cos - shear * sin) * geometric)
    deformation = flexibility @ [shear * cos + axial * sin, tip_moment]
    stretch = math.hypot(across, up) - rig.horizontal_mm * M_PER_MM
    return _Step(
        np.array(
            [stretch - stroke, deformation[0] - elastic / cos, deformation[1] - elastic_rotation]
        ),
        shear,
        axial,
        tip - flexibility[0, 1] * tip_moment * cos,  # Eqs. 2.55 and 2.56
        moment,
    )
