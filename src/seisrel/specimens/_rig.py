"""P-Delta correction of a test's force, and its equivalent cantilever (Borg 2015, section 3.2)."""

import math
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from seisrel.errors import InputError, require_between, require_choice
from seisrel.specimens._history import History
from seisrel.units import FloatArray

RigKind = Literal["base-pinned", "vertical", "ram", "rods"]
ForceBasis = Literal["reported", "shear", "effective"]
Configuration = Literal["cantilever", "double-curvature", "central-stub"]
_LARGEST_P_DELTA, _AXIAL_MARGIN = 5, 0.25


@dataclass(frozen=True, kw_only=True)
class Rig:
    """How a test applied its axial load, which decides the P-Delta correction.

    Parameters
    ----------
    kind
        "base-pinned": the load's line passes through the base. "vertical": it stays vertical.
        "ram": by a ram pinned at its far end. "rods": by rods pinned at both ends.
    top_mm
        In mm: the ram's length, or the height of the rods' upper pin above the lateral load.
    bottom_mm
        In mm: the depth of the rods' lower pin below the base.

    References
    ----------
    Borg (2015), section 3.2.
    """

    kind: RigKind
    top_mm: float = 0.0
    bottom_mm: float = 0.0

    def __post_init__(self) -> None:
        require_choice("the rig", self.kind, get_args(RigKind))
        require_between("top_mm", self.top_mm, 100 if self.kind == "ram" else 0, 5e4, "in mm")
        require_between("bottom_mm", self.bottom_mm, 0, 5e4, "in mm")
        if any(0 < length_mm < 10 for length_mm in (self.top_mm, self.bottom_mm)):
            raise InputError("top_mm or bottom_mm is under 10; give them in mm")

    def corrected(
        self, history: History, basis: ForceBasis, *, shear_span_mm: float, axial_kn: float
    ) -> History:
        """A history with its force corrected for P-Delta.

        Parameters
        ----------
        history
            Of the equivalent cantilever, with the force as the rig reported it.
        basis
            The force wanted: "reported" for no change, "shear" for the base shear, or "effective"
            for the base moment over the shear span.
        shear_span_mm
            The cantilever's length, in mm.
        axial_kn
            The axial load in kN, compression positive. A history's own axial loads are used in
            its place and must agree with it, unless it is NaN.

        Returns
        -------
        History
            The same but for its force.

        Raises
        ------
        InputError
            If the axial load is missing, disagrees with the history's, or is too large to be in kN.

        References
        ----------
        Borg (2015), Eqs. 3.2 to 3.5, 3.7, 3.10 and 3.11, with the fraction in Eq. 3.4 inverted.
        """
        require_choice("the force", basis, get_args(ForceBasis))
        if basis == "reported":
            return history
        require_between("the shear span", shear_span_mm, 50, 5e4, "in mm")
        if history.axial_kn is None and not math.isfinite(axial_kn):
            raise InputError(f"the {basis} force needs the axial load; give it")
        axial = (
            axial_kn if history.axial_kn is None else _recorded_axial_kn(history.axial_kn, axial_kn)
        )
        force, drift = history.force_kn, history.displacement_mm / shear_span_mm
        if np.abs(axial * drift).max() > _LARGEST_P_DELTA * np.abs(force).max():
            raise InputError("P-Delta would dwarf the force; give the axial load in kN")
        if self.kind == "rods":
            # Eqs. 3.5, 3.7, 3.10 and 3.11
            length_mm = shear_span_mm + self.top_mm + self.bottom_mm
            slope = drift * (shear_span_mm + self.top_mm) / length_mm
            shear = force - axial * np.sin(np.arctan(slope))
            effective = force + axial * slope * self.bottom_mm / shear_span_mm
        else:
            # Eqs. 3.2 to 3.4, the last with its fraction the right way up
            lean = {"base-pinned": -1.0, "vertical": 0.0}.get(self.kind)
            shear = force + axial * drift * (shear_span_mm / self.top_mm if lean is None else lean)
            effective = shear + axial * drift
        return replace(history, force_kn=shear if basis == "shear" else effective)


def _recorded_axial_kn(loads_kn: FloatArray, stated_kn: float) -> FloatArray:
    """A history's third column, if it can be the axial load."""
    least, most = loads_kn.min(), loads_kn.max()
    margin_kn = _AXIAL_MARGIN * max(abs(stated_kn), most - least)
    if math.isnan(stated_kn) and least < 0 >= most:
        raise InputError(
            "its axial load is never compressive; make compression positive, or state the tension"
        )
    if stated_kn < least - margin_kn or stated_kn > most + margin_kn:
        raise InputError(
            f"its history's axial load runs from {least:g} to {most:g} kN, where {stated_kn:g} is "
            "stated; make compression positive in both, or remove that column"
        )
    return loads_kn


def hinge_count(configuration: str | None) -> int:
    """The hinges that share a test's displacement."""
    return 2 if configuration == "double-curvature" else 1


def as_cantilever(history: History, configuration: str, shear_span_mm: float) -> History:
    """Take out the footing's rigid motion (Eqs. 3.13 to 3.16), and keep one hinge's share."""
    ends = hinge_count(configuration)
    displacement_mm = history.displacement_mm
    if history.footing_mm is not None:
        displacement_mm = displacement_mm - history.footing_mm
    if history.footing_rad is not None:
        if not shear_span_mm > 0:
            raise InputError("the footing's rotation can be taken out only with a shear span")
        displacement_mm = displacement_mm - history.footing_rad * ends * shear_span_mm
    return replace(
        history,
        displacement_mm=displacement_mm / ends,
        force_kn=history.force_kn / (2 if configuration == "central-stub" else 1),
        footing_mm=None,
        footing_rad=None,
    )
