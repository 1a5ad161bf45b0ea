"""The ways in which people save a table, and the rows of a file for each reader."""

import csv
import io
import re
from dataclasses import fields, is_dataclass

import numpy as np
import openpyxl
import pandas as pd

from seisrel.capacity._regression_table import read_regression_table
from seisrel.damage import read_floor_motion, read_pushover
from seisrel.fragility.internal import read_results
from seisrel.hazard import read_hazard_sites
from seisrel.motions import read_records, read_spectrum
from seisrel.specimens import read_history, read_members, read_peer_columns
from seisrel.stock import read_exposure, read_fragility
from seisrel.stock._exposure import OWN_COLUMNS
from seisrel.stock._side_tables import read_mapping
from tests.specimens.database_files import PEER_RECTANGULAR
from tests.support import LOOPS, MEMBER, ROOT, reference_data

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def as_text(rows, separator=",", end="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end, **options).writerows(rows)
    return text.getvalue()


def as_workbook(rows, *, typed=True, **more_sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for name, others in more_sheets.items():
        sheet = book.create_sheet(name, 0)
        for row in others:
            sheet.append(row)
    for row in rows:
        book["Sheet"].append([_typed(cell) if typed else cell for cell in row])
    book.save(saved)
    return saved.getvalue()


def _typed(cell):
    is_number = isinstance(cell, str) and NUMBER.fullmatch(cell)
    return float(cell) if is_number else None if cell == "" else cell


def _with_commas(rows):
    return [[c.replace(".", ",") if NUMBER.fullmatch(c) else c for c in row] for row in rows]


def _headed(rows, change):
    first = next(n for n, row in enumerate(rows) if not row[0].startswith("#"))
    return [*rows[:first], [change(cell) for cell in rows[first]], *rows[first + 1 :]]


def _titled(rows):
    return [["Survey of Zürich, second visit"], [], *rows]


def _spaced(rows):
    return [each for row in rows for each in (row, [""] * len(row))]


FORMS = {
    "byte-order mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: as_text(rows, "\t", "\r\n").encode("utf-16"),
    "code page and title": lambda rows: as_text(_titled(rows)).encode("cp1252"),
    "CRLF": lambda rows: as_text(rows, end="\r\n").encode(),
    "CR": lambda rows: as_text(rows, end="\r").encode(),
    "CRCRLF": lambda rows: as_text(rows, end="\r\r\n").encode(),
    "semicolons": lambda rows: as_text(rows, ";").encode(),
    "tabs": lambda rows: as_text(rows, "\t").encode(),
    "spaces": lambda rows: "\n".join("  ".join(map(_word, row)) for row in rows).encode(),
    "decimal commas": lambda rows: as_text(_with_commas(rows), ";").encode(),
    "quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL).encode(),
    "upper case": lambda rows: as_text(_headed(rows, str.upper)).encode(),
    "empty rows": lambda rows: as_text(_spaced(rows)).encode(),
    "workbook": as_workbook,
    "workbook of text": lambda rows: as_workbook(rows, typed=False),
    "workbook with notes": lambda rows: as_workbook(
        [["", *row] for row in _titled(_spaced(rows))], Notes=[["From the county"], ["Do not edit"]]
    ),
}


def _word(cell):
    return f'"{cell}"' if " " in cell or not cell else cell


def _rows(path, separator=",", most=40):
    lines = path.read_text("utf-8-sig").splitlines()[:most]
    if separator is None:
        return [line.split() for line in lines]
    return [
        [line] if line[0] == "#" else next(csv.reader([line], delimiter=separator))
        for line in lines
    ]


def _first(folder, pattern):
    return min(reference_data(folder).rglob(pattern))


def _stripes(path):
    table = read_results(path)
    return table.intensities, table.numbers("n_records"), table.counts(())


def _assets(path):
    """Without the tags, which stay as they were written."""
    return read_exposure(path).assets.filter(OWN_COLUMNS)


def _history(path):
    found = read_history(path)
    return found.displacement_mm, found.force_kn


def _peer_history():
    title, _, *points = _rows(reference_data("column-tests/peer-spd/histories/001.txt"), None)
    return [[" ".join(title)], [str(len(points))], *points]


def _hazus(rows):
    return [rows[0], *[row for row in rows if row[0].startswith("LF.C")][:5]]


def _ungrouped(rows):
    return [[re.sub(r"(?<=\d),(?=\d{3})", "", cell).strip() for cell in row] for row in rows]


def _cells(*rows):
    return [row.split(",") if isinstance(row, str) else [str(c) for c in row] for row in rows]


_OPENQUAKE = [
    ["# generated_by='OpenQuake engine', kind='mean', investigation_time=50.0, imt='PGA'"],
    *_cells(
        "lon,lat,depth,poe-0.0500000,poe-0.2000000,poe-0.8000000,poe-3.2000000",
        "10.25000,45.50000,0.00000,8.500000E-01,3.125000E-01,1.750000E-02,2.500000E-05",
        "11.75000,44.00000,0.00000,1.000000E+00,6.250000E-02,4.000000E-04,0.000000E+00",
    ),
]
_STRIPES = _cells("im,n_records,n_collapse", "0.25,30,0", "0.55,30,4", "0.95,30,17", "1.45,28,26")
_GEM = _cells(
    "ID_0,NAME_0,ID_1,NAME_1,SETTLEMENT,OCCUPANCY,TAXONOMY,BUILDINGS,TOTAL_REPL_COST_USD,"
    "COST_STRUCTURAL_USD,COST_NONSTRUCTURAL_USD,COST_CONTENTS_USD,TOTAL_AREA_SQM,"
    "OCCUPANTS_PER_ASSET,OCCUPANTS_PER_ASSET_DAY,OCCUPANTS_PER_ASSET_NIGHT,"
    "OCCUPANTS_PER_ASSET_TRANSIT",
    "XYZ,Nowhere,XY-A,Upper Vale,Urban,Res,CR/LFINF+DUL/H:3-4/RES,120,9000000,2700000,4500000,"
    "1800000,30000,1500,350.0,1450.5,800.0",
    "XYZ,Nowhere,XY-B,Coast,Rural,Res,MUR/LWAL/H:1/RES,4000,20000000,6000000,10000000,4000000,"
    "160000,18000,4200.5,17400.0,9600.0",
)
_PELICUN = _cells(
    "ID,Incomplete,Demand-Type,Demand-Unit,Demand-Offset,Demand-Directional,LS1-Family,"
    "LS1-Theta_0,LS1-Theta_1,LS1-DamageStateWeights,LS2-Family,LS2-Theta_0,LS2-Theta_1,"
    "LS2-DamageStateWeights",
    "RC.A.1,0,Peak Ground Acceleration,g,0,0,lognormal,0.18,0.55,,lognormal,0.9,0.55,0.75 | 0.25",
    "RC.B.2,0,Peak Ground Acceleration,g,0,0,lognormal,0.11,0.62,,lognormal,0.5,0.62,0.6 | 0.4",
)
_MAPPING = _cells("taxonomy,fragility,weight", "RC frame,a,0.25", "RC frame,b,0.75")
_MEMBERS = _cells(
    ["case", *MEMBER, "energy_m_j"],
    *([f"C{n}", *(MEMBER | {"fc_mpa": 20.5 + n}).values(), 9000 + 700 * n] for n in range(12)),
)
_LOOPS = _cells(*np.multiply(LOOPS, 0.55).round(2))
_CURVE = _cells("roof_displacement_mm,base_shear_kn", "12.5,150.0", "25.0,280.5", "90.0,310.25")
_FLOORS = [["time_s", "floor_1_mm", "floor_2_mm"]]
_FLOORS += [[f"{n / 50}", f"{np.sin(n / 4):.2f}", f"{2 * np.sin(n / 4):.2f}"] for n in range(30)]
_RECORD = [[f"{n / 50:.7e}", f"{0.2 * np.sin(n):.7e}"] for n in range(30)]
_SPECTRUM = _cells("period_s,sa_g", "0.01,0.2405", "0.15,0.61", "0.5,0.58", "1,0.3", "4,0.0725")

# Each reader, and the rows of an invented file
READERS = {
    "hazard": (read_hazard_sites, _rows(ROOT / "studies/stock-hazard.csv")),
    "OpenQuake hazard": (read_hazard_sites, _OPENQUAKE),
    "results": (_stripes, _STRIPES),
    "exposure": (_assets, _rows(ROOT / "studies/stock-exposure.csv")),
    "GEM exposure": (_assets, _GEM),
    "pelicun": (lambda path: vars(read_fragility(path)), _PELICUN),
    "mapping": (read_mapping, _MAPPING),
    "members": (read_members, _MEMBERS),
    "regression": (lambda path: read_regression_table(path, "energy_m_j", [["fc_mpa"]]), _MEMBERS),
    "PEER table": (lambda path: read_peer_columns(path).members, _ungrouped(PEER_RECTANGULAR)),
    "PEER history": (_history, [["Adler et al. 1991, No. 1"], [str(len(_LOOPS))], *_LOOPS]),
    "pushover": (read_pushover, _CURVE),
    "floor motion": (read_floor_motion, _FLOORS),
    "record": (
        lambda path: [(each.dt_s, each.acceleration_g) for each in read_records(path, units="g")],
        _RECORD,
    ),
    "spectrum": (read_spectrum, _SPECTRUM),
}

_TEXT = "ground-motions/formats/text/"
# What gives the first rows of someone else's file, for the readers that have one
PUBLISHED = {
    "OpenQuake hazard": lambda: _rows(_first("hazard/india/cities-v2", "*PGA*.csv"), most=5),
    "results": lambda: _rows(reference_data("fragility-fits/baker_example_msa.csv")),
    "GEM exposure": lambda: _rows(_first("exposure-and-fragility/gem-india", "*.csv")),
    "pelicun": lambda: _hazus(
        _rows(_first("exposure-and-fragility/hazus", "*building*.csv"), most=999)
    ),
    "PEER table": lambda: _ungrouped(
        _rows(reference_data("column-tests/peer-spd/rectangular_properties.txt"), "\t", 6)
    ),
    "PEER history": _peer_history,
    "record": lambda: _rows(reference_data(_TEXT + "elcentro_NS_full.dat"), None),
    "spectrum": lambda: [
        ["period_s", "sa_g"],
        *_rows(reference_data(_TEXT + "test_motion_true_spectra_acc.csv"), most=99)[1:],
    ],
}


def plain(value):
    """Anything that a reader gives, as lists that can be compared, without its file's name."""
    if isinstance(value, pd.DataFrame):
        return plain(value.reset_index().to_dict("list"))
    if is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in fields(value)}
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items() if key not in ("source", "name")}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(each) for each in value]
    return None if pd.isna(value) else value
