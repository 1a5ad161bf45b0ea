"""Running many analyses in worker processes, resumably."""

from seisrel.campaign._cases import Case, PushoverCase, TimeHistoryCase
from seisrel.campaign._run import Progress, run_cases

__all__ = ["Case", "Progress", "PushoverCase", "TimeHistoryCase", "run_cases"]
