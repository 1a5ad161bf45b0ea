"""Hazard curves of the US Geological Survey: nshmp-haz CSV, and its web services' JSON."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seisrel.errors import InputError
from seisrel.hazard._openquake import file_units_per_unit
from seisrel.hazard._sites import HazardSites
from seisrel.measures import IntensityMeasure
from seisrel.tables import Row, Table

_IMT = re.compile(r"(?<![a-z\d])(?:pga|pgv|sa(\d+)p(\d+))(?![a-z\d])")
_OTHER_NAME = re.compile(r"(?<![a-z])sa[\W_]?(\d+(?:\.\d+)?)?(?![a-z]{2})")
_LEVEL = re.compile(r"[\d.,]+(e[+-]?\d+)?", re.IGNORECASE)
_X_KEYS, _Y_KEYS = {"xvals", "xvalues", "xs"}, {"yvals", "yvalues", "ys"}


def is_usgs_table(table: Table) -> bool:
    return _heading(table) is not None


def parse_usgs_table(table: Table, path: Path, stated: IntensityMeasure | None) -> HazardSites:
    """Columns name (optional), lon and lat, then the annual rate under each level."""
    heading = _heading(table)
    assert heading is not None
    table = replace(table, rows=[row for row in table.rows if row.line > heading.line])
    table.require_width(len(heading.cells))
    lon = [cell.lower() for cell in heading.cells].index("lon")
    measure, notes = _table_measure(path, stated)
    levels = np.array([table.number(cell, heading.line) for cell in heading.cells[lon + 2 :]])
    values = np.column_stack([table.column(index) for index in range(lon, len(heading.cells))])
    return HazardSites(
        measure=measure,
        intensities=[levels / file_units_per_unit(measure)] * len(values),
        annual_rates=list(values[:, 2:]),
        locations_deg=values[:, :2],
        notes=notes,
    )


def is_json(text: str) -> bool:
    return re.match(r'\s*(\[\s*)?\{\s*"', text) is not None


def parse_usgs_json(text: str) -> list[HazardSites]:
    """The total curve of each measure that seisrel knows."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: {error.msg}; save the response again") from None
    except (RecursionError, ValueError):
        document = None
    try:
        found = list(_json_curves(document))
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError):
        found = []
    if not found:
        raise InputError(
            "this JSON holds no hazard curves in a layout of the USGS hazard services; save the "
            "whole of a successful response"
        )
    return found


def _heading(table: Table) -> Row | None:
    """Being mostly numbers, the heading usually passes for the first row."""
    for row in (table.rows[0], Row(table.rows[0].line - 1, table.header)):
        cells = [cell.lower() for cell in row.cells]
        cells = cells[1:] if cells[1:2] == ["lon"] else cells
        if cells[:2] == ["lon", "lat"] and cells[2:] and all(map(_LEVEL.fullmatch, cells[2:])):
            return row
    return None


def _measure(name: re.Match[str]) -> IntensityMeasure:
    if name[1]:
        return IntensityMeasure("sa", (float(f"{name[1]}.{name[2]}"),))
    return IntensityMeasure.parse("pga_g" if name[0] == "pga" else "pgv_m_s")


def _table_measure(
    path: Path, stated: IntensityMeasure | None
) -> tuple[IntensityMeasure, tuple[str, ...]]:
    names = [_IMT.fullmatch(path.absolute().parent.name.lower()), *_IMT.finditer(path.stem.lower())]
    measures = {_measure(name) for name in names if name}
    if len(measures) == 1:
        return measures.pop(), ()
    if measures:
        raise InputError(
            "the names of a USGS table and of its folder give its measure, and these give "
            "several; leave only the right one in them"
        )
    if stated is None or stated.kind == "sa_avg":
        raise InputError(
            "a USGS table does not state its measure, and the names of the file and its folder "
            "give none; state it (--measure), or keep the file in a folder such as PGA or SA1P0"
        )
    folder = _OTHER_NAME.fullmatch(path.absolute().parent.name.lower())
    for hint in (folder, _OTHER_NAME.search(path.stem.lower())):
        if hint and hint[1] and stated.periods_s != (float(hint[1]),):
            raise InputError(
                f"'{hint[0]}' in the path suggests another measure than {stated}; name the file's "
                "own there, as in PGA or SA1P0"
            )
    return stated, (f"It does not state its measure, and is taken to be in {stated}.",)


def _json_curves(document: Any) -> Iterator[HazardSites]:
    response = document["response"]
    if isinstance(response, list):
        response = {"hazardCurves": response}
    for item in response["hazardCurves"]:
        # Each generation of the service keeps these facts at another depth.
        shared = (document.get("request"), response.get("metadata"))
        facts = {
            k: v for part in (*shared, item) if isinstance(part, dict) for k, v in part.items()
        }
        facts |= item.get("metadata", {})
        if not (name := _IMT.fullmatch(facts["imt"]["value"].lower())):
            continue
        if not facts.get("ylabel", "annual freq").lower().startswith("annual freq"):
            raise InputError(f"the curves give '{facts['ylabel']}'; ask for annual frequencies")
        parts = item["data"] if isinstance(item["data"], list) else [item["data"]]
        (total,) = (part for part in parts if part.get("component", "Total").lower() == "total")
        facts |= total | total.get("values", {})
        levels, rates = (
            np.array(facts[min(keys & facts.keys())], dtype=float, ndmin=1)
            for keys in (_X_KEYS, _Y_KEYS)
        )
        measure = _measure(name)
        yield HazardSites(
            measure=measure,
            intensities=[levels / file_units_per_unit(measure)],
            annual_rates=[rates],
            locations_deg=np.array([facts["longitude"], facts["latitude"]], dtype=float),
        )
