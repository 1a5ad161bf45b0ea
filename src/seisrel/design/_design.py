"""From a brief and a scheme to a frame, with the checks that justify it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from seisrel.buildings import AnyFrame, Frame, Section, SpaceFrame
from seisrel.design._brief import DesignBrief
from seisrel.design._code import Check
from seisrel.design._codes import find_code
from seisrel.design._schemes import Scheme, UnmagnifiedDesign, apply_rule
from seisrel.design._sizing import MultiplicationFactors, magnified, member_groups, unmagnified
from seisrel.design._trial import AnyTrial
from seisrel.errors import InputError

_NO_FACTOR = Scheme()


@dataclass(frozen=True, kw_only=True, eq=False)
class Design:
    """A frame designed to a code, with the checks that justify it.

    Attributes
    ----------
    brief
        What it was designed from.
    scheme
        The multiplication factors that were applied, also where a rule was named.
    frame
        The designed frame, with the brief's infill and actual properties.
    period_s
        The code's period in s, along x in a space frame. It is NaN in a design for gravity alone.
    floor_forces_kn
        The equivalent static lateral forces in kN, from the first floor up, along x in a space
        frame. They have no load or multiplication factor, and are zero for gravity alone.
    checks
        By member, as in "the columns of storey 1", with the drifts under "the frame". All pass.
    notes
        Where the code would ask for more than was done.
    """

    brief: DesignBrief = field(repr=False)
    scheme: Scheme
    frame: AnyFrame = field(repr=False)
    period_s: float
    floor_forces_kn: Sequence[float]
    checks: Mapping[str, Sequence[Check]] = field(repr=False)
    notes: Sequence[str]
    _scheme_basis: str = field(repr=False, default="")
    _trial: AnyTrial = field(repr=False)

    @property
    def seismic_weight_kn(self) -> float:
        """The sum of the floors' seismic weights, in kN."""
        return math.fsum(self.frame.floor_weights_kn)

    @property
    def base_shear_kn(self) -> float:
        """The design base shear in kN: the sum of `floor_forces_kn`."""
        return math.fsum(self.floor_forces_kn)


def design_frame(
    brief: DesignBrief, scheme: Scheme | str = _NO_FACTOR, *, beams: bool | None = None
) -> Design:
    """Size and reinforce a frame, analysed as bare, to the brief's code.

    A storey gets one square column section, and a floor one beam section.

    Parameters
    ----------
    brief
        The geometry, loads, grades, site and code.
    scheme
        Multiplication factors on the earthquake's forces, by default none. It may name a rule:
        IS1893:2002, Eurocode8, SI413, Bulgaria, Scarlet, lower-half-2.5 or lower-half-3.
    beams
        Overrides whether the scheme's factors apply to beams too.

    Returns
    -------
    Design
        The frame, its lateral forces and every check.

    Raises
    ------
    InputError
        If the code refuses the brief, the scheme does not apply, or a member cannot pass within its
        size limit. In that case the message names the member and the clause.

    References
    ----------
    IS 456:2000; IS 1893 (Part 1), 2002 and 2016; IS 13920, 1993 and 2016. Each check cites its
    clause.
    """
    code = find_code(brief.code)
    notes = code.check_brief(brief)
    trial, basis = unmagnified(brief, code), ""
    if trial.earthquake is None and (isinstance(scheme, str) or scheme.factors):
        raise InputError(
            f"{code.name} has no earthquake forces to multiply; remove the scheme, or choose a "
            "seismic code"
        )
    if isinstance(scheme, str):
        base = design_frame(brief)
        scheme, basis = apply_rule(
            scheme,
            UnmagnifiedDesign(brief=brief, frame=base.frame, floor_forces_kn=base.floor_forces_kn),
        )
    if beams not in (None, scheme.beams):
        scheme = replace(scheme, beams=not scheme.beams)
        basis += basis and (
            "; here on beams too" if scheme.beams else "; here on the columns alone"
        )
    of_columns = scheme.by_storey(brief.storeys)
    factors = MultiplicationFactors(
        columns=of_columns, beams=of_columns if scheme.beams else (1.0,) * brief.storeys
    )
    trial = magnified(trial, factors)

    sections, checks = [], {}
    for group, section in member_groups(trial, factors):
        detailed, checks[group.name] = group.detailed(section)
        sections.append(detailed)
        notes += group.notes(section)
    if drifts := [
        replace(check, name=f"{check.name} of storey {storey}")
        for storey, drift in enumerate(trial.drifts.tolist(), start=1)
        for check in code.drift_checks(drift)
    ]:
        checks["the frame"] = tuple(drifts)
    earthquake = trial.earthquake
    return Design(
        brief=brief,
        scheme=scheme,
        frame=_frame(trial, sections[: brief.storeys], sections[brief.storeys :]),
        period_s=earthquake.period_s if earthquake else math.nan,
        floor_forces_kn=earthquake.floor_forces_kn if earthquake else (0.0,) * brief.storeys,
        checks=checks,
        notes=tuple(dict.fromkeys(notes)),
        _scheme_basis=basis,
        _trial=trial,
    )


def _frame(trial: AnyTrial, columns: Sequence[Section], beams: Sequence[Section]) -> AnyFrame:
    brief, bays, across = trial.brief, trial.brief.bays, len(trial.brief.bay_widths_y_m)
    common: dict[str, Any] = {
        "storey_heights_m": brief.storey_heights_m,
        "bay_widths_m": brief.bay_widths_m,
        "floor_weights_kn": trial.loads.weights_kn.tolist(),
        "properties": brief.properties,
        "seismic_detailing": trial.code.seismic_detailing,
    }
    if not across:
        return Frame(
            columns=[[section] * (bays + 1) for section in columns],
            beams=[[section] * bays for section in beams],
            infill=brief.infill,
            **common,
        )
    return SpaceFrame(
        bay_widths_y_m=brief.bay_widths_y_m,
        setbacks=brief.setbacks,
        columns=[[[section] * (across + 1)] * (bays + 1) for section in columns],
        beams=[[[section] * (across + 1)] * bays for section in beams],
        beams_y=[[[section] * (bays + 1)] * across for section in beams],
        faces=brief.faces,
        **common,
    )


def final_trial(design: Design) -> AnyTrial:
    """The trial that passed, with its loads, forces and checks."""
    return design._trial


def scheme_basis(design: Design) -> str:
    """How a rule gave the multiplication factors, in words."""
    return design._scheme_basis
