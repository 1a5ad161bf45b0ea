"""A plain hazard table: an intensity column against a rate, a return period or a probability."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seisrel.errors import InputError
from seisrel.hazard._curve import HazardCurve, annual_rate
from seisrel.hazard._headings import (
    PROBABILITY,
    given_factor,
    is_measure,
    is_rate,
    meaning,
    require_no_other_unit,
)
from seisrel.hazard._sites import HazardSites
from seisrel.measures import IntensityMeasure
from seisrel.tables import Table, column_names, group_labels, refuse_pooling, splitting_columns
from seisrel.units import FloatArray

COORDINATE_NAMES = (("lon", "longitude", "longitude_deg"), ("lat", "latitude", "latitude_deg"))
# In g or m/s, well above the design motion of any site. Many curves in m/s² pass them.
_LARGEST_DESIGN_INTENSITY = {"pga": 3.0, "pgv": 5.0, "sa": 7.0, "sa_avg": 7.0}
_DESIGN_RETURN_YEARS = 500
_ROW_OF_LEVELS = re.compile(r"(pga|pgv|sa|iml?)(?![a-z])", re.IGNORECASE)
_HEADINGS = (
    "an intensity (pga_g, pgv_m_s, sa_0.5_g or sa_avg_0.2_2_g) and one of annual_rate, "
    "return_period_years or poe_in_50_years (any number of years)"
)


class _Points(NamedTuple):
    measure: IntensityMeasure
    levels: FloatArray
    rates: FloatArray
    years: float
    unused: Mapping[str, Sequence[str]]


def parse_plain(table: Table, columns: Sequence[str] | None) -> HazardCurve:
    points = _points(table, columns)
    notes = tuple(_pooling_notes(points, range(len(points.levels))))
    return HazardCurve(
        measure=points.measure, intensities=points.levels, annual_rates=points.rates, notes=notes
    )


def count_sites(table: Table, columns: Sequence[str] | None) -> int:
    """How many different coordinates are written; zero for a table without such columns."""
    places = _coordinate_columns(table, columns)
    written = {tuple("".join(row.cells[at : at + 1]) for at in places) for row in table.rows}
    return len([cells for cells in written if any(cells)])


def parse_plain_sites(table: Table, columns: Sequence[str] | None) -> HazardSites:
    """One row a point. The rows of a site need not be together."""
    measure, levels, rates, years, _ = points = _points(table, columns)
    locations, rows = None, [np.arange(len(levels))]
    if places := _coordinate_columns(table, columns):
        coordinates = np.column_stack([table.column(place) for place in places])
        locations, sites, counts = np.unique(
            coordinates, axis=0, return_inverse=True, return_counts=True
        )
        rows = np.split(np.argsort(sites.ravel(), kind="stable"), np.cumsum(counts)[:-1])
    return HazardSites(
        measure=measure,
        intensities=[levels[each] for each in rows],
        annual_rates=[rates[each] for each in rows],
        locations_deg=locations,
        investigation_years=years,
        notes=tuple(
            dict.fromkeys(n for each in rows for n in _pooling_notes(points, each.tolist()))
        ),
    )


def _pooling_notes(points: _Points, rows: Sequence[int]) -> Iterator[str]:
    """Groups of one site's rows that overlap are different curves. Others may be its stretches."""
    unused = {name: [cells[row] for row in rows] for name, cells in points.unused.items()}
    for name, values in splitting_columns(unused).items():
        labels = np.array(group_labels(unused[name]))
        for series in (points.levels[list(rows)], points.rates[list(rows)]):
            groups = (series[labels == value] for value in values)
            spans = sorted((group.min(), group.max()) for group in groups)
            if any(later[0] < earlier[1] for earlier, later in pairwise(spans)):
                refuse_pooling(
                    {name: values},
                    "each is a curve of its own, so keep the rows of one, or give each site its "
                    "lon and lat. If they are all one curve, remove that column",
                )
        yield f"The column '{name}' splits the rows into groups, which are read as one curve."


def _coordinate_columns(table: Table, columns: Sequence[str] | None) -> list[int]:
    names = list(columns or column_names(table))
    found = [[at for at, name in enumerate(names) if name in each] for each in COORDINATE_NAMES]
    return [each[0] for each in found] if all(found) else []


def _points(table: Table, columns: Sequence[str] | None) -> _Points:
    first = table.rows[0].cells
    if (
        len(table.rows) == 2
        and len(first) > 3
        and _ROW_OF_LEVELS.match(first[0])
        and not table.header
    ):
        raise InputError(
            f"the curve runs along the rows; turn them into two columns, headed {_HEADINGS}"
        )
    names, factors = _names(table, columns)
    own = list(columns or column_names(table))
    # A standard name outranks the same quantity in another spelling or unit.
    levels, rates = (
        [at for at, name in enumerate(own) if fits(name)]
        or [at for at, name in enumerate(names) if fits(name)]
        for fits in (is_measure, is_rate)
    )
    if len(levels) != 1 or len(rates) != 1:
        found = f"the columns are '{', '.join(columns or table.header)[:80]}'"
        raise InputError(
            f"{found if names else 'the columns have no names'}, but a hazard table needs exactly "
            f"two of these: {_HEADINGS}. Put them just above the numbers, or give them as "
            "columns, with any other word for each other column"
        )
    table.require_width(len(names))
    (level,), (rate,) = levels, rates
    if columns and not is_measure(meaning("".join(table.header[level : level + 1]))[0]):
        require_no_other_unit(table.preamble)
    period = PROBABILITY.fullmatch(names[rate])
    measure = IntensityMeasure.parse(names[level])
    intensities = table.column(level) * factors[level]
    annual_rates = _annual_rates(names[rate], table.column(rate) * factors[rate], table)
    _check_unit(measure, intensities, annual_rates, table)
    unused = table.unused([level, rate, *_coordinate_columns(table, columns)])
    return _Points(measure, intensities, annual_rates, float(period[1]) if period else 1.0, unused)


def _names(table: Table, columns: Sequence[str] | None) -> tuple[list[str], list[float]]:
    """Each column's standard name, and the factor to its unit."""
    own = [meaning(heading) for heading in table.header]
    if not columns:
        return [name for name, _ in own], [factor for _, factor in own]
    if len(own) == len(columns):
        return list(columns), list(map(given_factor, table.header, columns))
    if len(columns) != len(table.rows[0].cells):
        raise InputError(
            f"line {table.rows[0].line}: found {len(table.rows[0].cells)} values where "
            f"{len(columns)} are named; give each column a name in columns"
        )
    # The line above is a title, unless it starts as a heading does.
    for heading, name in zip(table.header, columns, strict=False):
        if heading.lower().startswith(("pga", "pgv", "sa(", "sa_")):
            given_factor(heading, name)
    return list(columns), [1.0] * len(columns)


def _check_unit(
    measure: IntensityMeasure, intensities: FloatArray, rates: FloatArray, table: Table
) -> None:
    is_frequent = np.isfinite(rates) & (rates >= 1 / _DESIGN_RETURN_YEARS) & (rates <= 1)
    is_too_strong = intensities > _LARGEST_DESIGN_INTENSITY[measure.kind]
    for row in np.flatnonzero(is_frequent & is_too_strong)[:1]:
        raise InputError(
            f"line {table.rows[row].line}: {measure} = {intensities[row]:g} every "
            f"{1 / rates[row]:.0f} years is beyond any site; give the intensities in "
            f"{measure.unit}, and any rate or probability as a ratio"
        )


def _annual_rates(name: str, values: FloatArray, table: Table) -> FloatArray:
    probability = PROBABILITY.fullmatch(name)
    for row, value in zip(table.rows, values, strict=True):
        if value < 0 or (probability and value > 1):
            remedy = "a ratio from 0 to 1, not a percentage" if probability else "zero or more"
            raise InputError(f"line {row.line}: {name} is {value:g}; give {remedy}")
    if probability:
        return annual_rate(values, years=float(probability[1]))
    with np.errstate(divide="ignore"):
        return values if name == "annual_rate" else 1 / values
