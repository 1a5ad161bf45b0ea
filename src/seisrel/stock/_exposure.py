"""The exposure model: the buildings at risk."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from seisrel.errors import InputError
from seisrel.stock._wording import first_few

OWN_COLUMNS = ("asset_id", "taxonomy", "lon", "lat", "buildings", "cost")
_RANGES = {
    "lon": (-180, 360, "give degrees from -180 to 360"),
    "lat": (-90, 90, "give degrees from -90 to 90, and check that lon and lat are not swapped"),
    "buildings": (0, 1e12, "give zero or more"),
    "cost": (0, 1e30, "give zero or more"),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Exposure:
    """An exposure model: assets, each any number of buildings of one taxonomy at one place.

    Parameters
    ----------
    assets
        A row an asset, with a unique `asset_id`, a `taxonomy` and the number of `buildings`. It may
        have `lon` and `lat` in degrees, and the `cost` of the whole asset. Any other column is a
        tag.
    cost_unit
        The currency of `cost`, if known.
    notes
        What a reader should know of it. They are carried into the results.
    files
        Those that it came from.
    """

    assets: pd.DataFrame = field(repr=False)
    cost_unit: str = ""
    notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        assets = self.assets.reset_index(drop=True).rename(columns=str)
        for name in ("asset_id", "taxonomy", "buildings"):
            if name not in assets:
                raise InputError(f"there is no column '{name}'; add it")
        if ("lon" in assets) != ("lat" in assets):
            raise InputError("only one of the columns lon and lat is there; add the other")
        if assets.empty:
            raise InputError("there are no assets; add some")
        if "lon" not in assets:
            assets = assets.assign(lon=np.nan, lat=np.nan)
        for name in assets.columns.difference(list(_RANGES)):
            assets[name] = assets[name].astype("string[pyarrow]").fillna("")
        _check_ids(assets["asset_id"])
        for name in assets.columns.intersection(list(_RANGES)):
            assets[name] = _checked_numbers(assets, name)
        object.__setattr__(self, "assets", assets)

    @property
    def tags(self) -> list[str]:
        """The names of the other columns of `assets`, by which results can be grouped."""
        return [name for name in self.assets if name not in OWN_COLUMNS]


def _check_ids(ids: pd.Series) -> None:
    if (blank := ids == "").any():
        raise InputError(f"asset number {blank.idxmax() + 1} has no id; give it one")
    if len(repeated := ids[ids.duplicated()].unique()):
        raise InputError(
            f"more than one asset has the id {first_few(repeated, len(repeated))}; give each "
            "its own, or remove the repeated rows"
        )


def _checked_numbers(assets: pd.DataFrame, name: str) -> pd.Series:
    low, high, remedy = _RANGES[name]
    try:
        values = assets[name].astype(float)
    except (TypeError, ValueError):
        raise InputError(f"the column '{name}' holds text; give numbers") from None
    wrong = ~values.between(low, high) & (values.notna() | (name == "buildings"))
    if wrong.any():
        row = wrong.idxmax()
        found = "missing" if np.isnan(values[row]) else f"{values[row]:g}"
        raise InputError(f"asset '{assets['asset_id'][row]}': {name} is {found}; {remedy}")
    return values
