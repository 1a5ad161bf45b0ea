"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.stock._results import WHOLE_STOCK as WHOLE_STOCK
