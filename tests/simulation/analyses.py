"""One attempt at an analysis, with settings that the public functions do not offer."""

from seisrel.modelling import ElasticLaw, assemble
from seisrel.modelling._fibres import Fibre, Mesh
from seisrel.simulation._solver import TimeHistory
from seisrel.simulation.opensees import OPENSEES

MODULUS_KPA = 25e6


class ElasticMesh(Mesh):
    """Two fibres with the area and inertia of the gross section."""

    def span_fibres(self, section, properties):
        offset_m = section.depth_mm / 1000 / 12**0.5
        half_m2 = section.area_mm2 / 2e6
        return [
            Fibre(side * offset_m, half_m2, ElasticLaw(stiffness=MODULUS_KPA)) for side in (1, -1)
        ]

    def hinge_fibres(self, section, properties, length_m):
        return self.span_fibres(section, properties)


ELASTIC = ElasticMesh(hinge_strips=0, span_strips=0, cover_strips=0)


def analyse(frame, record, settings):
    model = assemble(frame, settings.mesh)
    analysis = TimeHistory(model=model, record=record, settings=settings, collapse_drift=0.1)
    return OPENSEES.time_histories([analysis])[0].response
