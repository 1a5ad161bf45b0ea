"""`seisrel pushover`: capacity curves, performance levels and their damage indices."""

from seisrel.workflows.pushover._capacity_curve import (
    CapacityCurve as CapacityCurve,
    PushoverRunner as PushoverRunner,
)
from seisrel.workflows.pushover._file import (
    PushoverStudy as PushoverStudy,
    load_pushovers as load_pushovers,
)
from seisrel.workflows.pushover._run import (
    PUSHOVER_PAGE as PUSHOVER_PAGE,
    PushoverResults as PushoverResults,
    run_pushovers as run_pushovers,
)
