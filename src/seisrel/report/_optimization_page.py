"""Assembling the report of a search for the cheapest scheme."""

from pathlib import Path
from typing import Any

from seisrel.report._figure import Image, colour, finish, marker, new_axes, report_style
from seisrel.report._html import write_page
from seisrel.report._page import write_report_as
from seisrel.workflows import OptimizationResults
from seisrel.workflows.internal import (
    FINALISTS_NAME,
    REPORT_NAME,
    shown_index,
    shown_target,
    undecided,
)

_FAST_COLOUR = "#777777"


def write_optimization_report(results: OptimizationResults) -> Path:
    """Write the report of a search for the cheapest scheme.

    The schemes with fibre results also get a study's usual pages: finalists.html and design.html.

    Parameters
    ----------
    results
        From `seisrel.workflows.run_optimization`.

    Returns
    -------
    Path
        report.html, in the results' folder.
    """
    write_report_as(results.confirmed, FINALISTS_NAME)
    with report_style():
        image = _front(results)
    return write_page(
        "optimization.html",
        results.folder / REPORT_NAME,
        results=results,
        optimization=results.optimization,
        study=results.optimization.study,
        image=image,
        target=shown_target(results.optimization.target),
        undecided=undecided,
        shown=lambda index: shown_index(index, results.optimization.target),
    )


def _front(results: OptimizationResults) -> Image:
    optimization, front = results.optimization, results.front
    axes = new_axes(
        f"Cost ({optimization.study.prices.currency})",
        f"Reliability index at {optimization.limit_state}",
    )
    fibre, fast = (front[front["fidelity"] == kind] for kind in ("fibre", "fast"))
    for number, row in enumerate(fibre.itertuples()):
        is_answer = row.frame == results.answer
        axes.plot([row.cost] * 2, [row.lower, row.upper], color=colour(number), zorder=3)
        axes.plot(
            row.cost,
            row.reliability_index,
            "*" if is_answer else marker(number),
            markersize=12 if is_answer else 6,
            color=colour(number),
            label=row.frame,
            zorder=3,
        )
    line = front[front["on_fibre_front"]]
    axes.step(line["cost"], line["reliability_index"], "k", where="post", lw=1, label="Fibre front")
    if len(fast):
        grey: dict[str, Any] = {"color": _FAST_COLOUR, "linewidth": 1}
        axes.plot(fast["cost"], fast["anchored_fast_index"], "x", label="Fast model only", **grey)
        line = front[front["on_screening_front"]]
        indices = line["reliability_index"].fillna(line["anchored_fast_index"])
        axes.step(line["cost"], indices, ":", where="post", label="Screening front", **grey)
    axes.axhline(optimization.target, color="black", linestyle="--", linewidth=1, label="Target")
    return finish(axes, "Reliability against cost")
