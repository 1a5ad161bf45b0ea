"""The coefficients of an index from floor displacements, and how they follow from a frame."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisrel.damage._floor_terms import Structure
from seisrel.damage._scales import damage_state_thresholds
from seisrel.errors import AnalysisError

SOILS = ("rock", "medium", "soft")
DAMAGE_SCALES = {"2D": "stone-taylor", "3D": "naskar-3d"}


class FloorCoefficients(NamedTuple):
    """λ, ψ and γ: the index is `peak`·x + `cumulative`·y + `offset`."""

    peak: float
    cumulative: float
    offset: float = 0.0


def predictors(structure: Structure, soil: str) -> dict[str, float]:
    """Naskar (2023) sections 3.4.2 and 4.4.2."""
    storeys, height_m = structure.storeys, math.fsum(structure.storey_heights_m)
    found = {
        "soil": SOILS.index(soil) + 1.0,
        "storeys": storeys,
        "height_m": height_m,
        # Eq. 4.36 fits its own data only with the longer period first.
        "period_s": max(structure.periods_s),
        "shear_period_s": max(structure.shear_periods_s),
    }
    if structure.axes == 1:
        return found | {"bays": structure.bays[0], "bays_a_storey": structure.bays[0] / storeys}
    found["shorter_period_s"] = min(structure.periods_s)
    for axis, bays, length_m in zip("xy", structure.bays, structure.lengths_m, strict=True):
        found |= {f"bays_{axis}": bays, f"bays_a_storey_{axis}": bays / storeys}
        found |= {f"length_{axis}_m": length_m, f"length_over_height_{axis}": length_m / height_m}
    for ratio in ("bays_a_storey", "length_over_height"):
        found[f"{ratio}_xy"] = found[f"{ratio}_x"] * found[f"{ratio}_y"]
    return found


@dataclass(frozen=True, kw_only=True)
class AcrossFrameRegression:
    """Stage 2: each coefficient is a sum of `factors` times predictors, within their `ranges`.

    In a power law that holds for the logarithms of λ, ψ and the predictors, with a `constant`.
    """

    factors: Mapping[str, Mapping[str, float]]
    ranges: Mapping[str, tuple[float, float]]
    is_power_law: bool = False

    def at(self, values: Mapping[str, float]) -> FloorCoefficients:
        if self.is_power_law:
            values = {key: math.log(value) for key, value in values.items()} | {"constant": 1.0}
        sums = {
            name: float(np.dot([*factors.values()], [values[key] for key in factors]))
            for name, factors in self.factors.items()
        }
        if self.is_power_law:
            sums |= {name: math.exp(sums[name]) for name in ("peak", "cumulative")}
        return FloorCoefficients(**sums)

    def outside(self, values: Mapping[str, float]) -> Iterator[str]:
        for name, (low, high) in self.ranges.items():
            if not low * (1 - 1e-9) <= values[name] <= high * (1 + 1e-9):
                yield f"{name} is {values[name]:.3g}, outside {low:.3g} to {high:.3g}"


def check_usable(index: str, coefficients: FloorCoefficients) -> None:
    peak, cumulative, offset = coefficients
    if not (peak > 0 and cumulative > 0):
        fault = f"λ is {peak:.3g} and ψ is {cumulative:.3g}, so more shaking could lower the index"
    elif offset >= damage_state_thresholds(DAMAGE_SCALES[index[:2]])["repairable"]:
        fault = f"γ is {offset:.3g}, so the frame would count as damaged at rest"
    else:
        return
    raise AnalysisError(f"{fault}; train on this frame itself, with more records")


_PLANE = {"storeys": (2, 5), "bays": (1, 6), "height_m": (6, 17.5)}
_PLANE_PERIODS = {"period_s": (0.655, 1.414), "shear_period_s": (0.432, 0.657)}
_SPACE = {"storeys": (2, 5), "bays_x": (2, 5), "bays_y": (2, 5), "height_m": (6, 16)}
_SPACE_SIZES = {"length_x_m": (8, 27.5), "length_y_m": (8, 22.5), "period_s": (0.47, 1.18)}
_SPACE_SIZES |= {"shear_period_s": (0.293, 0.603)}
# Table 3.8, and Eqs. 4.36 to 4.40
_PUBLISHED_FACTORS = {
    "2D-1": {
        "peak": {"period_s": 3.247, "height_m": -0.201},
        "cumulative": {"period_s": -85.981, "height_m": 7.545, "soil": 16.441},
    },
    "2D-2": {
        "peak": {
            "shear_period_s": 6.889,
            "height_m": -0.239,
            "bays_a_storey": 0.438,
            "soil": 0.389,
        },
        "cumulative": {"shear_period_s": 21.27, "height_m": -0.445, "soil": 4.926},
        "offset": {"shear_period_s": -0.616, "height_m": 0.017},
    },
    "3D-1": {
        "peak": {"period_s": 8.5611, "shorter_period_s": -3.8124, "height_m": -0.3327}
        | {"bays_a_storey_x": -2.3685, "bays_a_storey_y": -1.101}
        | {"length_over_height_x": 1.312, "length_over_height_y": 0.927, "soil": 0.0323},
        "cumulative": {"height_m": -0.0223, "length_over_height_xy": 0.1697, "soil": 0.1285},
    },
    "3D-2": {
        "peak": {"shear_period_s": 2.4914, "storeys": -0.1795, "bays_a_storey_xy": -1.1485}
        | {"length_over_height_xy": 0.5727, "soil": 0.0627},
        "cumulative": {"shear_period_s": 0.6478, "length_x_m": -0.0103, "length_y_m": -0.0084}
        | {"length_over_height_xy": 0.0682, "soil": 0.0005991},
        "offset": {"shear_period_s": -1.1504, "bays_x": 0.2444, "bays_y": 0.0589}
        | {"height_m": 0.0231, "length_x_m": -0.0344, "length_y_m": -0.0127}
        | {"bays_a_storey_xy": -0.0619},
    },
}
NASKAR_REGRESSIONS = {
    index: AcrossFrameRegression(
        factors=factors,
        ranges={**_PLANE, **_PLANE_PERIODS} if index < "3D" else {**_SPACE, **_SPACE_SIZES},
    )
    for index, factors in _PUBLISHED_FACTORS.items()
}
