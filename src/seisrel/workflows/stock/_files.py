"""The files that the risk of a stock is written to."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from seisrel.campaign.internal import holding
from seisrel.errors import InputError
from seisrel.stock import StockRisk
from seisrel.tables import remove_stale, write_large_table, write_points
from seisrel.workflows.common import REPORT_NAME

_TABLES = ("assets", "groups", "ranking", "unassessed", "retrofit")
_POINTS = "assets.geojson"


def protect_inputs(folder: Path, inputs: Iterable[str | PathLike[str] | None]) -> None:
    outputs = [folder / name for name in (*(f"{t}.csv" for t in _TABLES), _POINTS, REPORT_NAME)]
    for given in (Path(each).expanduser() for each in inputs if each is not None):
        if given.exists() and any(each.exists() and each.samefile(given) for each in outputs):
            raise InputError(f"{given}: the results would overwrite it; choose another --out")


def write_stock_tables(risk: StockRisk, folder: str | PathLike[str]) -> None:
    """Each table as CSV, and the assets as GeoJSON too."""
    folder = Path(folder)
    with holding(folder):
        for name in _TABLES:
            if (table := getattr(risk, name)) is not None:
                write_large_table(table, folder / f"{name}.csv")
        if risk.retrofit is None:
            remove_stale(folder, ["retrofit.csv"])
        names = ["asset_id", "taxonomy", "lon", "lat", "buildings", "rank"]
        names += [f"reliability_index_{state}" for state in risk.states]
        names += ["collapse_rate", "annual_collapses", "annual_loss"]
        write_points(risk.assets.filter(names), folder / _POINTS)
