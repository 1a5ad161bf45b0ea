"""Replacing an earlier run's tables in an output folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from seisrel.tables import remove_stale, write_table

REPORT_NAME = "report.html"


def write_tables(
    folder: Path, tables: Mapping[str, pd.DataFrame], stale: Sequence[str] = ()
) -> None:
    """Our `stale` files go first, so that none passes for this run's."""
    remove_stale(folder, stale)
    for name, table in tables.items():
        if len(table.columns):
            write_table(table, folder / f"{name}.csv")
