"""PEER AT2 files, in the old and the NGA-West2 layout."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from seisrel.errors import InputError
from seisrel.motions._record import Record, require_within_limit
from seisrel.motions._values import sample
from seisrel.units import FloatArray, g_per_unit

_DECIMAL = r"(\d*\.?\d+(?:E[+-]?\d+)?)"
_SIZE_LINES = (
    re.compile(rf"NPTS\s*=\s*(\d+)[\s,;]*DT\s*=\s*{_DECIMAL}", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)\s+{_DECIMAL}\s+NPTS\s*,\s*DT", re.IGNORECASE),
)
_UNITS = re.compile(r"UNITS\s+OF\s+([A-Z][A-Z/*^\d]*)", re.IGNORECASE)
_VERTICAL = re.compile(
    r",\s*(UP|DWN|DOWN|UD|V|VER|VERT|VRT|[A-Z]?[HNL]?Z)\s*(\(.*)?$", re.IGNORECASE
)
# Fixed-width columns run together where a value is negative.
_GAP = re.compile(r"\s+|(?<=\d)(?=-)")
_EXPONENT = re.compile(r"E[+-]\d\d+$", re.IGNORECASE)
_HEADER_LINES = 12


def is_peer(lines: Sequence[str]) -> bool:
    """By its size line and its stated unit, whatever the file is called."""
    header = lines[:_HEADER_LINES]
    return _size_line(header) is not None and any(_UNITS.search(line) for line in header)


def is_vertical(lines: Sequence[str]) -> bool:
    """The line that names the earthquake and the station ends with the component."""
    return is_peer(lines) and any(_VERTICAL.search(line) for line in lines[:3])


def parse_peer(lines: Sequence[str], name: str) -> Record:
    size = _size_line(lines[:_HEADER_LINES])
    unit = _UNITS.search("\n".join(lines[:_HEADER_LINES]))
    if size is None or unit is None:
        raise InputError("a PEER header with 'UNITS OF G' and 'NPTS=..., DT=...' is missing")
    header_lines, points, dt_s = size
    header = " ".join(lines[:header_lines])
    if kind := re.search(r"(VELOCITY|DISPLACEMENT)\s+TIME", header, re.IGNORECASE):
        raise InputError(f"this is a {kind[1].lower()} history; give the .AT2 file of the record")
    require_within_limit(points)
    values = _values(lines, header_lines)
    if values.size == 2 * points > 4 and np.allclose(np.diff(values[::2]), dt_s, rtol=0.3, atol=0):
        values = values[1::2]  # Each follows its time.
    # Some old files fill their last line with zeros.
    if len(values) < points or values[points:].any():
        raise InputError(
            f"the header promises {points} values but the file holds {len(values)}; "
            "download it again, or correct NPTS if you cut or padded the record"
        )
    _require_whole_last_value(lines)
    try:
        acceleration_g = values[:points] * g_per_unit(unit[1])
    except InputError:
        raise InputError(
            f"the header says {unit[1]}; convert the values to g, and write 'UNITS OF G'"
        ) from None
    return Record(name=name, dt_s=dt_s, acceleration_g=acceleration_g)


def _values(lines: Sequence[str], header_lines: int) -> FloatArray:
    body = "\n".join(lines[header_lines:])
    # Python would take 1_0 for ten.
    if "_" not in body:
        with suppress(ValueError):
            if np.isfinite(values := np.array(body.split(), dtype=float)).all():
                return values
    return np.array(
        [
            sample(cell, number)
            for number, line in enumerate(lines[header_lines:], start=header_lines + 1)
            if not line.lstrip().startswith("#")
            for cell in _GAP.split(line.strip())
            if cell
        ]
    )


def _require_whole_last_value(lines: Sequence[str]) -> None:
    """A file cut within its last number has the right count, but has lost that exponent."""
    if not lines[-1] or lines[-1][-1].isspace():
        return
    *before, last = _GAP.split(" ".join(lines[-3:]).strip())[-4:]
    whole = [bool(_EXPONENT.search(cell)) for cell in (*before, last)]
    if whole == [True, True, True, False] and re.search("[1-9]", last) and "#" not in lines[-1]:
        raise InputError(f"line {len(lines)}: the last value is cut short; download the file again")


def _size_line(header: Sequence[str]) -> tuple[int, int, float] | None:
    """Its line number, the number of points and the time step."""
    for number, line in enumerate(header, start=1):
        for pattern in _SIZE_LINES:
            if match := pattern.search(line):
                return number, int(match[1]), float(match[2])
    return None


def format_peer(record: Record, title: str) -> str:
    """In the NGA-West2 layout, which other programs read too."""
    cells = [f"{value:15.7E}" for value in record.acceleration_g]
    lines = [
        " ".join(title.split()),
        " ".join(record.name.split()),
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS= {record.points}, DT= {record.dt_s:.10g} SEC",
        *("".join(cells[start : start + 5]) for start in range(0, len(cells), 5)),
    ]
    return "\n".join(lines) + "\n"
