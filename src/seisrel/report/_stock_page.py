"""Assembling the report of a stock."""

from os import PathLike
from pathlib import Path

import pandas as pd

from seisrel import __version__
from seisrel.report._figure import report_style
from seisrel.report._html import format_number, write_page
from seisrel.report._stock_maps import maps
from seisrel.stock import StockRisk
from seisrel.stock.internal import WHOLE_STOCK
from seisrel.workflows.internal import REPORT_NAME

_ROWS = 25


def write_stock_report(
    risk: StockRisk, folder: str | PathLike[str], *, inputs: dict[str, str] | None = None
) -> Path:
    """One file that needs no network. `inputs` names the files behind it, by their role."""
    with report_style():
        images = list(maps(risk))
    groupings = {
        name: (_records(table.sort_values("annual_collapses", ascending=False)), len(table))
        for name, table in risk.groups.iloc[1:].groupby("grouping", sort=False)
    }
    strengthened = risk.groups[risk.groups["grouping"].isin([WHOLE_STOCK, "taxonomy"])]
    if risk.retrofit is not None:
        strengthened = strengthened[strengthened["strengthened_buildings"].notna()]
    return write_page(
        "stock.html",
        Path(folder) / REPORT_NAME,
        risk=risk,
        inputs=inputs or {},
        total=_records(risk.groups)[0],
        groupings=groupings,
        ranking=_records(risk.ranking),
        retrofit=None if risk.retrofit is None else _records(risk.retrofit),
        strengthened=strengthened.to_dict("records"),
        unassessed=_records(risk.unassessed),
        images=images,
        amount=amount,
        version=__version__,
    )


def amount(value: float) -> str:
    """Three figures, but whole numbers in full."""
    return format_number(value, ",.0f" if abs(value) >= 100 else ".3g")


def _records(table: pd.DataFrame) -> list[dict[str, object]]:
    return list(table.head(_ROWS).to_dict("records"))
