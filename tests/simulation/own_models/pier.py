import math

import openseespy.opensees as ops

from seisrel.simulation import BuiltModel


def build(values):
    fc, fy = values["fc"], values["fy"]
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 144.0)
    ops.fix(1, 1, 1, 1)
    ops.mass(2, 300 / 386.4, 1e-9, 0.0)
    ops.uniaxialMaterial("Concrete01", 1, -fc, -0.003, -0.8 * fc, -0.014)
    ops.uniaxialMaterial("Steel02", 2, fy, 29000.0, 0.01, 18.0, 0.925, 0.15)
    ops.section("Fiber", 1)
    for strip in range(12):
        ops.fiber(2.0 * strip - 11, 0.0, 48.0, 1)
    for level in (9.5, -9.5):
        ops.fiber(level, 0.0, 4 * 0.79, 2)
    ops.geomTransf("PDelta", 1)
    ops.beamIntegration("Lobatto", 1, 1, 5)
    ops.element("forceBeamColumn", 1, 1, 2, 1, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 0.0, -300.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 6)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    assert ops.analyze(10) == 0
    omega = math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    ops.rayleigh(0.0, 0.0, 0.0, 0.06 / omega)
    period_s = 2 * math.pi / omega
    return BuiltModel(floor_nodes=[1, 2], storey_heights=[144], gravity=386.4, period_s=period_s)
