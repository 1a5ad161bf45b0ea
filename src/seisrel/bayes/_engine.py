"""The calls to PyMC, nutpie and ArviZ, whose interfaces differ between their major versions."""

import contextlib
import functools
import logging
import os
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisrel.bayes._likelihood import ParameterLayout, log_probability
from seisrel.bayes._settings import Sampler
from seisrel.damage import MemberResponse
from seisrel.errors import AnalysisError
from seisrel.units import FloatArray

_FIELDS = ("before", "after")
# Data that changes between fits must not be compiled in with a length, or as a length of one.
_ANY_LENGTH = 2
# By chain and draw: the standard normal unknowns, which diverged, and their log density.
Draws = tuple[FloatArray, NDArray[np.bool_], FloatArray]


@contextlib.contextmanager
def quiet() -> Iterator[None]:
    """The libraries announce their own plans, and repeat checks that are reported here."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        before = logging.root.manager.disable
        logging.disable(max(before, logging.WARNING))
        try:
            yield
        finally:
            logging.disable(before)


@quiet()
def draw(layout: ParameterLayout, data: Mapping[str, Any], sampler: Sampler) -> Draws:
    return _sample(_compiled(layout, tuple(sorted(data))), data, sampler)


@quiet()
def draw_regression(data: Mapping[str, Any], sampler: Sampler) -> Draws:
    """Of the model in `_compiled_regression`."""
    return _sample(_compiled_regression(len(data["prior_mean"])), data, sampler)


def _sample(compiled: Any, data: Mapping[str, Any], sampler: Sampler) -> Draws:
    import nutpie

    for name, value in data.items():
        # What the index does not read is compiled away.
        with contextlib.suppress(KeyError):
            compiled = compiled.with_data(**{name: value})
    try:
        trace = nutpie.sample(
            compiled,
            chains=sampler.chains,
            draws=sampler.draws,
            tune=sampler.tune,
            target_accept=sampler.target_accept,
            seed=sampler.seed,
            cores=sampler.jobs or min(os.cpu_count() or 1, sampler.chains),
            save_warmup=False,
            progress_bar=False,
        )
    except RuntimeError as error:
        raise AnalysisError(
            f"the sampler could not run ({str(error).splitlines()[0]}); check that the model is "
            "finite for all the data, and narrow the priors"
        ) from None
    diverging, log_density = (trace.sample_stats[key].to_numpy() for key in ("diverging", "logp"))
    return trace.posterior["normals"].to_numpy(), diverging, log_density


def pymc_model(layout: ParameterLayout, data: Mapping[str, Any]) -> Any:
    import pymc as pm
    import pytensor.tensor as pt

    with pm.Model() as model:
        given = {name: pm.Data(name, value) for name, value in data.items()}
        normals = pm.Normal("normals", shape=layout.size)
        links = layout.links(normals, given["scaling"])
        effects = layout.effects(normals, given["series"])
        values = layout.values(links, effects.parameter, given["covariates"], pt)
        threshold = layout.log_threshold(links, effects.bias, pt)
        scores = []
        for when in _FIELDS:
            fields = {k.removeprefix(f"{when}_"): v for k, v in given.items() if k.startswith(when)}
            log_index = layout.log_index(MemberResponse(**fields), values, pt)
            scores.append((log_index - threshold) / pt.exp(links["dispersion"]))
        log_cdf = functools.partial(pm.logcdf, pm.Normal.dist())
        each = log_probability(scores[0], scores[1], given["reached"], log_cdf, pt)
        pm.Potential("tests", (given["weights"] * each).sum())
    return model


@functools.lru_cache(maxsize=16)
def _compiled(layout: ParameterLayout, names: tuple[str, ...]) -> Any:
    """Compiled once on placeholders, so that folds and other priors cost only their sampling."""
    import nutpie

    data: dict[str, Any] = {name: np.ones(_ANY_LENGTH) for name in names}
    data |= {name: np.zeros(_ANY_LENGTH, dtype="int32") for name in ("series", "reached")}
    data["covariates"] = np.zeros((len(layout.properties) + _ANY_LENGTH, _ANY_LENGTH))
    data["scaling"] = np.ones((2, len(layout.names)))
    return nutpie.compile_pymc_model(pymc_model(layout, data))


@functools.lru_cache(maxsize=16)
def _compiled_regression(size: int) -> Any:
    """The rows of `fragility._regression`, with normal priors on the coefficients and on ln σ."""
    import nutpie
    import pymc as pm
    import pytensor.tensor as pt

    with pm.Model() as model:
        design = pm.Data("design", np.ones((_ANY_LENGTH, size)))
        exact, bounded = (pm.Data(name, np.ones(_ANY_LENGTH)) for name in ("exact", "bounded"))
        mean, deviation = (pm.Data(name, np.ones(size)) for name in ("prior_mean", "prior_sd"))
        intensity_error = pm.Data("intensity_error", np.ones(_ANY_LENGTH))
        unknowns = mean + deviation * pm.Normal("normals", shape=size)
        sigma = pt.sqrt(pt.exp(2 * unknowns[-1]) + intensity_error**2)
        margin = ((design[:, :-1] * unknowns[:-1]).sum(axis=1) + design[:, -1]) / sigma
        each = bounded * pm.logcdf(pm.Normal.dist(), margin) - exact * (
            margin**2 / 2 + pt.log(sigma)
        )
        pm.Potential("runs", each.sum())
    return nutpie.compile_pymc_model(model)


@quiet()
def convergence(draws: FloatArray) -> dict[str, FloatArray]:
    """For each quantity of an array by chain, draw and quantity."""
    import arviz as az
    import xarray as xr

    dataset = xr.Dataset({"x": (("chain", "draw", "quantity"), draws)})
    return {
        "r_hat": az.rhat(dataset)["x"].to_numpy(),
        "ess_bulk": az.ess(dataset, method="bulk")["x"].to_numpy(),
        "ess_tail": az.ess(dataset, method="tail", prob=(0.05, 0.95))["x"].to_numpy(),
    }


def worst_convergence(draws: FloatArray) -> dict[str, float]:
    """The largest R-hat and the least effective sizes, over all the quantities."""
    found = convergence(draws)
    return {
        "r_hat": float(found["r_hat"].max()),
        "ess_bulk": float(found["ess_bulk"].min()),
        "ess_tail": float(found["ess_tail"].min()),
    }


@quiet()
def leave_one_out(tree: Any) -> tuple[FloatArray, FloatArray]:
    """Each test's expected log probability if it were left out, and its Pareto k."""
    import arviz as az

    if az.__version__.startswith("0."):
        found = az.loo(az.InferenceData.from_datatree(tree), pointwise=True)
        return found.loo_i.to_numpy(), found.pareto_k.to_numpy()
    found = az.loo(tree, pointwise=True)
    return found.elpd_i.to_numpy(), found.pareto_k.to_numpy()
