"""An analysis written out as a script that needs only OpenSeesPy."""

import importlib.resources
import inspect
import string
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from seisrel import __version__
from seisrel.buildings import Frame
from seisrel.buildings.internal import require_plane
from seisrel.errors import AnalysisError
from seisrel.motions import Record
from seisrel.simulation import _model, _solver, _stepping, _time_history
from seisrel.simulation._model import FrameModel
from seisrel.simulation._modes import initial_modes
from seisrel.simulation._settings import COLLAPSE_DRIFT, Resolution
from seisrel.units import GRAVITY_M_S2

# The calls that define a model. The script has its own for analysing and for reading results.
_DEFINING = {
    *("model", "geomTransf", "node", "fix", "mass", "uniaxialMaterial", "section", "fiber"),
    *("beamIntegration", "element", "timeSeries", "pattern", "eleLoad", "loadConst", "rayleigh"),
}


class _Recorder:
    """Passes calls on to OpenSees and writes them down, so the script cannot stray from us."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            if name in _DEFINING:
                plain = (float(each) if isinstance(each, float) else each for each in arguments)
                self.lines.append(f"ops.{name}({', '.join(map(repr, plain))})")
            return getattr(_solver.opensees(), name)(*arguments)

        return call


def export_script(
    frame: Frame,
    record: Record,
    *,
    resolution: Resolution = "standard",
    collapse_drift: float = COLLAPSE_DRIFT,
) -> str:
    """The source of a script that repeats `shake` with these arguments and prints its drifts.

    This runs the analysis once, to find the mesh and step that converge and the drifts to expect.
    """
    require_plane(frame, "an exported script")
    response, settings = _time_history.shake_until_converged(
        frame, record, resolution, collapse_drift
    )
    if response.failed_under_gravity:
        raise AnalysisError("the frame cannot carry its own weight; check floor_weights_kn")
    recorder = _Recorder()
    with _solver.silenced():
        model = FrameModel(frame, settings.mesh, settings.element_tolerance, ops=recorder)
        modes = initial_modes(model)
        _time_history.make_ready(model, modes)
    ground = _time_history.ground_motion(record, modes, settings)
    loaded = next(i for i, line in enumerate(recorder.lines) if line.startswith("ops.loadConst"))
    template = importlib.resources.files("seisrel.simulation") / "script.py.txt"
    return string.Template(template.read_text(encoding="utf-8")).substitute(
        version=__version__,
        solver_version=_solver.solver_version(),
        libraries=_solver.BUNDLED_LIBRARIES,
        record=ascii(record.name),
        outcome=repr(str(response.outcome)),
        peak_drifts=list(response.peak_drifts),
        heights_m=list(frame.storey_heights_m),
        floors=model.joints[1:],
        step_s=ground.step_s,
        collapse_drift=float(collapse_drift),
        may_stop_at=ground.may_stop_at,
        calm_steps=ground.calm_steps,
        near_peak=_time_history.NEAR_PEAK,
        stepper=inspect.getsource(_stepping).split('"""', 2)[2].strip(),
        frame="\n".join(recorder.lines[:loaded]),
        gravity_test=_model.GRAVITY_TEST,
        gravity_steps=_model.GRAVITY_STEPS,
        walls="\n".join(recorder.lines[loaded:]),
        ground=_numbers((ground.acceleration_g * GRAVITY_M_S2).tolist()),
        tag=model.new_tag(),
        test=_time_history.convergence_test(model, settings),
        integrator=_time_history.AVERAGE_ACCELERATION,
    )


def _numbers(values: Sequence[float]) -> str:
    return "\n".join(textwrap.wrap(repr(values)[1:-1], 96, break_on_hyphens=False))
