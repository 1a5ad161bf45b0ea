from itertools import product

import openseespy.opensees as ops

from seisrel.simulation import BuiltModel


def build(values):
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.uniaxialMaterial("Steel02", 1, values["fy"], 200000.0, 0.02)
    ops.section("Fiber", 1, "-GJ", 1e13)
    for y, z in product((-60.0, -20.0, 20.0, 60.0), repeat=2):
        ops.fiber(y, z, 1600.0, 1)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    for tag, (x, z) in enumerate(product((0.0, 6000.0), (0.0, 4000.0)), start=1):
        ops.node(tag, x, 0.0, z)
        ops.node(10 + tag, x, 3000.0, z)
        ops.fix(tag, 1, 1, 1, 1, 1, 1)
        ops.element("forceBeamColumn", tag, tag, 10 + tag, 1, 1)
    ops.node(99, 3600.0, 3000.0, 2000.0, "-mass", 30.0, 0.0, 30.0, 0.0, 1.3e8, 0.0)
    ops.fix(99, 0, 1, 0, 1, 0, 1)
    ops.rigidDiaphragm(2, 99, 11, 12, 13, 14)
    ops.constraints("Transformation")
    ops.eigen("-fullGenLapack", 3)
    ops.modalDamping(0.04)
    return BuiltModel(
        floor_nodes=[3, 13], storey_heights=[3000], gravity=9810, period_s=0.53, direction=3
    )
