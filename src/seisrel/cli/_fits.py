"""The commands that fit fragility curves to a user's own table."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from seisrel.cli._options import Years, location
from seisrel.cli._output import AsJson, period, print_json, print_table
from seisrel.errors import InputError, located, require_between

if TYPE_CHECKING:
    from seisrel.fragility import FragilityFit
    from seisrel.fragility.internal import ResultsTable
    from seisrel.hazard import HazardCurve


def _option(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text)


Table = Annotated[Path, typer.Argument(metavar="TABLE", help="A table with a heading.")]
Im = Annotated[str | None, _option("COLUMN", "The intensities. Default: im, or as in pga_g.")]
Measure = Annotated[str | None, _option("NAME", "What the intensities are, such as sa_1_g.")]
Hazard = Annotated[str | None, _option("FILE", "Convolve with this hazard curve.")]
Fractiles = Annotated[
    list[str] | None, _option("LEVEL=FILE", "A fractile of the hazard. Repeat it.")
]
Site = Annotated[str | None, _option("LON,LAT", "The site in an OpenQuake file.")]
Confidence = Annotated[float, _option("P", "Of every interval.")]
Seed = Annotated[int, _option("N", "Of the draws.")]
Where = Annotated[list[str] | None, _option("COLUMN=VALUE", "Only these rows. Repeat it.")]
Pool = Annotated[list[str] | None, _option("COLUMN", "Fit its groups as one. Repeat it.")]
Nrml = Annotated[Path | None, _option("FILE", "Write the curves for OpenQuake.")]
Pelicun = Annotated[Path | None, _option("FILE", "Write the curves for pelicun.")]
Name = Annotated[str | None, _option("TEXT", "The building, in those files. Default: the table's.")]
Plot = Annotated[Path | None, _option("FILE", "Draw the curves and their intervals.")]


def fit(
    table: Table,
    method: Annotated[
        Literal["cloud", "stripes", "ida"], typer.Option(help="How it was analysed.")
    ],
    capacity: Annotated[
        list[str] | None, _option("[STATE=]X", "The demand at a limit state. Repeat it.")
    ] = None,
    im: Im = None,
    measure: Measure = None,
    demand: Annotated[
        str | None, _option("COLUMN", "Default: demand, or the largest drift_N.")
    ] = None,
    counts: Annotated[
        list[str] | None, _option("COLUMN", "Of a state. Default: n_collapse.")
    ] = None,
    frame: Annotated[str | None, _option("NAME", "Only the rows of this frame.")] = None,
    record: Annotated[str | None, _option("COLUMN", "Each run's record. Default: record.")] = None,
    where: Where = None,
    pool: Pool = None,
    envelope: Annotated[
        list[str] | None, _option("COLUMN", "Take a run's largest demand over it, as over storeys.")
    ] = None,
    wide: Annotated[
        bool, typer.Option("--wide", help="Each record has a column of demands.")
    ] = False,
    added_dispersion: Annotated[
        float, _option("D", "Of the demand; in a table with none, of the intensity.")
    ] = 0.0,
    bilinear: Annotated[bool, typer.Option("--bilinear", help="Let a cloud's law bend.")] = False,
    joint: Annotated[bool, typer.Option("--joint", help="One dispersion for all states.")] = False,
    intervals: Annotated[Literal["bootstrap", "pymc"], typer.Option()] = "bootstrap",
    draws: Annotated[int, _option("N", "Resamples, or draws of each chain.")] = 2000,
    seed: Seed = 0,
    confidence: Confidence = 0.95,
    rank: Annotated[
        list[str] | None, _option("COLUMN", "Another measure to rank. Repeat it.")
    ] = None,
    covariate: Annotated[
        list[str] | None, _option("COLUMN", "Test sufficiency against this. Repeat it.")
    ] = None,
    hazard: Hazard = None,
    fractile: Fractiles = None,
    site: Site = None,
    years: Years = 1.0,
    nrml: Nrml = None,
    pelicun: Pelicun = None,
    name: Name = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """Fit fragility curves to a table of results from any program."""
    from seisrel.assessment import estimator, fit_table, rank_table
    from seisrel.fragility.internal import read_results

    capacities, chosen = _capacities(capacity or []), estimator(intervals, seed, draws)
    with located(table):
        also = [*(counts or []), *([demand] if demand else [])]
        results = read_results(
            table,
            im=im,
            measure=measure,
            frame=frame,
            record=record,
            where=_selections(where),
            pool=pool or [],
            envelope=envelope or [],
            wide=wide,
            also=also,
        )
    uses = _Uses.checked(
        table, results, hazard, fractile, site, years, confidence, nrml, pelicun, plot
    )
    ranking = None
    with located(table):
        found = fit_table(
            results,
            method,
            demand=demand,
            capacities=capacities,
            counts=counts or [],
            added_dispersion=added_dispersion,
            bilinear=bilinear,
            joint=joint,
            intervals=chosen,
            hazard=uses.hazard,
            also=[*(rank or []), *(covariate or [])],
        )
        if rank or covariate:
            ranking = rank_table(results, demand, rank or [], covariate or []).to_dict("records")
    document = uses.document(found, name or frame or table.stem)
    _show(document | {"method": method, "intervals": intervals, "measures": ranking}, as_json)


def update(
    table: Table,
    median: Annotated[float, _option("G", "Of the analytical curve, in the measure's unit.")],
    dispersion: Annotated[float, _option("D", "Its logarithmic deviation.")],
    median_uncertainty: Annotated[float, _option("D", "The prior's, in logarithms.")] = 0.35,
    dispersion_uncertainty: Annotated[float, _option("D", "The prior's, in logarithms.")] = 0.25,
    site_dispersion: Annotated[float, _option("D", "Error of each building's intensity.")] = 0.0,
    event_dispersion: Annotated[
        float, _option("D", "Error that an earthquake's rows share.")
    ] = 0.0,
    im: Im = None,
    measure: Measure = None,
    where: Where = None,
    pool: Pool = None,
    draws: Annotated[int, _option("N", "Of each chain.")] = 2000,
    seed: Seed = 0,
    confidence: Confidence = 0.95,
    hazard: Hazard = None,
    fractile: Fractiles = None,
    site: Site = None,
    years: Years = 1.0,
    nrml: Nrml = None,
    pelicun: Pelicun = None,
    name: Name = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """Update a fragility curve with the damage seen after an earthquake."""
    from seisrel.bayes import Sampler, update_fragility
    from seisrel.fragility import Fragility
    from seisrel.fragility.internal import read_results
    from seisrel.measures import PGA

    require_between("--dispersion", dispersion, 0, 5, "a ratio, not a percentage")
    with located(table):
        results = read_results(
            table, im=im, measure=measure, where=_selections(where), pool=pool or []
        )
        notes = results.check_counts_pooling(["event"], results.labels("event"))
    uses = _Uses.checked(
        table, results, hazard, fractile, site, years, confidence, nrml, pelicun, plot
    )
    prior = Fragility(median=median, dispersion=dispersion, measure=results.measure or PGA)
    with located(table):
        found = update_fragility(
            prior,
            results.intensities,
            results.numbers("n_buildings"),
            results.numbers("n_damaged"),
            events=results.labels("event"),
            median_uncertainty=median_uncertainty,
            dispersion_uncertainty=dispersion_uncertainty,
            site_dispersion=site_dispersion,
            event_dispersion=event_dispersion,
            sampler=Sampler(draws=draws, seed=seed),
        )
    found = replace(found, notes=[*notes, *found.notes])
    _show(uses.document(found, name or table.stem), as_json)


@dataclass(frozen=True)
class _Uses:
    """What is to be done with the curves, checked before they are fitted."""

    results: "ResultsTable"
    hazard: "HazardCurve | None"
    fractiles: "dict[float, HazardCurve]"
    years: float
    confidence: float
    nrml: Path | None
    pelicun: Path | None
    plot: Path | None

    @classmethod
    def checked(
        cls,
        table: Path,
        results: "ResultsTable",
        hazard: str | None,
        fractiles: list[str] | None,
        site: str | None,
        years: float,
        confidence: float,
        nrml: Path | None,
        pelicun: Path | None,
        plot: Path | None,
    ) -> "_Uses":
        from seisrel.fragility.internal import check_confidence
        from seisrel.hazard import read_hazard

        check_confidence(confidence)
        if results.measure is None and (hazard or nrml or pelicun):
            raise InputError(
                f"{table}: nothing says what '{results.im}' measures; add, for example, "
                "--measure pga_g or --measure sa_1_g"
            )
        if hazard is None and (fractiles or site or years != 1):
            raise InputError("--fractile, --site and --years apply to a hazard; add --hazard")
        outputs = [path.resolve() for path in (nrml, pelicun, plot) if path]
        inputs = [table, hazard or table, *(each.partition("=")[2] for each in fractiles or ())]
        if len(set(outputs) - {Path(each).resolve() for each in inputs}) < len(outputs):
            raise InputError("a file to be written is an input, or is named twice; choose another")
        options: dict[str, Any] = {"site": location(site), "measure": results.measure}
        curves = {}
        for entry in fractiles or ():
            text, _, file = entry.partition("=")
            level = _number("--fractile", entry, text if file else "", "0.84=high.csv")
            if level in curves:
                raise InputError(f"the fractile {level:g} is given twice; remove one")
            curves[level] = read_hazard(file, **options)
        mean = None if hazard is None else read_hazard(hazard, **options)
        return cls(results, mean, curves, years, confidence, nrml, pelicun, plot)

    def document(self, found: "FragilityFit", name: str) -> dict[str, Any]:
        """Writes the files too. The state with the highest median also stands at the top."""
        from seisrel.assessment import risks_of
        from seisrel.fragility import write_nrml, write_pelicun
        from seisrel.fragility.internal import outside_notes

        rows, notes = (
            found.table(confidence=self.confidence).to_dict("records"),
            self.results.doubts(),
        )
        notes += found.notes
        if self.hazard is not None:
            risks, more = risks_of(found, self.hazard, self.fractiles, self.years, self.confidence)
            rows, notes = [a | b for a, b in zip(rows, risks, strict=True)], notes + more
        for row in rows:
            notes += outside_notes(row["limit_state"], row, self.confidence)
        for path, write in ((self.nrml, write_nrml), (self.pelicun, write_pelicun)):
            if path is not None:
                write({name: found.curves}, path)
        measure = self.results.measure
        if self.plot is not None:
            from seisrel.report.internal import save_fit

            label = f"{measure.label} ({measure.unit})" if measure else self.results.im
            save_fit(found, label, self.confidence, self.plot)
        return {
            **max(rows, key=lambda row: row["median"]),
            "limit_states": rows,
            "intensity_measure": measure and measure.name,
            "confidence": self.confidence,
            "notes": list(dict.fromkeys(notes)),
        }


def _show(document: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(document)
        return
    columns = {"Median": ("median", "median_"), "Dispersion": ("dispersion", "dispersion_")}
    if "years" in document:
        columns[f"Index for {period(document['years'])}"] = ("reliability_index", "")
    unit = document["intensity_measure"] or "the table's unit"
    print(f"Medians in {unit}, with {100 * document['confidence']:g}% intervals")
    print_table(
        ["State", *columns],
        (
            [row["limit_state"]]
            + [
                f"{row[key]:.4g} ({row[stem + 'lower']:.3g} to {row[stem + 'upper']:.3g})"
                for key, stem in columns.values()
            ]
            for row in document["limit_states"]
        ),
    )
    if ranking := document.get("measures"):
        print()
        keys = list(ranking[0])
        print_table(
            keys, ([row["measure"], *(f"{row[k]:.3g}" for k in keys[1:])] for row in ranking)
        )
    for note in document["notes"]:
        print(f"Note: {note}")


def _capacities(entries: list[str]) -> dict[str, float]:
    capacities = {}
    for entry in entries:
        state, _, text = entry.rpartition("=")
        if (state := state.strip() or text) in capacities:
            raise InputError(f"--capacity gives {state} twice; remove one")
        capacities[state] = _number("--capacity", entry, text, "CP=0.02")
    return capacities


def _selections(entries: list[str] | None) -> list[tuple[str, str]]:
    selections = []
    for entry in entries or ():
        column, equals, value = entry.partition("=")
        if not (column.strip() and equals):
            raise InputError(f"--where is '{entry}'; write it as in building=A")
        selections.append((column, value.strip()))
    return selections


def _number(option: str, entry: str, text: str, example: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{option} is '{entry}'; write it as in {example}") from None
