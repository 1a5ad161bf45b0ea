"""Running the stages of a study through one store."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

from seisrel.campaign import Case, Progress, run_cases
from seisrel.campaign.internal import Result, holding, run_cases_or_errors
from seisrel.errors import AnalysisError

_Given = ParamSpec("_Given")
_Found = TypeVar("_Found")


@dataclass(frozen=True, kw_only=True)
class Runner:
    """Runs groups of cases as one stage of the progress, and gives the results by group."""

    folder: Path
    jobs: int | None = None
    scheduler: str | None = None
    progress: Callable[[str, Progress], None] | None = None
    time_limit_s: float | None = None

    def __call__(
        self, stage: str, groups: Mapping[str, Sequence[Case[Result]]]
    ) -> dict[str, list[Result]]:
        return self._by_group(run_cases, stage, groups)

    def or_errors(
        self, stage: str, groups: Mapping[str, Sequence[Case[Result]]]
    ) -> dict[str, list[Result | AnalysisError]]:
        """An analysis that fails has its error in place of a result, and the others go on."""
        return self._by_group(run_cases_or_errors, stage, groups)

    def _by_group(
        self,
        run: Callable[..., list[_Found]],
        stage: str,
        groups: Mapping[str, Sequence[Case[Result]]],
    ) -> dict[str, list[_Found]]:
        cases = [case for group in groups.values() for case in group]
        found = iter(
            run(
                cases,
                self.folder,
                jobs=self.jobs,
                scheduler=self.scheduler,
                time_limit_s=self.time_limit_s,
                progress=partial(self.progress, stage) if self.progress and cases else None,
            )
        )
        return {name: [next(found) for _ in group] for name, group in groups.items()}


def workflow(run: Callable[_Given, Result]) -> Callable[_Given, Result]:
    """Holds its `folder` and its workers throughout, so no other run slips in between stages."""

    @wraps(run)
    def held(*arguments: _Given.args, **options: _Given.kwargs) -> Result:
        from seisrel.campaign.internal import keeping_workers

        given = inspect.signature(run).bind(*arguments, **options).arguments
        with holding(Path(given["folder"])), keeping_workers():
            return run(*arguments, **options)

    return held
