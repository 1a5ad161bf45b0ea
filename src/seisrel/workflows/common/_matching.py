"""Matching a set of records to a spectrum, and exporting them."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from seisrel.campaign import Progress, run_cases
from seisrel.campaign.internal import MatchCase
from seisrel.design import code_spectrum
from seisrel.errors import InputError
from seisrel.motions import (
    Motion,
    Record,
    TargetSpectrum,
    pga_g,
    read_records,
    read_spectrum,
    significant_duration_s,
    spectral_misfit,
    write_record,
)
from seisrel.motions.internal import band_periods_s, components
from seisrel.tables import file_name, write_table


def target_spectrum(
    *,
    code: str | None = None,
    soil: str | None = None,
    spectrum: str | Path | None = None,
    longest_period_s: float | None = None,
    folder: Path = Path(),
) -> TargetSpectrum:
    """A code's spectrum at a PGA of 1 g, or the one in the file `spectrum`."""
    if spectrum is not None and code is None and soil is None:
        target = read_spectrum(folder / Path(spectrum).expanduser())
    elif spectrum is None and code is not None and soil is not None:
        target = code_spectrum(code, soil)
    else:
        raise InputError(
            "give either a code and a soil (such as IS1893:2016 and medium), or a spectrum file"
        )
    return target if longest_period_s is None else target.up_to(longest_period_s)


def match_cases(records: Sequence[Motion], target: TargetSpectrum | None) -> list[MatchCase]:
    return [MatchCase(record=record, target=target) for record in records] if target else []


def matching_table(
    records: Sequence[Motion], matched: Sequence[Motion], target: TargetSpectrum
) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "record": record.name,
            "misfit": spectral_misfit(record, target),
            "pga_g": pga_g(record),
            "significant_duration_s": significant_duration_s(record),
            "original_duration_s": significant_duration_s(original),
        }
        for original, record in zip(records, matched, strict=True)
    )


def export_matched(
    records: Sequence[Motion],
    target: TargetSpectrum,
    folder: Path,
    progress: Callable[[Progress], None],
) -> pd.DataFrame:
    """Write an AT2 file for each record into `folder`, and a table of how well each matches."""
    for record in records:
        band_periods_s(record, target)
    files = [_file(each) for record in records for each in components(record)]
    for file in files:
        if [each.lower() for each in files].count(file.lower()) > 1:
            raise InputError(f"two records would be written to {file}; rename one of them")
    matched = run_cases(match_cases(records, target), folder, progress=progress)
    written = {folder / _file(each): each for record in matched for each in components(record)}
    for path, record in written.items():
        if path.exists() and not _holds(path, record):
            raise InputError(f"{path}: it holds another record; choose another folder")
    for path, record in written.items():
        write_record(record, path)
    table = matching_table(records, matched, target)
    table[["file", "file_y"][: len(files) // len(records)]] = np.reshape(files, (len(records), -1))
    write_table(table, folder / "matching.csv")
    return table


def _file(record: Record) -> str:
    return f"{file_name(record.name)}-matched.AT2"


def _holds(path: Path, record: Record) -> bool:
    written = read_records(path)[0].acceleration_g
    return len(written) == record.points and np.allclose(written, record.acceleration_g, atol=1e-6)
