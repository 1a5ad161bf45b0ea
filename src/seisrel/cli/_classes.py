"""The command that gives the fragility of building classes."""

from typing import TYPE_CHECKING

from seisrel.cli._options import Jobs, Out, Scheduler, StudyFile
from seisrel.cli._output import AsJson, period, print_json, print_table
from seisrel.errors import AnalysisError

if TYPE_CHECKING:
    from seisrel.workflows import ClassResults


def classes(
    study: StudyFile,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Sample, design and analyse buildings, for the fragility of their classes."""
    from seisrel.cli._workflows import run_file
    from seisrel.workflows.internal import NRML_NAME

    results: ClassResults = run_file("classes", study, out, jobs=jobs, scheduler=scheduler)
    from seisrel.report import write_class_report

    report = write_class_report(results)
    nrml = str(results.folder / NRML_NAME) if results.curves else None
    if as_json:
        tables = ("fragility", "reliability", "buildings")
        print_json(
            {name: getattr(results, name).to_dict("records") for name in tables}
            | {"problems": results.problems, "notes": results.notes}
            | {"fragility_model": nrml, "report": str(report)}
        )
    else:
        _print_results(results)
        print(f"\nCurves for seisrel stock: {nrml or 'none'}\nReport: {report}")
    if results.problems:
        raise AnalysisError(" ".join(results.problems))


def _print_results(results: "ClassResults") -> None:
    from seisrel.workflows.internal import model_name

    study = results.of_buildings.study
    measure, interval = study.intensity_measure, f"{100 * study.confidence:g}% interval"
    unit = measure.unit.replace("/", "_")
    parts = ("dispersion", "building_dispersion", "record_dispersion", "added_dispersion")
    print(f"Fragility in {measure.label} ({measure.unit}), by {model_name(study)}")
    print_table(
        ("Class", "State", "Median", interval, "Dispersion", "Of buildings", "Of records", "Added"),
        (
            (
                *(row["class"], row["limit_state"], f"{row[f'median_{unit}']:#.3g}"),
                f"{row[f'median_lower_{unit}']:#.3g} to {row[f'median_upper_{unit}']:#.3g}",
                *(f"{row[part]:.2f}" for part in parts),
            )
            for row in results.fragility.to_dict("records")
        ),
        names=2,
    )
    if len(results.reliability):
        print(f"\nReliability indices for {period(study.years)}")
        print_table(
            ("Class", "Site", "State", "Index", interval, "Worst building", "Target"),
            (
                (
                    *(row["class"], row["site"], row["limit_state"]),
                    f"{row['reliability_index']:.2f}",
                    f"{row['lower']:.2f} to {row['upper']:.2f}",
                    *(f"{row['lowest_building_index']:.2f}", f"{row['target_index']:.2f}"),
                )
                for row in results.reliability.to_dict("records")
            ),
            names=3,
        )
    counts = results.buildings["status"].value_counts()
    print("\nBuildings:", ", ".join(f"{count} {status}" for status, count in counts.items()))
    for note in results.notes:
        print(f"Note: {note}")
