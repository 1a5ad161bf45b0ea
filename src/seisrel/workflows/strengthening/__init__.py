"""`seisrel strengthen`: jacketing a frame until it meets a target."""

from seisrel.workflows.strengthening._file import (
    Strengthening as Strengthening,
    load_strengthening as load_strengthening,
)
from seisrel.workflows.strengthening._run import (
    STEPS_PAGE as STEPS_PAGE,
    StrengtheningResults as StrengtheningResults,
    run_strengthening as run_strengthening,
)
