"""The order in which groups of members are strengthened (Niharika 2023, chapter 7)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from seisrel.buildings import Frame
from seisrel.design._jackets import MemberPlace

# Niharika (2023) has rules for up to eight storeys, and others for ten.
_TALL = 9


class JacketGroup(NamedTuple):
    """Unless `may_stop`, the next group is part of the same stage of work."""

    name: str
    places: tuple[MemberPlace, ...]
    may_stop: bool = True


def published_sequence(frame: Frame) -> list[JacketGroup]:
    """For type P if the frame has seismic detailing, and otherwise for type G."""
    lower = range(frame.storeys // 2 + 1)
    upper = range(len(lower), 9 * frame.storeys // 10) if frame.storeys >= _TALL else range(0)
    if frame.seismic_detailing:
        groups = list(_by_storey(frame, [*lower, *upper], "columns"))
    elif frame.storeys >= _TALL:
        groups = [*_together(frame, lower, "columns"), *_by_storey(frame, upper, "columns")]
    else:
        groups = [_group(frame, "exterior columns", range(frame.storeys))]
        groups += _by_storey(frame, lower, "interior columns")
    return [group for group in groups if group.places]


def energy_based_sequence(
    frame: Frame, peak_storey: int, exterior_first: bool
) -> list[JacketGroup]:
    """The storeys up to `peak_storey` (from 1) together, then each of the others, going up.

    Damage moves up as the lower storeys get stronger, so this carries on to the roof.
    """
    columns = "interior columns" if exterior_first else "columns"
    groups = [_group(frame, "exterior columns", range(frame.storeys))] if exterior_first else []
    together = range(peak_storey if peak_storey > 1 else 0)
    groups += _together(frame, together, columns) if together else []
    groups += _by_storey(frame, range(len(together), frame.storeys), columns)
    return [group for group in groups if group.places]


def _by_storey(frame: Frame, storeys: Iterable[int], columns: str) -> Iterator[JacketGroup]:
    return (_group(frame, what, [storey]) for storey in storeys for what in (columns, "beams"))


def _together(frame: Frame, storeys: Sequence[int], columns: str) -> list[JacketGroup]:
    return [
        _group(frame, columns, storeys)._replace(may_stop=False),
        _group(frame, "beams", storeys),
    ]


def _group(frame: Frame, what: str, storeys: Sequence[int]) -> JacketGroup:
    across = {
        "columns": range(frame.bays + 1),
        "exterior columns": (0, frame.bays),
        "interior columns": range(1, frame.bays),
        "beams": range(frame.bays),
    }[what]
    kind, first, last = "beam" if what == "beams" else "column", storeys[0] + 1, storeys[-1] + 1
    where = f"storey {first}" if first == last else f"storeys {first} to {last}"
    return JacketGroup(
        f"{what} of {where}", tuple((kind, s, place) for s in storeys for place in across)
    )
