import openseespy.opensees as ops

from seisrel.simulation import BuiltModel


def build(values):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for floor, level in enumerate((0.0, 3.5, 6.5)):
        for line, x in ((1, 0.0), (2, 5.0)):
            ops.node(10 * floor + line, x, level, "-mass", 15.0 * bool(floor), 0.0, 0.0)
    ops.fixY(0.0, 1, 1, 1)
    ops.uniaxialMaterial("Steel01", 1, values["My"], 60000.0, 0.02)
    ops.uniaxialMaterial("Elastic", 2, 4e6)
    ops.section("Aggregator", 1, 2, "P", 1, "Mz")
    ops.section("Elastic", 2, 2.5e7, 0.16, 0.0024)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    ops.beamIntegration("HingeRadau", 1, 1, 0.3, 1, 0.3, 2)
    ops.beamIntegration("Legendre", 2, 1, 3)
    for line in (1, 2):
        ops.element("forceBeamColumn", line, line, 10 + line, 1, 1)
        ops.element("dispBeamColumn", 2 + line, 10 + line, 20 + line, 1, 2)
    for tag, left in ((5, 11), (6, 21)):
        ops.element("elasticBeamColumn", tag, left, left + 1, 0.15, 2.5e7, 0.003, 2)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", 5, 6, "-type", "-beamUniform", -58.86)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.25)
    ops.analysis("Static")
    assert ops.analyze(4) == 0
    ops.rayleigh(0.9, 0.0, 0.001, 0.0)
    return BuiltModel(floor_nodes=[1, 11, 21], storey_heights=[3.5, 3], gravity=9.81, period_s=0.45)
