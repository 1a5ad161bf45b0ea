"""The earlier models that Borg (2015) reviews, named by his equation numbers.

All are central values, with no safety factor.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from seisrel.capacity._chord_rotation import NO_SEISMIC_DETAILING
from seisrel.capacity._model import CapacityModel, Quantity
from seisrel.capacity._variables import Variables, tension_shift_mm
from seisrel.units import FloatArray

MONOTONIC_MODEL = "biskinis-fardis-monotonic"
_Formula = Callable[[Variables], FloatArray]


def _yield_rotation(curvature: float, shear: float, v: Variables) -> FloatArray:
    """Eqs. 2.12 and 6.21."""
    slip_mm = v["a_sl"] * v["db_mm"] * v["fy_mpa"] / (8 * np.sqrt(v["fc_mpa"]))
    length_mm = (v["ls_mm"] + tension_shift_mm(v)) / 3 + slip_mm
    flexure: FloatArray = curvature * v["eps_y"] / v["h_mm"] * length_mm
    return flexure + shear * (1 + 1.5 / v["ls_h"])


def _confinement(v: Variables, diagonal_base: float) -> FloatArray:
    return np.asarray(25 ** v["conf"] * diagonal_base ** (100 * v["rho_d"]))


def _detailing(v: Variables) -> FloatArray:
    return np.where(v["seismic_detailing"], 1.0, NO_SEISMIC_DETAILING)


def _eurocode_total(v: Variables) -> FloatArray:
    """Eq. 2.19."""
    steel = (v["omega_ratio"] * v["fc_mpa"]) ** 0.225
    rotation = 0.016 * 0.3 ** v["nu"] * steel * v["ls_h"] ** 0.35
    return np.asarray(rotation * _confinement(v, 1.25) * _detailing(v))


def _eurocode_plastic(v: Variables) -> FloatArray:
    """Eq. 2.20."""
    steel = v["omega_ratio"] ** 0.3 * v["fc_mpa"] ** 0.2
    rotation = 0.0145 * 0.25 ** v["nu"] * steel * v["ls_h"] ** 0.35
    return np.asarray(rotation * _confinement(v, 1.275) * _detailing(v))


def _eurocode_hinge(of_span: float, of_depth: float, of_slip: float, v: Variables) -> FloatArray:
    """Eq. 2.14, with a hinge length of Eq. 2.15 and the yield curvature of Eq. 2.12."""
    slip_mm = v["db_mm"] * v["fy_mpa"] / np.sqrt(v["fc_mpa"])
    hinge_mm = of_span * v["ls_mm"] + of_depth * v["h_mm"] + of_slip * slip_mm
    plastic_per_mm = v["phi_u_per_m"] / 1000 - 1.75 * v["eps_y"] / v["h_mm"]
    plastic = plastic_per_mm * hinge_mm * (1 - 0.5 * hinge_mm / v["ls_mm"])
    return np.where(plastic > 0, _yield_rotation(1.75, 0.0014, v) + plastic, np.nan)


def _biskinis_fardis(constant: float, v: Variables) -> FloatArray:
    """Eq. 6.22a."""
    steel = (v["omega_ratio"] * v["fc_mpa"]) ** 0.225
    slip, span = 1 + v["a_sl"] / 2, np.minimum(9, v["ls_h"]) ** 0.35
    return np.asarray(constant * slip * 0.3 ** v["nu"] * steel * span * 25 ** v["conf"])


def _panagiotakos_fardis(v: Variables) -> FloatArray:
    """Eq. 2.23a."""
    steel = v["a_st"] * (1 + v["a_sl"] / 2) * v["omega_ratio"] ** 0.275 * v["fc_mpa"] ** 0.175
    ties = 1.1 ** (100 * v["conf"]) * 1.3 ** (100 * v["rho_d"])
    return np.asarray(0.01 * steel * 0.2 ** v["nu"] * v["ls_h"] ** 0.4 * ties)


def _haselton_capping(v: Variables) -> FloatArray:
    """Eq. 2.27a."""
    symmetry = v.optional("omega_ratio_no_web", v["omega_ratio"]) ** 0.225
    buckling = 0.66 ** (0.1 * v["s_db"] * np.sqrt(v["fy_mpa"] / 100))
    materials = 0.54 ** (0.01 * v["fc_mpa"]) * 2.27 ** (10 * v["rho_t"])
    rotation = 0.12 * (1 + 0.55 * v["a_sl"]) * 0.16 ** v["nu"] * (0.02 + 40 * v["rho_s"]) ** 0.43
    return np.asarray(rotation * symmetry * buckling * materials)


def _haselton_hardening(v: Variables) -> FloatArray:
    """Eq. 2.32."""
    return np.asarray(1.25 * 0.89 ** v["nu"] * 0.91 ** (0.01 * v["fc_mpa"]))


def _haselton_energy(v: Variables) -> FloatArray:
    """Eq. 2.35b."""
    return np.asarray(170.7 * 0.27 ** v["nu"] * 0.10 ** (v["s_mm"] / v["h_mm"]))


def _spalling(v: Variables) -> FloatArray:
    """Eq. 2.28a."""
    return 0.016 * (1 - v["nu"]) * (1 + v["ls_h"] / 10)


def _buckling(v: Variables) -> FloatArray:
    """Eq. 2.28b."""
    return 0.0325 * (1 + 2.84 * v["omega_w"]) * (1 - v["nu"]) * (1 + v["ls_h"] / 10)


def _elwood(v: Variables) -> FloatArray:
    """Eq. 2.29."""
    return np.clip(5 * v["nu"] / 3 - 4 / 30, 0.2, 0.7)


def _biskinis_fardis_stiffness(v: Variables) -> FloatArray:
    """Eq. 2.30."""
    member = np.where(v["is_beam"], 0.133, 0.108) * (1 - 0.25 * v["a_sl"])
    axial = 1 + 0.048 * np.minimum(v["nu"] * v["fc_mpa"], 50)
    return np.asarray(member * (0.8 + np.log(np.maximum(v["ls_h"], 0.6))) * axial)


def _haselton_stiffness(v: Variables) -> FloatArray:
    """Eq. 2.31, with the factor 0.07 that Borg (2015) drops."""
    return np.clip(-0.07 + 0.59 * v["nu"] + 0.07 * v["ls_h"], 0.2, 0.6)


def _haselton_refit(v: Variables) -> FloatArray:
    """Eq. 6.20b."""
    return -0.059 + 0.86 * v["nu"] + 0.05 * v["ls_h"]


_EN, _BF, _HASELTON = "EN 1998-3", "Biskinis and Fardis", "Haselton"
_REFIT, _BERRY = ", refitted by Borg", "Berry and Eberhard"
# The last figure is the coefficient of variation of test over prediction, from Borg (2015).
_MODELS: tuple[tuple[str, str, Quantity, str, _Formula, float | None], ...] = (
    ("2.15a", _EN, "rotation", "u20", partial(_eurocode_hinge, 1 / 30, 0.2, 0.11), None),
    ("2.15b", _EN, "rotation", "u20", partial(_eurocode_hinge, 0.1, 0.17, 0.24), None),
    ("2.19", _EN, "rotation", "u20", _eurocode_total, None),
    ("2.20", _EN, "plastic rotation", "u20", _eurocode_plastic, None),
    ("2.23a", "Panagiotakos and Fardis", "rotation", "u20", _panagiotakos_fardis, 0.41),
    ("2.27a", _HASELTON, "plastic rotation", "monotonic", _haselton_capping, None),
    ("2.28a", _BERRY, "rotation", "crushing", _spalling, 0.43),
    ("2.28b", _BERRY, "rotation", "bar_buckling", _buckling, 0.29),
    ("2.29", "Elwood", "stiffness ratio", "y", _elwood, None),
    ("2.30", _BF, "stiffness ratio", "y", _biskinis_fardis_stiffness, 0.438),
    ("2.31", _HASELTON, "stiffness ratio", "y", _haselton_stiffness, 0.295),
    ("2.32", _HASELTON, "strength ratio", "m", _haselton_hardening, None),
    ("2.35b", _HASELTON, "energy ratio", "exhaustion", _haselton_energy, None),
    ("6.20b", _HASELTON + _REFIT, "stiffness ratio", "y", _haselton_refit, 0.283),
    ("6.21a", _BF, "rotation", "y", partial(_yield_rotation, 1.75, 0.0014), 0.493),
    ("6.21b", _BF + _REFIT, "rotation", "y", partial(_yield_rotation, 0.95, 0.003), 0.457),
    ("6.21c", _BF + _REFIT, "rotation", "y", partial(_yield_rotation, 1.33, 0.002), 0.361),
    ("6.22a", _BF, "rotation", "u20", partial(_biskinis_fardis, 0.011), 0.462),
)


def earlier_models() -> Iterator[CapacityModel]:
    for equation, source, quantity, state, formula, cov in _MODELS:
        yield CapacityModel(
            name=f"borg-{equation}",
            source=source,
            quantity=quantity,
            state=state,
            dispersion=cov and math.sqrt(math.log1p(cov**2)),
            formula=formula,
        )
    yield CapacityModel(
        name=MONOTONIC_MODEL,
        source=_BF,
        quantity="rotation",
        state="monotonic",
        dispersion=None,
        formula=partial(_biskinis_fardis, 0.0185),
    )
