"""`seisrel calibrate`: damage indices and capacity models against laboratory tests."""

from seisrel.workflows.calibration._file import (
    Calibration as Calibration,
    evidence_by_model as evidence_by_model,
    load_calibration as load_calibration,
)
from seisrel.workflows.calibration._run import (
    CalibrationResults as CalibrationResults,
    run_calibration as run_calibration,
)
