"""From a frame to its structural model: the joints, and the rule for each kind of element."""

from collections.abc import Iterator, Sequence

import numpy as np

from seisrel.buildings import AnyFrame, Frame, SpaceFrame
from seisrel.buildings.internal import floor_masses_t, infill_panels, plan_grid
from seisrel.modelling._corners import floor_corners
from seisrel.modelling._elements import InfillStruts
from seisrel.modelling._fibres import Mesh
from seisrel.modelling._materials import strut
from seisrel.modelling._member_assembly import fibre_members
from seisrel.modelling._structure import Floor, Node, StructuralModel
from seisrel.units import FloatArray


def assemble(frame: AnyFrame, mesh: Mesh) -> StructuralModel:
    """There is no rigid diaphragm: it would prestress the beams."""
    nodes, floors = _joints(frame)
    members = tuple(fibre_members(frame, floors, mesh))
    return StructuralModel(
        axes=2 if isinstance(frame, SpaceFrame) else 1,
        storey_heights_m=tuple(frame.storey_heights_m),
        nodes=nodes,
        floors=floors,
        elements=tuple(sorted(members, key=lambda each: each.kind != "column")),
        infill=tuple(_infill_struts(frame, floors)),
        members=members,
        damping_ratio=frame.properties.damping_ratio,
        corners=floor_corners(frame) if isinstance(frame, SpaceFrame) else None,
    )


def _joints(frame: AnyFrame) -> tuple[tuple[Node, ...], tuple[Floor, ...]]:
    nodes: list[Node] = []
    floors, masses_t = [], floor_masses_t(frame)
    for level, height_m in enumerate(frame.floor_levels_m.tolist()):
        plan_m = _plan_m(frame, level)
        floors.append(_floor(frame, range(len(nodes), len(nodes) + len(plan_m)), plan_m))
        nodes += [
            Node(
                place_m=(*place_m, height_m),
                mass_t=float(masses_t[level - 1][joint]) if level else 0.0,
                is_fixed=not level,
            )
            for joint, place_m in enumerate(plan_m.tolist())
        ]
    return tuple(nodes), tuple(floors)


def _plan_m(frame: AnyFrame, level: int) -> FloatArray:
    """Joints × axes."""
    if isinstance(frame, Frame):
        return frame.column_lines_m[:, None]
    return plan_grid(frame).places_m(max(level - 1, 0))


def _floor(frame: AnyFrame, nodes: Sequence[int], plan_m: FloatArray) -> Floor:
    if isinstance(frame, Frame):
        middle = nodes[frame.bays // 2]
        return Floor(nodes=tuple(nodes), middle=middle, control_nodes=(middle,))
    middle = nodes[int(np.hypot(*(plan_m - plan_m.mean(axis=0)).T).argmin())]
    # One on each side, since a floor that twists can move back on the other.
    return Floor(nodes=tuple(nodes), middle=middle, control_nodes=(nodes[0], nodes[-1]))


def _infill_struts(frame: AnyFrame, floors: Sequence[Floor]) -> Iterator[InfillStruts]:
    for panel in infill_panels(frame):
        height_m = frame.storey_heights_m[panel.storey]
        below, above = floors[panel.storey].nodes, floors[panel.storey + 1].nodes
        yield InfillStruts(
            storey=panel.storey,
            axis=panel.axis,
            rising=(below[panel.feet[0]], above[panel.heads[1]]),
            falling=(below[panel.feet[1]], above[panel.heads[0]]),
            law=strut(panel.backbone, panel.width_m, height_m),
            slope=height_m / panel.width_m,
            stiffness_kn_m=panel.backbone.elastic_stiffness_kn_m,
        )
