"""The indices from floor displacements, trained on seven frames and judged on three others.

Usage: python run.py. It resumes, and writes its tables to results/.
"""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from seisrel.design import design_frame
from seisrel.report import write_training_report
from seisrel.workflows import load_study, load_training, run_training

HERE = Path(__file__).parent
EXAMPLE = HERE.parent / "floors.toml"
# Storeys, bays, storey height and bay width. Those of 2 and 5 storeys are from Naskar's Table 3.1.
SEEN = [(2, 2, 3, 4), (2, 3, 3.5, 5), (2, 4, 3, 4), (3, 2, 3.5, 4.5), (4, 1, 3.2, 5)]
SEEN += [(5, 1, 3, 4), (5, 3, 3, 4)]
UNSEEN = [(2, 5, 3.2, 4.5), (3, 3, 3, 4), (5, 2, 3.2, 5)]


def keep(name: str, table: pd.DataFrame) -> None:
    table.to_csv(HERE / "results" / f"{name}.csv", index=False, float_format="%.4g")


def main() -> None:
    brief, frames = load_study(EXAMPLE).designs["MF1"].brief, {}
    for storeys, bays, height_m, width_m in SEEN + UNSEEN:
        shape = {"storey_heights_m": [height_m] * storeys, "bay_widths_m": [width_m] * bays}
        given = replace(brief, **shape, infill=(), tributary_width_m=width_m)
        frames[f"{storeys}F{bays}B"] = design_frame(given).frame
    training = replace(
        load_training(EXAMPLE),
        title="Ten frames on three soils",
        frames=frames,
        soils=("rock", "medium", "soft"),
        runs_a_record=4,
        unseen_frames=list(frames)[len(SEEN) :],
    )
    (HERE / "results").mkdir(exist_ok=True)
    # The second reuses every analysis.
    for across in ("linear", "power-law"):
        results = run_training(replace(training, across=across), HERE / "naskar-results")
        for name in ("accuracy", "confusion", "across_fits"):
            keep(f"{name}_{across}", getattr(results, name))
    keep("frame_fits", results.frame_fits)
    write_training_report(results)
    print(*results.notes, sep="\n")


if __name__ == "__main__":
    main()
