"""Fitting fragility curves to runs, to a multiple-stripe analysis's counts, and to IDA."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from seisrel.errors import AnalysisError, InputError, require_choice
from seisrel.fragility._estimation import (
    Bootstrap,
    Estimator,
    FragilityLikelihood,
    IntArray,
    group_numbers,
)
from seisrel.fragility._fit import FragilityFit, estimate_fragility
from seisrel.fragility._inputs import (
    check_added,
    checked_counts,
    checked_flags,
    checked_intensities,
    one_each,
)
from seisrel.fragility._likelihoods import IdaLikelihood, MultipleStripeLikelihood
from seisrel.fragility._order import (
    STEEPEST_SLOPE,
    USUAL_SLOPE,
    joined_note,
    reversal_note,
    reversed_states,
)
from seisrel.fragility._run_checks import check_layout, failure_notes, fit_notes
from seisrel.fragility._runs import METHODS, AnalysisMethod, Runs, stripe_or_ida_likelihoods
from seisrel.measures import PGA, IntensityMeasure
from seisrel.units import FloatArray

COLLAPSE = "collapse"
# Resampling fewer records than this says little, and resampling one says nothing.
FEWEST_TO_RESAMPLE = 10
_FEWEST_IN_STRIPES = 5
_BOOTSTRAP = Bootstrap()


def fit_runs(
    intensities: ArrayLike,
    demands: ArrayLike,
    capacities: Mapping[str, float],
    *,
    method: AnalysisMethod,
    measure: IntensityMeasure | str = PGA,
    collapsed: ArrayLike | None = None,
    unconverged: ArrayLike | None = None,
    records: ArrayLike | None = None,
    added_dispersion: float = 0.0,
    bilinear: bool = False,
    joint: bool = False,
    intervals: Estimator = _BOOTSTRAP,
) -> FragilityFit:
    """Fit fragility curves to nonlinear time-history analyses, from one IM and one EDP a run.

    Parameters
    ----------
    intensities
        Each run's intensity, above zero, in the unit of `measure`.
    demands
        Each run's engineering demand parameter (EDP), such as its peak interstorey drift.
    capacities
        The demand at which each limit state is reached, in the unit of `demands`. For stripes and
        IDA, infinity stands for collapse itself.
    method
        "cloud" fits a probabilistic seismic demand model (PSDM). "stripes", for a multiple-stripe
        analysis, fits the share of runs that reach each capacity. "ida", for an incremental dynamic
        analysis, fits the intensity at which each record first does.
    measure
        The intensity measure (IM), or its name.
    collapsed
        True for each run that collapsed. It has passed every capacity, and its demand may be NaN.
    unconverged
        True for each run that failed numerically. Its demand is a lower bound, or NaN.
    records
        The name of each run's record. IDA needs it, and the runs of one record are resampled
        together.
    added_dispersion
        Logarithmic deviation of what the runs did not vary, in the demand or its capacity.
    bilinear
        Whether a cloud's demand model may change its exponent, as in `fit_demand`.
    joint
        Whether stripes or IDA give all states one dispersion, so that no curves cross. They do
        so anyway, with a note, where a worse state could otherwise be the more frequent. It has no
        effect on a cloud, and a note says so.
    intervals
        A `Bootstrap`, or a `seisrel.bayes.Bayesian` for a posterior.

    Returns
    -------
    FragilityFit
        A curve for each of `capacities`, in their order.

    Raises
    ------
    InputError
        If a value is invalid, or the layout would bias the fit, as where the records of stripes
        stop at their first collapse.
    AnalysisError
        If the runs fix no curve. The message says which to add.

    References
    ----------
    Haran Pragalath (2015), Eqs. 3.8, 3.9 and 3.11, for a cloud. Baker (2015), for stripes and IDA.
    """
    _check_options(method, capacities, added_dispersion, bilinear)
    runs, notes = make_runs(intensities, demands, method, measure, collapsed, unconverged, records)

    def models_of(runs: Runs, joint: bool) -> list[FragilityLikelihood]:
        if method == "cloud":
            return runs.cloud_likelihoods(capacities, added_dispersion, bilinear)
        states = {state: (runs, each, added_dispersion) for state, each in capacities.items()}
        return stripe_or_ida_likelihoods(method, states, joint)

    def fitted(runs: Runs, joint: bool, *more: str) -> FragilityFit:
        models = models_of(runs, joint)
        found = [*notes, *more, *fit_notes(runs, method, capacities, bilinear)]
        found += failure_notes(runs, partial(models_of, joint=joint))
        return estimate_fragility(models, intervals, measure, runs.intensities, found)

    check_layout(runs, method, max(capacities.values()))
    if joint and method == "cloud":
        notes.append("A joint fit is of stripes or IDA, so asking for one changes nothing here.")
    fit = fitted(runs, joint)
    if method == "cloud" and (pair := reversed_states(fit.curves, capacities, STEEPEST_SLOPE)):
        note = (
            f"With a demand model each, {pair[1]} could come out more frequent than the milder "
            f"{pair[0]}. All states share one, in which a collapse has passed every capacity."
        )
        fit = fitted(replace(runs, worst_capacity=max(capacities.values())), joint, note)
    elif not joint and (pair := reversed_states(fit.curves, capacities, USUAL_SLOPE)):
        fit = fitted(runs, True, joined_note(pair))
    if pair := reversed_states(fit.curves, capacities, USUAL_SLOPE):
        fit = replace(fit, notes=[*fit.notes, reversal_note(pair)])
    return replace(fit, curves={state: fit.curves[state] for state in capacities})


def fit_stripes(
    intensities: ArrayLike,
    n_records: ArrayLike,
    n_reached: ArrayLike | Mapping[str, ArrayLike],
    *,
    measure: IntensityMeasure | str = PGA,
    added_dispersion: float = 0.0,
    joint: bool = False,
    intervals: Estimator = _BOOTSTRAP,
) -> FragilityFit:
    """Fit fragility curves to the counts of a multiple-stripe analysis.

    The likelihood is binomial, and the intervals take every run as independent. Where records recur
    from stripe to stripe, use `fit_runs`.

    Parameters
    ----------
    intensities
        Each stripe's intensity, in the unit of `measure`.
    n_records
        The number of runs at each stripe, or one number for all.
    n_reached
        By limit state, how many runs at each stripe reached or passed it. Counts with no name are
        of "collapse".
    measure
        The intensity measure (IM), or its name.
    added_dispersion
        Logarithmic deviation of what the runs did not vary. With no demands, it is of the
        intensity.
    joint
        Whether all states get one dispersion, so that no curves cross. They do anyway, with a
        note, where a worse state could otherwise be the more frequent.
    intervals
        A `Bootstrap`, or a `seisrel.bayes.Bayesian` for a posterior.

    Returns
    -------
    FragilityFit
        A curve for each limit state.

    Raises
    ------
    AnalysisError
        If there are fewer than 10 runs, if none or all reach a state, or if the share that does
        hardly grows. With a `Bootstrap`, also if the stripes are separated: no run reaches the
        state below some intensity, and all do above.

    References
    ----------
    Baker (2015).
    """
    check_added(added_dispersion)
    named = n_reached if isinstance(n_reached, Mapping) else {COLLAPSE: n_reached}
    levels, totals, counts = checked_counts(intensities, n_records, named)
    if totals.sum() < 2 * _FEWEST_IN_STRIPES:
        raise AnalysisError(f"{totals.sum():g} runs are too few for stripes; give at least 10")
    # Counts that contradict each other are refused even where each state is fitted alone.
    _runs_by_worst_state(levels, totals, counts)
    models = []
    for states in [list(named)] if joint else [[state] for state in named]:
        levels_of, reached, sizes = _runs_by_worst_state(
            levels, totals, {s: counts[s] for s in states}
        )
        added = dict.fromkeys(sorted(states, key=lambda s: -counts[s].sum()), added_dispersion)
        models.append(
            MultipleStripeLikelihood(levels_of, reached, np.arange(len(sizes)), sizes, added)
        )
    note = (
        "The intervals take every run as independent. If the stripes share their records they are "
        "too narrow; fit the runs themselves, with their records' names."
    )
    fit = estimate_fragility(models, intervals, measure, levels, [note])
    severities = {state: -count.sum() for state, count in counts.items()}
    if joint or not (pair := reversed_states(fit.curves, severities, USUAL_SLOPE)):
        return fit
    fit = fit_stripes(
        levels,
        totals,
        counts,
        measure=measure,
        added_dispersion=added_dispersion,
        joint=True,
        intervals=intervals,
    )
    curves = {state: fit.curves[state] for state in named}
    return replace(fit, curves=curves, notes=[*fit.notes, joined_note(pair)])


def fit_ida(
    intensities: ArrayLike,
    *,
    censored: ArrayLike | None = None,
    measure: IntensityMeasure | str = PGA,
    added_dispersion: float = 0.0,
    intervals: Estimator = _BOOTSTRAP,
) -> FragilityFit:
    """Fit a collapse fragility to the result of an incremental dynamic analysis (IDA).

    Parameters
    ----------
    intensities
        The intensity at which each record caused collapse, in the unit of `measure`.
    censored
        True for each record that had caused none by that intensity, as in a truncated IDA.
    measure
        The intensity measure (IM), or its name.
    added_dispersion
        Logarithmic deviation of what the runs did not vary. With no demands, it is of the
        intensity.
    intervals
        A `Bootstrap`, or a `seisrel.bayes.Bayesian` for a posterior.

    Returns
    -------
    FragilityFit
        With one curve, named "collapse".

    Raises
    ------
    AnalysisError
        If fewer than 3 records caused collapse, or the intensities have no scatter.

    References
    ----------
    Baker (2015).
    """
    check_added(added_dispersion)
    levels = checked_intensities(intensities, "record")
    bounded = checked_flags("censored", censored, len(levels))[:, None]
    model = IdaLikelihood(
        levels[:, None], bounded, np.arange(len(levels)), {COLLAPSE: added_dispersion}
    )
    return estimate_fragility([model], intervals, measure, levels)


def make_runs(
    intensities: ArrayLike,
    demands: ArrayLike,
    method: AnalysisMethod,
    measure: IntensityMeasure | str,
    collapsed: ArrayLike | None,
    unconverged: ArrayLike | None,
    records: ArrayLike | None,
) -> tuple[Runs, list[str]]:
    levels = checked_intensities(intensities, "run")
    size = len(levels)
    peaks = one_each("demands", demands, size).astype(float)
    fallen, failed = (
        checked_flags("collapsed", collapsed, size),
        checked_flags("unconverged", unconverged, size),
    )
    failed &= ~fallen
    sound = np.isfinite(peaks) & ((peaks > 0) | ((peaks == 0) & (method != "cloud")))
    if not (valid := sound | fallen | (failed & ~(peaks < 0) & ~np.isinf(peaks))).all():
        run = int(valid.argmin())
        raise InputError(
            f"run {run + 1} has the demand {peaks[run]:g}; give its size, above zero, or mark the "
            "run as collapsed or unconverged"
        )
    curves = (
        np.arange(size) if records is None else group_numbers(one_each("records", records, size))
    )
    groups, notes = _groups(method, curves, levels, named=records is not None)
    runs = Runs(
        measure=IntensityMeasure.parse(measure),
        intensities=levels,
        demands=peaks,
        collapsed=fallen,
        failed=failed,
        curves=curves,
        groups=groups,
    )
    return runs, notes


def _runs_by_worst_state(
    levels: FloatArray, totals: FloatArray, counts: Mapping[str, FloatArray]
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """For each stripe and worst state reached: the intensity, the states reached and the runs."""
    mildest_first = sorted(counts.values(), key=lambda count: -count.sum())
    sizes = -np.diff(np.column_stack([totals, *mildest_first, np.zeros(len(levels))]), axis=1)
    if (sizes < 0).any():
        raise InputError(
            f"at the intensity {levels[(sizes < 0).any(axis=1)][0]:g}, more runs reached a worse "
            "state than a milder one; count each run in every state that it reached or passed, and "
            "fit each building by itself"
        )
    stripes, passed = np.nonzero(sizes)
    reached = passed[:, None] > np.arange(len(counts))
    return levels[stripes], reached.astype(float), sizes[stripes, passed]


def _check_options(
    method: str, capacities: Mapping[str, float], added_dispersion: float, bilinear: bool
) -> None:
    require_choice("method", method, METHODS)
    if bilinear and method != "cloud":
        raise InputError("only a cloud has a demand model that can be bilinear; remove the option")
    if not (isinstance(capacities, Mapping) and capacities):
        raise InputError('give capacities by limit state, as in {"CP": 0.02}')
    for state, capacity in capacities.items():
        if not (capacity > 0 and (math.isfinite(capacity) or method != "cloud")):
            raise InputError(f"the capacity of {state} is {capacity:g}; give a number above zero")
    check_added(added_dispersion)


def _groups(
    method: AnalysisMethod, curves: IntArray, levels: FloatArray, *, named: bool
) -> tuple[IntArray, list[str]]:
    count = int(curves.max()) + 1
    if method == "ida":
        if not named:
            raise InputError("IDA needs the name of each run's record; give records")
        first_seen: dict[tuple[int, float], int] = {}
        for run, key in enumerate(zip(curves.tolist(), levels.tolist(), strict=True), start=1):
            if first_seen.setdefault(key, run) != run:
                raise InputError(
                    f"runs {first_seen[key]} and {run} have the same record and intensity; give "
                    "each curve a name of its own"
                )
    if method == "stripes" and count < _FEWEST_IN_STRIPES:
        raise AnalysisError(
            f"{count} records are too few for stripes; give {_FEWEST_IN_STRIPES} or more"
        )
    if method == "cloud" and count < min(FEWEST_TO_RESAMPLE, len(curves)):
        return np.arange(len(curves)), [
            f"{count} records are too few to resample, so the intervals leave out their choice."
        ]
    if not named and len(np.unique(levels)) < len(levels) / 2:
        return curves, [
            "The intervals take every run as independent. If records recur they are too narrow; "
            "give each run's record."
        ]
    return curves, []
