"""Fragility models from NRML and pelicun files."""

from os import PathLike
from pathlib import Path

from seisrel.errors import InputError, located
from seisrel.measures import IntensityMeasure
from seisrel.stock._curves import ClassCurves, FragilityModel
from seisrel.stock._fragility_nrml import parse_fragility_nrml
from seisrel.stock._fragility_pelicun import parse_pelicun
from seisrel.tables import is_xml, plain_lines, read_text


def read_fragility(
    *paths: str | PathLike[str], measure: IntensityMeasure | str | None = None
) -> FragilityModel:
    """Read the fragility curves of building classes from NRML or pelicun files.

    Parameters
    ----------
    *paths
        OpenQuake's NRML 0.4 or 0.5, continuous or discrete, or tables in pelicun's layout, such as
        those of Hazus.
    measure
        What AvgSA means in the files, such as "sa_avg_0.2_2_g", since NRML gives no periods.

    Returns
    -------
    FragilityModel
        The classes of all the files, in g or m/s. One that cannot meet a hazard curve, such as a
        row in drift, is not among its `classes`, and an asset that needs it is told why.

    Raises
    ------
    InputError
        If a file is malformed, or a class is given twice.
    """
    stated = None if measure is None else IntensityMeasure.parse(measure)
    found: dict[str, ClassCurves | str] = {}
    categories, notes = set(), []
    for path in dict.fromkeys(Path(each).expanduser() for each in paths):
        with located(path):
            text = read_text(path, any_code_page=True)
            if is_xml(text):
                classes, category, description = parse_fragility_nrml(text, stated)
                categories.add(category)
            else:
                (classes, more), description = parse_pelicun(plain_lines(text), path.name), ""
                notes += more
            if "fast model" in description.lower():
                notes.append(f"The curves in {path.name} are not a fibre model's. {description}")
            for name, curves in classes:
                if name in found:
                    raise InputError(f"the class '{name}' is given twice; remove or rename one")
                found[name] = curves
    return FragilityModel(
        {name: each for name, each in found.items() if not isinstance(each, str)},
        {name: each for name, each in found.items() if isinstance(each, str)},
        frozenset(categories - {""}),
        tuple(notes),
    )
