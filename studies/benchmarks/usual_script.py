"""The same physical model, with the numerical settings that scripts usually have.

That is 10 × 10 core fibres and a fibre for every bar at each of five points, the record's own
step and length, and Newton's method on a displacement norm.
"""

import contextlib
import dataclasses
import io
import time
from typing import Any

from seisrel.buildings import Confinement, Properties, Section
from seisrel.campaign import TimeHistoryCase
from seisrel.modelling import Mesh, _materials, assemble
from seisrel.modelling._fibres import Fibre
from seisrel.simulation._excitation import Excitation
from seisrel.simulation.opensees._domain import Domain
from seisrel.simulation.opensees._integration import AVERAGE_ACCELERATION, integrate_until_calm
from seisrel.simulation.opensees._stepping import Stepper

ACROSS = 10


class Grid(Mesh):
    def layered(
        self,
        section: Section,
        properties: Properties,
        core: Confinement,
        stretch: float,
        count: int,
    ) -> list[Fibre]:
        strips = super().layered(section, properties, core, stretch, count)
        concrete = strips[: -len(section.bar_layers())]
        # The core's strips come first, then the two side covers', then the faces'.
        pieces = [ACROSS] * count + [2] * count + [ACROSS] * 2 * self.cover_strips
        steel = _materials.steel(properties, stretch)
        return [
            strip._replace(area_m2=strip.area_m2 / number)
            for strip, number in zip(concrete, pieces, strict=True)
            for _ in range(number)
        ] + [Fibre(bar.y_mm / 1e3, bar.area_mm2 / 1e6, steel) for bar in section.bars]


class UsualCase(TimeHistoryCase):
    kind = "usual script"

    def run(self) -> dict[str, Any]:
        start_s = time.process_time()
        ground = Excitation(
            acceleration_g=self.scale_factor * self.record.acceleration_g,
            step_s=self.record.dt_s,
            start_s=0.0,
            may_stop_at=self.record.points,
            calm_steps=0,
        )
        with contextlib.redirect_stderr(io.StringIO()):
            mesh = Grid(hinge_strips=10, span_strips=10, cover_strips=2)
            domain = Domain(assemble(self.frame, mesh))
            modes = domain.initial_modes()
            if not domain.apply_gravity():
                raise RuntimeError("the frame could not take its gravity load")
            domain.add_damping(modes)
            stepper = Stepper(domain.ops, ("NormDispIncr", 1e-8, 25), AVERAGE_ACCELERATION)
            response = integrate_until_calm(domain, ground, stepper, self.collapse_drift)
        return dataclasses.asdict(response) | {"cpu_s": time.process_time() - start_s}
