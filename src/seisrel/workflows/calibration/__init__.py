"""`seisrel calibrate`: damage indices and capacity models against laboratory tests."""

from seisrel.workflows.calibration._file import (
    Calibration as Calibration,
    load_calibration as load_calibration,
)
from seisrel.workflows.calibration._run import (
    CalibrationResults as CalibrationResults,
    run_calibration as run_calibration,
)
