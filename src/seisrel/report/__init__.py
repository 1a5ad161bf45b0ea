"""The HTML report of each workflow."""

from seisrel.report._calibration_page import write_calibration_report
from seisrel.report._class_page import write_class_report
from seisrel.report._optimization_page import write_optimization_report
from seisrel.report._page import write_report
from seisrel.report._pushover_page import write_pushover_report
from seisrel.report._strengthening_page import write_strengthening_report
from seisrel.report._training_page import write_training_report

__all__ = [
    "write_calibration_report",
    "write_class_report",
    "write_optimization_report",
    "write_pushover_report",
    "write_report",
    "write_strengthening_report",
    "write_training_report",
]
