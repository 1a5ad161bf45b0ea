"""How far a study's fast model is from its fibre model, and the marks that tell them apart."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from seisrel.assessment import Assessment, CorrectedAssessment, FastModelCorrection, assess
from seisrel.capacity import LIMIT_STATES
from seisrel.errors import AnalysisError
from seisrel.fragility import Fragility
from seisrel.fragility.internal import jackknife_deviations
from seisrel.reliability import convolve
from seisrel.workflows.study import Study

_LARGE_ERROR = 0.1
_MARKED = ("psdm", "storey_fragility", "fragility", "reliability", "comparison", "differences")


def fidelity(study: Study) -> str:
    if study.models:
        return "own model"
    return (
        "fast, uncorrected" if study.fidelity == "fast" and not study.fibre_runs else study.fidelity
    )


def marked_runs(
    study: Study, analyses: pd.DataFrame, corrections: Mapping[str, FastModelCorrection]
) -> pd.DataFrame:
    if study.fidelity != "fast":
        return analyses
    marks = [
        "fibre" if row in each.fibre else "fast"
        for each in corrections.values()
        for row in range(len(each.fast))
    ]
    return analyses.assign(fidelity=marks or fidelity(study))


def marked_tables(study: Study, tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {
        name: table.assign(fidelity=fidelity(study))
        for name, table in tables.items()
        if name in _MARKED and len(table.columns)
    }


def fast_tables(
    study: Study, assessments: Mapping[str, Assessment]
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    if study.fidelity != "fast":
        return {}, []
    corrected = {n: a for n, a in assessments.items() if isinstance(a, CorrectedAssessment)}
    if not corrected:
        return {}, [
            "These results are of the fast model, uncorrected: its error is unknown, and in no "
            "interval. Set fibre_runs before relying on them."
        ]
    tables = {
        table: pd.DataFrame(
            {"frame": n} | row for n, each in corrected.items() for row in rows(each)
        )
        for table, rows in (("fast_model", _errors), ("fast_pairs", _pairs))
    }
    runs = len(next(iter(corrected.values())).correction.fibre)
    note = f"These results are of the fast model, corrected by {runs} fibre runs a frame."
    if study.sites:
        table = tables["fast_model"]
        moved = (table["reliability_index"] - table["uncorrected_index"]).abs().max()
        note += (
            f" That moved the indices by up to {moved:.2f}, and leaves a standard error of up to "
            f"{table['index_error'].max():.2f}, which the intervals include."
        )
        if table["index_error"].max() > _LARGE_ERROR:
            note += " Raise fibre_runs to lessen it."
    return tables, [f"{note} Confirm a decision with the fibre model."]


def _errors(corrected: CorrectedAssessment) -> Iterator[dict[str, Any]]:
    options, correction = corrected.options, corrected.correction

    def index(curve: Fragility | None, site: str | None) -> float:
        if curve is None or site is None:
            return math.nan
        return convolve(curve, options.sites[site], years=options.years).reliability_index

    held_out = [correction.logs(without=row)[row] for row in correction.paired]
    scatter = np.sqrt(np.mean((correction.log_ratios - held_out) ** 2, axis=0))
    uncorrected = _uncorrected(corrected)
    sites: list[str | None] = [*options.sites]
    for site in sites or [None]:
        for state in LIMIT_STATES:
            storey, curve = corrected.building_fragility(state, site)
            indices = np.array([index(c, site) for c in corrected.without_each_pair(state, site)])
            yield {
                "site": site,
                "limit_state": state,
                "uncorrected_index": index(uncorrected.get((state, site)), site),
                "reliability_index": index(curve, site),
                "index_error": math.hypot(*jackknife_deviations(indices, len(correction.fast))),
                "governing_storey": storey,
                "fibre_over_fast_drift": math.exp(correction.log_ratios[:, storey - 1].mean()),
                "drift_error": scatter[storey - 1],
                "pairs": len(correction.paired),
            }


def _uncorrected(corrected: CorrectedAssessment) -> dict[tuple[str, str | None], Fragility]:
    """None, if the fast runs alone cannot be fitted."""
    options, cloud = corrected.options, corrected.cloud
    runs = (cloud.intensities, corrected.correction.fast, cloud.samples, cloud.groups)
    try:
        alone = assess(options, corrected.frame, (), corrected.capacities, *runs)
        return {
            (state, site): alone.building_fragility(state, site)[1]
            for state in LIMIT_STATES
            for site in options.sites
        }
    except AnalysisError:
        return {}


def _pairs(corrected: CorrectedAssessment) -> Iterator[dict[str, Any]]:
    for row, fibre in sorted(corrected.correction.fibre.items()):
        fast = corrected.correction.fast[row]
        for storey in range(len(fibre.peak_drifts)):
            yield {
                "case": row + 1,
                "storey": storey + 1,
                "fibre_drift": fibre.peak_drifts[storey],
                "fast_drift": fast.peak_drifts[storey],
                "fibre_outcome": str(fibre.outcome),
                "fast_outcome": str(fast.outcome),
                "fibre_cpu_s": fibre.cpu_s,
                "fast_cpu_s": fast.cpu_s,
            }
