"""The fast model: a sway and a joint rotation at each floor, joined by springs.

It is the fishbone of Nakashima, Ogawa and Inoue (2002), with infill.
"""

import itertools
import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisrel.buildings import Frame
from seisrel.errors import AnalysisError
from seisrel.modelling import Material, StoreyLaws, storey_laws
from seisrel.motions import Record
from seisrel.simulation._excitation import excitation, time_step_s
from seisrel.simulation._modes import Modes, sway_modes
from seisrel.simulation._response import Outcome, Response, with_restarts
from seisrel.simulation._settings import COLLAPSE_DRIFT, RESTARTS
from seisrel.simulation._solver import last_messages, opensees, silenced
from seisrel.simulation._stepping import Stepper
from seisrel.simulation._time_history import AVERAGE_ACCELERATION, integrate
from seisrel.units import GRAVITY_M_S2

# Two springs at the Gauss points give an elastic column's stiffness exactly. At its ends, they
# would make a column that the beams hardly restrain twice too stiff.
_COLUMN_SPRINGS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))
_LINEAR = 1
_STEP_OVER_FIBRE_STEP = 2
_FORCE_TOLERANCE, _ITERATIONS = 1e-3, 20


class SpringModel:
    """Building one replaces whatever model OpenSees held."""

    def __init__(self, frame: Frame, laws: Sequence[StoreyLaws]) -> None:
        self.ops = ops = opensees()
        self.modes = _modes(frame, laws)
        self._tags = itertools.count(1)
        of_mass, of_stiffness = self.modes.rayleigh(frame.properties.damping_ratio)
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", _LINEAR)
        self.floors = base, *upper = [self.new_tag() for _ in frame.floor_levels_m]
        for floor, level_m in zip(self.floors, frame.floor_levels_m, strict=True):
            ops.node(floor, 0.0, float(level_m))
            ops.fix(floor, *((1, 1, 1) if floor == base else (0, 1, 0)))
        self._storeys = list(zip(upper, frame.storey_heights_m, strict=True))
        for (below, above), law, masses_t, height_m in zip(
            itertools.pairwise(self.floors),
            laws,
            frame.joint_masses_t,
            frame.storey_heights_m,
            strict=True,
        ):
            ops.mass(above, float(masses_t.sum()), 0.0, 0.0)
            self._columns((below, above), law, height_m, of_stiffness)
            beams = self._spring(law.beams, of_stiffness * law.beams_knm)
            ops.element("zeroLength", self.new_tag(), base, above, "-mat", beams, "-dir", 3)
            sway = self._spring(law.sway, 0.0)
            ops.element("zeroLength", self.new_tag(), below, above, "-mat", sway, "-dir", 1)
        # On the nodes alone, since every spring would otherwise form a damping matrix of zeros.
        ops.region(self.new_tag(), "-nodeOnly", *upper, "-rayleigh", of_mass, 0.0, 0.0, 0.0)

    def new_tag(self) -> int:
        return next(self._tags)

    def drifts(self) -> list[float]:
        displacement, drifts, below_m = self.ops.nodeDisp, [], 0.0
        for floor, height_m in self._storeys:
            sway_m = displacement(floor, 1)
            drifts.append((sway_m - below_m) / height_m)
            below_m = sway_m
        return drifts

    def _columns(
        self, ends: tuple[int, int], law: StoreyLaws, height_m: float, of_stiffness: float
    ) -> None:
        """The two springs are exactly the two sections of a displacement-based element.

        That takes a third less time than two links. A spring's force F and stretch δ are a
        section's moment F·h/√3 and curvature 2√3·δ/h².
        """
        ops, tag = self.ops, self.new_tag()
        factors = (height_m / math.sqrt(3), 2 * math.sqrt(3) / height_m**2)
        bending = self._spring([_rescaled(each, *factors) for each in law.columns], 0.0)
        ops.section("Aggregator", tag, bending, "Mz")
        ops.beamIntegration("Legendre", tag, tag, len(_COLUMN_SPRINGS))
        ops.element("dispBeamColumn", tag, *ends, _LINEAR, tag)
        # Damping goes with the uncracked stiffness, and the laws start cracked.
        of_initial = of_stiffness * law.columns_kn_m / sum(map(_initial_slope, law.columns))
        ops.region(tag, "-eleOnly", tag, "-rayleigh", 0.0, 0.0, of_initial, 0.0)

    def _spring(self, laws: Sequence[Material], viscosity: float) -> int:
        tags = []
        for name, *values in (*laws, *([("Elastic", 0.0, viscosity)] if viscosity else [])):
            tags.append(self.new_tag())
            self.ops.uniaxialMaterial(name, tags[-1], *values)
        self.ops.uniaxialMaterial("Parallel", tag := self.new_tag(), *tags)
        return tag


def _rescaled(law: Material, of_force: float, of_stretch: float) -> Material:
    of_slope = of_force / of_stretch
    factors = {
        "Elastic": [of_slope],
        "ElasticBilin": [of_slope, of_slope, of_stretch],
        "Hysteretic": [of_force, of_stretch] * 6,
    }[str(law[0])]
    pairs = itertools.zip_longest(law[1:], factors, fillvalue=1.0)
    return (law[0], *(float(value) * factor for value, factor in pairs))


def _initial_slope(law: Material) -> float:
    return float(law[1]) / (float(law[2]) if law[0] == "Hysteretic" else 1)


def _modes(frame: Frame, laws: Sequence[StoreyLaws]) -> Modes:
    """Degrees of freedom run sway, rotation, from the base up."""
    size = 2 * frame.storeys + 2
    members, panels = np.zeros((2, size, size))
    for storey, (law, height_m) in enumerate(zip(laws, frame.storey_heights_m, strict=True)):
        ends = np.s_[2 * storey : 2 * storey + 4, 2 * storey : 2 * storey + 4]
        panels[ends] += law.panels_kn_m * np.outer([-1, 0, 1, 0], [-1, 0, 1, 0])
        for place in _COLUMN_SPRINGS:
            stretch = [-1, place * height_m, 1, (1 - place) * height_m]
            members[ends] += law.columns_kn_m * np.outer(stretch, stretch)
        members[ends][3, 3] += law.beams_knm
    sway = list(range(0, size - 2, 2))
    masses_t = frame.joint_masses_t.sum(axis=1)
    return sway_modes(members[2:, 2:], panels[2:, 2:], sway, masses_t, frame.storeys)


def shake_springs(frame: Frame, record: Record, collapse_drift: float = COLLAPSE_DRIFT) -> Response:
    """As `shake`, on the frame's storey springs. The time includes their calibration."""
    start_s, attempts = time.process_time(), []
    try:
        laws = storey_laws(frame)
    except AnalysisError as error:
        no_drifts = (0.0,) * frame.storeys
        return Response(outcome=Outcome.UNCONVERGED, peak_drifts=no_drifts, messages=str(error))
    weight_kn = float(frame.joint_masses_t.sum()) * GRAVITY_M_S2
    test = ("NormUnbalance", _FORCE_TOLERANCE * weight_kn, _ITERATIONS)
    for restart in range(RESTARTS + 1):
        with silenced():
            # OpenSees warns that the sway and beam springs have a length, which does them no harm.
            model = SpringModel(frame, laws)
        period_s = model.modes.periods_s[0]
        step_s = _STEP_OVER_FIBRE_STEP * time_step_s(period_s) / 4**restart
        ground = excitation(record, period_s, step_s, whole=False)
        with silenced() as printed:
            stepper = Stepper(model.ops, test, AVERAGE_ACCELERATION, system="FullGeneral")
            attempts.append(integrate(model, ground, stepper, collapse_drift))
        if attempts[-1].outcome is not Outcome.UNCONVERGED:
            break
    final = with_restarts(attempts[-1], len(attempts) - 1)
    failed = final.outcome is Outcome.UNCONVERGED
    return replace(
        final,
        periods_s=model.modes.periods_s,
        cpu_s=time.process_time() - start_s,
        messages=last_messages(printed) if failed else "",
    )
