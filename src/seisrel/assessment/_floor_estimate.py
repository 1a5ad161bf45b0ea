"""The damage state of a frame from the recorded displacements of its floors."""

import math
from dataclasses import dataclass

import numpy as np

from seisrel.damage import FloorMotion, Structure, damage_state
from seisrel.damage.internal import (
    DAMAGE_SCALES,
    NASKAR_REGRESSIONS,
    SOILS,
    AcrossFrameRegression,
    FloorCoefficients,
    check_usable,
    floor_scales,
    predictors,
    recorded_peak_drift,
    recording_faults,
)
from seisrel.design import code_spectrum
from seisrel.errors import InputError, located, require_between, require_choice
from seisrel.motions import TargetSpectrum

# The step that our own coefficients are trained at.
REFERENCE_DT_S = 0.01
PUBLISHED_NOTE = (
    "The published coefficients are indicative only. They hold at the time step that they were "
    "trained at, which Naskar (2023) does not state, and for that thesis's own models. Train "
    "your own."
)
_WELL_BEYOND = 1.25


@dataclass(frozen=True, kw_only=True)
class FloorEstimate:
    """A frame's damage by one index from the displacements of its floors.

    Attributes
    ----------
    index
        "2D-1" or "2D-2" for a plane frame, and "3D-1" or "3D-2" for a building in 3D.
    value
        The damage index, never below zero.
    state
        The damage state that it falls in.
    raw
        The index as the formula gives it, λ·x + ψ·y + γ, which can be below zero.
    peak_term
        Its x, from the roof's peak displacement.
    cumulative_term
        Its y, from the changes in the storeys' sways, summed over the time steps.
    peak_drift
        The largest interstorey drift ratio in the recording.
    basis
        Whose coefficients gave it: "this frame", "across frames" or "published".
    notes
        Faults of the recording, and reasons to doubt the coefficients.
    """

    index: str
    value: float
    state: str
    raw: float
    peak_term: float
    cumulative_term: float
    peak_drift: float
    basis: str
    notes: tuple[str, ...] = ()


def soil_spectrum(soil: str) -> TargetSpectrum:
    require_choice("soil", soil, SOILS)
    return code_spectrum("IS1893:2016", soil)


def published_floor_estimate(
    structure: Structure, motion: FloorMotion, index: str, *, soil: str, reference_dt_s: float
) -> FloorEstimate:
    """Estimate damage from floor displacements by the published coefficients.

    They are indicative only, since they hold at a time step that their source does not state. No
    analysis is run.

    Parameters
    ----------
    structure
        The frame's geometry, periods, capacities and ductilities.
    motion
        The recorded displacements of its floors.
    index
        One of `structure.indices`.
    soil
        "rock", "medium" or "soft", which chooses the spectrum of IS 1893:2016.
    reference_dt_s
        The time step, in s, that the coefficients are taken to have been trained at. The recording
        is resampled to it.

    Returns
    -------
    FloorEstimate
        The index and its damage state, with notes.

    Raises
    ------
    AnalysisError
        If the coefficients that this frame gets cannot be used, as when one is below zero.

    References
    ----------
    Naskar (2023).
    """
    require_between("reference_dt_s", reference_dt_s, 1e-4, 0.05, "in s")
    if index not in structure.indices:
        raise InputError(f"index is '{index}'; give {' or '.join(structure.indices)}")
    return estimate_from_floors(
        structure, motion, index, soil, NASKAR_REGRESSIONS[index], reference_dt_s, "published"
    )


def estimate_from_floors(
    structure: Structure,
    motion: FloorMotion,
    index: str,
    soil: str,
    fit: FloorCoefficients | AcrossFrameRegression,
    reference_dt_s: float,
    basis: str,
    reached: float = math.inf,
) -> FloorEstimate:
    scales = floor_scales(structure, index, soil_spectrum(soil))
    peak_drift = recorded_peak_drift(structure, motion)
    notes = [PUBLISHED_NOTE] * (basis == "published")
    notes += recording_faults(motion, max(structure.periods_s))
    if isinstance(fit, AcrossFrameRegression):
        described = predictors(structure, soil)
        if outside := list(fit.outside(described)):
            notes.append(f"The frame is unlike those that were trained: {'; '.join(outside)}.")
        fit = fit.at(described)
    with located(f"{index} on {soil} soil"):
        check_usable(index, fit)
    peak, cumulative = scales.terms(motion, reference_dt_s)
    raw = float(np.dot(fit, (peak, cumulative, 1)))
    if raw > _WELL_BEYOND * reached:
        notes.append(f"{index} is extrapolated: its fit has no run beyond {reached:.2f}.")
    return FloorEstimate(
        index=index,
        value=max(raw, 0.0),
        state=damage_state(raw, DAMAGE_SCALES[index[:2]]),
        raw=raw,
        peak_term=peak,
        cumulative_term=cumulative,
        peak_drift=peak_drift,
        basis=basis,
        notes=tuple(notes),
    )
