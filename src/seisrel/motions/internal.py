"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.motions._components import (
    read_components as read_components,
)
from seisrel.motions._intensity import (
    arias_history_m_s as arias_history_m_s,
    has_baseline_drift as has_baseline_drift,
    oscillator_response as oscillator_response,
)
from seisrel.motions._matching import (
    MATCHING_VERSION as MATCHING_VERSION,
    band_periods_s as band_periods_s,
    matching_cpu_s as matching_cpu_s,
)
from seisrel.motions._pair import (
    component_rows_g as component_rows_g,
    components as components,
    rotated_pair as rotated_pair,
    with_component_rows as with_component_rows,
)
