import openseespy.opensees as ops

from seisrel.simulation import BuiltModel


def build(values):
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    ops.node(1, 0.0, "-mass", values["mass_t"])
    ops.uniaxialMaterial("Steel01", 1, values["strength_kn"], 8000.0, 0.02)
    ops.element("zeroLength", 1, 0, 1, "-mat", 1, "-dir", 1)
    ops.rayleigh(1.25, 0.0, 0.0, 0.0)
    return BuiltModel(floor_nodes=[0, 1], storey_heights=[3.0], gravity=9.81, period_s=0.5)
