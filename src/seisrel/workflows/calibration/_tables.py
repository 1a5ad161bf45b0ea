"""The tables and notes of a calibration."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from seisrel.bayes import Posterior
from seisrel.capacity.internal import find_model
from seisrel.errors import InputError
from seisrel.specimens import Database, Specimen

_FEW_TESTS = 15


def by_model(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["model", None]).reset_index("model").reset_index(drop=True)


def fits_table(fits: Mapping[str, Posterior], seconds: Mapping[str, float]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "model": name,
            "tests": len(fit.evidence.cases),
            "reached": int(fit.evidence.reached.sum()),
            "series": len(set(fit.evidence.series)),
            **fit.diagnostics,
            "passed": not fit.problems,
            "wall_s": seconds[name],
        }
        for name, fit in fits.items()
    )


def capacity_table(fits: Mapping[str, Posterior]) -> pd.DataFrame:
    rows = []
    for name, fit in fits.items():
        model, summary = find_model(name), fit.summary.set_index("parameter")
        row: dict[str, Any] = {"model": name, "quantity": model.quantity, "state": model.state}
        for column, parameter in (("bias", "bias"), ("dispersion", "total_dispersion")):
            values = summary.loc[parameter, ["median", "lower", "upper"]]
            row |= dict(zip((column, f"{column}_lower", f"{column}_upper"), values, strict=True))
        rows.append(row | {"published_dispersion": model.dispersion or math.nan})
    return pd.DataFrame(rows)


def left_out_table(database: Database, fits: Mapping[str, Posterior]) -> pd.DataFrame:
    names = {specimen.case: specimen.name for specimen in database.specimens}
    return pd.DataFrame(
        [
            (model, case, names.get(case, ""), reason)
            for model, fit in fits.items()
            for case, reason in fit.evidence.left_out.items()
        ],
        columns=["model", "case", "name", "reason"],
    )


def specimens_table(database: Database, first: Posterior) -> pd.DataFrame:
    """Every specimen's states, under the force that the first model uses."""
    return pd.DataFrame(
        {"case": specimen.case, "name": specimen.name, "series": specimen.series}
        | {"failure_mode": specimen.failure_mode, "used": specimen.case in first.evidence.cases}
        | _states(specimen, first.evidence.basis["force"])
        | dict(specimen.properties)
        for specimen in database.specimens
    )


def problems(fits: Mapping[str, Posterior], tables: Mapping[str, pd.DataFrame]) -> list[str]:
    found = [f"{name}: {problem}." for name, fit in fits.items() for problem in fit.problems]
    for name, label in (("validation", "model"), ("sensitivity", "prior")):
        if len(table := tables[name]) and not table["converged"].all():
            failed = "; ".join(table[label][~table["converged"]])
            found.append(f"In {name}, a refit did not converge ({failed}); raise tune.")
    return found


def notes(fits: Mapping[str, Posterior], tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    first = next(iter(fits.values())).evidence
    used = tables["specimens"].query("used")
    if unstated := int(used["failure_mode"].isna().sum()):
        yield f"{unstated} tests state no failure mode, and are used."
    if "notes" in used and (odd := used["case"][used["notes"] != ""].tolist()):
        yield f"These histories are odd, as specimens.csv says, and are used: {', '.join(odd)}."
    if first.left_out:
        yield f"Specimens left out: {len(first.left_out)}. left_out.csv gives each one's reason."
    if few := [name for name, fit in fits.items() if fit.evidence.reached.sum() < _FEW_TESTS]:
        yield f"Under {_FEW_TESTS} tests reach the state in {', '.join(few)}, so the priors matter."
    if len(loo := tables["loo"]) and (unreliable := loo["unreliable_tests"].max()):
        yield f"LOO is unreliable for up to {unreliable} tests; prefer the held-out series."


def _states(specimen: Specimen, force: Any) -> dict[str, Any]:
    try:
        reduction = specimen.reduce(force)
    except InputError:
        rotations = specimen.reported_rotations.items()
        return {"notes": ""} | {f"theta_{name}_rad": value for name, value in rotations}
    row: dict[str, Any] = {"notes": " ".join(reduction.notes), "yield_rule": reduction.yield_rule}
    for name, state in reduction.states.items():
        row |= {
            f"theta_{name}_rad": state.displacement_mm / specimen.properties["ls_mm"],
            f"censored_{name}": state.censored,
            f"force_{name}_kn": state.force_kn,
            f"energy_{name}_j": state.energy_kn_mm,
            f"k_{name}_kn_per_m": state.stiffness_kn_m,
        }
    return row
