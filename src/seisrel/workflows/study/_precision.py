"""Running until precise: how wide the widest interval is, and where the next cases go."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from seisrel.assessment import Assessment
from seisrel.fragility.internal import interval
from seisrel.reliability.internal import risk_quantiles
from seisrel.units import FloatArray
from seisrel.workflows.study._study import Study

_SMALLEST_ROUND = 10
# A round adds this share of the runs so far: few looks, so that a lucky one seldom ends the study.
_GROWTH = 0.35


class WidestInterval(NamedTuple):
    """Of the frame and site whose interval is widest."""

    runs: int
    frame: str
    site: str
    limit_state: str
    reliability_index: float
    lower: float
    upper: float
    width: float


def widest_interval(study: Study, assessments: Mapping[str, Assessment]) -> WidestInterval:
    assert study.until is not None
    state, found = study.until.limit_state, []
    for name, each in assessments.items():
        for site in study.sites:
            lower, upper = interval(each.index_draws(state, site).whole, study.confidence)
            width = upper - lower if math.isfinite(lower + upper) else math.inf
            index = each.reliability(state, site).risk.reliability_index
            runs = len(each.cloud.intensities)
            found.append(WidestInterval(runs, name, site, state, index, lower, upper, width))
    return max(found, key=lambda each: each.width)


def next_levels(
    study: Study, assessments: Mapping[str, Assessment], rounds: Sequence[WidestInterval]
) -> FloatArray:
    """Each stands for an equal share of the risk. There are none once the study is to stop.

    An interval that is narrow by luck comes with too high an index, so two rounds running must be
    narrow enough.
    """
    assert study.until is not None and study.scale_to is not None
    now = rounds[-1]
    if len(rounds) > 1 and max(now.width, rounds[-2].width) <= study.until.width:
        return np.empty(0)
    size = min(max(round(_GROWTH * now.runs), _SMALLEST_ROUND), study.until.most_runs - now.runs)
    curve = assessments[now.frame].building_fragility(now.limit_state, now.site)[1]
    levels = risk_quantiles(curve, study.sites[now.site], (np.arange(size) + 0.5) / max(size, 1))
    # Rounded, so that the same cases are found in the store on another machine.
    return np.clip([float(f"{level:.3g}") for level in levels], *study.scale_to)


def precision_note(study: Study, last: WidestInterval) -> str:
    assert study.until is not None
    found = (
        f"{last.runs} analyses a frame, the widest {last.limit_state} interval is {last.width:.3f} "
        f"({last.frame} at {last.site}{', without the fractiles' if study.fractiles else ''})"
    )
    if last.width <= study.until.width:
        return f"The wanted width of {study.until.width:.3g} is reached: after {found}."
    return (
        f"The wanted width of {study.until.width:.3g} is NOT reached: at the budget of {found}. "
        "Raise most_runs; or add records, since reusing one cannot make up for having few."
    )
