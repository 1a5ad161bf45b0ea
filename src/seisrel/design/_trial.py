"""A frame of trial sizes under its design loads, and the actions on each member."""

from collections.abc import Sequence

import numpy as np

from seisrel.buildings import Section
from seisrel.design._analysis import ALONG_SPAN, LinearFrame, analyse, storey_stiffness_kn_m
from seisrel.design._brief import DesignBrief
from seisrel.design._code import BeamActions, Code, ColumnActions
from seisrel.design._loads import gravity_loads
from seisrel.design._space_trial import SpaceTrialDesign
from seisrel.units import M_PER_MM, FloatArray

# The load cases. The live load on each bay follows them.
DEAD, LATERAL, FIRST_LIVE = 0, 1, 2


class TrialDesign:
    """The bare frame, with one column section and one beam section a storey."""

    def __init__(
        self, brief: DesignBrief, code: Code, columns: Sequence[Section], beams: Sequence[Section]
    ) -> None:
        self.brief, self.code = brief, code
        self.columns, self.beams = tuple(columns), tuple(beams)
        self.loads = loads = gravity_loads(brief, columns, beams, code.seismic_live_shares(brief))
        self.earthquake = code.earthquake(brief, loads.weights_kn)
        live_over_dead = float((loads.live_kn_m[:, None] / loads.dead_kn_m).max())
        self.combinations = code.combinations(brief, live_over_dead)

        shape = (FIRST_LIVE + brief.bays, brief.storeys)
        self._beams_kn_m = np.zeros((*shape, brief.bays))
        self._beams_kn_m[DEAD] = loads.dead_kn_m
        self._beams_kn_m[FIRST_LIVE:] = np.eye(brief.bays)[:, None] * loads.live_kn_m[:, None]
        joints_kn, lateral_kn = np.zeros((*shape, brief.bays + 1)), np.zeros(shape)
        joints_kn[DEAD] = loads.column_kn[:, None]
        # With no earthquake, any lateral load serves to find the storeys' stiffness.
        lateral_kn[LATERAL] = (
            self.earthquake.floor_forces_kn if self.earthquake else loads.weights_kn
        )
        frame = LinearFrame(
            storey_heights_m=brief.storey_heights_m,
            bay_widths_m=brief.bay_widths_m,
            columns=[[section] * (brief.bays + 1) for section in columns],
            beams=[[section] * brief.bays for section in beams],
            modulus_mpa=code.concrete_modulus_mpa(brief),
            stiffness_factors=code.stiffness_factors,
        )
        self.forces = analyse(frame, self._beams_kn_m, joints_kn, lateral_kn)
        self.drifts = self.forces.drifts[LATERAL]
        self._stiffness_kn_m = storey_stiffness_kn_m(
            lateral_kn[LATERAL], self.drifts, brief.storey_heights_m
        )
        self._load_factors = np.array(
            [
                [each.dead, each.earthquake]
                + [
                    each.live * (each.loaded_bays is None or bay in each.loaded_bays)
                    for bay in range(brief.bays)
                ]
                for each in self.combinations
            ]
        )

    def beam_actions(self, storey: int, factor: float) -> dict[str, BeamActions]:
        """`factor` multiplies the earthquake's moments and shears."""
        widths_m = np.array(self.brief.bay_widths_m)
        ends_knm = self._combined(self.forces.beam_moments_knm, storey, factor)
        free_knm = self._combined(self._beams_kn_m, storey, factor) * widths_m**2 / 2
        along = ALONG_SPAN
        moments_knm = ends_knm @ [1 - along, along] + free_knm[..., None] * along * (1 - along)
        actions = BeamActions(
            brief=self.brief,
            combinations=self.combinations,
            hogging_knm=np.maximum(-ends_knm.min(axis=2), 0),
            sagging_knm=np.maximum(moments_knm.max(axis=2), 0),
            shear_kn=np.abs(self._combined(self.forces.beam_shears_kn, storey, factor)).max(axis=2),
            clear_spans_m=widths_m - self.columns[storey].depth_mm * M_PER_MM,
            dead_kn_m=self.loads.dead_kn_m[storey],
            live_kn_m=float(self.loads.live_kn_m[storey]),
        )
        return {"": actions}

    def column_actions(
        self, storey: int, factor: float, beams: Sequence[Section]
    ) -> dict[str, ColumnActions]:
        """`factor` leaves the axial forces alone. `beams` may have newer bars than the trial's."""
        forces, height_m = self.forces, self.brief.storey_heights_m[storey]
        foot_knm, head_knm = forces.column_moments_knm[LATERAL, storey].T
        at_foot = self._fixities(storey - 1) if storey else np.zeros(self.brief.bays + 1)
        actions = ColumnActions(
            brief=self.brief,
            combinations=self.combinations,
            axial_kn=self._combined(forces.column_axial_kn, storey, 1.0),
            moment_knm=np.abs(self._combined(forces.column_moments_knm, storey, factor)).max(2),
            shear_kn=np.abs(self._combined(forces.column_shear_kn, storey, factor)),
            height_m=height_m,
            clear_height_m=height_m - beams[storey].depth_mm * M_PER_MM,
            beams=(beams[storey - 1] if storey else None, beams[storey]),
            fixities=(at_foot, self._fixities(storey)),
            storey_stiffness_kn_m=float(self._stiffness_kn_m[storey]),
            contraflexure=foot_knm / (foot_knm - head_knm),
            at_roof=storey == self.brief.storeys - 1,
            in_open_storey=storey in self.brief.open_storeys,
        )
        return {"": actions}

    def _combined(self, by_case: FloatArray, storey: int, factor: float) -> FloatArray:
        factors = self._load_factors.copy()
        factors[:, LATERAL] *= factor
        return np.tensordot(factors, by_case[:, storey], axes=1)

    def _fixities(self, floor: int) -> FloatArray:
        meeting = slice(floor, floor + 2)
        columns = sum(
            section.inertia_mm4 / height_m
            for section, height_m in zip(
                self.columns[meeting], self.brief.storey_heights_m[meeting], strict=True
            )
        )
        beams = self.beams[floor].inertia_mm4 / np.array(self.brief.bay_widths_m)
        return np.asarray(columns / (columns + np.append(beams, 0) + np.append(0, beams)))


AnyTrial = TrialDesign | SpaceTrialDesign


def try_sizes(
    brief: DesignBrief, code: Code, columns: Sequence[Section], beams: Sequence[Section]
) -> AnyTrial:
    return (SpaceTrialDesign if brief.bay_widths_y_m else TrialDesign)(brief, code, columns, beams)
