"""Writing files whole, escaping text that looks like a formula, and naming files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seisrel.errors import writing
from seisrel.tables._ownership import is_users, take_place

if TYPE_CHECKING:
    import pandas as pd

# A spreadsheet computes a cell that starts so, unless it is a signed number or a bare sign.
FORMULA = r"^\s*[=+@-]"
SIGNED_NUMBER = r"^[+-](\d*\.?\d+([eE][+-]?\d+)?)?$"
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_NAME_BYTES = 200


@contextmanager
def replacing(path: str | PathLike[str]) -> Iterator[Path]:
    """A scratch file that becomes `path` once it is whole: half a table would pass for all.

    Every output is written through this, so that none can cost the user a file.
    """
    with writing(path):
        target = _target(Path(path))
        if target.exists() and not target.is_file():
            yield Path(path)
            return
        scratch = target.with_name(f".{target.stem}.part{target.suffix}")
        try:
            yield scratch
            take_place(scratch, target)
        finally:
            with suppress(OSError):
                scratch.unlink()


def _target(path: Path) -> Path:
    """A link is followed, unless to a user's file: the link is then what is set aside."""
    if not path.is_symlink():
        return path
    is_stream = path.absolute().parts[1] in ("dev", "proc")
    return path if is_users(path) and not is_stream else path.resolve()


def write_text(text: str, path: str | PathLike[str]) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def file_name(text: str) -> str:
    """A user's name for something, made safe as part of a file's name on any system."""
    plain = re.sub(r"^[.-]|[^\w.+-]+", "_", text)
    name = plain.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore")
    return f"_{name}" if _DEVICES.match(name) else name


def escape_formula(cell: Any) -> Any:
    """With the apostrophe that makes a spreadsheet show text as it is."""
    if isinstance(cell, str) and re.match(FORMULA, cell) and not re.match(SIGNED_NUMBER, cell):
        return f"'{cell}"
    return cell


def write_table(table: "pd.DataFrame", path: Path) -> None:
    texts = [name for name, kind in table.dtypes.items() if kind.kind == "O"]
    table = table.copy()
    for name in texts:
        table[name] = np.fromiter(map(escape_formula, table[name]), dtype=object, count=len(table))
    with replacing(path) as scratch:
        table.rename(columns=escape_formula).to_csv(
            scratch, index=False, float_format="%.8g", lineterminator="\n", encoding="utf-8"
        )
