"""The PEER Structural Performance Database (Berry, Parrish and Eberhard 2004), as downloaded."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from seisrel.errors import InputError, located
from seisrel.specimens._conventions import observations, reported, series_name
from seisrel.specimens._history_files import read_history
from seisrel.specimens._rectangular import RectangularColumn
from seisrel.specimens._rig import Rig, RigKind
from seisrel.specimens._specimen import (
    DAMAGE_OBSERVATIONS,
    FAILURE_MODES,
    Database,
    Specimen,
    checked_database,
)
from seisrel.tables import NamedTable, read_named_table

# The tables' codes 3 and 4 are the manual's cases IV and III.
_RIGS: Mapping[str, RigKind] = {"1": "base-pinned", "2": "vertical", "3": "rods", "4": "ram"}
_SAME_SERIES = {
    "Mugumura 1989": "Muguruma 1989",
    "Petrovsky 1984": "Petrovski 1984",
    "Lynn 1998": "Lynn 1996",
}
_SETUPS = ("c", "cfb", "dc", "de", "hh")
_RECTANGULAR = {
    "b_mm": "b_mm",
    "h_mm": "h_mm",
    "ls_mm": "l_mm",
    "cover_mm": "clear_cover_perpendicular_to_load_mm",
    "side_cover_mm": "clear_cover_parallel_to_load_mm",
    "fc_mpa": "f'c_mpa",
    "fy_mpa": "fyl_corner_mpa",
    "ft_mpa": "fsu_long_corner_mpa",
    "fyw_mpa": "fyt_mpa",
    "rho_t": "reinf_ratio",
    "rho_w": "vol_trans_reinf_ratio",
    "db_mm": "diameter_corner_mm",
    "inner_db_mm": "diameter_interm_mm",
    "tie_mm": "region_of_close_spacing_bar_dia_mm",
    "s_mm": "spacing_mm",
    "legs_along": "nperp",
    "legs_across": "npar",
}
_SPIRAL = {
    "h_mm": "diameter",
    "ls_mm": "length",
    "fc_mpa": "f'c",
    "fy_mpa": "fy_long_bars",
    "ft_mpa": "fsu_long_bars",
    "fyw_mpa": "fy,_spiral",
    "rho_t": "rho_long",
    "rho_w": "rho_spiral",
    "db_mm": "diameter_long_bars",
    "s_mm": "hoop_spacing,_sv",
}


def read_peer_columns(
    *tables: str | PathLike[str],
    histories: str | PathLike[str] | None = None,
    damage: str | PathLike[str] | None = None,
) -> Database:
    """Read column tests from the PEER Structural Performance Database.

    Displacements measured away from the lateral load are scaled to its height.

    Parameters
    ----------
    *tables
        The rectangular table of properties, the spiral one or both, as downloaded.
    histories
        A folder of force-displacement histories, each named by its specimen's number, as in
        029.txt. One that cannot be read leaves its specimen with the reason in `no_history`.
    damage
        A table of the displacements at which damage was seen: the specimen's `id`, and columns
        such as `crushing_mm` and `bar_buckling_mm`.

    Returns
    -------
    Database
        Cases are the database's numbers, and a series is a first author and a year.

    References
    ----------
    Berry, Parrish and Eberhard (2004).
    """
    files = {} if histories is None else _numbered_files(Path(histories))
    observed = {} if damage is None else _observed(Path(damage))
    specimens = []
    for path in tables:
        with located(path):
            table = replace(read_named_table(Path(path), ["no.", "specimen_name"]), thousands=True)
            for specimen, measured_mm in _specimens(table):
                scale = specimen.properties["ls_mm"] / measured_mm if measured_mm > 0 else 1.0
                seen = {name: mm * scale for name, mm in observed.get(specimen.case, {}).items()}
                specimen = replace(specimen, observed_mm=seen)
                specimens.append(_with_history(specimen, files.get(specimen.case), scale))
    return checked_database(specimens)


def _specimens(table: NamedTable) -> Iterator[tuple[Specimen, float]]:
    """Each with the height at which its displacement was measured."""
    rectangular = "diameter" not in table.names
    axial, splice, setup, mode, measured = (
        ("axial_load_kn", "lsplice_mm", "config.", "failure", "lmeasured_mm")
        if rectangular
        else ("p", "lsplice", "configuration", "failure_type", "lmeasured")
    )
    keys = _RECTANGULAR if rectangular else _SPIRAL
    columns = {name: reported(table, key) for name, key in keys.items()}
    columns["axial_kn"] = table.numbers(axial).tolist()
    if rectangular:
        columns["face_bars"] = (table.numbers("#_intermediate_bars", 0) + 2).tolist()
        columns["web_bars"] = table.numbers("#_intermediate_bars", 1).tolist()
        _require_published_order(table.names)
    # A spreadsheet may have written 12 as 12.0.
    texts = {key: [n.removesuffix(".0") for n in table.texts(key)] for key in ("no.", "p_d")}
    texts["specimen_name"] = table.texts("specimen_name")
    setups = table.choices(setup, _SETUPS)
    numbers = {key: table.numbers(key) for key in (splice, mode, measured, "lbottom")}
    top_mm = table.numbers("ltop") if rectangular else [0.0] * len(table.rows)
    for place, row in enumerate(table.rows):
        values = {name: column[place] for name, column in columns.items()}
        if rectangular:
            ft_mpa = values.pop("ft_mpa")
            values = RectangularColumn(**values).properties() | {"ft_mpa": ft_mpa}
        else:
            values["rho_w"] /= 100
        # The bars of a double-ended specimen are pulled from both sides of its stub.
        values["a_sl"] = float(setups[place] != "de")
        kind, code = _RIGS.get(texts["p_d"][place]), numbers[mode][place]
        with located(f"line {row.line}"):
            rig = kind and Rig(kind=kind, top_mm=top_mm[place], bottom_mm=numbers["lbottom"][place])
        specimen = Specimen(
            case=texts["no."][place],
            name=texts["specimen_name"][place],
            series=_series(texts["specimen_name"][place]),
            properties=values,
            rectangular=rectangular,
            spliced=bool(numbers[splice][place] > 0),
            failure_mode=FAILURE_MODES[int(code) - 1] if code in (1, 2, 3) else None,
            rig=rig,
        )
        yield specimen, float(numbers[measured][place])


def _require_published_order(names: list[str]) -> None:
    """Two headings repeat, and only their places tell them apart."""
    cover, spacing = names.index(_RECTANGULAR["cover_mm"]), names.index(_RECTANGULAR["tie_mm"])
    if (names.index("#_intermediate_bars"), names.index("spacing_mm")) != (cover + 1, spacing + 2):
        raise InputError(
            "the columns have been moved, and some headings repeat; restore their order"
        )


def _series(name: str) -> str:
    """The first author and the year."""
    series = series_name(re.split(r"[\s,]", name)[0], name)
    return _SAME_SERIES.get(series, series)


def _with_history(specimen: Specimen, path: Path | None, scale: float) -> Specimen:
    if path is None:
        return specimen
    try:
        history = read_history(path)
    except InputError as error:
        return replace(specimen, no_history=str(error))
    scaled = replace(history, displacement_mm=history.displacement_mm * scale)
    return replace(specimen, history=scaled)


def _numbered_files(folder: Path) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for path in sorted(folder.iterdir()) if folder.is_dir() else ():
        if path.stem.isdecimal() and files.setdefault(str(int(path.stem)), path) != path:
            raise InputError(f"{path}: another file here has the same number; remove one")
    if not files:
        raise InputError(
            f"{folder}: found no histories; give the folder that holds them, each named by its "
            "specimen's number, as in 029.txt"
        )
    return files


def _observed(path: Path) -> dict[str, dict[str, float]]:
    with located(path):
        table = read_named_table(path, ["id", *(f"{name}_mm" for name in DAMAGE_OBSERVATIONS)])
        cases = [case.lstrip("0") for case in table.texts("id")]
        if len(set(cases)) < len(cases):
            raise InputError("an id is used twice; keep one row for each specimen")
        return dict(zip(cases, observations(table), strict=True))
