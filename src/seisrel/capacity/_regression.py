"""A least-squares fit to chosen terms, with the diagnostics of Borg (2015, chapter 5)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from seisrel.units import FloatArray

_LEVEL = 0.05
_TESTS_A_TERM = 10
# "About 95%" of standardised residuals should lie within ±2.
_LEAST_WITHIN_TWO = 0.93


@dataclass(frozen=True, kw_only=True, eq=False)
class Regression:
    """A least-squares model of the base-10 logarithm of a response, with its diagnostics.

    Attributes
    ----------
    terms
        Each `term`, with its `coefficient`, `standard_error` and variance inflation factor `vif`.
        The intercept is named "one".
    statistics
        The number of `tests`; `bic`, `aic` and `r_squared`; the residual standard error, as
        `residual_se_log10` and in natural logarithms as `dispersion`; the p-values
        `breusch_pagan_p` and `shapiro_wilk_p`; `share_within_two`, of the standardised residuals;
        and of test over prediction, `ratio_mean`, `ratio_median`, `ratio_sd`, `ratio_cov` and the
        percentiles `ratio_5` and `ratio_95`.
    cases
        Each test's `ratio` to its prediction, `standardised_residual` and `cooks_distance`, and
        whether it is `influential` or `extreme` in some variable. None of those is removed.
    rank_correlations
        Spearman's, between the candidate terms.
    left_out
        The reason, for each test that was not used.
    warnings
        What casts doubt on the fit, such as a test of the residuals that it fails.

    References
    ----------
    Borg (2015), chapter 5.
    """

    terms: pd.DataFrame
    statistics: Mapping[str, float]
    cases: pd.DataFrame = field(repr=False)
    rank_correlations: pd.DataFrame = field(repr=False)
    left_out: Mapping[str, str]
    warnings: Sequence[str]


def diagnosed_fit(
    design: pd.DataFrame, observed: FloatArray, variables: pd.DataFrame, left_out: Mapping[str, str]
) -> Regression:
    from scipy import stats

    matrix, (n, p) = design.to_numpy(), design.shape
    inverse, residuals = np.linalg.pinv(matrix), residuals_of(matrix, observed)
    error = math.sqrt(residuals @ residuals / (n - p))
    leverage = np.minimum(np.einsum("ij,ji->i", matrix, inverse), 1 - 1e-12)
    standardised = residuals / (error * np.sqrt(1 - leverage))
    # Eq. 5.12, with n − p where it prints n
    cooks = standardised**2 * leverage / (p * (1 - leverage))
    varying, ratios = np.ptp(matrix, axis=0) > 0, 10**residuals
    statistics = {
        "tests": n,
        "bic": information_criterion(residuals, p * math.log(n)),
        "aic": information_criterion(residuals, 2 * p),
        "residual_se_log10": error,
        "dispersion": error * math.log(10),
        "r_squared": float(1 - np.mean(residuals**2) / np.var(observed)),
        # Koenker's form, which does not assume normal residuals
        "breusch_pagan_p": stats.chi2.sf(
            n * _r_squared(matrix, residuals**2), max(varying.sum(), 1)
        ),
        "shapiro_wilk_p": stats.shapiro(residuals).pvalue,
        "share_within_two": np.mean(np.abs(standardised) <= 2),
        "ratio_mean": ratios.mean(),
        "ratio_median": np.median(ratios),
        "ratio_sd": ratios.std(ddof=1),
        "ratio_cov": ratios.std(ddof=1) / ratios.mean(),
        "ratio_5": np.quantile(ratios, 0.05),
        "ratio_95": np.quantile(ratios, 0.95),
    }
    warnings = list(failed_tests(statistics))
    if n < _TESTS_A_TERM * p:
        warnings.append(
            f"There are under {_TESTS_A_TERM} tests a term, so the fit flatters itself."
        )
    used = variables[[name for name in variables if {name, f"a_sl*{name}"} & set(design.columns)]]
    inflation = [
        1 / (1 - _r_squared(np.delete(matrix, j, 1), matrix[:, j])) if varying[j] else math.nan
        for j in range(p)
    ]
    return Regression(
        terms=pd.DataFrame(
            {
                "term": design.columns,
                "coefficient": inverse @ observed,
                "standard_error": error * np.linalg.norm(inverse, axis=1),
                "vif": inflation,
            }
        ),
        statistics={name: float(value) for name, value in statistics.items()},
        cases=pd.DataFrame(
            {
                "ratio": ratios,
                "standardised_residual": standardised,
                "cooks_distance": cooks,
                "influential": cooks >= 4 / (n - p),
                "extreme": ((used < used.quantile(0.025)) | (used > used.quantile(0.975))).any(
                    axis=1
                ),
            },
            index=design.index,
        ),
        rank_correlations=variables.corr(method="spearman"),
        left_out=left_out,
        warnings=warnings,
    )


def failed_tests(statistics: Mapping[str, float]) -> Iterator[str]:
    if statistics["breusch_pagan_p"] <= _LEVEL:
        yield "The scatter changes with the terms (Breusch-Pagan)."
    if statistics["shapiro_wilk_p"] <= _LEVEL:
        yield "The residuals are not normal (Shapiro-Wilk)."
    if statistics["share_within_two"] < _LEAST_WITHIN_TWO:
        yield f"Only {statistics['share_within_two']:.0%} of standardised residuals lie within ±2."


def residuals_of(matrix: FloatArray, observed: FloatArray) -> FloatArray:
    return np.asarray(observed - matrix @ np.linalg.lstsq(matrix, observed, rcond=None)[0])


def information_criterion(residuals: FloatArray, penalty: float) -> float:
    """Eqs. 5.9 and 5.11."""
    return len(residuals) * math.log(max(float(np.mean(residuals**2)), 1e-300)) + penalty


def _r_squared(matrix: FloatArray, values: FloatArray) -> float:
    """R² about the mean, with a constant added to `matrix`."""
    with_constant = np.column_stack([np.ones(len(values)), matrix])
    return float(1 - np.mean(residuals_of(with_constant, values) ** 2) / np.var(values))
