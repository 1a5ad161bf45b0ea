"""The components in one file of any format, with their names and whether a study may use them."""

import re
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from seisrel.errors import InputError, located
from seisrel.motions._intensity import pga_g
from seisrel.motions._length import require_short_enough
from seisrel.motions._networks import Reader, binary_reader, text_reader
from seisrel.motions._networks.channel import VERTICAL, Channel
from seisrel.motions._peer import is_peer, is_vertical, parse_peer
from seisrel.motions._record import Record
from seisrel.motions._text import Layout, parse_text
from seisrel.tables import read_bytes, read_lines
from seisrel.units import g_per_unit

# No instrument has recorded this much, so it means a wrong unit.
_LARGEST_PGA_G = 5.0


@dataclass(frozen=True, kw_only=True)
class Components:
    """`left_out` gives the reason by component, or by file if that holds only one."""

    records: list[Record]
    left_out: dict[str, str]
    from_network: bool


def read_components(
    path: Path,
    units: str | None,
    dt_s: float | None,
    layout: Layout | None,
    *,
    ground_only: bool,
    keep_lone: bool = False,
) -> Components:
    """With `ground_only`, just those that may stand for horizontal shaking of the ground.

    `keep_lone` spares an AT2 or text file that holds nothing but a vertical component.
    """
    with located(path):
        if layout not in (None, "columns", "rows"):
            raise InputError(f"there is no layout '{layout}'; use 'columns' or 'rows'")
        if units is not None:
            g_per_unit(units)
        reader, lines = _recognise(path, units, layout)
        records: list[Record] = []
        left_out: dict[str, str] = {}
        if reader:
            records, left_out = _from_channels(path, reader(), ground_only)
        elif ground_only and not keep_lone and is_vertical(lines):
            left_out[path.name] = VERTICAL
        elif is_peer(lines):
            records = [parse_peer(lines, path.stem)]
        else:
            channels = parse_text(lines, path.stem, units, dt_s, layout)
            spared = keep_lone and len(channels) == 1
            records, left_out = _from_channels(path, channels, ground_only and not spared)
        if (peak_g := max(map(pga_g, records), default=0)) > _LARGEST_PGA_G:
            raise InputError(f"the peak is {peak_g:.3g} g, beyond any earthquake; check the units")
    return Components(records=records, left_out=left_out, from_network=reader is not None)


def is_network_file(path: Path) -> bool:
    try:
        return path.is_file() and _recognise(path, None, None)[0] is not None
    except InputError:
        return False


def _recognise(
    path: Path, units: str | None, layout: Layout | None
) -> tuple[Reader | None, list[str]]:
    """The reader of a network's format if it is one, and the lines if it is text."""
    require_short_enough(path, along_rows=layout == "rows")
    # A pipe can be read only once, so it is taken as text.
    if path.is_file() and (reader := binary_reader(read_bytes(path), units)):
        return reader, []
    lines = read_lines(path)
    return None if is_peer(lines) else text_reader(lines), lines


def _from_channels(
    path: Path, channels: Sequence[Channel], ground_only: bool
) -> tuple[list[Record], dict[str, str]]:
    records, left_out, several = [], {}, len(channels) > 1
    for name, channel in zip(_names(path.stem, channels), channels, strict=True):
        if ground_only and channel.left_out:
            left_out[name if several else path.name] = channel.left_out
            continue
        with located(name) if several else nullcontext():
            records.append(
                Record(name=name, dt_s=channel.dt_s, acceleration_g=channel.acceleration_g)
            )
    return records, left_out


def _names(stem: str, channels: Sequence[Channel]) -> list[str]:
    labels = [channel.label for channel in channels]
    if len(labels) == 1 and labels[0].lower() in ("", *re.split(r"[\W_]+", stem.lower())):
        return [stem]
    if len(set(labels)) < len(labels) or not all(labels):
        labels = [f"{place}-{label}".rstrip("-") for place, label in enumerate(labels, start=1)]
    return [f"{stem}-{label}" for label in labels]
