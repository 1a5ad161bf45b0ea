"""The files that the risk of a stock is written to."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from seisrel.campaign.internal import holding
from seisrel.errors import InputError, writing
from seisrel.stock import StockRisk
from seisrel.tables import write_large_table, write_points
from seisrel.workflows.common import REPORT_NAME

_TABLES = ("assets", "groups", "ranking", "unassessed", "retrofit")
_POINTS = "assets.geojson"
_RETROFIT_HEADING = b"rank,asset_id,taxonomy,becomes,"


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
            _remove_earlier(folder / "retrofit.csv")
        names = ["asset_id", "taxonomy", "lon", "lat", "buildings", "rank"]
        names += [f"reliability_index_{state}" for state in risk.states]
        names += ["collapse_rate", "annual_collapses", "annual_loss"]
        write_points(risk.assets.filter(names), folder / _POINTS)


def _remove_earlier(path: Path) -> None:
    """An earlier run's what-if would pass for this one's. A file of the user's stays."""
    if path.is_file():
        with writing(path):
            with path.open("rb") as file:
                is_ours = file.readline().startswith(_RETROFIT_HEADING)
            if is_ours:
                path.unlink()
