"""Hazard curves from a file or by name."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from seisrel.errors import InputError, located, require_between
from seisrel.hazard._curve import HazardCurve
from seisrel.hazard._openquake import (
    is_openquake,
    parse_nrml,
    parse_openquake,
    parse_openquake_sites,
    refuse_other_exports,
)
from seisrel.hazard._plain import count_sites, parse_plain, parse_plain_sites
from seisrel.hazard._sites import HazardSites, chosen_site, refuse_rivals, rival_sites, site_name
from seisrel.hazard._usgs import is_json, is_usgs_table, parse_usgs_json, parse_usgs_table
from seisrel.measures import IntensityMeasure
from seisrel.tables import Table, bundled_folder, is_xml, parse_table, plain_lines, read_text


def read_hazard(
    source: str | PathLike[str],
    *,
    site: tuple[float, float] | None = None,
    columns: Sequence[str] | None = None,
    measure: IntensityMeasure | str | None = None,
    folder: str | PathLike[str] = ".",
) -> HazardCurve:
    """Read one site's seismic hazard curve.

    Parameters
    ----------
    source
        A plain table, an OpenQuake export (CSV or NRML) or a USGS file (CSV or JSON). If there is
        no such file, the name of a bundled curve, such as "guwahati".
    site
        Longitude and latitude in degrees, which a file of several sites needs. The nearest site
        is taken, and must lie within 20 km.
    columns
        The names of the columns of a plain table that has no heading, such as
        ``["pga_g", "annual_rate"]``.
    measure
        The intensity measure (IM) wanted; a curve of any other is refused. It chooses among the
        measures of a file that has several, and an OpenQuake AvgSA curve takes its periods from it.
        A USGS table whose path names no measure is taken to be in it, with a note.
    folder
        Where a relative `source` starts.

    Returns
    -------
    HazardCurve
        In annual rates, and in g or m/s, whatever the file's own form. Its `notes` say if it is
        one realisation or a quantile of the hazard.

    Raises
    ------
    InputError
        If the file is damaged, holds several curves for the site, or leaves the measure, the site
        or the period of its probabilities in doubt.
    """
    path = _locate(Path(folder), source)
    wanted = None if measure is None else IntensityMeasure.parse(measure)
    with located(path):
        content = _content(path)
        if isinstance(content, str) or is_usgs_table(content):
            if columns:
                raise InputError("an OpenQuake or USGS file names its own columns; give none")
            curve = _chosen_curve(_all_sites(content, path, wanted), site, wanted)
        elif is_openquake(content):
            if columns:
                raise InputError("an OpenQuake file names its own columns; give none")
            curve = parse_openquake(content, site, wanted)
        elif site is None and count_sites(content, columns) <= 1:
            curve = parse_plain(content, columns)
        else:
            curve = _chosen_curve([parse_plain_sites(content, columns)], site, wanted)
        if wanted is not None:
            require_measure(curve, wanted)
    return replace(curve, notes=tuple(f"{source}: {note}" for note in curve.notes))


def read_hazard_sites(
    source: str | PathLike[str], *, measure: IntensityMeasure | str | None = None
) -> list[HazardSites]:
    """Read every hazard curve in a file.

    Parameters
    ----------
    source
        A file or a bundled curve's name, as for `read_hazard`.
    measure
        Gives the periods of an OpenQuake AvgSA, and the measure of a USGS table whose path names
        none. It neither chooses among curves nor refuses any.

    Returns
    -------
    list of HazardSites
        One for each set of curves: a table holds one, and NRML or JSON may hold several.
    """
    path = _locate(Path(), source)
    stated = None if measure is None else IntensityMeasure.parse(measure)
    with located(path):
        found = _all_sites(_content(path), path, stated)
    return [
        replace(sites, source=str(source), notes=tuple(f"{source}: {n}" for n in _notes(sites)))
        for sites in found
    ]


def _notes(sites: HazardSites) -> Iterator[str]:
    yield from sites.notes
    if rivals := rival_sites(sites):
        yield (
            f"Different curves share a location, as for {site_name(sites, rivals[0][0])}, and "
            "only the first of each is used; keep one a location."
        )


def _content(path: Path) -> str | Table:
    text = read_text(path, any_code_page=True)
    if is_xml(text) or is_json(text):
        return text
    refuse_other_exports(table := parse_table(plain_lines(text)))
    return table


def _all_sites(
    content: str | Table, path: Path, stated: IntensityMeasure | None
) -> list[HazardSites]:
    if isinstance(content, str):
        return parse_nrml(content, stated) if is_xml(content) else parse_usgs_json(content)
    if is_openquake(content):
        return [parse_openquake_sites(content, stated)]
    if is_usgs_table(content):
        return [parse_usgs_table(content, path, stated)]
    return [parse_plain_sites(content, None)]


def _chosen_curve(
    found: list[HazardSites], site: tuple[float, float] | None, wanted: IntensityMeasure | None
) -> HazardCurve:
    fitting = [sites for sites in found if len(found) == 1 or wanted in (None, sites.measure)]
    measures = list(dict.fromkeys(sites.measure.name for sites in found))
    if len({sites.measure for sites in fitting}) != 1:
        raise InputError(
            f"the file holds curves in {', '.join(measures)}; the fragility's measure must be "
            "one of them (--measure)"
        )
    sites, *others = fitting
    if others:
        raise InputError(
            f"the file holds {len(fitting)} sets of {sites.measure} curves, such as for several "
            "site classes or realisations; export one by itself"
        )
    if sites.locations_deg is None:
        raise InputError("a plain table holds one site and no coordinates; give none")
    chosen = chosen_site(sites.locations_deg, site)
    for rivals in rival_sites(sites):
        if chosen in rivals:
            refuse_rivals(len(rivals), {})
    return sites.curve(chosen)


def require_measure(curve: HazardCurve, measure: IntensityMeasure) -> None:
    if curve.measure != measure:
        raise InputError(
            f"the hazard is in {curve.measure} but the fragility is in {measure}; give a hazard "
            f"curve for {measure}, or a fragility for {curve.measure}"
        )


def check_fractiles(fractiles: Mapping[float, HazardCurve], measure: IntensityMeasure) -> None:
    if len(fractiles) < 2:
        raise InputError("give at least two fractiles of the hazard, such as 0.16 and 0.84")
    for level, curve in fractiles.items():
        require_between("a fractile", level, 0.001, 0.999, "a ratio, not a percentage")
        with located(f"fractile {level:g}"):
            require_measure(curve, measure)
    for lower, higher in itertools.pairwise(sorted(fractiles)):
        # Only where both are given, and with room for rounding.
        ends = np.array([fractiles[level].points[0][[0, -1]] for level in (lower, higher)])
        levels = np.geomspace(ends[:, 0].max(), ends[:, 1].min(), 9)
        ratios = fractiles[higher].log_rate(np.log(levels)) - fractiles[lower].log_rate(
            np.log(levels)
        )
        if np.median(ratios) < -0.01:
            raise InputError(
                f"the hazard at the fractile {higher:g} lies below that at {lower:g}; swap them"
            )


def _locate(folder: Path, source: str | PathLike[str]) -> Path:
    path = folder / Path(source).expanduser()
    named = {curve.stem: curve for curve in sorted(bundled_folder("hazard_curves").glob("*.csv"))}
    if not path.is_file() and str(source).lower() in named:
        return named[str(source).lower()]
    if not path.exists():
        raise InputError(
            f"{path}: there is no such file; check the path, or name a bundled curve "
            f"({', '.join(named)})"
        )
    return path
