"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.fragility._cloud import Cloud as Cloud, RegressionMethod as RegressionMethod
from seisrel.fragility._correction import (
    FEWEST_PAIRS as FEWEST_PAIRS,
    correction_terms as correction_terms,
    drawn_errors as drawn_errors,
    evenly_ranked as evenly_ranked,
    jackknife_deviations as jackknife_deviations,
    log_corrections as log_corrections,
)
from seisrel.fragility._curve import (
    FragilitySamples as FragilitySamples,
    PiecewiseFragility as PiecewiseFragility,
    chosen_among as chosen_among,
    log_intensity_at as log_intensity_at,
    probit_at as probit_at,
)
from seisrel.fragility._demand import power_laws as power_laws
from seisrel.fragility._estimation import (
    CONFIDENCE as CONFIDENCE,
    CurveEstimate as CurveEstimate,
    CurveSamples as CurveSamples,
    FragilityLikelihood as FragilityLikelihood,
    IntArray as IntArray,
    check_confidence as check_confidence,
    group_numbers as group_numbers,
    interval as interval,
    limits as limits,
)
from seisrel.fragility._fit import (
    added_share as added_share,
    added_variance_shares as added_variance_shares,
    checked_curve as checked_curve,
    confidence_band as confidence_band,
    crossing_notes as crossing_notes,
    curve_notes as curve_notes,
    curve_samples as curve_samples,
    estimate_fragility as estimate_fragility,
    fit_with_draws as fit_with_draws,
    is_outside as is_outside,
    outside_notes as outside_notes,
    parameter_intervals as parameter_intervals,
)
from seisrel.fragility._fitting import (
    COLLAPSE as COLLAPSE,
    FEWEST_TO_RESAMPLE as FEWEST_TO_RESAMPLE,
    make_runs as make_runs,
)
from seisrel.fragility._ida import next_intensity as next_intensity, percentiles as percentiles
from seisrel.fragility._inputs import checked_counts as checked_counts
from seisrel.fragility._order import (
    ROUNDING as ROUNDING,
    USUAL_SLOPE as USUAL_SLOPE,
    joined_note as joined_note,
    milder_and_worse as milder_and_worse,
    reversal_note as reversal_note,
    reversed_states as reversed_states,
)
from seisrel.fragility._population import (
    FEWEST_BUILDINGS as FEWEST_BUILDINGS,
    PooledFragility as PooledFragility,
    mixture_gap as mixture_gap,
    pool_buildings as pool_buildings,
)
from seisrel.fragility._reading import read_results as read_results
from seisrel.fragility._regression import FEWEST_RUNS as FEWEST_RUNS, Solution as Solution
from seisrel.fragility._run_checks import fit_notes as fit_notes
from seisrel.fragility._runs import (
    METHODS as METHODS,
    AnalysisMethod as AnalysisMethod,
    Runs as Runs,
    stripe_or_ida_likelihoods as stripe_or_ida_likelihoods,
)
from seisrel.fragility._series import series_curve as series_curve, series_draws as series_draws
from seisrel.fragility._table import DEMANDS as DEMANDS, ResultsTable as ResultsTable
