"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.campaign._cases import (
    FastHistoryCase as FastHistoryCase,
    FullHistoryCase as FullHistoryCase,
    HistoryCase as HistoryCase,
    MatchCase as MatchCase,
    MemberHistoryCase as MemberHistoryCase,
    OwnModelCase as OwnModelCase,
    Result as Result,
    ScriptCase as ScriptCase,
)
from seisrel.campaign._check_case import ModelCheckCase as ModelCheckCase
from seisrel.campaign._floor_case import FloorCase as FloorCase, FloorRun as FloorRun
from seisrel.campaign._folder import holding as holding
from seisrel.campaign._keys import fingerprint as fingerprint
from seisrel.campaign._pool import WorkersError as WorkersError, keeping_workers as keeping_workers
from seisrel.campaign._push_case import (
    BuildingPushCase as BuildingPushCase,
    FurtherPushCase as FurtherPushCase,
)
from seisrel.campaign._repair import repair_store as repair_store
from seisrel.campaign._run import (
    run_cases_or_errors as run_cases_or_errors,
    worker_count as worker_count,
)
from seisrel.campaign._store import open_store as open_store
