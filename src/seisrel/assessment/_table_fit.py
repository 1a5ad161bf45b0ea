"""From a user's table of results to curves and indices, with no analysis."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from seisrel.errors import InputError
from seisrel.fragility import Estimator, FragilityFit, fit_ida, fit_runs, fit_stripes, rank_measures
from seisrel.fragility.internal import (
    COLLAPSE,
    AnalysisMethod,
    ResultsTable,
    added_variance_shares,
    make_runs,
)
from seisrel.hazard import HazardCurve
from seisrel.measures import PGA
from seisrel.reliability import convolve, index_interval, risk_drivers
from seisrel.reliability.internal import share_outside
from seisrel.units import FloatArray

_LARGE_SHARE = 0.5
_RATIO_OR_PERCENT = 0.3


def fit_table(
    table: ResultsTable,
    method: AnalysisMethod,
    *,
    demand: str | None,
    capacities: Mapping[str, float],
    counts: Sequence[str],
    added_dispersion: float,
    bilinear: bool,
    joint: bool,
    intervals: Estimator,
) -> FragilityFit:
    """Of counts at stripes, of one capacity a record, or of runs, by the columns that there are."""
    # Where the table states no measure, the caller must not use the curves' own.
    common: dict[str, Any] = {"measure": table.measure or PGA, "intervals": intervals}
    common["added_dispersion"] = added_dispersion
    of_runs = {"--demand": demand, "--capacity": capacities, "--bilinear": bilinear}
    if table.has("n_records") or counts:
        _refuse("counts at stripes", of_runs | {f"--method {method}": method != "stripes"})
        levels, totals = table.intensities, table.numbers("n_records")
        return fit_stripes(levels, totals, table.counts(counts), joint=joint, **common)
    columns, records = table.demand_columns(demand), table.labels("record")
    if method == "ida" and not columns and (records is None or len(set(records)) == len(records)):
        _refuse("one collapse intensity a record", of_runs)
        levels, censored = table.intensities, table.censored()
        if records is None and censored.mean() > 0.5:
            raise InputError(
                "most rows did not collapse, so they may be runs and not records; name each row's "
                "record in a column 'record'"
            )
        fit = fit_ida(levels, censored=censored, **common)
        return _with_note(
            fit, "Each row is taken as the intensity at which a record caused collapse."
        )
    collapsed, failed = table.endings()
    if not columns and (capacities or method == "cloud" or not collapsed.any()):
        counted = ", or give im, n_records and n_collapse" if method == "stripes" else ""
        raise InputError(f"there is no column 'demand'; add it, or name one with --demand{counted}")
    if not capacities and (method == "cloud" or not collapsed.any()):
        raise InputError("give the demand at each limit state, as in --capacity CP=0.02")
    if not columns:
        _refuse("outcomes with no demand", {"--added-dispersion": added_dispersion})
    demands = np.zeros(len(failed))
    if columns:
        demands = table.demands(columns, may_be_zero=method != "cloud")
        _check_drift_units(columns[0], demands[~(collapsed | failed)], capacities)
    fit = fit_runs(
        table.intensities,
        demands,
        capacities or {COLLAPSE: math.inf},
        method=method,
        collapsed=collapsed,
        unconverged=failed,
        records=records,
        bilinear=bilinear,
        joint=joint,
        **common,
    )
    several = len(columns) > 1
    return _with_note(fit, "The demand is each run's largest storey drift.") if several else fit


def _check_drift_units(column: str, drifts: FloatArray, capacities: Mapping[str, float]) -> None:
    """No standing frame drifts 30%, and few analyses stay under 0.3%."""
    if "drift" not in column or not len(drifts):
        return
    is_ratio = drifts.max() < _RATIO_OR_PERCENT
    for state, capacity in capacities.items():
        if capacity > 10 * drifts.max() and is_ratio and capacity > _RATIO_OR_PERCENT:
            kinds = "ratios, and {} a percentage"
        elif capacity < drifts.min() and not is_ratio and capacity < _RATIO_OR_PERCENT / 3:
            kinds = "percentages, and {} a ratio"
        else:
            continue
        raise InputError(
            f"the values of {column} look like {kinds.format(f'{state} = {capacity:g}')}; give "
            "the capacity in the column's unit"
        )


def rank_table(
    table: ResultsTable, demand: str | None, measures: Sequence[str], covariates: Sequence[str]
) -> pd.DataFrame:
    if not (columns := table.demand_columns(demand)):
        raise InputError("measures are ranked by a demand; name its column with --demand")
    demands = table.demands(columns, may_be_zero=False)
    runs, _ = make_runs(table.intensities, demands, "cloud", PGA, *table.endings(), None)
    used, bounds = runs.bounds(math.inf)
    return rank_measures(
        {name: table.numbers(name)[used] for name in dict.fromkeys([table.im, *measures])},
        bounds,
        censored=(runs.collapsed | runs.failed)[used],
        covariates={name: table.numbers(name)[used] for name in covariates},
    )


def risks_of(
    fit: FragilityFit,
    hazard: HazardCurve,
    fractiles: Mapping[float, HazardCurve],
    years: float,
    confidence: float,
) -> tuple[list[dict[str, float]], list[str]]:
    """A row for each limit state, and notes."""
    rows, notes = [], []
    for state, curve in fit.curves.items():
        risk = convolve(curve, hazard, years=years)
        lower, upper = index_interval(
            fit, state, hazard, years=years, confidence=confidence, fractiles=fractiles
        )
        outside = share_outside(curve, hazard, risk, fit.analysed)
        drivers = risk_drivers(
            curve, hazard, capacity_share=added_variance_shares(fit)[state], years=years
        )
        rows.append(
            {"reliability_index": risk.reliability_index, "lower": lower, "upper": upper}
            | {"probability": risk.probability, **vars(risk), "share_outside_analyses": outside}
            | vars(drivers)
        )
        for share, where in (
            (risk.share_below_curve + risk.share_above_curve, "beyond the hazard curve's ends"),
            (outside, "outside the table's intensities"),
        ):
            if share > _LARGE_SHARE:
                notes.append(f"{share:.0%} of the risk of {state} comes from {where}.")
    return rows, notes


def _refuse(kind: str, options: Mapping[str, Any]) -> None:
    for option, given in options.items():
        if given:
            raise InputError(
                f"the table holds {kind}, to which {option} does not apply; change one"
            )


def _with_note(fit: FragilityFit, note: str) -> FragilityFit:
    return replace(fit, notes=[note, *fit.notes])
