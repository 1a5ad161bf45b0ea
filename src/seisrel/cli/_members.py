"""The commands that work on tests and members."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from seisrel.cli._output import AsJson, print_json, print_table
from seisrel.errors import InputError, located, require_between

if TYPE_CHECKING:
    from seisrel.specimens import History, State

_RigKind = Literal["base-pinned", "vertical", "ram", "rods"]
_Force = Literal["reported", "shear", "effective"]


def specimen(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Displacements and forces.")],
    units: Annotated[
        str | None, typer.Option(metavar="L,F", help='As in "mm,kN", if the file states none.')
    ] = None,
    shear_span_mm: Annotated[float | None, typer.Option(help="Adds chord rotations.")] = None,
    force: Annotated[_Force, typer.Option(help="Which force to reduce.")] = "reported",
    rig: Annotated[_RigKind | None, typer.Option(help="How the axial load was applied.")] = None,
    axial_kn: Annotated[float | None, typer.Option(help="Unless the file has it.")] = None,
    top_mm: Annotated[float, typer.Option(help="The ram, or the rods above the load.")] = 0,
    bottom_mm: Annotated[float, typer.Option(help="The rods below the base.")] = 0,
    yield_force_kn: Annotated[float | None, typer.Option(help="Default: bilinear yield.")] = None,
    dead_band: Annotated[float, typer.Option(help="The share of the peak that is noise.")] = 0.01,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: NAME-loops.png, unless --json.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Reduce a cyclic test to its states, and plot its loops."""
    from seisrel.specimens import Rig, read_history, reduce_history
    from seisrel.specimens.internal import as_cantilever, require_plausible_units

    reported, span_mm = read_history(file, units=units), shear_span_mm or math.nan
    with located(file):
        if shear_span_mm is not None:
            require_between("--shear-span-mm", shear_span_mm, 50, 5e4)
        history = as_cantilever(reported, "cantilever", span_mm)
        require_plausible_units(history, {"ls_mm": span_mm})
        if rig == "rods" and not (top_mm or bottom_mm):
            raise InputError("rods need --top-mm and --bottom-mm; give them")
        if force != "reported":
            if rig is None or shear_span_mm is None:
                raise InputError(f"the {force} force needs --rig and --shear-span-mm; give them")
            history = Rig(kind=rig, top_mm=top_mm, bottom_mm=bottom_mm).corrected(
                history,
                force,
                shear_span_mm=span_mm,
                axial_kn=math.nan if axial_kn is None else axial_kn,
            )
        elif rig or axial_kn or top_mm or bottom_mm:
            raise InputError("the rig does not change the reported force; add --force effective")
        reduction = reduce_history(history, yield_force_kn=yield_force_kn, dead_band=dead_band)
    plot = plot or (None if as_json else Path(f"{file.stem}-loops.png"))
    if plot:
        from seisrel.report.internal import save_loops

        save_loops(reduction, plot)
    found = _whole(reported) | {
        "half_cycles": len(reduction.half_cycles),
        "force": force,
        "yield_rule": reduction.yield_rule,
        "states": {name: _state(state, span_mm) for name, state in reduction.states.items()},
        "directions": {
            "positive" if sign > 0 else "negative": {n: _state(s, span_mm) for n, s in side.items()}
            for sign, side in reduction.directions.items()
        },
        "notes": list(reduction.notes),
    }
    if as_json:
        print_json(found)
    else:
        _print_specimen(found)
        print(f"Plot: {plot}")


def capacity(
    members: Annotated[Path, typer.Argument(metavar="MEMBERS.csv", help="A row a member.")],
    model: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="May be repeated. Default: all.")
    ] = None,
    ordered: Annotated[
        bool, typer.Option("--ordered", help="Stop the recommended models' states from crossing.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Predict members' rotation capacity and stiffness."""
    from seisrel.capacity import predict_capacities
    from seisrel.specimens import read_members
    from seisrel.specimens.internal import MEMBER_COLUMNS

    table = read_members(members)
    with located(members):
        rows = predict_capacities(table, model or (), ordered=ordered)
        found = rows[rows["value"].notna()]
        if found.empty:
            raise InputError(f"no model applies; {rows['warnings'][0][0]}, for one")
    lacking = rows[rows["value"].isna()]
    notes = [
        f"{', '.join(each['model'].unique())}: no value for "
        f"{', '.join(each['case'].unique()) if each['case'].nunique() < len(table) else 'any case'}"
        f", as {reason}."
        for reason, each in lacking.groupby(lacking["warnings"].str[0], sort=False)
    ]
    if unknown := [name for name in table if name not in MEMBER_COLUMNS]:
        notes.append(f"These columns are not used: {', '.join(unknown)}.")
    if as_json:
        print_json(found.to_dict("records"))
    else:
        print_table(
            ("Case", "Model", "Predicts", "Median", "Dispersion", "Warnings"),
            (
                (
                    *(row.case, row.model, f"{row.quantity} at {row.state}", f"{row.value:#.4g}"),
                    *(_number(row.dispersion, ".2f"), "; ".join(row.warnings)),
                )
                for row in found.itertuples()
            ),
            names=6,
        )
    for note in notes:
        typer.echo(f"Note: {note}", err=as_json)


def regress(
    table: Annotated[Path, typer.Argument(metavar="TESTS.csv", help="A row a test.")],
    response: Annotated[str, typer.Option(metavar="COLUMN", help="Its logarithm is fitted.")],
    terms: Annotated[
        str, typer.Option(metavar="T,T", help='As in "nu,lg(rho_t),s_db|c_s"; | joins a group.')
    ],
    intercept: Annotated[bool, typer.Option(help="Start with a constant term.")] = True,
    slip: Annotated[bool, typer.Option("--slip", help="Add a_sl times every term.")] = False,
    passing: Annotated[
        bool, typer.Option("--passing", help="Take the best model whose residuals pass.")
    ] = False,
    state: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of energy terms. Default: the response's.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Fit a capacity model to your own tests, stepwise by BIC."""
    from seisrel.capacity import stepwise_regression
    from seisrel.capacity.internal import read_regression_table
    from seisrel.tables import column_name

    groups = [group.split("|") for group in terms.lower().replace(" ", "").split(",")]
    response = column_name(response)
    with located(table):
        tests, unfit, notes = read_regression_table(table, response, groups)
        fit = stepwise_regression(
            tests, response, groups, intercept=intercept, slip=slip, passing=passing, state=state
        )
    left_out, warnings = {**unfit, **fit.left_out}, [*notes, *fit.warnings]
    if as_json:
        print_json(
            {
                "terms": fit.terms.to_dict("records"),
                "statistics": dict(fit.statistics),
                "cases": fit.cases.reset_index().to_dict("records"),
                "rank_correlations": fit.rank_correlations.to_dict(),
                "left_out": left_out,
                "warnings": warnings,
            }
        )
        return
    print(f"lg({response}) is the sum of")
    print_table(
        ("Term", "Coefficient", "Standard error", "VIF"),
        (
            (
                row.term,
                f"{row.coefficient:.5g}",
                f"{row.standard_error:.2g}",
                _number(row.vif, ".1f"),
            )
            for row in fit.terms.itertuples()
        ),
    )
    print()
    print_table(("Statistic", "Value"), ((k, f"{v:.4g}") for k, v in fit.statistics.items()))
    for flag in ("influential", "extreme"):
        print(
            f"{flag.capitalize()}, and kept: {', '.join(fit.cases.index[fit.cases[flag]]) or '-'}"
        )
    for case, reason in left_out.items():
        print(f"Left out {case}: {reason}.")
    for warning in warnings:
        print(f"Note: {warning}")


def _whole(history: "History") -> dict[str, Any]:
    return {
        "name": history.name,
        "points": len(history.force_kn),
        "peak_force_kn": float(abs(history.force_kn).max()),
        "peak_displacement_mm": float(abs(history.displacement_mm).max()),
        "energy_kn_mm": float(history.work_kn_mm[-1]),
    }


def _state(state: "State", shear_span_mm: float) -> dict[str, Any]:
    return vars(state) | {"rotation": state.displacement_mm / shear_span_mm}


def _print_specimen(found: dict[str, Any]) -> None:
    print(
        "{name}: {points} points in {half_cycles} half-cycles. As reported, the peaks are "
        "{peak_force_kn:.4g} kN and {peak_displacement_mm:.4g} mm, and the energy is "
        "{energy_kn_mm:.0f} kN·mm.\nStates of the {force} force, with {yield_rule} for y".format(
            **found
        )
    )
    keys = (
        "displacement_mm",
        "rotation",
        "force_kn",
        "energy_kn_mm",
        "stiffness_kn_m",
        "envelope_mm",
    )
    print_table(
        ("State", "Governed by", "Reached", *keys),
        (
            (
                *(name, "push" if state["direction"] > 0 else "pull"),
                "NO, at least" if state["censored"] else "yes",
                *(_number(state[key], ".5g") for key in keys),
            )
            for name, state in found["states"].items()
        ),
        names=3,
    )
    for note in found["notes"]:
        print(f"Note: {note}")


def _number(value: float, spec: str) -> str:
    return "-" if math.isnan(value) else format(value, spec)
