"""The ACI 369 column databases (Ghannoum and others 2012), which are in US units."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

from seisrel.errors import located
from seisrel.specimens._conventions import reported, series_name
from seisrel.specimens._rectangular import RectangularColumn
from seisrel.specimens._specimen import Database, Specimen, checked_database
from seisrel.tables import NamedTable, read_named_table
from seisrel.units import KN_PER_FORCE_UNIT, MM_PER_LENGTH_UNIT

_INCH, _KIP = MM_PER_LENGTH_UNIT["in"], KN_PER_FORCE_UNIT["kip"]
_PSI = _KIP / _INCH**2
_SHARED = {
    "ls_mm": ("a_in.", _INCH),
    "cover_mm": ("clear_cover_cc_in.", _INCH),
    "fc_mpa": ("f'c_psi", _PSI),
    "fy_mpa": ("fy_longi._reinf._psi", _PSI),
    "fyw_mpa": ("fy_trans._reinf._psi", _PSI),
    "rho_t": ("pl_longi._reinf.", 1),
    "rho_w": ("pt_trans._reinf._volumetric_ratio", 1),
    "db_mm": ("bar_dia._in.", _INCH),
    "s_mm": ("spacing_of_trans._reinf._s_in.", _INCH),
}
_CIRCULAR = {"h_mm": ("section_diameter_d_in.", _INCH)}
_RECTANGULAR = {
    "h_mm": ("section_depth_h_in.", _INCH),
    "b_mm": ("section_width_b_in.", _INCH),
    "side_cover_mm": ("clear_cover_cc_in.", _INCH),
    "face_bars": ("longi._bars_along_first_face_perp.", 1),
    "tie_mm": ("trans._bar_dia._in.", _INCH),
    "legs_along": ("trans._reinf._legs_parl._to_load", 1),
    "legs_across": ("trans._reinf._legs_perp._to_load", 1),
}
_ROTATIONS = {"m": "drift_ratio_at_vmax1_%", "u20": "drift_ratio_at_0.8vmax1_%"}
_DOUBLE_ENDED = 2
_NOTES = (
    "The ACI 369 tables do not mark tests that stopped before losing 20% of their strength, so "
    "some of their drifts are lower bounds, and are taken here as reached.",
    "The ACI 369 tables state no failure mode. It is taken as flexure where Vp/Vo is at most 0.6, "
    "and as shear where it is above 1.",
)


def read_aci369(*tables: str | PathLike[str]) -> Database:
    """Read the ACI 369 column databases, converting them from US units.

    They state no failure mode. It is taken as flexure where Vp/Vo is at most 0.6, as shear where
    it is above 1, and as flexure-shear between.

    Parameters
    ----------
    *tables
        The rectangular table, the circular one or both, as published in CSV.

    Returns
    -------
    Database
        Cases are the tables' ids, after R for rectangular or C for circular. The specimens have
        no histories, and their `reported_rotations` are the drift ratios at the peak (`m`) and at
        20% loss of strength (`u20`).

    References
    ----------
    Ghannoum and others (2012).
    """
    specimens: list[Specimen] = []
    for path in tables:
        with located(path):
            table = read_named_table(Path(path), ["id", "references", "col.name"])
            firsts = [row.cells[0] for row in table.rows]
            start = firsts.index("DATASTART") + 1 if "DATASTART" in firsts else 0
            specimens += _specimens(replace(table, rows=table.rows[start:]))
    return checked_database(specimens, _NOTES)


def _specimens(table: NamedTable) -> Iterator[Specimen]:
    rectangular = "section_diameter_d_in." not in table.names
    keys = _SHARED | (_RECTANGULAR if rectangular else _CIRCULAR)
    columns = {name: reported(table, key, factor) for name, (key, factor) in keys.items()}
    columns["axial_kn"] = (table.numbers("axial_load_p_kips") * _KIP).tolist()
    if rectangular:
        columns["web_bars"] = table.numbers("longi._bars_in_middle_layers_parl.").tolist()
        columns["inner_db_mm"] = (table.numbers("bar_dia._in.", 2) * _INCH).tolist()
    ids, names, references = (table.texts(key) for key in ("id", "col.name", "references"))
    authors = table.texts("first_author" if rectangular else "authors")
    setups = table.numbers("test_configuration" if rectangular else "test_setup")
    spliced, shear_ratios = table.numbers("spliced_longi._bars"), table.numbers("vp1_vo1")
    drifts = {state: table.numbers(key, 0) / 100 for state, key in _ROTATIONS.items()}
    for place in range(len(table.rows)):
        values = {name: column[place] for name, column in columns.items()}
        if rectangular:
            values = RectangularColumn(**values).properties()
        series = series_name(authors[place], references[place])
        yield Specimen(
            case=("R" if rectangular else "C") + ids[place],
            name=f"{series}, {names[place]}",
            series=series,
            properties=values | {"a_sl": float(setups[place] != _DOUBLE_ENDED)},
            rectangular=rectangular,
            spliced=bool(spliced[place]),
            failure_mode=_failure_mode(shear_ratios[place]),
            reported_rotations={s: float(d[place]) for s, d in drifts.items() if d[place] > 0},
        )


def _failure_mode(shear_ratio: float) -> str | None:
    if not shear_ratio > 0:
        return None
    return "flexure" if shear_ratio <= 0.6 else "flexure-shear" if shear_ratio <= 1 else "shear"
