import datetime
import io
import zipfile

import openpyxl
import pytest

from seisrel.errors import InputError
from seisrel.hazard import read_hazard
from seisrel.tables import _workbook, read_text
from tests.tables.forms import as_workbook

HAZARD = [["pga_g", "poe_in_50_years"], [0.2, 0.5], [0.6, 0.1], [1.2, 0.02]]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(as_workbook(HAZARD))
    return tmp_path / "book.xlsx"


def edit(path, cell, **changes):
    book = openpyxl.load_workbook(path)
    for name, value in changes.items():
        setattr(book.active[cell], name, value)
    book.save(path)


def edit_xml(path, old, new):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert old in parts[SHEET]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | {SHEET: parts[SHEET].replace(old, new, 1)}).items():
            archive.writestr(name, content)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("#DIV/0!", "line 3: '#DIV/0!' is not a number"),
        (datetime.date(2020, 5, 1), "line 3: '2020-05-01"),
        ("=B2/5", "cell B3 of 'Sheet' has a formula and no value"),
    ],
)
def test_a_cell_with_no_number_is_named(path, value, message):
    edit(path, "B3", value=value)
    with pytest.raises(InputError, match=message):
        read_hazard(path)


def test_a_formula_gives_the_value_that_was_saved_with_it(path):
    edit_xml(path, b"<v>0.1</v>", b"<f>B2/5</f><v>0.1</v>")
    assert read_text(path).split("\n")[2] == "0.6\t0.1"


def test_a_cell_shown_in_percent_is_its_ratio_unless_the_heading_says_percent(path):
    edit(path, "B3", number_format="0%")
    assert read_text(path).split("\n")[2] == "0.6\t0.1"
    edit(path, "B1", value="drift (%)")
    assert read_text(path).split("\n")[2] == "0.6\t10%"


def test_a_size_stated_too_small_loses_no_row(path):
    edit_xml(path, b'ref="A1:B4"', b'ref="A1:A2"')
    assert read_hazard(path).intensities.tolist() == [0.2, 0.6, 1.2]


def test_two_tables_are_refused_until_one_is_hidden(path):
    path.write_bytes(as_workbook(HAZARD, Old=[["pga_g", "annual_rate"], [0.1, 0.1], [1, 0.001]]))
    with pytest.raises(InputError, match="'Old', 'Sheet' each hold a table; hide"):
        read_hazard(path)
    book = openpyxl.load_workbook(path)
    book["Old"].sheet_state, book.active = "hidden", 1
    book.save(path)
    assert read_hazard(path).intensities.tolist() == [0.2, 0.6, 1.2]


@pytest.mark.stack
def test_entities_are_not_expanded(path):
    edit_xml(path, b"<worksheet", b'<!DOCTYPE worksheet [<!ENTITY a "0.1">]><worksheet')
    edit_xml(path, b"<v>0.1</v>", b"<v>&a;</v>")
    with pytest.raises(InputError, match="damaged"):
        read_hazard(path)


@pytest.mark.slow
def test_a_row_beyond_any_spreadsheets_last_is_refused(path):
    edit_xml(path, b'<row r="4"', b'<row r="2000000"')
    with pytest.raises(InputError, match="too large"):
        read_hazard(path)


def test_a_workbook_beyond_the_limits_is_refused(path, monkeypatch):
    monkeypatch.setattr(_workbook, "_MOST_CELLS", 7)
    with pytest.raises(InputError, match="too large"):
        read_hazard(path)
    monkeypatch.setattr(_workbook, "LARGEST_UNPACKED_MB", 0.001)
    with pytest.raises(InputError, match="unpacks to over"):
        read_hazard(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [(as_workbook(HAZARD)[:2000], "damaged"), (b"\xd0\xcf\x11\xe0" + bytes(99), "an .xls")],
    ids=["cut short", "xls"],
)
def test_what_is_no_whole_workbook_is_named(path, content, message):
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_hazard(path)
