"""The commands that design frames and export them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seisrel.cli._options import Out, StudyFile, results_folder
from seisrel.cli._output import AsJson, print_json, print_table, progress_display

if TYPE_CHECKING:
    from seisrel.workflows.internal import StudyFrames


def design(study: StudyFile, out: Out = None, as_json: AsJson = False) -> None:
    """Design a study's frames to code, and write the calculation sheet."""
    from seisrel.buildings.internal import columns_of
    from seisrel.report.internal import write_sheet
    from seisrel.workflows.internal import design_notes, load_frames

    found = load_frames(study)
    folder = results_folder(study, out)
    sheet = write_sheet(found.title, found.frames, found.designs, found.prices, folder)
    frames, notes = _described(found), design_notes(found.designs)
    if as_json:
        currency = found.prices.currency
        print_json({"frames": frames, "currency": currency, "notes": notes, "sheet": str(sheet)})
        return
    print_table(
        (
            "Frame",
            "Factors",
            "Column sides (mm)",
            "Base shear (kN)",
            "Concrete (m3)",
            "Steel (t)",
            "Cost",
        ),
        (
            (
                frame["name"],
                frame["scheme"] or "-",
                " ".join(
                    f"{max(c.section.depth_mm for c in columns_of(built, storey)):g}"
                    for storey in range(built.storeys)
                ),
                "-" if frame["base_shear_kn"] is None else f"{frame['base_shear_kn']:.1f}",
                *(f"{frame['quantities'][key]:.2f}" for key in ("concrete_m3", "steel_t", "cost")),
            )
            for frame, built in zip(frames, found.frames.values(), strict=True)
        ),
        names=3,
    )
    print(f"\nCosts are in {found.prices.currency}.")
    for note in notes:
        print(f"Note: {note}")
    print(f"\nCalculation sheet: {sheet}")


def export(
    study: StudyFile,
    frame: Annotated[str, typer.Argument(help="The frame's name.")],
    case: Annotated[
        int, typer.Option(metavar="N", help="The sample and record, as in analyses.csv.")
    ] = 1,
    to: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: FRAME-case-N.py here.")
    ] = None,
    out: Out = None,
) -> None:
    """Write one analysis as a script that needs only OpenSeesPy."""
    from seisrel.tables import file_name
    from seisrel.workflows import load_study
    from seisrel.workflows.internal import export_case

    loaded, path = load_study(study), to or Path(f"{file_name(frame)}-case-{case}.py")
    with progress_display() as progress:
        export_case(
            loaded,
            frame,
            case,
            path,
            results_folder(study, out),
            lambda state: progress("Matching", state),
        )
    print(f"Wrote {path}.")


def _described(found: "StudyFrames") -> list[dict[str, Any]]:
    from seisrel.design import quantities
    from seisrel.workflows.internal import regularity_table, sections_table

    described = []
    for name, frame in found.frames.items():
        designed, amounts = found.designs.get(name), quantities(frame)
        described.append(
            {
                "name": name,
                "scheme": designed and designed.scheme.label,
                "factors": designed and list(designed.scheme.by_storey(frame.storeys)),
                "period_s": designed and designed.period_s,
                "seismic_weight_kn": sum(frame.floor_weights_kn),
                "base_shear_kn": designed and designed.base_shear_kn,
                "floor_forces_kn": designed and list(designed.floor_forces_kn),
                "quantities": vars(amounts) | {"cost": amounts.cost(found.prices)},
            }
            | {
                key: table({name: frame}).drop(columns="frame").to_dict("records")
                for key, table in (("sections", sections_table), ("regularity", regularity_table))
            }
        )
    return described
