"""A member's deformation and hysteretic energy demands, and its capacities."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrel.errors import InputError


@dataclass(frozen=True, kw_only=True, eq=False)
class MemberResponse:
    """A member's demands and capacities, from which its damage index follows.

    Each is a magnitude, as a number or an array, in any consistent units: displacement and force,
    rotation and moment, or curvature and moment. Only some indices need the fields that may be left
    out.

    Parameters
    ----------
    peak
        The largest deformation.
    energy
        The hysteretic energy dissipated, in the unit of force times deformation.
    ultimate
        The deformation capacity under monotonic load.
    yield_force
        The force or moment at yield.
    yield_deformation
        The deformation at yield.
    cracking_deformation
        The deformation at cracking, for "jiang".
    recoverable_deformation
        The deformation recovered on unloading, for "kunnath", which otherwise takes that at yield.
    static_energy
        The static hysteretic energy, for "fajfar-gaspersic".
    cyclic_ductility, accumulated_ductility
        For "ladjinovic-folic". The second is at least the first.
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
        """A field that may be left out, for an index that cannot do without it.

        Parameters
        ----------
        name
            The field's name, such as "yield_deformation".

        Returns
        -------
        float or ndarray
            Its value.

        Raises
        ------
        InputError
            If it was left out.
        """
        if (value := getattr(self, name)) is None:
            raise InputError(f"this index needs the member's {name}; give it")
        return value

    @property
    def plastic_range(self) -> Any:
        """The ultimate deformation less that at yield."""
        return self.ultimate - self.needed("yield_deformation")

    @property
    def plastic_share(self) -> Any:
        """The share of `plastic_range` that the peak has used, and zero before yield."""
        return ramp(self.peak - self.needed("yield_deformation")) / self.plastic_range

    @property
    def energy_over_total(self) -> Any:
        """The energy over the product of the yield force and the ultimate deformation."""
        return self.energy / (self.yield_force * self.ultimate)

    @property
    def energy_over_plastic(self) -> Any:
        """The energy over that which an elasto-plastic monotonic push to failure dissipates."""
        return self.energy / (self.yield_force * self.plastic_range)

    def check(self) -> None:
        """Check that the values can be a member's.

        Raises
        ------
        InputError
            If one is not a finite magnitude, the yield, cracking or recoverable deformation is not
            below `ultimate`, or the accumulated ductility is below the cyclic.
        """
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
