"""OpenQuake's exposure model, NRML 0.4 or 0.5, with its assets inline or in CSV files."""

import math
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from seisrel.errors import InputError, located, suggestion
from seisrel.stock._exposure import OWN_COLUMNS, Exposure
from seisrel.stock._exposure_table import (
    asset_table,
    find_column,
    parse_asset_columns,
    read_exposure_text,
)
from seisrel.tables import attribute, child, number_attribute, parse_xml

_DEFAULT_COST = "structural"
# No tag can have a space in its name.
_AMOUNT = "amount {}"


def parse_exposure_nrml(text: str, path: Path, costs: Sequence[str]) -> Exposure:
    rows: list[dict[str, Any]] = []
    root = parse_xml(text, {"asset": lambda asset: rows.append(_inline(asset, costs))})
    if (model := root.find(".//exposureModel")) is None:
        raise InputError("this XML holds no <exposureModel>; check that it is the exposure file")
    declared = {attribute(each, "name"): each for each in model.iter("costType")}
    chosen = list(costs) or [name for name in declared if name == _DEFAULT_COST]
    for name in chosen:
        if name not in declared:
            raise InputError(f"there is no cost type '{name}'; {suggestion(name, declared)}")
    if len(units := {declared[name].get("unit", "") for name in chosen}) > 1:
        raise InputError(f"costs in {' and '.join(sorted(units))} cannot be added; choose others")
    by_area = any(declared[name].get("type") == "per_area" for name in chosen)
    amounts = chosen + ["area"] * by_area
    files = [path.parent / name for name in (child(model, "assets").text or "").split()]
    if bool(files) == bool(rows):
        raise InputError("<assets> must hold either assets or the names of CSV files; correct it")
    assets, notes = (pd.DataFrame(rows), []) if rows else _listed(files, model, amounts)
    if chosen:
        assets["cost"] = sum(_whole(assets, name, declared[name], model) for name in chosen)
    others = [name for name in declared if name not in chosen]
    note = (
        f"The cost of an asset is its {' + '.join(chosen)} cost" if chosen else "No cost was read"
    ) + f"; the exposure also has {', '.join(others)}, which --cost can choose."
    return Exposure(
        assets=assets.drop(columns=[c for c in assets if c.startswith(_AMOUNT.format(""))]),
        cost_unit="".join(units),
        notes=(*notes, note) if others else tuple(notes),
        files=(path, *files),
    )


def _inline(asset: ET.Element, costs: Sequence[str]) -> dict[str, Any]:
    with located(f"asset '{attribute(asset, 'id')}'"):
        place = child(asset, "location")
        row = {
            "asset_id": attribute(asset, "id"),
            "taxonomy": attribute(asset, "taxonomy"),
            "lon": number_attribute(place, "lon"),
            "lat": number_attribute(place, "lat"),
            "buildings": number_attribute(asset, "number", 1.0),
            _AMOUNT.format("area"): number_attribute(asset, "area", math.nan),
        }
        for cost in asset.iter("cost"):
            if (name := attribute(cost, "type")) in (costs or [_DEFAULT_COST]):
                row[_AMOUNT.format(name)] = number_attribute(cost, "value")
    for tags in asset.iter("tags"):
        row |= {f"tag_{k}" if k in OWN_COLUMNS else k: v for k, v in tags.attrib.items()}
    return row


def _listed(
    files: Sequence[Path], model: ET.Element, amounts: Sequence[str]
) -> tuple[pd.DataFrame, list[str]]:
    fields = {attribute(each, "oq"): attribute(each, "input") for each in model.iter("field")}
    parts, notes = [], []
    for file in files:
        with located(file.name):
            columns = parse_asset_columns(read_exposure_text(file), fields, amounts)
            keys = {name: find_column(columns, name) for name in amounts}
            assets, values = asset_table(columns, list(keys.values()))
            if "buildings" not in assets:
                raise InputError("there is no column 'number'; add it")
        parts.append(assets.assign(**{_AMOUNT.format(n): values[key] for n, key in keys.items()}))
        notes += [f"{file.name}: {note}" for note in columns.hidden]
    return pd.concat(parts, ignore_index=True), notes


def _whole(assets: pd.DataFrame, name: str, declaration: ET.Element, model: ET.Element) -> Any:
    """An amount for the whole asset. In NRML, `per_asset` means for each of its buildings."""
    values = assets.get(_AMOUNT.format(name), math.nan)
    kind = attribute(declaration, "type")
    if kind == "aggregated":
        return values
    if kind == "per_asset":
        return values * assets["buildings"]
    if kind == "per_area" and name != "area":
        return values * _whole(assets, "area", child(model, "conversions/area"), model)
    raise InputError(f"the type of {name} is '{kind}'; use aggregated or per_asset, or per_area")
