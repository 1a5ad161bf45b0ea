"""From one class's keys to buildings sampled from it, each designed or refused."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from seisrel.buildings import Panel, Properties
from seisrel.design import Design, DesignBrief, Scheme, design_frame
from seisrel.design.internal import SCHEME_RULES, find_code
from seisrel.errors import InputError, located, require_between, suggestion
from seisrel.fragility.internal import FEWEST_BUILDINGS
from seisrel.sampling import Variable
from seisrel.sampling.internal import Choice, mixed_hypercube
from seisrel.workflows.classes._schema import REQUIRED, ChoiceKeys, ClassFileKeys, ClassKeys
from seisrel.workflows.files import SchemeKeys, VariableKeys, correlation_pairs, layout_fields

# Those that fail are seldom typical of their class, so only a few may be left out.
MOST_LEFT_OUT = 0.2
_NO_FACTOR, _GRAVITY, _OPEN_GROUND = Scheme().label, "IS456", "open-ground-storey"
_SEISMIC_KEYS = ("zone", "soil", "period", "importance_factor", "response_reduction", "scheme")
_NRML_NAME = re.compile(r"""(?:(?![#'"])[!-~])+""")

Values = dict[str, dict[str, Any]]


@dataclass(frozen=True, kw_only=True, eq=False)
class SampledBuilding:
    """`values` are by their keys in the file. With no `design`, `refusal` says why."""

    name: str
    values: Mapping[str, Any] = field(repr=False)
    design: Design | None = field(default=None, repr=False)
    refusal: str = ""


def sample_class(
    file: ClassFileKeys, keys: ClassKeys, panels: Mapping[str, Panel]
) -> tuple[list[SampledBuilding], list[str]]:
    """With notes on the sample. Bad input is an error; a frame that no design fits is not."""
    if not _NRML_NAME.fullmatch(keys.name):
        raise InputError(
            "OpenQuake's files cannot hold this name; use plain ASCII, with no spaces, quotes or #"
        )
    size = keys.given().get("buildings", file.buildings)
    require_between("buildings", size, FEWEST_BUILDINGS, 10**4)
    stated = _stated(file, keys)
    _check_use(stated, keys.design.given())
    variables = {
        key: value
        for table in stated.values()
        for key, value in table.items()
        if isinstance(value, Variable | Choice)
    }
    with located("correlations"):
        pairs = correlation_pairs(keys.given().get("correlations", file.correlations))
        rows = mixed_hypercube(variables, size, seed=file.seed, correlations=pairs)
    samples = [_filled(stated, row) for row in rows]
    _check_choices(variables, samples, panels)
    plans = {}
    for number, values in enumerate(samples, start=1):
        with located(f"building {number}"):
            plans[f"{keys.name}-{number}"] = _plan(values, panels)
    buildings = [_designed(name, *plan) for name, plan in plans.items()]
    refused = [each for each in buildings if each.design is None]
    if len(refused) > MOST_LEFT_OUT * size:
        raise InputError(
            f"{len(refused)} of its {size} buildings cannot be designed. "
            f"{refused[0].name}: {refused[0].refusal}"
        )
    return buildings, [f"{keys.name}: {note}" for note in _notes(variables, rows, pairs)]


def _stated(file: ClassFileKeys, keys: ClassKeys) -> Values:
    stated = {}
    for table, required in REQUIRED.items():
        given = getattr(file, table).given() | getattr(keys, table).given()
        if missing := [key for key in required if key not in given]:
            raise InputError(
                f"'{missing[0]}' is missing; give it under [{table}], or in the class as "
                f"{table}.{missing[0]}"
            )
        for key, value in given.items():
            with located(f"{table}.{key}"):
                if isinstance(value, VariableKeys):
                    given[key] = Variable(**value.given())
                elif isinstance(value, ChoiceKeys):
                    given[key] = Choice(**value.given())
        stated[table] = given
    return stated


def _options(value: Any) -> Sequence[Any]:
    return value.choices if isinstance(value, Choice) else [value]


def _check_use(stated: Values, own: Mapping[str, Any]) -> None:
    """A class may inherit keys that it has no use for, but not state them."""
    design = stated["design"]
    for code in _options(design["code"]):
        find_code(code)
    if set(_options(design["code"])) == {_GRAVITY}:
        for key in (key for key in _SEISMIC_KEYS if own.get(key, _NO_FACTOR) != _NO_FACTOR):
            raise InputError(f"design.{key} has no effect under gravity alone; remove it")
    is_open = _OPEN_GROUND in _options(stated["building"]["infill"])
    if own.get("scheme", _NO_FACTOR) != _NO_FACTOR and not is_open:
        raise InputError(f'design.scheme is for infill = "{_OPEN_GROUND}"; change one')
    with located("design.scheme"):
        for entry in _options(design.get("scheme", _NO_FACTOR)):
            _scheme(entry)


def _check_choices(
    variables: Mapping[str, Variable | Choice],
    samples: Sequence[Values],
    panels: Mapping[str, Panel],
) -> None:
    """A slip in a rare choice must not wait until some larger sample draws it."""
    for key, variable in variables.items():
        for option in variable.choices if isinstance(variable, Choice) else ():
            refusals = []
            for values in samples:
                try:
                    _plan(_filled(values, {key: option}), panels)
                    break
                except InputError as error:
                    refusals.append(error)
            else:
                raise refusals[0]


def _filled(stated: Values, row: Mapping[str, Any]) -> Values:
    """Drawn numbers are rounded, so that the table of buildings states them exactly."""

    def value(key: str, given: Any) -> Any:
        return float(f"{row[key]:.4g}") if isinstance(given, Variable) else row.get(key, given)

    return {
        table: {key: value(key, given) for key, given in keys.items()}
        for table, keys in stated.items()
    }


def _scheme(entry: str | SchemeKeys) -> tuple[Scheme | str, bool | None]:
    """The scheme or its rule's name, and any word on the beams."""
    keys = SchemeKeys(rule=entry) if isinstance(entry, str) else entry
    if (keys.rule is None) == (keys.factors is None) or keys.name is not None:
        raise InputError("give either a rule or factors, as in { factors = [2.5] }, and no name")
    if keys.rule is None or keys.rule == _NO_FACTOR:
        return Scheme(keys.factors or ()), keys.beams
    if keys.rule not in SCHEME_RULES:
        remedy = suggestion(keys.rule, [_NO_FACTOR, *SCHEME_RULES])
        raise InputError(f"there is no scheme '{keys.rule}'; {remedy}")
    return keys.rule, keys.beams


def _plan(
    values: Values, panels: Mapping[str, Panel]
) -> tuple[dict[str, Any], DesignBrief, Scheme | str, bool | None]:
    """The values that this building uses, and what its design needs, all checked."""
    building, design = values["building"], dict(values["design"])
    unused = _SEISMIC_KEYS if design["code"] == _GRAVITY else ()
    design = {key: value for key, value in design.items() if key not in unused}
    entry = design.pop("scheme", _NO_FACTOR)
    scheme, beams = _scheme(entry if building["infill"] == _OPEN_GROUND else _NO_FACTOR)
    if building["infill"] == _OPEN_GROUND and building["storeys"] == 1:
        raise InputError("an open ground storey needs a storey above it; raise storeys")
    for key in ("storey_height_m", "ground_storey_height_m", "bay_width_m"):
        if key in building:
            require_between(key, building[key], 0.5, 30, "in m")
    height_m = building["storey_height_m"]
    geometry = {
        "storey_heights_m": [building.get("ground_storey_height_m", height_m)]
        + [height_m] * (building["storeys"] - 1),
        "bay_widths_m": [building["bay_width_m"]] * building["bays"],
    }
    try:
        properties = Properties(**values["properties"])
    except InputError as error:
        raise InputError(f"{error}, or truncate its distribution with lower or upper") from None
    brief = DesignBrief(
        **layout_fields(building | geometry, panels), **design, properties=properties
    )
    find_code(brief.code).check_brief(brief)
    if isinstance(scheme, Scheme):
        scheme.by_storey(brief.storeys)
    return building | design | values["properties"], brief, scheme, beams


def _designed(
    name: str, values: dict[str, Any], brief: DesignBrief, scheme: Scheme | str, beams: bool | None
) -> SampledBuilding:
    try:
        design = design_frame(brief, scheme, beams=beams)
    except InputError as error:
        return SampledBuilding(name=name, values=values, refusal=str(error))
    return SampledBuilding(
        name=name, values=values | {"scheme": design.scheme.label}, design=design
    )


def _notes(
    variables: Mapping[str, Variable | Choice],
    rows: Sequence[Mapping[str, Any]],
    pairs: Mapping[tuple[str, str], float],
) -> Iterator[str]:
    for key, variable in variables.items():
        options = variable.choices if isinstance(variable, Choice) else ()
        if absent := [each for each in options if all(row[key] != each for row in rows)]:
            listed = ", ".join(str(e.given() if isinstance(e, SchemeKeys) else e) for e in absent)
            yield f"no building was drawn with {key} = {listed}. Sample more buildings."
    for grade, strength in (("fck_mpa", "fc_mpa"), ("fyk_mpa", "fy_mpa")):
        if grade in variables and not set(itertools.permutations((grade, strength))) & set(pairs):
            yield (
                f"the design's {grade} varies, and the actual {strength} does not follow it. "
                "Correlate the two, or give each grade its own class."
            )
