"""Training the indices from floor displacements by both stages, and judging them on unseen runs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seisrel.assessment import REFERENCE_DT_S
from seisrel.campaign import Progress
from seisrel.damage import Structure
from seisrel.damage.internal import (
    DAMAGE_SCALES,
    NASKAR_REGRESSIONS,
    STAGE_TWO_FITS,
    AcrossFrameRegression,
    FloorCoefficients,
    LeastSquares,
    damage_state_thresholds,
    fit_stage_one,
    predictors,
    scores,
)
from seisrel.errors import AnalysisError
from seisrel.workflows.common import Runner, workflow, write_tables
from seisrel.workflows.training._file import Training
from seisrel.workflows.training._histories import training_runs
from seisrel.workflows.training._structures import beyond_the_method, structures
from seisrel.workflows.training._trained import (
    ACROSS,
    OWN,
    TRAINED_NAME,
    Trained,
    TrainedFrame,
    frame_fingerprint,
)

TRAINING_PAGE = "training.html"
_TABLES = ("runs", "frame_fits", "across_fits", "estimates", "accuracy", "confusion")
_FEWEST_FRAMES, _NEARLY = 4, 0.8


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TrainingResults:
    """The fits of a training and their accuracy. docs/floor-indices.md gives the tables' columns.

    Each table that applies is also in `folder`, as in training_accuracy.csv, beside
    floor-indices.json.

    Attributes
    ----------
    training
        What was run.
    folder
        Where the files are.
    structures
        What the indices need to know of each frame, by its name.
    runs
        Each time-history analysis, with its reference index from the members and the terms of each
        index.
    frame_fits
        The coefficients of each frame, soil and index.
    across_fits
        The regressions of those coefficients across frames.
    estimates
        The estimate of each run that is used, by each index and each set of coefficients.
    accuracy
        The shares of runs put in the right damage state, and in too mild a one.
    confusion
        The counts of runs by their true and estimated states.
    notes
        What was left out or extrapolated. Read them before relying on the numbers.
    """

    training: Training
    folder: Path
    structures: dict[str, Structure]
    runs: pd.DataFrame
    frame_fits: pd.DataFrame
    across_fits: pd.DataFrame
    estimates: pd.DataFrame
    accuracy: pd.DataFrame
    confusion: pd.DataFrame
    notes: list[str]


@workflow
def run_training(
    training: Training,
    folder: str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str, Progress], None] | None = None,
) -> TrainingResults:
    """Fit the indices to each frame's own analyses and then across frames, and judge the fits.

    The coefficients go into floor-indices.json, which `floor_estimates` reads.
    `seisrel.report.write_training_report` makes the report from the results.

    Parameters
    ----------
    training
        The frames, records and soils.
    folder
        Where the store and the results go. It is made if need be.
    jobs
        Worker processes; by default one a core. On a cluster, the most cases at a time.
    scheduler
        The address of a Dask scheduler, as in tcp://HOST:PORT, whose workers run the analyses.
    progress
        Called with the name of each stage and how far it has come.

    Returns
    -------
    TrainingResults
        The tables and the notes.

    Raises
    ------
    AnalysisError
        If a frame's pushover ends early, or its runs cannot settle a fit.

    References
    ----------
    Naskar (2023).
    """
    folder = Path(folder)
    run = Runner(folder=folder, jobs=jobs, scheduler=scheduler, progress=progress)
    found = structures(training.frames, run)
    runs = training_runs(training, found, run)
    stale = [TRAINING_PAGE, TRAINED_NAME, *(f"training_{name}.csv" for name in _TABLES)]
    write_tables(folder, {"training_runs": runs}, stale)

    notes = [*training.notes, *_notes(training, runs)]
    frame_fits = pd.DataFrame(_frame_fits(training, found, runs[runs["used"]]))
    across, across_fits = _across(training, found, frame_fits, notes)
    own = {
        (row["frame"], row["soil"], row["index"]): FloorCoefficients(
            *map(row.get, FloorCoefficients._fields)
        )
        for row in frame_fits.to_dict("records")
    }
    if wrong := [" ".join(key) for key, fit in own.items() if min(fit[:2]) <= 0]:
        notes.append(
            f"Estimates refuse these fits, for a coefficient below zero: {'; '.join(wrong)}."
        )
    notes += dict.fromkeys(
        f"{fit['frame']} on {fit['soil']} soil was fitted only up to a reference of "
        f"{fit['reached']:.2f}, so its worst states are extrapolated. Raise runs_a_record."
        for fit in frame_fits.to_dict("records")
        if fit["reached"]
        < _NEARLY * damage_state_thresholds(DAMAGE_SCALES[fit["index"][:2]])["collapse"]
    )
    estimates = pd.concat(_estimates(training, found, runs[runs["used"]], own, across))
    tables = dict(
        zip(_TABLES, (runs, frame_fits, across_fits, estimates, *scores(estimates)), strict=True)
    )
    write_tables(folder, {f"training_{name}": table for name, table in tables.items()})
    frames = {
        name: TrainedFrame(
            fingerprint=frame_fingerprint(training.frames[name]),
            structure=structure,
            fits={s: {i: own[name, s, i] for i in structure.indices} for s in training.soils},
            reached=frame_fits[frame_fits["frame"] == name]
            .groupby("soil")["reached"]
            .max()
            .to_dict(),
        )
        for name, structure in found.items()
    }
    Trained(reference_dt_s=REFERENCE_DT_S, frames=frames, across=across).save(folder / TRAINED_NAME)
    return TrainingResults(
        training=training, folder=folder, structures=found, notes=notes, **tables
    )


def _terms(runs: pd.DataFrame, index: str) -> np.ndarray:
    return np.asarray(runs[[f"x_{index[-1]}", f"y_{index[-1]}"]].to_numpy(float))


def _statistics(fit: LeastSquares) -> dict[str, Any]:
    return {name: value for name, value in vars(fit).items() if name not in ("values", "t")}


def _frame_fits(
    training: Training, found: Mapping[str, Structure], used: pd.DataFrame
) -> Iterator[dict[str, Any]]:
    seen = used[~used["record"].isin(training.unseen_records)]
    for run in seen[seen["reference"].isna()].itertuples():
        raise AnalysisError(
            f"frame '{run.frame}' on {run.soil} soil: no record brought it to collapse, as "
            "training_runs.csv shows; raise runs_a_record"
        )
    for name, structure in found.items():
        for soil, index in ((s, i) for s in training.soils for i in structure.indices):
            runs = seen[(seen["frame"] == name) & (seen["soil"] == soil)]
            try:
                fitted, fit = fit_stage_one(
                    index, _terms(runs, index), runs["reference"].to_numpy()
                )
            except (AnalysisError, KeyError):
                raise AnalysisError(
                    f"frame '{name}' on {soil} soil: {len(runs)} runs short of collapse cannot "
                    f"settle {index}; add records, or raise runs_a_record"
                ) from None
            more = {"reached": runs["reference"].max()} | _statistics(fit)
            t = {f"t_{key}": value for key, value in zip(fitted._fields, fit.t, strict=False)}
            yield ({"frame": name, "soil": soil, "index": index} | fitted._asdict() | t | more)


def _across(
    training: Training, found: Mapping[str, Structure], frame_fits: pd.DataFrame, notes: list[str]
) -> tuple[dict[str, AcrossFrameRegression], pd.DataFrame]:
    seen = frame_fits[~frame_fits["frame"].isin(training.unseen_frames)]
    if seen["frame"].nunique() < _FEWEST_FRAMES:
        notes.append(
            f"There is no fit across frames, which needs {_FEWEST_FRAMES} or more to train on."
        )
        return {}, pd.DataFrame()
    across, rows = {}, []
    for index, fitted in seen.groupby("index"):
        described = pd.DataFrame(predictors(found[f.frame], f.soil) for f in fitted.itertuples())
        try:
            across[index], fits = STAGE_TWO_FITS[training.across](index, described, fitted)
        except AnalysisError as error:
            notes.append(f"{index} has no fit across frames: {error}. Add frames of other shapes.")
            continue
        rows += [
            {"index": index, "coefficient": name, "predictor": key, "factor": factor, "t": t}
            | _statistics(fit)
            for name, fit in fits.items()
            for (key, factor), t in zip(across[index].factors[name].items(), fit.t, strict=True)
        ]
    return across, pd.DataFrame(rows)


def _estimates(
    training: Training,
    found: Mapping[str, Structure],
    used: pd.DataFrame,
    own: Mapping[tuple[str, str, str], FloorCoefficients],
    across: Mapping[str, AcrossFrameRegression],
) -> Iterator[pd.DataFrame]:
    for (name, soil), runs in used.groupby(["frame", "soil"], sort=False):
        described = predictors(found[name], soil)
        for index in found[name].indices:
            fits = {OWN: own[name, soil, index]}
            fits |= {ACROSS: across[index].at(described)} if index in across else {}
            fits |= {"published": NASKAR_REGRESSIONS[index].at(described)}
            for basis, fit in fits.items():
                yield runs[["frame", "soil", "record", "pga_g", "reference"]].assign(
                    index=index,
                    basis=basis,
                    # A frame's own fit has seen it, and the published one has seen nothing of ours.
                    frame_seen=basis == OWN
                    or (basis == ACROSS and name not in training.unseen_frames),
                    record_seen=~runs["record"].isin(training.unseen_records)
                    & (basis != "published"),
                    estimate=(_terms(runs, index) @ fit[:2] + fit.offset).clip(0),
                )


def _notes(training: Training, runs: pd.DataFrame) -> Iterator[str]:
    for name, frame in training.frames.items():
        yield from (f"{name} {each}." for each in beyond_the_method(frame))
    left_out = runs["outcome"][~runs["used"]].replace("completed", "beyond the last state's range")
    if len(left_out):
        counts = ", ".join(f"{count} {why}" for why, count in left_out.value_counts().items())
        yield f"Of {len(runs)} runs, these are in no fit and no accuracy: {counts}."
    if not training.unseen_records:
        yield "With no unseen_records, every trained accuracy is on the runs that were fitted."
    yield f"The published coefficients are judged as if trained at a step of {REFERENCE_DT_S:g} s."
