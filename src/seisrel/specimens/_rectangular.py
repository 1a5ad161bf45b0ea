"""The quantities that capacity models need, from a database's account of a rectangular section."""

import math
from dataclasses import dataclass

import numpy as np

_STEEL_MODULUS_MPA = 200_000.0
_CONCRETE_YIELD_STRAIN = 0.002


@dataclass(frozen=True, kw_only=True)
class RectangularColumn:
    """A symmetric column; NaN is not reported. `h_mm` and `legs_along` lie along the load.

    `face_bars` stand on each face across the load, corners included, and `web_bars` on each of the
    other two, between the corners.
    """

    b_mm: float
    h_mm: float
    ls_mm: float
    cover_mm: float
    side_cover_mm: float
    fc_mpa: float
    fy_mpa: float
    fyw_mpa: float
    axial_kn: float
    rho_t: float
    rho_w: float
    db_mm: float
    inner_db_mm: float
    face_bars: float
    web_bars: float
    tie_mm: float
    s_mm: float
    legs_along: float
    legs_across: float

    def properties(self) -> dict[str, float]:
        stated = "b_mm h_mm ls_mm cover_mm fc_mpa fy_mpa fyw_mpa axial_kn rho_t db_mm s_mm"
        leg_mm2 = math.pi / 4 * self.tie_mm**2 / self.s_mm
        width, depth = self._core_mm
        legs_mm = self.legs_along * depth + self.legs_across * width
        face_mm2, web_mm2 = self._steel_mm2
        yield_kn = self._first_yield_knm() * 1000 / self.ls_mm
        return {name: getattr(self, name) for name in stated.split()} | {
            "rho_s": leg_mm2 * min(self.legs_along / self.b_mm, self.legs_across / self.h_mm),
            "rho_w": self.rho_w if self.rho_w > 0 else leg_mm2 * legs_mm / (width * depth),
            "rho_tension": face_mm2 / (self.b_mm * self.h_mm),
            "alpha": self._confinement_effectiveness(),
            "omega_ratio": face_mm2 / (face_mm2 + web_mm2),
            "omega_ratio_no_web": 1.0,
            "z_mm": self._bar_spread_mm[1],
            "yield_force_kn": yield_kn,
            "cracking_force_kn": self._cracking_knm() * 1000 / self.ls_mm,
            "a_v": float(np.heaviside(yield_kn - self._shear_without_ties_kn(), 0)),
        }

    @property
    def _core_mm(self) -> tuple[float, float]:
        """To the ties' centreline."""
        return (
            self.b_mm - 2 * self.side_cover_mm - self.tie_mm,
            self.h_mm - 2 * self.cover_mm - self.tie_mm,
        )

    @property
    def _bar_spread_mm(self) -> tuple[float, float]:
        width, depth = self._core_mm
        return width - self.tie_mm - self.db_mm, depth - self.tie_mm - self.db_mm

    @property
    def _steel_mm2(self) -> tuple[float, float]:
        """On one face and in the web, scaled to the stated total."""
        inner = self.inner_db_mm if self.inner_db_mm > 0 else self.db_mm
        face = 2 * self.db_mm**2 + (self.face_bars - 2) * inner**2
        web = 2 * self.web_bars * inner**2
        scale = self.rho_t * self.b_mm * self.h_mm / (2 * face + web)
        return face * scale, web * scale

    def _confinement_effectiveness(self) -> float:
        """Borg (2015) Eq. 2.2b. Each leg holds a bar, and held bars are evenly spaced."""
        width, depth = self._core_mm
        held = np.minimum(
            [self.face_bars, self.web_bars + 2], np.ceil([self.legs_along, self.legs_across])
        )
        arching_mm2 = 2 * (np.square(self._bar_spread_mm) / (held - 1)).sum()
        losses = [
            self.s_mm / (2 * width),
            self.s_mm / (2 * depth),
            arching_mm2 / (6 * width * depth),
        ]
        return float(np.maximum(1 - np.array(losses), 0).prod())

    def _cracking_knm(self) -> float:
        """With the modulus of rupture of ACI 318, 0.62·√fc."""
        stress_mpa = 0.62 * self.fc_mpa**0.5 + 1000 * self.axial_kn / (self.b_mm * self.h_mm)
        return float(stress_mpa * self.b_mm * self.h_mm**2 / 6e6)

    def _shear_without_ties_kn(self) -> float:
        """EN 1992-1-1 Eq. 6.2, with no safety factor."""
        depth_mm = (self.h_mm + self._bar_spread_mm[1]) / 2
        size = min(1 + (200 / depth_mm) ** 0.5, 2)
        steel = min(self._steel_mm2[0] / (self.b_mm * depth_mm), 0.02)
        axial_mpa = min(1000 * self.axial_kn / (self.b_mm * self.h_mm), 0.2 * self.fc_mpa)
        concrete_mpa = max(
            0.18 * size * (100 * steel * self.fc_mpa) ** (1 / 3),
            0.035 * size**1.5 * self.fc_mpa**0.5,
        )
        return float((concrete_mpa + 0.15 * axial_mpa) * self.b_mm * depth_mm / 1000)

    def _first_yield_knm(self) -> float:
        """When the outer bars yield, or a parabolic concrete reaches its peak at 0.002."""
        from scipy.optimize import brentq

        face_mm2, web_mm2 = self._steel_mm2
        if math.isnan(face_mm2 + self._bar_spread_mm[1] + self.fy_mpa + self.fc_mpa):
            return math.nan
        layers = int(self.web_bars) + 2
        bars_mm = (self.h_mm + np.linspace(-1, 1, layers) * self._bar_spread_mm[1]) / 2
        areas_mm2 = np.array([face_mm2, *[web_mm2 / max(layers - 2, 1)] * (layers - 2), face_mm2])
        yield_strain = self.fy_mpa / _STEEL_MODULUS_MPA

        def resultants(axis_mm: float) -> tuple[float, float]:
            curvature = _CONCRETE_YIELD_STRAIN / axis_mm
            if axis_mm < bars_mm[-1]:
                curvature = min(curvature, yield_strain / (bars_mm[-1] - axis_mm))
            pressed_mm = min(axis_mm, self.h_mm)
            strips_mm = (np.arange(50) + 0.5) / 50 * pressed_mm
            share = curvature * (axis_mm - strips_mm) / _CONCRETE_YIELD_STRAIN
            concrete_n = self.fc_mpa * share * (2 - share) * self.b_mm * pressed_mm / 50
            strains = np.clip(curvature * (axis_mm - bars_mm), -yield_strain, yield_strain)
            forces_n = np.append(concrete_n, strains * _STEEL_MODULUS_MPA * areas_mm2)
            arms_mm = self.h_mm / 2 - np.append(strips_mm, bars_mm)
            return float(forces_n.sum()) / 1000 - self.axial_kn, float(forces_n @ arms_mm) / 1e6

        low, high = 1e-3 * self.h_mm, 100 * self.h_mm
        if not resultants(low)[0] < 0 < resultants(high)[0]:
            return math.nan
        return resultants(brentq(lambda axis_mm: resultants(axis_mm)[0], low, high))[1]
