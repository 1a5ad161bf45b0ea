"""What a reader must know before relying on a class's curves."""

import math
from collections.abc import Iterator, Mapping

import pandas as pd

from seisrel import __version__
from seisrel.fragility.internal import crossing_notes, curve_notes, mixture_gap
from seisrel.workflows.classes._file import ClassStudy
from seisrel.workflows.classes._fit import FittedClass
from seisrel.workflows.run import StudyResults
from seisrel.workflows.study import Study

_FEW_BUILDINGS = 15
_LARGE_CURVE_GAP, _LARGE_INDEX_GAP = 0.05, 0.1


def model_name(study: Study) -> str:
    if study.fidelity != "fast":
        return "the fibre model"
    if not study.fibre_runs:
        return "the FAST model, UNCORRECTED"
    return f"the FAST model, corrected by up to {study.fibre_runs} fibre runs a building"


def provenance(study: Study, fitted: Mapping[str, FittedClass]) -> str:
    """For a file that travels without its report."""
    counts = ", ".join(
        f"{name} {len(each.buildings)}" + f" ({len(each.left_out)} left out)" * bool(each.left_out)
        for name, each in fitted.items()
    )
    return f"Classes from seisrel {__version__}, by {model_name(study)}. Buildings: {counts}."


def class_notes(
    classes: ClassStudy,
    results: StudyResults,
    fitted: Mapping[str, FittedClass],
    unfitted: Mapping[str, str],
    reliability: pd.DataFrame,
) -> list[str]:
    notes = [*classes.notes]
    notes += [f"{name} is left out of its class: {why}." for name, why in unfitted.items()]
    for name, each in fitted.items():
        notes += [f"{name}: {note}" for note in _on_class(each)]
    if few := [name for name, each in fitted.items() if len(each.buildings) < _FEW_BUILDINGS]:
        notes.append(
            f"With under {_FEW_BUILDINGS} buildings in {', '.join(few)}, the scatter between "
            "buildings is rough. Its interval says how rough."
        )
    for row in reliability.to_dict("records"):
        if abs(row["reliability_index"] - row["index_of_mean_rate"]) > _LARGE_INDEX_GAP:
            notes.append(
                f"{row['class']}: its curve gives an index of {row['reliability_index']:.2f} for "
                f"{row['limit_state']} at {row['site']}, and the mean rate of its buildings "
                f"{row['index_of_mean_rate']:.2f}. Sample more buildings, or split the class."
            )
    frames = results.study.frames.values()
    if any(not frame.seismic_detailing for frame in frames):
        notes.append(
            "The model has no shear, joint or splice failure, which often come first in buildings "
            "designed for gravity alone. Their curves are on the unsafe side."
        )
    return notes + results.notes


def _on_class(fitted: FittedClass) -> Iterator[str]:
    if fitted.left_out:
        kept, lost = len(fitted.buildings), len(fitted.left_out)
        curve = fitted.curves["CP"]
        weakest = min(each.median for each in fitted.members["CP"])
        median = curve.median * math.pow(weakest / curve.median, lost / (kept + lost))
        yield (
            f"its curves and intervals rest on {kept} of {kept + lost} buildings. Were the others "
            f"like the weakest of those, its CP median would be {median:.3g} {curve.measure.unit}, "
            f"against {curve.median:.3g} now; they may be weaker still."
        )
    draws = {state: each.draws for state, each in fitted.pooled.items()}
    yield from curve_notes(fitted.curves, draws, fitted.analysed)
    yield from crossing_notes(fitted.curves)
    gaps = {state: mixture_gap(c, fitted.members[state]) for state, c in fitted.curves.items()}
    if (gap := max(gaps.values())) > _LARGE_CURVE_GAP:
        yield (
            f"one lognormal curve misses the mean of its buildings' curves by up to {gap:.2f} in "
            f"probability, for {max(gaps, key=gaps.__getitem__)}. Sample more buildings, or split "
            "the class."
        )
