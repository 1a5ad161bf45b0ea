"""Quantities and regularity, which apply to any frame."""

import math
from dataclasses import replace

import pytest

from seisrel.design import Prices, StoreyRegularity, quantities, storey_regularity
from seisrel.simulation import push_storey
from tests.support import BRICK, beam, four_storeys, portal


def test_quantities_of_a_portal_by_hand():
    found = quantities(portal())
    assert found.concrete_m3 == pytest.approx(2 * 0.35**2 * 3.2 + 0.3 * 0.375 * 4.65)
    assert found.formwork_m2 == pytest.approx(2 * 1.4 * 3.2 + 1.05 * 4.65)
    # 2.466 kg/m of 20 mm bar. Column hoops: 1.464 m of 16 mm (1.578 kg/m) at 85 over 1.317 m, and
    # 1.272 m of 8 mm (0.3946 kg/m) at 175 over the rest. Stirrups: 1.302 m of 8 mm at 100.
    bars_kg = 2.466 * (2 * 8 * 3.2 + 9 * 5)
    hoops_kg = 2 * (1.464 * 1.578 * 1.317 / 0.085 + 1.272 * 0.3946 * 1.883 / 0.175)
    assert 1e3 * found.steel_t == pytest.approx(bars_kg + hoops_kg + 1.302 * 0.3946 * 46.5, 1e-3)
    prices = Prices(concrete_per_m3=7000, steel_per_t=75_000, formwork_per_m2=500, currency="INR")
    expected = 7000 * found.concrete_m3 + 75_000 * found.steel_t + 500 * found.formwork_m2
    assert found.cost(prices) == pytest.approx(expected)


def test_stiffness_of_a_portal_by_slope_deflection():
    columns, girder = 0.7 * 0.35**4 / 12 / 3.2, 0.35 * 0.3 * 0.375**3 / 12 / 5
    ratio = girder / columns
    exact = 24 * 5e6 * math.sqrt(30) * columns / 3.2**2 * (6 * ratio + 1) / (6 * ratio + 4)
    assert storey_regularity(portal())[0].stiffness_kn_m == pytest.approx(exact, rel=0.005)
    walled = portal(infill=[[BRICK]])
    backbone = walled.infill_backbone(0, 0)
    secant = backbone.forces_kn[1] / backbone.displacements_m[1]
    assert storey_regularity(walled)[0].stiffness_kn_m == pytest.approx(exact + secant, rel=0.02)


@pytest.mark.stack
def test_strength_is_near_the_pushovers():
    # Strong beams, so that the columns hinge. The formula's clear height is not in the model.
    frame = replace(four_storeys("4B"), beams=[[beam(700, 5, 5)] * 2] * 4)
    pushed_kn = push_storey(frame, 1).shear_kn.max()
    assert storey_regularity(frame)[0].strength_kn * 2.5 / 3.2 == pytest.approx(pushed_kn, rel=0.12)


def test_only_the_open_storey_is_irregular():
    open_storey, *above = storey_regularity(four_storeys("4O1"))
    assert open_storey.findings == {
        "IS1893:2002": "extremely soft, weak",
        "IS1893:2016": "soft, weak",
        "ASCE7": "extremely soft, extremely weak",
    }
    others = [*above, *storey_regularity(four_storeys("4F"))]
    assert {storey.findings["ASCE7"] for storey in others} == {"regular"}


@pytest.mark.parametrize(
    ("ratios", "findings"),
    [
        ((0.71, 0.81, 0.81), ("regular", "soft, weak", "regular")),
        ((0.69, math.nan, 1.0), ("soft", "soft", "soft")),
        ((1.0, 0.79, 0.79), ("soft, weak", "weak", "soft, weak")),
        ((1.0, 0.69, 0.64), ("extremely soft, weak", "weak", "extremely soft, extremely weak")),
        ((0.59, 1.0, 1.0), ("extremely soft", "soft", "extremely soft")),
    ],
)
def test_limits_of_each_standard(ratios, findings):
    names = ("stiffness_ratio", "stiffness_ratio_to_three", "strength_ratio")
    storey = StoreyRegularity(
        storey=1, stiffness_kn_m=1, strength_kn=1, **dict(zip(names, ratios, strict=True))
    )
    assert tuple(storey.findings.values()) == findings
