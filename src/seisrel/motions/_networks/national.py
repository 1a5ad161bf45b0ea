"""National formats with a column a component: AFAD, ASA, CWB and PESMOS.

Their components are numbered like any text file's, so that a study's `records` and `pairs` hold
whether or not a file keeps its header.
"""

import re
import sys
from collections.abc import Sequence

from seisrel.errors import InputError, located, require_between
from seisrel.motions._networks.channel import (
    DOWNLOAD_AGAIN,
    Channel,
    UncorrectedError,
    check_peak,
    check_step,
    direction_fault,
)
from seisrel.motions._networks.lines import COUNT, DECIMAL, Header, Lines, count_error, number
from seisrel.motions._values import NUMERIC_LINE, Numbers, read_numbers, time_step_s
from seisrel.units import FloatArray, g_per_unit

_UNIT = r"(gal|g\b|[cm]?m/s(?:ec)?(?:(?:\^|\*\*)?2|/s(?:ec)?))"


def is_afad(head: Sequence[str]) -> bool:
    return _has(head, "NUMBER OF DATA", r"SAMPLING INTERVAL \(sec", "RAW PGA VALUES", r"N-S\W+E-W")


def parse_afad(lines: Lines) -> list[Channel]:
    """Turkey's: N-S, E-W and U-D."""
    header, numbers = _split(lines)
    dt_s, _ = header.number(rf"SAMPLING INTERVAL \(sec\)[^\d.]*({DECIMAL})", "the time step")
    points, line = header.number(rf"NUMBER OF DATA\W*({COUNT})", "the number of points")
    if numbers.lines.size != points:
        raise count_error(line, int(points), numbers.lines.size)
    names = re.findall("N-S|E-W|U-D", header.word(r"^\W*(N-S\W+E-W.*)").upper())
    columns = _named(numbers.columns(), names, line)
    peaks, line = header.find(r"RAW PGA VALUES(.*)", "the peaks")
    for name, values in zip(names, columns, strict=True):
        if peak := re.search(rf"\({name}\)\s*({DECIMAL})", peaks[1]):
            check_peak(values, number(peak[1], line), rounding=1e-3, line=line)
    return _channels(names, columns * _g_per_unit(header, "RAW PGA VALUES"), dt_s)


def is_asa(head: Sequence[str]) -> bool:
    return _has(head, "ORIENTACION C1-C6", "INTERVALO DE MUESTREO, C1-C6")


def parse_asa(lines: Lines) -> list[Channel]:
    """Mexico's Archivo Estándar de Aceleración 2.0, of up to twelve channels."""
    header, numbers = _split(lines, last=r"-{9}\+")
    names, line = _by_channel(header, "ORIENTACION ")
    columns = _named(numbers.columns(), names, line)
    steps, line = _by_channel(header, "INTERVALO DE MUESTREO, ")
    if len(steps_s := {number(each, line) for each in steps}) != 1:
        raise InputError(
            f"line {line}: the channels share no time step; save each as plain text with its own"
        )
    dt_s = steps_s.pop()
    rates, line = _by_channel(header, r"VEL\. DE MUESTREO, ")
    for rate_hz in filter(None, (number(each, line) for each in rates)):
        check_step(dt_s, 1 / rate_hz, rounding_s=5e-4, line=line)
    counts, line = _by_channel(header, r"NUM\. TOTAL DE MUESTRAS, ")
    for points in (int(number(each, line)) for each in counts):
        # A sample or two at the end changes no response.
        if abs(points - numbers.lines.size) > points // 1000:
            raise count_error(line, points, numbers.lines.size)
    columns_g = columns * _g_per_unit(header, "UNIDADES DE LOS DATOS")
    peaks, line = _by_channel(header, r"ACEL\. MAX\.\(Gal\), ")
    for values, peak in zip(columns_g / g_per_unit("gal"), peaks, strict=False):
        check_peak(values, number(peak, line), rounding=1e-2, line=line)
    return _channels(names, columns_g, dt_s)


def is_cwb(head: Sequence[str]) -> bool:
    return _has(head, r"SampleRate\(Hz\)", "AmplitudeUnit", r"DataSequence\W+Time")


def parse_cwb(lines: Lines) -> list[Channel]:
    """Taiwan's: time, then up, north and east."""
    header, numbers = _split(lines)
    sequence, line = header.find(r"DataSequence\W+Time(.*)", "the order of the columns")
    names = re.findall("[A-Z]+", sequence[1].upper())
    table = _named(numbers.columns(), ["time", *names], line)
    dt_s = time_step_s(table[0], numbers.lines)
    check_step(dt_s, _step_s(header, r"SampleRate\(Hz\)"), rounding_s=0, line=line)
    _check_duration(header, r"RecordLength\(sec\)", numbers, dt_s)
    for name, values in zip(names, table[1:], strict=True):
        if found := header.search(rf"AmplitudeMAX\. {name}:\s*({DECIMAL})\s*~\s*({DECIMAL})"):
            peak = max(abs(number(each, found[1])) for each in found[0].groups())
            check_peak(values, peak, rounding=1e-3, line=found[1])
    names = ["UP" if name == "U" else name for name in names]
    return _channels(names, table[1:] * _g_per_unit(header, "AmplitudeUnit"), dt_s)


def is_pesmos(head: Sequence[str]) -> bool:
    return _has(head, "Sampling Rate", "Record Duration", "Direction", r"Max\. Acceleration.*\*\*2")


def parse_pesmos(lines: Lines) -> list[Channel]:
    """India's: one component a file."""
    header, numbers = _split(lines)
    dt_s = _step_s(header, "Sampling Rate")
    direction, line = header.find(r"^\W*Direction\W+([\w-]+)", "the direction")
    columns = _named(numbers.columns(), [direction[1]], line)
    _check_duration(header, "Record Duration", numbers, dt_s)
    peak, line = header.number(rf"Max\. Acceleration[^\d.]*({DECIMAL})", "the peak")
    # Wide, as the peak may be from before the filtering; a wrong unit is off by more.
    check_peak(columns, peak, rounding=peak / 2, line=line)
    return _channels([direction[1]], columns * _g_per_unit(header, r"Max\. Acceleration"), dt_s)


def is_bhrc(head: Sequence[str]) -> bool:
    return _has(head[:1], "VOL1DS")


def refuse_bhrc(lines: Lines) -> list[Channel]:
    """Iran's volume 1."""
    raise UncorrectedError(
        f"line {lines.line + 1}: this record (VOL1DS) is uncorrected and in g/10; correct its "
        "baseline, convert it to g, and save each component as plain text"
    )


def _has(head: Sequence[str], *keys: str) -> bool:
    header = Header(head, 1)
    return all(header.search(rf"^\W*{key}") for key in keys)


def _split(lines: Lines, last: str | None = None) -> tuple[Header, Numbers]:
    """The header runs to the first line of numbers, or to the last that matches `last`."""
    text = lines.peek(sys.maxsize)
    ends = [n for n, line in enumerate(text[:400], start=1) if last and re.match(last, line)]
    numeric = (n for n, line in enumerate(text) if NUMERIC_LINE.fullmatch(line))
    length = ends[-1] if ends else next(numeric, len(text))
    # A damaged first row is no part of the header.
    while length and re.match(r"\s*[-+]?\d*\.\d", text[length - 1]):
        length -= 1
    header = lines.header(length)
    return header, read_numbers([*[""] * lines.line, *text[length:]])


def _named(columns: FloatArray, names: Sequence[str], line: int) -> FloatArray:
    if len(columns) != len(names) or columns.shape[1] < 2:
        raise InputError(
            f"line {line}: the header names {len(names)} columns but the file holds "
            f"{len(columns)}, of {columns.shape[1]} values; {DOWNLOAD_AGAIN}"
        )
    return columns


def _by_channel(header: Header, key: str) -> tuple[list[str], int]:
    """ASA lists its channels between slashes, on two lines."""
    found = [header.search(rf"^\W*{key}{part}[^:]*:(.*)") for part in ("C1-C6", "C7-C12")]
    cells = [cell.strip(' "') for each in found if each for cell in each[0][1].split("/")]
    return list(filter(None, cells)), found[0][1] if found[0] else header.first_line


def _step_s(header: Header, key: str) -> float:
    rate_hz, line = header.number(rf"{key}[^\d.]*({DECIMAL})", "the sampling rate")
    with located(f"line {line}"):
        require_between("the sampling rate", rate_hz, 10, 1e5, "in Hz")
    return 1 / rate_hz


def _check_duration(header: Header, key: str, numbers: Numbers, dt_s: float) -> None:
    if found := header.search(rf"{key}[^\d.]*({DECIMAL})"):
        points = round(number(found[0][1], found[1]) / dt_s)
        if numbers.lines.size < 0.98 * points - 1:
            raise count_error(found[1], points, numbers.lines.size)


def _g_per_unit(header: Header, key: str) -> float:
    return g_per_unit(header.find(rf"{key}.*?(?<![a-z%]){_UNIT}", "the unit")[0][1])


def _channels(names: Sequence[str], columns_g: FloatArray, dt_s: float) -> list[Channel]:
    return [
        Channel(dt_s=dt_s, acceleration_g=values, left_out=_fault(name.strip("+- ")))
        for name, values in zip(names, columns_g, strict=True)
    ]


def _fault(name: str) -> str | None:
    """L and T are along and across the instrument."""
    return None if name.upper() in ("L", "T") else direction_fault(name)
