"""An analysis written out as a script that needs only OpenSeesPy."""

import importlib.resources
import inspect
import string
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from seisrel import __version__
from seisrel.modelling import StructuralModel
from seisrel.simulation._criteria import GRAVITY_STEPS, NEAR_PEAK
from seisrel.simulation._excitation import frame_excitation
from seisrel.simulation._response import Response
from seisrel.simulation._solver import TimeHistory
from seisrel.simulation.opensees import _stepping
from seisrel.simulation.opensees._domain import GRAVITY_TEST, Domain
from seisrel.simulation.opensees._integration import AVERAGE_ACCELERATION, unbalance_test
from seisrel.simulation.opensees._loader import (
    BUNDLED_LIBRARIES,
    installed_version,
    load_opensees,
    silenced,
)
from seisrel.units import GRAVITY_M_S2

# The script has its own calls for analysing and for reading results. All others define the model.
_ANALYSING = {
    *("wipe", "wipeAnalysis", "constraints", "numberer", "system", "test", "algorithm"),
    *("integrator", "analysis", "analyze", "printA", "systemSize", "nodeDOFs", "basicDeformation"),
}


class _Recorder:
    """Passes calls on to OpenSees and writes them down, so the script cannot stray from us."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            if name not in _ANALYSING:
                plain = (float(each) if isinstance(each, float) else each for each in arguments)
                self.lines.append(f"ops.{name}({', '.join(map(repr, plain))})")
            return getattr(load_opensees(), name)(*arguments)

        return call


def script_of(analysis: TimeHistory[StructuralModel], response: Response) -> str:
    """For a plane frame that takes its gravity load. The script also prints `response`."""
    model, settings, recorder = analysis.model, analysis.settings, _Recorder()
    with silenced():
        domain = Domain(model, settings.element_tolerance, ops=recorder)
        modes = domain.initial_modes()
        domain.apply_gravity()
        domain.add_damping(modes)
    ground = frame_excitation(analysis.record, modes, settings)
    loaded = next(i for i, line in enumerate(recorder.lines) if line.startswith("ops.loadConst"))
    template = importlib.resources.files("seisrel.simulation.opensees") / "script.py.txt"
    return string.Template(template.read_text(encoding="utf-8")).substitute(
        version=__version__,
        solver_version=installed_version(),
        libraries=BUNDLED_LIBRARIES,
        record=ascii(analysis.record.name),
        outcome=repr(str(response.outcome)),
        peak_drifts=list(response.peak_drifts),
        heights_m=list(model.storey_heights_m),
        floors=domain.floors[1:],
        step_s=ground.step_s,
        collapse_drift=float(analysis.collapse_drift),
        may_stop_at=ground.may_stop_at,
        calm_steps=ground.calm_steps,
        near_peak=NEAR_PEAK,
        stepper=inspect.getsource(_stepping).split('"""', 2)[2].strip(),
        frame="\n".join(recorder.lines[:loaded]),
        gravity_test=GRAVITY_TEST,
        gravity_steps=GRAVITY_STEPS,
        walls="\n".join(recorder.lines[loaded:]),
        ground=_numbers((ground.acceleration_g * GRAVITY_M_S2).tolist()),
        tag=domain.new_tag(),
        test=unbalance_test(settings, model.weight_kn),
        integrator=AVERAGE_ACCELERATION,
    )


def _numbers(values: Sequence[float]) -> str:
    return "\n".join(textwrap.wrap(repr(values)[1:-1], 96, break_on_hyphens=False))
