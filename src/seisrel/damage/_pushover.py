"""Indices of a whole building at points on its pushover curve (Chauhan 2024)."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from seisrel.damage._curve import PushoverCurve
from seisrel.errors import InputError, require_between

if TYPE_CHECKING:
    import pandas as pd

STEP_NOTE = (
    "The indices marked * or step_dependent change with the curve's steps, and are not zero for an "
    "undamaged building. Use them only to compare with published values."
)


def pushover_indices(
    curve: PushoverCurve,
    roof_m: ArrayLike,
    *,
    elastic_m: float,
    collapse_m: float,
    park_ang_beta: float = 0.1,
) -> "pd.DataFrame":
    """A building's damage indices at points on its pushover curve.

    Parameters
    ----------
    curve
        The building's pushover curve.
    roof_m
        One or more roof displacements, in m, above zero and within the curve.
    elastic_m
        The roof displacement up to which the building is elastic (level OP), in m.
    collapse_m
        The roof displacement at collapse (level C), in m.
    park_ang_beta
        The weight of the dissipated energy in `park_ang`.

    Returns
    -------
    DataFrame
        A row for each `roof_m`, with its `shear_kn`, whether it is `beyond_collapse`, and as
        fractions the indices `energy` (at most 1), `stiffness`, `displacement` and `park_ang`.
        `step_dependent_stiffness` and `step_dependent_strength` change with the size of the curve's
        steps and are not zero for an undamaged building: they serve only for comparison with
        published values.

    References
    ----------
    Chauhan (2024), Eqs. 2 to 4 and 7.
    """
    import pandas as pd

    if not 0 < elastic_m < collapse_m:
        raise InputError("the elastic limit must lie above zero and below collapse; check both")
    require_between("park_ang_beta", park_ang_beta, 0, 2)
    roof = np.atleast_1d(np.asarray(roof_m, dtype=float))
    shear, work, stiffness = curve.shear_at(roof), curve.work_at(roof), curve.elastic_stiffness_kn_m
    (elastic_kn, collapse_kn), (elastic_knm, collapse_knm) = (
        along([elastic_m, collapse_m]) for along in (curve.shear_at, curve.work_at)
    )
    if not (roof.min() > 0 and elastic_kn > 0 and collapse_knm > elastic_knm):
        raise InputError("the indices need displacements and shears above zero; check the levels")
    displacement = np.maximum(roof - elastic_m, 0) / (collapse_m - elastic_m)
    dissipated = np.maximum(work - shear**2 / (2 * stiffness), 0)
    first_kn = curve.shear_kn[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        strength = (shear - first_kn) / (collapse_kn - first_kn)
    return pd.DataFrame(
        {
            "roof_m": roof,
            "shear_kn": shear,
            # Eqs. 2 and 3
            "energy": np.clip((work - elastic_knm) / (collapse_knm - elastic_knm), 0, 1),
            "stiffness": np.maximum(1 - shear / roof / stiffness, 0),
            "displacement": displacement,
            # Eq. 7
            "park_ang": displacement + park_ang_beta * dissipated / (elastic_kn * collapse_m),
            "step_dependent_stiffness": [_summed_stiffness(curve, each) for each in roof],
            "step_dependent_strength": strength,
            "beyond_collapse": roof > collapse_m,
        }
    )


def _summed_stiffness(curve: PushoverCurve, roof_m: float) -> float:
    """Eq. 4, with secant stiffnesses. After n equal elastic steps it is (n − 1)/2n."""
    steps = curve.roof_m[1:] < roof_m * (1 - 1e-9)
    roof = np.append(curve.roof_m[1:][steps], roof_m)
    shear = np.append(curve.shear_kn[1:][steps], curve.shear_at(roof_m))
    return float(1 - shear.sum() / (roof_m * (shear / roof).sum()))
