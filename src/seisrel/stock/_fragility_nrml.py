"""OpenQuake's fragility model, NRML 0.5 or 0.4, continuous or discrete."""

import math
import xml.etree.ElementTree as ET
from typing import Any

import numpy as np

from seisrel.errors import InputError, located, require_between, require_positive
from seisrel.fragility import Fragility
from seisrel.hazard.internal import file_units_per_unit, openquake_measure
from seisrel.measures import IntensityMeasure
from seisrel.stock._curves import ClassCurves, ContinuousCurves, DiscreteCurves
from seisrel.tables import attribute, child, number_attribute, numbers_in, parse_xml


def parse_fragility_nrml(
    text: str, stated: IntensityMeasure | None
) -> tuple[list[tuple[str, ClassCurves | str]], str, str]:
    """Each class with its curves or why they are of no use; the loss category; the description."""
    if (model := parse_xml(text).find(".//fragilityModel")) is None:
        raise InputError(
            "this XML holds no <fragilityModel>; check that it is the fragility file, and not a "
            "vulnerability model"
        )
    states = tuple((child(model, "limitStates").text or "").replace(",", " ").split())
    if not states or len(set(states)) < len(states):
        raise InputError("<limitStates> must name each state once; correct it")
    functions = model.findall("fragilityFunction")
    functions += [_modernised(old, model) for old in model.findall("ffs")]
    if not functions:
        raise InputError("the model holds no <fragilityFunction>; add some")
    found = []
    for function in functions:
        name = attribute(function, "id")
        with located(f"function '{name}'"):
            found.append((name, _curves(function, states, stated)))
    return found, model.get("lossCategory", ""), " ".join(model.findtext("description", "").split())


def _modernised(old: ET.Element, model: ET.Element) -> ET.Element:
    """A set of NRML 0.4 in the form of 0.5."""
    name = (child(old, "taxonomy").text or "").strip()
    shape = old.get("type", "lognormal").replace("lognormal", "logncdf")
    new = ET.Element("fragilityFunction", id=name, format=attribute(model, "format"), shape=shape)
    with located(f"function '{name}'"):
        levels = child(old, "IML")
        facts = {"imt": attribute(levels, "IMT"), "noDamageLimit": old.get("noDamageLimit", "0")}
        ET.SubElement(new, "imls", levels.attrib | facts).text = levels.text
        for each in old.findall("ffc"):
            ET.SubElement(new, "params", child(each, "params").attrib | each.attrib)
        for each in old.findall("ffd"):
            ET.SubElement(new, "poes", each.attrib).text = child(each, "poEs").text
    return new


def _curves(
    function: ET.Element, states: tuple[str, ...], stated: IntensityMeasure | None
) -> ClassCurves | str:
    levels, form = child(function, "imls"), attribute(function, "format")
    if form not in ("continuous", "discrete"):
        raise InputError(f"format is '{form}'; use continuous or discrete")
    parts = function.findall("params" if form == "continuous" else "poes")
    by_state = {attribute(part, "ls"): part for part in parts}
    if sorted(attribute(part, "ls") for part in parts) != sorted(states):
        raise InputError(f"give one curve for each of the limit states {', '.join(states)}")
    imt = attribute(levels, "imt")
    try:
        measure = openquake_measure(imt, stated)
    except InputError as error:
        return str(error)
    scale = file_units_per_unit(measure)
    if (unit := levels.get("imlUnit")) not in (None, "g" if scale == 1 else "cm/s"):
        return f"its intensities are in {unit}; convert them to g, or to cm/s for PGV"
    limit = number_attribute(levels, "noDamageLimit", 0.0) / scale
    require_between("noDamageLimit", limit, 0, 30)
    ordered = [by_state[state] for state in states]
    if form == "continuous" and function.get("shape", "logncdf") != "logncdf":
        return f"its shape is {function.get('shape')}; use logncdf"
    kind, read = (ContinuousCurves, _moments) if form == "continuous" else (DiscreteCurves, _table)
    values = read(levels, ordered, measure)
    try:
        return kind(states=states, measure=measure, no_damage_limit=limit, **values)
    except InputError as error:
        return str(error)


def _moments(
    levels: ET.Element, parts: list[ET.Element], measure: IntensityMeasure
) -> dict[str, Any]:
    """NRML gives the arithmetic mean and deviation of the lognormal."""
    scale, curves = file_units_per_unit(measure), []
    for part in parts:
        with located(part.get("ls")):
            mean, deviation = number_attribute(part, "mean"), number_attribute(part, "stddev")
            require_positive(mean=mean, stddev=deviation)
            variance = math.log1p((deviation / mean) ** 2)
            median = mean * math.exp(-variance / 2) / scale
            curves.append(Fragility(median=median, dispersion=math.sqrt(variance), measure=measure))
    low = number_attribute(levels, "minIML", 0.0) / scale
    high = number_attribute(levels, "maxIML", math.inf) / scale
    if not 0 <= low < high:
        raise InputError("minIML must be zero or more, and below maxIML; correct them")
    return {"curves": tuple(curves), "span": (low, high)}


def _table(
    levels: ET.Element, parts: list[ET.Element], measure: IntensityMeasure
) -> dict[str, Any]:
    intensities = numbers_in(levels) / file_units_per_unit(measure)
    if len(intensities) < 2 or intensities[0] < 0 or np.diff(intensities).min() <= 0:
        raise InputError("<imls> must hold two or more intensities that rise; correct it")
    rows = [numbers_in(part) for part in parts]
    for part, row in zip(parts, rows, strict=True):
        if len(row) != len(intensities) or row.min() < 0 or row.max() > 1:
            raise InputError(
                f"{part.get('ls')}: give {len(intensities)} probabilities from 0 to 1, one a level"
            )
    return {"levels": intensities, "table": np.array(rows)}
