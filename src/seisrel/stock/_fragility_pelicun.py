"""Fragility tables in pelicun's layout, such as those of Hazus."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from seisrel.errors import InputError
from seisrel.fragility import Fragility
from seisrel.measures import IntensityMeasure
from seisrel.stock._curves import ClassCurves, ContinuousCurves
from seisrel.stock._unused_columns import unused_notes
from seisrel.tables import NamedTable, parse_named_table, refuse_pooling, splitting_columns
from seisrel.units import g_per_unit

_KNOWN = ("demand_type", "demand_unit", "ls1_family", "ls1_theta_0", "ls1_theta_1")
# They pick a floor and a direction, which a hazard curve does not have.
_OF_FLOORS = ("demand_offset", "demand_directional")
_SPECTRAL = re.compile(r"(?:peak )?spectral acceleration\s*\|\s*(\d+\.?\d*|\.\d+)")
_ACCELERATIONS = {"g": "g", "mps2": "m/s2", "cmps2": "cm/s2", "mmps2": "mm/s2"}
_ACCELERATIONS |= {"inps2": "in/s2", "inchps2": "in/s2", "ftps2": "ft/s2"}
_M_S_PER_UNIT = {"mps": 1.0, "cmps": 0.01, "mmps": 0.001, "inps": 0.0254, "inchps": 0.0254}
_M_S_PER_UNIT |= {"ftps": 0.3048}


def parse_pelicun(
    lines: Sequence[str], title: str
) -> tuple[list[tuple[str, ClassCurves | str]], list[str]]:
    """Each class with its curves, or with the reason why they are of no use; and notes."""
    table = parse_named_table(lines, _KNOWN)
    table = replace(table, names=[n.replace("damage_state_", "damagestate") for n in table.names])
    numbered = (f"ls{number}" for number in itertools.count(2))
    states = ["ls1", *itertools.takewhile(lambda ls: f"{ls}_theta_0" in table.names, numbered)]
    texts = ["id", "demand_type", "demand_unit", *(f"{state}_family" for state in states)]
    optional = ["incomplete", *(f"{state}_damagestateweights" for state in states)]
    columns: dict[str, Any] = {
        name: table.texts(name) for name in texts + [n for n in optional if n in table.names]
    }
    thetas = [f"{state}_theta_{number}" for state in states for number in (0, 1)]
    unused = table.unused([*texts, *optional, *thetas, *_OF_FLOORS])
    _refuse_unused(unused, columns["id"], len(states))
    # Other families keep text in these columns.
    for state in states:
        columns[f"{state}_given"] = table.texts(f"{state}_theta_0")
        families = [family.lower() for family in columns[f"{state}_family"]]
        rows = [row for row, each in zip(table.rows, families, strict=True) if each == "lognormal"]
        lognormal = NamedTable(names=table.names, rows=rows)
        for name in (f"{state}_theta_0", f"{state}_theta_1"):
            values = iter(lognormal.numbers(name))
            columns[name] = [next(values) if each == "lognormal" else None for each in families]
    found: list[tuple[str, ClassCurves | str]] = []
    for index, (line, _) in enumerate(table.rows):
        row = {name: values[index] for name, values in columns.items()}
        try:
            found.append((row["id"], _curves(row, states)))
        except InputError as error:
            found.append((row["id"], f"line {line}: {error}"))
    return found, [*(f"{title}: {note}" for note in table.hidden), *unused_notes(title, unused)]


def _refuse_unused(unused: dict[str, list[str]], ids: Sequence[str], states: int) -> None:
    for name, cells in unused.items():
        if (later := re.fullmatch(r"ls(\d+)_theta_0", name)) and any(cells):
            raise InputError(
                f"there is an LS{later[1]} but no column LS{states + 1}-Theta_0; number the states "
                "from 1 without a gap"
            )
    refuse_pooling(
        splitting_columns(unused, ids), "keep the rows of one group, or give each row its own ID"
    )


def _curves(row: dict[str, Any], states: Sequence[str]) -> ClassCurves:
    measure, factor = _demand(row["demand_type"], row["demand_unit"])
    if row.get("incomplete", "").strip("0.,"):
        raise InputError("it is marked incomplete; fill it in and set Incomplete to 0")
    count = max((n + 1 for n, state in enumerate(states) if row[f"{state}_given"]), default=1)
    curves = []
    for state in states[:count]:
        median, dispersion = row[f"{state}_theta_0"], row[f"{state}_theta_1"]
        if median is None or math.isnan(median) or math.isnan(dispersion):
            raise InputError(f"{state.upper()} needs the family lognormal, Theta_0 and Theta_1")
        curves.append(Fragility(median=median * factor, dispersion=dispersion, measure=measure))
    return ContinuousCurves(
        states=tuple(state.upper() for state in states[:count]),
        measure=measure,
        curves=tuple(curves),
        collapse_share=_collapse(row["id"], row.get(f"{states[count - 1]}_damagestateweights", "")),
    )


def _demand(demand: str, unit: str) -> tuple[IntensityMeasure, float]:
    """The measure, and the factor to its unit."""
    units = {name: g_per_unit(spelled) for name, spelled in _ACCELERATIONS.items()}
    if period := _SPECTRAL.fullmatch(demand.lower()):
        measure = IntensityMeasure("sa", (float(period[1]),))
    elif demand.lower() == "peak ground acceleration":
        measure = IntensityMeasure("pga")
    elif demand.lower() == "peak ground velocity":
        measure, units = IntensityMeasure("pgv"), _M_S_PER_UNIT
    else:
        raise InputError(
            f"its demand is {demand}, which no hazard curve gives; use a row in PGA, PGV or "
            "spectral acceleration, such as the LF rows of Hazus"
        )
    if unit.lower() not in units:
        raise InputError(f"its unit is '{unit}'; use one of: {', '.join(units)}")
    return measure, units[unit.lower()]


def _collapse(name: str, weights: str) -> float | None:
    """Hazus splits its last state into complete damage and collapse. Others mean other things."""
    if not (name.startswith("LF.") and weights):
        return None
    try:
        standing, collapsed = (float(part.replace(",", ".")) for part in weights.split("|"))
    except ValueError:
        standing = collapsed = math.nan
    if not (0 <= collapsed <= 1 and math.isclose(standing + collapsed, 1, abs_tol=0.002)):
        raise InputError(f"its last weights are '{weights}'; give two that add up to 1")
    return collapsed
