"""Tables of what a study's frames are made of, before any is shaken."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from seisrel.buildings import AnyFrame, Bar, Section, SpaceFrame, Ties
from seisrel.buildings.internal import along_axes
from seisrel.design import Design, storey_regularity


def sections_table(frames: Mapping[str, AnyFrame]) -> pd.DataFrame:
    return pd.DataFrame(
        {"frame": name, "member": member, "storey": storey} | row
        for name, frame in frames.items()
        for member, storey in itertools.product(("column", "beam"), range(1, frame.storeys + 1))
        for row in _runs_of_sections(
            member, [each[3] for each in frame.members() if each[:2] == (member, storey - 1)]
        )
    )


def regularity_table(frames: Mapping[str, AnyFrame]) -> pd.DataFrame:
    return pd.DataFrame(
        {"frame": name, **vars(storey), **storey.findings}
        | ({"along": axis} if isinstance(frame, SpaceFrame) else {})
        for name, frame in frames.items()
        for axis in along_axes(frame)
        for storey in storey_regularity(frame, axis)
    )


def design_notes(designs: Mapping[str, Design]) -> list[str]:
    return list(dict.fromkeys(note for design in designs.values() for note in design.notes))


def _runs_of_sections(member: str, sections: Sequence[Section]) -> Iterator[dict[str, Any]]:
    """Neighbouring lines or bays with the same section share a row."""
    for section, run in itertools.groupby(enumerate(sections, start=1), key=lambda each: each[1]):
        places = [place for place, _ in run]
        bars = _bars(section.bars)
        if member == "beam":
            faces = {"top": 1, "middle": 0, "bottom": -1}
            bars = ", ".join(
                f"{listed} {face}"
                for face, sign in faces.items()
                if (listed := _bars(b for b in section.bars if (b.y_mm > 0) - (b.y_mm < 0) == sign))
            )
        yield {
            "first": places[0],
            "last": places[-1],
            "width_mm": section.width_mm,
            "depth_mm": section.depth_mm,
            "cover_mm": section.cover_mm,
            "bars": bars,
            "steel_area_mm2": section.steel_area_mm2,
            "steel_ratio": section.steel_area_mm2 / section.area_mm2,
            "end_ties": _ties(section.hinge_ties),
            "ties": _ties(section.ties),
        }


def _bars(bars: Iterable[Bar]) -> str:
    counts = Counter(bar.diameter_mm for bar in bars)
    return " + ".join(f"{count} of {diameter_mm:g} mm" for diameter_mm, count in counts.items())


def _ties(ties: Ties) -> str:
    return f"{ties.legs_along_depth} legs of {ties.diameter_mm:g} mm at {ties.spacing_mm:g}"
