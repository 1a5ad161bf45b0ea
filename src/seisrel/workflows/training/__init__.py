"""`seisrel train` and `seisrel floors`: damage indices from floor displacements."""

from seisrel.workflows.training._file import Training as Training, load_training as load_training
from seisrel.workflows.training._run import (
    TRAINING_PAGE as TRAINING_PAGE,
    TrainingResults as TrainingResults,
    run_training as run_training,
)
from seisrel.workflows.training._trained import floor_estimates as floor_estimates
