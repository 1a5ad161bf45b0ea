"""`seisrel run`: a study's tables and notes."""

from seisrel.workflows.run._comparison import families as families, undecided as undecided
from seisrel.workflows.run._design_tables import (
    design_notes as design_notes,
    regularity_table as regularity_table,
    sections_table as sections_table,
)
from seisrel.workflows.run._fast_tables import fidelity as fidelity
from seisrel.workflows.run._notes import matching_notes as matching_notes
from seisrel.workflows.run._run import (
    SHEET_NAME as SHEET_NAME,
    STUDY_OUTPUTS as STUDY_OUTPUTS,
    StudyResults as StudyResults,
    applied_records as applied_records,
    assessments_of as assessments_of,
    require_assessed as require_assessed,
    run_study as run_study,
    write_early_tables as write_early_tables,
    write_results as write_results,
)
from seisrel.workflows.run._tables import curve_columns as curve_columns
