"""Nonlinear time-history and pushover analyses: a description in, a response out."""

from seisrel.simulation._building_pushover import BuildingPushover, push_building
from seisrel.simulation._built_model import BuiltModel
from seisrel.simulation._model_file import ModelFile
from seisrel.simulation._response import Outcome, Response
from seisrel.simulation._storey_pushover import push_storey
from seisrel.simulation._time_history import export_script, shake

__all__ = [
    "BuildingPushover",
    "BuiltModel",
    "ModelFile",
    "Outcome",
    "Response",
    "export_script",
    "push_building",
    "push_storey",
    "shake",
]
