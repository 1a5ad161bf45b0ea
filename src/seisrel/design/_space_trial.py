"""A space frame of trial sizes under its design loads, and the actions on each member."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from seisrel.buildings import Section
from seisrel.buildings.internal import AXES, Point
from seisrel.design._analysis import ALONG_SPAN, storey_stiffness_kn_m
from seisrel.design._brief import DesignBrief
from seisrel.design._code import (
    BeamActions,
    Code,
    ColumnActions,
    EquivalentStaticLoads,
    LoadCombination,
)
from seisrel.design._space_analysis import LinearSpaceFrame, mean_along
from seisrel.design._space_loads import space_gravity_loads
from seisrel.units import M_PER_MM, FloatArray

# Of the forces on a column's ends, for sway along x and along y: its shear, and its two moments.
_SHEARS, _MOMENTS = (1, 2), ([5, 11], [4, 10])
# The sagging moment along a simply supported span of 1, from a load of 1 at each place on it.
_INFLUENCE = np.minimum.outer(ALONG_SPAN, ALONG_SPAN) * (
    1 - np.maximum.outer(ALONG_SPAN, ALONG_SPAN)
)


class LoadEffects(NamedTuple):
    """Member forces and interstorey drifts, with the earthquake along one axis.

    Forces on members' ends are combinations × members × 12. `without_torsion` are those of the
    unfactored earthquake on floors that cannot turn.
    """

    brief: DesignBrief
    earthquake: EquivalentStaticLoads | None
    combinations: list[LoadCombination]
    gravity_factors: FloatArray
    of_gravity: FloatArray
    of_earthquake: FloatArray
    without_torsion: FloatArray
    drifts: FloatArray
    stiffness_kn_m: FloatArray


class SpaceTrialDesign:
    """The bare building, with one column section a storey and one beam section a floor."""

    def __init__(
        self, brief: DesignBrief, code: Code, columns: Sequence[Section], beams: Sequence[Section]
    ) -> None:
        self.brief, self.code, self._grid = brief, code, brief._grid
        self.columns, self.beams = tuple(columns), tuple(beams)
        self.loads = space_gravity_loads(brief, columns, beams, code.seismic_live_shares(brief))
        self._linear = LinearSpaceFrame(
            self._grid,
            (lambda storey, _: columns[storey], lambda storey, _: beams[storey]),
            code.concrete_modulus_mpa(brief),
            code.stiffness_factors,
        )
        # The gravity cases are the dead load, and then the live load on each slab at every floor.
        self._slabs = list(product(*self._grid.bays(0)))
        self._beams_kn_m = self._on_beams()
        on_joints = np.zeros((len(self._beams_kn_m), *self._linear.unloaded().shape))
        on_joints[0] = self._linear.on_columns(self.loads.column_kn)
        of_gravity = self._linear.solve(on_joints, self._beams_kn_m)[1]
        self.along = [self._load_effects(axis, of_gravity) for axis in range(len(AXES))]
        self.earthquake = self.along[0].earthquake
        self.drifts = np.maximum(*(each.drifts for each in self.along))

    def beam_actions(self, storey: int, factor: float) -> dict[str, BeamActions]:
        """`factor` multiplies the earthquake's moments and shears."""
        rows = [row for row, (s, _) in enumerate(self._linear.beams) if s == storey]
        spans_m, by_case = self._linear.spans_m[rows], self._beams_kn_m[:, rows]
        free_knm = by_case @ _INFLUENCE * ALONG_SPAN[1] * spans_m[:, None] ** 2
        members, actions = np.add(rows, len(self._linear.columns)), {}
        for name, effects in zip(AXES, self.along, strict=True):
            forces = effects.of_gravity[:, members] + factor * effects.of_earthquake[:, members]
            ends_knm = forces[..., [5, 11]] * [-1, 1]
            moments_knm = ends_knm @ [1 - ALONG_SPAN, ALONG_SPAN]
            moments_knm += np.tensordot(effects.gravity_factors, free_knm, axes=1)
            actions[f"along {name}"] = BeamActions(
                brief=effects.brief,
                combinations=effects.combinations,
                hogging_knm=np.maximum(-ends_knm.min(axis=2), 0),
                sagging_knm=np.maximum(moments_knm.max(axis=2), 0),
                shear_kn=np.abs(forces[..., [1, 7]]).max(axis=2),
                clear_spans_m=spans_m - self.columns[storey].depth_mm * M_PER_MM,
                dead_kn_m=mean_along(by_case[0]),
                live_kn_m=mean_along(by_case[1:].sum(axis=0)),
                names=[
                    "beam " + "–".join(map(_name, each.ends)) for each in self._grid.spans(storey)
                ],
            )
        return actions

    def column_actions(
        self, storey: int, factor: float, beams: Sequence[Section]
    ) -> dict[str, ColumnActions]:
        """`factor` leaves the axial forces alone. `beams` may have newer bars than the trial's."""
        rows = [row for row, (s, _) in enumerate(self._linear.columns) if s == storey]
        points, height_m = self._grid.points(storey), self.brief.storey_heights_m[storey]
        actions = {}
        for axis, effects in enumerate(self.along):
            gravity, earthquake = effects.of_gravity[:, rows], effects.of_earthquake[:, rows]
            forces = np.abs(gravity + factor * earthquake)
            foot_knm, head_knm = effects.without_torsion[rows][:, _MOMENTS[axis]].T
            below, above = (self._joints(floor, points, axis) for floor in (storey - 1, storey))
            actions[f"along {AXES[axis]}"] = ColumnActions(
                brief=effects.brief,
                combinations=effects.combinations,
                axial_kn=(gravity + earthquake)[..., 0],
                moment_knm=forces[..., _MOMENTS[axis]].max(axis=2),
                cross_moment_knm=forces[..., _MOMENTS[1 - axis]].max(axis=2),
                shear_kn=forces[..., _SHEARS[axis]],
                height_m=height_m,
                clear_height_m=height_m - beams[storey].depth_mm * M_PER_MM,
                beams=(beams[storey - 1] if storey else None, beams[storey]),
                fixities=(below[0], above[0]),
                beams_meeting=(below[1], above[1]),
                storey_stiffness_kn_m=float(effects.stiffness_kn_m[storey]),
                contraflexure=foot_knm / (foot_knm + head_knm),
                at_roof=np.array([not self._has_column(storey + 1, point) for point in points]),
                in_open_storey=storey in self.brief.open_storeys,
                names=[f"column {_name(point)}" for point in points],
            )
        return actions

    def _on_beams(self) -> FloatArray:
        loads, grid = self.loads, self._grid
        found = np.zeros((1 + len(self._slabs), len(self._linear.beams), len(ALONG_SPAN)))
        for row, (storey, span) in enumerate(self._linear.beams):
            found[0, row] = loads.beam_kn_m[storey] + loads.infill_kn_m.get((storey, span), 0.0)
            from_end_m = np.minimum(ALONG_SPAN, 1 - ALONG_SPAN) * grid.length_m(span)
            for slab, reach_m in grid.slabs(storey, span):
                widths_m = np.minimum(from_end_m, reach_m)
                found[0, row] += loads.dead_kn_m2[storey] * widths_m
                found[1 + self._slabs.index(slab), row] = loads.live_kn_m2[storey] * widths_m
        return found

    def _load_effects(self, axis: int, of_gravity: FloatArray) -> LoadEffects:
        linear, loads = self._linear, self.loads
        brief = self.brief._turned() if axis else self.brief
        earthquake = self.code.earthquake(brief, loads.weights_kn)
        # With no earthquake, any lateral load serves to find the storeys' stiffness.
        forces_kn = np.array(earthquake.floor_forces_kn if earthquake else loads.weights_kn)
        across_m = [self._grid.size_m(storey)[1 - axis] for storey in range(brief.storeys)]
        lateral = linear.lateral(forces_kn, axis)
        held = linear.solve(lateral[None], held=True)
        free = linear.solve(np.array([lateral, linear.torques(forces_kn * across_m)]))
        displacements, on_ends = (np.concatenate(each) for each in zip(held, free, strict=True))
        drifts, eccentricities = (
            linear.corner_drifts(displacements, axis),
            self.code.design_eccentricities(),
        )

        combinations, gravity_factors, lateral_factors = [], [], []
        for each in self.code.combinations(
            brief, float((loads.live_kn_m2 / loads.dead_kn_m2).max())
        ):
            is_on = [each.loaded_bays is None or s[axis] in each.loaded_bays for s in self._slabs]
            for name, shares in (
                eccentricities.items() if each.earthquake else [("", (0.0, 0.0, 0.0))]
            ):
                combinations.append(replace(each, name=f"{each.name} {name}".strip()))
                gravity_factors.append([each.dead, *np.multiply(each.live, is_on)])
                lateral_factors.append(np.multiply(each.earthquake, shares))
        return LoadEffects(
            brief=brief,
            earthquake=earthquake,
            combinations=combinations,
            gravity_factors=np.array(gravity_factors),
            of_gravity=np.tensordot(gravity_factors, of_gravity, axes=1),
            of_earthquake=np.tensordot(lateral_factors, on_ends, axes=1),
            without_torsion=on_ends[0],
            drifts=np.abs(np.tensordot([*eccentricities.values()], drifts, axes=1)).max(
                axis=(0, 1)
            ),
            stiffness_kn_m=storey_stiffness_kn_m(
                forces_kn, drifts[0].mean(axis=0), brief.storey_heights_m
            ),
        )

    def _has_column(self, storey: int, point: Point) -> bool:
        return storey < self.brief.storeys and point in self._grid.points(storey)

    def _joints(self, floor: int, points: Sequence[Point], axis: int) -> FloatArray:
        """The fixity of each, and the number of beams along `axis` that meet there."""
        found = np.zeros((2, len(points)))
        for place, point in enumerate(points if floor >= 0 else ()):
            columns = sum(
                self.columns[storey].inertia_mm4 / self.brief.storey_heights_m[storey]
                for storey in (floor, floor + 1)
                if self._has_column(storey, point)
            )
            bays = {point[axis] - 1, point[axis]}.intersection(self._grid.bays(floor)[axis])
            beams = sum(self.beams[floor].inertia_mm4 / self._grid.widths_m[axis][b] for b in bays)
            found[:, place] = columns / (columns + beams), len(bays)
        return found


def _name(point: Point) -> str:
    """By its line along x, then that along y."""
    return f"({point[0] + 1}, {point[1] + 1})"
