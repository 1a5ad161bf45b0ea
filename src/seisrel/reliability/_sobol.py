"""Sobol indices from a sparse polynomial chaos (Blatman and Sudret 2011), by OpenTURNS."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import AnalysisError, InputError
from seisrel.sampling import Variable
from seisrel.sampling.internal import marginal
from seisrel.units import FloatArray

_FOLDS = 5
_FEWEST_RUNS, _RUNS_A_VARIABLE = 20, 5
_HIGHEST_DEGREE, _MOST_TERMS = 10, 300
_EXACT = 0.9999


@dataclass(frozen=True, kw_only=True)
class SobolIndices:
    """Shares of a response's variance, by variable, as `sobol_indices` gives them.

    Attributes
    ----------
    first_order
        The share of each variable alone.
    total
        Its share with all its interactions.
    validation_score
        The share that the surrogate predicts in runs that it has not seen (Q²). The indices divide
        up only that, and are zero if it is not above zero.
    """

    first_order: Mapping[str, float]
    total: Mapping[str, float]
    validation_score: float

    @property
    def unexplained(self) -> float:
        """The share left over: record-to-record variability, and whatever the surrogate misses."""
        return 1 - max(self.validation_score, 0.0)


def sobol_indices(
    variables: Mapping[str, Variable], samples: Mapping[str, ArrayLike], response: ArrayLike
) -> SobolIndices:
    """Sobol indices of a response, from a sparse polynomial chaos fitted to runs already made.

    The degree of the polynomials is chosen by five-fold cross-validation.

    Parameters
    ----------
    variables
        The distribution of each variable, by name. They must be independent, and not empirical.
    samples
        By the same names, each variable's value in each run.
    response
        One value for each run.

    Returns
    -------
    SobolIndices
        First-order and total indices, and the share of the variance that they explain.

    Raises
    ------
    AnalysisError
        If there are fewer than 20 runs or than 5 a variable, or the response is constant.

    References
    ----------
    Blatman and Sudret (2011).
    """
    import openturns as ot

    x, y = _checked(variables, samples, response)
    marginals = [marginal(variable) for variable in variables.values()]
    folds = np.arange(len(y)) % _FOLDS
    score, degree = -math.inf, 1
    for trial in range(1, _HIGHEST_DEGREE + 1):
        too_large = math.comb(len(marginals) + trial, trial) > min(_MOST_TERMS, len(y) / 2)
        # An odd or an even function gains only from every other degree.
        if trial > 1 and (too_large or trial > degree + 2 or score > _EXACT):
            break
        predicted = np.empty(len(y))
        for fold in range(_FOLDS):
            chaos = _chaos(marginals, x[folds != fold], y[folds != fold], trial)
            predicted[folds == fold] = np.ravel(chaos.getMetaModel()(x[folds == fold]))
        if (found := 1 - np.mean((y - predicted) ** 2) / y.var()) > score:
            score, degree = float(found), trial
    chaos = _chaos(marginals, x, y, degree)
    explained = max(score, 0.0) if len(chaos.getIndices()) > 1 else 0.0
    shares = ot.FunctionalChaosSobolIndices(chaos)
    first_order, total = (
        {name: explained and explained * index(place) for place, name in enumerate(variables)}
        for index in (shares.getSobolIndex, shares.getSobolTotalIndex)
    )
    return SobolIndices(
        first_order=first_order, total=total, validation_score=explained or min(score, 0.0)
    )


def _chaos(marginals: Sequence[Any], x: FloatArray, y: FloatArray, degree: int) -> Any:
    import openturns as ot

    # A lognormal's own polynomials are badly conditioned, so each variable is made normal first.
    families = [
        ot.LegendreFactory() if each.getClassName() == "Uniform" else ot.HermiteFactory()
        for each in marginals
    ]
    basis = ot.OrthogonalProductPolynomialFactory(families)
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    algorithm = ot.FunctionalChaosAlgorithm(
        ot.Sample(x),
        ot.Sample(y[:, None]),
        ot.JointDistribution(marginals),
        ot.FixedStrategy(basis, math.comb(len(marginals) + degree, degree)),
        ot.LeastSquaresStrategy(selection),
    )
    algorithm.run()
    return algorithm.getResult()


def _checked(
    variables: Mapping[str, Variable], samples: Mapping[str, ArrayLike], response: ArrayLike
) -> tuple[FloatArray, FloatArray]:
    y = np.asarray(response, dtype=float)
    if not variables or y.ndim != 1 or not np.isfinite(y).all():
        raise InputError("give at least one variable, and a finite response for each run")
    for name, variable in variables.items():
        values = np.asarray(samples.get(name, ()), dtype=float)
        if values.shape != y.shape:
            raise InputError(f"give {len(y)} samples of {name}, one for each run")
        if variable.values:
            raise InputError(f"{name} is empirical; give Sobol indices continuous variables")
        if not (
            np.isfinite(values).all() and np.min(marginal(variable).computePDF(values[:, None])) > 0
        ):
            raise InputError(f"a sample of {name} is impossible under its distribution; check both")
    if len(y) < (fewest := max(_FEWEST_RUNS, _RUNS_A_VARIABLE * len(variables))):
        raise AnalysisError(f"Sobol indices need {fewest} runs or more")
    if not y.std() > 0:
        raise AnalysisError("the response is the same in every run, so it has no Sobol indices")
    return np.column_stack([np.asarray(samples[name], dtype=float) for name in variables]), y
