"""The table of every scheme tried, and the answer that it gives in words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from seisrel.assessment import WorstSite, worst_site
from seisrel.design import Design, quantities
from seisrel.design.internal import SCREENING_MARGIN, SchemeSearch, on_pareto_front
from seisrel.workflows.optimization._file import UNMAGNIFIED, Optimization
from seisrel.workflows.optimization._trials import Trials
from seisrel.workflows.run import StudyResults, assessments_of

_CLEARS = "meets"
_UNEVEN_GAPS = 0.15


def front_table(
    designs: Mapping[str, Design], search: SchemeSearch, trials: Trials, confirmed: StudyResults
) -> pd.DataFrame:
    """Cheapest first. Fast indices have columns of their own, so none passes for a fibre one."""
    optimization, rows = trials.optimization, []
    study, state = optimization.study, optimization.limit_state
    unmagnified = quantities(study.designs[UNMAGNIFIED].frame).cost(study.prices)
    for name, design in designs.items():
        priced = trials.price(design.scheme)
        assert priced is not None
        scheme, cost = priced
        fibre: dict[str, Any] = dict.fromkeys(WorstSite._fields, math.nan) | {"site": ""}
        if is_confirmed := name in confirmed.study.frames:
            fibre = worst_site(assessments_of(confirmed)[name], name, state)._asdict()
        fast = search.fast[scheme]
        factors = design.scheme.by_storey(search.storeys)
        rows.append(
            {
                "frame": name,
                "fidelity": "fibre" if is_confirmed else "fast",
                "cost": cost,
                "extra_cost_ratio": cost / unmagnified - 1,
                "verdict": verdict(fibre, search.target) if is_confirmed else "not confirmed",
                **fibre,
                "fast_index": fast.index if fast else math.nan,
                "anchored_fast_index": math.nan if is_confirmed else search.anchored(scheme),
                **{f"factor_{storey}": factor for storey, factor in enumerate(factors, start=1)},
                "beams": design.scheme.beams,
                **vars(quantities(design.frame)),
                "currency": study.prices.currency,
                "limit_state": state,
                "target_index": search.target,
                "years": study.years,
                "confidence": study.confidence,
            }
        )
    table = pd.DataFrame(rows).sort_values(["cost", "reliability_index"], ascending=[True, False])
    best_known = table["reliability_index"].fillna(table["anchored_fast_index"])
    return table.reset_index(drop=True).assign(
        governing_storey=lambda table: table["governing_storey"].astype("Int64"),
        on_fibre_front=on_pareto_front(table["cost"], table["reliability_index"]),
        on_screening_front=on_pareto_front(table["cost"], best_known),
    )


def verdict(found: Mapping[str, float], target: float) -> str:
    """A missing interval leaves the doubt in."""
    if found["reliability_index"] >= target:
        return _CLEARS if found["lower"] >= target else "meets, in doubt"
    return "falls short" if found["upper"] < target else "falls short, in doubt"


def cheapest_meeting(front: pd.DataFrame) -> str | None:
    names = front["frame"][front["reliability_index"] >= front["target_index"]]
    return next(iter(names), None)


def conclusions(
    optimization: Optimization, front: pd.DataFrame, confirmed: StudyResults
) -> Iterator[str]:
    """The answer first, and then whatever qualifies it."""
    study, name = optimization.study, cheapest_meeting(front)
    fibre = front[front["fidelity"] == "fibre"].set_index("frame", drop=False)
    period = "one year" if study.years == 1 else f"{study.years:g} years"
    goal = (
        f"the {optimization.limit_state} target of {shown_target(optimization.target)} for "
        f"{period} at {' and '.join(study.sites)}"
    )
    if name is None:
        best = fibre.loc[fibre["reliability_index"].idxmax()]
        yield f"No scheme tried reaches {goal} by fibre analyses. The safest is {_described(best)}."
        if best["upper"] >= optimization.target:
            yield "Its interval straddles the target, so more samples might show that it meets it."
        yield (
            "Raise candidates or factors, try beams = true, or change the building: factors on "
            "the design forces may not be enough."
        )
        ceiling = math.inf
    else:
        answer = fibre.loc[name]
        yield f"The cheapest scheme found to meet {goal} is {_described(answer)}."
        yield from _doubts(answer, fibre, confirmed)
        ceiling = answer["cost"]
    near = front["anchored_fast_index"] >= optimization.target - SCREENING_MARGIN
    hopes = front[near & front["on_screening_front"] & (front["cost"] < ceiling)]
    if len(hopes):
        yield (
            f"By the screening alone, {', '.join(hopes['frame'])} might meet the target"
            f"{' for less' if name else ''}. Raise finalists to check."
        )
    gaps = fibre["reliability_index"] - fibre["fast_index"]
    if gaps.max() - gaps.min() > _UNEVEN_GAPS:
        yield (
            f"The fibre index less the fast one runs from {gaps.min():+.2f} to {gaps.max():+.2f}, "
            "so the screening may have misranked schemes. Raise samples or finalists."
        )
    yield (
        f"The search is not exhaustive: it tried {len(front)} schemes, {len(fibre)} of them by "
        f"fibre analyses, so {'a cheaper one may exist' if name else 'another may reach it'}."
    )


def _doubts(answer: pd.Series, fibre: pd.DataFrame, confirmed: StudyResults) -> Iterator[str]:
    target, name = answer["target_index"], answer["frame"]
    if answer["verdict"] != _CLEARS:
        how = "Its runs are too few to bound the index"
        if math.isfinite(answer["lower"]):
            how = "Its interval straddles the target"
        yield f"{how}, so it may in truth fall short. More samples would narrow the doubt."
        clear = fibre[fibre["verdict"] == _CLEARS]
        yield (
            f"The cheapest found whose whole interval meets it is {_described(clear.iloc[0])}."
            if len(clear)
            else "No scheme tried has its whole interval above the target."
        )
    if answer["all_storeys_index"] < target:
        yield (
            f"Counting failure in any storey, {name} has an index of "
            f"{shown_index(answer['all_storeys_index'], target)} and falls short. To search by "
            'that index, set building_model = "all-storeys" under [fragility].'
        )
    table = confirmed.reliability
    for row in table[table["frame"] == name].itertuples():
        if not row.meets_target:
            yield (
                f"{name} misses the {row.limit_state} target of {shown_target(row.target_index)} "
                f"at {row.site}, with {shown_index(row.reliability_index, row.target_index)}."
            )
        elif not min(row.index_if_failures_collapsed, row.index_if_failures_final) >= (
            row.target_index
        ):
            yield (
                f"Some analyses of {name} failed, and they could put it under the "
                f"{row.limit_state} target at {row.site}."
            )


def _described(row: pd.Series) -> str:
    index, lower, upper = (
        shown_index(row[key], row["target_index"])
        for key in ("reliability_index", "lower", "upper")
    )
    return (
        f"{row['frame']}, with a fibre index of {index} ({100 * row['confidence']:g}% interval "
        f"{lower} to {upper}) and a cost of {row['cost']:,.1f} {row['currency']} "
        f"({row['extra_cost_ratio']:+.1%} on {UNMAGNIFIED})"
    )


def shown_target(target: float) -> str:
    return f"{target:.3f}".removesuffix("0")


def shown_index(index: float, target: float) -> str:
    """To two places, or as many as it takes to show which side of the target it is on."""
    if math.isnan(index):
        return "–"
    meets, shown = index >= target, round(target, 3)
    places = next((n for n in range(2, 6) if (round(index, n) >= shown) == meets), 3)
    return f"{index:.{places}f}"
