"""The result tables of a study."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from seisrel.assessment import Assessment
from seisrel.capacity import LIMIT_STATES, StoreyCapacity
from seisrel.fragility import Fragility
from seisrel.fragility.internal import CONFIDENCE, FragilitySamples, parameter_intervals
from seisrel.simulation import Response
from seisrel.workflows.study import RECORD, Histories, Study

_FIRST_RELIABILITY_COLUMNS = [
    "frame",
    "site",
    "limit_state",
    "annual_rate",
    "reliability_index",
    "truncated_reliability_index",
]


def analyses_table(histories: Mapping[str, Histories]) -> pd.DataFrame:
    storeys = max(len(each.responses[0].peak_drifts) for each in histories.values())
    table = pd.DataFrame(
        {"frame": name, **draw, "outcome": str(response.outcome), "cpu_s": response.cpu_s}
        | _demands(response)
        | {
            "period_s": response.periods_s[0] if response.periods_s else math.nan,
            "step_s": response.step_s,
            "time_reached_s": response.time_reached_s,
            "retries": "; ".join(f"{how}: {count}" for how, count in response.retries.items()),
            "messages": " ".join(response.messages.split()),
        }
        for name, each in histories.items()
        for draw, response in zip(each.draws.to_dict("records"), each.responses, strict=True)
    )
    first = ["frame", "case", "record", "pga_g", "outcome", "cpu_s"]
    first += [f"drift_{storey}" for storey in range(1, storeys + 1)]
    return table[first + [column for column in table if column not in (*first, RECORD)]]


def _demands(response: Response) -> dict[str, float]:
    demands = {
        name.format(storey): value
        for name, values in (
            ("drift_{}", response.peak_drifts),
            ("drift_x_{}", response.peak_drifts_x),
            ("drift_y_{}", response.peak_drifts_y),
            ("twist_{}_rad", response.peak_twists),
            ("residual_drift_{}", response.residual_drifts),
            ("floor_acceleration_{}_g", response.floor_accelerations_g),
        )
        for storey, value in enumerate(values, start=1)
    }
    return demands | ({"roof_drift": response.roof_drift} if response.residual_drifts else {})


def capacities_table(capacities: Mapping[str, Sequence[StoreyCapacity]]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "frame": name,
            "storey": storey,
            "limit_state": limit_state,
            "drift": drift,
            "cp_basis": capacity.basis,
            "sampled_dispersion": capacity.dispersions[limit_state],
        }
        for name, storeys in capacities.items()
        for storey, capacity in enumerate(storeys, start=1)
        for limit_state, drift in capacity.drifts.items()
    )


def psdm_table(assessments: Mapping[str, Assessment]) -> pd.DataFrame:
    """The probabilistic seismic demand model (PSDM) of each storey's interstorey drift."""
    return pd.DataFrame(
        {
            "frame": name,
            "storey": storey,
            "a": model.a,
            "b": model.b,
            "dispersion": model.dispersion,
            "r_squared": model.r_squared,
            "intensity_measure": model.measure.name,
        }
        | ({} if model.bend is None else {"bend": model.bend, "b_above": model.b_above})
        for name, assessment in assessments.items()
        for storey, model in assessment.demand_models.items()
    )


def storey_fragility_table(assessments: Mapping[str, Assessment]) -> pd.DataFrame:
    return pd.DataFrame(
        {"frame": name, "storey": storey, "limit_state": limit_state} | curve_columns(fragility)
        for name, assessment in assessments.items()
        for limit_state in LIMIT_STATES
        for storey, fragility in assessment.storey_fragilities(limit_state).items()
    )


def fragility_table(study: Study, assessments: Mapping[str, Assessment]) -> pd.DataFrame:
    """The governing storey can differ between sites; this table has the first site's."""
    rows, site = [], next(iter(study.sites), None)
    for name, assessment in assessments.items():
        for limit_state in LIMIT_STATES:
            storey, curve = assessment.building_fragility(limit_state, site)
            draws = assessment.draws(limit_state, site)
            columns = curve_columns(curve, storey, draws=draws, confidence=study.confidence)
            rows.append({"frame": name, "limit_state": limit_state} | columns)
    return pd.DataFrame(rows)


def reliability_table(study: Study, assessments: Mapping[str, Assessment]) -> pd.DataFrame:
    unit = study.intensity_measure.unit.replace("/", "_")
    rows = [
        {
            "frame": name,
            "site": each.site,
            "limit_state": each.limit_state,
            "annual_rate": each.risk.annual_rate,
            "reliability_index": each.risk.reliability_index,
            "truncated_reliability_index": each.truncated_index,
            "years": study.years,
            "probability": each.risk.probability,
            "target_index": study.target(each.limit_state),
            "meets_target": each.risk.reliability_index >= study.target(each.limit_state),
            f"truncated_at_{unit}": each.truncated_at,
            "all_storeys_index": each.all_storeys_index,
            "index_if_failures_final": each.index_if_failures_final,
            "index_if_failures_collapsed": each.index_if_failures_collapsed,
            "share_below_curve": each.risk.share_below_curve,
            "share_above_curve": each.risk.share_above_curve,
            "share_outside_analyses": each.share_outside_analyses,
        }
        | curve_columns(each.fragility, each.storey)
        | dict(
            zip(
                ("lower", "upper"),
                assessment.index_interval(each.limit_state, each.site),
                strict=True,
            )
        )
        | {"confidence": study.confidence}
        for name, assessment in assessments.items()
        for each in assessment.reliabilities()
    ]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=_FIRST_RELIABILITY_COLUMNS)


def curve_columns(
    fragility: Fragility,
    governing_storey: int | None = None,
    *,
    draws: FragilitySamples | None = None,
    confidence: float = CONFIDENCE,
) -> dict[str, Any]:
    """A median in m/s gets its own column, so that it never passes for one in g."""
    in_g, unit = fragility.measure.unit == "g", fragility.measure.unit.replace("/", "_")
    limits = {} if draws is None else parameter_intervals(draws, confidence)
    return (
        {"median_g": fragility.median if in_g else math.nan, "dispersion": fragility.dispersion}
        | ({} if governing_storey is None else {"governing_storey": governing_storey})
        | ({} if in_g else {"median_m_s": fragility.median})
        | {"intensity_measure": fragility.measure.name}
        | {f"{key}_{unit}" if "median" in key else key: value for key, value in limits.items()}
    )
