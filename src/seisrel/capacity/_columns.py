"""A frame's columns as members for a capacity model."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seisrel.buildings import AnyFrame, Section
from seisrel.buildings.internal import columns_of, core_size_mm
from seisrel.capacity._chord_rotation import confinement_effectiveness, steel_ratios
from seisrel.capacity._predictions import find_model
from seisrel.errors import InputError, require_between
from seisrel.units import FloatArray


@dataclass(frozen=True, kw_only=True)
class ColumnCapacity:
    """A model of columns' chord rotation at 20% strength loss, and what it needs beyond a frame.

    Parameters
    ----------
    model
        The name of a capacity model of the rotation at the state u20, such as "borg-6.12a".
    bar_slip
        Whether the bars can slip from their anchorage.
    ft_fy
        The bars' tensile over their yield strength, from 1 to 2. Only some models need it.
    a_st
        The factor for the kind of steel, which "borg-2.23a" needs: 1.125 if hot-rolled, 1 if
        heat-treated and 0.8 if cold-worked.

    Raises
    ------
    InputError
        If there is no such model, or it predicts something else.

    References
    ----------
    Borg (2015), whose equation numbers name the models.
    """

    model: str
    bar_slip: bool = True
    ft_fy: float | None = None
    a_st: float | None = None

    def __post_init__(self) -> None:
        model = find_model(self.model)
        if (model.quantity, model.state) != ("rotation", "u20"):
            raise InputError(
                f"{self.model} gives a {model.quantity} at state {model.state}; choose a rotation "
                "at u20, such as borg-6.12a"
            )
        if self.ft_fy is not None:
            require_between("ft_fy", self.ft_fy, 1, 2, "tensile over yield strength")
        if self.a_st is not None:
            require_between("a_st", self.a_st, 0.8, 1.125)

    def rotations(
        self, frame: AnyFrame, storey: int, line: int, axial_kn: FloatArray
    ) -> FloatArray:
        """One column's median ultimate chord rotation, at each axial force.

        Parameters
        ----------
        frame
            The frame, bent along x.
        storey, line
            The column's storey, and its place among that storey's columns, counted from 0.
        axial_kn
            Axial forces in kN, with compression positive. Tension counts as no force.

        Returns
        -------
        ndarray
            The rotations, in rad.

        Raises
        ------
        InputError
            If the model has no value for this column, as when it needs `ft_fy`.
        """
        model, members = find_model(self.model), self._members(frame, storey, line, axial_kn)
        rotations = model.medians(members)
        if np.isnan(rotations).any():
            reason = max(model.reasons(members)).replace("ft_mpa", "ft_fy")
            raise InputError(
                f"{self.model} has no value for the columns of storey {storey + 1}: {reason}; give "
                "that, or choose another model"
            )
        return rotations

    def warnings(self, frame: AnyFrame, storey: int, line: int, axial_kn: float) -> list[str]:
        """Where one column lies outside the laboratory tests behind the model.

        Parameters
        ----------
        frame
            The frame, bent along x.
        storey, line
            The column's storey, and its place among that storey's columns, counted from 0.
        axial_kn
            Its axial force in kN, with compression positive. Tension counts as no force.

        Returns
        -------
        list
            A message for each variable outside its tested range. Only Borg's own models have
            ranges.
        """
        members = self._members(frame, storey, line, np.array([axial_kn]))
        return [text for _, text in find_model(self.model).warnings(members)]

    def _members(
        self, frame: AnyFrame, storey: int, line: int, axial_kn: FloatArray
    ) -> pd.DataFrame:
        column = columns_of(frame, storey)[line]
        return pd.DataFrame(
            member_row(frame, column.section, column.shear_span_m, self.bar_slip)
            | {
                "axial_kn": np.maximum(axial_kn, 0.0),
                "ft_mpa": frame.properties.fy_mpa * (self.ft_fy or math.nan),
                "a_st": self.a_st or math.nan,
            }
        )


def member_row(frame: AnyFrame, section: Section, span_m: float, bar_slip: bool) -> dict[str, Any]:
    """What a capacity model takes of a member with that shear span, but for its axial force."""
    properties, ties = frame.properties, section.hinge_ties
    compression, tension = steel_ratios(section, properties)
    return {
        "b_mm": section.width_mm,
        "h_mm": section.depth_mm,
        "ls_mm": 1000 * span_m,
        "fc_mpa": properties.fc_mpa,
        "fy_mpa": properties.fy_mpa,
        "fyw_mpa": ties.fy_mpa or properties.fy_mpa,
        "es_mpa": properties.steel_modulus_mpa,
        "rho_t": section.steel_area_mm2 / section.area_mm2,
        "db_mm": min(bar.diameter_mm for bar in section.bars),
        "omega_ratio": max(0.01, compression) / max(0.01, tension),
        "a_sl": float(bar_slip),
        "seismic_detailing": float(frame.seismic_detailing),
    } | _of_ties(section)


def _of_ties(section: Section) -> dict[str, float]:
    ties = section.hinge_ties
    width_mm, depth_mm = core_size_mm(section, ties)
    leg_mm = ties.leg_area_mm2 / ties.spacing_mm
    along, across = ties.legs_along_depth, ties.legs_along_width
    return {
        "s_mm": ties.spacing_mm,
        # A section's cover is to its main bars.
        "cover_mm": section.cover_mm - ties.diameter_mm,
        "rho_s": leg_mm * min(along / section.width_mm, across / section.depth_mm),
        "rho_w": leg_mm * (along / width_mm + across / depth_mm),
        "alpha": confinement_effectiveness(section),
    }
