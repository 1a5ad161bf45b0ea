"""From a study file's [design] table to one designed frame for each scheme."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from seisrel.buildings import AnyFrame, Faces, Frame
from seisrel.buildings.internal import Infill
from seisrel.design import Design, DesignBrief, Scheme, design_frame
from seisrel.errors import InputError, located, require_between
from seisrel.workflows.files._schema import DesignKeys, SchemeKeys

_NOT_IN_BRIEF = ("schemes", "sweep", "references")


def build_designs(
    keys: DesignKeys, building: Mapping[str, Any]
) -> tuple[dict[str, Design], dict[str, AnyFrame]]:
    """The designs, and the bare and infilled references. `building` completes the brief."""
    given = {key: value for key, value in keys.given().items() if key not in _NOT_IN_BRIEF}
    brief = DesignBrief(**given, **building)
    unmagnified = design_frame(brief)
    if idle := [key for key in idle_keys(unmagnified) if key in given]:
        raise InputError(f"{idle[0]} has no effect {idle_keys(unmagnified)[idle[0]]}; remove it")
    designs = {unmagnified.scheme.label: unmagnified}
    references = _references(unmagnified.frame) if keys.references else {}
    for number, entry in enumerate(keys.schemes, start=1):
        with located(f"schemes[{number}]"):
            name, design = named_design(brief, entry)
            if name == unmagnified.scheme.label and not design.scheme.factors:
                continue
            if name in designs or name in references or not name.strip():
                raise InputError(f"the name '{name}' is empty or taken; give the scheme its own")
            designs[name] = design
    with located("sweep"):
        for scheme in _swept(keys, brief.storeys):
            if scheme.label not in designs:
                with located(scheme.label):
                    designs[scheme.label] = design_frame(brief, scheme)
    return designs, references


def idle_keys(design: Design) -> dict[str, str]:
    """The keys that this design does not use, and when that is so."""
    idle = {}
    if not design.base_shear_kn:
        idle = dict.fromkeys(("importance_factor", "response_reduction"), "under gravity alone")
    if design.brief.floor_weights_kn is not None:
        idle["masonry_weight_kn_m3"] = "beside floor_weights_kn"
    return idle


def named_design(brief: DesignBrief, entry: str | SchemeKeys) -> tuple[str, Design]:
    keys = SchemeKeys(rule=entry) if isinstance(entry, str) else entry
    if keys.rule is not None and keys.factors is None:
        design = design_frame(brief, keys.rule, beams=keys.beams)
        name = keys.rule + {None: "", True: "+beams", False: " columns"}[keys.beams]
    elif keys.factors is not None and keys.rule is None:
        design = design_frame(brief, Scheme(keys.factors), beams=keys.beams)
        name = design.scheme.label
    else:
        raise InputError('give either a rule (such as "IS1893:2002") or factors (such as [2.5, 2])')
    return name if keys.name is None else keys.name, design


def _swept(keys: DesignKeys, storeys: int) -> Iterator[Scheme]:
    if keys.sweep is None:
        return
    for count in keys.sweep.lowest_storeys:
        require_between("a value of lowest_storeys", count, 1, storeys)
        yield from (Scheme([factor] * count, keys.sweep.beams) for factor in keys.sweep.factors)


def _references(frame: AnyFrame) -> dict[str, AnyFrame]:
    """The same members and weights with no walls, and with a wall in every bay that can have one.

    A face of a building that has no wall at all stays open.
    """
    if isinstance(frame, Frame):
        grids = {"infill": frame.infill}
    else:
        grids = {face: rows for face, rows in vars(frame.faces).items() if rows}
    filled: dict[str, Any] = {key: _filled(rows) for key, rows in grids.items()}
    variants: dict[str, AnyFrame]
    if isinstance(frame, Frame):
        variants = {"bare": replace(frame, infill=()), "infilled": replace(frame, **filled)}
    else:
        faces = {"bare": Faces(), "infilled": Faces(**filled)}
        variants = {name: replace(frame, faces=each) for name, each in faces.items()}
    return {name: variant for name, variant in variants.items() if variant != frame}


def _filled(infill: Infill) -> Infill:
    """An open bay takes the nearest wall above it, or else the first that there is."""
    first = next((panel for row in infill for panel in row if panel), None)
    return [
        [
            next((above[bay] for above in infill[storey:] if above[bay]), first)
            for bay in range(len(row))
        ]
        for storey, row in enumerate(infill)
    ]
