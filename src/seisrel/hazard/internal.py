"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.hazard._files import (
    check_fractiles as check_fractiles,
    require_measure as require_measure,
)
from seisrel.hazard._openquake import (
    file_units_per_unit as file_units_per_unit,
    openquake_measure as openquake_measure,
)
from seisrel.hazard._plain import COORDINATE_NAMES as COORDINATE_NAMES
from seisrel.hazard._sites import (
    FARTHEST_SITE_KM as FARTHEST_SITE_KM,
    nearest_sites as nearest_sites,
    require_location as require_location,
    site_name as site_name,
)
