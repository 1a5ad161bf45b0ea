"""Users' models that would give plausible wrong drifts, against hand calculation."""

import math
import os
import py_compile

import numpy as np
import pytest

from seisrel.campaign.internal import ModelCheckCase, OwnModelCase
from seisrel.errors import InputError
from seisrel.motions import spectrum_g
from seisrel.motions.internal import oscillator_response
from seisrel.simulation import ModelFile
from seisrel.simulation._free_decay import free_decay, resonant_pulse
from tests.support import cut, p695

pytestmark = pytest.mark.stack

RECORD = cut(p695("07a", 0.3), 10)
# Three cantilevers of 3·EI/h³ each share 60 t.
PERIOD_S = 2 * math.pi * math.sqrt(60 / (9 * 2.8e7 * 0.002 / 3.3**3))
SOUND = {
    "ties": "ops.equalDOF(11, 12, 1); ops.equalDOF(11, 13, 1)",
    "mass": "",
    "more": "",
    "damping": 0.05,
    "period_s": PERIOD_S,
}
CHAIN = "ops.equalDOF(11, 12, 1); ops.equalDOF(12, 13, 1)"
SOURCE = """
import math
from openseespy.opensees import *
import openseespy.opensees as ops
from seisrel.simulation import BuiltModel

def build(values):
    model("basic", "-ndm", 2, "-ndf", 3)
    geomTransf("Linear", 1)
    for line, mass_t in ((1, 5.0), (2, 15.0), (3, 40.0)):
        node(line, 4.0 * line, 0.0)
        node(10 + line, 4.0 * line, 3.3, "-mass", mass_t, 0.0, 0.0)
        fix(line, 1, 1, 1)
        element("elasticBeamColumn", line, line, 10 + line, 0.2, 2.8e7, 0.002, 1{mass})
    {ties}
    rayleigh(2 * {damping} * 2 * math.pi / {true_s}, 0.0, 0.0, 0.0)
    {more}
    return BuiltModel(floor_nodes=[1, 11], storey_heights=[3.3], gravity=9.81, period_s={period_s})
"""
GRAVITY = (
    'timeSeries("Linear", 1); pattern("Plain", 1, 1); load(11, 0.0, {}, 0.0); '
    'constraints("Transformation"); algorithm("Linear"); integrator("LoadControl", 1.0); '
    'analysis("Static"); analyze(1)'
)

UNCONVERGED = "test('NormUnbalance', -1.0, 1); algorithm('Newton'); analyze(1)"
ELASTIC_FORCE_BEAM = (
    'section("Elastic", 1, 2.8e7, 0.2, 0.002); beamIntegration("Legendre", 1, 1, 3); '
    'element("elasticForceBeamColumn", 4, 1, 11, 1, 1, "-mass", 4.0)'
)


def model(folder, depends_on=(), **changes):
    (folder / "model.py").write_text(SOURCE.format(true_s=PERIOD_S, **SOUND | changes), "utf-8")
    return ModelFile(path=folder / "model.py", storeys=1, depends_on=depends_on)


def notes(file):
    return ModelCheckCase(model=file, values={}).run()["notes"]


def drift(file):
    return OwnModelCase(model=file, values={}, record=RECORD).run()["peak_drifts"][0]


def by_the_spectrum(period_s=PERIOD_S, damping=0.05):
    sa_g = spectrum_g(RECORD, period_s, damping_ratio=damping)[0]
    return pytest.approx(sa_g * 9.81 * (period_s / (2 * math.pi)) ** 2 / 3.3, rel=0.02)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"more": GRAVITY.format(-588.6)},
        {"more": 'constraints("Penalty", 1e12, 1e12)'},
        {"more": 'constraints("Lagrange")'},
        {"more": 'constraints("Plain")'},
        {"more": 'constraints("Penalty", 1e4, 1e4)'},
        {"ties": f"{CHAIN}; remove('mp', 13); equalDOF(11, 13, 1)"},
        {"ties": CHAIN, "more": 'constraints("Penalty", 1e12, 1e12)'},
    ],
)
def test_a_sound_model_has_no_note_and_its_spectral_drift_under_its_own_handler(tmp_path, changes):
    file = model(tmp_path, **changes)
    assert notes(file) == []
    assert drift(file) == by_the_spectrum()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ties": CHAIN}, "node 12 is constrained by one .* choose the Penalty handler"),
        ({"ties": CHAIN, "more": 'constraints("Penalty", 1e12, 1e4)'}, "give way .* raise its"),
        ({"ties": CHAIN, "more": 'constraints("Penalty", 1e5, 1e12)'}, "give way .* raise its"),
        # The ground moves 60 t of 60 + 6.6.
        ({"more": ELASTIC_FORCE_BEAM}, "excites 0.90 times .* elasticForceBeamColumn"),
        (
            {"more": GRAVITY.format(1.0).replace("analyze(1)", UNCONVERGED)},
            "gravity analysis fails",
        ),
        # (60 + 2 × 19.8) / (60 + 19.8)
        ({"mass": ', "-mass", 4.0'}, "excites 1.25 times the mass at node 11.*half of each"),
        (
            {"ties": "equalDOF(12, 11, 1); equalDOF(13, 12, 1); constraints('Plain')"},
            "does not follow .* under the Plain handler",
        ),
        ({"more": "wipe()"}, "the model is empty"),
        ({"more": 'geomTransf("Linear", 1)'}, "line 17: .*OpenSees said: .*tag: 1"),
        (
            {"more": 'timeSeries("Linear", 4); pattern("UniformExcitation", 4, 1, "-accel", 4)'},
            "pattern 4 is a ground motion",
        ),
        (
            {"more": "[mass(10 + line, 0.1, 0.0, 0.0) for line in (1, 2, 3)]"},
            "shaking is 0.0291 s, for which the time step would be too long",
        ),
    ],
)
def test_a_wrong_model_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=f"model.py: .*{message}"):
        notes(model(tmp_path, **changes))


def test_a_load_that_rests_on_a_node_tied_to_a_support_is_found(tmp_path):
    leaning = (
        "node(4, 16.0, 0.0); fix(4, 1, 1, 1); node(5, 16.0, 0.0); equalDOF(4, 5, 1, 2); "
        "node(14, 16.0, 3.3); element('elasticBeamColumn', 4, 5, 14, 0.2, 2.8e7, 0.002, 1); "
        "equalDOF(11, 14, 1); "
    )
    more = leaning + GRAVITY.format(-588.6).replace("load(11", "load(14")
    assert notes(model(tmp_path, more=more)) == []


def test_element_mass_that_opensees_counts_rightly_is_accepted(tmp_path):
    beam = ELASTIC_FORCE_BEAM.replace("elasticForceBeamColumn", "dispBeamColumn")
    assert notes(model(tmp_path, more=beam)) == []


def test_element_mass_moved_to_the_nodes_as_advised_gives_the_spectral_drift(tmp_path):
    lumped = "[mass(n, nodeMass(n, 1) + 4.0 * 3.3 / 2, 0.0, 0.0) for n in (11, 12, 13)]"
    longer = math.sqrt((60 + 3 * 6.6) / 60)
    file = model(tmp_path, more=lumped, period_s=longer * PERIOD_S)
    assert notes(file) == []
    assert drift(file) == by_the_spectrum(longer * PERIOD_S, 0.05 * longer)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"damping": 0}, "almost no damping (0.0% by free decay)"),
        ({"more": GRAVITY.format(-588.6).replace("11, 0.0", "11, 90.0")}, "lateral load of 90"),
        ({"more": GRAVITY.format(-588.6).replace("analyze(1)", "")}, "supports carry nothing"),
        ({"damping": 0.2}, "its damping is 20% by free decay"),
        ({"damping": 5}, "does not vibrate freely"),
        ({"period_s": 0.8}, "period_s is 0.8, and its first period along the shaking is 0.411 s"),
        ({"more": GRAVITY.format(-60.0)}, "weigh 588.6, and its gravity load is 60"),
    ],
)
def test_a_doubtful_model_gets_one_note(tmp_path, changes, words):
    (note,) = notes(model(tmp_path, **changes))
    assert words in note


@pytest.mark.parametrize("ratio", [0.0, 0.02, 0.3])
@pytest.mark.parametrize("period_s", [0.4, 0.5, 0.7])
def test_free_decay_finds_an_oscillators_period_and_damping(ratio, period_s):
    ground, step_s = resonant_pulse(0.5, 1.0)
    found = free_decay(oscillator_response(ground, step_s, period_s, ratio) + np.e, step_s)
    assert found == pytest.approx((period_s, ratio), abs=1e-6)


@pytest.mark.parametrize("place", [".", "../library"])
def test_a_helpers_cached_bytecode_is_never_run(tmp_path, place):
    folder = tmp_path / "models"
    helper = folder / place / "helper.py"
    folder.mkdir()
    helper.parent.mkdir(exist_ok=True)
    use = f"import sys; sys.path.append({str(helper.parent)!r}); import helper; sys.path.pop()"
    more = f"{use}; rayleigh(2 * helper.RATIO * 2 * math.pi / {PERIOD_S}, 0.0, 0.0, 0.0)"
    for ratio in (0.02, 0.08):
        helper.write_text(f"RATIO = {ratio}\n")
        os.utime(helper, (1e9, 1e9))
        if ratio == 0.02:
            py_compile.compile(helper)
        file = model(folder, [f"{place}/helper.py"], more=more)
        assert drift(file) == by_the_spectrum(damping=ratio)
