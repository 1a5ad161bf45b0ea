"""IS 456:2000: limit-state checks of beams and columns."""

import math
from collections.abc import Iterator

import numpy as np

from seisrel.buildings import Section, Ties
from seisrel.design._brief import DesignBrief
from seisrel.design._code import BeamActions, Check, ColumnActions, largest
from seisrel.design._interaction import (
    HOGGING,
    SAGGING,
    Materials,
    interaction_diagram,
    tension_steel,
)
from seisrel.units import M_PER_MM, FloatArray

_STEEL_MODULUS_MPA = 200_000.0
_MILD_STEEL_MPA = 250
# Fig. 23A: shares of the design strength, and the inelastic strain at each.
_COLD_WORKED = ((0.8, 0), (0.85, 1e-4), (0.9, 3e-4), (0.95, 7e-4), (0.975, 1e-3), (1.0, 2e-3))
_TABLE_15 = ((250, 415, 500), (300, 180, 150))
_TABLE_20 = ((15, 20, 25, 30, 35, 40), (2.5, 2.8, 3.1, 3.5, 3.7, 4.0))
_STRONGEST_STIRRUP_MPA = 415
_SWAY_INDEX, _SLENDER = 0.04, 12


def design_materials(fck_mpa: float, fyk_mpa: float) -> Materials:
    """Cl. 38.1, Figs. 21 and 23."""
    points = ((1.0, 0.0),) if fyk_mpa <= _MILD_STEEL_MPA else _COLD_WORKED
    design_mpa = fyk_mpa / 1.15
    return Materials(
        concrete_mpa=0.67 * fck_mpa / 1.5,
        steel_strains=tuple(share * design_mpa / _STEEL_MODULUS_MPA + e for share, e in points),
        steel_mpa=tuple(share * design_mpa for share, _ in points),
    )


def materials(brief: DesignBrief) -> Materials:
    return design_materials(brief.fck_mpa, brief.fyk_mpa)


def concrete_shear_mpa(fck_mpa: float, steel_percent: float) -> float:
    """Table 19, by the expression of SP 24 from which it was computed."""
    fck_mpa = min(fck_mpa, 40)
    beta = max(0.8 * fck_mpa / (6.89 * min(max(steel_percent, 0.15), 3)), 1)
    return 0.85 * math.sqrt(0.8 * fck_mpa) * (math.sqrt(1 + 5 * beta) - 1) / (6 * beta)


def beam_checks(actions: BeamActions, section: Section) -> Iterator[Check]:
    fyk_mpa = actions.brief.fyk_mpa
    for name, face, bending, moments_knm in (
        ("hogging", "top", HOGGING, actions.hogging_knm),
        ("sagging", "bottom", SAGGING, actions.sagging_knm),
    ):
        area_mm2, depth_mm = tension_steel(section, bending)
        yield Check(
            f"least {face} steel",
            "IS 456 cl. 26.5.1.1(a)",
            0.85 * section.width_mm * depth_mm / fyk_mpa,
            area_mm2,
            "mm²",
            "0.85·b·d/fy",
        )
        curve, at = (
            interaction_diagram(section, materials(actions.brief), bending),
            largest(moments_knm),
        )
        neutral_mm = curve.neutral_axis_at(0)
        yield Check(
            f"{name} moment",
            "IS 456 cl. 38.1",
            float(moments_knm[at]),
            float(curve.moment_at(0)),
            "kN·m",
            f"{_origin(actions, at)}; Ast = {area_mm2:.0f} mm², "
            f"Asc = {section.steel_area_mm2 - area_mm2:.0f} mm², d = {depth_mm:.0f} mm, "
            f"xu = {neutral_mm:.0f} mm",
        )
        yield Check(
            f"neutral axis in {name}",
            "IS 456 cl. 38.1(f)",
            neutral_mm,
            0.0035 / (0.0055 + 0.87 * fyk_mpa / _STEEL_MODULUS_MPA) * depth_mm,
            "mm",
            "xu,max = 0.0035·d/(0.0055 + 0.87·fy/Es)",
        )
        limit_mm2 = 0.04 * section.area_mm2
        yield Check(
            f"most {face} steel", "IS 456 cl. 26.5.1.1(b)", area_mm2, limit_mm2, "mm²", "0.04·b·D"
        )
        row = [bar for bar in section.bars if bending * bar.y_mm < 0]
        yield Check(
            f"gap between {face} bars",
            "IS 456 cl. 26.3.3, Table 15",
            row[1].x_mm - row[0].x_mm - row[0].diameter_mm,
            float(np.interp(fyk_mpa, *_TABLE_15)),
            "mm",
        )


def largest_shear(actions: BeamActions | ColumnActions) -> tuple[float, str]:
    at = largest(actions.shear_kn)
    return float(actions.shear_kn[at]), _origin(actions, at)


def _origin(actions: BeamActions | ColumnActions, at: tuple[int, int]) -> str:
    """The names of a combination and a member."""
    return f"{actions.combinations[at[0]].name}, {actions.name(at[1])}"


def axial_shear_factor(actions: ColumnActions, section: Section) -> float:
    """Cl. 40.2.2 at the lightest axial load. Concrete in tension is given no shear."""
    stress_mpa = 1e3 * float(actions.axial_kn.min()) / section.area_mm2
    return min(1 + 3 * stress_mpa / actions.brief.fck_mpa, 1.5) if stress_mpa >= 0 else 0.0


def shear_checks(
    brief: DesignBrief,
    section: Section,
    ties: Ties,
    shear: tuple[float, str],
    concrete_factor: float,
    clause: str = "IS 456 cl. 40.4",
) -> Iterator[Check]:
    """`shear` is the force and where it comes from. The weaker face's steel and depth are used."""
    faces = [tension_steel(section, bending) for bending in (SAGGING, HOGGING)]
    area_mm2, depth_mm = np.min(faces, axis=0).tolist()
    web_mm2 = section.width_mm * depth_mm
    percent = 100 * area_mm2 / web_mm2
    concrete_mpa = concrete_shear_mpa(brief.fck_mpa, percent)
    legs_mm2 = ties.legs_along_depth * ties.leg_area_mm2
    concrete_kn = concrete_factor * concrete_mpa * web_mm2 / 1e3
    ties_kn = _stirrup_mpa(brief) * legs_mm2 * depth_mm / ties.spacing_mm / 1e3
    yield Check(
        "shear",
        clause,
        shear[0],
        concrete_kn + ties_kn,
        "kN",
        f"{shear[1]}; δ·τc·b·d + 0.87·fy·Asv·d/sv = {concrete_kn:.0f} + {ties_kn:.0f}, with "
        f"δ = {concrete_factor:.2f}{'' if concrete_factor else ' (the concrete is not counted)'}, "
        f"τc = {concrete_mpa:.2f} MPa at pt = {percent:.2f}%, "
        f"d = {depth_mm:.0f} mm",
    )
    limit_mpa = float(np.interp(brief.fck_mpa, *_TABLE_20))
    stress_mpa = 1e3 * shear[0] / web_mm2
    yield Check(
        "shear stress", "IS 456 cl. 40.2.3, Table 20", stress_mpa, limit_mpa, "MPa", "Vu/(b·d)"
    )


def stirrup_checks(brief: DesignBrief, section: Section, ties: Ties) -> Iterator[Check]:
    limit_mm = min(0.75 * effective_depth_mm(section), 300)
    yield Check(
        "stirrup spacing", "IS 456 cl. 26.5.1.5", ties.spacing_mm, limit_mm, "mm", "0.75·d, 300"
    )
    yield Check(
        "least stirrups",
        "IS 456 cl. 26.5.1.6",
        0.4 * section.width_mm * ties.spacing_mm / _stirrup_mpa(brief),
        ties.legs_along_depth * ties.leg_area_mm2,
        "mm²",
        "0.4·b·sv/(0.87·fy)",
    )


def _stirrup_mpa(brief: DesignBrief) -> float:
    return 0.87 * min(brief.fyk_mpa, _STRONGEST_STIRRUP_MPA)


def column_checks(actions: ColumnActions, section: Section) -> Iterator[Check]:
    percent = 100 * section.steel_area_mm2 / section.area_mm2
    yield Check("least steel", "IS 456 cl. 26.5.3.1(a)", 0.8, percent, "%")
    curve = interaction_diagram(section, materials(actions.brief))
    axial_kn = actions.axial_kn
    for name, demand_kn, capacity_kn in (
        ("compression", axial_kn.max(), curve.axial_kn[-1]),
        ("tension", -axial_kn.min(), -curve.axial_kn[0]),
    ):
        if demand_kn > 0:
            yield Check(name, "IS 456 cl. 39.1", float(demand_kn), float(capacity_kn), "kN")
    yield _bending_check(actions, section, curve.moment_at(axial_kn))
    yield Check("most steel", "IS 456 cl. 26.5.3.1(a), note", percent, 4, "%")
    gap_mm = float(np.diff(list(section.bar_layers())).max())
    yield Check("bar spacing", "IS 456 cl. 26.5.3.1(g)", gap_mm, 300, "mm")
    height_mm = actions.clear_height_m / M_PER_MM
    yield Check(
        "unsupported length", "IS 456 cl. 25.3.1", height_mm, 60 * section.width_mm, "mm", "60·b"
    )


def least_eccentricity_m(clear_height_m: float, depth_m: float) -> float:
    """Cl. 25.4."""
    return max(clear_height_m / 500 + depth_m / 30, 0.02)


def sway_length_factor(foot: FloatArray, head: FloatArray) -> FloatArray:
    """Annex E, Fig. 27, by the expression of Wood (1974) from which it was drawn."""
    both, product = foot + head, foot * head
    return np.sqrt((1 - 0.2 * both - 0.12 * product) / (1 - 0.8 * both + 0.6 * product))


def _bending_check(actions: ColumnActions, section: Section, strengths_knm: FloatArray) -> Check:
    depth_m, compression_kn = section.depth_mm * M_PER_MM, np.maximum(actions.axial_kn, 0)
    eccentricity_m = least_eccentricity_m(actions.clear_height_m, depth_m)
    # Annex E-2, with the heaviest combination. A storey that does not sway keeps its clear height.
    index = actions.axial_kn.sum(axis=1).max() / (actions.storey_stiffness_kn_m * actions.height_m)
    factor = float(sway_length_factor(*actions.fixities).mean()) if index > _SWAY_INDEX else 1.0
    slenderness = factor * actions.clear_height_m / depth_m
    # Cl. 39.7.1, without the reduction that cl. 39.7.1.1 allows
    added_knm = compression_kn * depth_m / 2000 * slenderness**2 * (slenderness >= _SLENDER)
    demands_knm = np.maximum(actions.moment_knm, compression_kn * eccentricity_m) + added_knm
    clause, crossed = "IS 456 cl. 39.5, 25.4 and 39.7.1", actions.cross_moment_knm
    if crossed is not None:
        powers = _biaxial_powers(actions, section)
        demands_knm = (demands_knm**powers + (crossed + added_knm) ** powers) ** (1 / powers)
    at = largest(demands_knm / np.maximum(strengths_knm, 1e-9))
    load_kn, strength_kn = actions.axial_kn[at], actions.brief.fck_mpa * section.area_mm2 / 1e3
    both_ways = ""
    if crossed is not None:
        clause = clause.replace("39.5", "39.6")
        both_ways = (
            f"; with M′ = {crossed[at]:.1f} plus Ma about the other axis, as (M^α + M′^α)^(1/α) "
            f"with α = {powers[at]:.2f}"
        )
    return Check(
        "bending with axial load",
        clause,
        float(demands_knm[at]),
        float(strengths_knm[at]),
        "kN·m",
        f"{_origin(actions, at)}; Pu = {load_kn:.0f} kN; "
        f"the larger of Mu = {actions.moment_knm[at]:.1f} and Pu·emin = {compression_kn[at]:.0f} × "
        f"{eccentricity_m:.3f}, plus Ma = {added_knm[at]:.1f} (Q = {index:.3f}, le = {factor:.2f} "
        f"× {actions.clear_height_m:.3f} m, le/D = {slenderness:.1f}){both_ways}. "
        "For the SP 16 charts: "
        f"Pu/(fck·b·D) = {load_kn / strength_kn:.3f}, p/fck = "
        f"{100 * section.steel_area_mm2 / section.area_mm2 / actions.brief.fck_mpa:.3f}, d′/D = "
        f"{1 - effective_depth_mm(section) / section.depth_mm:.2f} give Mu/(fck·b·D²) = "
        f"{strengths_knm[at] / strength_kn / depth_m:.3f}",
    )


def _biaxial_powers(actions: ColumnActions, section: Section) -> FloatArray:
    """Cl. 39.6, for a section that is equally strong about both axes."""
    brief, steel_mm2 = actions.brief, section.steel_area_mm2
    squash_n = (
        0.45 * brief.fck_mpa * (section.area_mm2 - steel_mm2) + 0.75 * brief.fyk_mpa * steel_mm2
    )
    return np.asarray(np.interp(1e3 * actions.axial_kn / squash_n, (0.2, 0.8), (1, 2)))


def tie_checks(section: Section, ties: Ties) -> Iterator[Check]:
    clause = "IS 456 cl. 26.5.3.2(c)"
    limit_mm = min(section.width_mm, 16 * thinnest_bar_mm(section), 300)
    yield Check("tie spacing", clause, ties.spacing_mm, limit_mm, "mm", "b, 16·db, 300")
    least_mm = max(thickest_bar_mm(section) / 4, 6)
    yield Check("tie diameter", clause, least_mm, ties.diameter_mm, "mm", "db/4, 6")


def effective_depth_mm(section: Section) -> float:
    return min(tension_steel(section, bending)[1] for bending in (SAGGING, HOGGING))


def thinnest_bar_mm(section: Section) -> float:
    return min(bar.diameter_mm for bar in section.bars)


def thickest_bar_mm(section: Section) -> float:
    return max(bar.diameter_mm for bar in section.bars)
