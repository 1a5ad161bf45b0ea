"""From a study file's sections, panels and frames to frozen descriptions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from seisrel.buildings import AnyFrame, Bar, Frame, Panel, Properties, Section, SpaceFrame, Ties
from seisrel.capacity import StoreyCapacity
from seisrel.design import Design, Prices
from seisrel.errors import InputError, located, suggestion
from seisrel.workflows.files._design_keys import build_designs
from seisrel.workflows.files._layout_keys import (
    LAYOUTS,
    OPEN,
    each,
    inherited,
    layout_fields,
    section_fields,
)
from seisrel.workflows.files._schema import CapacityKeys, SectionKeys, StudyKeys


@dataclass(frozen=True, kw_only=True, eq=False)
class StudyFrames:
    """Every frame, with the designs behind some and the capacities of those that give them."""

    title: str
    frames: dict[str, AnyFrame]
    designs: dict[str, Design]
    capacities: dict[str, list[StoreyCapacity]]
    prices: Prices
    references: Sequence[str] = ()

    def one(self, name: str | None, how: str) -> AnyFrame:
        """The frame of that name, or the only one. `how` shows how to name one, at its {}."""
        # The bare and infilled references of a design are not the building itself.
        own = [each for each in self.frames if each not in self.references]
        if name is None and len(own) > 1:
            raise InputError(f"say which frame, as in {how.format(own[0])}")
        if name is not None and name not in self.frames:
            raise InputError(f"frame is '{name}'; {suggestion(name, self.frames)}")
        return self.frames[name or own[0]]


def build_frames(keys: StudyKeys, properties: Properties, default_title: str) -> StudyFrames:
    sections, panels = {}, {}
    for name, section in keys.sections.items():
        with located(f"sections.{name}"):
            sections[name] = _section(section)
    for name, panel in keys.panels.items():
        with located(f"panels.{name}"):
            if name in (OPEN, *LAYOUTS):
                raise InputError("this name has a meaning of its own in infill; choose another")
            panels[name] = Panel(**panel.given())
    designs, frames = _designed(keys, panels, properties)
    references = [name for name in frames if name not in designs]
    stated: dict[str, CapacityKeys | None] = dict.fromkeys(frames, keys.building.capacities)
    for frame in keys.frames:
        with located(f"frame '{frame.name}'"):
            if frame.name in frames or not frame.name.strip():
                raise InputError("the name is empty or used twice; give each frame its own")
            given = inherited(keys.building.given(), frame.given())
            frames[frame.name] = _frame(given, sections, panels, properties)
            stated[frame.name] = given.get("capacities")
    capacities = {}
    for name, drifts in stated.items():
        if drifts is not None:
            with located(f"frame '{name}': capacities"):
                capacities[name] = storey_capacities(drifts, frames[name].storeys)
    with located("prices"):
        prices = Prices(**keys.prices.given()) if keys.prices else Prices()
    return StudyFrames(
        title=keys.title or default_title,
        frames=frames,
        designs=designs,
        capacities=capacities,
        prices=prices,
        references=references,
    )


def _designed(
    keys: StudyKeys, panels: Mapping[str, Panel], properties: Properties
) -> tuple[dict[str, Design], dict[str, AnyFrame]]:
    if keys.design is None:
        if not keys.frames:
            raise InputError("'frames' is missing; add [[frames]], or a [design] table")
        return {}, {}
    given = keys.building.given()
    with located("building"):
        for key in ("columns", "beams", "beams_y", "seismic_detailing"):
            if key in given and not keys.frames:
                raise InputError(f"[design] settles {key}, and no other frame uses it; remove it")
        layout = layout_fields(given, panels)
    with located("design"):
        designs, references = build_designs(keys.design, layout | {"properties": properties})
    return designs, references | {name: design.frame for name, design in designs.items()}


def _section(keys: SectionKeys) -> Section:
    ties = {}
    for name in ("ties", "end_ties"):
        if (tie_keys := getattr(keys, name)) is not None:
            with located(name):
                ties[name] = Ties(**tie_keys.given())
    section = Section(
        width_mm=keys.width_mm,
        depth_mm=keys.depth_mm,
        cover_mm=keys.cover_mm,
        bars=tuple(Bar(**bar.given()) for bar in keys.bars),
        **ties,
    )
    for name, add in (
        ("perimeter_bars", Section.with_perimeter_bars),
        ("top_bars", Section.with_top_bars),
        ("bottom_bars", Section.with_bottom_bars),
    ):
        if (group := getattr(keys, name)) is not None:
            with located(name):
                section = add(section, group.count, group.diameter_mm)
    section.require_reinforced()
    return section


def _frame(
    given: Mapping[str, Any],
    sections: Mapping[str, Section],
    panels: Mapping[str, Panel],
    properties: Properties,
) -> AnyFrame:
    fields = layout_fields(given, panels) | section_fields(given, sections)
    return (SpaceFrame if "bay_widths_y_m" in fields else Frame)(
        **fields, properties=properties, seismic_detailing=given.get("seismic_detailing", True)
    )


def storey_capacities(keys: CapacityKeys, storeys: int) -> list[StoreyCapacity]:
    drifts = [each(value, storeys) for value in (keys.DL, keys.SD, keys.CP)]
    if any(len(values) != storeys for values in drifts):
        raise InputError(f"give each limit state one drift, or one for each of {storeys} storeys")
    capacities = []
    for storey, (dl, sd, cp) in enumerate(zip(*drifts, strict=True), start=1):
        with located(f"storey {storey}"):
            capacities.append(StoreyCapacity(dl=dl, sd=sd, cp=cp))
    return capacities
