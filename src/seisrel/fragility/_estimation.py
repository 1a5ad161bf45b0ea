"""What every fit shares: a likelihood over groups of runs, and the bootstrap of those groups."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel.errors import require_between
from seisrel.fragility._curve import FragilitySamples
from seisrel.fragility._regression import Solution, scores_and_curvature
from seisrel.units import FloatArray

CONFIDENCE = 0.95
# A plain bootstrap of n groups is too narrow by about √((n−2)/n), and again as the normal is
# narrower than Student's t. Drawing four fewer makes up for both.
_FEWER, _LEAST_SHARE = 4, 0.75
# How far above the estimate of σ a correction may plausibly put its resamples, in their deviations
_PLAUSIBLE_LEAN = 1.5
IntArray = NDArray[np.intp]
CurveSamples = dict[str, FragilitySamples]


@dataclass(frozen=True, kw_only=True, eq=False)
class Likelihood:
    """Rows as in `_regression`, in groups that are independent, such as the runs of one record.

    `membership` is groups × rows, and each group occurs `multiplicity` times. `centre` is a rough
    value of the coefficients, from which to start and on which to centre a weak prior.
    """

    design: FloatArray
    bounded: NDArray[np.bool_]
    membership: Any
    multiplicity: FloatArray
    centre: FloatArray

    @property
    def weights(self) -> FloatArray:
        return self.weights_of(self.multiplicity[None])[0, :]

    def weights_of(self, counts: FloatArray) -> FloatArray:
        """From resamples × groups to resamples × rows."""
        return np.asarray(counts @ self.membership)

    def bias_corrected(
        self, deviations: FloatArray, parameters: int, best: float, least: float = 0.0
    ) -> FloatArray:
        """The likeliest σ of each resample, raised to where the true one would lie.

        With p parameters and n groups its logarithm is low by (p + 1)/2n, and that of a resample
        by as much again. Left so, intervals would lean towards safety that is not there.

        That holds where the scatter is between the groups. Scatter within them is known far
        better, and the full correction would lift every resample above `best`, the likeliest σ of
        all the runs. The bias is then measured, by how far the resamples fall short of `best`.
        `least` is the logarithmic correction that the estimate itself has had.
        """
        correction = (parameters + 1) / self.multiplicity.sum()
        logs = np.log(deviations[deviations > 0])
        if len(logs) and best > 0 and self.has_dependent_rows:
            bias = math.log(best) - float(logs.mean())
            if correction - bias - least > _PLAUSIBLE_LEAN * logs.std():
                correction = min(correction, max(2 * bias, bias + least))
        return np.asarray(deviations * math.exp(correction))

    @property
    def has_dependent_rows(self) -> bool:
        return bool(self.membership.sum(axis=1).max() > 1)

    def design_effect(self, solution: Solution) -> float:
        """How many rows are worth one independent row, at worst: the largest eigenvalue of H⁻¹J.

        Ribatet et al. (2012) take their mean. But a record's runs tell much of the slope and
        little of the median, whose interval would then be too narrow.
        """
        scores, curvature = scores_and_curvature(self.design, self.bounded, self.weights, solution)
        of_groups = self.membership @ scores
        spread = of_groups.T @ (of_groups * self.multiplicity[:, None])
        return max(float(np.linalg.eigvals(np.linalg.solve(curvature, spread)).real.max()), 1.0)


def membership(groups: IntArray, rows: IntArray, shape: tuple[int, int]) -> Any:
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(rows)), (groups, rows)), shape=shape)


def group_numbers(names: ArrayLike) -> IntArray:
    """From 0, in order of first appearance."""
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in np.ravel(names).tolist()])


class FragilityLikelihood(ABC):
    """A likelihood, and the fragility curves that follow from its parameters.

    `added` has, for each limit state, a dispersion that widens the fitted one.
    """

    likelihood: Likelihood
    added: Mapping[str, float]

    @property
    def is_separated(self) -> bool:
        """Whether the runs are likeliest with no dispersion at all."""
        return False

    @abstractmethod
    def curves(self, solution: Solution) -> CurveSamples: ...

    @abstractmethod
    def refit(self, counts: FloatArray) -> CurveSamples:
        """For resamples × groups."""

    @abstractmethod
    def maximum(self) -> Solution:
        """The likeliest parameters. Raises an `AnalysisError` that says why there are none."""


class CurveEstimate(NamedTuple):
    best: Solution
    draws: CurveSamples
    notes: list[str]


class Estimator(Protocol):
    """How a fit finds its curves and their intervals: the type of the argument `intervals`.

    Pass a `Bootstrap` or a `seisrel.bayes.Bayesian` as `intervals=` to `fit_runs`, `fit_stripes` or
    `fit_ida`. The method `estimate` is those fits' own hook. It takes and returns internal types
    and is not promised, so neither call it nor write an estimator of your own.
    """

    def estimate(self, model: FragilityLikelihood) -> CurveEstimate:
        """The fits' own hook, which may change in any release.

        Parameters
        ----------
        model
            The likelihood of the runs, of an internal type.

        Returns
        -------
        CurveEstimate
            The best parameters, draws of each curve, and notes, in an internal type.
        """


@dataclass(frozen=True, kw_only=True)
class Bootstrap:
    """Maximum likelihood, with intervals from refits to resampled records.

    Pass it as `intervals=` to `fit_runs`, `fit_stripes` or `fit_ida`. A record is resampled with
    all its runs.

    Parameters
    ----------
    draws
        The number of resamples, from 100 to 100,000.
    seed
        Of the resampling. Fits with one seed and as many records share their resamples.
    """

    draws: int = 2000
    seed: int = 0

    def __post_init__(self) -> None:
        require_between("draws", self.draws, 100, 10**5)
        require_between("seed", self.seed, 0, 2**32 - 1)

    def _counts(self, multiplicity: FloatArray) -> FloatArray:
        """How often each group is drawn: resamples × groups. Fits that share these are paired."""
        size = round(multiplicity.sum())
        drawn = max(size - _FEWER, math.ceil(_LEAST_SHARE * size))
        rng = np.random.default_rng([self.seed, size])
        return rng.multinomial(drawn, multiplicity / size, size=self.draws).astype(float)

    def estimate(self, model: FragilityLikelihood) -> CurveEstimate:
        """The fits' own hook, which may change in any release: see `Estimator`.

        Parameters
        ----------
        model
            The likelihood of the runs, of an internal type.

        Returns
        -------
        CurveEstimate
            The likeliest parameters and each resample's curves, in an internal type.
        """
        best = model.maximum()
        return CurveEstimate(best, model.refit(self._counts(model.likelihood.multiplicity)), [])


def check_confidence(confidence: float) -> None:
    require_between("confidence", confidence, 0.5, 0.995, "a ratio, not a percentage")


def limits(draws: FloatArray, confidence: float) -> FloatArray:
    """Percentiles along the first axis. A draw with no answer counts against each in turn."""
    check_confidence(confidence)
    tail, lost = round((1 - confidence) / 2, 12), np.isnan(draws)
    lower = np.quantile(np.where(lost, -np.inf, draws), tail, axis=0, method="lower")
    upper = np.quantile(np.where(lost, np.inf, draws), 1 - tail, axis=0, method="higher")
    return np.array([lower, upper])


def interval(draws: FloatArray, confidence: float = CONFIDENCE) -> tuple[float, float]:
    lower, upper = limits(draws, confidence).tolist()
    return lower, upper
