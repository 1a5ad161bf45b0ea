"""Running some cases again at fine resolution, to show what the standard one costs in accuracy."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle

import numpy as np
import pandas as pd

from seisrel.simulation import Outcome
from seisrel.workflows.common import Runner
from seisrel.workflows.study._histories import Histories
from seisrel.workflows.study._study import Study


def verify_cases(
    study: Study, histories: Mapping[str, Histories], count: int, run: Runner
) -> pd.DataFrame:
    """A row a storey. `difference` is relative to the fine drift, where both runs completed."""
    chosen = _choose_cases(histories, study.intensity_measure.name, count)
    cases = [replace(histories[name].cases[row], resolution="fine") for name, row in chosen]
    run, rows = replace(run, time_limit_s=study.time_limit_s), []
    for (name, row), fine in zip(chosen, run("Verification", {"": cases})[""], strict=True):
        draws, standard = histories[name].draws, histories[name].responses[row]
        comparable = standard.outcome == fine.outcome == Outcome.COMPLETED
        pairs = zip(standard.peak_drifts, fine.peak_drifts, strict=True)
        rows += [
            {
                "frame": name,
                "case": draws["case"][row],
                "record": draws["record"][row],
                "outcome": str(standard.outcome),
                "fine_outcome": str(fine.outcome),
                "storey": storey,
                "drift": drift,
                "fine_drift": fine_drift,
                "difference": drift / fine_drift - 1 if comparable else np.nan,
            }
            for storey, (drift, fine_drift) in enumerate(pairs, start=1)
        ]
    return pd.DataFrame(rows)


def verification_note(table: pd.DataFrame) -> str:
    cases = table.sort_values("fine_drift", ascending=False).drop_duplicates(["frame", "case"])
    sentences = [f"Cases verified at fine resolution: {len(cases)}."]
    for what, rows in (("Peak drifts of all storeys", table), ("Each run's largest", cases)):
        if (sizes := rows["difference"].dropna().abs()).size:
            sentences.append(
                f"{what}: {sizes.median():.1%} apart at the median, {sizes.max():.1%} at most."
            )
    sentences.append(f"Outcomes changed: {(cases['outcome'] != cases['fine_outcome']).sum()}.")
    return " ".join(sentences)


def _choose_cases(
    histories: Mapping[str, Histories], measure_name: str, count: int
) -> list[tuple[str, int]]:
    """Frames and rows, spread evenly over the intensities and taking the frames in turn."""
    orders = [
        (name, np.argsort(each.draws[measure_name].to_numpy(), kind="stable"))
        for name, each in histories.items()
    ]
    runs = len(orders[0][1])
    count = min(count, len(orders) * runs)
    ranks = ((np.arange(count) + 0.5) * runs / count).astype(int)
    return [(name, int(order[rank])) for (name, order), rank in zip(cycle(orders), ranks)]
