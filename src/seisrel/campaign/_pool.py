"""Running cases in worker processes that may die or hang."""

import os
import tempfile
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pebble
from loky.backend import get_context

from seisrel.campaign._cases import Case
from seisrel.campaign._worker import run_case, start_worker
from seisrel.errors import AnalysisError, SeisrelError

# OpenSees leaks a little with every model it builds.
CASES_A_WORKER = 100
# A worker may have been killed for reasons of the machine's, so one death proves nothing.
ATTEMPTS = 2
START_UP_S = 60.0
_LONGEST_MESSAGE = 2000

_Sized = tuple[int, pebble.ProcessPool]
_idle: ContextVar[list[_Sized] | None] = ContextVar("idle", default=None)


class WorkersError(AnalysisError):
    """The fault is the machines', and no case's."""


@dataclass(frozen=True)
class Crash:
    messages: str

    @classmethod
    def with_log(cls, cause: str, log: Path) -> "Crash":
        printed = log.read_text(errors="replace")[:_LONGEST_MESSAGE] if log.exists() else ""
        return cls(f"{cause}\n{printed}".strip())


# What becomes of a case: its result as data, a crash, or the error that its analysis raised.
Ending = dict[str, Any] | Crash | AnalysisError


def time_limit_s(case: Case[Any], given_s: float | None) -> float:
    """Generous, so that only a hung worker meets it."""
    return given_s or 60 + 50 * case.expected_cpu_s


def execute(
    cases: Sequence[Case[Any]], jobs: int, limit_s: float | None
) -> Generator[tuple[Case[Any], Ending], None, None]:
    """Each case with its result, as it finishes."""
    waiting = deque(cases)
    attempts = dict.fromkeys(cases, 0)
    with tempfile.TemporaryDirectory(prefix="seisrel-", ignore_cleanup_errors=True) as logs:
        while waiting:
            for case, result in _one_pool(waiting, jobs, limit_s, Path(logs)):
                attempts[case] += 1
                if isinstance(result, Crash) and attempts[case] < ATTEMPTS:
                    waiting.append(case)
                else:
                    yield case, result


def _one_pool(
    waiting: deque[Case[Any]], jobs: int, limit_s: float | None, logs: Path
) -> Iterator[tuple[Case[Any], Ending]]:
    """Take cases from `waiting` until it is empty or the pool itself breaks."""
    workers, pool = _take_pool(min(jobs, len(waiting)), jobs)
    is_sound = False
    running: dict[Future[Any], Case[Any]] = {}
    try:
        while waiting or running:
            while waiting and len(running) <= workers and pool.active:
                case = waiting.popleft()
                arguments = [case, logs / case.key]
                timeout_s = time_limit_s(case, limit_s)
                running[pool.schedule(run_case, args=arguments, timeout=timeout_s)] = case
            if not running:
                raise WorkersError("the worker processes do not start; run again to resume")
            longest_s = max(time_limit_s(case, limit_s) for case in running.values())
            done = wait(running, longest_s + START_UP_S, FIRST_COMPLETED).done
            for future in done:
                case = running.pop(future)
                yield case, _result(future, logs / case.key)
            if not (done and pool.active):
                for case in running.values():
                    yield case, Crash("the workers stopped answering")
                return
        is_sound = True
    finally:
        if is_sound and (idle := _idle.get()) is not None:
            idle.append((workers, pool))
        else:
            _stop(pool)


@contextmanager
def keeping_workers() -> Iterator[None]:
    """Workers wait between the stages inside, since a new one takes seconds to load."""
    if _idle.get() is not None:
        yield
        return
    idle: list[_Sized] = []
    token = _idle.set(idle)
    try:
        yield
    finally:
        _idle.reset(token)
        for _, pool in idle:
            _stop(pool)


def _take_pool(fewest: int, most: int) -> _Sized:
    if idle := _idle.get():
        workers, pool = idle.pop()
        if fewest <= workers <= most and pool.active:
            return workers, pool
        _stop(pool)
    return fewest, pebble.ProcessPool(
        max_workers=fewest,
        max_tasks=CASES_A_WORKER,
        initializer=start_worker,
        initargs=[os.getpid()],
        # Starts clean like "spawn", but does not run the user's script again.
        context=get_context("loky"),
    )


def _stop(pool: pebble.ProcessPool) -> None:
    pool.stop()  # type: ignore[no-untyped-call]
    pool.join()


def _result(future: Future[dict[str, Any]], log: Path) -> Ending:
    try:
        return future.result()
    except AnalysisError as error:
        return error
    except SeisrelError:
        raise
    except TimeoutError:
        cause = "the analysis passed its time limit"
    except pebble.ProcessExpired as error:
        cause = f"the worker died with status {error.exitcode}"
    except BrokenExecutor:
        cause = "the workers stopped answering"
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
    return Crash.with_log(cause, log)
