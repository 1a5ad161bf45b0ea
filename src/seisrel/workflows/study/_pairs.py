"""Plane frames take single records, and buildings in 3D take pairs."""

from collections.abc import Mapping, Sequence

from seisrel.buildings import AnyFrame, SpaceFrame
from seisrel.errors import InputError
from seisrel.motions import Motion, RecordPair


def is_in_space(frames: Mapping[str, AnyFrame]) -> bool:
    kinds = {isinstance(frame, SpaceFrame) for frame in frames.values()}
    if len(kinds) > 1:
        raise InputError(
            "plane frames take single records and buildings in 3D take pairs; give each kind its "
            "own study"
        )
    return any(kinds)


def check_pairs(frames: Mapping[str, AnyFrame], records: Sequence[Motion]) -> None:
    in_space = is_in_space(frames)
    if any(isinstance(record, RecordPair) != in_space for record in records):
        raise InputError(
            "a building in 3D takes pairs, and anything else single records; see pair_records"
        )
    if len({getattr(record, "component", None) for record in records}) > 1:
        raise InputError("the pairs measure their intensity in different ways; give one component")
