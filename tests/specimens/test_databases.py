import math

import pandas as pd
import pytest

from seisrel.errors import InputError
from seisrel.specimens import read_history, read_members, read_tests
from seisrel.specimens._rectangular import RectangularColumn
from seisrel.tables import NamedTable, Row
from tests.specimens.database_files import written


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ('"Smith 1990, No. 1"\t\r\n3\t\r\n0\t0\r\n25.4\t4.4482216\r\n0\t0\r\n', None),
        ("Force (kN);Time (s);Displacement (mm)\n0;0;0\n4,4482216;1;25,4\n0;2;0\n", None),
        ("disp_in,load_kips\n0,0\n1,1\n0,0\n", None),
        ("0 0\n0.0254 4448.2216\n0 0\n", "m, N"),
        ("Stroke,Load\n0,0\n1,1\n0,0\n", "in,kips"),
    ],
)
def test_layouts_of_a_history(tmp_path, text, units):
    found = read_history(written(tmp_path, text), units=units)
    assert (found.displacement_mm[1], found.force_kn[1]) == pytest.approx((25.4, 4.4482216))
    assert (len(found.force_kn), found.axial_kn) == (3, None)


def test_a_third_column_is_the_axial_load(tmp_path):
    found = read_history(written(tmp_path, "name\n2\n0\t0\t500\n1\t9\t520\n"))
    assert found.axial_kn.tolist() == [500, 520]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,0\n1,5\n2,0\n", "units are not stated"),
        ("name\n4\n0\t0\n1\t5\n", "announces 4 points and the file holds 2"),
        ("name\n3\n0\t0\n1\tnan\n2\t1\n", "line 4: 'nan' is not a number"),
        ("disp_mm,force_kn,load_n\n0,0,0\n", "the same quantity"),
        ("disp_mm,force_kn,footing_slip_mm\n0,0,0\n", "'footing_slip_mm' would be ignored"),
        ("disp_mm,force_kn\n0,\n1,5\n2,0\n", "line 2: found 1 values"),
    ],
)
def test_bad_histories(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_history(written(tmp_path, text))


def test_a_table_of_members_as_a_spreadsheet_saves_it(tmp_path):
    text = 'Mine\r\n\r\nCase;B (mm);rho_t;Remark\r\n"Süd; 1";400;0,02;old\r\n2;300;;\r\n;;;\r\n'
    members = read_members(written(tmp_path, text, encoding="cp1252"))
    assert members.loc["Süd; 1"].tolist() == [400, 0.02, "old"]
    assert math.isnan(members.loc["2", "rho_t"])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,0.4,0.02", r"line 2: b_mm is 0.4.*in mm"),
        ("A,400,2", "line 2: rho_t is 2.*not a percentage"),
        ("A,400,0.02\nA,400,0.02", "line 3: the case is empty or used twice"),
        ("# 1,400,0.02\n#2,400,0.02", "line 3: '#2' could be a name"),
        ("A,400", "line 2: found 2 values where 3"),
        ("A,400,0,02", "line 2: found 4 values where 3"),
        ("A,four,0.02", "column 'b_mm': line 2: 'four' is not a number"),
    ],
)
def test_bad_members(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_members(written(tmp_path, "case,b_mm,rho_t\n" + rows))


def test_a_laboratorys_own_tests(tmp_path):
    written(tmp_path, "disp_mm,force_kn\n0,0\n20,100\n80,100\n60,0\n", "a.csv")
    table = """case,series,history,ls_mm,axial_kn,rig,configuration,crushing_mm,colour
        A,one,a.csv,1000,500,vertical,double-curvature,30,red
        B,one,,1000,500,,,,"""
    database = read_tests(written(tmp_path, table))
    first, second = database.specimens
    assert first.reduce("effective").states["m"].force_kn == pytest.approx(100 + 500 * 40 / 1000)
    assert first.observed_mm == {"crushing": 15}
    assert "not used: colour" in database.notes[0]
    with pytest.raises(InputError, match="no history"):
        second.reduce()
    with pytest.raises(InputError, match="line 2: its rig needs top_mm"):
        read_tests(written(tmp_path, table.replace("vertical", "ram")))


def test_a_table_can_ask_for_rectification(tmp_path):
    written(tmp_path, "disp_mm,force_kn\n60,35\n", "a.csv")
    row = {"case": "A", "series": "s", "history": "a.csv", "rig": "actuators", "ls_mm": 1500}
    row |= {"axial_kn": 100, "db_mm": 12, "fy_mpa": 535, "horizontal_mm": 2000, "vertical_mm": 2500}
    row |= {"horizontal_offset_mm": 500, "vertical_offset_mm": 700, "stiffness_knm2": 10_000}
    pd.DataFrame([row | {"cracking_moment_knm": 11}]).to_csv(tmp_path / "t.csv", index=False)
    true = read_tests(tmp_path / "t.csv").specimens[0].history
    assert (true.force_kn[0], true.displacement_mm[0]) == pytest.approx(
        (38.7717, 55.8859), rel=1e-5
    )


def test_a_section_by_hand():
    area_mm2 = math.pi * 100
    given = {"b_mm": 400, "h_mm": 400, "ls_mm": 1000, "cover_mm": 30, "side_cover_mm": 30}
    given |= {"fc_mpa": 100, "fy_mpa": 400, "fyw_mpa": 400, "axial_kn": 0, "rho_w": math.nan}
    given |= {"db_mm": 20, "inner_db_mm": 20, "face_bars": 2, "web_bars": 0, "tie_mm": 10}
    given |= {"rho_t": 4 * area_mm2 / 400**2, "s_mm": 100, "legs_along": 2, "legs_across": 2}
    found = RectangularColumn(**given).properties()
    assert found["rho_s"] == pytest.approx(2 * 78.54 / (400 * 100), rel=1e-4)
    assert found["rho_w"] == pytest.approx(4 * 78.54 / (330 * 100), rel=1e-4)
    assert found["alpha"] == pytest.approx((1 - 100 / 660) ** 2 * (1 - 4 * 300**2 / (6 * 330**2)))
    # Cracked and elastic with n = 2, the neutral axis is at 44 mm.
    assert found["yield_force_kn"] == pytest.approx(
        2 * area_mm2 * 0.4 * (0.35 - 0.044 / 3), rel=0.01
    )


@pytest.mark.parametrize("damaged", ["23,1", "0,024"])
def test_a_decimal_comma_is_not_taken_to_group_digits(damaged):
    rows = [Row(2, ["1,815.5"]), Row(3, [damaged])]
    assert NamedTable(names=["n"], rows=rows[:1], thousands=True).numbers("n") == [1815.5]
    with pytest.raises(InputError, match=f"line 3: '{damaged}' is not a number"):
        NamedTable(names=["n"], rows=rows, thousands=True).numbers("n")
