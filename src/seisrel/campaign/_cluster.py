"""Running cases on the workers of a Dask scheduler, which share no files with this machine."""

import importlib.util
import logging
import pickle
import re
import time
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

from seisrel.campaign._cases import Case
from seisrel.campaign._parcel import installation, pack
from seisrel.campaign._pool import ATTEMPTS, Crash, Ending, WorkersError, time_limit_s
from seisrel.campaign._remote import Reply, run_parcel
from seisrel.errors import AnalysisError, InputError

_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:]+\]):(\d{1,5})")
_PATIENCE_KEY, _PATIENCE_S = "distributed.scheduler.no-workers-timeout", 60.0
_PATIENCE_VARIABLE = "DASK_DISTRIBUTED__SCHEDULER__NO_WORKERS_TIMEOUT"
# Each case carries its record, so the scheduler is given only enough to keep the workers busy,
# and to show an adaptive cluster that there is work.
_CASES_A_THREAD, _LEAST_SUBMITTED = 3, 64
_POLL_S, _RECOUNT_S, _FETCH_S = 0.02, 1.0, 10.0


def check_scheduler(address: str) -> None:
    if not ((found := _ADDRESS.fullmatch(address)) and 0 < int(found[1]) < 2**16):
        raise InputError(
            f"scheduler is '{address}'; give the address that 'dask scheduler' prints, as in "
            "tcp://HOST:8786"
        )
    if importlib.util.find_spec("distributed") is None:
        raise InputError("a scheduler needs Dask; run: pip install distributed")


def execute_on_cluster(
    cases: Sequence[Case[Any]], address: str, jobs: int | None, limit_s: float | None
) -> Generator[tuple[Case[Any], Ending], None, None]:
    """Each case with its result, as it finishes. Dask itself reruns those of a lost worker."""
    if not cases:
        return
    waiting, attempts = deque(cases), Counter[Case[Any]]()
    with _connected(address) as client:
        try:
            for case, result in _results(
                client, _WorkerCount(client, address), waiting, jobs, limit_s
            ):
                attempts[case] += 1
                if isinstance(result, Crash) and attempts[case] < ATTEMPTS:
                    waiting.append(case)
                else:
                    yield case, result
        except (OSError, CancelledError):
            raise _lost(address) from None


def _connected(address: str) -> Any:
    import distributed

    try:
        return distributed.Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ImportError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({str(error) or type(error).__name__}); "
            "check the address, that the scheduler is running, and any firewall between"
        ) from None


def _lost(address: str) -> WorkersError:
    return WorkersError(f"the scheduler at {address} was lost; start it, and run again to resume")


class _WorkerCount:
    """Counts the workers' threads, and gives up on a cluster that stays without any."""

    def __init__(self, client: Any, address: str) -> None:
        import dask.config
        import dask.utils

        self._client, self._address = client, address
        given = dask.config.get(_PATIENCE_KEY, None)
        try:
            self._patience_s = _PATIENCE_S if given is None else dask.utils.parse_timedelta(given)
        except (KeyError, ValueError, IndexError):
            raise InputError(f"{_PATIENCE_VARIABLE} is '{given}'; give a time, as in 2h") from None
        self._threads, self._counted_s = 0, -_RECOUNT_S
        self._empty_since_s: float | None = None

    def threads(self) -> int:
        if self._client.status != "running":
            raise _lost(self._address)
        if (now_s := time.monotonic()) - self._counted_s < _RECOUNT_S:
            return self._threads
        self._threads, self._counted_s = sum(self._client.nthreads().values()), now_s
        empty = f"the scheduler at {self._address} has no workers"
        if self._threads:
            self._empty_since_s = None
        elif self._empty_since_s is None:
            self._empty_since_s = now_s
            logging.getLogger("seisrel").warning("Waiting up to %g s: %s.", self._patience_s, empty)
        elif now_s - self._empty_since_s > self._patience_s:
            raise WorkersError(
                f"{empty}; start some with 'dask worker {self._address}', and run again to "
                f"resume. To wait for a queue, set {_PATIENCE_VARIABLE}=2h"
            )
        return self._threads


@dataclass(frozen=True)
class _Call:
    """Calls `run_parcel` when unpickled.

    Dask so sees only bytes: the scheduler needs no seisrel, and on a worker without it the task
    fails with an error that comes back here.
    """

    parcel: bytes
    limit_s: float

    def __reduce__(self) -> tuple[Any, ...]:
        return run_parcel, (installation(), self.parcel, self.limit_s)


def _results(
    client: Any,
    workers: _WorkerCount,
    waiting: deque[Case[Any]],
    jobs: int | None,
    limit_s: float | None,
) -> Iterator[tuple[Case[Any], Ending]]:
    running: dict[Any, Case[Any]] = {}
    while waiting or running:
        room = max(_CASES_A_THREAD * workers.threads(), _LEAST_SUBMITTED)
        while waiting and len(running) < min(room, jobs or room):
            case = waiting.popleft()
            call = pickle.dumps(_Call(pack(case), time_limit_s(case, limit_s)))
            # A key of its own, or a second attempt would be answered with the first one's crash.
            running[client.submit(pickle.loads, call, key=f"seisrel-{uuid4().hex}")] = case
        done = [future for future in running if future.done()]
        for future in done:
            if (result := _result(future)) is not None:
                yield running.pop(future), result
        if not done:
            time.sleep(_POLL_S)


def _result(future: Any) -> Ending | None:
    """None if the worker was lost with the result, which Dask then computes again."""
    from distributed import KilledWorker

    try:
        reply: Reply = future.result(timeout=_FETCH_S)
    except TimeoutError:
        return None
    except KilledWorker:
        return Crash("every Dask worker that took this analysis was lost")
    except Exception as error:
        if future.status != "error":
            raise
        raise WorkersError(
            f"a worker cannot run seisrel's analyses ({type(error).__name__}: {error}); check "
            f"that every worker has {installation()} and a temporary folder that it can write to"
        ) from None
    if isinstance(reply, dict | Crash | AnalysisError) and not isinstance(reply, WorkersError):
        return reply
    raise reply
