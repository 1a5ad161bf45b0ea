"""The commands that measure and match records."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from seisrel.cli._options import numbers
from seisrel.cli._output import AsJson, print_json, print_table, progress_display
from seisrel.errors import InputError

if TYPE_CHECKING:
    from seisrel.motions import Motion, Record

Units = Annotated[
    str | None,
    typer.Option(metavar="U", help="Of files that state none: g, m/s2, cm/s2, in/s2 and so on."),
]
Step = Annotated[
    float | None, typer.Option(metavar="S", help="Time step in s, for files that state none.")
]
Layout = Annotated[
    Literal["columns", "rows"] | None,
    typer.Option(help="With no time column: a component a column, or one along the rows."),
]
Pairs = Annotated[
    Literal["rotd50", "rotd100", "geometric-mean"] | None,
    typer.Option(help="Take the horizontal components two by two, and measure each pair so."),
]


def record(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="AT2, text or networks' files.")
    ],
    units: Units = None,
    dt: Step = None,
    periods: Annotated[
        str, typer.Option(metavar="T,T", help="Periods in s for the 5%-damped spectrum.")
    ] = "0.2,1",
    layout: Layout = None,
    pairs: Pairs = None,
    as_json: AsJson = False,
) -> None:
    """Read ground-motion records and measure them."""
    from seisrel import motions

    periods_s = numbers("--periods", periods, "0.2,1")
    if pairs:
        records = _horizontals(files, units, dt, layout, paired=True)
    else:
        records = [
            each
            for file in files
            for each in motions.read_records(file, units=units, dt_s=dt, layout=layout)
        ]
    items: list[dict[str, Any]] = [
        {
            "name": component.name,
            "points": component.points,
            "dt_s": component.dt_s,
            "pga_g": motions.pga_g(component),
            "pgv_m_s": motions.pgv_m_s(component),
            "arias_intensity_m_s": motions.arias_intensity_m_s(component),
            "significant_duration_s": motions.significant_duration_s(component),
            "periods_s": periods_s,
            "sa_g": motions.spectrum_g(component, periods_s).tolist(),
        }
        for component in _paired(records, pairs)
    ]
    if as_json:
        print_json(items)
        return
    measures = ["dt_s", "pga_g", "pgv_m_s", "arias_intensity_m_s", "significant_duration_s"]
    print_table(
        ["name", "points", *measures, *(f"sa_{period_s:g}_g" for period_s in periods_s)],
        (
            [item["name"], str(item["points"])]
            + [f"{value:.4g}" for value in (*(item[key] for key in measures), *item["sa_g"])]
            for item in items
        ),
    )


def match(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="AT2, text or networks' files.")
    ] = None,
    suite: Annotated[
        str | None, typer.Option(metavar="NAME", help="In place of files, as in p695-far-field.")
    ] = None,
    code: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="IS1893:2002 or IS1893:2016, at a PGA of 1 g."),
    ] = None,
    soil: Annotated[str | None, typer.Option(metavar="NAME", help="rock, medium or soft.")] = None,
    spectrum: Annotated[
        Path | None, typer.Option(metavar="FILE", help="In place of a code: period_s against sa_g.")
    ] = None,
    longest_period: Annotated[
        float | None, typer.Option(metavar="S", help="Match up to here. Default: the target's end.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where they go.")] = Path("matched"),
    units: Units = None,
    dt: Step = None,
    layout: Layout = None,
    pairs: Pairs = None,
    as_json: AsJson = False,
) -> None:
    """Match records to a spectrum, and save them as AT2 files."""
    from seisrel import motions
    from seisrel.workflows.internal import export_matched, matching_notes, target_spectrum

    target = target_spectrum(
        code=code, soil=soil, spectrum=spectrum, longest_period_s=longest_period
    )
    if files and suite is None:
        records = _horizontals(files, units, dt, layout, paired=pairs is not None)
    elif suite is not None and not (files or units or dt or layout):
        records = motions.load_suite(suite)
    else:
        raise InputError("give either files, with their units if need be, or --suite alone")
    with progress_display() as progress:
        table = export_matched(
            _paired(records, pairs), target, out, lambda state: progress("Matching", state)
        )
    if as_json:
        print_json(table.to_dict("records"))
        return
    print_table(
        ("File", "Misfit", "PGA (g)", "5-95% duration (s)", "Before (s)"),
        (
            (
                *(str(out / row.file), f"{row.misfit:.1%}", f"{row.pga_g:.3f}"),
                *(f"{row.significant_duration_s:.1f}", f"{row.original_duration_s:.1f}"),
            )
            for row in table.itertuples()
        ),
    )
    for note in matching_notes(table):
        print(f"Note: {note}")


def _horizontals(
    files: list[Path], units: str | None, dt: float | None, layout: Layout, *, paired: bool
) -> "list[Record]":
    """Those of the ground. The others are named on standard error, which leaves JSON clean."""
    from seisrel.motions.internal import read_components

    records = []
    left_out: dict[str, str] = {}
    for file in files:
        # A vertical file that is asked for by itself may be matched, though never paired.
        found = read_components(file, units, dt, layout, ground_only=True, keep_lone=not paired)
        count = len(found.records)
        is_one_station = found.from_network or found.left_out
        if paired and is_one_station and count % 2 and count + len(found.left_out) > 1:
            raise InputError(
                f"{file}: --pairs takes horizontal components two by two, and it holds {count}; "
                "leave this file out"
            )
        records += found.records
        left_out |= found.left_out
    listed = ", ".join(f"{name} ({reason})" for name, reason in left_out.items())
    if not records:
        raise InputError(f"{listed}: nothing is left; give horizontal records of the ground")
    if left_out:
        print(f"Note: left out {listed}.", file=sys.stderr)
    return records


def _paired(records: "list[Record]", component: str | None) -> "list[Motion]":
    from seisrel.motions import RecordPair

    if component is None:
        return list(records)
    if len(records) % 2:
        raise InputError(f"--pairs takes components two by two, and there are {len(records)}")
    return [
        RecordPair(name=f"{x.name}+{y.name}", x=x, y=y, component=component)
        for x, y in zip(records[::2], records[1::2], strict=True)
    ]
