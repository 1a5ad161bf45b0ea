"""What would make a fit to runs misleading: layouts to refuse, and notes to give."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from seisrel.errors import AnalysisError, InputError
from seisrel.fragility._estimation import FragilityLikelihood
from seisrel.fragility._runs import AnalysisMethod, Runs

_POOR_R_SQUARED = 0.4


def check_layout(runs: Runs, method: AnalysisMethod, largest_capacity: float) -> None:
    first, last, sizes = np.array([(c[0], c[-1], len(c)) for c in runs.of_curves()]).T
    if method == "ida" and np.mean(sizes == 1) > 0.5:
        raise InputError(
            "most records have one run, which makes no curve; give all their runs, or one collapse "
            "intensity a record and no demand"
        )
    levels = runs.intensities
    short = last[levels[last] < levels.max()]
    common_start = (levels[first] == levels.min()).all()
    stopped = len(short) > 0 and (runs.reached(largest_capacity)[short] != 0).all()
    if method == "stripes" and common_start and stopped:
        raise InputError(
            f"{len(short)} records stop at their first collapse or failure, which leaves the "
            "higher stripes only the mild ones; add them there as collapsed, or fit as IDA"
        )


def fit_notes(
    runs: Runs, method: AnalysisMethod, capacities: Mapping[str, float], bilinear: bool
) -> Iterator[str]:
    first = np.array([each[0] for each in runs.of_curves()])
    for state, capacity in capacities.items():
        if method == "ida" and (early := int((runs.reached(capacity)[first] == 1).sum())):
            yield (
                f"{early} of {len(first)} records reached {state} in their weakest run, so their "
                "capacities are interpolated from the origin. Add weaker runs."
            )
        if method != "cloud":
            continue
        law = runs.law(capacity, bilinear)
        if law.r_squared < _POOR_R_SQUARED:
            yield f"The demand model fits poorly (R² {law.r_squared:.2f}). Try another measure."
        if found := runs.shortfall(law, capacity):
            yield (
                f"{found[0]} runs reached {state} where the demand model expects {found[1]:.1f}, "
                "so its curve OVERSTATES safety. Fit them as stripes, which only counts."
            )


def failure_notes(
    runs: Runs, models_of: Callable[[Runs], Sequence[FragilityLikelihood]]
) -> Iterator[str]:
    if not runs.failed.any():
        return
    yield (
        f"{runs.failed.sum()} of {len(runs.failed)} runs failed. Their demands count as lower "
        "bounds, and those that then say nothing are left out. That overstates safety if they were "
        "about to collapse."
    )
    fallen = replace(runs, collapsed=runs.ended_early, failed=np.zeros_like(runs.failed))
    try:
        curves = [
            f"{np.exp(curve.log_medians[0]):.4g} and {curve.dispersions[0]:.3g} for {state}"
            for model in models_of(fallen)
            for state, curve in model.curves(model.maximum()).items()
        ]
    except AnalysisError:
        yield "Had they all collapsed, there would be no fit."
    else:
        yield f"Had they all collapsed, the median and dispersion would be {'; '.join(curves)}."
