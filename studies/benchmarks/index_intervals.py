"""How often the 90% interval holds the true reliability index, on simulated analyses.

Usage: python index_intervals.py [TRIALS] [METHOD ...]. Each trial draws 44 new records.
"""

import math
import sys
import tempfile
from functools import cache, partial

import numpy as np
import pandas as pd

from seisrel.assessment import assess
from seisrel.buildings import Frame
from seisrel.capacity import StoreyCapacity
from seisrel.fragility import Bootstrap, DemandModel, fit_runs
from seisrel.fragility._ida import next_intensity
from seisrel.hazard import read_hazard
from seisrel.motions import Record
from seisrel.reliability import convolve, index_interval
from seisrel.simulation import Outcome, Response
from seisrel.workflows import Precision, Study, init_study, load_study
from seisrel.workflows.study._draws import (
    RECORD,
    first_draws,
    fresh_draws,
    numbered,
    samples_and_groups,
)
from seisrel.workflows.study._precision import next_levels, widest_interval
from seisrel.workflows.study._study import assessment_options

RECORDS, OF_RECORDS, OF_SAMPLES = 44, 0.25, 0.35
LAW = DemandModel(a=0.04, b=1.2, dispersion=math.hypot(OF_RECORDS, OF_SAMPLES))
CAPACITY, COLLAPSE, ADDED = 0.02, 0.06, 0.433
HAZARD = read_hazard("guwahati")
TRUE_INDEX = convolve(LAW.fragility(CAPACITY, added_dispersion=ADDED), HAZARD).reliability_index


def fixed(method: str, seed: int) -> tuple[float, float, float, int]:
    """The index, its limits and the number of analyses."""
    scatter = np.random.default_rng(seed).lognormal(0, LAW.dispersion, RECORDS)
    if method == "cloud":
        levels = np.linspace(0.1, 1, RECORDS)[:, None]
    elif method == "stripes":
        levels = np.tile(np.linspace(0.1, 1, 10), (RECORDS, 1))
    else:
        levels = np.array([hunted(factor) for factor in scatter])
    drifts = (LAW.median(levels) * scatter[:, None]).ravel()
    fit = fit_runs(
        levels.ravel(),
        drifts.clip(max=COLLAPSE),
        {"CP": CAPACITY},
        method=method,
        collapsed=drifts >= COLLAPSE,
        records=np.repeat(np.arange(RECORDS), levels.shape[1]),
        added_dispersion=ADDED,
        intervals=Bootstrap(draws=500, seed=seed),
    )
    index = convolve(fit.curves["CP"], HAZARD).reliability_index
    return index, *index_interval(fit, "CP", HAZARD, confidence=0.9), levels.size


def hunted(factor: float) -> np.ndarray:
    tried = np.array([0.1])
    while len(tried) < 10:
        survived = LAW.a * tried**LAW.b * factor < COLLAPSE
        tried = np.append(tried, next_intensity(tried, survived, 0.1, 4))
    return tried


@cache
def any_frame() -> Frame:
    """A study needs one, though nothing here analyses it."""
    with tempfile.TemporaryDirectory() as folder:
        return load_study(init_study("quickstart", folder)).frames["4O1"]


def until_precise(seed: int) -> tuple[float, float, float, int]:
    """The rounds of a real study, in which each record keeps its own bias."""
    rng = np.random.default_rng(seed)
    of_records = rng.lognormal(0, OF_RECORDS, RECORDS)
    study = Study(
        frames={"f": any_frame()},
        records=[Record(name="pulse", dt_s=0.01, acceleration_g=np.array([0, 1.0, 0]))] * RECORDS,
        sites={"s": HAZARD},
        seed=seed,
        scale_to=(0.1, 1.0),
        collapse_drift=COLLAPSE,
        confidence=0.9,
        until=Precision(width=0.15, most_runs=146),
    )
    capacities = [StoreyCapacity(dl=CAPACITY, sd=CAPACITY, cp=CAPACITY)]
    draws, responses, rounds = first_draws(study, study.records), [], []
    for turn in range(1, 100):
        new = draws[len(responses) :]
        drifts = LAW.median(new["pga_g"]) * of_records[new[RECORD]]
        responses += [
            Response(
                outcome=Outcome.COLLAPSED if drift >= COLLAPSE else Outcome.COMPLETED,
                peak_drifts=(min(drift, COLLAPSE),),
            )
            for drift in drifts * rng.lognormal(0, OF_SAMPLES, len(new))
        ]
        runs = draws["pga_g"].to_numpy(), responses, *samples_and_groups(draws)
        assessed = {"f": assess(assessment_options(study), None, [], capacities, *runs)}
        rounds.append(now := widest_interval(study, assessed))
        if not len(levels := next_levels(study, assessed, rounds)):
            break
        draws = numbered([draws, fresh_draws(study, study.records, draws, levels, turn)])
    return now.reliability_index, now.lower, now.upper, now.runs


METHODS = {name: partial(fixed, name) for name in ("cloud", "stripes", "ida")}
METHODS["until"] = until_precise


def summary(method: str, trials: int) -> dict[str, float]:
    index, lower, upper, runs = np.array([METHODS[method](seed) for seed in range(trials)]).T
    return {
        "covered": np.mean((lower <= TRUE_INDEX) & (upper >= TRUE_INDEX)),
        "too_safe": np.mean(lower > TRUE_INDEX),
        "bias": index.mean() - TRUE_INDEX,
        "scatter": index.std(),
        "width": np.mean(upper - lower),
        "analyses": runs.mean(),
    }


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    found = {method: summary(method, count) for method in sys.argv[2:] or METHODS}
    print(f"True index {TRUE_INDEX:.3f}, {count} trials\n{pd.DataFrame(found).T.round(4)}")
