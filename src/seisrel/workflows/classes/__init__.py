"""`seisrel classes`: the fragility of building classes."""

from seisrel.workflows.classes._file import ClassStudy as ClassStudy, load_classes as load_classes
from seisrel.workflows.classes._fit import FittedClass as FittedClass
from seisrel.workflows.classes._notes import model_name as model_name
from seisrel.workflows.classes._run import (
    BUILDINGS_FOLDER as BUILDINGS_FOLDER,
    NRML_NAME as NRML_NAME,
    ClassResults as ClassResults,
    fitted_classes as fitted_classes,
    run_classes as run_classes,
)
