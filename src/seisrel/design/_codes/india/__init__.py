"""India: IS 456 by itself for gravity, and with IS 1893 and IS 13920 for earthquakes."""

import math
from collections.abc import Iterator

from seisrel.buildings import Section, Ties
from seisrel.design._brief import DesignBrief
from seisrel.design._code import (
    BeamActions,
    Check,
    Code,
    ColumnActions,
    DepthLimit,
    EquivalentStaticLoads,
    LoadCombination,
)
from seisrel.design._codes.india import _is456, _is1893, _is13920
from seisrel.design._interaction import Materials
from seisrel.errors import InputError
from seisrel.motions import TargetSpectrum
from seisrel.units import FloatArray

# IS 456 cl. 22.4.1(b): up to this, the live load need not be arranged in patterns.
_PATTERN_LIVE_OVER_DEAD = 0.75
_DRIFT_LIMIT = 0.004


class Gravity(Code):
    name = "IS456"
    title = "IS 456:2000, for gravity alone"
    seismic_detailing = False
    stiffness_factors = (1.0, 1.0)
    analysis_basis = "gross sections (IS 456 cl. 22.3.1) and E = 5000·√fck (cl. 6.2.3.1)"
    not_checked_in_plane: tuple[str, ...] = (
        "loads across the plane of the frame, so biaxial bending",
    )
    not_checked: tuple[str, ...] = (
        "wind, and torsion in members",
        "deflection, crack width, fire and durability",
        "joints, anchorage, laps and the curtailment of bars",
        "side-face bars in beams deeper than 750 mm",
        "slabs, foundations and the infill itself",
    )

    def check_brief(self, brief: DesignBrief) -> list[str]:
        if given := [key for key in ("zone", "soil", "period") if getattr(brief, key)]:
            raise InputError(
                f"{self.name} designs for gravity alone, so it cannot use {' or '.join(given)}; "
                "remove that, or choose IS1893:2002 or IS1893:2016"
            )
        return []

    def spectrum(self, soil: str) -> TargetSpectrum:
        raise InputError(f"{self.name} has no spectrum; choose IS1893:2002 or IS1893:2016")

    def materials(self, brief: DesignBrief) -> Materials:
        return _is456.materials(brief)

    def concrete_modulus_mpa(self, brief: DesignBrief) -> float:
        return 5000 * math.sqrt(brief.fck_mpa)

    def seismic_live_shares(self, brief: DesignBrief) -> list[float]:
        """None counts on the roof: IS 1893 cl. 7.3.2."""
        return [*[_is1893.live_share(brief.live_load_kn_m2)] * (brief.storeys - 1), 0.0]

    def earthquake(
        self, brief: DesignBrief, weights_kn: FloatArray
    ) -> EquivalentStaticLoads | None:
        return None

    def combinations(self, brief: DesignBrief, live_over_dead: float) -> list[LoadCombination]:
        """IS 456 Table 18, and cl. 22.4.1(a) for live load on adjacent and on alternate bays."""
        bays, patterns = tuple(range(brief.bays)), []
        if live_over_dead > _PATTERN_LIVE_OVER_DEAD:
            patterns = [bays[::2], bays[1::2], *(bays[first : first + 2] for first in bays[:-1])]
        return [LoadCombination("1.5(D+L)", 1.5, 1.5)] + [
            LoadCombination(
                f"1.5(D+L on bays {', '.join(str(b + 1) for b in on)})", 1.5, 1.5, 0, on
            )
            for on in patterns
            if on and on != bays
        ]

    def drift_checks(self, drift: float) -> Iterator[Check]:
        return iter(())

    def beam_checks(self, actions: BeamActions, section: Section) -> Iterator[Check]:
        return _is456.beam_checks(actions, section)

    def stirrup_checks(
        self, actions: BeamActions, section: Section, ties: Ties, at_ends: bool
    ) -> Iterator[Check]:
        yield from _is456.stirrup_checks(actions.brief, section, ties)
        yield from _is456.shear_checks(
            actions.brief, section, ties, _is456.largest_shear(actions), 1
        )

    def column_checks(self, actions: ColumnActions, section: Section) -> Iterator[Check]:
        return _is456.column_checks(actions, section)

    def tie_checks(
        self, actions: ColumnActions, section: Section, ties: Ties, at_ends: bool
    ) -> Iterator[Check]:
        yield from _is456.tie_checks(section, ties)
        shear, factor = _is456.largest_shear(actions), _is456.axial_shear_factor(actions, section)
        yield from _is456.shear_checks(actions.brief, section, ties, shear, factor)


class Seismic(Gravity):
    seismic_detailing = True
    not_checked_in_plane = (*Gravity.not_checked_in_plane, "accidental torsion")
    not_checked = (
        *Gravity.not_checked,
        "vertical shaking, pounding, and irregularity in plan or of mass",
        "dynamic analysis, and walls or braces in an open storey",
        "shear in joints, and the shear that infill puts on columns",
    )

    def __init__(self, loads: _is1893.Edition, detailing: _is13920.Edition) -> None:
        self._loads, self._detailing = loads, detailing
        self.name = f"IS1893:{loads}"
        self.title = f"IS 1893:{loads}, IS 456:2000 and IS 13920:{detailing}"
        if loads == 2016:
            self.stiffness_factors = (0.70, 0.35)
            self.analysis_basis = (
                "0.70 of the gross inertia in columns and 0.35 in beams (IS 1893:2016 cl. "
                "6.4.3.1), and E = 5000·√fck (IS 456 cl. 6.2.3.1)"
            )

    def check_brief(self, brief: DesignBrief) -> list[str]:
        notes = _is1893.notes(self._loads, brief)
        if brief.importance_factor > brief.response_reduction:
            raise InputError("I/R exceeds 1; check importance_factor and response_reduction")
        least_mpa, severe = 15, brief.zone != "II"
        if self._detailing == 2016:
            least_mpa = 25 if severe and sum(brief.storey_heights_m) > 15 else 20
        elif brief.storeys > 3:
            least_mpa = 20
        if brief.fck_mpa < least_mpa:
            raise InputError(
                f"fck_mpa is {brief.fck_mpa:g}, and IS 13920:{self._detailing} cl. 5.2 asks for "
                f"{least_mpa} in this building; raise it"
            )
        return notes

    def spectrum(self, soil: str) -> TargetSpectrum:
        return _is1893.spectrum(soil)

    def earthquake(self, brief: DesignBrief, weights_kn: FloatArray) -> EquivalentStaticLoads:
        return _is1893.earthquake(self._loads, brief, weights_kn)

    def combinations(self, brief: DesignBrief, live_over_dead: float) -> list[LoadCombination]:
        """IS 1893:2002 cl. 6.3.1.2, and IS 456 Table 18."""
        return super().combinations(brief, live_over_dead) + [
            LoadCombination(name.replace("±", sign), dead, live, sense * earthquake)
            for name, dead, live, earthquake in (
                ("1.2(D+L±E)", 1.2, 1.2, 1.2),
                ("1.5(D±E)", 1.5, 0.0, 1.5),
                ("0.9D±1.5E", 0.9, 0.0, 1.5),
            )
            for sign, sense in (("+", 1), ("−", -1))
        ]

    def design_eccentricities(self) -> dict[str, tuple[float, float, float]]:
        """Cl. 7.9.2 of 2002 and 7.8.2 of 2016, both ways. No member is eased by the twist."""
        return {"without twist": (1.0, 0.0, 0.0)} | {
            f"at {name} {sign} 0.05·b": (1 - amplified, amplified, accidental)
            for name, amplified in (("1.5·e", 1.5), ("e", 1.0))
            for sign, accidental in (("+", 0.05), ("−", -0.05))
        }

    def drift_checks(self, drift: float) -> Iterator[Check]:
        clause = f"IS 1893:{self._loads} cl. 7.11.1"
        yield Check("drift", clause, 100 * drift, 100 * _DRIFT_LIMIT, "%", "under E alone")

    def beam_checks(self, actions: BeamActions, section: Section) -> Iterator[Check]:
        yield from _is13920.beam_checks(self._detailing, actions, section)
        yield from _is456.beam_checks(actions, section)

    def deepest_beam(self, actions: BeamActions) -> DepthLimit:
        return _is13920.deepest_beam(self._detailing, actions)

    def stirrup_checks(
        self, actions: BeamActions, section: Section, ties: Ties, at_ends: bool
    ) -> Iterator[Check]:
        yield from _is456.stirrup_checks(actions.brief, section, ties)
        yield from _is13920.stirrup_checks(self._detailing, actions, section, ties, at_ends)

    def column_checks(self, actions: ColumnActions, section: Section) -> Iterator[Check]:
        yield from _is456.column_checks(actions, section)
        yield from _is13920.column_checks(self._detailing, actions, section)

    def tie_checks(
        self, actions: ColumnActions, section: Section, ties: Ties, at_ends: bool
    ) -> Iterator[Check]:
        yield from _is456.tie_checks(section, ties)
        yield from _is13920.tie_checks(self._detailing, actions, section, ties, at_ends)


CODES = (Seismic(2002, 1993), Seismic(2016, 2016), Gravity())
