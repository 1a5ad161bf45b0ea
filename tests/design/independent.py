"""A second opinion on a design that shares no code with it: OpenSees for the forces, and slices."""

import functools
import itertools
import math

import numpy as np
from scipy.optimize import brentq

from seisrel.simulation.opensees._loader import load_opensees

# SP 16 Table A, Fe415
STRAINS = [0, 0.00144, 0.00163, 0.00192, 0.00241, 0.00276, 0.00380]
STRESSES = [0, 288.7, 306.7, 324.8, 342.8, 351.8, 360.9]
COMBINATIONS = [(1.5, 1.5, 0)] + [
    (dead, live, sense * quake)
    for dead, live, quake in ((1.2, 1.2, 1.2), (1.5, 0, 1.5), (0.9, 0, 1.5))
    for sense in (1, -1)
]


@functools.cache
def strength_knm(section, fck, axial_kn, side=1):
    depth = section.depth_mm
    slices = (np.arange(400) + 0.5) / 400 * depth
    bars = np.array([depth / 2 - side * bar.y_mm for bar in section.bars])
    areas = np.array([bar.area_mm2 for bar in section.bars])

    def forces(neutral):
        top = 0.0035 if neutral <= depth else 0.002 * neutral / (neutral - 3 * depth / 7)
        strain = top * (1 - np.append(slices, bars) / neutral)
        ratio = np.clip(strain / 0.002, 0, 1)
        concrete = 0.67 / 1.5 * fck * (2 * ratio - ratio**2)
        steel = np.sign(strain[400:]) * np.interp(abs(strain[400:]), STRAINS, STRESSES)
        return np.append(concrete[:400] * section.area_mm2 / 400, (steel - concrete[400:]) * areas)

    neutral = brentq(lambda x: forces(x).sum() - 1e3 * axial_kn, 0.1, 1e3 * depth)
    return forces(neutral) @ (depth / 2 - np.append(slices, bars)) / 1e6


def tie_shear_kn(section):
    depth = section.depth_mm / 2 + max(bar.y_mm for bar in section.bars)
    ties = section.ties
    steel = 0.87 * 415 * ties.legs_along_depth * ties.leg_area_mm2 * depth / ties.spacing_mm
    # No entry of Table 19 for M25 is above 0.92 MPa, and compression adds at most half.
    return (steel + 1.5 * 0.92 * section.width_mm * depth) / 1e3


def analysed(design, dead, live, quake):
    """End forces of every column and beam, each beam's load, and the storey drifts."""
    ops, frame, brief = load_opensees(), design.frame, design.brief
    cracked = (0.7, 0.35) if brief.code == "IS1893:2016" else (1, 1)
    lines, modulus = frame.bays + 1, 5e6 * math.sqrt(brief.fck_mpa)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, (y, x) in enumerate(itertools.product(frame.floor_levels_m, frame.column_lines_m)):
        ops.node(tag, float(x), float(y))
        if tag < lines:
            ops.fix(tag, 1, 1, 1)
        else:
            ops.load(tag, quake * design.floor_forces_kn[tag // lines - 1] / lines, 0.0, 0.0)
    members = {}
    for s in range(frame.storeys):
        live_kn_m2 = brief.roof_live_load_kn_m2 if s == frame.storeys - 1 else brief.live_load_kn_m2
        live_kn_m = live_kn_m2 * brief.tributary_width_m
        counted = 0 if s == frame.storeys - 1 else 0.25 * live_kn_m
        load = dead * (frame.floor_weights_kn[s] / sum(frame.bay_widths_m) - counted)
        load += live * live_kn_m
        for kind, row in enumerate((frame.columns[s], frame.beams[s])):
            for i, section in enumerate(row):
                head, tag = (s + 1) * lines + i, len(members) + 1
                ends = (head, head + 1) if kind else (head - lines, head)
                sizes = (
                    section.area_mm2 / 1e6,
                    modulus,
                    cracked[kind] * section.inertia_mm4 / 1e12,
                )
                ops.element("elasticBeamColumn", tag, *ends, *sizes, 1)
                if kind:
                    ops.eleLoad("-ele", tag, "-type", "-beamUniform", -load)
                members[kind, s, i] = tag
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    sways = np.reshape([ops.nodeDisp(tag, 1) for tag in ops.getNodeTags()], (-1, lines)).mean(1)
    forces = {key: np.array(ops.eleResponse(tag, "localForce")) for key, tag in members.items()}
    return forces, np.diff(sways) / frame.storey_heights_m


def utilisations(design):
    """Demand over strength for each kind of check, at its worst. For Fe415 and given weights."""
    frame, fck = design.frame, design.brief.fck_mpa
    factors = design.scheme.by_storey(frame.storeys)
    quake, drifts = analysed(design, 0, 0, 1)
    found = {"drift": [drifts.max() / 0.004], "column": [], "beam": [], "shear": []}
    for dead, live, sense in COMBINATIONS:
        for (kind, s, i), gravity in analysed(design, dead, live, 0)[0].items():
            factor = factors[s] if design.scheme.beams or not kind else 1
            axial, shear, start, _, end_shear, end = gravity + sense * quake[kind, s, i] * (
                [1, factor, factor] * 2
            )
            section = (frame.columns, frame.beams)[kind][s][i]
            found["shear"].append(max(abs(shear), abs(end_shear)) / tie_shear_kn(section))
            if kind:
                along = np.linspace(0, 1, 201) * frame.bay_widths_m[i]
                moments = -start + shear * along - (shear + end_shear) / along[-1] * along**2 / 2
                found["beam"] += [
                    (side * moments).max() / strength_knm(section, fck, 0, side) for side in (1, -1)
                ]
            else:
                moment = max(abs(start), abs(end), 0.02 * axial)
                found["column"].append(moment / strength_knm(section, fck, axial))
    return {kind: max(values) for kind, values in found.items()}
