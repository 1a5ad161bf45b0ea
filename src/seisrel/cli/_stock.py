"""The command for a stock of buildings."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from seisrel.cli._options import location
from seisrel.cli._output import AsJson, period, print_json, print_table

if TYPE_CHECKING:
    from seisrel.stock import StockRisk


def stock(
    exposure: Annotated[
        Path, typer.Option(metavar="FILE", help="A plain table, or OpenQuake's CSV or NRML.")
    ],
    fragility: Annotated[
        list[Path], typer.Option(metavar="FILE", help="NRML or a pelicun table. Repeatable.")
    ],
    hazard: Annotated[
        list[str],
        typer.Option(metavar="FILE...", help="Plain, OpenQuake or USGS curves; guwahati or bhuj."),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the results go.")],
    # An option takes one word, so the rest of `--hazard a b` arrives here.
    more_hazard: Annotated[
        list[str] | None, typer.Argument(hidden=True, metavar="[MORE HAZARD]")
    ] = None,
    years: Annotated[
        float, typer.Option(metavar="N", help="Period of the damage, probabilities and indices.")
    ] = 1.0,
    within_km: Annotated[
        float, typer.Option(metavar="D", help="The farthest that a hazard site may be.")
    ] = 20.0,
    site: Annotated[
        str | None, typer.Option(metavar="LON,LAT", help="Where assets with no coordinates stand.")
    ] = None,
    mapping: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Columns taxonomy, fragility, weight.")
    ] = None,
    consequences: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Columns state, loss_ratio; collapse_share, taxonomy."),
    ] = None,
    cost: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A column or NRML cost type to count. Repeatable. Default: cost, or structural.",
        ),
    ] = None,
    group_by: Annotated[
        list[str] | None,
        typer.Option(metavar="TAG", help="Sum by this tag, or by A,B together. Repeatable."),
    ] = None,
    rank_by: Annotated[
        Literal["collapse-rate", "collapses", "loss"],
        typer.Option(help="One building's collapse rate, or the whole asset's collapses or loss."),
    ] = "collapse-rate",
    what_if: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Columns taxonomy, becomes, cost_ratio.")
    ] = None,
    discount_rate: Annotated[
        float, typer.Option(metavar="R", help="A year's real rate, for the what-if's benefit.")
    ] = 0.03,
    life_years: Annotated[
        float, typer.Option(metavar="N", help="How long the what-if's benefit lasts.")
    ] = 50.0,
    integration: Annotated[
        Literal["full", "openquake"],
        typer.Option(help="Over all intensities, or OpenQuake's sum over the hazard's levels."),
    ] = "full",
    steps_per_interval: Annotated[
        int, typer.Option(metavar="N", help="As in an OpenQuake job, with its integration.")
    ] = 1,
    measure: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="What AvgSA means in the files, as in sa_avg_0.2_2_g."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the damage, collapses and loss of many buildings."""
    from seisrel.errors import InputError
    from seisrel.hazard import read_hazard_sites
    from seisrel.measures import IntensityMeasure
    from seisrel.report.internal import write_stock_report
    from seisrel.stock import assess_stock, read_exposure, read_fragility
    from seisrel.workflows.internal import protect_inputs, write_stock_tables

    if measure is not None and IntensityMeasure.parse(measure).kind != "sa_avg":
        raise InputError("--measure only says what AvgSA means, as in sa_avg_0.2_2_g; remove it")
    hazard = list(dict.fromkeys([*hazard, *(more_hazard or ())]))
    sites = [each for file in hazard for each in read_hazard_sites(file, measure=measure)]
    classes = read_fragility(*fragility, measure=measure)
    assets = read_exposure(exposure, costs=cost or ())
    files: dict[str, Sequence[Path | str | None]] = {
        "Exposure": assets.files,
        "Fragility": fragility,
        "Hazard": hazard,
        "Mapping": [mapping],
        "Consequences": [consequences],
        "What-if": [what_if],
    }
    protect_inputs(out, (file for each in files.values() for file in each))
    risk = assess_stock(
        assets,
        classes,
        sites,
        years=years,
        within_km=within_km,
        site=location(site),
        mapping=mapping,
        consequences=consequences,
        group_by=group_by or (),
        rank_by=rank_by,
        what_if=what_if,
        discount_rate=discount_rate,
        life_years=life_years,
        integration=integration,
        steps_per_interval=steps_per_interval,
    )
    write_stock_tables(risk, out)
    inputs = {
        role: ", ".join(Path(file).name for file in each if file)
        for role, each in files.items()
        if any(each)
    }
    report = write_stock_report(risk, out, inputs=inputs)
    if as_json:
        total, *groups = risk.groups.to_dict("records")
        print_json(
            {"years": years, "states": list(risk.states), "total": total, "groups": groups}
            | {"notes": list(risk.notes), "report": str(report)}
        )
    else:
        _print_results(risk, report)


def _print_results(risk: "StockRisk", report: Path) -> None:
    from seisrel.report.internal import amount, format_number

    total, unit = risk.groups.iloc[0], f" {risk.cost_unit}".rstrip()
    print(
        f"Assessed {total['assets']:,} of {len(risk.assets):,} assets, with "
        f"{amount(total['buildings'])} buildings\n"
    )
    print_table(
        (f"Worst state in {period(risk.years)}", "Buildings", "Reliability index"),
        [("no damage", amount(total["no_damage"]), "")]
        + [
            (state, amount(total[state]), format_number(total[f"reliability_index_{state}"], ".2f"))
            for state in risk.states
        ],
    )
    print()
    for key, label, suffix in (
        ("annual_collapses", "Collapses a year", ""),
        ("annual_loss", "Loss a year", unit),
        ("strengthened_buildings", "What-if, buildings strengthened", ""),
        ("annual_collapses_avoided", "  Collapses avoided a year", ""),
        ("work_cost", "  Cost of the work", unit),
        ("benefit", "  Benefit", unit),
        ("benefit_cost_ratio", "  Benefit over cost", ""),
    ):
        if key in total:
            print(f"{label}: {amount(total[key])}{suffix}")
    for note in risk.notes:
        print(f"Note: {note}")
    print(f"Report: {report}")
