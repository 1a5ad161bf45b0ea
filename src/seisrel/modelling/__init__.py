"""A frame in, a structural model out, for any solver. None of it is promised to users."""

from seisrel.modelling._biaxial_fibres import column_fibres as column_fibres
from seisrel.modelling._ductility import (
    column_ductilities as column_ductilities,
    yield_point as yield_point,
)
from seisrel.modelling._fibres import Fibre as Fibre, Mesh as Mesh
from seisrel.modelling._materials import (
    Material as Material,
    strut as strut,
    yield_strains as yield_strains,
)
from seisrel.modelling._member_curves import (
    ROTATIONS as ROTATIONS,
    LoadedMember as LoadedMember,
    moment_rotation as moment_rotation,
)
from seisrel.modelling._spring_laws import StoreyLaws as StoreyLaws, storey_laws as storey_laws
