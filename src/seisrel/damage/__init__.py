"""Damage indices of members and buildings, as pure functions of their response."""

from seisrel.damage._beta import kunnath_beta, park_ang_beta
from seisrel.damage._biaxial import combined_index, guo_index, summed_energy_index
from seisrel.damage._building import (
    state_by_members,
    storey_weights,
    triangular_index,
    weighted_index,
)
from seisrel.damage._capacity_spectrum import PerformancePoint, performance_point
from seisrel.damage._curve import Dissipation, PushoverCurve, read_pushover
from seisrel.damage._cycles_and_drift import mizuhata_index, rossetto_elnashai_index
from seisrel.damage._floor_motion import FloorMotion, read_floor_motion
from seisrel.damage._floor_terms import Structure
from seisrel.damage._indices import DamageIndex, IndexParameter, damage_index, member_index
from seisrel.damage._pushover import pushover_indices
from seisrel.damage._response import MemberResponse
from seisrel.damage._scales import damage_state
from seisrel.damage._setback import Setback, drift_regression_index, setback_indices

__all__ = [
    "DamageIndex",
    "Dissipation",
    "FloorMotion",
    "IndexParameter",
    "MemberResponse",
    "PerformancePoint",
    "PushoverCurve",
    "Setback",
    "Structure",
    "combined_index",
    "damage_index",
    "damage_state",
    "drift_regression_index",
    "guo_index",
    "kunnath_beta",
    "member_index",
    "mizuhata_index",
    "park_ang_beta",
    "performance_point",
    "pushover_indices",
    "read_floor_motion",
    "read_pushover",
    "rossetto_elnashai_index",
    "setback_indices",
    "state_by_members",
    "storey_weights",
    "summed_energy_index",
    "triangular_index",
    "weighted_index",
]
