"""Starting again, in a finer form, the time histories of a batch that did not converge."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from seisrel.errors import InputError
from seisrel.simulation._response import Outcome, Response
from seisrel.simulation._solver import AnyModel, Solver, TimeHistory, Trace

_Model = TypeVar("_Model", bound=AnyModel)


class Attempt(NamedTuple, Generic[_Model]):
    analysis: TimeHistory[_Model]
    response: Response
    trace: Trace | None


def until_converged(
    solver: Solver, batch: Sequence[Iterator[TimeHistory[_Model]]]
) -> list[list[Attempt[_Model]]]:
    """Each case yields its analysis, and then its restarts. Returns every attempt of each.

    An attempt's `cpu_s` is its share of its batch, the assembly of the models included.
    """
    attempts: list[list[Attempt[_Model]]] = [[] for _ in batch]
    waiting = list(range(len(batch)))
    while True:
        start_s = time.process_time()
        analyses = {case: each for case in waiting if (each := next(batch[case], None))}
        if not analyses:
            return attempts
        for analysis in analyses.values():
            require_support(solver, analysis.model)
        results = solver.time_histories(list(analyses.values()))
        cpu_s = (time.process_time() - start_s) / len(analyses)
        for (case, analysis), (response, trace) in zip(analyses.items(), results, strict=True):
            attempts[case].append(Attempt(analysis, replace(response, cpu_s=cpu_s), trace))
        waiting = [case for case in analyses if not _converged(attempts[case][-1])]


def require_support(solver: Solver, model: AnyModel) -> None:
    if not solver.supports(model):
        raise InputError(f"the {solver.name} solver cannot analyse this model; use OpenSees")


def furthest(attempts: Sequence[Attempt[_Model]]) -> Attempt[_Model]:
    """The one that converged, or else the one that got furthest into the record."""
    if _converged(attempts[-1]):
        return attempts[-1]
    return max(attempts, key=lambda each: each.response.time_reached_s)


def with_restarts(final: Response, attempts: Sequence[Attempt[_Model]]) -> Response:
    """With the time of all attempts, and among its `retries` the times that it began again."""
    restarts = {"finer restart": len(attempts) - 1} if len(attempts) > 1 else {}
    cpu_s = sum(each.response.cpu_s for each in attempts)
    return replace(final, retries=final.retries | restarts, cpu_s=cpu_s)


def _converged(attempt: Attempt[_Model]) -> bool:
    return attempt.response.outcome is not Outcome.UNCONVERGED
