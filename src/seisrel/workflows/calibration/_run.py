"""The order of the steps in a calibration."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import pandas as pd

from seisrel.bayes import Posterior
from seisrel.bayes.internal import (
    cross_validate,
    fixed_rivals,
    identification_notes,
    loo_table,
    parameter_layout,
    sample_posterior,
    sensitivity_table,
    unsampled_posterior,
    validation_table,
    with_median_index,
)
from seisrel.tables import file_name
from seisrel.workflows.calibration import _tables
from seisrel.workflows.calibration._file import Calibration, by_series
from seisrel.workflows.common import workflow, write_tables

_TABLES = ("summary", "fits", "specimens", "left_out", "capacity")
_CHECKS = ("loo", "validation", "held_out", "sensitivity")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CalibrationResults:
    """The posteriors of a calibration and their checks. docs/calibration.md describes the tables.

    Each table that is not empty is also in `folder`, as a CSV file of the same name.

    Attributes
    ----------
    title
        Heads the report.
    folder
        Where the files are.
    posteriors
        By model: those of the index, then its thresholds, then the capacity models.
    problems
        If there are any, a sampler failed its checks and its numbers cannot be trusted.
    notes
        What was left out or extrapolated. Read them before relying on the numbers.
    summary
        Every parameter's median, 90% interval and diagnostics.
    fits
        Each model's numbers of tests, diagnostics and time.
    specimens
        Every specimen's properties and states.
    left_out
        The specimens that a model could not use, with the reason.
    capacity
        The capacity models' bias and total dispersion, beside the published dispersion.
    loo
        The models' leave-one-out scores, on one more test from a known series.
    validation, held_out
        Their scores on unseen series, in sum and by test.
    sensitivity
        The first model under other priors.
    """

    title: str
    folder: Path
    posteriors: Mapping[str, Posterior]
    problems: list[str]
    notes: list[str]
    summary: pd.DataFrame
    fits: pd.DataFrame
    specimens: pd.DataFrame
    left_out: pd.DataFrame
    capacity: pd.DataFrame
    loo: pd.DataFrame
    validation: pd.DataFrame
    held_out: pd.DataFrame
    sensitivity: pd.DataFrame


@workflow
def run_calibration(
    calibration: Calibration,
    folder: str | PathLike[str],
    *,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> CalibrationResults:
    """Sample the posterior of every model, check it, and write the tables.

    The first model's posterior is saved as posterior.nc, and each other's as posterior-NAME.nc.
    `seisrel.report.write_calibration_report` makes the report from the results.

    Parameters
    ----------
    calibration
        From `load_calibration`.
    folder
        Where the results go. It is made if need be.
    jobs
        The most chains to sample at a time.
    progress
        Called with the name of each step as it starts.

    Returns
    -------
    CalibrationResults
        A sampler that fails its checks raises no error here, so look at the `problems`.
    """
    folder, seconds = Path(folder), defaultdict[str, float](float)
    notes = list(calibration.database.notes)

    @contextmanager
    def step(model: str, what: str) -> Iterator[None]:
        if progress:
            progress(f"{model}: {what}")
        started_s = time.monotonic()
        yield
        seconds[model] += time.monotonic() - started_s

    def sample(name: str, model: Posterior) -> Posterior:
        with step(name, "sampling"):
            fit = sample_posterior(replace(model, sampler=replace(model.sampler, jobs=jobs)))
        if (accept := fit.sampler.target_accept) != model.sampler.target_accept:
            notes.append(f"{name} diverged, and was sampled again with target_accept = {accept}.")
        return fit

    fits = {name: sample(name, model) for name, model in calibration._index_models.items()}
    tables = dict.fromkeys((*_TABLES, *_CHECKS), pd.DataFrame())
    if fits:
        first_name, first = next(iter(fits.items()))
        with step(first_name, "trying other priors"):
            tables["sensitivity"] = sensitivity_table(first)
        notes += identification_notes(first, tables["sensitivity"])
        tables["loo"] = loo_table(fits)
        held_out = {}
        for name, model in _validated(fits, calibration._folds, notes).items():
            with step(name, "holding out series"):
                held_out[name] = cross_validate(model, calibration._folds)
        if held_out:
            tables["validation"] = validation_table(held_out)
            tables["held_out"] = _tables.by_model(held_out)
        for name, evidence in calibration._thresholds.items():
            fits[name] = sample(
                name, by_series(with_median_index(first, evidence), {}, first.sampler)
            )
    fits |= {name: sample(name, model) for name, model in calibration._capacity_models.items()}

    tables |= {
        "summary": _tables.by_model({name: fit.summary for name, fit in fits.items()}),
        "fits": _tables.fits_table(fits, seconds),
        "specimens": _tables.specimens_table(calibration.database, next(iter(fits.values()))),
        "left_out": _tables.left_out_table(calibration.database, fits),
        "capacity": _tables.capacity_table({n: fits[n] for n in calibration._capacity_models}),
    }
    _write(folder, fits, tables)
    return CalibrationResults(
        title=calibration.title,
        folder=folder,
        posteriors=fits,
        problems=_tables.problems(fits, tables),
        notes=notes + list(_tables.notes(fits, tables)),
        **tables,
    )


def _validated(fits: Mapping[str, Posterior], folds: int, notes: list[str]) -> dict[str, Posterior]:
    """The models, and rivals with a fixed β whose threshold is fitted in the same way."""
    first = next(iter(fits.values()))
    if not folds:
        return {}
    if len(set(first.evidence.series)) < 2:
        notes.append("The tests come from one series, so none could be held out.")
        return {}
    shared = ("bias", "dispersion", "series_dispersion")
    priors = {name: prior for name, prior in first.priors.items() if name in shared}
    return dict(fits) | {
        name: unsampled_posterior(
            evidence, bool(parameter_layout(first).series), (), priors, first.sampler
        )
        for name, evidence in fixed_rivals(first.evidence).items()
    }


def _write(folder: Path, fits: Mapping[str, Posterior], tables: Mapping[str, pd.DataFrame]) -> None:
    files = ["posterior.nc", *(f"posterior-{file_name(name)}.nc" for name in list(fits)[1:])]
    for file, fit in zip(files, fits.values(), strict=True):
        fit.save(folder / file)
    write_tables(folder, tables, stale=[f"{name}.csv" for name in tables])
