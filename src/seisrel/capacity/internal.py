"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.capacity._chord_rotation import column_rotation_capacity as column_rotation_capacity
from seisrel.capacity._columns import member_row as member_row
from seisrel.capacity._earlier_models import MONOTONIC_MODEL as MONOTONIC_MODEL
from seisrel.capacity._model import CapacityModel as CapacityModel
from seisrel.capacity._predictions import (
    capacity_models as capacity_models,
    find_model as find_model,
)
from seisrel.capacity._regression_table import read_regression_table as read_regression_table
from seisrel.capacity._variables import Variables as Variables, term as term
