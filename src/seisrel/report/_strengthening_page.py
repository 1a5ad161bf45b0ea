"""Assembling the report of a sequence of strengthening."""

from pathlib import Path

from seisrel.report._figure import Image, colour, finish, line_style, new_axes, report_style
from seisrel.report._html import write_page
from seisrel.report._page import write_report_as
from seisrel.units import M_PER_MM
from seisrel.workflows import StrengtheningResults
from seisrel.workflows.internal import REPORT_NAME, STEPS_PAGE


def write_strengthening_report(results: StrengtheningResults) -> Path:
    """Write the report of a strengthening, with strength and any reliability against cost.

    With a site, the steps also get a study's usual page, as steps.html.

    Parameters
    ----------
    results
        From `seisrel.workflows.run_strengthening`.

    Returns
    -------
    Path
        report.html, in the results' folder.
    """
    plan, steps = results.strengthening, results.steps
    with report_style():
        images = [
            _against_cost(results, "base_shear_kn", "Base shear (kN)", plan.target_base_shear_kn)
        ]
        images.append(_curves(results))
        if results.assessed:
            label, target = f"Reliability index at {plan.limit_state}", steps["target_index"][0]
            images.insert(0, _against_cost(results, "reliability_index", label, target))
    if results.assessed:
        write_report_as(results.assessed, STEPS_PAGE)
    path = results.folder / REPORT_NAME
    return write_page("strengthening.html", path, results=results, plan=plan, images=images)


def _against_cost(
    results: StrengtheningResults, column: str, label: str, target: float | None
) -> Image:
    axes = new_axes(f"Cost of the jackets ({results.strengthening.prices.currency})", label)
    steps = results.steps
    sequence, whole = steps.iloc[:-1], steps.iloc[-1]
    axes.plot(
        sequence["cost"], sequence[column], "o-", color=colour(0), label="The steps, by number"
    )
    axes.plot(whole["cost"], whole[column], "s", color=colour(1), label="Every member")
    if column == "reliability_index":
        axes.vlines(
            steps["cost"], steps["lower"], steps["upper"], "grey", linewidth=1, label="Interval"
        )
    for number, point in enumerate(zip(sequence["cost"], sequence[column], strict=True)):
        axes.annotate(str(number), point, (4, -10), textcoords="offset points", size=8)
    axes.margins(0.08)
    if target is not None:
        axes.axhline(target, color="black", linestyle="--", linewidth=1, label="Target")
    return finish(axes, f"{label} against cost")


def _curves(results: StrengtheningResults) -> Image:
    axes = new_axes("Roof displacement (mm)", "Base shear (kN)")
    curves = results.step_curves[results.step_curves["direction"] == 1]
    for number, (step, curve) in enumerate(curves.groupby("step", sort=False)):
        style = line_style(number)
        axes.plot(
            curve["roof_m"] / M_PER_MM, curve["shear_kn"], style, color=colour(number), label=step
        )
    axes.set(xlim=(0, None), ylim=(0, None))
    return finish(axes, "Pushover curves")
