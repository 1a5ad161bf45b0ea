"""Invented tests with a known Park-Ang β, for the example and for checking the calibration."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from seisrel.capacity.internal import MONOTONIC_MODEL, find_model
from seisrel.specimens import Database, Rig, Specimen
from seisrel.specimens.internal import simulated_history

_YIELD_FORCE_RATIO = 0.85


def simulated_tests(
    *,
    seed: int,
    series: int,
    tests_a_series: int,
    beta: float,
    bias: float = 1.0,
    dispersion: float = 0.2,
    series_dispersion: float = 0.0,
    beta_series_dispersion: float = 0.0,
) -> Database:
    """Each has its own protocol, and ends at a drift drawn without regard to its capacity."""
    rng = np.random.default_rng(seed)
    members = _members(rng, series * tests_a_series)
    medians_mm = bias * find_model(MONOTONIC_MODEL).medians(members) * members["ls_mm"].to_numpy()
    effects = np.exp(rng.normal(size=(series, 2)) * (series_dispersion, beta_series_dispersion))
    specimens = []
    for place, member in enumerate(members.to_dict("records")):
        group = place // tests_a_series
        yield_mm, strength_kn = member["ls_mm"] * rng.uniform(0.005, 0.008), rng.uniform(100, 300)
        amplitudes_mm = _protocol(
            step_mm=yield_mm * rng.choice([0.5, 1, 2]),
            first_mm=yield_mm,
            last_mm=medians_mm[place] * rng.uniform(0.3, 1.3) / bias,
            repeats=int(rng.choice([1, 1, 2, 3, 5])),
        )
        case = f"simulated-{chr(ord('A') + group)}{place % tests_a_series + 1}"
        specimens.append(
            Specimen(
                case=case,
                name=case,
                series=f"simulated-{chr(ord('A') + group)}",
                properties=member,
                failure_mode="flexure",
                rig=Rig(kind="base-pinned"),
                history=simulated_history(
                    amplitudes_mm=list(amplitudes_mm),
                    yield_mm=yield_mm,
                    strength_kn=strength_kn,
                    capacity_mm=medians_mm[place]
                    * effects[group, 0]
                    * rng.lognormal(0, dispersion),
                    mm_per_energy=beta * effects[group, 1] / (_YIELD_FORCE_RATIO * strength_kn),
                ),
            )
        )
    return Database(specimens=specimens)


def _members(rng: np.random.Generator, count: int) -> pd.DataFrame:
    side_mm, fc_mpa = rng.choice([300.0, 350.0, 400.0], count), rng.uniform(25, 45, count).round()
    rho_s = rng.uniform(0.003, 0.009, count).round(4)
    return pd.DataFrame(
        {
            "b_mm": side_mm,
            "h_mm": side_mm,
            "ls_mm": (side_mm * rng.uniform(3, 6, count)).round(-1),
            "z_mm": side_mm - 90,
            "fc_mpa": fc_mpa,
            "fyw_mpa": 420.0,
            "axial_kn": (rng.uniform(0.05, 0.45, count) * side_mm**2 * fc_mpa / 1000).round(),
            "rho_t": (rho_t := rng.uniform(0.012, 0.03, count).round(4)),
            "rho_tension": 3 / 8 * rho_t,
            "rho_s": rho_s,
            "rho_w": 2.4 * rho_s,
            "alpha": rng.uniform(0.4, 0.7, count).round(2),
            "omega_ratio": 0.6,
            "a_sl": 1.0,
        }
    )


def _protocol(*, step_mm: float, first_mm: float, last_mm: float, repeats: int) -> Iterator[float]:
    yield from (first_mm, -first_mm)
    for amplitude_mm in np.arange(
        first_mm + step_mm, max(last_mm, first_mm + 2 * step_mm), step_mm
    ):
        yield from [float(amplitude_mm), -float(amplitude_mm)] * repeats
