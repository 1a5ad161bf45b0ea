"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.workflows.classes import (
    BUILDINGS_FOLDER as BUILDINGS_FOLDER,
    NRML_NAME as NRML_NAME,
    FittedClass as FittedClass,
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
    has_classes as has_classes,
    has_table as has_table,
    idle_keys as idle_keys,
    is_calibration as is_calibration,
    load_frames as load_frames,
)
from seisrel.workflows.optimization import (
    FINALISTS_NAME as FINALISTS_NAME,
    shown_index as shown_index,
    shown_target as shown_target,
)
from seisrel.workflows.pushover import PUSHOVER_PAGE as PUSHOVER_PAGE
from seisrel.workflows.run import (
    SHEET_NAME as SHEET_NAME,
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
    Assessment as Assessment,
    export_case as export_case,
    likely_slips as likely_slips,
)
from seisrel.workflows.training import TRAINING_PAGE as TRAINING_PAGE
