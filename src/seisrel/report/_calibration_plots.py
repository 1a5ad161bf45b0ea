"""Plots of a calibration's posteriors and checks."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from seisrel.bayes import Posterior
from seisrel.bayes.internal import kaplan_meier_curve, prior_of, share_between, standard_scores
from seisrel.report._figure import GREY, Image, colour, finish, line_style, new_axes
from seisrel.report._words import heading, words

_CURVES, _POINTS = 25, 800


def marginal(name: str, fit: Posterior, parameter: str) -> Image:
    axes = new_axes(heading(parameter), "Share of draws", log_x=True)
    prior, posterior = (each.draws[parameter].ravel() for each in (prior_of(fit), fit))
    low, high = np.quantile(np.append(prior, posterior), [0.002, 0.998])
    edges = np.geomspace(low, high, 50)
    for draws, label, tint in ((prior, "Prior", GREY), (posterior, "Posterior", colour(0))):
        shares = np.histogram(draws, edges)[0] / len(draws)
        axes.stairs(shares, edges, fill=True, alpha=0.7, color=tint, label=label)
    return finish(axes, f"{name}: {words(parameter)}")


def joint(name: str, fit: Posterior, parameter: str) -> Image:
    axes = new_axes(heading(parameter), "Bias of the capacity")
    values, bias = (fit.draws[key].ravel() for key in (parameter, "bias"))
    every = max(len(bias) // _POINTS, 1)
    axes.plot(values[::every], bias[::every], ".", color=colour(0), markersize=2)
    return finish(axes, f"{name}: correlation {np.corrcoef(np.log([values, bias]))[0, 1]:.2f}")


def predictive(caption: str, fit: Posterior) -> Image:
    """The index of a test depends on the draw, so the tests have a curve for each draw too."""
    axes = new_axes(
        "Index, without its series' effect", "Share that has reached the state", log_x=True
    )
    scores, reached = np.mean(standard_scores(fit), axis=0), fit.evidence.reached
    bias, dispersion = (fit.draws[key].ravel() for key in ("bias", "dispersion"))
    grid = np.median(bias) * np.geomspace(0.1, 10, 100)
    style: dict[str, Any] = {"linewidth": 0.6, "alpha": 0.6}
    for count, draw in enumerate(np.linspace(0, len(bias) - 1, _CURVES).astype(int)):
        indices = bias[draw] * np.exp(dispersion[draw] * scores[draw])
        predicted = ndtr(np.log(grid / bias[draw]) / dispersion[draw])
        axes.plot(grid, predicted, color=colour(0), label="" if count else "Predicted", **style)
        tested = kaplan_meier_curve(indices, reached)
        axes.step(*tested, where="post", color=colour(1), label="" if count else "Tests", **style)
    axes.set(xlim=(grid[0], grid[-1]), ylim=(0, 1))
    return finish(axes, caption)


def held_out(table: pd.DataFrame) -> Image:
    axes = new_axes("Predicted probability of failure", "Share of tests that had failed")
    levels = np.linspace(0, 1, 51)
    axes.plot(levels, levels, color="black", linestyle="--", linewidth=1)
    for index, (name, tests) in enumerate(table.groupby("model", sort=False)):
        shares = [share_between(tests, 0, level).mean() for level in levels]
        axes.plot(levels, shares, line_style(index), color=colour(index), label=name, linewidth=1)
    return finish(axes, "Held-out series: a sound model follows the diagonal")
