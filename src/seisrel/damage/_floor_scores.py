"""How often an index from floor displacements gives the reference's damage state."""

import numpy as np
import pandas as pd

from seisrel.damage._floor_coefficients import DAMAGE_SCALES
from seisrel.damage._floor_fits import agreement
from seisrel.damage._scales import damage_state_thresholds

GROUPS = ["index", "basis", "frame_seen", "record_seen"]


def scores(estimates: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables of accuracy and of confusion."""
    accuracy, confusion = [], []
    for key, runs in estimates.groupby(GROUPS):
        group = dict(zip(GROUPS, key, strict=True))
        starts = damage_state_thresholds(DAMAGE_SCALES[group["index"][:2]])
        edges = [*starts.values(), np.inf]
        counts = np.histogram2d(runs["reference"], runs["estimate"], (edges, edges))[0].astype(int)
        right, recalls, precisions = agreement(counts)
        errors = runs["estimate"] - runs["reference"]
        accuracy.append(
            group
            | {"runs": len(runs), "accuracy": right}
            | {"too_mild": np.tril(counts, -1).sum() / len(runs)}
            | {"mean_error": errors.mean(), "rms_error": np.sqrt((errors**2).mean())}
        )
        confusion += [
            group
            | {"reference_state": state, **dict(zip(starts, row, strict=True))}
            | {"recall": recall, "precision": precision}
            for state, row, recall, precision in zip(
                starts, counts, recalls, precisions, strict=True
            )
        ]
    return pd.DataFrame(accuracy), pd.DataFrame(confusion)
