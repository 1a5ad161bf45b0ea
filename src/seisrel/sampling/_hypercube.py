"""Latin hypercube sampling (LHS), with rank correlation imposed by reordering."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from seisrel.errors import InputError, require_between, suggestion
from seisrel.sampling._variables import Variable, marginal
from seisrel.units import FloatArray

LARGEST_SEED = 2**32 - 1
_SINGULAR = 1e-8


def latin_hypercube(
    variables: Mapping[str, Variable],
    size: int,
    *,
    seed: int,
    correlations: Mapping[tuple[str, str], float] | None = None,
) -> pd.DataFrame:
    """A Latin hypercube sample, with one value in each stratum of equal probability.

    Parameters
    ----------
    variables
        The random variables by name. The order in which they are given changes no value.
    size
        The number of samples, and so of strata.
    seed
        From 0 to 2³² − 1. OpenTURNS's global generator is left as it was.
    correlations
        Spearman's rank correlation for pairs of names, from -0.999 to 0.999. Pairs left out are
        made uncorrelated, which a small hypercube is not by itself.

    Returns
    -------
    pandas.DataFrame
        `size` rows, and a column for each variable in its own unit.

    Raises
    ------
    InputError
        If a correlation names no variable, or the correlations contradict each other.

    References
    ----------
    Iman and Conover (1982), for the reordering that imposes the correlations.
    """
    require_between("size", size, 1, 10**7)
    require_between("seed", seed, 0, LARGEST_SEED)
    names = sorted(variables)
    target = _correlation_matrix(names, correlations or {})
    if not names:
        return pd.DataFrame(index=range(size))
    import openturns as ot

    # OpenTURNS has one global generator, which belongs to the caller.
    state = ot.RandomGenerator.GetState()
    try:
        ot.RandomGenerator.SetSeed(int(seed))
        joint = ot.JointDistribution([marginal(variables[name]) for name in names])
        values = np.array(ot.LHSExperiment(joint, int(size), True, True).generate())
    finally:
        ot.RandomGenerator.SetState(state)
    return pd.DataFrame(_iman_conover(values, target), columns=names)[list(variables)]


def _correlation_matrix(
    names: Sequence[str], correlations: Mapping[tuple[str, str], float]
) -> FloatArray:
    """Of the normal scores that have the wanted rank correlations."""
    matrix = np.eye(len(names))
    for (one, other), rank_correlation in correlations.items():
        for name in (one, other):
            if name not in names:
                raise InputError(
                    f"'{name}' is correlated but is not a random variable; "
                    + suggestion(name, names)
                )
        if one == other or (other, one) in correlations:
            raise InputError(f"correlate '{one}' with another variable, and each pair only once")
        require_between(f"the correlation of {one} and {other}", rank_correlation, -0.999, 0.999)
        row, column = names.index(one), names.index(other)
        matrix[row, column] = matrix[column, row] = 2 * np.sin(np.pi * rank_correlation / 6)
    if names and np.linalg.eigvalsh(matrix)[0] < _SINGULAR:
        raise InputError(
            "the correlations contradict each other (pairs left out count as zero); "
            "weaken them, or give the missing pairs"
        )
    return matrix


def _iman_conover(values: FloatArray, target: FloatArray) -> FloatArray:
    """Iman and Conover (1982): only the pairing changes, so every stratum stays filled."""
    size, count = values.shape
    if count == 1 or size == 1:
        return values
    scores = ndtri((_ranks(values) + 1) / (size + 1))
    accidental = np.corrcoef(scores, rowvar=False)
    # With hardly more rows than variables, the accidental correlation cannot be taken out.
    if np.linalg.eigvalsh(accidental)[0] > _SINGULAR:
        scores = np.linalg.solve(np.linalg.cholesky(accidental), scores.T).T
    scores = scores @ np.linalg.cholesky(target).T
    return np.take_along_axis(np.sort(values, axis=0), _ranks(scores), axis=0)


def _ranks(values: FloatArray) -> np.typing.NDArray[np.intp]:
    return np.argsort(np.argsort(values, axis=0, kind="stable"), axis=0)
