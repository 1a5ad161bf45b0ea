"""OpenSees as a solver. No other part of seisrel knows one of its commands."""

from seisrel.simulation.opensees._own_check import check_own_model as check_own_model
from seisrel.simulation.opensees._script import script_of as script_of
from seisrel.simulation.opensees._solver import OPENSEES as OPENSEES
