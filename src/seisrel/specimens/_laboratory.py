"""A laboratory's own table of tests, which names a history for each."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, get_args

import numpy as np

from seisrel.errors import InputError, located
from seisrel.specimens._conventions import observations
from seisrel.specimens._history import History
from seisrel.specimens._history_files import read_history
from seisrel.specimens._members import MEMBER_COLUMNS, members_of
from seisrel.specimens._rectification import Actuators, hinge_length_mm, rectify
from seisrel.specimens._rig import Configuration, Rig, RigKind, as_cantilever, hinge_count
from seisrel.specimens._specimen import (
    DAMAGE_OBSERVATIONS,
    FAILURE_MODES,
    Database,
    Specimen,
    checked_database,
)
from seisrel.tables import NamedTable, read_named_table

_CHOICES = {
    "rig": (*get_args(RigKind), "actuators"),
    "configuration": get_args(Configuration),
    "failure_mode": FAILURE_MODES,
    "section": ("rectangular", "circular"),
}
_ACTUATORS = (
    "horizontal_mm",
    "vertical_mm",
    "horizontal_offset_mm",
    "vertical_offset_mm",
    "stiffness_knm2",
    "cracking_moment_knm",
)
_NUMBERS = ("top_mm", "bottom_mm", "splice_mm", *_ACTUATORS)
_TEXTS = ("case", "series", "history")
_KNOWN = (*_TEXTS, *_CHOICES, *_NUMBERS, *MEMBER_COLUMNS, *(f"{n}_mm" for n in DAMAGE_OBSERVATIONS))


def read_tests(*tables: str | PathLike[str], units: str | None = None) -> Database:
    """Read a laboratory's own cyclic tests, each as an equivalent cantilever.

    Parameters
    ----------
    *tables
        Tables of members, as for `read_members`, with each test's `series`, its shear span
        `ls_mm` and the path of its `history` from the table. docs/specimens.md lists the optional
        columns, such as `rig` and `configuration`.
    units
        For histories that do not state their own, as for `read_history`.

    Returns
    -------
    Database
        Its notes name any column that was not used.
    """
    specimens: list[Specimen] = []
    notes = []
    for path in map(Path, tables):
        with located(path):
            table = read_named_table(path, _KNOWN)
            specimens += _specimens(table, path.parent, units)
        if unknown := [name for name in table.names if name and name not in _KNOWN]:
            notes.append(f"These columns of {path.name} are not used: {', '.join(unknown)}.")
    return checked_database(specimens, notes)


def _specimens(table: NamedTable, folder: Path, units: str | None) -> Iterator[Specimen]:
    members = members_of(table).filter(items=list(MEMBER_COLUMNS)).to_dict("records")
    columns: dict[str, Any] = {name: table.texts(name) for name in _TEXTS}
    columns |= {name: table.choices(name, valid) for name, valid in _CHOICES.items()}
    columns |= {name: table.numbers(name) for name in _NUMBERS if name in table.names}
    for place, (member, seen) in enumerate(zip(members, observations(table), strict=True)):
        row = {name: column[place] for name, column in columns.items()}
        with located(f"line {table.rows[place].line}"):
            if not (row["series"] and member.get("ls_mm", math.nan) > 0):
                raise InputError("give its series and ls_mm")
            ends = hinge_count(row["configuration"])
            specimen = Specimen(
                case=row["case"],
                name=row["case"],
                series=row["series"],
                properties=member,
                rectangular=row["section"] != "circular",
                spliced=bool(row.get("splice_mm", 0) > 0),
                failure_mode=row["failure_mode"],
                rig=_rig(row),
                observed_mm={name: mm / ends for name, mm in seen.items()},
            )
            if row["history"]:
                history = read_history(folder / row["history"].replace("\\", "/"), units=units)
                specimen = replace(specimen, history=_cantilever(history, row, member))
        yield specimen


def _rig(row: Mapping[str, Any]) -> Rig | None:
    if row["rig"] is None:
        return None
    lengths = {"ram": ["top_mm"], "rods": ["top_mm", "bottom_mm"]}.get(row["rig"], [])
    # A rectified history holds the true shear.
    kind: Any = "vertical" if row["rig"] == "actuators" else row["rig"]
    return Rig(kind=kind, **{name: _needed(row, name) for name in lengths})


def _cantilever(history: History, row: Mapping[str, Any], member: Mapping[str, float]) -> History:
    history = as_cantilever(history, row["configuration"] or "cantilever", member["ls_mm"])
    if row["rig"] != "actuators":
        return history
    if row["configuration"] not in (None, "cantilever"):
        raise InputError("only a cantilever's actuators can be rectified; choose another rig")
    if history.axial_kn is None:
        axial_kn = np.full(len(history.force_kn), _needed(member, "axial_kn"))
        history = replace(history, axial_kn=axial_kn)
    hinge_mm = hinge_length_mm(*(_needed(member, name) for name in ("ls_mm", "db_mm", "fy_mpa")))
    given = {name: _needed(row, name) for name in _ACTUATORS}
    return rectify(history, Actuators(column_mm=member["ls_mm"], hinge_mm=hinge_mm, **given))


def _needed(row: Mapping[str, Any], name: str) -> float:
    if math.isnan(value := row.get(name, math.nan)):
        raise InputError(f"its rig needs {name}; add it")
    return float(value)
