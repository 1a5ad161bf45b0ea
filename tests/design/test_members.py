"""Section strengths and clauses against SP 16:1980, IS 456's tables and hand calculation."""

import math
from dataclasses import replace

import numpy as np
import pytest

from seisrel.buildings import Bar, Section, Ties
from seisrel.design._code import BeamActions, ColumnActions, LoadCombination
from seisrel.design._codes import find_code
from seisrel.design._codes.india import _is456
from seisrel.design._interaction import SAGGING, bending_strength_knm, interaction_diagram
from tests.support import beam, brief, column

TIES = Ties(diameter_mm=8, spacing_mm=100)
FOUR_FACES = (6, 2, 2, 2, 2, 6)


def layered(width_mm, depth_mm, layers):
    """Rows of (depth from the top, area), each as four bars."""
    bars = [
        Bar(x_mm=x * width_mm, y_mm=depth_mm / 2 - below_mm, diameter_mm=math.sqrt(area / math.pi))
        for below_mm, area in layers
        for x in (-0.3, -0.1, 0.1, 0.3)
    ]
    return Section(width_mm=width_mm, depth_mm=depth_mm, cover_mm=8, ties=TIES, bars=bars)


def test_steel_curve_is_table_a_of_sp_16():
    materials = _is456.design_materials(20, 415)
    strains = np.array([0.00144, 0.00163, 0.00192, 0.00241, 0.00276, 0.00380])
    stresses = [288.7, 306.7, 324.8, 342.8, 351.8, 360.9]
    assert materials.steel_stress_mpa(strains) == pytest.approx(stresses, rel=0.004)


# SP 16 Examples 1 to 3 (M15, Fe415, d′/d = 0.1), and its limiting moments in Tables C and D
@pytest.mark.parametrize(
    ("fck", "fy", "tension_percent", "compression_percent", "moment_mpa"),
    [
        (15, 415, 0.594, 0, 1.79),
        (15, 415, 0.475, 0, 1.50),
        (15, 415, 1.117, 0.418, 3.37),
        (20, 250, 21.97 * 20 / 250, 0, 2.98),
        (25, 415, 19.82 * 25 / 415, 0, 3.45),
        (30, 500, 18.87 * 30 / 500, 0, 3.99),
    ],
)
def test_beams_of_sp_16(fck, fy, tension_percent, compression_percent, moment_mpa):
    rows = [(500, tension_percent * 1500), (50, compression_percent * 1500)]
    section = layered(300, 550, [row for row in rows if row[1]])
    found = bending_strength_knm(section, _is456.design_materials(fck, fy), SAGGING)
    assert found * 1e6 / (300 * 500**2) == pytest.approx(moment_mpa, rel=0.01)


# Readings of the Fe415 charts, as worked examples quote them. The charts for four faces are drawn
# for 20 bars; the last two examples have 12.
@pytest.mark.parametrize(
    ("rows", "inset", "fck", "p_over_fck", "axial", "moment"),
    [
        (FOUR_FACES, 0.15, 25, 0.10, 0.494, 0.088),
        (FOUR_FACES, 0.15, 25, 0.10, 0.560, 0.070),
        (FOUR_FACES, 0.10, 15, 0.08, 0.444, 0.090),
        (FOUR_FACES, 0.15, 15, 0.08, 0.444, 0.083),
        ((1, 1), 0.05, 20, 0.02, 0.25, 0.082),
        ((1, 1), 0.05, 20, 0.02, 0.44, 0.030),
        ((4, 2, 2, 4), 0.112, 25, 0.0429, 0.284, 0.0876),
        ((4, 2, 2, 4), 0.124, 25, 0.0429, 0.284, 0.0850),
    ],
)
def test_column_charts_of_sp_16(rows, inset, fck, p_over_fck, axial, moment):
    shares = np.array(rows) / sum(rows)
    levels_mm = np.linspace(inset, 1 - inset, len(shares)) * 600
    section = layered(600, 600, zip(levels_mm, shares * p_over_fck * fck * 3600, strict=True))
    found = interaction_diagram(section, _is456.design_materials(fck, 415)).moment_at(
        axial * fck * 360
    )
    # One reading is missed by 3.6%.
    assert found / (fck * 216) == pytest.approx(moment, rel=0.04 if moment == 0.07 else 0.03)


def test_a_column_by_hand():
    """300 × 500, M25, Fe415, 1000 mm² at 50 mm from each face, with xu = 250 mm.

    Concrete: 0.362 × 25 × 300 × 250 = 678.8 kN at 0.416 × 250 = 104 mm. Both rows strain by 0.0028,
    for 352.2 MPa; the upper displaces concrete at 11.2 MPa.
    """
    section = layered(300, 500, [(50, 1000), (450, 1000)])
    curve = interaction_diagram(section, _is456.design_materials(25, 415))
    axial_kn = 678.8 + 341.0 - 352.2
    assert curve.moment_at(axial_kn) == pytest.approx(678.8 * 0.146 + 693.2 * 0.2, rel=0.003)
    assert curve.neutral_axis_at(axial_kn) == pytest.approx(250, rel=0.005)
    # Cl. 39.1(a): a strain of 0.002, at which the steel has 327.7 MPa
    assert curve.axial_kn[-1] == pytest.approx((0.4467 * 25 * 148_000 + 327.7 * 2000) / 1e3, 2e-3)


@pytest.mark.parametrize(
    ("fck", "percent", "table_19"),
    [(15, 2, 0.71), (20, 0.25, 0.36), (20, 3, 0.82), (25, 1, 0.64), (30, 1.5, 0.76), (40, 3, 1.01)],
)
def test_shear_strength_of_concrete(fck, percent, table_19):
    assert _is456.concrete_shear_mpa(fck, percent) == pytest.approx(table_19, abs=0.007)


def test_effective_lengths_of_known_end_conditions():
    # Fixed at both ends, and a cantilever
    found = _is456.sway_length_factor(np.zeros(2), np.array([0.0, 1.0]))
    assert found == pytest.approx([1, 2])


def column_actions(code, **changes):
    actions = ColumnActions(
        brief=brief(code=code),
        combinations=[LoadCombination("1.5(D+E)", 1.5, 0, 1.5)],
        axial_kn=np.array([[1000.0] * 3]),
        moment_knm=np.array([[10.0] * 3]),
        shear_kn=np.array([[20.0] * 3]),
        height_m=3.2,
        clear_height_m=2.8,
        beams=(beam(400, 4, 4), beam(400, 4, 4)),
        fixities=(np.full(3, 0.8), np.full(3, 0.8)),
        storey_stiffness_kn_m=1e5,
        contraflexure=np.full(3, 0.5),
        at_roof=False,
        in_open_storey=False,
    )
    return replace(actions, **changes)


def named(checks):
    return {check.name: check for check in checks}


def test_least_eccentricity_and_slenderness_by_hand():
    def moment_knm(**changes):
        checks = find_code("IS456").column_checks(column_actions("IS456", **changes), column(450))
        return named(checks)["bending with axial load"].demand

    # e = 2800/500 + 450/30 = 20.6 mm
    assert moment_knm() == pytest.approx(20.6)
    # Q = 3000/(2e4 × 3.2) = 0.047, so it sways: k = √(0.6032/0.104) = 2.408 and le/D = 14.98.
    assert moment_knm(storey_stiffness_kn_m=2e4) == pytest.approx(20.6 + 225e-3 * 14.98**2, 1e-3)


# Four 20 mm bars on each face, d = 360: about 0.87 × 415 × 1257 × (360 − 40) mm
BEAM_KNM = 145.2


@pytest.mark.parametrize(("code", "concrete_kn"), [("IS1893:2002", 73.3), ("IS1893:2016", 0)])
def test_capacity_shear_of_a_beam_by_hand(code, concrete_kn):
    actions = BeamActions(
        brief=brief(code=code),
        combinations=[LoadCombination("1.5(D+L)", 1.5, 1.5)],
        hogging_knm=np.zeros((1, 1)),
        sagging_knm=np.zeros((1, 1)),
        shear_kn=np.array([[50.0]]),
        clear_spans_m=np.array([4.5]),
        dead_kn_m=np.array([30.0]),
        live_kn_m=10.0,
    )
    checks = named(find_code(code).stirrup_checks(actions, beam(400, 4, 4), TIES, True))
    assert checks["shear"].demand == pytest.approx(108 + 1.4 * 2 * BEAM_KNM / 4.5, rel=0.01)
    # 0.87 × 415 × 100.5 × 360/100, and τc = 0.679 MPa at 1.16% steel
    assert checks["shear"].capacity == pytest.approx(130.7 + concrete_kn, rel=0.01)
    assert checks["hoop spacing"].capacity == (90 if code == "IS1893:2016" else 100)


def test_confinement_and_capacity_shear_of_a_column_by_hand():
    ties = Ties(diameter_mm=10, spacing_mm=100, legs_along_depth=3, legs_along_width=3)

    def checks(code, side_mm, at_ends=True, **changes):
        actions = column_actions(code, **changes)
        return named(find_code(code).tie_checks(actions, column(side_mm), ties, at_ends))

    # A core of 340 mm: 0.18 × 100 × 170 × 25/415 × (400²/340² − 1)
    assert checks("IS1893:2002", 400)["confining leg"].demand == pytest.approx(70.8, abs=0.1)
    # A core of 540 mm: 0.05 × 100 × 270 × 25/415 governs, but only since 2016.
    assert checks("IS1893:2016", 600)["confining leg"].demand == pytest.approx(81.3, abs=0.1)
    assert checks("IS1893:2002", 600)["confining leg"].demand == pytest.approx(68.7, abs=0.1)
    hinged_kn = 1.4 * 2 * BEAM_KNM / 3.2
    assert checks("IS1893:2002", 400)["shear"].demand == pytest.approx(hinged_kn, rel=0.02)
    assert "confining leg" not in checks("IS1893:2002", 400, False)
    assert "confining leg" in checks("IS1893:2002", 400, False, in_open_storey=True)
    assert "confining leg" in checks("IS1893:2002", 400, False, contraflexure=np.full(3, 0.8))


def test_strong_columns_came_in_2016():
    def checks(code, **changes):
        return named(find_code(code).column_checks(column_actions(code, **changes), column(400)))

    assert "strong column at the head" not in checks("IS1893:2002")
    head = "strong column at the head"
    assert checks("IS1893:2016")[head].demand == pytest.approx(1.4 * BEAM_KNM, rel=0.02)
    assert checks("IS1893:2016", at_roof=True)[head].demand == pytest.approx(2.8 * BEAM_KNM, 0.02)
    assert head not in checks("IS1893:2016", at_roof=True, brief=brief(5, code="IS1893:2016"))
