import pytest

from seisrel.assessment import (
    MemberEndResponse,
    building_index,
    member_capacities,
    park_ang_table,
)
from seisrel.workflows import MemberDamage
from tests.support import portal


def test_a_columns_capacities_by_hand():
    column = member_capacities(portal(), MemberDamage(), bar_slip=True).iloc[0]
    # Biskinis and Fardis: 3 bars against 5, 150 kN, half of 2825 mm clear, 16 mm hoops at 85.
    effectiveness = (1 - 85 / 572) ** 2 * (1 - 4 * 250**2 / (6 * 286**2))
    confinement = effectiveness * 2 * 201.06 / (350 * 85) * 470 / 30
    rotation = 0.0185 * 1.5 * 0.3 ** (150e3 / 350**2 / 30) * (0.6 * 30) ** 0.225
    rotation *= (1412.5 / 350) ** 0.35 * 25**confinement
    assert column["ultimate_rotation"] == pytest.approx(rotation, rel=1e-3)
    # A stress block gives 185 kN·m, and hardening adds to it.
    assert column["yield_moment_knm"] == pytest.approx(0.85 * 190, rel=0.05)


def test_members_roll_up_by_each_rule():
    members = member_capacities(portal(), MemberDamage(), bar_slip=True)
    members = members.assign(ultimate_rotation=0.1, yield_moment_knm=100.0)
    members = park_ang_table(
        members, MemberEndResponse((0.05, 0.01, 0.01, 0.02, 0.08, 0), (10, 0, 30, 0, 0, 0)), 0.1
    )
    assert list(members["park_ang"]) == pytest.approx([0.6, 0.4, 0.8])
    by_gravity = (150 * 0.36 + 150 * 0.16 + 300 * 0.64) / (150 * 0.6 + 150 * 0.4 + 300 * 0.8)
    for rule, expected in (("worst-column", 0.6), ("energy", 0.45), ("gravity", by_gravity)):
        assert building_index(members, rule) == pytest.approx(expected)
