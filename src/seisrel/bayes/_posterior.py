"""Fitting a model to evidence, and what comes of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import log_ndtr
from scipy.stats import norm

from seisrel.bayes import _engine, _stored
from seisrel.bayes._evidence import Evidence
from seisrel.bayes._likelihood import Effects, ParameterLayout, from_link, log_probability
from seisrel.bayes._settings import LARGEST_R_HAT, LEAST_ESS, Prior, Sampler
from seisrel.errors import AnalysisError, InputError, suggestion
from seisrel.units import FloatArray

FEWEST_SERIES = 3


class Scores(NamedTuple):
    """Each test's standardised index, short of and past its state, by draw and test."""

    before: FloatArray
    after: FloatArray


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Posterior:
    """The posterior of a damage index's or a capacity model's parameters, from `calibrate`.

    Read `problems` first: if there are any, the draws cannot be trusted.

    Attributes
    ----------
    evidence
        The tests that it was fitted to.
    priors
        The prior of each parameter, the defaults included.
    sampler
        The settings that gave the draws. `target_accept` is raised if a first try diverged.
    """

    evidence: Evidence
    priors: Mapping[str, Prior]
    sampler: Sampler
    _layout: ParameterLayout
    _normals: FloatArray = field(default_factory=lambda: np.empty(0))
    _diverging: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, bool))

    @cached_property
    def draws(self) -> dict[str, FloatArray]:
        """Each parameter's draws, as chains × draws.

        Those named new_ are for one more test, from a series not yet seen.
        """
        layout, shape = self._layout, self._normals.shape[:2]
        links = layout.links(np.moveaxis(self._normals, 2, 0), layout.scaling(self.priors))
        draws = {name: from_link(link, layout.upper(name)) for name, link in links.items()}
        draws["total_dispersion"] = np.hypot(draws["dispersion"], draws.get("series_dispersion", 0))
        bias, parameter, test = np.random.default_rng(self.sampler.seed).normal(size=(3, *shape))
        average = np.zeros(len(layout.properties))
        values = layout.values(links, parameter, average, np)
        draws |= {
            f"new_{name}": value for name, value in zip(layout.parameters, values, strict=True)
        }
        log_factor = layout.log_threshold(links, bias, np) + draws["dispersion"] * test
        return draws | {"new_capacity_factor": np.exp(log_factor)}

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each `parameter` of `draws`.

        It has the `median`, the 90% interval from `lower` to `upper`, the `mean` and `sd`, and the
        diagnostics `r_hat`, `ess_bulk` and `ess_tail`.
        """
        stacked = np.stack(list(self.draws.values()), axis=2)
        flat = stacked.reshape(-1, len(self.draws))
        lower, median, upper = np.quantile(flat, [0.05, 0.5, 0.95], axis=0)
        return pd.DataFrame(
            {"parameter": list(self.draws), "median": median, "lower": lower, "upper": upper}
            | {"mean": flat.mean(axis=0), "sd": flat.std(axis=0)}
            | _engine.convergence(stacked)
        )

    @cached_property
    def diagnostics(self) -> dict[str, float]:
        """The worst `r_hat`, `ess_bulk` and `ess_tail`, and the number of `divergences`.

        They are over every unknown, the series' effects included.
        """
        return _engine.worst_convergence(self._normals) | {
            "divergences": int(self._diverging.sum())
        }

    @property
    def problems(self) -> list[str]:
        """Each failed check, in words.

        R-hat must be under 1.01 and the effective sample sizes over 400. No draw may diverge, and
        the index must not fall during a test.
        """
        found, problems = self.diagnostics, []
        if not found["r_hat"] < LARGEST_R_HAT:
            problems.append(f"R-hat is {found['r_hat']:.3f}; raise draws and tune")
        if not (size := min(found["ess_bulk"], found["ess_tail"])) > LEAST_ESS:
            problems.append(f"the effective sample size is only {size:.0f}; raise draws")
        if found["divergences"]:
            problems.append(f"{found['divergences']} draws diverged; raise target_accept")
        before, after = standard_scores(self)
        if ((after < before) & self.evidence.reached).mean(axis=0).max() > 0.5:
            problems.append("the index falls during some test, so it cannot mark failure")
        return problems

    def save(self, path: str | PathLike[str]) -> None:
        """Write the posterior as NetCDF, which `arviz.from_netcdf` and `posterior_variable` open.

        Parameters
        ----------
        path
            The file to write or replace.
        """
        _stored.write(self._tree(), Path(path))

    def _log_likelihood(self, scores: Scores) -> FloatArray:
        return np.asarray(log_probability(*scores, self.evidence.reached, log_ndtr, np))

    def _median_indices(self) -> FloatArray:
        """At each test's state or its end, with the population's median parameters."""
        layout = self._layout
        links = layout.links(np.median(self._normals, axis=(0, 1)), layout.scaling(self.priors))
        values = layout.values(links, 0.0, self._covariates, np)
        ends = (self.evidence.before, self.evidence.after)
        before, after = (np.exp(layout.log_index(response, values, np)) for response in ends)
        return np.asarray((before + after) / 2)

    @property
    def _series_codes(self) -> NDArray[np.int32]:
        return np.unique(self.evidence.series, return_inverse=True)[1].astype("int32")

    @cached_property
    def _covariates(self) -> FloatArray:
        table = self.evidence.covariates(self._layout.properties)
        return np.asarray(((table - table.mean()) / table.std()).to_numpy(float).T)

    def _data(self, weights: FloatArray) -> dict[str, Any]:
        data = {
            f"{when}_{name}": value
            for when in ("before", "after")
            for name, value in vars(getattr(self.evidence, when)).items()
            if value is not None
        }
        return data | {
            "scaling": self._layout.scaling(self.priors),
            "series": self._series_codes,
            "covariates": self._covariates,
            "reached": self.evidence.reached.astype("int32"),
            "weights": weights,
        }

    def _sampled(self, weights: FloatArray | None = None) -> "Posterior":
        """Fitted to the tests whose weight is 1."""
        weights = np.ones(len(self.evidence.cases)) if weights is None else weights
        normals, diverging, log_density = _engine.draw(
            self._layout, self._data(weights), self.sampler
        )
        # A sampler that missed the data would converge all the same, and on the prior.
        last = self._with(normals[:, -1:], diverging[:, -1:])
        expected = last._log_likelihood(standard_scores(last)) @ weights
        expected += norm.logpdf(normals[:, -1]).sum(axis=1)
        if not np.allclose(log_density[:, -1], expected, rtol=1e-4, atol=1e-3):
            raise AnalysisError(
                "the sampler's density is not the model's. An index of your own must give the "
                "same values on NumPy and PyTensor arrays; otherwise upgrade seisrel and nutpie"
            )
        return self._with(normals, diverging)

    def _with(self, normals: FloatArray, diverging: NDArray[np.bool_]) -> "Posterior":
        return replace(self, _normals=normals, _diverging=diverging)

    def _tree(self) -> Any:
        layout, evidence = self._layout, self.evidence
        effects = layout.effects(np.moveaxis(self._normals, 2, 0), np.arange(layout.series))
        names = ["series_effect", *(f"{name}_series_effect" for name in layout.parameters[:1])]
        return _stored.tree(
            draws=self.draws,
            prior=prior_of(self).draws,
            effects=dict(zip(names[: 2 * layout.series], effects, strict=False)),
            diverging=self._diverging,
            log_likelihood=self._log_likelihood(standard_scores(self)),
            tests=evidence.covariates(layout.properties).assign(
                test_series=evidence.series, reached=evidence.reached.astype(int)
            ),
            basis={**evidence.basis, "problems": "; ".join(self.problems)},
        )


def calibrate(
    evidence: Evidence,
    *,
    hierarchical: bool = True,
    properties: Sequence[str] = (),
    priors: Mapping[str, Prior] | None = None,
    sampler: Sampler | None = None,
) -> Posterior:
    """Infer a damage index's parameters, and the bias and dispersion of its threshold.

    A test reaches its state when its index first passes a lognormal threshold, whose median is
    `bias`. For a capacity model there is only that threshold.

    Parameters
    ----------
    evidence
        From `index_evidence` or `capacity_evidence`.
    hierarchical
        Whether each series has its own threshold and first parameter, which needs 3 series.
        Otherwise the tests are pooled.
    properties
        Terms such as "nu" or "lg(ls_h)". The first parameter changes by a factor for each standard
        deviation of each.
    priors
        In place of the defaults, by parameter, such as "park_ang_beta", "bias" or "dispersion".
    sampler
        The chains, draws and seed; by default those of `Sampler()`. If any draw diverges, the fit
        is repeated once with shorter steps.

    Returns
    -------
    Posterior
        Also where it fails its checks, so read its `problems`.

    Raises
    ------
    InputError
        If there are too few series, a property is constant or missing, or a prior is unknown.
    AnalysisError
        If the sampler cannot run, or its density is not the model's.
    """
    model = unsampled_posterior(
        evidence, hierarchical, properties, priors or {}, sampler or Sampler()
    )
    return sample_posterior(model)


def unsampled_posterior(
    evidence: Evidence,
    hierarchical: bool,
    properties: Sequence[str],
    priors: Mapping[str, Prior],
    sampler: Sampler,
) -> Posterior:
    """Everything checked, and nothing drawn yet."""
    series = len(set(evidence.series))
    if hierarchical and series < FEWEST_SERIES:
        raise InputError(
            f"a hierarchical model needs {FEWEST_SERIES} series, and the tests come from {series}; "
            "use the pooled one"
        )
    if properties and not evidence.index.parameters:
        raise InputError("properties act on an index's parameter, and there is none; remove them")
    for name, values in evidence.covariates(properties).items():
        if values.isna().any() or values.nunique() < 2:
            raise InputError(f"{name} is constant, or some tests lack it; remove that property")
    layout = ParameterLayout(
        evidence.index, series if hierarchical else 0, tuple(dict.fromkeys(properties))
    )
    widest = ParameterLayout(evidence.index, 1, ("",) * bool(layout.parameters))
    for name in priors:
        if name not in (valid := [each.split("[")[0] for each in widest.names]):
            raise InputError(f"there is no prior '{name}'; {suggestion(name, valid)}")
    return Posterior(
        evidence=evidence, priors=layout.priors(priors), sampler=sampler, _layout=layout
    )


def sample_posterior(posterior: Posterior) -> Posterior:
    """Sampled once more if any draw diverges."""
    fit = posterior._sampled()
    if fit._diverging.any() and (careful := posterior.sampler._with_shorter_steps()):
        return replace(posterior, sampler=careful)._sampled()
    return fit


def prior_of(posterior: Posterior) -> Posterior:
    """The same model, with draws from its prior."""
    shape = (posterior.sampler.chains, posterior.sampler.draws)
    rng = np.random.default_rng(posterior.sampler.seed + 1)
    return posterior._with(rng.normal(size=(*shape, posterior._layout.size)), np.zeros(shape, bool))


def standard_scores(posterior: Posterior, *, new_series: bool = False) -> Scores:
    """With `new_series`, as if each test's series had not been seen."""
    layout, evidence = posterior._layout, posterior.evidence
    normals = posterior._normals.reshape(-1, layout.size).T
    links = layout.links(normals[:, :, None], layout.scaling(posterior.priors))
    series = posterior._series_codes
    effects = Effects(*(np.transpose(each) for each in layout.effects(normals, series)))
    dispersion = np.exp(links["dispersion"])
    if new_series and layout.series:
        fresh = np.random.default_rng(posterior.sampler.seed).normal(size=(normals.shape[1], 1))
        effects = Effects(0.0, fresh)
        dispersion = np.hypot(dispersion, np.exp(links["series_dispersion"]))
    values = layout.values(links, effects.parameter, posterior._covariates, np)
    threshold = layout.log_threshold(links, effects.bias, np)
    return Scores(
        *(
            (layout.log_index(response, values, np) - threshold) / dispersion
            for response in (evidence.before, evidence.after)
        )
    )


def with_median_index(posterior: Posterior, evidence: Evidence) -> Evidence:
    """On the posterior's index with its median parameters, scaled to be 1 at the median failure."""
    names = dict(zip(evidence.index.parameters, posterior._layout.parameters, strict=True))
    values = {key: np.median(posterior.draws[name]) for key, name in names.items()}
    bias = np.median(posterior.draws["bias"])
    return evidence.with_values(lambda response: evidence.index.formula(response, **values) / bias)


def parameter_layout(posterior: Posterior) -> ParameterLayout:
    return posterior._layout
