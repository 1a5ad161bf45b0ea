"""Writing tables of millions of rows, as CSV or GeoJSON. pandas takes ten times as long."""

import csv
import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seisrel.tables._writing import FORMULA, SIGNED_NUMBER, escape_formula, replacing
from seisrel.units import FloatArray

if TYPE_CHECKING:
    import pandas as pd

_BATCH = 50_000
_DIGITS = 8


def write_large_table(table: "pd.DataFrame", path: Path) -> None:
    import pyarrow.compute as pc

    heading = io.StringIO()
    csv.writer(heading, lineterminator="\n").writerow(map(escape_formula, table.columns))
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.write(heading.getvalue().encode())
        for batch in _batches(table):
            cells = [_csv_cells(batch[name]) for name in batch]
            rows = pc.binary_join_element_wise(*cells, ",", null_handling="replace")
            file.write(_joined(rows, "\n") + b"\n")


def write_points(table: "pd.DataFrame", path: Path) -> None:
    """GeoJSON (RFC 7946): a feature a row, at its `lon` and `lat`, or with no geometry."""
    import pyarrow.compute as pc

    names = [name for name in table if name not in ("lon", "lat")]
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.write(b'{"type":"FeatureCollection","features":[')
        for number, batch in enumerate(_batches(table)):
            lon = batch["lon"].where(batch["lon"] <= 180, batch["lon"] - 360)
            point = ['{"type":"Point","coordinates":[', _text(lon), ",", _text(batch["lat"]), "]}"]
            geometry = pc.fill_null(pc.binary_join_element_wise(*point, ""), "null")
            pieces = ['{"type":"Feature","geometry":', geometry, ',"properties":']
            for place, name in enumerate(names):
                pieces += [f"{',' if place else '{'}{json.dumps(name)}:", _json_cells(batch[name])]
            features = pc.binary_join_element_wise(*pieces, "}}", "")
            file.write((b",\n" if number else b"\n") + _joined(features, ",\n"))
        file.write(b"\n]}\n")


def _batches(table: "pd.DataFrame") -> Iterator["pd.DataFrame"]:
    return (table.iloc[start : start + _BATCH] for start in range(0, len(table), _BATCH))


def _joined(texts: Any, separator: str) -> bytes:
    import pyarrow as pa
    import pyarrow.compute as pc

    whole = pa.ListArray.from_arrays([0, len(texts)], texts)
    return bytes(pc.binary_join(whole, separator)[0].as_buffer())


def _text(column: "pd.Series") -> Any:
    """An Arrow array of text, null where a value is missing."""
    import pyarrow as pa

    values = _rounded(column.to_numpy()) if column.dtype.kind == "f" else column
    array = pa.array(values, from_pandas=True).cast(pa.string())
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def _rounded(values: FloatArray) -> FloatArray:
    """To the digits of the other tables, but never coarser than whole numbers."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.maximum(_DIGITS - 1 - np.floor(np.log10(np.abs(values))), 0)
        rounded = np.round(values * scale) / scale
    return np.where(np.isfinite(rounded), rounded, values)


def _csv_cells(column: "pd.Series") -> Any:
    import pyarrow.compute as pc

    text = _text(column)
    if column.dtype.kind in "fiu":
        return text
    if pc.any(live := pc.match_substring_regex(text, FORMULA)).as_py():
        live = pc.and_not(live, pc.match_substring_regex(text, SIGNED_NUMBER))
        text = pc.if_else(live, pc.binary_join_element_wise("'", text, ""), text)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, '[,"\r\n]'), quoted, text)


def _json_cells(column: "pd.Series") -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    if column.dtype.kind in "fiu":
        finite = column.where(np.isfinite(column)) if column.dtype.kind == "f" else column
        return pc.fill_null(_text(finite), "null")
    text = _text(column)
    if pc.any(pc.match_substring_regex(text, r'["\\\x00-\x1f]')).as_py():
        return pa.array([json.dumps(cell, ensure_ascii=False) for cell in text.to_pylist()])
    return pc.fill_null(pc.binary_join_element_wise('"', text, '"', ""), "null")
