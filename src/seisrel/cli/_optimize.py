"""The command that searches for the cheapest scheme."""

from typing import TYPE_CHECKING

from seisrel.cli._options import Jobs, Out, Scheduler, StudyFile
from seisrel.cli._output import AsJson, period, print_answer, print_json, print_table

if TYPE_CHECKING:
    from seisrel.workflows import OptimizationResults


def optimize(
    study: StudyFile,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Search for the cheapest scheme of factors that meets the target index."""
    from seisrel.cli._workflows import run_file

    results: OptimizationResults = run_file("optimize", study, out, jobs=jobs, scheduler=scheduler)
    from seisrel.report import write_optimization_report

    report = write_optimization_report(results)
    if as_json:
        front = results.front.to_dict("records")
        print_json(
            {
                "answer": next((row for row in front if row["frame"] == results.answer), None),
                "conclusions": results.conclusions,
                "front": front,
                "failures": results.failures.to_dict("records"),
                "differences": results.confirmed.differences.to_dict("records"),
                "notes": results.notes,
                "report": str(report),
            }
        )
        return
    _print_front(results)
    print_answer(results.notes, results.conclusions, report)


def _print_front(results: "OptimizationResults") -> None:
    from seisrel.workflows.internal import shown_index, shown_target

    optimization, front = results.optimization, results.front
    study, target = optimization.study, optimization.target
    print(
        f"Fibre analyses: {optimization.limit_state} indices for {period(study.years)} against "
        f"{shown_target(target)}, with costs in {study.prices.currency}"
    )
    print_table(
        ("Scheme", "Target", "Site", "Index", f"{100 * study.confidence:g}% interval", "Cost"),
        (
            (
                *(row.frame, row.verdict, row.site, shown_index(row.reliability_index, target)),
                f"{shown_index(row.lower, target)} to {shown_index(row.upper, target)}",
                f"{row.cost:,.1f}",
            )
            for row in front[front["fidelity"] == "fibre"].itertuples()
        ),
        names=3,
    )
    screened = front[front["fidelity"] == "fast"]
    if len(screened):
        print("\nOnly screened, by the fast model: not to be relied on")
        print_table(
            ("Scheme", "Anchored fast index", "Cost"),
            (
                (row.frame, f"{row.anchored_fast_index:.2f}", f"{row.cost:,.1f}")
                for row in screened.itertuples()
            ),
        )
