"""A study, the analyses that it asks for, and running them. No table is written here."""

from seisrel.workflows.study._analysis import (
    StudyAnalysis as StudyAnalysis,
    StudyRuns as StudyRuns,
    analyse_study as analyse_study,
)
from seisrel.workflows.study._draws import RECORD as RECORD
from seisrel.workflows.study._export import export_case as export_case
from seisrel.workflows.study._failures import Step as Step, frame_place as frame_place
from seisrel.workflows.study._histories import Histories as Histories
from seisrel.workflows.study._pairs import check_pairs as check_pairs, is_in_space as is_in_space
from seisrel.workflows.study._plan import (
    Estimate as Estimate,
    check_study as check_study,
    plan_study as plan_study,
)
from seisrel.workflows.study._precision import precision_note as precision_note
from seisrel.workflows.study._slips import likely_slips as likely_slips
from seisrel.workflows.study._study import Precision as Precision, Study as Study
from seisrel.workflows.study._verification import (
    verification_note as verification_note,
    verify_cases as verify_cases,
)
