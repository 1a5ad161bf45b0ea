"""The time history of the fast model's storey springs."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisrel.modelling import (
    COLUMN_SPRINGS,
    BilinearElasticLaw,
    ColumnLaw,
    ElasticLaw,
    FishboneModel,
    Law,
    PeakOrientedLaw,
    StoreyLaws,
)
from seisrel.simulation._excitation import fishbone_excitation
from seisrel.simulation._solver import TimeHistory, TimeHistoryResult
from seisrel.simulation.opensees._integration import (
    AVERAGE_ACCELERATION,
    integrate_until_calm,
    unbalance_test,
)
from seisrel.simulation.opensees._loader import load_opensees, silenced
from seisrel.simulation.opensees._materials import material
from seisrel.simulation.opensees._stepping import Stepper

_LINEAR = 1


def fishbone_history(analysis: TimeHistory[FishboneModel]) -> TimeHistoryResult:
    model, settings = analysis.model, analysis.settings
    with silenced():
        # OpenSees warns that the sway and beam springs have a length, which does them no harm.
        domain = FishboneDomain(model)
    ground = fishbone_excitation(analysis.record, model.modes, settings)
    test = unbalance_test(settings, model.weight_kn)
    stepper = Stepper(domain.ops, test, AVERAGE_ACCELERATION, system="FullGeneral")
    response = integrate_until_calm(domain, ground, stepper, analysis.collapse_drift)
    return TimeHistoryResult(replace(response, periods_s=model.modes.periods_s))


class FishboneDomain:
    """Building one replaces whatever model OpenSees held."""

    def __init__(self, model: FishboneModel) -> None:
        self.ops = ops = load_opensees()
        self._tags = itertools.count(1)
        damping = model.modes.damping(model.damping_ratio)
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", _LINEAR)
        levels_m = np.cumsum([0.0, *model.storey_heights_m]).tolist()
        self.floors = base, *upper = [self._new_tag() for _ in levels_m]
        for floor, level_m in zip(self.floors, levels_m, strict=True):
            ops.node(floor, 0.0, level_m)
            ops.fix(floor, *((1, 1, 1) if floor == base else (0, 1, 0)))
        self._storeys = list(zip(upper, model.storey_heights_m, strict=True))
        for (below, above), law, masses_t, height_m in zip(
            itertools.pairwise(self.floors),
            model.laws,
            model.joint_masses_t,
            model.storey_heights_m,
            strict=True,
        ):
            ops.mass(above, float(masses_t.sum()), 0.0, 0.0)
            self._columns((below, above), law, height_m, damping.of_stiffness)
            beams = self._spring(law.beams, damping.of_stiffness * law.beams_knm)
            ops.element("zeroLength", self._new_tag(), base, above, "-mat", beams, "-dir", 3)
            sway = self._spring(law.sway, 0.0)
            ops.element("zeroLength", self._new_tag(), below, above, "-mat", sway, "-dir", 1)
        # On the nodes alone, since every spring would otherwise form a damping matrix of zeros.
        rayleigh = ("-rayleigh", *damping.of_mass, 0.0, 0.0, 0.0)
        ops.region(self._new_tag(), "-nodeOnly", *upper, *rayleigh)

    def drifts(self) -> list[float]:
        displacement, drifts, below_m = self.ops.nodeDisp, [], 0.0
        for floor, height_m in self._storeys:
            sway_m = displacement(floor, 1)
            drifts.append((sway_m - below_m) / height_m)
            below_m = sway_m
        return drifts

    def _new_tag(self) -> int:
        return next(self._tags)

    def _columns(
        self, ends: tuple[int, int], law: StoreyLaws, height_m: float, of_stiffness: float
    ) -> None:
        """The two springs are exactly the two sections of a displacement-based element.

        That takes a third less time than two links. A spring's force F and stretch δ are a
        section's moment F·h/√3 and curvature 2√3·δ/h².
        """
        ops, tag = self.ops, self._new_tag()
        factors = (height_m / math.sqrt(3), 2 * math.sqrt(3) / height_m**2)
        bending = self._spring([_rescaled(each, *factors) for each in law.columns], 0.0)
        ops.section("Aggregator", tag, bending, "Mz")
        ops.beamIntegration("Legendre", tag, tag, len(COLUMN_SPRINGS))
        ops.element("dispBeamColumn", tag, *ends, _LINEAR, tag)
        # Damping goes with the uncracked stiffness, and the laws start cracked.
        of_initial = of_stiffness * law.columns_kn_m / sum(each.stiffness for each in law.columns)
        ops.region(tag, "-eleOnly", tag, "-rayleigh", 0.0, 0.0, of_initial, 0.0)

    def _spring(self, laws: Sequence[Law], viscosity: float) -> int:
        dashpot = [ElasticLaw(stiffness=0.0, viscosity=viscosity)] if viscosity else []
        tags = []
        for name, *values in map(material, (*laws, *dashpot)):
            tags.append(self._new_tag())
            self.ops.uniaxialMaterial(name, tags[-1], *values)
        self.ops.uniaxialMaterial("Parallel", tag := self._new_tag(), *tags)
        return tag


def _rescaled(law: ColumnLaw, of_force: float, of_stretch: float) -> ColumnLaw:
    if isinstance(law, PeakOrientedLaw):
        points = ((force * of_force, stretch * of_stretch) for force, stretch in law.backbone)
        return PeakOrientedLaw(backbone=tuple(points))
    stiffness = law.stiffness * (of_force / of_stretch)
    if isinstance(law, BilinearElasticLaw):
        return BilinearElasticLaw(stiffness=stiffness, knee=law.knee * of_stretch)
    return ElasticLaw(stiffness=stiffness)
