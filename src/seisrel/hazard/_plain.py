"""A plain hazard table: an intensity column against a rate, a return period or a probability."""

import re
from collections.abc import Sequence

import numpy as np

from seisrel.errors import InputError
from seisrel.hazard._curve import HazardCurve, annual_rate
from seisrel.hazard._sites import HazardSites
from seisrel.measures import IntensityMeasure
from seisrel.tables import Table, column_name, column_names
from seisrel.units import FloatArray

COORDINATE_NAMES = (("lon", "longitude", "longitude_deg"), ("lat", "latitude", "latitude_deg"))
_PROBABILITY = re.compile(r"poe_in_(\d+(?:\.\d+)?)_years?")
_MEASURE_HINT = re.compile(r"(pga|pgv|sa)(?![a-z])", re.IGNORECASE)
# In g or m/s, well above the design motion of any site. Many curves in m/s² pass them.
_LARGEST_DESIGN_INTENSITY = {"pga": 3.0, "pgv": 5.0, "sa": 7.0, "sa_avg": 7.0}
_DESIGN_RETURN_YEARS = 500
_OTHER_UNIT = re.compile(r"_(([cm]?m|in|ft)_s(ec)?(\^?2|_s)?|gal|mg|%g)$")
_HEADINGS = (
    "an intensity (pga_g, pgv_m_s, sa_0.5_g or sa_avg_0.2_2_g) and one of annual_rate, "
    "return_period_years or poe_in_50_years (any number of years)"
)


def parse_plain(table: Table, columns: Sequence[str] | None) -> HazardCurve:
    measure, levels, rates, _ = _points(table, columns)
    return HazardCurve(measure=measure, intensities=levels, annual_rates=rates)


def count_sites(table: Table, columns: Sequence[str] | None) -> int:
    """How many different coordinates are written; zero for a table without such columns."""
    places = _coordinate_columns(table, columns)
    written = {tuple("".join(row.cells[at : at + 1]) for at in places) for row in table.rows}
    return len([cells for cells in written if any(cells)])


def parse_plain_sites(table: Table, columns: Sequence[str] | None) -> HazardSites:
    """One row a point. The rows of a site need not be together."""
    measure, levels, rates, years = _points(table, columns)
    locations, rows = None, [np.arange(len(levels))]
    if places := _coordinate_columns(table, columns):
        coordinates = np.column_stack([table.column(place) for place in places])
        locations, sites, counts = np.unique(
            coordinates, axis=0, return_inverse=True, return_counts=True
        )
        rows = np.split(np.argsort(sites.ravel()), np.cumsum(counts)[:-1])
    return HazardSites(
        measure=measure,
        intensities=[levels[each] for each in rows],
        annual_rates=[rates[each] for each in rows],
        locations_deg=locations,
        investigation_years=years,
    )


def _coordinate_columns(table: Table, columns: Sequence[str] | None) -> list[int]:
    names = list(columns or column_names(table))
    found = [[at for at, name in enumerate(names) if name in each] for each in COORDINATE_NAMES]
    return [each[0] for each in found] if all(found) else []


def _points(
    table: Table, columns: Sequence[str] | None
) -> tuple[IntensityMeasure, FloatArray, FloatArray, float]:
    """The measure, the intensities, the rates, and the period of any probabilities."""
    own = column_names(table)
    names = list(columns or own)
    if columns and any(map(_is_measure, own)) and own != names:
        raise InputError(f"the file names its own columns ({', '.join(own)}); remove columns")
    for heading, name in zip(table.header, columns or (), strict=False):
        if _contradicts(heading, name):
            raise InputError(f"the file calls that column '{heading}', not {name}; correct columns")
    levels = [index for index, name in enumerate(names) if _is_measure(name)]
    rates = [index for index, name in enumerate(names) if _is_rate(name)]
    if len(levels) != 1 or len(rates) != 1:
        found = f"the columns are '{', '.join(columns or table.header)[:80]}'"
        raise InputError(
            f"{found if names else 'the columns have no names'}, but a hazard table needs exactly "
            f"two of these: {_HEADINGS}. Put them just above the numbers, or give them as columns"
        )
    table.require_width(len(names))
    period = _PROBABILITY.fullmatch(names[rates[0]])
    measure, intensities = IntensityMeasure.parse(names[levels[0]]), table.column(levels[0])
    annual_rates = _annual_rates(names[rates[0]], table.column(rates[0]), table)
    _check_unit(measure, intensities, annual_rates, table)
    return measure, intensities, annual_rates, float(period[1]) if period else 1.0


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


def _contradicts(heading: str, name: str) -> bool:
    hint, own = _MEASURE_HINT.match(heading), column_name(heading)
    unit = _OTHER_UNIT.search(own)
    return bool(
        (hint and not name.startswith(hint[1].lower()))
        or (unit and _is_measure(name) and not name.endswith(unit[0]))
        or (_is_rate(own) and _is_rate(name) and own != name)
    )


def _is_measure(name: str) -> bool:
    try:
        IntensityMeasure.parse(name)
    except InputError:
        return False
    return True


def _is_rate(name: str) -> bool:
    return name in ("annual_rate", "return_period_years") or bool(_PROBABILITY.fullmatch(name))


def _annual_rates(name: str, values: FloatArray, table: Table) -> FloatArray:
    probability = _PROBABILITY.fullmatch(name)
    for row, value in zip(table.rows, values, strict=True):
        if value < 0 or (probability and value > 1):
            remedy = "a ratio from 0 to 1, not a percentage" if probability else "zero or more"
            raise InputError(f"line {row.line}: {name} is {value:g}; give {remedy}")
    if probability:
        return annual_rate(values, years=float(probability[1]))
    with np.errstate(divide="ignore"):
        return values if name == "annual_rate" else 1 / values
