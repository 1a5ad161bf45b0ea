"""Portfolio risk: exposure, and the damage, collapses and loss of many buildings."""

from seisrel.stock._assessment import StockRisk, assess_stock
from seisrel.stock._curves import FragilityModel
from seisrel.stock._exposure import Exposure
from seisrel.stock._exposure_files import read_exposure
from seisrel.stock._fragility_files import read_fragility

__all__ = [
    "Exposure",
    "FragilityModel",
    "StockRisk",
    "assess_stock",
    "read_exposure",
    "read_fragility",
]
