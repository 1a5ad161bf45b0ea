"""The columns of a table of assets."""

import gzip
import tempfile
import zlib
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import pandas as pd

from seisrel.errors import InputError, suggestion
from seisrel.hazard.internal import COORDINATE_NAMES
from seisrel.stock._exposure import OWN_COLUMNS
from seisrel.tables import (
    LARGEST_FILE_MB,
    Columns,
    column_name,
    parse_columns,
    plain_lines,
    read_text,
    refuse_pooling,
    splitting_columns,
)
from seisrel.units import FloatArray

# Ours first, which wins where a table has both.
_SPELLINGS = {
    "asset_id": ("asset_id", "id"),
    "taxonomy": ("taxonomy",),
    "buildings": ("buildings", "number", "value_number"),
    "lon": (*COORDINATE_NAMES[0], "lon_deg"),
    "lat": (*COORDINATE_NAMES[1], "lat_deg"),
}
_TEXT = ("asset_id", "taxonomy")
_BLOCK_BYTES = 2**24


def read_exposure_text(path: Path) -> str:
    """OpenQuake's large exposures come as .gz files."""
    if path.suffix.lower() != ".gz" or not path.is_file():
        return read_text(path, any_code_page=True)
    with tempfile.TemporaryDirectory(prefix="seisrel-") as scratch:
        plain = Path(scratch, "assets")
        try:
            with gzip.open(path) as packed, plain.open("wb") as file:
                # Just past the limit, which `read_text` then refuses.
                while file.tell() <= LARGEST_FILE_MB * 10**6:
                    if not file.write(packed.read(_BLOCK_BYTES)):
                        break
        except gzip.BadGzipFile as error:
            if not plain.stat().st_size and "Not a gzipped" in str(error):
                return read_text(path, any_code_page=True)  # A browser has unpacked it.
            raise InputError(f"the file is damaged ({error}); fetch it again") from None
        except (EOFError, zlib.error) as error:
            raise InputError(f"the file is damaged ({error}); fetch it again") from None
        return read_text(plain, any_code_page=True)


def parse_asset_columns(
    text: str, fields: Mapping[str, str] | None = None, amounts: Collection[str] = ()
) -> Columns:
    """`fields` gives the heading in the file for any of OpenQuake's names.

    Only those of the asset's own columns and of `amounts` need be there.
    """
    renamed = {column_name(name): column_name(old) for name, old in (fields or {}).items()}
    known = [*_SPELLINGS, *(key for keys in _SPELLINGS.values() for key in keys)]
    columns = parse_columns(plain_lines(text), [*known, *renamed.values()])
    needed = {key.removeprefix("value_") for key in (*known, *map(column_name, amounts))}
    renamed = {
        name: old
        for name, old in renamed.items()
        if old in columns.cells or name.removeprefix("value_") in needed
    }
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
    """OpenQuake also writes an amount such as structural as value-structural."""
    for key in (column_name(name), column_name(f"value-{name}")):
        if key in columns.cells:
            return key
    raise InputError(f"there is no column '{name}'; {suggestion(name, columns.headings.values())}")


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
    if "asset_id" in own and not assets["asset_id"].is_unique:
        _refuse_versions(assets, list(tags))
    return assets, {key: numbers[key] for key in amounts}


def _refuse_versions(assets: pd.DataFrame, tags: Sequence[str]) -> None:
    """The stock of 2020 and that of 2050 would be added up, if they were only given new ids."""
    repeated = assets[assets["asset_id"].duplicated(keep=False)]
    cells = {tag: repeated[tag].tolist() for tag in tags}
    refuse_pooling(
        splitting_columns(cells, repeated["asset_id"].tolist()),
        f"more than one asset has the id {repeated['asset_id'].iloc[0]}. Keep the rows of one "
        "group, or if all are different buildings, give each row its own id",
    )
