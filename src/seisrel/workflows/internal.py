"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.workflows.calibration import evidence_by_model as evidence_by_model
from seisrel.workflows.classes import (
    BUILDINGS_FOLDER as BUILDINGS_FOLDER,
    NRML_NAME as NRML_NAME,
    FittedClass as FittedClass,
    fitted_classes as fitted_classes,
    model_name as model_name,
)
from seisrel.workflows.common import (
    REPORT_NAME as REPORT_NAME,
    export_matched as export_matched,
    target_spectrum as target_spectrum,
)
from seisrel.workflows.files import (
    STOCK_FILES as STOCK_FILES,
    StudyFrames as StudyFrames,
    idle_keys as idle_keys,
    load_frames as load_frames,
    top_level_keys as top_level_keys,
)
from seisrel.workflows.optimization import (
    FINALISTS_NAME as FINALISTS_NAME,
    shown_index as shown_index,
    shown_target as shown_target,
)
from seisrel.workflows.pushover import PUSHOVER_PAGE as PUSHOVER_PAGE
from seisrel.workflows.run import (
    SHEET_NAME as SHEET_NAME,
    applied_records as applied_records,
    assessments_of as assessments_of,
    design_notes as design_notes,
    families as families,
    matching_notes as matching_notes,
    regularity_table as regularity_table,
    sections_table as sections_table,
    undecided as undecided,
)
from seisrel.workflows.stock import (
    protect_inputs as protect_inputs,
    write_stock_tables as write_stock_tables,
)
from seisrel.workflows.strengthening import STEPS_PAGE as STEPS_PAGE
from seisrel.workflows.study import (
    export_case as export_case,
    is_in_space as is_in_space,
    likely_slips as likely_slips,
)
from seisrel.workflows.training import TRAINING_PAGE as TRAINING_PAGE
