"""Ranking intensity measures (IMs) by efficiency and sufficiency."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import fdtrc

from seisrel.errors import AnalysisError, InputError, located
from seisrel.fragility._demand import fit_demand, logarithms
from seisrel.fragility._power_laws import SMALLEST_SLOPE, law_terms
from seisrel.fragility._regression import log_likelihood, regress
from seisrel.units import FloatArray

if TYPE_CHECKING:
    import pandas as pd


def rank_measures(
    measures: Mapping[str, ArrayLike],
    demands: ArrayLike,
    *,
    censored: ArrayLike | None = None,
    covariates: Mapping[str, ArrayLike] | None = None,
) -> "pd.DataFrame":
    """Rank intensity measures (IMs) by their efficiency, and test their sufficiency.

    The most efficient leaves the least scatter about its power law. One is sufficient if no
    covariate explains what it leaves over.

    Parameters
    ----------
    measures
        By any name, each run's intensity in that measure, above zero.
    demands
        Each run's engineering demand parameter (EDP), above zero.
    censored
        True for each run whose demand is only a lower bound.
    covariates
        By name, each run's value of something else that might matter, such as the magnitude. It
        enters the regression of ln demand as it is given.

    Returns
    -------
    DataFrame
        A row for each `measure`, with the least `dispersion` first. `b` and `r_squared` are those
        of its power law, and `fragility_dispersion` is dispersion/b. `p_NAME` under 0.05 says that
        the covariate NAME explains some of the rest. A measure that allows no fit comes last, with
        NaN.

    References
    ----------
    Luco and Cornell (2007).
    """
    import pandas as pd

    if not len(measures.keys()):
        raise InputError("give at least one measure")
    rows = []
    for name, values in measures.items():
        with located(name):
            x, y, bounded = logarithms(values, demands, censored)
        row: dict[str, str | float] = {"measure": name, "dispersion": math.nan}
        rows.append(row)
        try:
            law = fit_demand(values, demands, censored=censored)
        except AnalysisError:
            continue
        spread = law.dispersion / law.b if law.b >= SMALLEST_SLOPE else math.nan
        row |= {"dispersion": law.dispersion, "b": law.b, "r_squared": law.r_squared}
        row["fragility_dispersion"] = spread
        for covariate, numbers in ({} if covariates is None else covariates).items():
            z = np.asarray(numbers, dtype=float)
            if z.shape != x.shape or not np.isfinite(z).all():
                raise InputError(f"{covariate}: give a finite number for each run")
            row[f"p_{covariate}"] = _significance(law_terms(x), z, y, bounded)
    return pd.DataFrame(rows).sort_values("dispersion", kind="stable", ignore_index=True)


def _significance(
    terms: FloatArray, covariate: FloatArray, y: FloatArray, bounded: NDArray[np.bool_]
) -> float:
    """The likelihood ratio on the scale of F, which makes it exact where nothing is censored."""
    wider, once = np.column_stack([terms, covariate - covariate.mean()]), np.ones((1, len(y)))
    if (~bounded).sum() < 5 or np.linalg.matrix_rank(wider[~bounded], tol=1e-6) < 3:
        return math.nan
    without, with_it = (
        log_likelihood(
            np.column_stack([each, -y]),
            bounded,
            once,
            regress(each, y, bounded, once, np.ones(1, bool)),
        )[0]
        for each in (terms, wider)
    )
    statistic = np.maximum(np.expm1(2 * (with_it - without) / len(y)), 0) * (len(y) - 3)
    return float(fdtrc(1, len(y) - 3, statistic))
