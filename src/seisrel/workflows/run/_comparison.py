"""Setting frames beside each other: margins, costs, and which differences are real."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from seisrel.assessment import Assessment, IndexDraws, LimitStateReliability
from seisrel.buildings import AnyFrame, Frame
from seisrel.design import Quantities, quantities
from seisrel.fragility.internal import interval
from seisrel.reliability.internal import margin
from seisrel.workflows.study import Study

UNDECIDED = "cannot be told apart"
_UNKNOWN = Quantities(concrete_m3=math.nan, steel_t=math.nan, formwork_m2=math.nan)


def families(study: Study) -> list[list[str]]:
    """The names of the frames of each geometry. Only these are compared with each other."""
    found: dict[object, list[str]] = {}
    for name, model in study.models.items():
        found.setdefault(model.storeys, []).append(name)
    for name, frame in study.frames.items():
        across = getattr(frame, "bay_widths_y_m", ())
        found.setdefault((frame.storey_heights_m, frame.bay_widths_m, across), []).append(name)
    return list(found.values())


def compare(study: Study, assessments: Mapping[str, Assessment]) -> dict[str, pd.DataFrame]:
    """The `comparison` and `differences` tables."""
    comparison: list[dict[str, Any]] = []
    differences: list[dict[str, Any]] = []
    for names in families(study):
        for together in zip(*(assessments[name].reliabilities() for name in names), strict=True):
            found = dict(zip(names, together, strict=True))
            site, limit_state = together[0].site, together[0].limit_state
            draws = {name: assessments[name].index_draws(limit_state, site) for name in names}
            if study.intervals != "bootstrap":
                draws = _unpaired(draws, study.seed)
            comparison += _comparison_rows(study, found, draws)
            differences += _difference_rows(found, draws, study.confidence)
    return {"comparison": pd.DataFrame(comparison), "differences": pd.DataFrame(differences)}


def undecided(differences: pd.DataFrame, frame: str, site: str, limit_state: str) -> list[str]:
    """The frames that `frame` cannot be told apart from."""
    if differences.empty:
        return []
    rows = differences[
        (differences["site"] == site)
        & (differences["limit_state"] == limit_state)
        & (differences["verdict"] == UNDECIDED)
    ]
    return [*rows["other"][rows["frame"] == frame], *rows["frame"][rows["other"] == frame]]


def _unpaired(draws: Mapping[str, IndexDraws], seed: int) -> dict[str, IndexDraws]:
    """Posteriors from one seed move together, but for no reason that lies in the frames."""
    rng = np.random.default_rng(seed)
    return {
        name: IndexDraws(*rng.permutation(np.array(each), axis=1)) for name, each in draws.items()
    }


def _comparison_rows(
    study: Study, found: Mapping[str, LimitStateReliability], draws: Mapping[str, IndexDraws]
) -> Iterator[dict[str, Any]]:
    frames = {name: study.frames[name] for name in found if name in study.frames}
    infilled = next((name for name, frame in frames.items() if _is_infilled(frame)), None)
    for name, each in found.items():
        index, target = each.risk.reliability_index, study.target(each.limit_state)
        of_infilled = found[infilled].risk.reliability_index if infilled else math.nan
        lower, upper = interval(draws[name].whole, study.confidence)
        truncated_lower, truncated_upper = interval(draws[name].truncated, study.confidence)
        amounts = quantities(frames[name]) if frames else _UNKNOWN
        yield {
            "frame": name,
            "site": each.site,
            "limit_state": each.limit_state,
            "reliability_index": index,
            "lower": lower,
            "upper": upper,
            "target_index": target,
            "margin_to_target": margin(index, target),
            "infilled_frame": infilled or "",
            "margin_to_infilled": margin(index, of_infilled),
            "governing_storey": each.storey,
            **vars(amounts),
            "cost": amounts.cost(study.prices),
            "currency": study.prices.currency,
            "truncated_reliability_index": each.truncated_index,
            "truncated_lower": truncated_lower,
            "truncated_upper": truncated_upper,
            "years": study.years,
        }


def _is_infilled(frame: AnyFrame) -> bool:
    grids = [frame.infill] if isinstance(frame, Frame) else vars(frame.faces).values()
    return any(grids) and all(all(row) for rows in grids for row in rows)


def _difference_rows(
    found: Mapping[str, LimitStateReliability], draws: Mapping[str, IndexDraws], confidence: float
) -> Iterator[dict[str, Any]]:
    for other, name in itertools.combinations(found, 2):
        this, that = found[name], found[other]
        # Two frames at no risk at all both have an infinite index.
        with np.errstate(invalid="ignore"):
            whole, truncated = np.subtract(draws[name], draws[other])
        lower, upper = interval(whole, confidence)
        truncated_lower, truncated_upper = interval(truncated, confidence)
        yield {
            "frame": name,
            "other": other,
            "site": this.site,
            "limit_state": this.limit_state,
            "difference": this.risk.reliability_index - that.risk.reliability_index,
            "lower": lower,
            "upper": upper,
            "verdict": "safer" if lower > 0 else "less safe" if upper < 0 else UNDECIDED,
            "truncated_difference": this.truncated_index - that.truncated_index,
            "truncated_lower": truncated_lower,
            "truncated_upper": truncated_upper,
        }
