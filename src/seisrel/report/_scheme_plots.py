"""Plots that set the frames of one geometry against each other."""

from collections.abc import Sequence

import numpy as np

from seisrel.report._figure import Image, colour, finish, marker, new_axes
from seisrel.workflows import StudyResults
from seisrel.workflows.internal import assessments_of


def reliability_against_cost(results: StudyResults, names: Sequence[str], site: str) -> Image:
    study, table = results.study, results.comparison
    rows = table[(table["site"] == site) & (table["limit_state"] == "CP")].set_index("frame")
    axes = new_axes(f"Cost ({study.prices.currency})", "Reliability index at CP")
    for index, name in enumerate(names):
        row = rows.loc[name]
        limits = row[["lower", "upper"]].to_numpy(float)
        axes.plot([row["cost"]] * 2, limits, color=colour(index), linewidth=0.8)
        axes.plot(
            row["cost"], row["reliability_index"], marker(index), color=colour(index), label=name
        )
    axes.axhline(study.target("CP"), color="black", linestyle="--", linewidth=1, label="Target")
    return finish(axes, f"{site}, {_storeys(study.frames[names[0]].storeys)}")


def drift_profiles(results: StudyResults, names: Sequence[str]) -> Image:
    measure = results.study.intensity_measure
    level = results.analyses[measure.name].max()
    axes = new_axes("Median drift over CP capacity", "Storey")
    for index, name in enumerate(names):
        assessment = assessments_of(results)[name]
        ratios = [
            float(model.median(level)) / capacity.cp
            for model, capacity in zip(
                assessment.demand_models.values(), assessment.capacities, strict=True
            )
        ]
        storeys = np.arange(1, len(ratios) + 1)
        axes.plot(ratios, storeys, color=colour(index), linewidth=1)
        worst = int(np.argmax(ratios))
        axes.plot(ratios[worst], worst + 1, marker(index), color=colour(index), label=name)
    axes.set(yticks=storeys, xlim=(0, None))
    return finish(axes, f"{_storeys(len(storeys))}, {measure.label} {level:.3g} {measure.unit}")


def _storeys(count: int) -> str:
    return "1 storey" if count == 1 else f"{count} storeys"
