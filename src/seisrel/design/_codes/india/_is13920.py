"""IS 13920, 1993 and 2016 as amended: ductile detailing and capacity design."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from seisrel.buildings import Section, Ties
from seisrel.design._brief import DesignBrief
from seisrel.design._code import BeamActions, Check, ColumnActions, DepthLimit
from seisrel.design._codes.india import _is456
from seisrel.design._interaction import (
    HOGGING,
    SAGGING,
    bending_strength_knm,
    interaction_diagram,
    tension_steel,
)
from seisrel.units import M_PER_MM, FloatArray

Edition = Literal[1993, 2016]

_OVERSTRENGTH = 1.4
_STOREYS_FOR_ROOF_WAIVER = 4


def beam_checks(edition: Edition, actions: BeamActions, section: Section) -> Iterator[Check]:
    standard, brief = f"IS 13920:{edition} cl.", actions.brief
    top_mm2, bottom_mm2 = (tension_steel(section, side)[0] for side in (HOGGING, SAGGING))
    web_mm2 = section.width_mm * _is456.effective_depth_mm(section)
    yield Check(
        "least steel on a face",
        f"{standard} 6.2.1",
        0.24 * math.sqrt(brief.fck_mpa) / brief.fyk_mpa * web_mm2,
        min(top_mm2, bottom_mm2),
        "mm²",
        "0.24·√fck/fy·b·d",
    )
    most_mm2 = max(top_mm2, bottom_mm2)
    yield Check(
        "most steel on a face", f"{standard} 6.2.2", most_mm2, 0.025 * web_mm2, "mm²", "0.025·b·d"
    )
    yield Check("bottom steel", f"{standard} 6.2.3", top_mm2 / 2, bottom_mm2, "mm²", "half the top")


def deepest_beam(edition: Edition, actions: BeamActions) -> DepthLimit:
    bay = int(actions.clear_spans_m.argmin())
    return DepthLimit(
        float(actions.clear_spans_m[bay]) / M_PER_MM / 4,
        f"IS 13920:{edition} cl. {'6.1.3' if edition == 2016 else '6.1.4'}",
        f"a quarter of the clear span of {actions.name(bay)}",
        binding=edition == 2016,
    )


def stirrup_checks(
    edition: Edition, actions: BeamActions, section: Section, ties: Ties, at_ends: bool
) -> Iterator[Check]:
    standard = f"IS 13920:{edition} cl."
    depth_mm, bar_mm = _is456.effective_depth_mm(section), _is456.thinnest_bar_mm(section)
    if not at_ends:
        limit_mm, working = depth_mm / 2, "d/2"
    elif edition == 2016:
        limit_mm, working = min(depth_mm / 4, 6 * bar_mm, 100), "d/4, 6·db, 100; over 2·d"
    else:
        limit_mm = max(min(depth_mm / 4, 8 * bar_mm), 100)
        working = "d/4, 8·db, but 100 is enough; over 2·d"
    yield Check("hoop spacing", f"{standard} 6.3.5", ties.spacing_mm, limit_mm, "mm", working)
    yield Check("hoop diameter", f"{standard} 6.3.2", 8, ties.diameter_mm, "mm")

    moments_knm = _hinge_moments_knm(actions.brief, section)
    gravity_kn = 1.2 * (actions.dead_kn_m + actions.live_kn_m) * actions.clear_spans_m / 2
    shears_kn = gravity_kn + _OVERSTRENGTH * moments_knm / actions.clear_spans_m
    bay = int(shears_kn.argmax())
    hinged = (
        float(shears_kn[bay]),
        f"hinges in {actions.name(bay)}: V of 1.2(D+L) + 1.4·(Mh + Ms)/L = "
        f"{gravity_kn[bay]:.1f} + 1.4 × {moments_knm:.1f}/{actions.clear_spans_m[bay]:.3f}",
    )
    yield from _is456.shear_checks(
        actions.brief,
        section,
        ties,
        max(hinged, _is456.largest_shear(actions)),
        # 2016 leaves all of a beam's shear to its hoops.
        concrete_factor=0.0 if edition == 2016 else 1.0,
        clause=f"{standard} 6.3.3{' and 6.3.4' if edition == 2016 else ''}, IS 456 cl. 40.4",
    )


def column_checks(edition: Edition, actions: ColumnActions, section: Section) -> Iterator[Check]:
    standard, brief = f"IS 13920:{edition} cl.", actions.brief
    if edition == 1993:
        large = max(brief.bay_widths_m) > 5 or actions.clear_height_m > 4
        working = "300 with a span over 5 m or a clear height over 4 m, and else 200"
        yield Check(
            "least side",
            f"{standard} 7.1.2",
            300 if large else 200,
            section.width_mm,
            "mm",
            working,
        )
        return
    bar_mm = max(_is456.thickest_bar_mm(beam) for beam in actions.beams if beam)
    yield Check(
        "least side",
        f"{standard} 7.1.1",
        max(300, 20 * bar_mm),
        section.width_mm,
        "mm",
        f"300, and 20 times the beams' {bar_mm:g} mm bars",
    )
    axial_kn = actions.axial_kn[actions.seismic]
    stress_mpa = 1e3 * float(axial_kn.max()) / section.area_mm2
    yield Check(
        "axial stress", f"{standard} 7.1", stress_mpa, 0.4 * brief.fck_mpa, "MPa", "0.4·fck"
    )
    strengths_knm = (
        interaction_diagram(section, _is456.materials(brief)).moment_at(axial_kn).min(axis=0)
    )
    # The two columns at a joint take half each; a roof joint has one, or is waived (cl. 7.2.1.3).
    at_roof = 0.0 if brief.storeys > _STOREYS_FOR_ROOF_WAIVER else 1.0
    at_head = np.where(actions.at_roof, at_roof, 0.5) * np.ones(len(strengths_knm))
    for end, shares in enumerate((np.full(len(at_head), 0.5), at_head)):
        if actions.beams[end] and shares.any():
            beams_knm = _joint_moments_knm(actions, end)
            line = int((shares * beams_knm / np.maximum(strengths_knm, 1e-9)).argmax())
            yield Check(
                f"strong column at the {('foot', 'head')[end]}",
                f"{standard} 7.2.1",
                float(shares[line] * _OVERSTRENGTH * beams_knm[line]),
                float(strengths_knm[line]),
                "kN·m",
                f"{actions.name(line)}: {shares[line]:g} × 1.4 × ΣMb, with ΣMb = "
                f"{beams_knm[line]:.1f}; Mc is the least over the seismic combinations",
            )


def tie_checks(
    edition: Edition, actions: ColumnActions, section: Section, ties: Ties, at_ends: bool
) -> Iterator[Check]:
    standard, brief = f"IS 13920:{edition} cl.", actions.brief
    spacing, shear = ("7.4.2", "7.5") if edition == 2016 else ("7.3.3", "7.3.4")
    yield Check(
        "hoop spacing", f"{standard} {spacing}", ties.spacing_mm, section.width_mm / 2, "mm", "b/2"
    )
    if reach := _confined_length(actions, at_ends):
        yield from _confinement_checks(edition, brief, section, ties, reach)
    beams_knm = max(float(_joint_moments_knm(actions, e).max()) for e in (0, 1) if actions.beams[e])
    hinged = (
        _OVERSTRENGTH * beams_knm / actions.height_m,
        f"hinges in the beams: 1.4·ΣMb/h = 1.4 × {beams_knm:.1f}/{actions.height_m:g}",
    )
    yield from _is456.shear_checks(
        brief,
        section,
        ties,
        max(hinged, _is456.largest_shear(actions)),
        _is456.axial_shear_factor(actions, section),
        clause=f"{standard} {shear}, IS 456 cl. 40.4",
    )


def _confined_length(actions: ColumnActions, at_ends: bool) -> str | None:
    """Cl. 7.4.1 and 7.4.3 to 7.4.5 of 1993, which 2016 keeps."""
    if actions.in_open_storey:
        return "over the whole height of an open storey"
    if np.abs(actions.contraflexure - 0.5).max() > 0.25:
        return "over the whole height, as contraflexure is outside the middle half"
    return "over the largest of D, h/6 and 450 mm" if at_ends else None


def _confinement_checks(
    edition: Edition, brief: DesignBrief, section: Section, ties: Ties, reach: str
) -> Iterator[Check]:
    standard = f"IS 13920:{edition} cl."
    if edition == 2016:
        # The limits as first published. Amendment 1 keeps only 6·db, so these satisfy both.
        limit_mm = min(section.width_mm / 4, 6 * _is456.thinnest_bar_mm(section), 100)
        clauses, working = ("7.6.1(b), first 8.1", "7.6.1(c), first 8.1"), "b/4, 6·db, 100"
    else:
        limit_mm = min(max(section.width_mm / 4, 75), 100)
        clauses, working = ("7.4.6", "7.4.8"), "b/4, from 75 to 100"
    yield Check(
        "confining spacing",
        f"{standard} {clauses[0]}",
        ties.spacing_mm,
        limit_mm,
        "mm",
        f"{working}; {reach}",
    )
    core_mm = section.width_mm - 2 * (section.cover_mm - ties.diameter_mm)
    between_legs_mm = core_mm / (ties.legs_along_depth - 1)
    gross_over_core = section.area_mm2 / core_mm**2
    share = max(0.18 * (gross_over_core - 1), 0.05 if edition == 2016 else 0)
    yield Check(
        "confining leg",
        f"{standard} {clauses[1]}",
        share * ties.spacing_mm * between_legs_mm * brief.fck_mpa / brief.fyk_mpa,
        ties.leg_area_mm2,
        "mm²",
        "0.18·s·h·fck/fy·(Ag/Ak − 1)"
        + (", at least 0.05·s·h·fck/fy" if edition == 2016 else "")
        + f", with h = {between_legs_mm:.0f} mm and Ag/Ak = {gross_over_core:.3f}",
    )


def _hinge_moments_knm(brief: DesignBrief, beam: Section) -> float:
    materials = _is456.materials(brief)
    return sum(bending_strength_knm(beam, materials, side) for side in (HOGGING, SAGGING))


def _joint_moments_knm(actions: ColumnActions, end: int) -> FloatArray:
    """What the beams can deliver to each joint of a floor: one at the edges, and two within."""
    brief, beam = actions.brief, actions.beams[end]
    assert beam is not None
    materials = _is456.materials(brief)
    one_knm = max(bending_strength_knm(beam, materials, side) for side in (HOGGING, SAGGING))
    return np.where(actions.is_inner(end), _hinge_moments_knm(brief, beam), one_knm)
