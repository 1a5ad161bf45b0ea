"""What the heading of a plain hazard table says of its column."""

import re
from collections.abc import Sequence

from seisrel.errors import InputError
from seisrel.measures import IntensityMeasure
from seisrel.tables import column_name
from seisrel.units import g_per_unit

PROBABILITY = re.compile(r"poe_in_(\d+(?:\.\d+)?)_years?")
_NUMBER, _YEARS = r"(\d+(?:\.\d+)?)", r"(?:years?|yrs?|y)"
_SPECTRAL = rf"sa_?(?:t_?=_?)?{_NUMBER}(?:_?s(?:ec)?)?"
_INTENSITY = re.compile(rf"(pga|pgv|{_SPECTRAL}|sa_avg_[\d.]+_[\d.]+)_(?:in_(?!s))?(.+)")
_M_S_PER_UNIT = {"m/s": 1.0, "cm/s": 0.01, "mm/s": 0.001, "in/s": 0.0254}
_RATES = {
    "annual_rate": rf"(mean_)?annual_(exceedance_)?(rate|frequency)(_of_exceedance)?"
    rf"(_(1|per)_{_YEARS})?|(exceedance_)?(rate|frequency)_(1|per)_{_YEARS}",
    "return_period_years": rf"return_period_(in_)?{_YEARS}",
}
_CHANCE = re.compile(
    rf"(?:poe|probability(?:_of_exceedance)?)_(?:in_)?{_NUMBER}_?{_YEARS}(_%|_percent)?"
)
_MEASURE_HINT = re.compile(r"(pga|pgv|sa)(?![a-z])")
_OTHER_UNIT = re.compile(r"(^|_)(([cm]?m|in|ft)_s(ec)?(\^?2|\*\*2|_s)?|gal|mg|%_?g?)$")
_UNIT_IN_TITLE = re.compile(r"(?<!\d)(?<!\d )\b([cm]?m/s(ec)?(\^?2|/s)|gal)\b", re.IGNORECASE)


def is_measure(name: str) -> bool:
    try:
        IntensityMeasure.parse(name)
    except InputError:
        return False
    return True


def is_rate(name: str) -> bool:
    return name in _RATES or bool(PROBABILITY.fullmatch(name))


def meaning(heading: str) -> tuple[str, float]:
    """The column's standard name, or else its key, and the factor to that name's unit."""
    name = column_name(heading)
    if is_measure(name) or is_rate(name):
        return name, 1.0
    if found := _INTENSITY.fullmatch(name):
        kind = f"sa_{found[2]}" if found[2] else found[1]
        if factor := _factor(kind, found[3].replace("%_", "%").replace("_", "/")):
            return f"{kind}_{'m_s' if kind == 'pgv' else 'g'}", factor
    if found := _CHANCE.fullmatch(name):
        return f"poe_in_{found[1]}_years", 0.01 if found[2] else 1.0
    return next((key for key, form in _RATES.items() if re.fullmatch(form, name)), name), 1.0


def given_factor(heading: str, name: str) -> float:
    """For a column that the user calls `name`, which its heading must allow."""
    own, factor = meaning(heading)
    if not (is_measure(name) or is_rate(name)):
        return 1.0
    if is_measure(own) or is_rate(own):
        if _key(own) != _key(name):
            raise InputError(
                f"the file calls that column '{heading}', not {name}; call it {own} in columns"
            )
        return factor
    if _contradicts(own, name):
        raise InputError(f"the file calls that column '{heading}', not {name}; correct columns")
    if _OTHER_UNIT.search(own) and not (name == "pgv_m_s" and own.endswith("_m_s")):
        raise InputError(
            f"the file calls that column '{heading}', not {name}; head it with its quantity and "
            "its unit, as in PGA (cm/s2) or PoE in 50 years (%)"
        )
    return 1.0


def require_no_other_unit(title: Sequence[str]) -> None:
    """For intensities whose unit the user alone gives."""
    if found := _UNIT_IN_TITLE.search("\n".join(title)):
        raise InputError(
            f"the text above the numbers speaks of {found[0]}; head the intensities with their "
            f"unit, as in PGA ({found[0]}) or PGA (g)"
        )


def _factor(kind: str, unit: str) -> float | None:
    if kind == "pgv":
        return _M_S_PER_UNIT.get(unit.replace("sec", "s"))
    try:
        return 0.01 if unit == "%g" else g_per_unit(unit)
    except InputError:
        return None


def _key(name: str) -> object:
    if found := PROBABILITY.fullmatch(name):
        return float(found[1])
    return IntensityMeasure.parse(name) if is_measure(name) else name


def _contradicts(own: str, name: str) -> bool:
    if hint := _MEASURE_HINT.match(own):
        period = re.match(_SPECTRAL, own)
        # Sa1 may be the first mode's.
        if period and "." in period[1] and is_measure(name):
            return IntensityMeasure.parse(name).periods_s != (float(period[1]),)
        return not name.startswith(hint[1])
    if re.search(r"return|^(rp|tr)(_|$)", own):
        return name != "return_period_years"
    if re.search(r"^poe|prob", own):
        years = re.search(rf"{_NUMBER}_?{_YEARS}", own)
        if years and float(years[1]) != 1:
            return _key(name) != float(years[1])
        if years or "annual" in own:
            return _key(name) not in (1.0, "annual_rate")
        return is_measure(name) or name == "return_period_years"
    return bool(re.search(r"(^|_)(rate|freq|maf|lambda)", own)) and name != "annual_rate"
