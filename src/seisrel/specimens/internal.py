"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.specimens._history_checks import require_plausible_units as require_plausible_units
from seisrel.specimens._members import (
    MEMBER_COLUMNS as MEMBER_COLUMNS,
    cases_of as cases_of,
    check_member as check_member,
)
from seisrel.specimens._reduction import (
    STATES as STATES,
    STRENGTH_LOSSES as STRENGTH_LOSSES,
    displacement_at_mm as displacement_at_mm,
)
from seisrel.specimens._rig import ForceBasis as ForceBasis, as_cantilever as as_cantilever
from seisrel.specimens._simulated import simulated_history as simulated_history
from seisrel.specimens._specimen import DAMAGE_OBSERVATIONS as DAMAGE_OBSERVATIONS
