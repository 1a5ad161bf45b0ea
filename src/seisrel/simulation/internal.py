"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.simulation._building_pushover import (
    PATTERNS as PATTERNS,
    check_pattern as check_pattern,
    push_past_ultimate as push_past_ultimate,
)
from seisrel.simulation._own_model import shake_own as shake_own
from seisrel.simulation._pushover import push_ways as push_ways
from seisrel.simulation._settings import (
    BUILDING_PUSH_VERSION as BUILDING_PUSH_VERSION,
    COLLAPSE_DRIFT as COLLAPSE_DRIFT,
    MODEL_VERSION as MODEL_VERSION,
    SPRINGS_VERSION as SPRINGS_VERSION,
    Resolution as Resolution,
    check_collapse_drift as check_collapse_drift,
    own_model_cpu_s as own_model_cpu_s,
    pushover_cpu_s as pushover_cpu_s,
    springs_cpu_s as springs_cpu_s,
    time_history_cpu_s as time_history_cpu_s,
)
from seisrel.simulation._solver import solver_version as solver_version
from seisrel.simulation._springs import shake_springs as shake_springs
from seisrel.simulation._trace import Trace as Trace, trace as trace
