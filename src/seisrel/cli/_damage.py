"""The commands that judge a building by its pushover curve."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seisrel.cli._options import Jobs, Out, Scheduler, StudyFile
from seisrel.cli._output import AsJson, print_json, print_table
from seisrel.errors import located, require_between

if TYPE_CHECKING:
    from seisrel.workflows import PushoverResults

_SHOWN = {
    "energy": "Energy",
    "stiffness": "Stiffness",
    "displacement": "Displacement",
    "park_ang": "Park-Ang",
    "step_dependent_stiffness": "Stiffness*",
    "step_dependent_strength": "Strength*",
}
_HEADINGS = ("Roof (mm)", "Shear (kN)", *_SHOWN.values())


def pushover(
    study: StudyFile,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Push a study's frames over, and give their damage indices at each level."""
    from seisrel.cli._workflows import run_file

    results: PushoverResults = run_file("pushover", study, out, jobs=jobs, scheduler=scheduler)
    from seisrel.report import write_pushover_report

    report, levels = write_pushover_report(results), results.levels.to_dict("records")
    if as_json:
        tables = {"capacities": results.capacities.to_dict("records"), "levels": levels}
        print_json(tables | {"notes": results.notes, "report": str(report)})
        return
    print_table(
        ("Frame", "Pattern", "Level", *_HEADINGS),
        (
            (
                row["frame"],
                row["pattern"]
                + ", along y" * (row.get("along") == "y")
                + ", reversed" * (row["direction"] < 0),
                row["level"],
                *_cells(row),
            )
            for row in levels
        ),
        names=3,
    )
    print("", *(f"Note: {note}" for note in results.notes), f"\nReport: {report}", sep="\n")


def _cells(row: Mapping[str, Any]) -> list[str]:
    indices = [row.get(name, math.nan) for name in _SHOWN]
    return [
        *(f"{1000 * row['roof_m']:.1f}", f"{row['shear_kn']:.1f}"),
        *("–" if math.isnan(index) else f"{index:.3f}" for index in indices),
    ]


def pushover_curve(
    file: Annotated[Path, typer.Argument(metavar="CURVE", help="Roof displacement and shear.")],
    elastic_mm: Annotated[float, typer.Option(help="The roof displacement at first yield.")],
    collapse_mm: Annotated[float, typer.Option(help="Where a hinge first passes CP.")],
    at_mm: Annotated[
        list[float] | None, typer.Option(help="A point to judge. Default: five stages.")
    ] = None,
    units: Annotated[
        str | None, typer.Option(metavar="L,F", help='As in "mm,kN", if the file states none.')
    ] = None,
    park_ang_beta: Annotated[float, typer.Option(metavar="B", help="Park and Ang's β.")] = 0.1,
    as_json: AsJson = False,
) -> None:
    """Give damage indices from a pushover curve that another program made."""
    from seisrel.damage import pushover_indices, read_pushover
    from seisrel.damage.internal import STEP_NOTE
    from seisrel.units import M_PER_MM

    curve = read_pushover(file, units=units)
    with located(file):
        given = [("--elastic-mm", elastic_mm), ("--collapse-mm", collapse_mm)]
        for option, value in (*given, *(("--at-mm", each) for each in at_mm or ())):
            last_mm = curve.roof_m[-1] / M_PER_MM * (1 + 1e-12)
            require_between(option, value, 0, last_mm, "on the curve")
        limits = {"elastic_m": elastic_mm * M_PER_MM, "collapse_m": collapse_mm * M_PER_MM}
        points = {f"{each:g} mm": each * M_PER_MM for each in at_mm or ()}
        points = points or curve.stages_m(limits["elastic_m"])
        table = pushover_indices(curve, [*points.values()], park_ang_beta=park_ang_beta, **limits)
    rows = [{"point": n} | row for n, row in zip(points, table.to_dict("records"), strict=True)]
    capacity, notes = curve.dissipation(), [STEP_NOTE]
    if capacity.is_lower_bound:
        notes.append(
            "The curve ends before it falls to 85% of its peak, so the capacity is higher."
        )
    if beyond := [row["point"] for row in rows if row["beyond_collapse"]]:
        notes.append(f"Beyond collapse, where the energy index stays at 1: {', '.join(beyond)}.")
    if as_json:
        print_json({"points": rows, "dissipation": capacity._asdict(), "notes": notes})
        return
    print_table(("Point", *_HEADINGS), ((row["point"], *_cells(row)) for row in rows))
    end_mm = capacity.end_m / M_PER_MM
    print(f"\nDissipation capacity: {capacity.energy_knm:.4g} kN·m, up to {end_mm:.1f} mm.")
    for note in notes:
        print(f"Note: {note}")
