"""How far a posterior can be believed: held-out series, LOO, other priors, and replicates."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import logsumexp, ndtr

from seisrel.bayes import _engine
from seisrel.bayes._evidence import Evidence
from seisrel.bayes._likelihood import from_link, to_link
from seisrel.bayes._posterior import Posterior, standard_scores
from seisrel.bayes._settings import Prior
from seisrel.capacity.internal import Variables
from seisrel.damage import kunnath_beta, park_ang_beta
from seisrel.damage.internal import find_index
from seisrel.units import FloatArray

_USUAL_BETAS = (0.05, 0.1, 0.15)
_LARGE_PARETO_K = 0.7
# Refits serve for medians and scores, which need fewer draws than a posterior's tails.
_REFIT_DRAWS, _REFIT_R_HAT = 500, 1.05
_LITTLE_LEARNT, _LARGE_SHIFT = 0.7, 1.5


def fixed_rivals(evidence: Evidence) -> dict[str, Evidence]:
    """The same tests under the usual values of β, and the expressions that all have data for."""
    v = Variables(evidence.members)
    rivals: dict[str, tuple[str, Any]] = {f"beta = {b:g}": ("park-ang", b) for b in _USUAL_BETAS}
    ls_d = 2 * v["ls_mm"] / (v["h_mm"] + v["z_mm"])
    nu = np.where(v["nu"] < 0, np.nan, v["nu"])
    beta = park_ang_beta(
        ls_d=ls_d, nu=nu, rho_tension=v["rho_tension"], rho_w=v["rho_w"], clip=False
    )
    rivals["Park and Ang's expression"] = ("park-ang", np.maximum(beta, 0))
    if evidence.after.yield_deformation is not None:
        beta = kunnath_beta(nu=nu, s_r=v["s_r"], rho_w=v["rho_w"])
        rivals["Kunnath's expression"] = ("kunnath", np.maximum(beta, 0))
    return {
        name: evidence.with_values(partial(find_index(index).formula, beta=beta))
        for name, (index, beta) in rivals.items()
        if np.isfinite(beta).all()
    }


def folds_of(series: Sequence[str], count: int) -> FloatArray:
    """Each test's fold. Whole series go, largest first, to the fold with the fewest tests."""
    sizes, fold_of = [0] * min(count, len(set(series))), {}
    for name, tests in sorted(Counter(series).items(), key=lambda pair: (-pair[1], pair[0])):
        fold_of[name] = sizes.index(min(sizes))
        sizes[fold_of[name]] += tests
    return np.array([fold_of[name] for name in series])


def cross_validate(model: Posterior, count: int) -> pd.DataFrame:
    """A row for each test, predicted by a fit that saw none of its series."""
    evidence, parts = model.evidence, []
    folds = folds_of(evidence.series, count)
    for fold in np.unique(folds):
        fit = _refit(model, weights=(folds != fold).astype(float))
        table = predictions(fit, new_series=True).assign(fold=fold, converged=_converged(fit))
        parts.append(table[folds == fold])
    return pd.concat(parts).sort_index()


def predictions(fit: Posterior, *, new_series: bool) -> pd.DataFrame:
    """Each test's `index` over the calibrated threshold, and how likely its outcome was.

    The state's predicted probability of having been reached runs from `lower` to `upper` across the
    half-cycle in which it was.
    """
    evidence, scores = fit.evidence, standard_scores(fit, new_series=new_series)
    log_likelihood, indices = fit._log_likelihood(scores), fit._median_indices()
    return pd.DataFrame(
        {
            "case": evidence.cases,
            "series": evidence.series,
            "reached": evidence.reached,
            "index": indices / np.median(fit.draws["bias"]),
            "unscaled_index": indices,
            "lower": ndtr(scores.before).mean(axis=0),
            "upper": np.where(evidence.reached, ndtr(scores.after).mean(axis=0), 1.0),
            "log_score": logsumexp(log_likelihood, axis=0) - np.log(len(log_likelihood)),
        }
    )


def share_between(tests: pd.DataFrame, low: float, high: float) -> FloatArray:
    """Of each test's span of probability (Czado, Gneiting and Held 2009)."""
    lower = tests["lower"].to_numpy() - 1e-12
    upper = np.maximum(tests["upper"].to_numpy(), lower + 2e-12)
    return np.asarray((np.clip(high, lower, upper) - np.clip(low, lower, upper)) / (upper - lower))


def kaplan_meier_curve(indices: FloatArray, reached: Any) -> tuple[FloatArray, FloatArray]:
    """Kaplan and Meier's share of tests that have reached the state by each index."""
    curve = stats.ecdf(stats.CensoredData(uncensored=indices[reached], right=indices[~reached])).cdf
    return curve.quantiles, curve.probabilities


def validation_table(by_model: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Differences are from the first model, with a standard error from the sums by series."""
    first, rows = next(iter(by_model.values())), []
    for name, tests in by_model.items():
        reached, covered = tests["reached"].to_numpy(), share_between(tests, 0.05, 0.95)
        gains = (tests["log_score"] - first["log_score"]).groupby(tests["series"]).sum()
        row: dict[str, Any] = {"model": name}
        for column in ("index", "unscaled_index"):
            indices, shares = kaplan_meier_curve(tests[column].to_numpy(), reached)
            row[f"median_{column}"] = indices[shares >= 0.5][0] if shares[-1] >= 0.5 else np.nan
        rows.append(
            row
            | {"coverage": covered.mean(), "coverage_of_failed": covered[reached].mean()}
            | {"log_score": tests["log_score"].sum(), "difference": gains.sum()}
            | {
                "difference_se": gains.std() * len(gains) ** 0.5,
                "converged": tests["converged"].all(),
            }
        )
    return pd.DataFrame(rows)


def loo_table(fits: Mapping[str, Posterior]) -> pd.DataFrame:
    found = {name: _engine.leave_one_out(fit._tree()) for name, fit in fits.items()}
    best = max((scores for scores, _ in found.values()), key=np.sum)
    return pd.DataFrame(
        {
            "model": name,
            "elpd": scores.sum(),
            "se": scores.std() * len(scores) ** 0.5,
            "difference": (scores - best).sum(),
            "difference_se": (scores - best).std() * len(scores) ** 0.5,
            "unreliable_tests": int((pareto_k > _LARGE_PARETO_K).sum()),
        }
        for name, (scores, pareto_k) in found.items()
    )


def sensitivity_table(fit: Posterior) -> pd.DataFrame:
    """The index's first parameter and the bias, under other priors for each."""
    parameter, rows = fit._layout.parameters[0], []
    for label, changed in _other_priors(fit, parameter):
        other = _refit(replace(fit, priors={**fit.priors, **changed})) if changed else fit
        lower, median, upper = np.quantile(other.draws[parameter], [0.05, 0.5, 0.95])
        rows.append(
            {"changed": next(iter(changed), ""), "prior": label, "parameter": parameter}
            | {"median": median, "lower": lower, "upper": upper}
            | {"bias": np.median(other.draws["bias"]), "converged": _converged(other)}
        )
    return pd.DataFrame(rows)


def identification_notes(fit: Posterior, sensitivity: pd.DataFrame) -> Iterator[str]:
    for place, name in enumerate(fit._layout.parameters):
        if (kept := fit._normals[:, :, place].std()) > _LITTLE_LEARNT:
            yield (
                f"The tests say little about {name}: its posterior is {kept:.0%} as wide as its "
                "prior. Add tests with other numbers of cycles, or monotonic ones."
            )
    for changed, rows in sensitivity.iloc[1:].groupby("changed", sort=False):
        low, high = rows["median"].min(), rows["median"].max()
        if high > _LARGE_SHIFT * low:
            yield (
                f"The tests do not settle {rows['parameter'].iloc[0]} by themselves: under other "
                f"priors for {changed}, its median runs from {low:.2g} to {high:.2g}."
            )


def _other_priors(fit: Posterior, parameter: str) -> Iterator[tuple[str, dict[str, Prior]]]:
    yield "as stated", {}
    for name, shift, widening in (
        *(("bias", 1, 0.2), ("bias", 1, 4), ("bias", 0.8, 1), ("bias", 1.25, 1)),
        *((parameter, 1 / 3, 1), (parameter, 3, 1)),
    ):
        stated, upper = fit.priors[name], fit._layout.upper(name)
        median = float(from_link(to_link(stated.median, upper) + np.log(shift), upper))
        dispersion = float(np.clip(stated.dispersion * widening, 1e-4, 3))
        label = f"median {median:.3g}, dispersion {dispersion:.3g}"
        yield label, {name: Prior(median=median, dispersion=dispersion)}


def _refit(model: Posterior, weights: FloatArray | None = None) -> Posterior:
    sampler = replace(model.sampler, draws=min(model.sampler.draws, _REFIT_DRAWS))
    return replace(model, sampler=sampler)._sampled(weights)


def _converged(fit: Posterior) -> bool:
    r_hat = _engine.convergence(fit._normals[:, :, : len(fit._layout.names)])["r_hat"].max()
    return bool(r_hat < _REFIT_R_HAT and fit._diverging.mean() < 0.005)
