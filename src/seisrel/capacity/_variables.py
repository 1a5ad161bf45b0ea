"""The explanatory variables of Borg (2015, chapter 5), worked out from a table of members."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from seisrel.errors import InputError, suggestion
from seisrel.specimens.internal import MEMBER_COLUMNS
from seisrel.units import FloatArray

_DEFAULTS = {"es_mpa": 200_000.0, "rho_d": 0.0, "seismic_detailing": 1.0, "is_beam": 0.0}


class Variables:
    """Columns and what follows from them, by name. NaN where a member lacks a value.

    It remembers what was asked for, so that `lacking` can say what a member is without. A column
    named as a derived variable replaces it only if `as_given`, as a model needs its own definition.
    """

    def __init__(self, members: pd.DataFrame, state: str = "u20", as_given: bool = False) -> None:
        self._members, self.state, self._as_given = members, state, as_given
        self._asked: dict[str, FloatArray] = {}

    def __getitem__(self, name: str) -> FloatArray:
        if name in _DERIVED and not (self._as_given and name in self._members):
            return np.asarray(_DERIVED[name](self), dtype=float)
        if name not in self._members and name not in MEMBER_COLUMNS:
            valid = [*map(str, self._members), *_DERIVED, *MEMBER_COLUMNS]
            raise InputError(f"there is no variable '{name}'; {suggestion(name, valid)}")
        values = self.optional(name, _DEFAULTS.get(name, np.nan))
        self._asked[name] = values
        return values

    def optional(self, name: str, otherwise: float | FloatArray) -> FloatArray:
        values = np.full(len(self._members), np.nan)
        if name in self._members:
            values = self._members[name].to_numpy(dtype=float)
        return np.where(np.isnan(values), otherwise, values)

    def lacking(self, row: int) -> list[str]:
        return [name for name, values in self._asked.items() if np.isnan(values[row])]


def tension_shift_mm(v: Variables) -> FloatArray:
    return np.where(v["a_v"] == 0, 0.0, v["a_v"] * v["z_mm"])


_DERIVED: Mapping[str, Callable[[Variables], FloatArray]] = {
    "nu": lambda v: 1000 * v["axial_kn"] / (v["b_mm"] * v["h_mm"] * v["fc_mpa"]),
    "eps_y": lambda v: v["fy_mpa"] / v["es_mpa"],
    "fy_fc": lambda v: v["fy_mpa"] / v["fc_mpa"],
    "ft_fc": lambda v: v["ft_mpa"] / v["fc_mpa"],
    "ft_fy": lambda v: v["ft_mpa"] / v["fy_mpa"],
    "ls_h": lambda v: v["ls_mm"] / v["h_mm"],
    "lsz_h": lambda v: (v["ls_mm"] + tension_shift_mm(v)) / v["h_mm"],
    "ls_s": lambda v: v["ls_mm"] / v["s_mm"],
    "b_h": lambda v: v["b_mm"] / v["h_mm"],
    "s_db": lambda v: v["s_mm"] / v["db_mm"],
    "c_s": lambda v: v["cover_mm"] / v["s_mm"],
    "c_h": lambda v: v["cover_mm"] / v["h_mm"],
    "omega_w": lambda v: v["rho_w"] * v["fyw_mpa"] / v["fc_mpa"],
    "a_rho_s": lambda v: v["alpha"] * v["rho_s"],
    "conf": lambda v: v["a_rho_s"] * v["fyw_mpa"] / v["fc_mpa"],
    "energy_j": lambda v: v[f"energy_{v.state}_j"],
    "k_kn_per_m": lambda v: v[f"k_{v.state}_kn_per_m"],
    # Borg (2015) says kN·m, but his ranges need joules over lengths in m and a strength in MPa.
    "e_n": lambda v: 1e9 * v["energy_j"] / (v["b_mm"] * v["h_mm"] * v["s_mm"] * v["fc_mpa"]),
    "ek": lambda v: 1e6 * v["energy_j"] / (v["k_kn_per_m"] * v["ls_mm"] ** 2),
}


def term(v: Variables, name: str) -> FloatArray:
    """A variable, or as in "lg(nu)" its base-10 logarithm, which is NaN unless it is positive."""
    if not (name.startswith("lg(") and name.endswith(")")):
        return v[name]
    values = v[name[3:-1]]
    return np.log10(np.where(values > 0, values, np.nan))


def impute_tensile_strength(members: pd.DataFrame, *, seed: int) -> pd.DataFrame:
    """Fill in the bars' tensile strength by its regression on their yield strength.

    Each filled value has a residual drawn from those of the fit, and is at least the yield
    strength.

    Parameters
    ----------
    members
        A row a member, with `fy_mpa` and `ft_mpa` in MPa. A missing value is NaN.
    seed
        Of the random residuals.

    Returns
    -------
    DataFrame
        A copy with the missing `ft_mpa` filled in. The known ones stay.

    Raises
    ------
    InputError
        If fewer than five different yield strengths come with a tensile strength.

    References
    ----------
    Borg (2015).
    """
    v = Variables(members)
    fy_mpa, ft_mpa = v["fy_mpa"], v["ft_mpa"]
    known = np.isfinite(fy_mpa + ft_mpa)
    if len(set(fy_mpa[known])) < 5:
        raise InputError("imputing ft_mpa needs five kinds of steel that have it; give it instead")
    line = np.polynomial.Polynomial.fit(fy_mpa[known], ft_mpa[known], 1)
    residuals = np.random.default_rng(seed).choice((ft_mpa - line(fy_mpa))[known], len(members))
    guessed = np.maximum(line(fy_mpa) + residuals, fy_mpa)
    return members.assign(ft_mpa=np.where(np.isnan(ft_mpa), guessed, ft_mpa))
