"""Exposure from a plain table, or from OpenQuake's CSV or NRML."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from seisrel.errors import InputError, located
from seisrel.stock._exposure import Exposure
from seisrel.stock._exposure_nrml import parse_exposure_nrml
from seisrel.stock._exposure_table import (
    asset_table,
    find_column,
    parse_asset_columns,
    read_exposure_text,
)
from seisrel.tables import column_name, is_xml

_OPENQUAKE_COSTS = ("structural", "nonstructural", "contents")


def read_exposure(path: str | PathLike[str], *, costs: Sequence[str] = ()) -> Exposure:
    """Read an exposure model from a plain table, or from OpenQuake's CSV or NRML.

    Parameters
    ----------
    path
        A table of assets, or NRML 0.4 or 0.5 with its assets inline or in the CSV files it names.
        Any of them may be packed as .gz.
    costs
        The columns, or the NRML cost types, that add up to an asset's cost. By default that is the
        column `cost`, or the cost type `structural`.

    Returns
    -------
    Exposure
        NRML's costs per building or per area become those of the whole asset. An OpenQuake CSV
        without its XML header does not say which its costs are, so they are not read.

    Raises
    ------
    InputError
        If the file cannot be read, or a value is missing or impossible. The message names it.
    """
    path = Path(path).expanduser()
    costs = [costs] if isinstance(costs, str) else list(dict.fromkeys(costs))
    with located(path):
        text = read_exposure_text(path)
        return parse_exposure_nrml(text, path, costs) if is_xml(text) else _plain(text, path, costs)


def _plain(text: str, path: Path, costs: Sequence[str]) -> Exposure:
    columns = parse_asset_columns(text)
    keys = list(dict.fromkeys(find_column(columns, name) for name in costs))
    keys = keys or [key for key in ["cost"] if key in columns.cells]
    notes = list(columns.hidden)
    is_openquakes = "number" in columns.cells or "value_number" in columns.cells
    amounts = {key.removeprefix("value_") for key in keys or columns.cells}
    if keys and "value_number" not in columns.cells:
        # Beside a plain `number`, a column such as value_structural may be anyone's.
        amounts = set(map(column_name, costs))
    if is_openquakes and amounts & set(_OPENQUAKE_COSTS):
        remedy = (
            "does not say whether its costs are per building, per area or in total; give its XML "
            "header as the exposure, or add a column 'cost' for the whole asset"
        )
        if keys:
            raise InputError(f"an OpenQuake CSV {remedy}")
        notes.append(f"The exposure, an OpenQuake CSV, {remedy}.")
    elif not keys and (
        likely := [h for h in columns.headings.values() if "cost" in column_name(h)]
    ):
        notes.append(
            f"No cost was read. If {likely[0]} or another column is the cost of the whole asset, "
            "name it with --cost."
        )
    assets, values = asset_table(columns, keys)
    if keys:
        assets["cost"] = sum(values.values())
    if "asset_id" not in assets:
        assets["asset_id"] = np.arange(1, len(assets) + 1)
        notes.append("The exposure has no column asset_id, so its rows are numbered from 1.")
    return Exposure(assets=assets, notes=tuple(notes), files=(path,))
