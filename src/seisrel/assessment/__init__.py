"""Responses in, fragility curves and reliability indices out. None of it is promised to users."""

from seisrel.assessment._assessment import (
    Assessment as Assessment,
    IndexDraws as IndexDraws,
    LimitStateReliability as LimitStateReliability,
    WorstSite as WorstSite,
    assess as assess,
    require_standing as require_standing,
    storey_capacities as storey_capacities,
    worst_site as worst_site,
)
from seisrel.assessment._estimators import estimator as estimator
from seisrel.assessment._fast_correction import (
    CorrectedAssessment as CorrectedAssessment,
    FastModelCorrection as FastModelCorrection,
    corrected as corrected,
)
from seisrel.assessment._floor_estimate import (
    REFERENCE_DT_S as REFERENCE_DT_S,
    FloorEstimate as FloorEstimate,
    estimate_from_floors as estimate_from_floors,
    published_floor_estimate as published_floor_estimate,
    soil_spectrum as soil_spectrum,
)
from seisrel.assessment._fragility_models import StripesOrIdaModel as StripesOrIdaModel
from seisrel.assessment._member_damage import (
    MemberDamage as MemberDamage,
    MemberEndResponse as MemberEndResponse,
    building_index as building_index,
    building_indices as building_indices,
    member_capacities as member_capacities,
    moment_rotation_curves as moment_rotation_curves,
    monotonic_rotations as monotonic_rotations,
    park_ang_table as park_ang_table,
    sections_each_way as sections_each_way,
    storey_indices as storey_indices,
)
from seisrel.assessment._options import AssessmentOptions as AssessmentOptions
from seisrel.assessment._other_demands import demand_fit as demand_fit
from seisrel.assessment._table_fit import (
    fit_table as fit_table,
    rank_table as rank_table,
    risks_of as risks_of,
)
