"""The report of building classes."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from seisrel import __version__
from seisrel.capacity import LIMIT_STATES
from seisrel.fragility.internal import confidence_band
from seisrel.report._figure import (
    LIMIT_STATE_COLOURS,
    Image,
    colour,
    finish,
    line_style,
    new_axes,
    report_style,
)
from seisrel.report._html import write_page
from seisrel.report._words import REACHING, measure_label
from seisrel.workflows import ClassResults, Study
from seisrel.workflows.internal import (
    BUILDINGS_FOLDER,
    REPORT_NAME,
    FittedClass,
    fitted_classes,
    model_name,
)


def write_class_report(results: ClassResults) -> Path:
    """Write the report of building classes, as one page that needs no network.

    Parameters
    ----------
    results
        From `seisrel.workflows.run_classes`.

    Returns
    -------
    Path
        report.html, in the results' folder.
    """
    study, fitted = results.of_buildings.study, fitted_classes(results)
    with report_style():
        of_classes = [_of_class(study, name, each) for name, each in fitted.items()]
        states = LIMIT_STATES if len(fitted) > 1 else ()
        compared = [_compared(study, state, fitted) for state in states]
    unit = study.intensity_measure.unit.replace("/", "_")
    table = results.buildings
    described = table.loc[:, "status" : f"dl_median_{unit}"].columns[1:-1]
    varied = [key for key in described if table[key].nunique(dropna=False) > 1]
    return write_page(
        "classes.html",
        results.folder / REPORT_NAME,
        results=results,
        study=study,
        model=model_name(study),
        unit=unit,
        states=LIMIT_STATES,
        varied=varied,
        common={key: table[key].iloc[0] for key in described if key not in varied},
        outcomes=results.of_buildings.analyses["outcome"].value_counts().to_dict(),
        of_classes=of_classes,
        compared=compared,
        buildings_folder=BUILDINGS_FOLDER,
        version=__version__,
    )


def _axes(study: Study, analysed: tuple[float, float]) -> tuple[Any, Any]:
    axes = new_axes(measure_label(study.intensity_measure), REACHING, log_x=True)
    levels = np.geomspace(analysed[0] / 2, 3 * analysed[1], 120)
    axes.axvspan(*analysed, color="#f1f1f1")
    axes.set(xlim=(levels[0], levels[-1]), ylim=(0, 1.01))
    return axes, levels


def _caption(study: Study, subject: str) -> str:
    return f"{subject} (fast model)" if study.fidelity == "fast" else subject


def _of_class(study: Study, name: str, fitted: FittedClass) -> Image:
    axes, levels = _axes(study, fitted.analysed)
    for state, pooled in fitted.pooled.items():
        shade = LIMIT_STATE_COLOURS[state]
        limits = confidence_band(pooled.draws, levels, study.confidence)
        axes.fill_between(levels, *limits, color=shade, alpha=0.15, linewidth=0)
        for curve in fitted.members[state]:
            axes.plot(levels, curve.probability(levels), color=shade, linewidth=0.3, alpha=0.7)
        axes.plot(levels, pooled.curve.probability(levels), color=shade, linewidth=2, label=state)
    return finish(axes, _caption(study, name))


def _compared(study: Study, state: str, fitted: Mapping[str, FittedClass]) -> Image:
    lowest, highest = zip(*(each.analysed for each in fitted.values()), strict=True)
    axes, levels = _axes(study, (min(lowest), max(highest)))
    for index, (name, each) in enumerate(fitted.items()):
        probabilities = each.curves[state].probability(levels)
        axes.plot(levels, probabilities, line_style(index), color=colour(index), label=name)
    return finish(axes, _caption(study, state))
