"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.buildings._concrete import (
    core_size_mm as core_size_mm,
    held_bar_spacings_mm as held_bar_spacings_mm,
)
from seisrel.buildings._faces import Infill as Infill, face_panels as face_panels
from seisrel.buildings._frame import (
    as_grid as as_grid,
    check_dimensions as check_dimensions,
    check_floor_weights as check_floor_weights,
    check_size as check_size,
    column_loads_kn as column_loads_kn,
)
from seisrel.buildings._grid import (
    AXES as AXES,
    FACES as FACES,
    Grid as Grid,
    Point as Point,
    Span as Span,
)
from seisrel.buildings._layout import (
    floor_masses_t as floor_masses_t,
    infill_panels as infill_panels,
    placed_members as placed_members,
    plan_grid as plan_grid,
)
from seisrel.buildings._parts import InfillPanel as InfillPanel, PlacedMember as PlacedMember
from seisrel.buildings._space_frame import (
    along_axes as along_axes,
    beam_section as beam_section,
    columns_of as columns_of,
    require_plane as require_plane,
    turned_to as turned_to,
)
from seisrel.buildings._stiffness import (
    floor_rigidity_knm2 as floor_rigidity_knm2,
    torsional_rigidity_knm2 as torsional_rigidity_knm2,
)
