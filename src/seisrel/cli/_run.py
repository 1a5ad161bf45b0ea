"""The command that runs a study."""

from typing import TYPE_CHECKING, Annotated

import typer

from seisrel.cli._options import Jobs, Out, Scheduler, StudyFile
from seisrel.cli._output import AsJson, period, print_json, print_table

if TYPE_CHECKING:
    from seisrel.workflows import StudyResults


def run(
    study: StudyFile,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    verify: Annotated[
        int, typer.Option(min=0, metavar="N", help="Also run N cases at fine resolution.")
    ] = 0,
    as_json: AsJson = False,
) -> None:
    """Run or resume a study, and write its report."""
    from seisrel.cli._workflows import run_file

    results: StudyResults = run_file(
        "run", study, out, jobs=jobs, scheduler=scheduler, verify=verify
    )
    from seisrel.report import write_report

    report = write_report(results)
    if as_json:
        print_json(
            {
                "reliability": results.reliability.to_dict("records"),
                "fragility": results.fragility.to_dict("records"),
                "comparison": results.comparison.to_dict("records"),
                "differences": results.differences.to_dict("records"),
                "damage_reliability": results.damage_reliability.to_dict("records"),
                "outcomes": results.analyses["outcome"].value_counts().to_dict(),
                "notes": results.notes,
                "report": str(report),
            }
        )
    else:
        _print_results(results)
        print(f"\nReport: {report}")


def _print_results(results: "StudyResults") -> None:
    if results.study.sites:
        mark = ", by the FAST model" if results.study.fidelity == "fast" else ""
        print(f"Reliability indices for {period(results.study.years)}{mark}")
        print_table(
            (
                "Frame",
                "Site",
                "State",
                "Index",
                _interval_heading(results),
                "Target",
                "Met",
                "Truncated",
                "Storey",
            ),
            (
                (
                    *(row.frame, row.site, row.limit_state),
                    *(f"{row.reliability_index:.2f}", f"{row.lower:.2f} to {row.upper:.2f}"),
                    f"{row.target_index:.2f}",
                    "yes" if row.meets_target else "NO",
                    *(f"{row.truncated_reliability_index:.2f}", str(row.governing_storey)),
                )
                for row in results.reliability.itertuples()
            ),
            names=3,
        )
        _print_comparison(results)
        _print_damage(results)
    counts = results.analyses["outcome"].value_counts()
    print("\nAnalyses:", ", ".join(f"{count} {outcome}" for outcome, count in counts.items()))
    for note in results.notes:
        print(f"Note: {note}")


def _print_damage(results: "StudyResults") -> None:
    if len(table := results.damage_reliability):
        print(f"\nCollapse prevention by Park-Ang, under the {table['rule'].iloc[0]} rule")
        print_table(
            ("Frame", "Site", "Beta", "Index", _interval_heading(results)),
            (
                (
                    *(row.frame, row.site, row.park_ang_beta),
                    *(f"{row.reliability_index:.2f}", f"{row.lower:.2f} to {row.upper:.2f}"),
                )
                for row in table.itertuples()
            ),
            names=3,
        )


def _interval_heading(results: "StudyResults") -> str:
    return f"{100 * results.study.confidence:g}% interval"


def _print_comparison(results: "StudyResults") -> None:
    from seisrel.workflows.internal import undecided

    costs = f", with costs in {results.study.prices.currency}" if results.study.frames else ""
    print(f"\nCollapse prevention{costs}")
    table = results.comparison
    print_table(
        ("Frame", "Site", "Index", _interval_heading(results), "Cost", "Cannot be told apart from"),
        (
            (
                *(row.frame, row.site, f"{row.reliability_index:.2f}"),
                *(
                    f"{row.lower:.2f} to {row.upper:.2f}",
                    f"{row.cost:.1f}" if results.study.frames else "-",
                ),
                ", ".join(undecided(results.differences, row.frame, row.site, "CP")) or "-",
            )
            for row in table[table["limit_state"] == "CP"].itertuples()
        ),
        names=6,
    )
