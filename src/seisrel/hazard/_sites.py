"""Hazard curves at many sites, and the site nearest to a place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel.errors import InputError, located, require_between
from seisrel.hazard._curve import HazardCurve
from seisrel.measures import IntensityMeasure
from seisrel.tables import refuse_pooling, splitting_columns
from seisrel.units import FloatArray

_EARTH_RADIUS_KM = 6371.0
# Wider than the cells of national grids, and far short of swapped coordinates.
FARTHEST_SITE_KM = 20.0
_QUANTILE = "It is a quantile of the hazard; a rate of failure needs the mean."


@dataclass(frozen=True, kw_only=True, eq=False)
class HazardSites:
    """The seismic hazard curves of one intensity measure (IM) at many sites.

    Parameters
    ----------
    measure
        The intensity measure, or its name.
    intensities
        For each site, an array of levels in the measure's unit (g, or m/s for PGV).
    annual_rates
        For each site, the mean annual frequency of exceeding each of its levels.
    locations_deg
        A longitude and a latitude for each site, in degrees. Without it, the one curve holds
        everywhere.
    investigation_years
        The period of the probabilities that gave the rates.
    is_fractile
        Whether the curves are a fractile (quantile) of the hazard, and not its mean.
    source
        Names the curves in messages.
    notes
        What a user of the curves should know, such as that they are one realisation.
    """

    measure: IntensityMeasure
    intensities: Sequence[FloatArray] = field(repr=False)
    annual_rates: Sequence[FloatArray] = field(repr=False)
    locations_deg: FloatArray | None = field(default=None, repr=False)
    investigation_years: float = 1.0
    is_fractile: bool = False
    source: str = "the hazard"
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "measure", IntensityMeasure.parse(self.measure))
        count = 1
        if self.locations_deg is not None:
            places = np.array(self.locations_deg, dtype=float).reshape(-1, 2)
            object.__setattr__(self, "locations_deg", places)
            count = len(places)
            for lon, lat in (places.min(axis=0), places.max(axis=0)) if count else ():
                require_location(lon, lat)
        if not 0 < count == len(self.intensities) == len(self.annual_rates):
            raise InputError("give one or more sites, each with its intensities and its rates")

    def curve(self, site: int) -> HazardCurve:
        """One site's hazard curve.

        Parameters
        ----------
        site
            The site's place in the arrays, from 0.

        Returns
        -------
        HazardCurve
            Of that site's levels and rates.

        Raises
        ------
        InputError
            If they make no valid curve. The message names the site.
        """
        with located(site_name(self, site)):
            return HazardCurve(
                measure=self.measure,
                intensities=self.intensities[site],
                annual_rates=self.annual_rates[site],
                notes=(*self.notes, *[_QUANTILE] * self.is_fractile),
            )


def site_name(sites: HazardSites, site: int) -> str:
    """As messages call it."""
    if sites.locations_deg is None:
        return f"the {sites.measure} curve"
    return "the site at {:.8g},{:.8g}".format(*sites.locations_deg[site])


def rival_sites(sites: HazardSites) -> list[list[int]]:
    """Sets of sites that share a location and differ in their curves."""
    by_place: dict[tuple[float, ...], list[int]] = {}
    for site, place in enumerate(
        [] if sites.locations_deg is None else sites.locations_deg.tolist()
    ):
        by_place.setdefault(tuple(place), []).append(site)
    rates = sites.annual_rates
    return [
        each
        for each in by_place.values()
        if not all(np.array_equal(rates[each[0]], rates[site]) for site in each[1:])
    ]


def refuse_rivals(count: int, labels: Mapping[str, Sequence[str]]) -> NoReturn:
    """`labels` are the cells of the unused columns, in the rows of one location."""
    remedy = "they share a location and differ in their curves, so keep one"
    refuse_pooling(splitting_columns(labels, [0] * count), remedy)
    raise InputError(f"{count} different curves have that location; keep one")


def require_location(longitude_deg: float, latitude_deg: float) -> None:
    require_between("the longitude", longitude_deg, -180, 360)
    require_between("the latitude", latitude_deg, -90, 90, "longitude comes first")


def nearest_sites(
    sites_deg: FloatArray, places_deg: ArrayLike
) -> tuple[NDArray[np.intp], FloatArray]:
    """For each place, the nearest site and the great-circle distance to it in km."""
    from scipy.spatial import KDTree

    # Of several sites at one location, the first.
    distinct, first = np.unique(sites_deg, axis=0, return_index=True)
    chords, nearest = KDTree(_on_sphere(distinct)).query(_on_sphere(places_deg))
    return first[nearest], 2 * _EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))


def chosen_site(sites_deg: FloatArray, site: tuple[float, float] | None) -> int:
    if site is None and len(sites_deg) == 1:
        return 0
    if site is None:
        raise InputError(
            f"the file holds {len(sites_deg)} sites; choose one by its longitude and latitude, "
            f"such as {sites_deg[0, 0]:g},{sites_deg[0, 1]:g} (--site, or longitude_deg and "
            "latitude_deg in a study)"
        )
    require_location(*site)
    (nearest,), (distance_km,) = nearest_sites(sites_deg, [site])
    if distance_km > FARTHEST_SITE_KM:
        raise InputError(
            f"no site lies within {FARTHEST_SITE_KM:g} km of {site[0]:g},{site[1]:g}; the nearest "
            f"is {sites_deg[nearest, 0]:g},{sites_deg[nearest, 1]:g}, {distance_km:.0f} km away. "
            "Give the longitude first"
        )
    return int(nearest)


def _on_sphere(places_deg: ArrayLike) -> FloatArray:
    lon, lat = np.radians(places_deg).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
