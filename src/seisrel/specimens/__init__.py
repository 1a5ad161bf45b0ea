"""Quasi-static cyclic tests of RC columns: database readers, and the reduction of hysteresis."""

from seisrel.specimens._aci import read_aci369
from seisrel.specimens._cycles import HalfCycle
from seisrel.specimens._history import History
from seisrel.specimens._history_files import read_history
from seisrel.specimens._laboratory import read_tests
from seisrel.specimens._members import read_members
from seisrel.specimens._peer import read_peer_columns
from seisrel.specimens._rectification import Actuators, rectify
from seisrel.specimens._reduction import Reduction, State, reduce_history
from seisrel.specimens._rig import Rig
from seisrel.specimens._specimen import Database, Specimen

__all__ = [
    "Actuators",
    "Database",
    "HalfCycle",
    "History",
    "Reduction",
    "Rig",
    "Specimen",
    "State",
    "read_aci369",
    "read_history",
    "read_members",
    "read_peer_columns",
    "read_tests",
    "rectify",
    "reduce_history",
]
