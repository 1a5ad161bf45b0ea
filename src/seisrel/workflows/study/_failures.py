"""Frames that fail at some step of a study, and going on without them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeVar

from seisrel.campaign import Case
from seisrel.campaign.internal import Result
from seisrel.errors import AnalysisError, located
from seisrel.workflows.common import Runner

_Value = TypeVar("_Value")


class Step(StrEnum):
    """Where a frame can fail. A time history that merely ends badly is a result, not a failure."""

    PUSHOVERS = "pushovers"
    CAPACITIES = "capacities"
    TIME_HISTORIES = "time histories"
    GRAVITY = "gravity"
    CORRECTION = "correction"
    FITS = "fits"
    INTERVALS = "intervals"


@dataclass(frozen=True, kw_only=True)
class FrameFailure:
    """Why a frame has no assessment. The `reason` does not name the frame."""

    frame: str
    step: Step
    reason: str


def frame_place(name: str) -> str:
    """How a message names a frame."""
    return f"frame '{name}'"


@dataclass(eq=False)
class FrameRunner:
    """Takes the frames of a study through its steps, and leaves behind each that fails.

    With `stop_at_failure`, one failure leaves them all behind, so the later steps do nothing.
    """

    run: Runner
    stop_at_failure: bool
    failures: dict[str, FrameFailure] = field(default_factory=dict)

    def __call__(
        self, step: Step, stage: str, cases: Mapping[str, Sequence[Case[Result]]]
    ) -> dict[str, list[Result]]:
        """Both are by frame. One that has failed, now or before, has no results."""
        found = self.run.or_errors(stage, dict(self.remaining(cases)))
        results = {}
        for name, endings in self.remaining(found):
            results[name] = [each for each in endings if not isinstance(each, AnalysisError)]
            if errors := [each for each in endings if isinstance(each, AnalysisError)]:
                reason = str(errors[0])
                # Equal frames share one analysis, whose error may bear the name of any of them.
                for other in cases:
                    reason = reason.removeprefix(f"{frame_place(other)}: ")
                self.failures[name] = FrameFailure(frame=name, step=step, reason=reason)
        return dict(self.remaining(results))

    def remaining(self, by_frame: Mapping[str, _Value]) -> Iterator[tuple[str, _Value]]:
        """The items of the frames that are to go on. A failure during the loop counts at once."""
        for name, value in by_frame.items():
            if name not in self.failures and not (self.failures and self.stop_at_failure):
                yield name, value

    @contextmanager
    def catching(self, name: str, step: Step) -> Iterator[None]:
        """An `AnalysisError` inside becomes the frame's failure. Bad input is still raised."""
        with located(frame_place(name)):
            try:
                yield
            except AnalysisError as error:
                self.failures[name] = FrameFailure(frame=name, step=step, reason=str(error))
