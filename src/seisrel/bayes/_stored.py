"""Posteriors on disk, and as random variables of a building study."""

import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seisrel import __version__
from seisrel.errors import InputError, located, suggestion
from seisrel.sampling import Variable
from seisrel.tables import replacing
from seisrel.units import FloatArray

POSTERIOR_FORMAT = 1
_BUNDLED = Path(__file__).with_name("posteriors")
_DRAW = ("chain", "draw")


def tree(
    *,
    draws: Mapping[str, FloatArray],
    prior: Mapping[str, FloatArray],
    effects: Mapping[str, FloatArray],
    diverging: Any,
    log_likelihood: FloatArray,
    tests: pd.DataFrame,
    basis: Mapping[str, str | float],
) -> Any:
    """In ArviZ's groups. `effects` are by series, chain and draw; `tests` are by case."""
    import xarray as xr

    steps = {name: np.arange(size) for name, size in zip(_DRAW, diverging.shape, strict=True)}
    cases = {"case": np.array(tests.index, dtype=str)}

    def by_draw(values: Mapping[str, Any]) -> Any:
        return xr.Dataset({name: (_DRAW, each) for name, each in values.items()}, steps)

    posterior = by_draw(draws).assign_attrs(
        basis, seisrel_format=POSTERIOR_FORMAT, seisrel_version=__version__
    )
    for name, values in effects.items():
        series = {"series": np.unique(np.array(tests["test_series"], dtype=str))}
        posterior[name] = xr.DataArray(
            np.moveaxis(values, 0, 2), steps | series, (*_DRAW, "series")
        )
    pointwise = log_likelihood.reshape(*diverging.shape, -1)
    columns = {name: ("case", np.array(tests[name].tolist())) for name in tests}
    return xr.DataTree.from_dict(
        {
            "posterior": posterior,
            "prior": by_draw(prior),
            "sample_stats": by_draw({"diverging": diverging}),
            "log_likelihood": xr.Dataset({"tests": ((*_DRAW, "case"), pointwise)}, steps | cases),
            "constant_data": xr.Dataset(columns, cases),
        }
    )


def write(groups: Any, path: Path) -> None:
    with replacing(path) as scratch:
        groups.to_netcdf(scratch, engine="h5netcdf")


def posterior_variable(
    source: str | PathLike[str], parameter: str, *, capacity_model: str | None = None
) -> Variable:
    """One parameter of a posterior, as a random variable of a building study.

    Parameters
    ----------
    source
        A file that `Posterior.save` or ``seisrel calibrate`` wrote, or "peer" for the bundled one.
    parameter
        Its name, such as "new_park_ang_beta".
    capacity_model
        If given, the name of the capacity model that the posterior must be a calibration of.

    Returns
    -------
    Variable
        Empirical, over the file's draws or the bundled quantiles.

    Raises
    ------
    InputError
        If the posterior cannot be read, failed its checks, lacks the parameter, or was not made for
        `capacity_model`.
    """
    with located(source):
        draws, basis = _opened(source)
        if basis["problems"]:
            raise InputError(f"it failed its checks ({basis['problems']}); calibrate again")
        if parameter not in draws:
            raise InputError(f"it has no parameter '{parameter}'; {suggestion(parameter, draws)}")
        if capacity_model is not None and (
            "index" in basis or basis["capacity_model"] != capacity_model
        ):
            raise InputError(
                f"it calibrates {basis.get('index', basis['capacity_model'])}, and not "
                f"{capacity_model}; use that model's own posterior"
            )
        return Variable(distribution="empirical", values=draws[parameter])


def posterior_basis(source: str | PathLike[str]) -> Mapping[str, Any]:
    """The definitions that a posterior holds under."""
    with located(source):
        return _opened(source)[1]


def _opened(source: str | PathLike[str]) -> tuple[Mapping[str, Any], Mapping[str, Any]]:
    return _bundled(source) if source in bundled_names() else _read(Path(source))


def bundled_names() -> list[str]:
    return [path.stem for path in _BUNDLED.glob("*.json")]


def _bundled(name: object) -> tuple[Mapping[str, Any], Mapping[str, Any]]:
    document = json.loads((_BUNDLED / f"{name}.json").read_text(encoding="utf-8"))
    return document["quantiles"], document["basis"]


def _read(path: Path) -> tuple[Mapping[str, Any], Mapping[str, Any]]:
    import xarray as xr

    if not path.is_file():
        names = ", ".join(bundled_names())
        raise InputError(f"there is no such file; check the path, or name a bundled one ({names})")
    remedy = "give a posterior that seisrel calibrate wrote"
    try:
        dataset = xr.load_dataset(path, group="posterior", engine="h5netcdf")
    except (OSError, ValueError, KeyError):
        raise InputError(f"it cannot be read as a posterior; {remedy}") from None
    if (found := dataset.attrs.get("seisrel_format")) != POSTERIOR_FORMAT:
        raise InputError(
            f"it does not say what it was calibrated under; {remedy}"
            if found is None
            else f"its format is {found}, and this one reads {POSTERIOR_FORMAT}; upgrade seisrel"
        )
    scalars = {name: each for name, each in dataset.items() if each.dims == _DRAW}
    return {name: each.to_numpy().ravel() for name, each in scalars.items()}, dataset.attrs
