import math
from dataclasses import replace

import numpy as np
import pytest

from seisrel.campaign._cases import OwnModelCase
from seisrel.errors import InputError
from seisrel.motions import Record, spectrum_g
from seisrel.simulation import ModelFile, Outcome, push_storey, shake
from tests.support import cut, p695, portal

pytestmark = pytest.mark.stack

# In mm. The mass hangs on the spring by a constraint, as a floor on a rigid diaphragm does.
OSCILLATOR = """
import math
import openseespy.opensees as ops
from seisrel.simulation import BuiltModel

def build(values):
    frequency = 2 * math.pi / 0.5
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0)
    ops.node(3, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    ops.equalDOF(2, 3, 1)
    ops.uniaxialMaterial("ElasticPP", 1, frequency**2, values["yield_mm"])
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.rayleigh(2 * values["damping"] * frequency, 0.0, 0.0, 0.0)
    return BuiltModel(floor_nodes=[1, 3], storey_heights=[3000], gravity=9806.65, period_s=0.5)
"""
RECORD = p695("01a", 0.3)


def case(folder, old="", new="", *, values=None, record=RECORD, **options):
    assert old in OSCILLATOR
    (folder / "model.py").write_text(OSCILLATOR.replace(old, new), encoding="utf-8")
    model = ModelFile(path=folder / "model.py", storeys=1, **options)
    values = values or {"yield_mm": 1e6, "damping": 0.05}
    return OwnModelCase(model=model, values=values, record=record)


def response(analysis):
    return analysis.restore(analysis.run())


def test_an_elastic_model_gives_the_spectrum(tmp_path):
    found, sa_g = response(case(tmp_path)), spectrum_g(RECORD, 0.5)[0]
    drift = sa_g * 9806.65 / (2 * math.pi / 0.5) ** 2 / 3000
    assert (found.peak_drifts[0], found.roof_drift) == pytest.approx((drift, drift), rel=0.01)
    assert found.floor_accelerations_g[0] == pytest.approx(sa_g, rel=0.02)
    assert found.residual_drifts[0] < 1e-4 * drift


def test_a_pulse_leaves_the_residual_drift_that_energy_gives(tmp_path):
    pulse = Record(name="pulse", dt_s=0.01, acceleration_g=np.array([0, 0, 5, 0, 0, 0.0]))
    analysis = case(tmp_path, values={"yield_mm": 10, "damping": 0}, record=pulse)
    found = response(replace(analysis, resolution="fine"))
    stiffness, speed = (2 * math.pi / 0.5) ** 2, 5 * 9806.65 * 0.01
    peak_mm = speed**2 / (2 * stiffness * 10) + 10 / 2
    assert found.peak_drifts[0] == pytest.approx(peak_mm / 3000, rel=0.02)
    assert found.residual_drifts[0] == pytest.approx((peak_mm - 10) / 3000, rel=0.02)
    assert found.floor_accelerations_g[0] == pytest.approx(stiffness * 10 / 9806.65, rel=0.01)
    fallen = response(replace(analysis, scale_factor=3))
    assert fallen.outcome is Outcome.COLLAPSED
    assert math.isnan(fallen.residual_drifts[0])


def test_a_frame_followed_to_rest_has_the_same_peaks_and_the_acceleration_of_its_strength():
    frame, record = portal(), cut(p695("01a", 1.0), 14)
    short, whole = shake(frame, record), shake(frame, record, all_demands=True)
    assert whole.peak_drifts == pytest.approx(short.peak_drifts, rel=0.02)
    assert whole.roof_drift == pytest.approx(whole.peak_drifts[0])
    assert 0 < whole.residual_drifts[0] < whole.roof_drift
    strength_g = push_storey(frame, 1).shear_kn.max() / frame.floor_weights_kn[0]
    assert whole.floor_accelerations_g[0] == pytest.approx(strength_g, rel=0.25)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('values["damping"]', 'values["dampng"]', "line 16: KeyError: 'dampng'.*damping = 0.05"),
        ("def build", "def make", "no function 'build'"),
        ("ops.fix(1, 1)", "ops.fix(1, 1", "line 12: "),
        ("return Built", "Built", "must return"),
        ("9806.65", "9.81", "unit of length"),
        ("[1, 3]", "[1, 4]", "no node 4"),
        (', "-mass", 1.0', "", "no storey drifts"),
    ],
)
def test_a_faulty_model_is_named_with_its_fault(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"model.py: .*{message}"):
        case(tmp_path, old, new).run()


@pytest.mark.parametrize(
    ("name", "use"), [("helper.py", "import helper"), ("k.txt", "open('k.txt').close()")]
)
def test_no_stored_result_outlives_a_file_that_the_model_uses(tmp_path, name, use):
    (tmp_path / name).write_text("k = 1")
    change = ("import math", f"import math\n{use}")
    with pytest.raises(InputError, match=f"reads {name}.*depends_on"):
        case(tmp_path, *change).run()
    first = case(tmp_path, *change, depends_on=[name])
    assert response(first).outcome is Outcome.COMPLETED
    assert case(tmp_path, *change, depends_on=[name]).key == first.key
    (tmp_path / name).write_text("k = 2")
    assert case(tmp_path, *change, depends_on=[name]).key != first.key
    assert case(tmp_path).key != case(tmp_path, "0.5", "0.6").key
