"""`seisrel optimize`: the cheapest scheme of multiplication factors that is safe."""

from seisrel.workflows.optimization._file import (
    Optimization as Optimization,
    load_optimization as load_optimization,
)
from seisrel.workflows.optimization._front import (
    shown_index as shown_index,
    shown_target as shown_target,
)
from seisrel.workflows.optimization._run import (
    FINALISTS_NAME as FINALISTS_NAME,
    OptimizationResults as OptimizationResults,
    run_optimization as run_optimization,
)
