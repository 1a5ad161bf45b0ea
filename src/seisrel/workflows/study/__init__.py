"""A study, the analyses that it asks for, and running them. No table is written here."""

from seisrel.workflows.study._assessment import (
    Assessment as Assessment,
    Resampled as Resampled,
    Verdict as Verdict,
    assess as assess,
    capacities_from as capacities_from,
)
from seisrel.workflows.study._buildings import Counted as Counted
from seisrel.workflows.study._checks import check_pairs as check_pairs, is_in_space as is_in_space
from seisrel.workflows.study._draws import (
    RECORD as RECORD,
    fresh_draws as fresh_draws,
    samples_and_groups as samples_and_groups,
)
from seisrel.workflows.study._export import export_case as export_case
from seisrel.workflows.study._fibre_runs import (
    CorrectedAssessment as CorrectedAssessment,
    Correction as Correction,
    corrected as corrected,
    with_fibre_runs as with_fibre_runs,
)
from seisrel.workflows.study._histories import (
    Histories as Histories,
    extended as extended,
    planned_histories as planned_histories,
)
from seisrel.workflows.study._plan import (
    Estimate as Estimate,
    Plan as Plan,
    check_study as check_study,
    plan_study as plan_study,
)
from seisrel.workflows.study._precision import (
    next_levels as next_levels,
    precision_note as precision_note,
    widest_interval as widest_interval,
)
from seisrel.workflows.study._slips import likely_slips as likely_slips
from seisrel.workflows.study._study import Precision as Precision, Study as Study
from seisrel.workflows.study._verification import (
    verification_note as verification_note,
    verify_cases as verify_cases,
)
