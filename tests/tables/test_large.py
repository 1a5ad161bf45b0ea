import json

import numpy as np
import pandas as pd
import pytest

from seisrel.tables._large import write_large_table, write_points

TEXTS = ["plain", 'a "b", c', "two\nlines", "back\\slash", "গুৱাহাটী"]
# Longer than one batch of rows.
TABLE = pd.DataFrame(
    {
        "name, full": TEXTS * 10_001,
        "lon": [91.1234567, 350, np.nan, 0, -5] * 10_001,
        "lat": 26.0,
        "value": [1 / 3e20, 123456789012.0, np.inf, np.nan, 0] * 10_001,
        "rank": pd.array([1, 2, None, 4, 5] * 10_001, dtype="Int64"),
    }
)


@pytest.mark.stack
def test_a_csv_reads_back(tmp_path):
    write_large_table(TABLE, tmp_path / "table.csv")
    found = pd.read_csv(tmp_path / "table.csv", dtype=TABLE.dtypes.to_dict())
    pd.testing.assert_frame_equal(found, TABLE, rtol=1e-7, atol=0)


@pytest.mark.stack
def test_points_are_strict_geojson(tmp_path):
    write_points(TABLE, tmp_path / "points.geojson")
    text = (tmp_path / "points.geojson").read_text("utf-8")
    features = json.loads(text, parse_constant=pytest.fail)["features"]
    assert [each["properties"]["name, full"] for each in features] == list(TABLE["name, full"])
    assert features[1]["geometry"] == {"type": "Point", "coordinates": [-10, 26]}
    assert features[2]["geometry"] is None
    assert features[2]["properties"] == {"name, full": "two\nlines", "value": None, "rank": None}
