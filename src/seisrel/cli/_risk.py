"""The command that convolves one fragility with one hazard curve."""

import sys
from typing import Annotated

import typer

from seisrel.cli._options import Years, location
from seisrel.cli._output import AsJson, period, print_json
from seisrel.errors import InputError, located, require_between


def risk(
    median: Annotated[
        float, typer.Option(metavar="G", help="Median of the fragility, in its measure's unit.")
    ],
    dispersion: Annotated[float, typer.Option(metavar="D", help="Its logarithmic deviation.")],
    hazard: Annotated[
        str,
        typer.Option(metavar="FILE", help="A hazard file, guwahati or bhuj."),
    ],
    site: Annotated[
        str | None, typer.Option(metavar="LON,LAT", help="The site in a file of many.")
    ] = None,
    years: Years = 1.0,
    up_to: Annotated[
        float | None, typer.Option(metavar="G", help="Leave out all stronger earthquakes.")
    ] = None,
    measure: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The fragility's measure, such as pga_g; a hazard in any other is refused. "
            "Default: the hazard's own.",
        ),
    ] = None,
    columns: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="For a table with no heading, such as pga_g,annual_rate."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Convolve a lognormal fragility with a hazard curve."""
    from seisrel.fragility import Fragility
    from seisrel.hazard import read_hazard
    from seisrel.measures import LARGEST_INTENSITY
    from seisrel.reliability import convolve

    names = None if columns is None else [name.strip() for name in columns.split(",")]
    curve = read_hazard(hazard, site=location(site), columns=names, measure=measure)
    if measure is None and curve.measure.unit != "g":
        raise InputError(
            f"{hazard}: the hazard is in {curve.measure} but --median is in g; if the fragility "
            f"is in {curve.measure} too, add --measure {curve.measure}"
        )
    with located("the fragility"):
        require_between("dispersion", dispersion, 0, 5, "a ratio, not a percentage")
        fragility = Fragility(median=median, dispersion=dispersion, measure=curve.measure)
    if median > (strongest := LARGEST_INTENSITY[curve.measure.kind]):
        print(
            f"Warning: few buildings stand {strongest:g} {curve.measure.unit}. Check that --median "
            f"is in {curve.measure.unit}.",
            file=sys.stderr,
        )
    found = convolve(fragility, curve, years=years, up_to=up_to)
    if as_json:
        derived = {"probability": found.probability, "reliability_index": found.reliability_index}
        notes = {"notes": list(curve.notes)} if curve.notes else {}
        print_json(vars(found) | derived | {"intensity_measure": curve.measure.name} | notes)
        return
    unit, (first, last) = curve.measure.unit, curve.points[0][[0, -1]]
    truncated = "" if up_to is None else f", counting earthquakes up to {up_to:g} {unit} only"
    print(
        f"Fragility and hazard in {curve.measure.label}{truncated}\n"
        f"Annual rate: {found.annual_rate:.4g}\n"
        f"Probability in {period(years)}: {found.probability:.4g}\n"
        f"Reliability index for {period(years)}: {found.reliability_index:.3f}\n"
        f"Risk from where the hazard is extrapolated: {found.share_below_curve:.1%} below "
        f"{first:.3g} {unit}, {found.share_above_curve:.1%} above {last:.3g} {unit}"
    )
    for note in curve.notes:
        print(f"Note: {note}")
