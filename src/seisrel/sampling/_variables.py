"""Marginal distributions, by the parameters that engineers quote."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from seisrel.errors import InputError, require_between, require_positive

_SMALLEST_KEPT_PROBABILITY = 0.01


@dataclass(frozen=True, kw_only=True)
class Variable:
    """A random variable, by its marginal distribution.

    Parameters
    ----------
    distribution
        A normal or lognormal variable takes `mean` and `cov`, and may be truncated. A uniform one
        takes `lower` and `upper` alone, and an empirical one `values` alone.
    mean
        The arithmetic mean before any truncation, above zero. It is not a lognormal's median.
    cov
        The coefficient of variation before any truncation, as a ratio up to 2.
    lower, upper
        The ends of a uniform variable, or where a normal or lognormal one is truncated. At least
        1% of the probability must lie between them.
    values
        Two or more equally likely values.
    """

    distribution: Literal["normal", "lognormal", "uniform", "empirical"]
    mean: float | None = None
    cov: float | None = None
    lower: float | None = None
    upper: float | None = None
    values: Sequence[float] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", tuple(map(float, self.values)))
        if self.distribution == "empirical" or self.values:
            self._check_empirical()
            return
        low, high = self._bounds()
        if not low < high:
            raise InputError(f"lower is {low:g} and upper is {high:g}; make lower the smaller")
        if self.distribution == "uniform":
            if math.isinf(high - low) or self.mean is not None or self.cov is not None:
                raise InputError("a uniform variable takes lower and upper, and no mean or cov")
            return
        if self.distribution not in ("normal", "lognormal"):
            raise InputError(
                f"there is no distribution '{self.distribution}'; use normal, lognormal or uniform"
            )
        if self.mean is None or self.cov is None:
            raise InputError(f"a {self.distribution} variable needs both mean and cov")
        require_positive(mean=self.mean, cov=self.cov)
        require_between("cov", self.cov, 0, 2, "a ratio, not a percentage")
        parent = self._untruncated()
        if parent.computeCDF(high) - parent.computeCDF(low) < _SMALLEST_KEPT_PROBABILITY:
            raise InputError(
                "lower and upper cut away over 99% of the distribution; check them against mean"
            )

    @property
    def expected_value(self) -> float:
        """The mean of what is sampled, so after any truncation."""
        # Rounded, so that a mean of 25 does not come back as 24.999999999999996.
        return float(f"{marginal(self).getMean()[0]:.12g}")

    def _check_empirical(self) -> None:
        others = {self.mean, self.cov, self.lower, self.upper} != {None}
        sound = len(self.values) > 1 and all(map(math.isfinite, self.values))
        if self.distribution != "empirical" or others or not sound:
            raise InputError("an empirical variable takes two or more finite values, and no more")

    def _bounds(self) -> tuple[float, float]:
        return (
            -math.inf if self.lower is None else self.lower,
            math.inf if self.upper is None else self.upper,
        )

    def _untruncated(self) -> Any:
        import openturns as ot

        if self.values:
            # Renamed in OpenTURNS 1.27, which prints a warning at the old name.
            discrete = getattr(ot, "FiniteDiscreteDistribution", None) or ot.UserDefined
            return discrete([[value] for value in self.values])
        if self.mean is None or self.cov is None:
            return ot.Uniform(self.lower, self.upper)
        if self.distribution == "normal":
            return ot.Normal(self.mean, self.mean * self.cov)
        return ot.LogNormalMuSigmaOverMu(self.mean, self.cov).getDistribution()


def marginal(variable: Variable) -> Any:
    """The variable as an OpenTURNS distribution."""
    import openturns as ot

    parent, lower, upper = variable._untruncated(), variable.lower, variable.upper
    if variable.distribution == "uniform" or (lower is None and upper is None):
        return parent
    # A bound left out lies where the parent's own numerical range ends.
    low, high = variable._bounds()
    low = max(low, parent.getRange().getLowerBound()[0])
    high = min(high, parent.getRange().getUpperBound()[0])
    return ot.TruncatedDistribution(parent, ot.Interval(float(low), float(high)))
