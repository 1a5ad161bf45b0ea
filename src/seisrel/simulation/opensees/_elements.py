"""Each kind of element as OpenSees commands."""

import itertools
from collections.abc import Callable
from typing import Any

from seisrel.modelling import (
    Element,
    FibreMember,
    FibreSection,
    InfillStruts,
    Law,
    StructuralModel,
)
from seisrel.simulation.opensees._materials import material

# Given hundreds, a softening element can settle on a false state and pass for a collapse.
_ELEMENT_ITERATIONS = 20


class Builder:
    """Starts a new OpenSees model with the nodes of `model`, and gives out its tags.

    `nodes` has the tag of each. `tolerance` is that of a force-based element's own iterations.
    """

    def __init__(self, ops: Any, model: StructuralModel, tolerance: float) -> None:
        self.ops, self.tolerance = ops, tolerance
        self._tags = itertools.count(1)
        self._materials: dict[Law, int] = {}
        self._integrations: dict[tuple[FibreSection, ...], int] = {}
        self._transformations: dict[tuple[bool, tuple[float, ...]], int] = {}
        ops.wipe()
        ops.model("basic", "-ndm", model.axes + 1, "-ndf", model.freedoms)
        for member in model.members:
            self.transformation(member)
        self.nodes = [self.node(node.place_m) for node in model.nodes]
        for tag, node in zip(self.nodes, model.nodes, strict=True):
            if node.is_fixed:
                ops.fix(tag, *[1] * model.freedoms)
            if node.mass_t:
                ops.mass(tag, *[node.mass_t] * model.axes, *[0.0] * (model.freedoms - model.axes))

    def new_tag(self) -> int:
        return next(self._tags)

    def node(self, place_m: tuple[float, ...]) -> int:
        self.ops.node(tag := self.new_tag(), *place_m)
        return tag

    def element(self, element: Element) -> tuple[int, ...]:
        """The tags of the OpenSees elements that stand for it."""
        return ELEMENTS[type(element)](self, element)

    def material(self, law: Law) -> int:
        if law not in self._materials:
            name, *arguments = material(law)
            self._materials[law] = self.new_tag()
            self.ops.uniaxialMaterial(name, self._materials[law], *arguments)
        return self._materials[law]

    def transformation(self, member: FibreMember) -> int:
        if (alike := (member.has_p_delta, member.local_z)) not in self._transformations:
            tag = self._transformations[alike] = len(self._transformations) + 1
            self.ops.geomTransf("PDelta" if member.has_p_delta else "Linear", tag, *member.local_z)
        return self._transformations[alike]

    def integration(self, sections: tuple[FibreSection, ...]) -> int:
        if sections not in self._integrations:
            tags = {section: self._section(section) for section in dict.fromkeys(sections)}
            tag = self._integrations[sections] = self.new_tag()
            self.ops.beamIntegration("Lobatto", tag, len(sections), *map(tags.get, sections))
        return self._integrations[sections]

    def _section(self, section: FibreSection) -> int:
        materials = [self.material(fibre.law) for fibre in section.fibres]
        torsion_knm2 = section.torsional_rigidity_knm2
        torsion = () if torsion_knm2 is None else ("-GJ", torsion_knm2)
        self.ops.section("Fiber", tag := self.new_tag(), *torsion)
        for fibre, each in zip(section.fibres, materials, strict=True):
            self.ops.fiber(float(fibre.y_m), float(fibre.z_m), float(fibre.area_m2), each)
        return tag


def _fibre_member(builder: Builder, member: FibreMember) -> tuple[int, ...]:
    integration = builder.integration(member.sections)
    builder.ops.element(
        "forceBeamColumn",
        tag := builder.new_tag(),
        *(builder.nodes[node] for node in member.nodes),
        builder.transformation(member),
        integration,
        *("-iter", _ELEMENT_ITERATIONS, builder.tolerance),
    )
    return (tag,)


def _infill_struts(builder: Builder, panel: InfillStruts) -> tuple[int, ...]:
    """A truss starts unstrained when it is added, and takes no Rayleigh damping."""
    law, tags = builder.material(panel.law), (builder.new_tag(), builder.new_tag())
    for tag, ends in zip(tags, (panel.rising, panel.falling), strict=True):
        builder.ops.element("Truss", tag, *(builder.nodes[node] for node in ends), 1.0, law)
    return tags


# One of a model's `elements` must take Rayleigh damping, which a truss or a zero-length element
# does only with "-doRayleigh", 1.
ELEMENTS: dict[type, Callable[[Builder, Any], tuple[int, ...]]] = {
    FibreMember: _fibre_member,
    InfillStruts: _infill_struts,
}
