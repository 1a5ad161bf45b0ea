"""Invented columns in the layouts of the PEER and ACI 369 databases.

The first rectangular column of each is the same one, 16 by 20 inches, in SI and in US units.
"""

import csv
import io

from tests.support import LOOPS

# Each heading, in the database's order, with the first row's value. Some headings repeat.
_PEER_RECTANGULAR = [
    ("No.", 1),
    ("Specimen Name", "Adler et al. 1991, No. 1"),
    ("Comments", ""),
    ("f'c (MPa)", 34.474),
    ("Axial Load (kN)", "1,334.5"),
    ("P-D", 2),
    ("B (mm)", 406.4),
    ("H (mm)", 508),
    ("L (mm)", "1,524"),
    ("Lsplice (mm)", 0),
    ("Config.", "DE"),
    ("Diameter Corner (mm)", 25.4),
    ("Diameter Interm (mm)", 19.05),
    ("Total # Bars", 8),
    ("Clear Cover Perpendicular to Load (mm)", 38.1),
    ("# Intermediate Bars", 0),
    ("Clear Cover Parallel to Load (mm)", 38.1),
    ("# Intermediate Bars", 2),
    ("Reinf Ratio", 0.01534),
    ("fyl corner (MPa)", 413.69),
    ("fsu long corner (MPa)", 610),
    ("fyl interm (MPa)", 430),
    ("fsu long interm (MPa)", 640),
    ("Steel Grade", 420),
    ("Type of confinement", "RI: Rectangular and interior ties"),
    ("Confinement code", 4),
    ("Nv", 2),
    ("Region of close spacing bar dia (mm)", 12.7),
    ("No. hoop sets", 6),
    ("Spacing (mm)", 101.6),
    ("Region of wide spacing bar dia (mm)", 9.5),
    ("No. hoop sets", 4),
    ("Spacing (mm)", 210),
    ("Vol Trans Reinf Ratio", 0.016),
    ("fyt (MPa)", 344.74),
    ("fsu Trans", 505),
    ("Steel Grade Trans", 300),
    ("Failure", 1),
    ("Ltop", 0),
    ("Lbottom", 0),
    ("Lbeam", 0),
    ("Lmeasured (mm)", "1,524"),
    ("Nperp", 2),
    ("Npar", 4),
]
_PEER_SPIRAL = [
    ("No.", 301),
    ("Specimen Name", "Dorn 1983, Unit A"),
    ("Comments", "Cast on its side,tested upright"),
    ("Diameter", 610),
    ("Cross Section", "C"),
    ("Cover to Ctr of Hoop Bar", 27),
    ("Length", "2,440"),
    ("Lsplice", 0),
    ("f'c", 31),
    ("# Longitudinal Bars", 18),
    ("Diameter Long Bars", 22),
    ("fy Long Bars", 455),
    ("fsu Long Bars", "NA"),
    ("rho Long", 0.0234),
    ("Hoop Spacing, sv", 70),
    ("Diameter, Spiral", 9),
    ("fy, Spiral", 390),
    ("rho Spiral", 0.65),
    ("Configuration", "HH"),
    ("P", 900),
    ("P-D", 1),
    ("Failure Type", 3),
    ("Lmeasured", "2,440"),
    ("Lbeam", 0),
    ("Lbottom", 0),
]
_SOURCE = 'Adler;B.; Cole;D. (1991). "Columns, Tied and Loaded." Imaginary Journal 12(3): 20-31.'
# Of the columns that the reader does not use, only a few are here.
_ACI_RECTANGULAR = [
    ("ID", 1),
    ("Drift ratio at 0.8Vmax1 [%]", 3.5),
    ("References", _SOURCE),
    ("First Author", "Adler"),
    ("Col.Name", "No.1"),
    ("Data File", "/rectangular/1.csv"),
    ("Section depth (h) [in.]", 20),
    ("Section width (b) [in.]", 16),
    ("Clear Cover cc [in.]", 1.5),
    ("lc [in.]", 120),
    ("a [in.]", 60),
    ("Longi. bars along first face (perp.)", 2),
    ("Bar dia. [in.]", 1),
    ("Longi. bars along second face (perp.)", 2),
    ("Bar dia. [in.]", 1),
    ("Longi. bars in middle layers(perp.)", 2),
    ("Longi. bars in middle layers (parl.)", 2),
    ("Bar dia. [in.]", 0.75),
    ("fy (longi. reinf.) [psi]", 60_000),
    ("pL (longi. reinf.)", 0.01534),
    ("Trans. reinf. legs perp. to load", 4),
    ("Trans. reinf. legs parl. to load", 2),
    ("Trans. bar dia. [in.]", 0.5),
    ("Spacing of trans. reinf. (s) [in.]", 4),
    ("fy (trans. reinf.) [psi]", 50_000),
    ("pt (trans. reinf. volumetric ratio)", 0.016),
    ("f'c [psi]", 5000),
    ("Axial load(P) [kips]", 300),
    ("Spliced longi. bars", 0),
    ("Test configuration", 2),
    ("Drift ratio at Vmax1 [%]", 1.25),
    ("Drift ratio at 0.8Vmax1 [%]", 3.5),
    ("Vp1/Vo1", 0.6),
]
_ACI_CIRCULAR = [
    ("ID", 1),
    ("References", "Dorn;E. Unpublished notes."),
    ("Authors", "Dorn"),
    ("Col.Name", "UNIT_A"),
    ("Section diameter D [in.]", "24.000000000000000"),
    ("Clear Cover cc [in.]", "1.000000000000000"),
    ("lc  [in.]", "96.000000000000000"),
    ("a [in.]", "96.000000000000000"),
    ("Bar dia. [in.]", "0.875000000000000"),
    ("fy (longi. reinf.) [psi]", 66_000),
    ("pL (longi. reinf.)", "0.023400000000000"),
    ("Spacing of trans. reinf. (s) [in.]", "3.000000000000000"),
    ("fy (trans. reinf.) [psi]", 0),
    ("pt (trans. reinf. volumetric ratio)", "0.006500000000000"),
    ("f'c [psi]", "4500.000000000000000"),
    ("Axial load(P) [kips]", "0.000000000000000"),
    ("Spliced longi. bars", 0),
    ("Test setup", 1),
    ("Drift ratio at Vmax1 [%]", "0.000000000000000"),
    ("Drift ratio at 0.8Vmax1 [%]", "5.200000000000000"),
    ("Vp1/Vo1", "0.000000000000000"),
]


def _table(columns, *changes):
    """The headings, the first row, and a row for each set of changes to it."""
    assert all(heading in dict(columns) for change in changes for heading in change)
    rows = ([str(change.get(key, value)) for key, value in columns] for change in ({}, *changes))
    return [[heading for heading, _ in columns], *rows]


PEER_RECTANGULAR = _table(
    _PEER_RECTANGULAR,
    {"No.": 2, "Specimen Name": "Adler and Cole, 1991, No. 2", "Config.": "C", "Failure": 2}
    | {"P-D": 3, "Ltop": 400, "Lbottom": 150, "Lmeasured (mm)": "1,016", "Axial Load (kN)": 0},
    {"No.": 3, "Specimen Name": "Lynn 1998, Invented", "Config.": "DC", "Failure": 3}
    | {"P-D": 4, "Ltop": "2,000", "Lsplice (mm)": 600, "Lmeasured (mm)": 0}
    | {"fsu long corner (MPa)": 0, "Vol Trans Reinf Ratio": 0},
    {"No.": 4, "Specimen Name": "Birch Undated", "Config.": "CFB", "Failure": 0}
    | {"P-D": "-", "f'c (MPa)": 0},
    {"No.": 5, "Specimen Name": "Birch 2002, in inches", "B (mm)": 16},
)
PEER_SPIRAL = _table(_PEER_SPIRAL, {"No.": 302, "Specimen Name": "Dorn 1983, Unit B", "P": -120})
PEER_DAMAGE = """id,name,crushing_mm,bar_buckling_mm,axial_failure_mm,beyond_history
1,"Adler et al. 1991, No. 1",14,,0,0
002,"Adler and Cole, 1991, No. 2",10,-36,,0
"""
ACI_RECTANGULAR = _table(
    _ACI_RECTANGULAR,
    {"ID": 2, "Test configuration": 3, "Vp1/Vo1": 1, "Spliced longi. bars": 1},
    {"ID": 3, "Test configuration": 1, "Vp1/Vo1": 1.01},
)
ACI_CIRCULAR = _table(_ACI_CIRCULAR)


def peer_table(rows):
    """Tab-separated, with a space after each heading."""
    heading, *rest = rows
    return "\n".join([" \t".join(heading), *map("\t".join, rest)]) + "\n"


def peer_history(title, points=LOOPS):
    """A quoted title and a count, each with a tab after it."""
    lines = [f'"{title}"\t', f"{len(points)}\t", *(f"{mm}\t{kn}" for mm, kn in points)]
    return "\r\n".join(lines) + "\r\n"


def aci_table(rows, quoting=csv.QUOTE_MINIMAL):
    """A row of descriptions and a marker follow the heading, and each row ends with a comma."""
    heading, *rest = rows
    described = ["[]", *['"desc":"A size, in inches","fmt":"%.2f"'] * len(heading)]
    text = io.StringIO()
    writer = csv.writer(text, quoting=quoting)
    writer.writerows([[*heading, ""], described])
    text.write("DATASTART" + ("" if quoting == csv.QUOTE_ALL else "," * len(heading)) + "\r\n")
    writer.writerows([*row, ""] for row in rest)
    return text.getvalue()


def written(folder, text, name="file.csv", encoding="utf-8"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name
