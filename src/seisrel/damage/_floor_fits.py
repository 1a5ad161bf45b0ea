"""Training an index from floor displacements, and judging it (Naskar 2023, chapters 3 and 4)."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seisrel.damage._floor_coefficients import (
    NASKAR_REGRESSIONS,
    AcrossFrameRegression,
    FloorCoefficients,
)
from seisrel.errors import AnalysisError
from seisrel.units import FloatArray


@dataclass(frozen=True, kw_only=True, eq=False)
class LeastSquares:
    """Both R² are adjusted. The uncentred one, like `f`, measures from zero, and so flatters.

    `predicted_r_squared` is centred, and from residuals that each leave their own point out.
    """

    values: FloatArray
    t: FloatArray
    points: int
    f: float
    residual_sd: float
    r_squared: float
    uncentred_r_squared: float
    predicted_r_squared: float
    spearman: float


def least_squares(terms: FloatArray, targets: FloatArray) -> LeastSquares:
    from scipy import stats

    points, count = terms.shape
    if points <= count or np.linalg.matrix_rank(terms) < count:
        raise AnalysisError(f"{points} points cannot settle {count} coefficients")
    inverse = np.linalg.pinv(terms)
    fitted = terms @ (values := inverse @ targets)
    variance = ((targets - fitted) ** 2).sum() / (points - count)
    with np.errstate(divide="ignore", invalid="ignore"):
        left_out = (targets - fitted) / (1 - np.einsum("ij,ji->i", terms, inverse))
        return LeastSquares(
            values=values,
            t=values / np.sqrt(variance * (inverse**2).sum(axis=1)),
            points=points,
            f=float(fitted @ fitted / count / variance),
            residual_sd=float(np.sqrt(variance)),
            r_squared=float(1 - variance / targets.var(ddof=1)),
            uncentred_r_squared=float(1 - variance / np.mean(targets**2)),
            predicted_r_squared=float(1 - np.mean(left_out**2) / targets.var()),
            spearman=float(
                stats.spearmanr(fitted, targets).statistic if np.ptp(fitted) else np.nan
            ),
        )


def fit_stage_one(
    index: str, terms: FloatArray, references: FloatArray
) -> tuple[FloorCoefficients, LeastSquares]:
    """Stage 1, from a row of x and y for each run."""
    if "offset" in NASKAR_REGRESSIONS[index].factors:
        terms = np.column_stack([terms, np.ones(len(terms))])
    fit = least_squares(terms, references)
    return FloorCoefficients(*fit.values.tolist()), fit


def fit_across(
    index: str, described: pd.DataFrame, fitted: pd.DataFrame
) -> tuple[AcrossFrameRegression, dict[str, LeastSquares]]:
    """Stage 2, on the published predictors. Both tables have a row for each frame and soil."""
    chosen: Mapping[str, Sequence[str]] = {
        n: [*f] for n, f in NASKAR_REGRESSIONS[index].factors.items()
    }
    return _fit_stage_two(chosen, described, fitted, _ranges(described))


def fit_power_laws(
    index: str, described: pd.DataFrame, fitted: pd.DataFrame
) -> tuple[AcrossFrameRegression, dict[str, LeastSquares]]:
    """Our own stage 2. λ and ψ are powers of up to two predictors, and γ is a constant."""
    positive = ["peak", "cumulative"]
    if (fitted[positive] <= 0).any(axis=None):
        raise AnalysisError("a frame's λ or ψ is not above zero, so no power law fits")
    logs, targets = np.log(described), fitted.assign(**np.log(fitted[positive]))
    subsets = [keys for count in range(3) for keys in itertools.combinations(logs, count)]
    logs["constant"], frames = 1.0, fitted["frame"].to_numpy()
    chosen = {name: ["constant"] for name in NASKAR_REGRESSIONS[index].factors}
    for name in positive:
        errors = [
            _cross_validation_error(logs[["constant", *k]], targets[name], frames) for k in subsets
        ]
        chosen[name] += subsets[int(np.argmin(errors))]
    across, fits = _fit_stage_two(chosen, logs, targets, _ranges(described))
    return replace(across, is_power_law=True), fits


def _cross_validation_error(terms: pd.DataFrame, targets: pd.Series, frames: NDArray[Any]) -> float:
    """The sum of squares when each frame, on all its soils, is left out in turn."""
    x, y, total = terms.to_numpy(float), targets.to_numpy(float), 0.0
    for is_out in (frames == frame for frame in np.unique(frames)):
        values, _, rank, _ = np.linalg.lstsq(x[~is_out], y[~is_out], rcond=None)
        total += ((x[is_out] @ values - y[is_out]) ** 2).sum() if rank == x.shape[1] else np.inf
    return total


def _fit_stage_two(
    chosen: Mapping[str, Sequence[str]],
    terms: pd.DataFrame,
    targets: pd.DataFrame,
    ranges: Mapping[str, tuple[float, float]],
) -> tuple[AcrossFrameRegression, dict[str, LeastSquares]]:
    fits = {
        name: least_squares(terms[list(keys)].to_numpy(float), targets[name].to_numpy(float))
        for name, keys in chosen.items()
    }
    factors = {n: dict(zip(chosen[n], fit.values.tolist(), strict=True)) for n, fit in fits.items()}
    return AcrossFrameRegression(factors=factors, ranges=ranges), fits


def _ranges(described: pd.DataFrame) -> dict[str, tuple[float, float]]:
    return {name: (float(each.min()), float(each.max())) for name, each in described.items()}


STAGE_TWO_FITS = {"linear": fit_across, "power-law": fit_power_laws}


def agreement(confusion: FloatArray) -> tuple[float, FloatArray, FloatArray]:
    """The accuracy, and each state's recall and precision. Rows are the actual states."""
    right = np.diag(confusion)
    with np.errstate(invalid="ignore"):
        return (
            float(right.sum() / confusion.sum()),
            right / confusion.sum(1),
            right / confusion.sum(0),
        )
