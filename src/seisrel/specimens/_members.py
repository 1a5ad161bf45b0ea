"""Tables of members: one row each, with the columns that capacity models read."""

import math
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from seisrel.errors import InputError, located, require_between
from seisrel.tables import NamedTable, read_named_table

_MM, _MPA, _RATIO = "in mm", "in MPa", "a ratio, not a percentage"
_FLAG = (0.0, 1.0, "1 for yes and 0 for no")
# Wide enough for any real member, narrow enough to catch a wrong unit.
MEMBER_COLUMNS: Mapping[str, tuple[float, float, str]] = {
    "b_mm": (50, 1e4, _MM),
    "h_mm": (50, 1e4, _MM),
    "ls_mm": (50, 5e4, _MM),
    "fc_mpa": (1, 250, _MPA),
    "fy_mpa": (100, 2000, _MPA),
    "ft_mpa": (100, 2500, _MPA),
    "fyw_mpa": (100, 2000, _MPA),
    "es_mpa": (1e5, 3e5, _MPA),
    "axial_kn": (-1e5, 1e6, "in kN"),
    "rho_t": (0.0005, 0.12, _RATIO),
    "rho_s": (0, 0.06, _RATIO),
    "rho_w": (0, 0.15, _RATIO),
    "rho_d": (0, 0.06, _RATIO),
    "rho_tension": (0.0002, 0.06, _RATIO),
    "db_mm": (2, 80, _MM),
    "s_mm": (5, 2000, _MM),
    "cover_mm": (1, 300, _MM),
    "z_mm": (20, 1e4, _MM),
    "alpha": (0, 1, _RATIO),
    "omega_ratio": (0.005, 100, _RATIO),
    "omega_ratio_no_web": (0.005, 100, _RATIO),
    "a_sl": _FLAG,
    "a_v": _FLAG,
    "seismic_detailing": _FLAG,
    "is_beam": _FLAG,
    "a_st": (0.8, 1.125, "1.125 hot-rolled, 1 heat-treated, 0.8 cold-worked"),
    "s_r": (0, 2, _RATIO),
    "phi_u_per_m": (1e-3, 5, "in 1/m"),
    "yield_force_kn": (0.01, 1e6, "in kN"),
    "cracking_force_kn": (0.01, 1e6, "in kN"),
    "static_energy_j": (0.01, 1e9, "in J"),
    "monotonic_rotation": (0.001, 0.6, "in rad"),
} | {
    column.format(state): limits
    for state in ("m", "u10", "u20", "u50")
    for column, limits in (
        ("energy_{}_j", (0.01, 1e9, "in J")),
        ("k_{}_kn_per_m", (1, 1e8, "in kN/m")),
    )
}


def read_members(path: str | PathLike[str]) -> pd.DataFrame:
    """Read a table of RC members for the capacity models.

    Parameters
    ----------
    path
        A table with a row for each member: its `case`, and properties headed with their units,
        such as `b_mm`, `fc_mpa` and `axial_kn`. docs/capacity.md lists them.

    Returns
    -------
    pandas.DataFrame
        Indexed by `case`. A blank is NaN, and unknown columns are kept as text.

    Raises
    ------
    InputError
        If a case is empty or used twice, or a value is beyond any real member, as in a wrong unit.
    """
    with located(path):
        return members_of(read_named_table(Path(path), ["case", *MEMBER_COLUMNS]))


def cases_of(table: NamedTable) -> list[str]:
    cases = table.texts("case")
    for row, case, repeated in zip(table.rows, cases, pd.Index(cases).duplicated(), strict=True):
        if not case or repeated:
            raise InputError(f"line {row.line}: the case is empty or used twice; give each its own")
    return cases


def members_of(table: NamedTable) -> pd.DataFrame:
    members = pd.DataFrame(
        {
            name: table.numbers(name) if name in MEMBER_COLUMNS else table.texts(name)
            for name in table.names
            if name not in ("case", "")
        },
        index=pd.Index(cases_of(table), name="case"),
    )
    for row, member in zip(table.rows, members.to_dict("records"), strict=True):
        with located(f"line {row.line}"):
            check_member(member)
    return members


def check_member(member: Mapping[str, float]) -> None:
    given = {k: v for k, v in member.items() if k in MEMBER_COLUMNS and not math.isnan(v)}
    for name, value in given.items():
        require_between(name, value, *MEMBER_COLUMNS[name])
        if MEMBER_COLUMNS[name] is _FLAG and value not in (0, 1):
            raise InputError(f"{name} is {value:g}; give {_FLAG[2]}")
    if given.get("ft_mpa", math.inf) < given.get("fy_mpa", 0):
        raise InputError("ft_mpa is below fy_mpa; give the bars' tensile strength")
    if given.get("z_mm", 0) > given.get("h_mm", math.inf):
        raise InputError("z_mm is above h_mm; give the lever arm within the section")
    if given.keys() >= {"axial_kn", "b_mm", "h_mm", "fc_mpa"}:
        ratio = 1000 * given["axial_kn"] / (given["b_mm"] * given["h_mm"] * given["fc_mpa"])
        require_between("the axial load ratio", ratio, -0.5, 1.5, "axial_kn is in kN")
