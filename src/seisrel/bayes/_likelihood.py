"""The model: a test reaches its state when its index passes a lognormal threshold.

Every unknown is a standard normal variable, scaled by its prior. The functions take `xp`, which
is NumPy or PyTensor, so that sampling and prediction share one set of formulas.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from seisrel.bayes._settings import Prior
from seisrel.damage import DamageIndex, MemberResponse
from seisrel.errors import InputError
from seisrel.units import FloatArray

_LEAST_INDEX, _LEAST_INTERVAL, _FAR_TAIL = 1e-12, 1e-9, 30.0
_PRIORS = {
    "dispersion": Prior(median=0.4, dispersion=0.7),
    "series_dispersion": Prior(median=0.2, dispersion=0.7),
}
# Only this prior tells an index's parameter from the error of the monotonic capacity.
_ANCHORED_BIAS = Prior(median=1.0, dispersion=0.15)
_FREE_BIAS = Prior(median=1.0, dispersion=1.5)


class Effects(NamedTuple):
    """Each test's standard normal series effects, on the threshold and on the parameter."""

    bias: Any
    parameter: Any


@dataclass(frozen=True)
class ParameterLayout:
    """The order of the unknowns: those of the population, then the effects of `series` series.

    The index's first parameter is the one that varies with the series and the `properties`.
    """

    index: DamageIndex
    series: int
    properties: tuple[str, ...]

    @property
    def parameters(self) -> list[str]:
        return [f"{self.index.name.replace('-', '_')}_{key}" for key in self.index.parameters]

    @property
    def slopes(self) -> list[str]:
        return [f"{self.parameters[0]}_per_sd[{name}]" for name in self.properties]

    @property
    def names(self) -> list[str]:
        spreads = ["series_dispersion", *(f"{p}_series_dispersion" for p in self.parameters[:1])]
        return [*self.parameters, "bias", "dispersion", *spreads[: 2 * self.series], *self.slopes]

    @property
    def size(self) -> int:
        return len(self.names) + self.series * (2 if self.parameters else 1)

    def upper(self, name: str) -> float:
        bounds = dict(zip(self.parameters, self.index.parameters.values(), strict=True))
        return bounds[name].upper if name in bounds else math.inf

    def priors(self, given: Mapping[str, Prior]) -> dict[str, Prior]:
        """One key, ending in _per_sd, serves all the slopes."""
        defaults = _PRIORS | {"bias": _ANCHORED_BIAS if self.parameters else _FREE_BIAS}
        for name, parameter in zip(self.parameters, self.index.parameters.values(), strict=True):
            defaults[name] = Prior(median=parameter.usual, dispersion=1.0)
            defaults[f"{name}_series_dispersion"] = Prior(median=0.4, dispersion=0.7)
            defaults[f"{name}_per_sd"] = Prior(median=1.0, dispersion=0.5)
        priors = {name: (defaults | dict(given))[name.split("[")[0]] for name in self.names}
        for name, prior in priors.items():
            if prior.median >= self.upper(name):
                raise InputError(f"{name} lies below {self.upper(name):g}; lower its median")
        return priors

    def scaling(self, priors: Mapping[str, Prior]) -> FloatArray:
        """The mean and the deviation of each of the population's unknowns, on its link scale."""
        pairs = [(to_link(p.median, self.upper(name)), p.dispersion) for name, p in priors.items()]
        return np.array(pairs).T

    def links(self, normals: Any, scaling: Any) -> dict[str, Any]:
        return {
            name: scaling[0][k] + scaling[1][k] * normals[k] for k, name in enumerate(self.names)
        }

    def effects(self, normals: Any, series: Any) -> Effects:
        first = len(self.names) + series
        if not self.series:
            return Effects(0.0, 0.0)
        return Effects(normals[first], normals[first + self.series] if self.parameters else 0.0)

    def values(self, links: Mapping[str, Any], effect: Any, covariates: Any, xp: Any) -> list[Any]:
        """The index's parameters for each test. `covariates` has a row for each property."""
        shifted = [links[name] for name in self.parameters]
        if self.series and shifted:
            spread = xp.exp(links[f"{self.parameters[0]}_series_dispersion"])
            shifted[0] = shifted[0] + spread * effect
        for row, name in enumerate(self.slopes):
            shifted[0] = shifted[0] + links[name] * covariates[row]
        return [
            from_link(link, self.upper(name), xp)
            for name, link in zip(self.parameters, shifted, strict=True)
        ]

    def log_index(self, response: MemberResponse, values: list[Any], xp: Any) -> Any:
        index = self.index.formula(
            response, **dict(zip(self.index.parameters, values, strict=True))
        )
        return xp.log(xp.maximum(index, _LEAST_INDEX))

    def log_threshold(self, links: Mapping[str, Any], effect: Any, xp: Any) -> Any:
        return links["bias"] + (xp.exp(links["series_dispersion"]) * effect if self.series else 0)


def to_link(value: float, upper: float) -> float:
    return math.log(value / (1 - value / upper))


def from_link(link: Any, upper: float, xp: Any = np) -> Any:
    return xp.exp(link) if math.isinf(upper) else 1 / (xp.exp(-link) + 1 / upper)


def log_probability(
    before: Any, after: Any, reached: Any, log_cdf: Callable[[Any], Any], xp: Any
) -> Any:
    """ln(Φ(after) − Φ(before)), or ln(1 − Φ(before)) where the state was not reached."""
    after = xp.where(
        reached, xp.maximum(after, before + _LEAST_INTERVAL), xp.abs(before) + _FAR_TAIL
    )
    # Mirrored into the lower tail, where the logarithm keeps its precision.
    mirrored = before + after > 0
    low, high = xp.where(mirrored, -after, before), xp.where(mirrored, -before, after)
    log_high = log_cdf(high)
    return log_high + xp.log(-xp.expm1(log_cdf(low) - log_high))
