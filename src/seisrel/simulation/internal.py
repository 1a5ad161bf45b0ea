"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.simulation._building_pushover import (
    building_pushover as building_pushover,
    check_pattern as check_pattern,
)
from seisrel.simulation._model_file import OwnModel as OwnModel, model_contents as model_contents
from seisrel.simulation._push_states import PATTERNS as PATTERNS
from seisrel.simulation._settings import (
    BUILDING_PUSH_VERSION as BUILDING_PUSH_VERSION,
    COLLAPSE_DRIFT as COLLAPSE_DRIFT,
    MODEL_VERSION as MODEL_VERSION,
    OWN_MODEL_VERSION as OWN_MODEL_VERSION,
    SPRINGS_VERSION as SPRINGS_VERSION,
    Resolution as Resolution,
    check_collapse_drift as check_collapse_drift,
    own_model_cpu_s as own_model_cpu_s,
    pushover_cpu_s as pushover_cpu_s,
    springs_cpu_s as springs_cpu_s,
    time_history_cpu_s as time_history_cpu_s,
)
from seisrel.simulation._solver import Solver as Solver, Trace as Trace
from seisrel.simulation._storey_pushover import (
    push_ways as push_ways,
    storey_pushover as storey_pushover,
)
from seisrel.simulation._time_history import (
    settings_for as settings_for,
    shake_batch as shake_batch,
    shake_own as shake_own,
    shake_springs as shake_springs,
    trace as trace,
)
from seisrel.simulation.opensees import OPENSEES as OPENSEES, check_own_model as check_own_model
