"""Running the stages of a study through one store."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, wraps
from pathlib import Path
from typing import ParamSpec

from seisrel.campaign import Progress, run_cases
from seisrel.campaign.internal import Case, Result, holding

_Given = ParamSpec("_Given")


@dataclass(frozen=True, kw_only=True)
class Runner:
    folder: Path
    jobs: int | None = None
    scheduler: str | None = None
    progress: Callable[[str, Progress], None] | None = None
    time_limit_s: float | None = None

    def __call__(
        self, stage: str, groups: Mapping[str, Sequence[Case[Result]]]
    ) -> dict[str, list[Result]]:
        cases = [case for group in groups.values() for case in group]
        found = iter(
            run_cases(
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
