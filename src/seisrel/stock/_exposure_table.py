"""The columns of a table of assets."""

from collections.abc import Mapping, Sequence

import pandas as pd

from seisrel.errors import InputError, suggestion
from seisrel.hazard.internal import COORDINATE_NAMES
from seisrel.stock._exposure import OWN_COLUMNS
from seisrel.tables import Columns, column_name, parse_columns, plain_lines
from seisrel.units import FloatArray

# Ours first, which wins where a table has both.
_SPELLINGS = {
    "asset_id": ("asset_id", "id"),
    "taxonomy": ("taxonomy",),
    "buildings": ("buildings", "number"),
    "lon": COORDINATE_NAMES[0],
    "lat": COORDINATE_NAMES[1],
}
_TEXT = ("asset_id", "taxonomy")


def parse_asset_columns(text: str, fields: Mapping[str, str] | None = None) -> Columns:
    """`fields` gives the heading in the file for any of OpenQuake's names."""
    renamed = {column_name(name): column_name(old) for name, old in (fields or {}).items()}
    known = [*_SPELLINGS, *(key for keys in _SPELLINGS.values() for key in keys)]
    columns = parse_columns(plain_lines(text), [*known, *renamed.values()])
    cells = dict(columns.cells)
    headings = {key: text for key, text in columns.headings.items() if key not in renamed.values()}
    for name, old in renamed.items():
        cells[name], headings[name] = columns.cells[find_column(columns, old)], name
    return Columns(
        headings=headings,
        cells={key: cells[key] for key in headings},
        lines=columns.lines,
        hidden=columns.hidden,
    )


def find_column(columns: Columns, name: str) -> str:
    if column_name(name) not in columns.cells:
        remedy = suggestion(name, columns.headings.values())
        raise InputError(f"there is no column '{name}'; {remedy}")
    return column_name(name)


def asset_table(
    columns: Columns, amounts: Sequence[str]
) -> tuple[pd.DataFrame, dict[str, FloatArray]]:
    """The assets with their tags, and apart from them the numbers in the columns `amounts`."""
    own = {
        name: key
        for name, spellings in _SPELLINGS.items()
        if (key := next((key for key in spellings if key in columns.cells), None))
    }
    numeric = [key for name, key in own.items() if name not in _TEXT]
    numbers = columns.numbers(list(dict.fromkeys([*numeric, *amounts])))
    tags = {
        f"tag_{heading}" if heading in OWN_COLUMNS else heading: key
        for key, heading in columns.headings.items()
        if key not in (*own.values(), *amounts)
    }
    assets = pd.DataFrame(
        {
            name: numbers[key]
            if name in own and name not in _TEXT
            else pd.arrays.ArrowStringArray(columns.cells[key])
            for name, key in (own | tags).items()
        }
    )
    if "asset_id" in own and (blank := assets["asset_id"] == "").any():
        raise InputError(
            f"line {columns.lines[blank.idxmax()]}: the asset has no id; give it one, or start "
            "the line with '# ' to leave it out"
        )
    return assets, {key: numbers[key] for key in amounts}
