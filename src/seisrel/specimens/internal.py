"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.specimens._history_checks import require_fitting_size as require_fitting_size
from seisrel.specimens._members import (
    MEMBER_COLUMNS as MEMBER_COLUMNS,
    cases_of as cases_of,
    check_member as check_member,
)
from seisrel.specimens._reduction import (
    LOSSES as LOSSES,
    STATES as STATES,
    displacement_at_mm as displacement_at_mm,
)
from seisrel.specimens._rig import ForceBasis as ForceBasis, as_cantilever as as_cantilever
from seisrel.specimens._simulated import simulated_history as simulated_history
from seisrel.specimens._specimen import OBSERVATIONS as OBSERVATIONS
