"""The command that finds what to strengthen first."""

from typing import TYPE_CHECKING

from seisrel.cli._options import Jobs, Out, Scheduler, StudyFile
from seisrel.cli._output import AsJson, period, print_answer, print_json, print_table

if TYPE_CHECKING:
    from seisrel.workflows import StrengtheningResults


def strengthen(
    study: StudyFile,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Jacket a frame's members group by group, until it meets a target."""
    from seisrel.cli._workflows import run_file

    results: StrengtheningResults = run_file(
        "strengthen", study, out, jobs=jobs, scheduler=scheduler
    )
    from seisrel.report import write_strengthening_report

    report = write_strengthening_report(results)
    if as_json:
        tables = ("steps", "storey_weights", "column_weights")
        print_json(
            {"answer": results.answer, "conclusions": results.conclusions}
            | {name: getattr(results, name).to_dict("records") for name in tables}
            | {"notes": results.notes, "report": str(report)}
        )
        return
    _print_steps(results)
    print_answer(results.notes, results.conclusions, report)


def _print_steps(results: "StrengtheningResults") -> None:
    plan, study = results.strengthening, results.strengthening.study
    headings = ["Step", "Jacketed", "Target", "Cost", "Base shear (kN)"]
    print(f"Each step adds to those before it. Costs are in {plan.prices.currency}.")
    if study:
        print(
            f"Indices are at {plan.limit_state} for {period(study.years)}, "
            f"by the {study.fidelity} model."
        )
        headings += ["Index", f"{100 * study.confidence:g}% interval"]
    rows = []
    for row in results.steps.itertuples():
        verdict = "meets" if row.meets_target else "falls short"
        rows.append([row.step, row.group, verdict, f"{row.cost:,.1f}", f"{row.base_shear_kn:.0f}"])
        if study:
            rows[-1] += [f"{row.reliability_index:.2f}", f"{row.lower:.2f} to {row.upper:.2f}"]
    print_table(headings, rows, names=3)
