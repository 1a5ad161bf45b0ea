"""The capacity spectrum, on curves whose answers can be worked by hand."""

import math
from dataclasses import replace

import pytest

from seisrel.damage import PushoverCurve, performance_point
from seisrel.design import code_spectrum

G = 9.80665
ONE_FLOOR = {"masses_t": [100], "mode": [1]}


def medium_soil(pga_g):
    shape = code_spectrum("IS1893:2016", "medium")
    return replace(shape, sa_g=pga_g * shape.sa_g)


def plastic(strength_g, yield_m, last_m):
    return PushoverCurve(roof_m=[0, yield_m, last_m], shear_kn=[0, *[100 * G * strength_g] * 2])


def test_an_elastic_building_moves_by_its_spectral_displacement_times_its_participation():
    # Two floors of 50 t with a mode of (0.5, 1): Γ = 1.2, and the modal mass is 90 t.
    stiffness = 90 * (2 * math.pi) ** 2 / 1.2
    curve = PushoverCurve(roof_m=[0, 0.5, 1], shear_kn=[0, stiffness / 2, stiffness])
    point = performance_point(
        curve, medium_soil(0.2), masses_t=[50, 50], mode=[1, 2], behaviour="A"
    )
    assert (point.period_s, point.damping_ratio) == pytest.approx((1, 0.05))
    assert point.roof_m == pytest.approx(1.2 * 0.2 * 1.36 * G / (2 * math.pi) ** 2, rel=1e-3)


@pytest.mark.parametrize(
    ("behaviour", "hysteretic", "effective", "of_tail"),
    # ATC-40 Table 8-3
    [("A", 25, 28, 0.57), ("A", 35, 35, 0.52), ("B", 25, 22, 0.63), ("C", 35, 17, 0.70)],
)
def test_a_yielding_building_meets_the_tabulated_reduction(
    behaviour, hysteretic, effective, of_tail
):
    roof_m = 0.03 / (1 - hysteretic / 63.7)
    period_s = 2 * math.pi * math.sqrt(roof_m / (0.1 * G))
    spectrum = medium_soil(0.1 * period_s / (1.36 * of_tail))
    point = performance_point(plastic(0.1, 0.03, 0.5), spectrum, **ONE_FLOOR, behaviour=behaviour)
    assert point.roof_m == pytest.approx(roof_m, rel=0.015)
    assert 100 * point.damping_ratio == pytest.approx(effective, abs=0.6)


def test_the_plateau_is_reduced_no_further_than_its_floor():
    # 2.5 × 0.56 × 0.3 g is 0.42 g, however much a stiff building of type C yields.
    spectrum, kind = medium_soil(0.3), ONE_FLOOR | {"behaviour": "C"}
    assert performance_point(plastic(0.41, 0.001, 0.03), spectrum, **kind) is None
    assert performance_point(plastic(0.43, 0.001, 0.03), spectrum, **kind).period_s < 0.55
