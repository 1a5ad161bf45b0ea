"""The tables of multiple-stripe analysis, incremental dynamic analysis (IDA) and other demands."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from seisrel.assessment import Assessment, StripesOrIdaModel, demand_fit
from seisrel.capacity import LIMIT_STATES
from seisrel.errors import AnalysisError
from seisrel.fragility import Fragility, FragilityFit
from seisrel.fragility.internal import added_variance_shares, curve_samples, percentiles
from seisrel.reliability import convolve, index_interval
from seisrel.simulation import Response
from seisrel.workflows.run._tables import curve_columns
from seisrel.workflows.study import Histories, Study

_PERCENTS = (16, 50, 84)
_DRIFTS = 30


def method_tables(
    study: Study, assessments: Mapping[str, Assessment], histories: Mapping[str, Histories]
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    rows: dict[str, list[dict[str, Any]]] = {"stripes": [], "ida_percentiles": [], "demands": []}
    notes = []
    for name, assessment in assessments.items():
        model, frame = assessment.fragility_model, {"frame": name}
        if isinstance(model, StripesOrIdaModel) and study.method == "stripes":
            rows["stripes"] += [frame | row for row in _stripes(model)]
        elif isinstance(model, StripesOrIdaModel):
            rows["ida_percentiles"] += [frame | row for row in _percentiles(model)]
        for demand, limit in study.demand_limits.items():
            values = [_largest(response, demand) for response in histories[name].responses]
            try:
                runs = assessment.cloud.runs(np.array(values))
                fit = demand_fit(assessment.options, runs, demand, limit, study.added_dispersion)
                first = frame | {"demand": demand, "limit": limit}
                rows["demands"] += [first | row for row in curve_rows(study, fit, demand)]
                notes += [f"{name}, {demand}: {note}" for note in fit.notes]
            except AnalysisError as error:
                notes.append(f"{name} has no curve for {demand}: {error}.")
    return {name: pd.DataFrame(found) for name, found in rows.items()}, notes


def _stripes(model: StripesOrIdaModel) -> Iterator[dict[str, Any]]:
    """The counts beside the two fits, neither widened: Haran Pragalath (2015) section 5.4."""
    levels, measure = model.cloud.intensities, model.cloud.measure
    for state in LIMIT_STATES:
        runs, curve = model.runs(state), model.fit.curves[state]
        narrowed = curve.dispersion * math.sqrt(1 - added_variance_shares(model.fit)[state])
        fitted: Fragility = replace(curve, dispersion=narrowed)
        try:
            regression = runs.law(1.0).fragility(1.0, added_dispersion=0)
        except AnalysisError:
            regression = None
        for level in np.unique(levels):
            reached = runs.reached(1.0)[levels == level]
            known, count = int((~np.isnan(reached)).sum()), int(np.nansum(reached))
            yield {
                "limit_state": state,
                measure.name: level,
                "n_records": known,
                "n_reached": count,
                "n_unknown": len(reached) - known,
                "share": count / known if known else math.nan,
                "fitted": float(fitted.probability(level)),
                "regression": float(regression.probability(level)) if regression else math.nan,
            }


def _percentiles(model: StripesOrIdaModel) -> Iterator[dict[str, Any]]:
    cloud = model.cloud
    runs = cloud.runs(cloud.drifts.max(axis=1))
    for drift in np.geomspace(cloud.collapse_drift / 200, cloud.collapse_drift, _DRIFTS):
        levels = percentiles(*runs.ida_capacities(drift), np.array(_PERCENTS) / 100)
        for percent, level in zip(_PERCENTS, levels, strict=True):
            yield {"percentile": percent, "drift": drift, cloud.measure.name: level}


def _largest(response: Response, demand: str) -> float:
    values = {
        "residual_drift": response.residual_drifts,
        "roof_drift": (response.roof_drift,),
        "floor_acceleration_g": response.floor_accelerations_g,
    }[demand]
    return float(np.max(values)) if values else math.nan


def curve_rows(study: Study, fit: FragilityFit, demand: str) -> Iterator[dict[str, Any]]:
    curve = fit.curves[demand]
    common = curve_columns(curve, draws=curve_samples(fit, demand), confidence=study.confidence)
    if not study.sites:
        yield common
    for site, hazard in study.sites.items():
        risk = convolve(curve, hazard, years=study.years)
        lower, upper = index_interval(
            fit,
            demand,
            hazard,
            years=study.years,
            confidence=study.confidence,
            fractiles=study.fractiles.get(site),
        )
        yield common | {
            "site": site,
            "annual_rate": risk.annual_rate,
            "reliability_index": risk.reliability_index,
            "lower": lower,
            "upper": upper,
        }
