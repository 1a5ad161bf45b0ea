"""Studies: from a study file to tables of results."""

from seisrel.assessment import FloorEstimate, MemberDamage, published_floor_estimate
from seisrel.workflows.calibration import (
    Calibration,
    CalibrationResults,
    load_calibration,
    run_calibration,
)
from seisrel.workflows.classes import ClassResults, ClassStudy, load_classes, run_classes
from seisrel.workflows.files import init_study, load_study
from seisrel.workflows.optimization import (
    Optimization,
    OptimizationResults,
    load_optimization,
    run_optimization,
)
from seisrel.workflows.pushover import PushoverResults, PushoverStudy, load_pushovers, run_pushovers
from seisrel.workflows.run import StudyResults, run_study
from seisrel.workflows.strengthening import (
    Strengthening,
    StrengtheningResults,
    load_strengthening,
    run_strengthening,
)
from seisrel.workflows.study import Estimate, Precision, Study, check_study
from seisrel.workflows.training import (
    Training,
    TrainingResults,
    floor_estimates,
    load_training,
    run_training,
)

__all__ = [
    "Calibration",
    "CalibrationResults",
    "ClassResults",
    "ClassStudy",
    "Estimate",
    "FloorEstimate",
    "MemberDamage",
    "Optimization",
    "OptimizationResults",
    "Precision",
    "PushoverResults",
    "PushoverStudy",
    "Strengthening",
    "StrengtheningResults",
    "Study",
    "StudyResults",
    "Training",
    "TrainingResults",
    "check_study",
    "floor_estimates",
    "init_study",
    "load_calibration",
    "load_classes",
    "load_optimization",
    "load_pushovers",
    "load_strengthening",
    "load_study",
    "load_training",
    "published_floor_estimate",
    "run_calibration",
    "run_classes",
    "run_optimization",
    "run_pushovers",
    "run_strengthening",
    "run_study",
    "run_training",
]
