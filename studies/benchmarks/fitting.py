"""The time to fit a frame's runs and find its indices with their intervals, from 2000 resamples.

Usage: python fitting.py [STUDY.toml]. It first runs or resumes the study, by default the demo's.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd

from seisrel.assessment import Assessment
from seisrel.workflows import StudyResults, load_study, run_study
from seisrel.workflows.internal import assessments_of


def seconds(done: Assessment) -> float:
    """Works on copies, which have none of the cached fits and draws."""
    start = time.perf_counter()
    cloud = replace(done.cloud)
    models = {storey: cloud.storey_model(storey) for storey in done.demand_models}
    refitted = replace(done.fragility_model, cloud=cloud, demand_models=models)
    fresh = replace(done, fragility_model=refitted)
    for each in fresh.reliabilities():
        fresh.index_interval(each.limit_state, each.site)
    return time.perf_counter() - start


def timings(results: StudyResults) -> pd.DataFrame:
    table = pd.DataFrame(
        {"storeys": len(each.capacities), "seconds": seconds(each)}
        for each in assessments_of(results).values()
    )
    return table.groupby("storeys")["seconds"].agg(["count", "median", "max"]).round(2)


if __name__ == "__main__":
    path = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parents[1] / "quickstart.toml")
    print(timings(run_study(load_study(path), path.with_name(f"{path.stem}-results"))))
