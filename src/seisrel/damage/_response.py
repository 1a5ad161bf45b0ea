"""A member's deformation and hysteretic energy demands, and its capacities."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrel.errors import InputError


@dataclass(frozen=True, kw_only=True, eq=False)
class MemberResponse:
    """Numbers or arrays in any consistent units: displacement and force, rotation and moment,
    or curvature and moment.

    `peak` is the largest deformation, `energy` that dissipated, and `ultimate` the deformation
    capacity under monotonic load. Only some indices need the fields that may be left out.
    """

    peak: Any
    energy: Any
    ultimate: Any
    yield_force: Any
    yield_deformation: Any = None
    cracking_deformation: Any = None
    recoverable_deformation: Any = None
    static_energy: Any = None
    cyclic_ductility: Any = None
    accumulated_ductility: Any = None

    def needed(self, name: str) -> Any:
        if (value := getattr(self, name)) is None:
            raise InputError(f"this index needs the member's {name}; give it")
        return value

    @property
    def plastic_range(self) -> Any:
        return self.ultimate - self.needed("yield_deformation")

    @property
    def plastic_share(self) -> Any:
        """Of the range from yield to ultimate, and zero before yield."""
        return ramp(self.peak - self.needed("yield_deformation")) / self.plastic_range

    @property
    def energy_over_total(self) -> Any:
        return self.energy / (self.yield_force * self.ultimate)

    @property
    def energy_over_plastic(self) -> Any:
        """Over that of an elasto-plastic monotonic push."""
        return self.energy / (self.yield_force * self.plastic_range)

    def check(self) -> None:
        for name, value in vars(self).items():
            if value is None:
                continue
            may_be_zero = name in ("peak", "energy", "recoverable_deformation")
            least = 0 if may_be_zero else np.finfo(float).tiny
            if not np.all(np.isfinite(value) & (np.asarray(value) >= least)):
                raise InputError(f"{name} must be a finite magnitude; give its absolute value")
            if name.endswith("_deformation") and np.any(np.asarray(value) >= self.ultimate):
                raise InputError(f"{name} is not below ultimate; check that their units agree")
        cyclic, accumulated = self.cyclic_ductility, self.accumulated_ductility
        if cyclic is not None and accumulated is not None and np.any(np.less(accumulated, cyclic)):
            raise InputError("accumulated_ductility is below cyclic_ductility; check their order")


def ramp(value: Any) -> Any:
    """max(value, 0), in arithmetic alone, so that it serves PyMC's tensors too."""
    return (value + abs(value)) / 2
