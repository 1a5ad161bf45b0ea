"""Choosing the terms of a regression stepwise, by BIC (Borg 2015, chapter 5)."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from seisrel.capacity._regression import (
    Regression,
    diagnosed_fit,
    failed_tests,
    information_criterion,
    residuals_of,
)
from seisrel.capacity._variables import Variables, term
from seisrel.errors import AnalysisError, InputError
from seisrel.specimens.internal import STATES
from seisrel.units import FloatArray

_MOST_SETS = 5000
_Terms = tuple[str, ...]


def stepwise_regression(
    table: pd.DataFrame,
    response: str,
    candidates: Sequence[str | Sequence[str]],
    *,
    intercept: bool = True,
    slip: bool = False,
    passing: bool = False,
    state: str | None = None,
) -> Regression:
    """Fit the base-10 logarithm of a response, choosing the terms stepwise by BIC.

    From all the terms, it makes the one deletion or addition that lowers the Bayesian information
    criterion (BIC) most, until none does.

    Parameters
    ----------
    table
        A row a test. A test that lacks a value of the response or of any candidate is left out.
    response
        The column to predict, such as "theta_u20_rad".
    candidates
        Each is a term such as "nu" or "lg(rho_t)", or a group of terms of which one is taken. A
        term is a column, or a derived variable that docs/capacity.md lists.
    intercept
        Whether a constant is among the terms.
    slip
        Add the indicator of bar slip, a_sl, and its product with every term.
    passing
        Choose the lowest BIC among the models whose residuals pass their tests.
    state
        That of any energy variable: by default the one in the response's name, or u20.

    Returns
    -------
    Regression
        The chosen terms with their coefficients, and the diagnostics.

    Raises
    ------
    InputError
        If a term is unknown, constant or follows from others, the complete tests are too few, or
        the groups make over 5,000 sets.
    AnalysisError
        With `passing`, if no model passes.

    References
    ----------
    Borg (2015), chapter 5.
    """
    groups = [[group] if isinstance(group, str) else list(group) for group in candidates]
    if not (groups and all(groups)) or math.prod(map(len, groups)) > _MOST_SETS:
        raise InputError(f"give candidate terms that make from 1 to {_MOST_SETS} sets")
    v = Variables(table, state or state_of(response) or "u20", as_given=True)
    names = list(dict.fromkeys(name for group in groups for name in group))
    logarithm = f"lg({response})"
    needed = [logarithm, *names, *(["a_sl"] if slip else [])]
    data = pd.DataFrame({name: term(v, name) for name in needed}, index=table.index)
    if absent := [name for name in needed if data[name].isna().all()]:
        lacking = ", ".join(v.lacking(0) if len(table) else ()) or "values above zero"
        raise InputError(f"no test has a value of {absent[0]}; give {lacking}")
    # BIC compares models only on the same tests.
    left_out = {
        str(case): f"it has no value of {', '.join(row.index[row.isna()])}"
        for case, row in data[data.isna().any(axis=1)].iterrows()
    }
    data = data.dropna().assign(one=1.0)
    if slip:
        data = data.assign(**{f"a_sl*{name}": data["a_sl"] * data[name] for name in names})
    observed, scores = data[logarithm].to_numpy(), dict[_Terms, float]()
    for chosen in itertools.product(*groups):
        full = [*(["one"] if intercept else []), *chosen]
        full += ["a_sl", *(f"a_sl*{name}" for name in chosen)] if slip else []
        _search(data[list(dict.fromkeys(full))], observed, scores)
    for best in sorted(scores, key=scores.__getitem__):
        fit = diagnosed_fit(data[list(best)], observed, data[names], left_out)
        if not (passing and any(failed_tests(fit.statistics))):
            if cost := scores[best] - min(scores.values()):
                note = f"Better models failed their tests; the best has a BIC {cost:.1f} lower."
                return replace(fit, warnings=[*fit.warnings, note])
            return fit
    raise AnalysisError("no model passes the tests of its residuals; try other terms")


def state_of(response: str) -> str | None:
    """As in theta_u20_rad."""
    return next((part for part in response.split("_")[1:] if part in STATES), None)


def _search(design: pd.DataFrame, observed: FloatArray, scores: dict[_Terms, float]) -> None:
    names, matrix = tuple(design.columns), design.to_numpy()
    if len(observed) < len(names) + 3:
        raise InputError(
            f"{len(observed)} complete tests are too few for {len(names)} terms; give fewer terms"
        )
    if np.linalg.matrix_rank(matrix) < len(names):
        raise InputError(
            f"among {', '.join(names)}, a term is constant or follows from others; remove it, or "
            "put the related terms in one group"
        )

    def score(terms: _Terms) -> float:
        if terms not in scores:
            residuals = residuals_of(matrix[:, [names.index(name) for name in terms]], observed)
            scores[terms] = information_criterion(residuals, len(terms) * math.log(len(observed)))
        return scores[terms]

    current = names
    while True:
        toggled = (tuple(n for n in names if (n in current) != (n == name)) for name in names)
        best = min([current, *filter(None, toggled)], key=score)
        if best == current:
            return
        current = best
