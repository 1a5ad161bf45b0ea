"""The command that calibrates against laboratory tests."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from seisrel.cli._options import Jobs, Out, StudyFile
from seisrel.cli._output import AsJson, print_json, print_table
from seisrel.errors import AnalysisError

if TYPE_CHECKING:
    from seisrel.workflows import CalibrationResults

_TABLES = ("summary", "fits", "capacity", "loo", "validation", "sensitivity")


def calibrate(
    study: StudyFile, out: Out = None, jobs: Jobs = None, as_json: AsJson = False
) -> None:
    """Calibrate a damage index or capacity models against tests."""
    from seisrel.cli._workflows import run_file
    from seisrel.report import write_calibration_report

    results: CalibrationResults = run_file(
        "calibrate",
        study,
        out,
        jobs=jobs,
        progress=lambda step: print(step, file=sys.stderr, flush=True),
    )
    report = write_calibration_report(results)
    if as_json:
        print_json(
            {name: getattr(results, name).to_dict("records") for name in _TABLES}
            | {"problems": results.problems, "notes": results.notes, "report": str(report)}
        )
    else:
        _print_results(results, report)
    if results.problems:
        raise AnalysisError(
            "the sampler failed its checks, so these numbers cannot be trusted. "
            + " ".join(results.problems)
        )


def _print_results(results: "CalibrationResults", report: Path) -> None:
    print_table(
        ("Model", "Parameter", "Median", "90% interval", "R-hat", "ESS"),
        (
            (
                *(row.model, row.parameter, f"{row.median:#.3g}"),
                *(
                    f"{row.lower:#.3g} to {row.upper:#.3g}",
                    f"{row.r_hat:.3f}",
                    f"{row.ess_bulk:.0f}",
                ),
            )
            for row in results.summary.itertuples()
        ),
        names=2,
    )
    if len(results.validation):
        print("\nOn held-out series")
        print_table(
            ("Model", "Median index at failure", "Within 90% interval", "Log score", "Difference"),
            (
                (
                    *(row.model, f"{row.median_index:.2f}", f"{row.coverage:.0%}"),
                    *(f"{row.log_score:.1f}", f"{row.difference:.1f} ± {row.difference_se:.1f}"),
                )
                for row in results.validation.itertuples()
            ),
        )
    print()
    for note in results.notes:
        print(f"Note: {note}")
    print(f"Report: {report}")
