"""A frame in, a structural model out, for any solver. None of it is promised to users."""

from seisrel.modelling._assembly import assemble as assemble
from seisrel.modelling._corners import FloorCorners as FloorCorners
from seisrel.modelling._ductility import (
    column_ductilities as column_ductilities,
    yield_point as yield_point,
)
from seisrel.modelling._elements import (
    Element as Element,
    FibreMember as FibreMember,
    FibreSection as FibreSection,
    InfillStruts as InfillStruts,
)
from seisrel.modelling._fibres import Mesh as Mesh
from seisrel.modelling._fishbone import (
    COLUMN_SPRINGS as COLUMN_SPRINGS,
    FishboneModel as FishboneModel,
    fishbone as fishbone,
)
from seisrel.modelling._laws import (
    BilinearElasticLaw as BilinearElasticLaw,
    ElasticLaw as ElasticLaw,
    KentParkConcrete as KentParkConcrete,
    Law as Law,
    MenegottoPintoSteel as MenegottoPintoSteel,
    PeakOrientedLaw as PeakOrientedLaw,
    PinchedLaw as PinchedLaw,
)
from seisrel.modelling._materials import yield_strains as yield_strains
from seisrel.modelling._member_curves import (
    ROTATIONS as ROTATIONS,
    LoadedMember as LoadedMember,
    moment_rotation as moment_rotation,
)
from seisrel.modelling._modes import Modes as Modes, initial_modes as initial_modes
from seisrel.modelling._spring_laws import (
    ColumnLaw as ColumnLaw,
    OverloadedError as OverloadedError,
    StoreyLaws as StoreyLaws,
)
from seisrel.modelling._structure import StructuralModel as StructuralModel
