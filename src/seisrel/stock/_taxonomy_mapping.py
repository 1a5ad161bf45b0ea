"""From a taxonomy to its fragility classes and their consequences."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisrel.stock._consequences import Consequences
from seisrel.stock._curves import ClassCurves, FragilityModel
from seisrel.units import FloatArray


@dataclass(frozen=True, kw_only=True)
class MappedClass:
    """The `weight` of a taxonomy's buildings that are of the class `name`. Arrays are by state."""

    name: str
    curves: ClassCurves
    weight: float
    loss_ratios: FloatArray
    collapse_shares: FloatArray
    collapse_basis: Literal["consequences", "hazus", "last state"]


@dataclass(frozen=True, kw_only=True)
class TaxonomyMapping:
    fragility: FragilityModel
    mapping: Mapping[str, Mapping[str, float]]
    consequences: Consequences | None

    def refusal(self, taxonomy: str) -> str:
        """Why the taxonomy cannot be assessed; empty if it can."""
        if not taxonomy:
            return "it has no taxonomy"
        absent = (name for name in self._weights(taxonomy) if name not in self.fragility._classes)
        return next(map(self.fragility._refusal, absent), "")

    def links(self, taxonomy: str) -> list[MappedClass]:
        if self.refusal(taxonomy):
            return []
        return [self._link(taxonomy, *pair) for pair in self._weights(taxonomy).items()]

    def _weights(self, taxonomy: str) -> Mapping[str, float]:
        return self.mapping.get(taxonomy, {taxonomy: 1.0})

    def _link(self, taxonomy: str, name: str, weight: float) -> MappedClass:
        curves = self.fragility._classes[name]
        losses, given = np.full(len(curves.states), np.nan), None
        if self.consequences is not None:
            losses, given = self.consequences.of([taxonomy, name], curves.states)
        shares = np.zeros(len(curves.states))
        shares[-1] = 1.0 if curves.collapse_share is None else curves.collapse_share
        assumed: Literal["hazus", "last state"]
        assumed = "last state" if curves.collapse_share is None else "hazus"
        return MappedClass(
            name=name,
            curves=curves,
            weight=weight,
            loss_ratios=losses,
            collapse_shares=shares if given is None else given,
            collapse_basis=assumed if given is None else "consequences",
        )
