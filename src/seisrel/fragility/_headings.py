"""What the headings of a table of results say: usual names, units and intensity measures."""

import contextlib
import re
from typing import NamedTuple

from seisrel.errors import InputError
from seisrel.measures import IntensityMeasure
from seisrel.units import g_per_unit

_MOTION = r"(eq|gm|(eq_?)?rec(ord)?|(ground_?)?motion|rsn|accelerogram)"
_PEAK = r"((max(imum)?|peak)[_.]*)?"
_DRIFT = r"(inter_?)?(store?y_?)?drift(_?ratio)?|m?is?dr|m?isd|mdr|pid|theta"
RECORD = re.compile(rf"(n[_.]+)?{_MOTION}[_.]*(id|name|no\.?|num(ber)?|#)?")
# As a heading of a wide matrix: EQ1, or RSN68_SFERN
ONE_RECORD = re.compile(rf"{_MOTION}[_.#]*\d.*")
DEMAND = re.compile(rf"{_PEAK}({_DRIFT}|edp|demand)(_?max)?")
DRIFT = re.compile(rf".*drift.*|{_PEAK}({_DRIFT})(_?max)?|(\d+_)?pid_\d+_\d+")
# The leading and trailing numbers are those of pelicun's 1-SA_0.8-0-1.
_INTENSITY = re.compile(
    r"(\d+_)?(?P<kind>pga|pgv|sa_?avg|avg_?sa|p?sa|iml?|intensity)"
    r"(_?t1?|_(t1?=)?(?P<period>\d*\.\d+|\d+(?=_?s))_?s?)?(,?_?5%)?(_\d_\d)?"
)
_KINDS = {
    "psa": "sa",
    "saavg": "sa_avg",
    "avgsa": "sa_avg",
    "im": None,
    "iml": None,
    "intensity": None,
}
_LENGTH = r"[cm]?m|in(?:ch)?|ft"
_UNIT = re.compile(
    rf"(?:,?_(?=.)|(?=%))((?:{_LENGTH})(?:_?p?s(?:ec)?(?:[\^_-]*[2²]|\*\*2|_s(?:ec)?)?)?"
    r"|gal|%?_?g|mg|%|percent|pct|rad|ratio)$"
)
_M_PER_LENGTH = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_G_PER_PART = {"%g": 0.01, "mg": 0.001}
# Periods are rounded in headings.
_SAME_PERIOD = 0.02


class Heading(NamedTuple):
    """A column's key, divided. `unit` is empty if it states none."""

    stem: str
    unit: str


def heading(name: str) -> Heading:
    if not (found := _UNIT.search(name)):
        return Heading(name, "")
    unit = {"percent": "%", "pct": "%", "%_g": "%g"}.get(found[1], found[1])
    if parts := re.fullmatch(rf"({_LENGTH})_?p?s(?:ec)?(.*)", unit):
        unit = f"{parts[1].removesuffix('ch')}/s{'2' if parts[2] else ''}"
    return Heading(name[: found.start()], unit)


def is_usual(name: str) -> bool:
    """Whether tables of results commonly have such a column."""
    stem = heading(name).stem
    return any(each.fullmatch(stem) for each in (_INTENSITY, DEMAND, RECORD))


def is_intensity(name: str) -> bool:
    return bool(_INTENSITY.fullmatch(heading(name).stem))


def exact_measure(name: str) -> IntensityMeasure | None:
    """If the heading is a measure's own name, such as pga_g."""
    with contextlib.suppress(InputError):
        return IntensityMeasure.parse(name)
    return None


def stated_measure(name: str) -> IntensityMeasure | None:
    """If the heading gives the whole measure, and in seisrel's unit."""
    stem, unit = heading(name)
    kind, period = _kind_and_period(stem)
    parts = [kind or "", *([period] if period else []), unit.replace("/", "_")]
    return exact_measure(name) or exact_measure("_".join(parts))


def contradicts(name: str, measure: IntensityMeasure) -> bool:
    """Whether the heading names another measure, in whatever unit."""
    stem = heading(name).stem
    if own := exact_measure(f"{stem}_g"):
        return own != measure
    kind, period = _kind_and_period(stem)
    # A bare Sa may be an average, and Sa at a period of zero is the PGA.
    if kind == "sa" and period:
        periods = measure.periods_s if measure.kind == "sa" else ()
        if not float(period):
            return measure.kind != "pga"
        return not any(abs(each / float(period) - 1) <= _SAME_PERIOD for each in periods)
    return kind is not None and not measure.kind.startswith(kind)


def factor_to(measure: IntensityMeasure, name: str) -> float:
    """From the unit that the heading states, if any, to that of `measure`."""
    unit = heading(name).unit
    if unit in ("", measure.unit):
        return 1.0
    if measure.kind == "pgv" and unit.endswith("/s"):
        return _M_PER_LENGTH[unit.removesuffix("/s")]
    if measure.kind != "pgv":
        with contextlib.suppress(InputError):
            return _G_PER_PART.get(unit) or g_per_unit(unit)
    raise InputError(
        f"the column '{name}' is in {unit}, which is no unit of {measure.label}; correct --measure "
        "or --im"
    )


def _kind_and_period(stem: str) -> tuple[str | None, str | None]:
    if not (found := _INTENSITY.fullmatch(stem)):
        return None, None
    kind = found["kind"].replace("_", "")
    return _KINDS.get(kind, kind), found["period"]
