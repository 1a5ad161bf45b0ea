import math

import numpy as np
import pytest

from seisrel.design import code_spectrum, design_frame
from seisrel.design._codes import find_code
from seisrel.design._loads import gravity_loads
from seisrel.errors import InputError
from tests.support import GRAVITY_ONLY, beam, brief, column


def earthquake(given):
    return find_code(given.code).earthquake(given, np.array(given.floor_weights_kn))


# Haran Pragalath (2015) Table 4.2
@pytest.mark.parametrize(
    ("storeys", "bays", "weight_kn", "period_s", "base_shear_kn"),
    [
        (2, 2, 835, 0.302, 75),
        (4, 2, 1811, 0.508, 163),
        pytest.param(6, 2, 2787, 0.688, 198, marks=pytest.mark.slow),
        pytest.param(8, 4, 7405, 0.854, 425, marks=pytest.mark.slow),
    ],
)
def test_published_base_shears(storeys, bays, weight_kn, period_s, base_shear_kn):
    weights = np.array([488] * (storeys - 1) + [347])
    design = design_frame(
        brief(
            storeys,
            bay_widths_m=[5] * bays,
            infill=(),
            floor_weights_kn=weights * weight_kn / weights.sum(),
        )
    )
    assert design.period_s == pytest.approx(period_s, abs=5e-4)
    assert design.base_shear_kn == pytest.approx(base_shear_kn, abs=1)


def test_floor_forces_follow_the_square_of_the_height():
    # 0.09 × 835 = 75.15 kN, shared as 488 × 1 to 347 × 4
    assert earthquake(brief(2)).floor_forces_kn == pytest.approx([19.549, 55.601], abs=1e-3)


def test_infill_shortens_the_period_unless_told_otherwise():
    assert earthquake(brief(6, period=None)).period_s == pytest.approx(0.09 * 19.2 / math.sqrt(10))
    assert any("bare frame" in note for note in design_frame(brief(2)).notes)


def test_only_2016_has_a_least_base_shear():
    # T = 0.075 × 96^0.75 = 2.300 s on rock, so Ah = 0.18/5/2.300 = 0.01565, against 0.024.
    old, new = (brief(30, soil="rock", code=code) for code in ("IS1893:2002", "IS1893:2016"))
    weight_kn = 29 * 488 + 347
    assert sum(earthquake(old).floor_forces_kn) == pytest.approx(0.01565 * weight_kn, rel=1e-3)
    assert sum(earthquake(new).floor_forces_kn) == pytest.approx(0.024 * weight_kn)


def test_a_very_stiff_frame_gets_half_z_in_2002_and_the_plateau_in_2016():
    for code, coefficient in (("IS1893:2002", 0.18), ("IS1893:2016", 0.09)):
        found = earthquake(brief(1, code=code, period="infilled"))
        assert found.period_s < 0.1
        assert sum(found.floor_forces_kn) == pytest.approx(coefficient * 347)


@pytest.mark.parametrize(("soil", "at_one_second"), [("rock", 1), ("medium", 1.36), ("soft", 1.67)])
def test_code_spectrum(soil, at_one_second):
    found = code_spectrum("IS1893:2016", soil).at([0, 0.05, 0.3, 1, 2.5])
    assert found == pytest.approx([1, 1.75, 2.5, at_one_second, at_one_second / 2.5])


def test_weights_from_loads_by_hand():
    given = brief(2, floor_weights_kn=None, dead_load_kn_m2=4.0)
    loads = gravity_loads(given, [column(400)] * 2, [beam(400)] * 2, [0.25, 0])
    # Slab 20 and beam 3 kN/m; a wall of 0.23 × 2.8 × 20 = 12.88 kN/m; columns of 12.8 kN.
    assert loads.dead_kn_m == pytest.approx(np.array([[35.88] * 2, [23.0] * 2]))
    assert loads.weights_kn == pytest.approx([230 + 64.4 + 38.4 + 37.5, 230 + 64.4 + 19.2])


def test_heavy_live_load_is_arranged_in_patterns():
    given = brief(1, bay_widths_m=[5] * 3, infill=(), **GRAVITY_ONLY)
    assert len(find_code("IS456").combinations(given, 0.75)) == 1
    patterns = [each.loaded_bays for each in find_code("IS456").combinations(given, 0.8)]
    assert patterns == [None, (0, 2), (1,), (0, 1), (1, 2)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"zone": None}, "zone is missing; give one of: II, III, IV, V"),
        ({"soil": "clay"}, "soil is 'clay'"),
        ({"code": "IS1893"}, "no code 'IS1893'; use one of: IS1893:2002"),
        ({"code": "IS456"}, "gravity alone, so it cannot use zone"),
        ({"dead_load_kn_m2": 4}, "not both"),
        ({"fck_mpa": 15}, r"IS 13920:1993 cl\. 5\.2 asks for 20"),
        ({"live_load_kn_m2": 3000}, "in kN/m²"),
        ({"floor_weights_kn": [49] * 4}, "floor 1 weighs 49 kN"),
    ],
)
def test_bad_briefs(changes, message):
    with pytest.raises(InputError, match=message):
        design_frame(brief(**changes))
