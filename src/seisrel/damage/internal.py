"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.damage._building import index_by_members as index_by_members
from seisrel.damage._capacity_spectrum import check_behaviour as check_behaviour
from seisrel.damage._floor_coefficients import (
    DAMAGE_SCALES as DAMAGE_SCALES,
    NASKAR_REGRESSIONS as NASKAR_REGRESSIONS,
    SOILS as SOILS,
    AcrossFrameRegression as AcrossFrameRegression,
    FloorCoefficients as FloorCoefficients,
    check_usable as check_usable,
    predictors as predictors,
)
from seisrel.damage._floor_fits import (
    STAGE_TWO_FITS as STAGE_TWO_FITS,
    LeastSquares as LeastSquares,
    fit_stage_one as fit_stage_one,
)
from seisrel.damage._floor_motion import recording_faults as recording_faults
from seisrel.damage._floor_scores import scores as scores
from seisrel.damage._floor_terms import (
    FloorScales as FloorScales,
    floor_scales as floor_scales,
    recorded_peak_drift as recorded_peak_drift,
    shear_building_period_s as shear_building_period_s,
)
from seisrel.damage._indices import find_index as find_index
from seisrel.damage._pushover import STEP_NOTE as STEP_NOTE
from seisrel.damage._scales import damage_state_thresholds as damage_state_thresholds
