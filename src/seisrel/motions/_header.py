"""What a header in free words states: the unit, the time step, the count and the directions."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from seisrel.errors import InputError
from seisrel.units import ACCELERATION_UNITS, FloatArray, g_per_unit

_words = partial(re.compile, flags=re.IGNORECASE)
_VALUE = r"(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:e[+-]?\d+)?"
# Between a key and its value, in a line or in a spreadsheet's cells
_GAP = r'[\s:=,;|"/]*'

_PER_S2 = r"(?:[cmn]?m|in|ft)/s(?:ec)?(?:(?:\^|\*\*)?2|/s(?:ec)?)"
_UNIT = _words(rf"(?<![a-z/%])(?:{_PER_S2}|gal(?=s?\b)|g(?![\w-]))(?![\d/])")
# "g" and "gal" are units only after one of these.
_BEFORE_UNIT = _words(r"(?:[(\[_]|\bin\s|(?:unit|unidad|\bacc).*\W)\s*$")
_AFTER_NUMBER = re.compile(r"\d\.?\s*$")
_OF_THE_VALUES = _words(r"acc|acel|unit|unidad|values|series|data|amplitud")
_OF_THE_PEAK = _words(r"pga|peak|\bmax")
_OF_THE_RECORDER = _words(
    r"full.?scale|threshold|trigger|sensitiv|resolution|\brange\b|umbral|sensores"
)
_WITH_A_FACTOR = _words(r"multipl|divide|scal(?:e|ing)[ _]?factor(?!\W*1(?:\.0*)?\s*$)")
_SCALED_UNIT = _words(
    r"(?:[(\[_]|\bin\s|units?\b\W*(?:of\s)?)\s*(%\s*g|mg|milli-?g|counts)(?![\w/])"
    rf"|(?<![a-z])((?:g|gal|{_PER_S2})\s*[/x*]\s*10+)\b"
    r"|(?:[(\[]|units?\b\W*(?:of\s)?)\s*"
    rf"((?:0?\.0*1|1/10+|1e-\d+|x?\s*10\^?-\d)\s*[x*]?\s*(?:g|gal|{_PER_S2}))(?!\w)"
)
_OTHER_COLUMN = _words(r"(?<![a-z])(vel(ocity)?|disp?(lacement)?)(?![a-z])")
_OTHER_HISTORY = _words(
    r"^\W*(?:(velocity|displacement)\s+time\s+(?:series|history)"
    r"|units?\W+(?:of\s+)?([cm]?m/s(?:ec)?)\W*$)"
)

_STEP = _words(
    r"(?<![a-z])(?:(?P<rate>sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*)|fs(?=\s*[=:]))"
    r"|dt|delta[ _]?t|time[ _]?(?:step|increment|interval)|step(?=\W+0?\.\d)"
    r"|sampl(?:e|ing)[ _]?(?:interval|period)|intervalo de muestreo(?:, C1-C6)?"
    r"|equal(?:ly)? spac(?:ing|ed)|intervals? of)"
    r"(?:[\s_]*[(\[]?(?:in )?(?P<before>m?s(?:ec[a-z]*)?|k?hz|sps)\b\.?[)\]]?)?"
    rf"(?:\s+(?:of|at|is))?{_GAP}(?P<value>{_VALUE})(?:/(?P<over>\d+)(?![.\d]))?"
    r"\s*(?P<after>ms|millis|k?hz|s(?:ec[a-z]*)?\b)?"
)
# The record before it was processed, or the analysis that it is meant for
_OF_ANOTHER_SERIES = _words(
    r"original.{0,4}$|(?:\b(?:analysis|integration)|(?:sampled|decimated) from)\W*$"
)
_RATE = _words(rf"({_VALUE})\s*(?:sps|samples\s*(?:/|per)\s*s)")
_POINTS = _words(
    r"(?<![a-z])(?:npts|ndata|(?:number|no\.?) of (?:data(?: points)?|points|samples))"
    rf"{_GAP}(\d{{1,9}})(?![.,]?\d)"
)
_COUNT_THEN_STEP = _words(rf"^\W*(\d{{1,9}})\s+({_VALUE})\s+npts\W+dt")
_ROUNDING = 0.011

_VERTICAL = r"up|down|dwn|vert(?:ical)?|ver|vrt|u-?d|[uvz]|(?:a|acc|accel|[hbe][nlg])z"
_HORIZONTAL = (
    r"n-?s|e-?w|[nsewxylt]|[ns]\d+[ew]|\d{1,3}|long\w*|tran\w*|north|east|hor\w*"
    r"|(?:a|h|acc|accel|[hbe][nlg])[xyne12]"
)
_VERTICAL_WORD = _words(_VERTICAL)
_DIRECTION = _words(f"{_VERTICAL}|{_HORIZONTAL}")
# Words of a column's name that say nothing of its direction
_FILLER = _words(rf"acc(el(eration)?)?|comp(onent)?|dir(ection)?|ground|g|gal|{_PER_S2}")
_VERTICAL_RECORD = _words(
    rf"(?:\b(?:comp(?:onent)?|direction|orientation|channel)\W+(?:{_VERTICAL})(?![a-z\d]|[.-][a-z])"
    r"|\bvertical\s+(?:comp|acc|ground|motion)\w*+(?!\s+(?:is\s+)?in\s+\S+\.\w))"
)


def require_accelerations(header: Sequence[str], headings: Sequence[str]) -> None:
    heading = " ".join(headings)
    # A line such as "peak velocity: 0.31" describes the record, and names no column.
    if not re.search(r"[:=]", heading) and (other := _OTHER_COLUMN.search(heading)):
        raise InputError(f"the column '{other[0]}' is not an acceleration; remove it")
    if [each.lower() for each in headings[-3:]] == ["a", "v", "d"]:
        raise InputError("the columns 'v' and 'd' are not accelerations; remove them")
    for line in header:
        if other := _OTHER_HISTORY.search(line):
            raise InputError(
                f"the header says {other[1] or other[2]}, so these are not accelerations; give "
                "the record's acceleration file"
            )


def unit_of(header: Sequence[str], given: str | None, components: Sequence[FloatArray]) -> str:
    """The unit that the header states, which `given` may repeat or choose among."""
    header = [_spelt_plainly(line[:400]) for line in header if not _OF_THE_RECORDER.search(line)]
    peaks = np.array([np.abs(values).max() for values in components])
    # "Multiply by 9.81 to get m/s2" names a unit that the values are not in.
    plain = [line for line in header if not _WITH_A_FACTOR.search(line)]
    stated, is_certain = _stated_units(plain, peaks)
    is_certain &= plain == header
    header = plain
    if given is None:
        if len(set(map(g_per_unit, stated))) == 1 and is_certain:
            return stated[0]
        raise InputError(f"a plain text record needs its units; give one of: {ACCELERATION_UNITS}")
    if stated and g_per_unit(given) not in map(g_per_unit, stated):
        raise InputError(
            f"the heading says {stated[-1]} but the units are {given}; give {stated[-1]}, or "
            "correct the heading if you converted the values"
        )
    for line, unit in () if stated else _peak_lines(header):
        ratio = g_per_unit(given) / g_per_unit(unit)
        if ratio != 1 and not _gives_a_peak(line, peaks * ratio):
            raise InputError(
                f"the header gives the peak in {unit}, and read in {given} the values do not "
                "match it; correct the units, or remove that line if you scaled the values"
            )
    return given


def _spelt_plainly(line: str) -> str:
    line = re.sub(r"(?<![a-z])([cm]?m)[ .·*]s\^?[-⁻][2²]", r"\1/s2", line)
    return re.sub(r"inch(?:es)?/", "in/", line, flags=re.IGNORECASE)


def _stated_units(header: Sequence[str], peaks: FloatArray) -> tuple[list[str], bool]:
    """And whether they are plainly those of the values."""
    stated, is_certain = [], False
    for line in header:
        if _OF_THE_PEAK.search(line) and not re.search("unit", line, re.IGNORECASE):
            continue
        if scaled := _SCALED_UNIT.search(line):
            unit = scaled[scaled.lastindex or 0]
            raise InputError(f"the heading says {unit}; convert the values to g, and head them so")
        units = [
            found[0]
            for found in _UNIT.finditer(line)
            if not _AFTER_NUMBER.search(before := line[: found.start()])
            and ("/" in found[0] or _BEFORE_UNIT.search(before))
        ]
        if line == header[-1] and len(units) == len(peaks):
            if len(set(map(g_per_unit, units))) > 1:
                raise InputError(
                    f"the columns are in {' and '.join(units)}; save each in a file of its own"
                )
            if _OF_THE_VALUES.search(line) or len(units) > 1:
                return units, True
        stated += units
        is_certain |= bool(units and _OF_THE_VALUES.search(line))
    if stated:
        return stated, is_certain
    # A peak may be given in another unit than the values, unless its number is theirs.
    return [unit for line, unit in _peak_lines(header, peaks)], True


def _peak_lines(
    header: Sequence[str], peaks: FloatArray | None = None
) -> Iterator[tuple[str, str]]:
    """Each line that gives a peak in one unit, and that unit; with `peaks`, one of those."""
    for line in filter(_OF_THE_PEAK.search, header):
        units = _UNIT.findall(line)
        if len(set(map(g_per_unit, units))) == 1 and (peaks is None or _gives_a_peak(line, peaks)):
            yield line, units[0]


def _gives_a_peak(line: str, peaks: FloatArray) -> bool:
    values = map(_number, re.findall(_VALUE, _UNIT.sub(" ", line), re.IGNORECASE))
    return any((np.abs(peaks - value) <= 0.05 * peaks).any() for value in values)


def stated_steps_s(header: Sequence[str]) -> list[float]:
    steps_s = []
    for line in (each[:400] for each in header):
        for found in _STEP.finditer(line):
            if _OF_ANOTHER_SERIES.search(line[: found.start()]):
                continue
            value = _number(found["value"]) / (float(found["over"] or 1) or 1)
            unit = (found["before"] or found["after"] or "").lower()
            # "Sampling rate: 0.005" is a common slip for the step.
            value *= 1000 if unit == "khz" else 1
            if unit in ("hz", "khz", "sps") or (found["rate"] and not unit and value >= 1):
                steps_s.append(1 / value if value else 0.0)
            else:
                steps_s.append(value / 1000 if unit.startswith("m") else value)
        rates = (
            f[1] for f in _RATE.finditer(line) if not _OF_ANOTHER_SERIES.search(line[: f.start()])
        )
        steps_s += [1 / rate for rate in map(_number, rates) if rate]
        steps_s += [_number(step) for _, step in _COUNT_THEN_STEP.findall(line)]
    return steps_s


def same_step(one_s: float, other_s: float) -> bool:
    return abs(one_s - other_s) <= _ROUNDING * other_s


def stated_points(header: Sequence[str]) -> int | None:
    counts = {int(count) for line in header for count in _POINTS.findall(line[:400])}
    counts |= {int(found[1]) for line in header if (found := _COUNT_THEN_STEP.match(line))}
    return counts.pop() if len(counts) == 1 else None


def verticals(header: Sequence[str], count: int, *, timed: bool) -> list[bool] | None:
    """Which of `count` components are vertical, or None if the header gives no directions."""
    lines = [line[:400] for line in header if re.search("[a-zA-Z]", line)]
    if count == 1:
        if any(_VERTICAL_RECORD.search(x) and "horizontal" not in x.lower() for x in lines):
            return [True]
        lines = lines[-1:]
    for place, line in enumerate(reversed(lines)):
        for names in _names(line):
            if len(names) not in (count, count + timed):
                continue
            words = [_direction_words(name) for name in names[-count:]]
            up = [bool(_VERTICAL_WORD.fullmatch(each[-1])) for each in words]
            # Alone or together, u and v are as often the horizontal axes.
            if {each[-1].lower() for each in words} <= {"u", "v", "w"}:
                continue
            # A title may end in "Z" or "up" too, so the other columns must bear it out.
            if count > 1 and all(_DIRECTION.fullmatch(each[-1]) for each in words) and any(up):
                return up
            is_heading = place == 0 and (len(names) == count or names[0].lower()[0] == "t")
            up = [is_up and len(each) == 1 for is_up, each in zip(up, words, strict=True)]
            if is_heading and any(up) and (count != 2 or len(names) > count):
                return up
    return None


def _direction_words(name: str) -> list[str]:
    words = [word for word in re.split(r"[\s_.+]+", name) if word and not _FILLER.fullmatch(word)]
    return words or [""]


def _names(line: str) -> Iterator[list[str]]:
    """The ways to divide a line into the names of columns."""
    line = re.sub(r"[(\[]([^)\]]*)[)\]]", _unless_unit, line.rpartition(":")[2]).strip("#%! ")
    for separator in (r"[,;|\t]", r"\s{2,}", r"[\s,;|/]+"):
        yield [name for each in re.split(separator, line) if (name := each.strip(' "'))]
    # "Time Acc X Acc Y Acc Z"
    yield [name for name in re.split(r"[\s,;|]+", line) if not _OF_THE_VALUES.match(name)]


def _unless_unit(brackets: re.Match[str]) -> str:
    return f"_{brackets[1]}" if _VERTICAL_WORD.fullmatch(brackets[1]) else ""


def _number(text: str) -> float:
    return float(text.replace(",", "."))
