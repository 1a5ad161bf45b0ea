import functools
import textwrap
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st

from seisrel.design import Scheme, _codes, design_frame
from seisrel.design._schemes import UnmagnifiedDesign, apply_rule
from seisrel.design._trial import DEAD, LATERAL
from seisrel.errors import InputError
from tests.design.independent import analysed, strength_knm, utilisations
from tests.support import BRICK, GRAVITY_ONLY, brief, column, seeded

UNEVEN = {"bay_widths_m": [3.5, 6], "storey_heights_m": [4.2, 3, 3]}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


# A design takes about a second, so tests share them.
designed = functools.cache(design_frame)


def scheme_by(rule, building):
    """The rule's factors, without the design for them."""
    base = designed(building)
    plain = UnmagnifiedDesign(
        brief=building, frame=base.frame, floor_forces_kn=base.floor_forces_kn
    )
    return apply_rule(rule, plain)[0]


def assert_sound(design):
    # The second opinion takes the steel's curve from a table of three figures.
    assert max(utilisations(design).values()) <= 1.003
    assert all(check.passes for checks in design.checks.values() for check in checks)


def assert_no_weaker(larger, smaller):
    assert_sound(larger)
    for (weaker, *_), (stronger, *_) in zip(
        smaller.frame.columns, larger.frame.columns, strict=True
    ):
        assert stronger.depth_mm >= weaker.depth_mm
        for axial_kn in np.linspace(0, 0.4, 5) * 25 * weaker.area_mm2 / 1e3:
            assert strength_knm(stronger, 25, axial_kn) >= 0.998 * strength_knm(
                weaker, 25, axial_kn
            )


@pytest.mark.stack
def test_member_forces_agree_with_opensees():
    design = design_frame(brief(3, code="IS1893:2016", **UNEVEN))
    ours = design._trial.forces
    for case, factors in ((DEAD, (1, 0, 0)), (LATERAL, (0, 0, 1))):
        theirs, drifts = analysed(design, *factors)
        assert ours.drifts[case] == pytest.approx(drifts, rel=1e-6)
        for (is_beam, *place), (axial, shear, start, _, end_shear, end) in theirs.items():
            at = (case, *place)
            if is_beam:
                found = [*ours.beam_shears_kn[at], *ours.beam_moments_knm[at]]
                assert found == pytest.approx([shear, -end_shear, -start, end], abs=1e-5)
            else:
                found = [ours.column_axial_kn[at], ours.column_shear_kn[at]]
                found += list(ours.column_moments_knm[at])
                assert found == pytest.approx([axial, shear, -start, end], abs=1e-5)


@pytest.mark.parametrize(
    "rule",
    [
        "IS1893:2002",
        *map(slow, ("Eurocode8", "SI413", "Bulgaria", "Scarlet", "lower-half-2.5", "lower-half-3")),
    ],
)
def test_every_named_scheme_passes_a_separate_check(rule):
    design = designed(brief(), rule)
    assert design.scheme == scheme_by(rule, brief())
    assert_sound(design)
    assert utilisations(design)["column"] > 0.85


@pytest.mark.stack
def test_a_design_with_no_factor_passes_the_separate_check_and_fails_it_with_one():
    design = designed(brief())
    assert_sound(design)
    assert utilisations(design)["column"] > 0.85
    assert utilisations(replace(design, scheme=Scheme([1.5])))["column"] > 1.1


@st.composite
def briefs(draw):
    storeys = draw(st.integers(1, 5))
    widths = draw(st.lists(st.sampled_from([4, 5, 6]), min_size=1, max_size=3))
    return brief(
        storeys,
        bay_widths_m=widths,
        storey_heights_m=[draw(st.sampled_from([3.2, 4.2]))] + [3.2] * (storeys - 1),
        infill=[[None] * len(widths)] + [[BRICK] * len(widths)] * (storeys - 1),
        floor_weights_kn=[draw(st.sampled_from([25, 40])) * sum(widths)] * storeys,
        code=draw(st.sampled_from(["IS1893:2002", "IS1893:2016"])),
        zone=draw(st.sampled_from(["II", "IV", "V"])),
    )


@pytest.mark.slow
@seeded(20)
@given(briefs(), st.floats(1, 2.5), st.floats(0, 0.7), st.integers(1, 3), st.booleans())
def test_a_larger_factor_never_gives_a_weaker_column(building, factor, more, storeys, beams):
    smaller, larger = (
        design_frame(building, Scheme([each] * min(storeys, building.storeys), beams))
        for each in (factor, factor + more)
    )
    assert_no_weaker(larger, smaller)


def test_a_factor_on_the_open_storey_weakens_no_column():
    assert_no_weaker(designed(brief(), "IS1893:2002", beams=False), designed(brief()))


def test_gravity_design_is_lighter_and_undetailed():
    old = design_frame(brief(smallest_column_mm=230, beam_width_mm=230, **GRAVITY_ONLY))
    assert_sound(old)
    assert old.base_shear_kn == 0
    assert not old.frame.seismic_detailing
    assert old.frame.columns[0][0].end_ties is None
    seismic = designed(brief()).frame
    assert old.frame.columns[0][0].steel_area_mm2 < seismic.columns[0][0].steel_area_mm2
    with pytest.raises(InputError, match="no earthquake forces to multiply"):
        design_frame(old.brief, Scheme([2]))


def test_drift_governs_where_strong_steel_would_allow_slim_members():
    design = design_frame(brief(6, code="IS1893:2016", fyk_mpa=550, fck_mpa=40, period=None))
    assert 0.0037 < analysed(design, 0, 0, 1)[1].max() <= 0.004


@pytest.mark.parametrize(
    ("rule", "storeys", "expected"),
    [
        ("IS1893:2002", 4, Scheme([2.5], beams=True)),
        ("Bulgaria", 4, Scheme([3])),
        ("SI413", 4, Scheme([3, 3])),
        ("Scarlet", 4, Scheme([1.86, 1.86])),
        slow("Scarlet", 6, Scheme([1.86, 1.86])),
        # 1.86 + 1.42 × 2/14, rounded up
        slow("Scarlet", 8, Scheme([2.07, 2.07])),
        ("lower-half-2.5", 3, Scheme([2.5, 2.5])),
        ("lower-half-3", 2, Scheme([3])),
    ],
)
def test_named_rules(rule, storeys, expected):
    assert scheme_by(rule, brief(storeys)) == expected


def test_eurocode_8_by_hand():
    side_m = designed(brief()).frame.columns[1][0].depth_mm / 1000
    infill_kn = 2 * 1.3 * 200 * 0.23 * (5 - side_m)
    assert scheme_by("Eurocode8", brief()).factors == pytest.approx(
        [1 + infill_kn / 163], abs=0.011
    )
    assert scheme_by("Eurocode8", brief(2)).factors == (5,)


def test_a_rule_for_an_open_storey_needs_one():
    with pytest.raises(InputError, match="no infill under one that has some"):
        design_frame(brief(2, infill=()), "Bulgaria")


def test_beams_grow_only_when_the_factor_is_theirs_too():
    alone, both = designed(brief(), "IS1893:2002", beams=False), designed(brief(), "IS1893:2002")
    plain = designed(brief()).frame.beams[0][0]
    assert alone.frame.beams[0][0].depth_mm == plain.depth_mm
    assert strength_knm(both.frame.beams[0][0], 25, 0, -1) > 1.5 * strength_knm(plain, 25, 0, -1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"largest_column_mm": 450},
            r"the columns of storey 1 cannot be designed within largest_column_mm = 450: bending "
            r"with axial load \(IS 456 cl\. 39\.5",
        ),
        (
            {"deepest_beam_mm": 300},
            r"the beams of floor 1 cannot be designed within deepest_beam_mm = 300: .*\(IS \d+",
        ),
    ],
)
def test_an_impossible_frame_names_the_member_and_the_clause(changes, message):
    with pytest.raises(InputError, match=message):
        design_frame(brief(**changes), Scheme([4]))


def test_two_open_storeys_both_get_the_factor():
    stilts = brief(3, infill=[[None] * 2] * 2 + [[BRICK] * 2])
    assert scheme_by("Bulgaria", stilts).factors == (3, 3)


def test_a_short_bay_limits_the_depth_in_2016_and_is_noted_in_2002():
    def corridor(code, width_m):
        return brief(2, code=code, bay_widths_m=[5, width_m, 5], infill=())

    advised = design_frame(corridor("IS1893:2002", 1.5))
    assert "clear span of bay 2" in " ".join(advised.notes)
    assert_sound(advised)
    with pytest.raises(InputError, match=r"clear span of bay 2 \(IS 13920.*raise beam_width_mm"):
        design_frame(corridor("IS1893:2016", 1.5))


def test_a_member_has_ties_of_one_diameter():
    frame = design_frame(brief(code="IS1893:2016"), "IS1893:2002").frame
    for row in (*frame.columns, *frame.beams):
        assert row[0].ties.diameter_mm == row[0].hinge_ties.diameter_mm


def test_another_code_is_one_module(tmp_path, monkeypatch):
    source = """
        from seisrel.design._code import Check
        from seisrel.design._codes.india import Gravity

        class Stout(Gravity):
            name = "stout"

            def column_checks(self, actions, section):
                yield Check("least side", "Stout cl. 1", 625, section.depth_mm)
                yield from super().column_checks(actions, section)

        CODES = (Stout(),)
    """
    (tmp_path / "stout.py").write_text(textwrap.dedent(source))
    monkeypatch.setattr(_codes, "__path__", [*_codes.__path__, str(tmp_path)])
    design = design_frame(brief(2, **GRAVITY_ONLY | {"code": "stout"}))
    assert design.frame.columns[1][0].depth_mm == column(625).depth_mm
