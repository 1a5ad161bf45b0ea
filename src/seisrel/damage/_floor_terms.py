"""The two terms of a damage index from floor displacements (Naskar 2023, chapters 3 and 4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from seisrel.damage._floor_motion import FloorMotion, resampled_m
from seisrel.damage._response import ramp
from seisrel.errors import InputError, require_positive
from seisrel.motions import TargetSpectrum
from seisrel.units import FloatArray

# The published coefficients go with this value.
_GRAVITY_M_S2 = 9.81
_LARGEST_DRIFT, _SAMPLES_A_PERIOD = 0.25, 5


@dataclass(frozen=True, kw_only=True, eq=False)
class FloorScales:
    """What a motion is measured by. The last axis of each array is x, or x and y.

    The peak term rises from 0 to 1 as the roof goes from `start_m` to `end_m`.
    """

    start_m: FloatArray
    end_m: FloatArray
    storeys_m: FloatArray

    def terms(self, motion: FloorMotion, reference_dt_s: float) -> tuple[float, float]:
        """The peak term x and the cumulative term y, which is a sum over steps of that length."""
        moved_m = resampled_m(motion, reference_dt_s)
        radii_m = np.linalg.norm(moved_m, axis=2)
        weights = _direction_cosines(moved_m, radii_m)
        # Eqs. 4.7 and 4.12: a blend, and no ellipse. With one axis it is the capacity itself.
        start_m, end_m = weights[:, -1] @ self.start_m, weights[:, -1] @ self.end_m
        peak = (ramp(radii_m[:, -1] - start_m) / (end_m - start_m))[1:].max(initial=0)
        # Eqs. 3.2 and 4.9 to 4.11
        steps_m = np.diff(np.diff(moved_m, axis=1, prepend=0), axis=0)
        scales_m = (weights[1:] * self.storeys_m).sum(axis=2)
        return float(peak), float(((steps_m**2).sum(axis=2) / scales_m**2).sum())


def _direction_cosines(moved_m: FloatArray, radii_m: FloatArray) -> FloatArray:
    """The sizes of each floor's direction cosines. At rest it keeps its last, or else x."""
    cosines = np.abs(moved_m) / radii_m.clip(1e-300)[:, :, None]
    cosines[0, radii_m[0] == 0, 0] = 1
    last = np.maximum.accumulate(np.arange(len(radii_m))[:, None] * (radii_m > 0))
    return np.take_along_axis(cosines, last[:, :, None], axis=0)


@dataclass(frozen=True, kw_only=True)
class Structure:
    """What the damage indices from floor displacements need to know of a frame.

    All but the heights have an entry for each axis: x, or x and y. `periods_s`, the roof's
    capacities and `displacement_ductilities` are a finite-element model's. The rest need only
    section analysis.

    Parameters
    ----------
    storey_heights_m
        From the ground up, in m.
    bays
        The number of bays.
    lengths_m
        The length in plan, in m.
    periods_s
        The fundamental period, in s.
    roof_yield_m
        The roof's displacement at the yield of the idealised pushover curve, in m.
    roof_ultimate_m
        The roof's displacement once 30% of the peak strength is lost, in m.
    displacement_ductilities
        For each storey, its columns' ultimate over yield displacement, weighted by axial load.
    shear_periods_s
        The fundamental period as a shear building, in s.
    curvature_ductilities
        For each storey, its columns' ultimate over yield curvature, weighted by axial load.
    overall_ductilities
        The mean of the storeys' curvature ductilities, weighted by their axial loads.

    References
    ----------
    Naskar (2023), chapters 3 and 4.
    """

    storey_heights_m: Sequence[float]
    bays: Sequence[int]
    lengths_m: Sequence[float]
    periods_s: Sequence[float]
    roof_yield_m: Sequence[float]
    roof_ultimate_m: Sequence[float]
    displacement_ductilities: Sequence[Sequence[float]]
    shear_periods_s: Sequence[float]
    curvature_ductilities: Sequence[Sequence[float]]
    overall_ductilities: Sequence[float]

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self)):
            shape: tuple[int, ...] = (self.storeys,) if name == "storey_heights_m" else (self.axes,)
            shape += (self.storeys,) * (name.startswith(("displacement", "curvature")))
            values = np.array(getattr(self, name), dtype=object)
            if values.shape != shape or not 0 < self.axes <= 2:
                raise InputError(f"{name} needs {' × '.join(map(str, shape))} values")
            require_positive(**{f"a value of {name}": float(values.astype(float).min())})
        if (np.subtract(self.roof_ultimate_m, self.roof_yield_m) <= 0).any():
            raise InputError("roof_ultimate_m is not beyond roof_yield_m; check both")

    @property
    def storeys(self) -> int:
        """The number of storeys."""
        return len(self.storey_heights_m)

    @property
    def axes(self) -> int:
        """1 for a plane frame, and 2 for a building in three dimensions."""
        return len(self.bays)

    @property
    def indices(self) -> tuple[str, str]:
        """The names of the two indices that apply: "2D-1" and "2D-2", or "3D-1" and "3D-2"."""
        return f"{self.axes + 1}D-1", f"{self.axes + 1}D-2"


def floor_scales(structure: Structure, index: str, spectrum: TargetSpectrum) -> FloorScales:
    """`spectrum` has a PGA of 1 g."""
    by_model = index == structure.indices[0]
    periods_s = np.array(structure.periods_s if by_model else structure.shear_periods_s)
    spectral_m = spectrum.at(periods_s) * _GRAVITY_M_S2 * (periods_s / (2 * math.pi)) ** 2
    if by_model:
        return FloorScales(
            start_m=np.array(structure.roof_yield_m),
            end_m=np.array(structure.roof_ultimate_m),
            storeys_m=np.transpose(structure.displacement_ductilities) * spectral_m,
        )
    return FloorScales(
        start_m=np.zeros(structure.axes),
        end_m=structure.overall_ductilities * spectral_m,
        storeys_m=np.transpose(structure.curvature_ductilities) * spectral_m,
    )


def recorded_peak_drift(structure: Structure, motion: FloorMotion) -> float:
    """The largest interstorey drift ratio. Refuses a motion that cannot be this frame's."""
    _, floors, axes = motion.displacements_m.shape
    if (floors, axes) != (structure.storeys, structure.axes):
        wanted = "along x and along y" if structure.axes > 1 else "along the frame"
        raise InputError(
            f"the motion has {floors} floors and {axes} directions; give each of the "
            f"{structure.storeys} floors {wanted}"
        )
    if motion.dt_s > (longest_s := min(structure.periods_s) / _SAMPLES_A_PERIOD):
        raise InputError(
            f"a step of {motion.dt_s:g} s cannot follow this frame's sway; give a record with "
            f"a step under {longest_s:.2g} s"
        )
    if (still := np.ptp(motion.displacements_m, axis=0).max(axis=1) == 0).any():
        raise InputError(f"floor {still.argmax() + 1} never moves; check its sensor and column")
    sways_m = np.linalg.norm(np.diff(motion.displacements_m, axis=1, prepend=0), axis=2).max(axis=0)
    if (drifts := sways_m / structure.storey_heights_m).max() > _LARGEST_DRIFT:
        raise InputError(
            f"storey {drifts.argmax() + 1} drifts by {drifts.max():.0%}; check the unit, and "
            "that the displacements are from the ground"
        )
    return float(drifts.max())


def shear_building_period_s(masses_t: Sequence[float], stiffnesses_kn_m: Sequence[float]) -> float:
    """Naskar (2023) Eqs. A.9 and A.10. Both lists run from the ground up."""
    drifts = np.eye(len(masses_t)) - np.eye(len(masses_t), k=-1)
    root = np.sqrt(stiffnesses_kn_m)[:, None] * drifts / np.sqrt(masses_t)
    return float(2 * math.pi / np.linalg.svd(root, compute_uv=False).min())
