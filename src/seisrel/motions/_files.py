"""Ground-motion records from a user's files and folders."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from seisrel.errors import InputError
from seisrel.motions._components import is_network_file, read_components
from seisrel.motions._networks.channel import NOT_ACCELERATION, OtherProductError
from seisrel.motions._peer import format_peer
from seisrel.motions._record import Record
from seisrel.motions._text import Layout
from seisrel.tables import write_text

_RECORD_SUFFIXES = (".at2", ".txt", ".csv", ".tsv", ".dat", ".acc", ".asc", ".xlsx")
# The last is the lock that Excel keeps beside an open workbook.
_COMPANION_FILES = ("readme", "licen", "_searchresults", "~$")


@dataclass(frozen=True, kw_only=True)
class RecordFolder:
    """What `read_folder` found.

    Attributes
    ----------
    records
        The records that may stand for horizontal shaking of the ground.
    left_out
        The reason for each file or component that was left out, by its name.
    """

    records: list[Record]
    left_out: dict[str, str]


def read_records(
    path: str | PathLike[str],
    *,
    units: str | None = None,
    dt_s: float | None = None,
    layout: Layout | None = None,
) -> list[Record]:
    """Every component in an accelerogram file, vertical ones too.

    The format is recognised by content: PEER AT2, ESM, CSMIP V2, COSMOS, K-NET, KiK-net, GeoNet
    V2A, USGS SMC, AFAD, ASA, CWB, PESMOS, DEEPSOIL, plain text, and with ObsPy installed, MiniSEED
    and SAC.

    Parameters
    ----------
    path
        The file.
    units
        The unit of a file that does not state its own: "g", "m/s2", "cm/s2", "gal", "mm/s2",
        "nm/s2", "in/s2" or "ft/s2". A plain text file's header must agree with it.
    dt_s
        The time step in s of a file that does not state its own.
    layout
        What several columns with no time column mean: "columns" for a component each, or "rows"
        for one record that runs along the rows.

    Returns
    -------
    list of Record
        In g, named after the file, with the component's label or number where that is needed.

    Raises
    ------
    InputError
        If the file is damaged, ambiguous, uncorrected or not of acceleration, or its peak is over
        5 g, which means a wrong unit.
    """
    return read_components(Path(path), units, dt_s, layout, ground_only=False).records


def read_folder(
    folder: str | PathLike[str],
    *,
    files: str = "*",
    units: str | None = None,
    dt_s: float | None = None,
    layout: Layout | None = None,
) -> RecordFolder:
    """The horizontal ground motions in the files of a folder.

    Components that a header shows to be vertical, or not from the ground's surface, are left
    out, and so are files of other kinds.

    Parameters
    ----------
    folder
        The folder.
    files
        A glob pattern within it. One with a dot, such as "*.th", also admits files whose ending
        is not a usual one for records.
    units, dt_s, layout
        As for `read_records`, for every file.

    Returns
    -------
    RecordFolder
        The records in order of file name, and what was left out.

    Raises
    ------
    InputError
        If no record is found, two have one name, or a record's file cannot be read.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder; check the path")
    if not files or Path(files).is_absolute():
        raise InputError(f"'{files}' is not a pattern within the folder; write one like '*.AT2'")
    records: dict[str, Record] = {}
    left_out: dict[str, str] = {}
    for path in sorted(folder.glob(files), key=Path.as_posix):
        if path.name.startswith("."):
            continue
        if reason := _reason_to_leave_out(path, named="." in files):
            left_out[path.name] = reason
            continue
        try:
            found = read_components(path, units, dt_s, layout, ground_only=True)
        except OtherProductError as error:
            left_out[path.name] = error.reason
            continue
        left_out |= found.left_out
        for record in found.records:
            if records.setdefault(record.name, record) is not record:
                raise InputError(f"{path}: a second record is named '{record.name}'; rename one")
    if not records:
        raise InputError(f"{folder}: no record matches '{files}'{_remedy(left_out)}")
    return RecordFolder(records=list(records.values()), left_out=left_out)


def _remedy(left_out: dict[str, str]) -> str:
    if reasons := sorted(set(left_out.values()) - {NOT_ACCELERATION, "a folder"}):
        return (
            f" but those left out ({'; '.join(reasons)}); add corrected horizontal records of "
            "the ground"
        )
    return (
        f"; add files from a seismic network or ending in {', '.join(_RECORD_SUFFIXES)}, or name "
        "the ending, as in files = '*.th'"
    )


def _reason_to_leave_out(path: Path, *, named: bool) -> str | None:
    if path.is_dir():
        return "a folder"
    if path.name.lower().startswith(_COMPANION_FILES):
        return NOT_ACCELERATION
    known = named or path.suffix.lower() in _RECORD_SUFFIXES or is_network_file(path)
    return None if known else NOT_ACCELERATION


def write_record(record: Record, path: str | PathLike[str]) -> None:
    """Save a record as a PEER AT2 file in the NGA-West2 layout, in g.

    Parameters
    ----------
    record
        The record. Its accelerations keep eight significant digits.
    path
        The file to write. One there that seisrel did not write is renamed, with a warning.
    """
    write_text(format_peer(record, "Written by seisrel"), path)
