"""Running only the cases that the store lacks, and storing each as it ends."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.campaign._cases import Case, Result
from seisrel.campaign._pool import Crash, Ending, execute
from seisrel.campaign._store import open_store
from seisrel.errors import AnalysisError, require_between, require_positive


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a campaign has come.

    Attributes
    ----------
    done
        Cases that have a result, the `reused` ones included.
    total
        Cases in all. Equal ones count once.
    reused
        Cases whose result was in the store already.
    share_done
        Of the processor time that this run is expected to take, from 0 to 1.
    """

    done: int
    total: int
    reused: int
    share_done: float


def worker_count(jobs: int | None) -> int:
    """`jobs`, or else every core, within any limit that a container or a scheduler sets."""
    import loky

    jobs = int(loky.cpu_count()) if jobs is None else jobs
    require_between("jobs", jobs, 1, 1024)
    return jobs


def run_cases(
    cases: Sequence[Case[Result]],
    folder: str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit_s: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> list[Result]:
    """Run the cases that a store lacks in worker processes, and store each as it ends.

    A case whose worker dies or passes the time limit is tried once more and then reported as
    crashed. Crashes are not stored, so the next run tries them again.

    Parameters
    ----------
    cases
        The analyses, such as `TimeHistoryCase` and `PushoverCase` objects.
    folder
        Where the store is, or is to be made. It stays on this machine.
    jobs
        Cases to run at a time. By default, one for each core, or all that a cluster can take.
    scheduler
        The address of a Dask scheduler, whose workers then run the cases.
    time_limit_s
        For each case, in s. By default, a minute and 50 times its expected time.
    progress
        Called at the start, and after each case.

    Returns
    -------
    list
        The result of every case, in order.

    Raises
    ------
    AnalysisError
        If a pushover crashes or its frame cannot stand, or if the workers cannot be used.
    """
    endings = _endings(cases, Path(folder), jobs, scheduler, time_limit_s, progress, go_on=False)
    return [_result(case, endings[case.key]) for case in cases]


def run_cases_or_errors(
    cases: Sequence[Case[Result]],
    folder: str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit_s: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> list[Result | AnalysisError]:
    """As `run_cases`, but a case's own error stands in for its result, and the rest go on."""
    endings = _endings(cases, Path(folder), jobs, scheduler, time_limit_s, progress, go_on=True)
    results: list[Result | AnalysisError] = []
    for case in cases:
        try:
            results.append(_result(case, endings[case.key]))
        except AnalysisError as error:
            results.append(error)
    return results


def _result(case: Case[Result], ending: Ending) -> Result:
    if isinstance(ending, AnalysisError):
        raise ending
    return case.crashed(ending.messages) if isinstance(ending, Crash) else case.restore(ending)


def _endings(
    cases: Sequence[Case[Any]],
    folder: Path,
    jobs: int | None,
    scheduler: str | None,
    time_limit_s: float | None,
    progress: Callable[[Progress], None] | None,
    *,
    go_on: bool,
) -> dict[str, Ending]:
    """By key. Unless it is to `go_on`, the first case that raises an error stops the rest."""
    from seisrel.campaign._cluster import check_scheduler, execute_on_cluster

    workers = worker_count(jobs)
    if scheduler is not None:
        check_scheduler(scheduler)
    if time_limit_s is not None:
        require_positive(time_limit_s=time_limit_s)
    unique = {case.key: case for case in cases}
    with open_store(folder) as store:
        endings: dict[str, Ending] = {**store.load(unique)}
        costs = {case: case.expected_cpu_s for key, case in unique.items() if key not in endings}
        reused, whole_s, spent_s = len(endings), sum(costs.values()), 0.0

        def report() -> None:
            if progress:
                share = min(spent_s / whole_s, 1.0) if costs else 1.0
                progress(
                    Progress(done=len(endings), total=len(unique), reused=reused, share_done=share)
                )

        report()
        # Longest first, so that no core is left alone with a long case at the end.
        ordered = sorted(costs, key=costs.__getitem__, reverse=True)
        finished = (
            execute(ordered, workers, time_limit_s)
            if scheduler is None
            else execute_on_cluster(ordered, scheduler, jobs, time_limit_s)
        )
        with closing(finished):
            for case, ending in finished:
                if isinstance(ending, dict):
                    store.save(case.key, case.kind, case._solver.stamp, ending)
                elif isinstance(ending, AnalysisError) and not go_on:
                    raise ending
                endings[case.key] = ending
                spent_s += costs[case]
                report()
    return endings
