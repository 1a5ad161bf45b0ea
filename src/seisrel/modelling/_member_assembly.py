"""A frame's beams and columns as fibre elements."""

from collections.abc import Iterator, Sequence

from seisrel.buildings import AnyFrame, Frame, Properties
from seisrel.buildings.internal import (
    PlacedMember,
    floor_masses_t,
    floor_rigidity_knm2,
    placed_members,
    torsional_rigidity_knm2,
)
from seisrel.modelling._biaxial_fibres import column_fibres
from seisrel.modelling._elements import FibreMember, FibreSection
from seisrel.modelling._fibres import Fibre, Mesh
from seisrel.modelling._laws import ElasticLaw
from seisrel.modelling._structure import Floor
from seisrel.units import GRAVITY_M_S2

# By a member's axis: the local z that puts a section's depth as `Bar` describes it.
_LOCAL_Z = {None: (0.0, -1.0, 0.0), 0: (0.0, -1.0, 0.0), 1: (1.0, 0.0, 0.0)}
# Two fibres this far out stiffen a beam in plan, and add a millionth or so to its axial stiffness.
_SLAB_ARM_M, _SLAB_AREA_M2 = 1e4, 1e-9


def fibre_members(frame: AnyFrame, floors: Sequence[Floor], mesh: Mesh) -> Iterator[FibreMember]:
    """In the order of `Frame.members`. Like members share their sections."""
    is_plane = isinstance(frame, Frame)
    hinge_and_span = _plane_sections if is_plane else _space_sections
    sections: dict[object, tuple[FibreSection, ...]] = {}
    for member in placed_members(frame):
        if (alike := (member.kind, member.section, member.length_m)) not in sections:
            hinge, span = hinge_and_span(member, frame.properties, mesh)
            sections[alike] = (hinge, *[span] * (mesh.integration_points - 2), hinge)
        is_beam = member.kind == "beam"
        yield FibreMember(
            kind=member.kind,
            storey=member.storey,
            nodes=(
                floors[member.storey + is_beam].nodes[member.joints[0]],
                floors[member.storey + 1].nodes[member.joints[1]],
            ),
            sections=sections[alike],
            has_p_delta=not is_beam,
            local_z=() if is_plane else _LOCAL_Z[member.axis],
            gravity_kn_m=_gravity_kn_m(frame, member) if is_beam else 0.0,
        )


def _gravity_kn_m(frame: AnyFrame, beam: PlacedMember) -> float:
    """Each floor's weight is spread along its beams."""
    if isinstance(frame, Frame):
        weight_kn = float(floor_masses_t(frame)[beam.storey].sum()) * GRAVITY_M_S2
        return weight_kn / sum(frame.bay_widths_m)
    return beam.load_kn / beam.length_m


def _plane_sections(
    member: PlacedMember, properties: Properties, mesh: Mesh
) -> tuple[FibreSection, FibreSection]:
    return (
        FibreSection(fibres=tuple(mesh.hinge_fibres(member.section, properties, member.length_m))),
        FibreSection(fibres=tuple(mesh.span_fibres(member.section, properties))),
    )


def _space_sections(
    member: PlacedMember, properties: Properties, mesh: Mesh
) -> tuple[FibreSection, FibreSection]:
    """The slab is the beams' stiffness in plan. So a floor keeps its shape, and can lengthen."""
    modulus_mpa = properties.concrete_modulus_mpa
    if member.kind == "column":
        hinge, span = column_fibres(mesh, member.section, properties, member.length_m)
    else:
        rigidity_knm2 = floor_rigidity_knm2(member.length_m, modulus_mpa)
        law = ElasticLaw(stiffness=rigidity_knm2 / (2 * _SLAB_AREA_M2 * _SLAB_ARM_M**2))
        slab = [Fibre(0.0, _SLAB_AREA_M2, law, side * _SLAB_ARM_M) for side in (1, -1)]
        hinge, span = ([*each.fibres, *slab] for each in _plane_sections(member, properties, mesh))
    torsion_knm2 = torsional_rigidity_knm2(member.section, modulus_mpa)
    return (
        FibreSection(fibres=tuple(hinge), torsional_rigidity_knm2=torsion_knm2),
        FibreSection(fibres=tuple(span), torsional_rigidity_knm2=torsion_knm2),
    )
