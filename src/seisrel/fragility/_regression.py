"""Censored (Tobit) and probit regression, for many weightings of the points at once.

Every fit has one form. A row d of the design gives the margin (d·[coefficients, 1])/σ. An exact row
has the likelihood φ(margin)/σ, and a bounded one Φ(margin).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from seisrel.units import FloatArray

FEWEST_RUNS = 3
_ITERATIONS = 100
_CONVERGED = 1e-16
# Of 1/σ. Beyond the one the exact points lie on a line, and below the other there is no trend.
_LARGEST_PRECISION, _SMALLEST_PRECISION = 1e4, 1e-2
# Keeps a step defined where the likelihood is flat.
_RIDGE = 1e-13


class Solution(NamedTuple):
    """A row for each weighting, and NaN where it allows no fit."""

    coefficients: FloatArray
    deviations: FloatArray


def is_fittable(x: FloatArray, bounded: NDArray[np.bool_], counts: FloatArray) -> NDArray[np.bool_]:
    """Whether a line can be fitted to each weighting."""
    exact = (counts > 0) & ~bounded
    spread = np.where(exact, x, -np.inf).max(axis=1, initial=-np.inf)
    spread -= np.where(exact, x, np.inf).min(axis=1, initial=np.inf)
    return np.asarray((exact.sum(axis=1) >= FEWEST_RUNS) & (spread >= 1e-6))


def regress(
    terms: FloatArray,
    y: FloatArray,
    bounded: NDArray[np.bool_],
    counts: FloatArray,
    fittable: NDArray[np.bool_],
) -> Solution:
    """Of y, a lower bound where `bounded`, on `terms`. `counts` is fits × points."""
    weights = counts[fittable] / counts[fittable].sum(axis=1, keepdims=True)
    normal = np.tensordot(weights, _products(terms), axes=1) + _RIDGE * np.eye(terms.shape[1])
    least = np.linalg.solve(normal, (weights @ (terms * y[:, None]))[..., None])[..., 0]
    found = np.column_stack([least, np.sqrt((weights * (least @ terms.T - y) ** 2).sum(axis=1))])
    if (censored := weights @ bounded > 0).any():
        start = Solution(least[censored], np.maximum(found[censored, -1], 0.05))
        design = np.column_stack([terms, -y])
        found[censored] = np.column_stack(maximise(design, bounded, weights[censored], start))
    whole = np.full((len(counts), found.shape[1]), math.nan)
    whole[fittable] = found
    return Solution(whole[:, :-1], whole[:, -1])


def maximise(
    design: FloatArray, bounded: NDArray[np.bool_], counts: FloatArray, start: Solution
) -> Solution:
    """Newton's method in Olsen's (1978) parameters (coefficients, 1)/σ, where it is concave."""
    weights = counts / counts.sum(axis=1, keepdims=True)
    # Bounded rows first, so that only they pay for the normal integral.
    order, bounds = np.argsort(~bounded, kind="stable"), int(bounded.sum())
    design, weights = design[order], weights[:, order]
    products, exact_share = _products(design), weights[:, bounds:].sum(axis=1)
    exact_curvature = np.tensordot(weights[:, bounds:], products[bounds:], axes=1)
    parameters = np.column_stack([start.coefficients, np.ones(len(counts))])
    parameters /= start.deviations[:, None]
    moving = np.arange(len(counts))
    for _ in range(_ITERATIONS):
        now, shares = parameters[moving], weights[moving, :bounds]
        margin, precision = now @ design[:bounds].T, now[:, -1]
        mills = _mills_ratio(margin)
        curvature = exact_curvature[moving]
        gradient = (shares * mills) @ design[:bounds] - np.einsum("fij,fj->fi", curvature, now)
        gradient[:, -1] += exact_share[moving] / precision
        curvature += np.tensordot(shares * mills * (margin + mills), products[:bounds], axes=1)
        curvature[:, -1, -1] += exact_share[moving] / precision**2
        curvature += _RIDGE * np.eye(design.shape[1])
        step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        lost = ~((precision < _LARGEST_PRECISION) & (precision > _SMALLEST_PRECISION))
        # No step may take away more than half of 1/σ, which must stay positive.
        parameters[moving] += step / np.maximum(-2 * step[:, -1] / precision, 1)[:, None]
        parameters[moving[lost]] = math.nan
        moving = moving[((step * gradient).sum(axis=1) > _CONVERGED) & ~lost]
        if not moving.size:
            break
    parameters[moving] = math.nan
    return Solution(parameters[:, :-1] / parameters[:, -1:], 1 / parameters[:, -1])


def log_likelihood(
    design: FloatArray, bounded: NDArray[np.bool_], counts: FloatArray, solution: Solution
) -> FloatArray:
    deviations = np.maximum(solution.deviations[:, None], 1 / _LARGEST_PRECISION)
    margin = (solution.coefficients @ design[:, :-1].T + design[:, -1]) / deviations
    each = -(margin**2 + math.log(2 * math.pi)) / 2 - np.log(deviations)
    each[:, bounded] = log_ndtr(margin[:, bounded])
    return np.asarray((counts * each).sum(axis=1))


def scores_and_curvature(
    design: FloatArray, bounded: NDArray[np.bool_], counts: FloatArray, solution: Solution
) -> tuple[FloatArray, FloatArray]:
    """Each row's gradient, and minus the whole Hessian, at one solution in Olsen's parameters."""
    precision = 1 / solution.deviations[0]
    margin = design @ np.append(solution.coefficients[0], 1) * precision
    mills = _mills_ratio(margin)
    scores = np.where(bounded, mills, -margin)[:, None] * design
    scores[:, -1] += ~bounded / precision
    bends = counts * np.where(bounded, mills * (margin + mills), 1)
    curvature = np.tensordot(bends, _products(design), axes=1)
    curvature[-1, -1] += counts @ ~bounded / precision**2
    return scores, curvature


def _mills_ratio(margin: FloatArray) -> FloatArray:
    return np.asarray(np.exp(-(margin**2 + math.log(2 * math.pi)) / 2 - log_ndtr(margin)))


def _products(rows: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("ni,nj->nij", rows, rows))
