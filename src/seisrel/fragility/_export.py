"""Writing lognormal curves for OpenQuake and pelicun."""

import math
import re
import xml.etree.ElementTree as ET
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from seisrel.errors import InputError, located
from seisrel.fragility._curve import Fragility, PiecewiseFragility
from seisrel.measures import IntensityMeasure
from seisrel.tables import replacing, write_table

Buildings = Mapping[str, Mapping[str, Fragility]]

_CM_PER_M = 100.0
# OpenQuake holds a curve level outside minIML and maxIML, so they lie far out in its tails.
_REACH = 7.0
_PELICUN_DEMANDS = {
    "pga": ("Peak Ground Acceleration", "g"),
    "pgv": ("Peak Ground Velocity", "mps"),
    "sa": ("Spectral Acceleration|{}", "g"),
}


def write_nrml(
    buildings: Buildings,
    path: str | PathLike[str],
    *,
    description: str = "Fragility curves from seisrel",
) -> None:
    """Write lognormal curves as an NRML 0.5 fragility model, for OpenQuake.

    OpenQuake takes the arithmetic mean and deviation, and PGV in cm/s, so the curves are converted
    to those. Characters that it forbids in a name become underscores.

    Parameters
    ----------
    buildings
        Each building's curves by limit state, as in ``{"school": fit.curves}``. The states are
        written in the order of their medians, which must be the same for every building.
    path
        The XML file to write. A file there that seisrel did not write is renamed, with a warning.
    description
        The text of the model's description.

    Raises
    ------
    InputError
        If a curve is not lognormal, a building's curves differ in measure, the buildings differ in
        their states, or two names would become one.
    """
    ordered = _ordered(buildings)
    states = list(next(iter(ordered.values())))
    if any(list(curves) != states for curves in ordered.values()):
        raise InputError("OpenQuake needs the same limit states, in one order, for every building")
    labels = _identifiers(states, r"[^A-Za-z0-9_-]+")
    root = ET.Element("nrml", xmlns="http://openquake.org/xmlns/nrml/0.5")
    model = ET.SubElement(
        root, "fragilityModel", id="seisrel", assetCategory="buildings", lossCategory="structural"
    )
    ET.SubElement(model, "description").text = description
    ET.SubElement(model, "limitStates").text = " ".join(labels)
    names = _identifiers(ordered, r"""[^!-~]+|[#'"]+""")
    for name, by_state in zip(names, ordered.values(), strict=True):
        curves = list(by_state.values())
        scale = _CM_PER_M if curves[0].measure.kind == "pgv" else 1.0
        ends = [scale * math.exp(c._log_intensity(z)) for c in curves for z in (-_REACH, _REACH)]
        function = ET.SubElement(
            model, "fragilityFunction", id=name, format="continuous", shape="logncdf"
        )
        span = {"minIML": f"{min(ends):.6g}", "maxIML": f"{max(ends):.6g}"}
        ET.SubElement(function, "imls", span, imt=_imt(curves[0].measure))
        for label, curve in zip(labels, curves, strict=True):
            mean = scale * curve.median * math.exp(curve.dispersion**2 / 2)
            deviation = mean * math.sqrt(math.expm1(curve.dispersion**2))
            ET.SubElement(
                function, "params", ls=label, mean=f"{mean:.8g}", stddev=f"{deviation:.8g}"
            )
    ET.indent(root)
    with replacing(path) as scratch:
        scratch.write_bytes(ET.tostring(root, "utf-8", xml_declaration=True) + b"\n")


def write_pelicun(buildings: Buildings, path: str | PathLike[str]) -> None:
    """Write lognormal curves as a pelicun fragility table.

    The demand is marked directional, as pelicun would otherwise multiply it by 1.2. It splits names
    at hyphens, so these become underscores.

    Parameters
    ----------
    buildings
        Each building's curves by limit state, as in ``{"school": fit.curves}``, in PGA, PGV or Sa
        at one period. LS1 is the state with the lowest median.
    path
        The CSV file to write. A file there that seisrel did not write is renamed, with a warning.

    Raises
    ------
    InputError
        If a curve is not lognormal or is in an average Sa, a building's curves differ in measure,
        or two names would become one.
    """
    import pandas as pd

    ordered, rows = _ordered(buildings), []
    for name, curves in zip(_identifiers(ordered, "-"), ordered.values(), strict=True):
        measure = next(iter(curves.values())).measure
        if measure.kind not in _PELICUN_DEMANDS:
            raise InputError(
                f"pelicun has no demand for {measure}; use PGA, PGV or one period's Sa"
            )
        demand, unit = _PELICUN_DEMANDS[measure.kind]
        row: dict[str, str | float] = {"ID": name, "Incomplete": 0}
        row |= {"Demand-Type": demand.format(*measure.periods_s), "Demand-Unit": unit}
        row |= {"Demand-Offset": 0, "Demand-Directional": 1}
        for number, curve in enumerate(curves.values(), start=1):
            row[f"LS{number}-Family"] = "lognormal"
            row |= {f"LS{number}-Theta_0": curve.median, f"LS{number}-Theta_1": curve.dispersion}
        rows.append(row)
    write_table(pd.DataFrame(rows), Path(path))


def _ordered(buildings: Buildings) -> dict[str, dict[str, Fragility]]:
    if not (buildings and all(isinstance(each, Mapping) and each for each in buildings.values())):
        raise InputError('give curves by building and limit state, as in {"school": fit.curves}')
    for name, curves in buildings.items():
        with located(f"'{name}'"):
            if len({curve.measure for curve in curves.values()}) > 1:
                raise InputError("its curves are in different measures; give them in one")
            if any(isinstance(curve, PiecewiseFragility) for curve in curves.values()):
                raise InputError("bilinear and series curves are not lognormal; fit a power law")
    return {
        name: dict(sorted(curves.items(), key=lambda item: item[1].median))
        for name, curves in buildings.items()
    }


def _identifiers(names: Iterable[str], forbidden: str) -> list[str]:
    found: dict[str, str] = {}
    for name in names:
        if (other := found.setdefault(re.sub(forbidden, "_", name), name)) != name:
            raise InputError(f"'{other}' and '{name}' would get the same name; rename one")
    return list(found)


def _imt(measure: IntensityMeasure) -> str:
    if measure.kind == "sa":
        return f"SA({measure.periods_s[0]})"
    return {"pga": "PGA", "pgv": "PGV", "sa_avg": "AvgSA"}[measure.kind]
