"""From the keys of a study file to the objects that they describe."""

from seisrel.workflows.files._capacity_keys import calibrated_fields as calibrated_fields
from seisrel.workflows.files._design_keys import (
    idle_keys as idle_keys,
    named_design as named_design,
)
from seisrel.workflows.files._examples import STOCK_FILES as STOCK_FILES, init_study as init_study
from seisrel.workflows.files._frame_keys import StudyFrames as StudyFrames
from seisrel.workflows.files._layout_keys import layout_fields as layout_fields
from seisrel.workflows.files._motion_keys import read_motions as read_motions
from seisrel.workflows.files._schema import (
    STUDY_FORMAT as STUDY_FORMAT,
    AnalysisKeys as AnalysisKeys,
    ColumnCapacityKeys as ColumnCapacityKeys,
    CorrelationKeys as CorrelationKeys,
    DesignKeys as DesignKeys,
    FragilityKeys as FragilityKeys,
    Keys as Keys,
    MotionKeys as MotionKeys,
    Names as Names,
    PanelKeys as PanelKeys,
    PropertyKeys as PropertyKeys,
    ReliabilityKeys as ReliabilityKeys,
    SchemeEntry as SchemeEntry,
    SchemeKeys as SchemeKeys,
    SiteKeys as SiteKeys,
    StudyKeys as StudyKeys,
    VariableKeys as VariableKeys,
)
from seisrel.workflows.files._study_file import (
    correlation_pairs as correlation_pairs,
    load_frames as load_frames,
    load_study as load_study,
    shaking_fields as shaking_fields,
)
from seisrel.workflows.files._toml import (
    read_keys as read_keys,
    top_level_keys as top_level_keys,
)
