"""Assembling the report of a training of the indices from floor displacements."""

from pathlib import Path

import pandas as pd

from seisrel.damage.internal import DAMAGE_SCALES, damage_state_thresholds
from seisrel.report._figure import Image, colour, finish, new_axes, report_style
from seisrel.report._html import write_page
from seisrel.workflows import TrainingResults
from seisrel.workflows.internal import TRAINING_PAGE


def write_training_report(results: TrainingResults) -> Path:
    """Write the report of a training of the indices from floor displacements.

    Parameters
    ----------
    results
        From `seisrel.workflows.run_training`.

    Returns
    -------
    Path
        training.html, in the results' folder.
    """
    with report_style():
        groups = results.estimates.groupby(["basis", "index"], sort=False)
        images = [_against_reference(basis, index, runs) for (basis, index), runs in groups]
    return write_page(
        "training.html", results.folder / TRAINING_PAGE, results=results, images=images
    )


def _against_reference(basis: str, index: str, runs: pd.DataFrame) -> Image:
    axes = new_axes("Reference index, from the members", "Estimate, from the floors")
    seen = runs["frame_seen"] & runs["record_seen"]
    for label, shade, rows in (
        ("Runs in the fit", "#888888", runs[seen]),
        ("Runs not in the fit", colour(0), runs[~seen]),
    ):
        if len(rows):
            axes.plot(rows["reference"], rows["estimate"], ".", color=shade, ms=4, label=label)
    axes.axline((0, 0), slope=1, color="black", linewidth=0.8, label="Equal")
    starts = list(damage_state_thresholds(DAMAGE_SCALES[index[:2]]).values())
    axes.set(xticks=starts, yticks=starts, xlim=(0, None), ylim=(0, None))
    axes.grid(linewidth=0.4)
    return finish(axes, f"{index}, coefficients: {basis}")
