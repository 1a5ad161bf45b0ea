import csv

import pandas as pd
import pytest

from seisrel.errors import SeisrelError
from seisrel.stock import read_exposure
from seisrel.tables import file_name, read_named_table, write_table
from seisrel.tables._large import write_large_table
from tests.support import files_up_to

NAMES = ["=1+1", "+x", "-a", "@SUM(A1)", "-12", "-", "plain"]


@pytest.mark.stack
@pytest.mark.parametrize("write", [write_table, write_large_table])
def test_text_that_a_spreadsheet_would_compute_is_guarded_and_reads_back(tmp_path, write):
    path = tmp_path / "table.csv"
    write(pd.DataFrame({"asset_id": NAMES, "taxonomy": "a", "buildings": 1, "=tag": -1.5}), path)
    heading, *rows = csv.reader(path.read_text().splitlines())
    assert [row[0] for row in rows] == ["'=1+1", "'+x", "'-a", "'@SUM(A1)", "-12", "-", "plain"]
    assert (heading[3], rows[0][3]) == ("'=tag", "-1.5")
    assert read_named_table(path, ["asset_id", "taxonomy"]).texts("asset_id") == NAMES
    assert list(read_exposure(path).assets["asset_id"]) == NAMES


@pytest.mark.stack
@pytest.mark.parametrize("write", [write_table, write_large_table])
def test_a_full_disk_leaves_the_earlier_table_whole(tmp_path, write):
    path = tmp_path / "table.csv"
    write(pd.DataFrame({"a": [1]}), path)
    with files_up_to(1000), pytest.raises(SeisrelError, match=r"table\.csv: the disk is full"):
        write(pd.DataFrame({"a": range(5000)}), path)
    assert [each.read_text() for each in tmp_path.glob("*.csv")] == ["a\n1\n"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("4O2.5+beams", "4O2.5+beams"),
        ("../up", "_._up"),
        ("C:\\école 1", "C_école_1"),
        ("-rf", "_rf"),
        ("nul.1", "_nul.1"),
        ("é" * 300, "é" * 100),
    ],
)
def test_any_name_becomes_a_plain_file_name(text, name):
    assert file_name(text) == name
