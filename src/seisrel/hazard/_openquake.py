"""Hazard curves as the OpenQuake engine exports them: CSV with one row a site, or NRML."""

import re
import xml.etree.ElementTree as ET
from dataclasses import replace
from itertools import compress

import numpy as np

from seisrel.errors import InputError, located, require_between
from seisrel.hazard._curve import HazardCurve, annual_rate
from seisrel.hazard._sites import HazardSites, chosen_site, refuse_rivals
from seisrel.measures import IntensityMeasure
from seisrel.tables import Table, attribute, child, number_attribute, numbers_in, parse_xml
from seisrel.units import FloatArray

_YEARS = re.compile(r"investigation_time\s*=\s*(\d+\.?\d*)", re.IGNORECASE)
_IMT = re.compile(r"imt\s*=\s*[\"']*([A-Za-z_]+(?:\([\d.]+\))?)", re.IGNORECASE)
_SPECTRAL = re.compile(r"sa\((\d+\.?\d*|\.\d+)\)")
_LEVEL_PREFIX = "poe-"
_CM_PER_M = 100.0
_BRANCH = re.compile(r"kind\W+(rlz-\d+)|(?:source_model|gsim)_tree_path", re.IGNORECASE)
_OLD_HEADING = re.compile(r"(pga|pgv|sa\([\d.]+\))-[\d.e-]+|[\d.e-]+~.+", re.IGNORECASE)


def is_openquake(table: Table) -> bool:
    return any(cell.lower().startswith(_LEVEL_PREFIX) for cell in table.header)


def refuse_other_exports(table: Table) -> None:
    """Old curves and hazard maps are headed alike, with level and probability swapped."""
    if {"lon", "lat"} <= {cell.lower() for cell in table.header}:
        for heading in filter(_OLD_HEADING.fullmatch, table.header):
            raise InputError(
                f"the heading '{heading}' is of OpenQuake's old layout of curves, which states no "
                "investigation time (time span), or of its maps or spectra; export the hazard "
                "curves from a recent engine, or write the points as a plain table of pga_g and "
                "poe_in_50_years, with your own measure and the job's investigation_time"
            )


def parse_openquake(
    table: Table, site: tuple[float, float] | None, measure: IntensityMeasure | None
) -> HazardCurve:
    """One site's curve. Of the other rows, only the coordinates are read."""
    _years_and_imt(table)
    table.require_width(len(table.header))
    rows = table.rows
    if site is not None or len(rows) > 1:
        places = _locations(table)
        is_there = (places == places[chosen_site(places, site)]).all(axis=1)
        rows = list(compress(rows, is_there))
    levels = [at for at, cell in enumerate(table.header) if cell.lower().startswith(_LEVEL_PREFIX)]
    if len({tuple(row.cells[at] for at in levels) for row in rows}) > 1:
        refuse_rivals(len(rows), replace(table, rows=rows).unused(levels))
    found = _sites(replace(table, rows=rows[:1]), None, measure)
    return found.curve(0)


def parse_openquake_sites(table: Table, measure: IntensityMeasure | None) -> HazardSites:
    table.require_width(len(table.header))
    return _sites(table, _locations(table), measure)


def parse_nrml(text: str, measure: IntensityMeasure | None) -> list[HazardSites]:
    blocks = parse_xml(text).findall(".//hazardCurves")
    if not blocks:
        raise InputError("this XML holds no <hazardCurves>; check that it is the hazard file")
    return [_nrml_sites(block, measure) for block in blocks]


def openquake_measure(imt: str, stated: IntensityMeasure | None) -> IntensityMeasure:
    kind = imt.lower()
    if kind in ("pga", "pgv"):
        return IntensityMeasure.parse("pga_g" if kind == "pga" else "pgv_m_s")
    if period := _SPECTRAL.fullmatch(kind):
        return IntensityMeasure("sa", (float(period[1]),))
    if kind.partition("(")[0] != "avgsa":
        raise InputError(f"the measure {imt} is not supported; use PGA, PGV, SA or AvgSA")
    if stated is None or stated.kind != "sa_avg":
        raise InputError(
            "the file does not say which periods its AvgSA covers; state the curve's measure, "
            "such as sa_avg_0.2_2_g"
        )
    return stated


def file_units_per_unit(measure: IntensityMeasure) -> float:
    """OpenQuake and the USGS give PGV in cm/s."""
    return _CM_PER_M if measure.kind == "pgv" else 1.0


def _years_and_imt(table: Table) -> tuple[float, str]:
    comment = " ".join(table.preamble)
    years, imt = _YEARS.search(comment), _IMT.search(comment)
    if years is None or imt is None:
        raise InputError(
            "the comment line with investigation_time and imt is missing, so the probabilities "
            "have no period or measure; export the curve again and keep its first line"
        )
    return float(years[1]), imt[1]


def _locations(table: Table) -> FloatArray:
    headings = [cell.lower() for cell in table.header]
    if "lon" not in headings or "lat" not in headings:
        raise InputError("the lon and lat columns are missing; export the curves again")
    return np.column_stack([table.column(headings.index(name)) for name in ("lon", "lat")])


def _sites(
    table: Table, locations_deg: FloatArray | None, stated: IntensityMeasure | None
) -> HazardSites:
    years, imt = _years_and_imt(table)
    levels, columns = [], []
    for index, heading in enumerate(table.header):
        if heading.lower().startswith(_LEVEL_PREFIX):
            levels.append(table.number(heading[len(_LEVEL_PREFIX) :], table.rows[0].line - 1))
            columns.append(column := table.column(index))
            for row in (column.argmin(), column.argmax()):
                require_between(f"line {table.rows[row].line}: {heading}", column[row], 0, 1)
    measure = openquake_measure(imt, stated)
    return HazardSites(
        measure=measure,
        intensities=[np.array(levels) / file_units_per_unit(measure)] * len(table.rows),
        annual_rates=list(annual_rate(np.column_stack(columns), years=years)),
        locations_deg=locations_deg,
        investigation_years=years,
        is_fractile="quantile" in " ".join(table.preamble).lower(),
        notes=_branch_notes(branch[1])
        if (branch := _BRANCH.search(" ".join(table.preamble)))
        else (),
    )


def _nrml_sites(block: ET.Element, stated: IntensityMeasure | None) -> HazardSites:
    imt = attribute(block, "IMT")
    if imt.upper() == "SA":
        imt = f"SA({number_attribute(block, 'saPeriod')})"
        if (damping := number_attribute(block, "saDamping", 5.0)) != 5:
            raise InputError(f"saDamping is {damping:g}; give curves for 5% damping")
    measure = openquake_measure(imt, stated)
    years = number_attribute(block, "investigationTime")
    levels = numbers_in(child(block, "IMLs")) / file_units_per_unit(measure)
    path = block.get("sourceModelTreePath") or block.get("gsimTreePath")
    locations, rates = [], []
    for number, curve in enumerate(block.iter("hazardCurve"), start=1):
        with located(f"<hazardCurve> {number}"):
            locations.append(numbers_in(child(curve, "Point/pos")))
            rates.append(annual_rate(numbers_in(child(curve, "poEs")), years=years))
            if len(locations[-1]) != 2 or len(rates[-1]) != len(levels):
                raise InputError(
                    f"give a longitude, a latitude and {len(levels)} probabilities, one a level"
                )
    return HazardSites(
        measure=measure,
        intensities=[levels] * len(rates),
        annual_rates=rates,
        locations_deg=np.array(locations),
        investigation_years=years,
        is_fractile=block.get("statistics") == "quantile",
        notes=_branch_notes(path) if path and not block.get("statistics") else (),
    )


def _branch_notes(name: str | None) -> tuple[str]:
    return (
        f"It is one realisation{f' ({name})' if name else ''} of the logic tree; unless that is "
        "the only one, use the mean hazard.",
    )
