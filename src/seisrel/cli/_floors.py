"""The commands that judge a building by the displacements of its floors."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seisrel.cli._options import Jobs, Out, Scheduler, StudyFile, results_folder
from seisrel.cli._output import AsJson, print_json, print_table, progress_display

if TYPE_CHECKING:
    from seisrel.workflows import TrainingResults


def train(
    study: StudyFile,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Train the damage indices that need only floor displacements."""
    from seisrel.cli._workflows import run_file

    results: TrainingResults = run_file("train", study, out, jobs=jobs, scheduler=scheduler)
    from seisrel.report import write_training_report

    report, rows = write_training_report(results), results.accuracy.to_dict("records")
    if as_json:
        print_json({"accuracy": rows, "notes": results.notes, "report": str(report)})
        return
    print_table(
        ("Index", "Coefficients", "Frames", "Records", "Runs", "Right state", "Too mild"),
        (
            (
                *(row["index"], row["basis"]),
                *("seen" if row[key] else "unseen" for key in ("frame_seen", "record_seen")),
                *(str(row["runs"]), f"{row['accuracy']:.0%}", f"{row['too_mild']:.0%}"),
            )
            for row in rows
        ),
        names=4,
    )
    print("", *(f"Note: {note}" for note in results.notes), f"\nReport: {report}", sep="\n")


def floors(
    study: StudyFile,
    motion: Annotated[Path, typer.Argument(metavar="MOTION", help="The floors' displacements.")],
    soil: Annotated[str, typer.Option(metavar="NAME", help="rock, medium or soft.")],
    frame: Annotated[
        str | None, typer.Option(metavar="NAME", help="Default: the only one.")
    ] = None,
    trained: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A floor-indices.json. Default: the study's own."),
    ] = None,
    published_dt: Annotated[
        float | None,
        typer.Option(metavar="S", help="Use Naskar's coefficients, as if trained at this step."),
    ] = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Estimate a frame's damage state from the recorded displacements of its floors."""
    from seisrel.damage import read_floor_motion
    from seisrel.workflows import floor_estimates
    from seisrel.workflows.internal import load_frames

    recorded = read_floor_motion(motion)
    chosen = load_frames(study).one(frame, "--frame {}")
    with progress_display() as progress:
        found = floor_estimates(
            *(chosen, recorded, results_folder(study, out)),
            soil=soil,
            trained=trained,
            published_dt_s=published_dt,
            progress=progress,
        )
    if as_json:
        print_json([dataclasses.asdict(each) for each in found])
        return
    print_table(
        ("Index", "Coefficients", "State", "Value"),
        ((each.index, each.basis, each.state, f"{each.value:.2f}") for each in found),
        names=3,
    )
    seconds = (len(recorded.displacements_m) - 1) * recorded.dt_s
    print(f"\nThe record lasts {seconds:.1f} s. Its largest drift is {found[0].peak_drift:.3%}.")
    for note in dict.fromkeys(note for each in found for note in each.notes):
        print(f"Note: {note}")
