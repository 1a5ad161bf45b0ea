"""The hazard of each measure, gathered from its files, and the site that serves each asset."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seisrel.errors import InputError
from seisrel.hazard import HazardCurve, HazardSites
from seisrel.hazard.internal import nearest_sites, site_name
from seisrel.measures import IntensityMeasure
from seisrel.units import FloatArray

# About a metre.
_DECIMALS = 5


@dataclass(frozen=True)
class SiteMap:
    """The sites of one measure, numbered through `parts` in turn."""

    parts: Sequence[HazardSites]

    @cached_property
    def starts(self) -> NDArray[np.intp]:
        return np.cumsum([0, *(len(part.annual_rates) for part in self.parts)])

    @cached_property
    def locations_deg(self) -> FloatArray | None:
        """None for one curve that holds everywhere."""
        places = [part.locations_deg for part in self.parts if part.locations_deg is not None]
        if len(places) < len(self.parts):
            if len(self.parts) > 1:
                raise InputError(
                    f"{' and '.join(part.source for part in self.parts[:2])}: a "
                    f"{self.parts[0].measure} curve without lon and lat would hold everywhere; "
                    "give it alone, or add its coordinates"
                )
            return None
        locations = np.concatenate(places)
        self._refuse_rivals(locations)
        return locations

    def site(self, number: int) -> tuple[HazardSites, int]:
        part = int(np.searchsorted(self.starts, number, side="right")) - 1
        return self.parts[part], int(number - self.starts[part])

    def nearest(self, places_deg: FloatArray) -> tuple[NDArray[np.intp], FloatArray]:
        """The site and its distance in km; -1 for a place with no coordinates that needs them."""
        sites, distances_km = np.zeros(len(places_deg), np.intp), np.full(len(places_deg), np.nan)
        if self.locations_deg is not None:
            known = np.isfinite(places_deg).all(axis=1)
            sites[~known] = -1
            sites[known], distances_km[known] = nearest_sites(self.locations_deg, places_deg[known])
        return sites, distances_km

    def _refuse_rivals(self, locations: FloatArray) -> None:
        _, firsts, places = np.unique(
            locations.round(_DECIMALS), axis=0, return_index=True, return_inverse=True
        )
        firsts = firsts[places.ravel()]
        for number in np.flatnonzero(firsts != np.arange(len(locations))):
            (one, i), (other, j) = self.site(firsts[number]), self.site(int(number))
            if not (
                np.array_equal(one.intensities[i], other.intensities[j])
                and np.array_equal(one.annual_rates[i], other.annual_rates[j])
            ):
                raise InputError(
                    f"{' and '.join(dict.fromkeys([one.source, other.source]))}: "
                    f"{site_name(one, i)} has two different {one.measure} curves; keep one, such "
                    "as the mean"
                )


def site_maps(hazard: Iterable[HazardSites | HazardCurve]) -> dict[IntensityMeasure, SiteMap]:
    parts: dict[IntensityMeasure, list[HazardSites]] = {}
    for each in hazard:
        parts.setdefault(each.measure, []).append(
            each
            if isinstance(each, HazardSites)
            else HazardSites(
                measure=each.measure,
                intensities=[each.intensities],
                annual_rates=[each.annual_rates],
                notes=each.notes,
            )
        )
    if not parts:
        raise InputError("there is no hazard; give one or more curves")
    return {measure: SiteMap(each) for measure, each in parts.items()}
