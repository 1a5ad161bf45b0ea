"""Trained indices from floor displacements: their file, and estimates by them."""

import dataclasses
import json
import math
from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from pydantic import ConfigDict, ValidationError

from seisrel.assessment import (
    FloorEstimate,
    estimate_from_floors,
    published_floor_estimate,
    soil_spectrum,
)
from seisrel.buildings import AnyFrame, Frame
from seisrel.campaign import Progress
from seisrel.campaign.internal import fingerprint
from seisrel.damage import FloorMotion, Structure
from seisrel.damage.internal import AcrossFrameRegression, FloorCoefficients
from seisrel.errors import AnalysisError, InputError, located
from seisrel.tables import read_text, write_text
from seisrel.workflows.common import Runner
from seisrel.workflows.files import Keys
from seisrel.workflows.training._structures import beyond_the_method, structures

TRAINED_NAME = "floor-indices.json"
OWN, ACROSS = "this frame", "across frames"


class TrainedFrame(Keys):
    """`fits` are by soil and then by index. `reached` is each soil's largest fitted reference."""

    model_config = ConfigDict(strict=False)

    fingerprint: str
    structure: Structure
    fits: dict[str, dict[str, FloorCoefficients]]
    reached: dict[str, float]


class Trained(Keys):
    model_config = ConfigDict(strict=False)

    format: Literal[1] = 1
    reference_dt_s: float
    frames: dict[str, TrainedFrame]
    across: dict[str, AcrossFrameRegression]

    def save(self, path: Path) -> None:
        write_text(self.model_dump_json(indent=1), path)


def _read(path: Path) -> Trained:
    if not path.exists():
        raise InputError("there is no such file; make it with 'seisrel train'")
    try:
        document: Any = json.loads(read_text(path))
        if isinstance(document, dict) and document.get("format", 1) != 1:
            raise InputError(f"its format is {document['format']!r}, not 1; upgrade seisrel")
        return Trained.model_validate(document)
    except (json.JSONDecodeError, ValidationError, RecursionError):
        raise InputError(f"it is no whole {TRAINED_NAME}; run 'seisrel train' again") from None


def floor_estimates(
    frame: AnyFrame,
    motion: FloorMotion,
    folder: str | PathLike[str],
    *,
    soil: str,
    trained: str | PathLike[str] | None = None,
    published_dt_s: float | None = None,
    progress: Callable[[str, Progress], None] | None = None,
) -> list[FloorEstimate]:
    """Estimate a frame's damage from the recorded displacements of its floors, by both indices.

    A frame that was trained on this soil has its own coefficients, and any other those across
    frames.

    Parameters
    ----------
    frame
        The frame that was recorded.
    motion
        The displacements of its floors.
    folder
        It holds the store through which a frame that the training does not know is pushed over.
    soil
        "rock", "medium" or "soft".
    trained
        A floor-indices.json from `run_training`. By default, that in `folder`.
    published_dt_s
        If given, in place of `trained`, the published coefficients are used, and taken to hold at
        this time step, in s.
    progress
        Called with the name of each stage and how far it has come.

    Returns
    -------
    list of FloorEstimate
        One for each index. An index whose coefficients cannot be used is left out, with a note.

    Raises
    ------
    InputError
        If the file is missing, or has no fit that suits this frame and soil.
    AnalysisError
        If neither index can be used, or the pushover ends early.

    References
    ----------
    Naskar (2023).
    """
    soil_spectrum(soil)
    run = Runner(folder=Path(folder), progress=progress)
    if published_dt_s is None:
        ways = _by_training(frame, motion, soil, Path(trained or run.folder / TRAINED_NAME), run)
    elif trained is None:
        structure = _structure(frame, run)
        given = partial(published_floor_estimate, soil=soil, reference_dt_s=published_dt_s)
        ways = [partial(given, structure, motion, index) for index in structure.indices]
    else:
        raise InputError("give either trained coefficients or the published ones' time step")
    found, refusals = [], []
    for way in ways:
        try:
            found.append(way())
        except AnalysisError as error:
            refusals.append(str(error))
    if not found:
        raise AnalysisError(refusals[0])
    notes = [f"There is no estimate by {each}." for each in refusals]
    notes += [f"The frame {each}." for each in beyond_the_method(frame)]
    return [dataclasses.replace(each, notes=(*each.notes, *notes)) for each in found]


def _structure(frame: AnyFrame, run: Runner) -> Structure:
    return structures({"to judge": frame}, run)["to judge"]


def _by_training(
    frame: AnyFrame, motion: FloorMotion, soil: str, path: Path, run: Runner
) -> list[Callable[[], FloorEstimate]]:
    with located(path):
        trained, key = _read(path), frame_fingerprint(frame)
        known = next((each for each in trained.frames.values() if each.fingerprint == key), None)
        own = known.fits.get(soil, {}) if known else {}
        fits: dict[str, Any] = own or dict(trained.across)
        indices = [index for index in fits if (index < "3D") == isinstance(frame, Frame)]
        if not indices:
            raise InputError(
                f"it has no fit of this frame on {soil} soil, and none across frames like it; "
                "train on this frame and soil"
            )
    structure, basis = known.structure if known else _structure(frame, run), OWN if own else ACROSS
    step_s, reached = trained.reference_dt_s, known.reached[soil] if known and own else math.inf
    return [
        partial(estimate_from_floors, structure, motion, i, soil, fits[i], step_s, basis, reached)
        for i in indices
    ]


def frame_fingerprint(frame: AnyFrame) -> str:
    return fingerprint([frame, frame.seismic_detailing])
