"""From a user's table of results to curves and indices, with no analysis."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seisrel.errors import InputError
from seisrel.fragility import Estimator, FragilityFit, fit_ida, fit_runs, fit_stripes, rank_measures
from seisrel.fragility.internal import (
    COLLAPSE,
    DEMANDS,
    AnalysisMethod,
    ResultsTable,
    added_variance_shares,
    group_numbers,
    joined_note,
    make_runs,
    reversal_note,
)
from seisrel.hazard import HazardCurve
from seisrel.measures import PGA
from seisrel.reliability import convolve, index_interval, risk_drivers
from seisrel.reliability.internal import reversed_at, share_outside
from seisrel.units import FloatArray

_LARGE_SHARE = 0.5
_RATIO_OR_PERCENT = 0.3
_NO_DEMAND = (
    "there is no column 'demand'; add it, name one with --demand, or add --wide if each record "
    "has a column of demands"
)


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
    hazard: HazardCurve | None = None,
    also: Sequence[str] = (),
) -> FragilityFit:
    """Of counts at stripes, of one capacity a record, or of runs, by the columns that there are.

    The states are kept in order under `hazard`. `also` are columns that the caller has a use for.
    """
    # Where the table states no measure, the caller must not use the curves' own.
    common: dict[str, Any] = {"measure": table.measure or PGA, "intervals": intervals}
    common["added_dispersion"] = added_dispersion
    of_runs: dict[str, Any] = {"--demand": demand, "--capacity": capacities, "--bilinear": bilinear}
    of_runs["--envelope"] = table.enveloped
    used = [table.column(name) for name in (*also, *counts, demand) if name]
    if table.has("n_records") or counts:
        others = {f"--method {method}": method != "stripes", "--record": table.record}
        _refuse("counts at stripes", of_runs | others)
        if not table.has("n_records"):
            raise InputError(
                "there is no column 'n_records'; add it, with each row's number of runs"
            )
        levels, totals, reached = (
            table.intensities,
            table.numbers("n_records"),
            table.counts(counts),
        )
        notes = table.check_counts_pooling(used)
        stripes = partial(fit_stripes, levels, totals, reached, **common)
        severities = {state: -count.sum() for state, count in reached.items()}
        return _with_notes(_in_order(stripes, joint, severities, hazard), *notes)
    columns = table.demand_columns(demand, is_needed=bool(capacities) or method == "cloud")
    if method == "ida" and not columns and _is_a_row_a_record(table):
        if capacities:
            raise InputError(f"--capacity needs a demand, and {_NO_DEMAND}")
        _refuse("one collapse intensity a record", of_runs)
        return _fit_collapses(table, used, common)
    collapsed, _ = table.endings()
    if (
        not capacities
        and (method == "cloud" or not collapsed.any())
        and table.demand_columns(demand)
    ):
        raise InputError("give the demand at each limit state, as in --capacity CP=0.02")
    if not columns and (capacities or method == "cloud" or not collapsed.any()):
        counted = "; or give im, n_records and n_collapse" if method == "stripes" else ""
        raise InputError(_NO_DEMAND + counted)
    if not columns:
        _refuse("outcomes with no demand", {"--added-dispersion": added_dispersion})
    runs, notes = _runs(table, method, columns, used)
    if columns:
        _check_drift_units(table, columns[0], runs, capacities)
    capacities = capacities or {COLLAPSE: math.inf}
    fit = partial(
        fit_runs,
        runs.intensities,
        runs.demands,
        capacities,
        method=method,
        collapsed=runs.collapsed,
        unconverged=runs.failed,
        records=runs.records,
        bilinear=bilinear,
        **common,
    )
    found = _in_order(fit, joint, capacities, None if method == "cloud" else hazard)
    if hazard is not None and (pair := reversed_at(found.curves, capacities, hazard)):
        notes += [] if reversal_note(pair) in found.notes else [reversal_note(pair)]
    return _with_notes(found, *notes)


class _TableRuns(NamedTuple):
    intensities: FloatArray
    demands: FloatArray
    collapsed: NDArray[np.bool_]
    failed: NDArray[np.bool_]
    records: list[str] | None


def _runs(
    table: ResultsTable, method: AnalysisMethod, columns: Sequence[str], used: Sequence[str]
) -> tuple[_TableRuns, list[str]]:
    """With notes on how the table was read."""
    collapsed, failed = table.endings()
    demands, records = np.zeros(len(failed)), table.records()
    if columns:
        demands = table.demands(columns, may_be_zero=method != "cloud")
    graded = np.where(collapsed, np.inf, np.nan_to_num(demands))
    notes = table.check_runs_pooling([*used, *columns], graded)
    if method == "ida" and records is None:
        raise InputError(
            "IDA needs the name of each run's record; add a column 'record', or name one with "
            "--record"
        )
    if method == "ida" and records is not None and table.pooled:
        records = [str(each) for each in zip(records, table.groups(table.pooled), strict=True)]
    if len(columns) == 1 and any(text.startswith("[") for text in table.table.texts(columns[0])):
        notes.append("Where a cell lists several demands, the largest is taken.")
    if len(columns) > 1:
        notes.append("The demand is each run's largest storey drift.")
    elif columns and columns[0] not in DEMANDS and columns[0] not in used:
        notes.append(f"The demand is {columns[0]}, and the capacities are in its unit.")
    if table.record is None and (name := table.record_column()) not in (None, "record"):
        notes.append(f"The records are named by {name}.")
    runs = _TableRuns(table.intensities, demands, collapsed, failed, records)
    if table.enveloped:
        notes.append(f"The demand is each run's largest over {' and '.join(table.enveloped)}.")
        runs = _envelope(table, runs)
    return runs, notes


def _envelope(table: ResultsTable, rows: _TableRuns) -> _TableRuns:
    """One run from all its rows: their largest demand, and the worst of their endings."""
    names = rows.records or [""] * len(rows.demands)
    keys = zip(names, rows.intensities.tolist(), table.groups(table.pooled), strict=True)
    runs = group_numbers([str(key) for key in keys])
    parts = " and ".join(table.enveloped)
    if len(set(zip(runs.tolist(), table.groups(table.enveloped), strict=True))) < len(runs):
        raise InputError(
            f"rows of one {parts} have the same record and intensity, so their runs cannot be told "
            "apart; give each run's record a name of its own, in a column 'record'"
        )
    first = np.unique(runs, return_index=True)[1]
    if len(first) == len(runs) and len(set(table.groups(table.enveloped))) > 1:
        raise InputError(
            f"no rows share a record and an intensity, so those of each {parts} are no parts of "
            "one run; remove --envelope"
        )
    demands = np.full(len(first), math.nan)
    np.fmax.at(demands, runs, rows.demands)
    collapsed, failed = (np.bincount(runs, each) > 0 for each in (rows.collapsed, rows.failed))
    records = rows.records and [rows.records[row] for row in first]
    return _TableRuns(rows.intensities[first], demands, collapsed, failed, records)


def _is_a_row_a_record(table: ResultsTable) -> bool:
    """Or several, where a column other than `record` names a pair or an earthquake."""
    if (records := table.records()) is None:
        return True
    most = max(Counter(zip(records, table.groups(table.pooled), strict=True)).values())
    is_named = table.record is not None or table.has("record")
    return most == 1 if is_named else most <= 2 or not table.may_hold_runs()


def _fit_collapses(
    table: ResultsTable, used: Sequence[str], common: Mapping[str, Any]
) -> FragilityFit:
    levels, censored = table.intensities, table.censored()
    if table.records() is None and censored.mean() > 0.5:
        raise InputError(
            "most rows did not collapse, so they may be runs and not records; name each row's "
            "record in a column 'record', or name that column with --record"
        )
    if table.records() is None and table.may_be_wide():
        raise InputError(
            "several columns rise with the intensity, as if each were a record's demands; "
            "if so add --wide and --capacity; if each row is a record at its collapse, name it in "
            "a column 'record'"
        )
    notes = table.check_runs_pooling(used, None)
    if table.is_im_inferred and (others := table.other_columns()):
        raise InputError(
            f"{others[0]} would not be used; if it is a demand, give --demand and --capacity; only "
            f"if each record caused collapse at its {table.im}, add --im {table.im}"
        )
    taken = "Each row is taken as the intensity at which a record caused collapse."
    return _with_notes(fit_ida(levels, censored=censored, **common), taken, *notes)


def _in_order(
    fit: Callable[..., FragilityFit],
    joint: bool,
    severities: Mapping[str, float],
    hazard: HazardCurve | None,
) -> FragilityFit:
    """The fits keep their states in order under a usual hazard, and this one may be steeper."""
    found = fit(joint=joint)
    if joint or hazard is None or not (pair := reversed_at(found.curves, severities, hazard)):
        return found
    return _with_notes(fit(joint=True), joined_note(pair))


def _check_drift_units(
    table: ResultsTable, column: str, runs: _TableRuns, capacities: Mapping[str, float]
) -> None:
    """No standing frame drifts 30%, and few analyses stay under 0.3%."""
    drifts, unit = runs.demands[~(runs.collapsed | runs.failed)], table.drift_unit(column)
    if unit is None or not len(drifts):
        return
    is_ratio = drifts.max() < _RATIO_OR_PERCENT and unit != "%"
    # Where the heading says percent, it takes less to show the slip.
    is_low = unit == "%" and max(capacities.values(), default=1) < np.median(drifts) / 3
    for state, capacity in capacities.items():
        if capacity > 10 * drifts.max() and is_ratio and capacity > _RATIO_OR_PERCENT:
            kinds = "ratios, and {} a percentage"
        elif (
            (capacity < drifts.min() or is_low)
            and not is_ratio
            and capacity < _RATIO_OR_PERCENT / 3
        ):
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
    if table.enveloped:
        raise InputError(
            "measures are ranked with one row a run; use --where in place of --envelope"
        )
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
    rows, notes = [], list(hazard.notes)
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


def _with_notes(fit: FragilityFit, *notes: str) -> FragilityFit:
    return replace(fit, notes=[*notes, *fit.notes])
