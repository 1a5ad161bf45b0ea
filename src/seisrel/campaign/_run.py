"""Running only the cases that the store lacks, and storing each as it ends."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.campaign._cases import Case, Result
from seisrel.campaign._store import open_store
from seisrel.errors import require_between, require_positive
from seisrel.simulation.internal import solver_version


@dataclass(frozen=True, kw_only=True)
class Progress:
    """`done` includes the `reused` cases; `share_done` is of the expected work in this run."""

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
    """The result of every case, in order, from the store in `folder` or from `jobs` workers.

    A case whose worker dies or passes the time limit is tried once more and then reported as
    crashed. Crashes are not stored, so the next run tries them again.

    With the address of a Dask `scheduler`, its workers run the cases, at most `jobs` at a time.
    The store stays here.
    """
    from seisrel.campaign._cluster import check_scheduler, execute_on_cluster
    from seisrel.campaign._pool import Crash, execute

    workers = worker_count(jobs)
    if scheduler is not None:
        check_scheduler(scheduler)
    if time_limit_s is not None:
        require_positive(time_limit_s=time_limit_s)
    unique = {case.key: case for case in cases}
    with open_store(Path(folder)) as store:
        results: dict[str, dict[str, Any] | Crash] = {**store.load(unique)}
        costs = {case: case.expected_cpu_s for key, case in unique.items() if key not in results}
        reused, whole_s, spent_s = len(results), sum(costs.values()), 0.0

        def report() -> None:
            if progress:
                share = min(spent_s / whole_s, 1.0) if costs else 1.0
                progress(
                    Progress(done=len(results), total=len(unique), reused=reused, share_done=share)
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
            for case, result in finished:
                if not isinstance(result, Crash):
                    store.save(case.key, case.kind, solver_version(), result)
                results[case.key] = result
                spent_s += costs[case]
                report()
    return [
        case.crashed(result.messages) if isinstance(result, Crash) else case.restore(result)
        for case, result in ((case, results[case.key]) for case in cases)
    ]
