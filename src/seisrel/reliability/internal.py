"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.reliability._convolution import (
    rate_between as rate_between,
    reliability_curve as reliability_curve,
    reversed_at as reversed_at,
    share_outside as share_outside,
)
from seisrel.reliability._drivers import risk_quantiles as risk_quantiles
from seisrel.reliability._governing import (
    governing_in_draws as governing_in_draws,
    governing_storey as governing_storey,
)
from seisrel.reliability._objectives import (
    ANNUAL_TARGETS as ANNUAL_TARGETS,
    index_over as index_over,
    objective_intensity as objective_intensity,
)
from seisrel.reliability._resampling import (
    IntensityBins as IntensityBins,
    indices as indices,
    margin as margin,
)
