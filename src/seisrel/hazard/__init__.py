"""Seismic hazard curves: the mean annual frequency of exceeding an intensity measure (IM)."""

from seisrel.hazard._curve import HazardCurve, annual_rate
from seisrel.hazard._files import read_hazard, read_hazard_sites
from seisrel.hazard._sites import HazardSites

__all__ = ["HazardCurve", "HazardSites", "annual_rate", "read_hazard", "read_hazard_sites"]
