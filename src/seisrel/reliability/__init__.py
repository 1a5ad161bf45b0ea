"""The risk integral: mean annual frequencies, reliability indices, and what drives them."""

from seisrel.reliability._convolution import Risk, convolve
from seisrel.reliability._drivers import Drivers, risk_by_intensity, risk_drivers
from seisrel.reliability._resampling import index_interval
from seisrel.reliability._sobol import SobolIndices, sobol_indices

__all__ = [
    "Drivers",
    "Risk",
    "SobolIndices",
    "convolve",
    "index_interval",
    "risk_by_intensity",
    "risk_drivers",
    "sobol_indices",
]
