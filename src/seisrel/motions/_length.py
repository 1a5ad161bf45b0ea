"""Refusing a text file with too many points, before it is held in memory."""

import re
from pathlib import Path

from seisrel.motions._header import stated_points
from seisrel.motions._record import MOST_POINTS, require_within_limit
from seisrel.motions._values import NUMERIC_LINE

_HEAD_BYTES, _CHUNK_BYTES = 2**16, 2**22
_DIGITS = b"0123456789"


def require_short_enough(path: Path, *, along_rows: bool) -> None:
    try:
        is_large = path.is_file() and path.stat().st_size > 2 * MOST_POINTS
        points = _least_points(path, along_rows) if is_large else 0
    except OSError:
        return  # The reader explains a file that does not open.
    require_within_limit(points)


def _least_points(path: Path, along_rows: bool) -> int:
    """A count that stops once it is past the limit. Zero for a binary file."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES).replace(b"\0", b"").decode("ascii", "ignore").splitlines()
        rows = [line for line in head if NUMERIC_LINE.fullmatch(line)]
        if 2 * sum(map(len, rows)) <= sum(map(len, head)):
            return 0
        header = head[: head.index(rows[0])]
        if count := re.fullmatch(r"\s*(\d{7,9})([\s,;]+0?[.,]\d+)?\s*", rows[0]):
            return int(count[1])
        if stated := stated_points(header):
            return stated
        ends = b"\r\n"
        if len(head) == 1 or (along_rows and len(re.split(r"[\s,;]+", rows[0].strip())) > 2):
            ends += b" \t;|," if any("." in row for row in rows) else b" \t;|"
        points = -_count("\n".join([*header, ""]).encode(), ends)
        file.seek(0)
        while points <= MOST_POINTS and (chunk := file.read(_CHUNK_BYTES)):
            chunk += file.readline(_HEAD_BYTES)
            points += _count(chunk if file.peek(1) else chunk + b"\n", ends)
    return points


def _count(data: bytes, ends: bytes) -> int:
    """The pieces that hold a digit and stop at one of `ends`."""
    table = bytes.maketrans(_DIGITS + ends, b"0" * len(_DIGITS) + b" " * len(ends))
    return data.translate(table, bytes(set(range(256)) - set(_DIGITS + ends))).count(b"0 ")
