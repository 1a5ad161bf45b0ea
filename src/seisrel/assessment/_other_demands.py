"""The fragility of an engineering demand parameter (EDP) other than peak interstorey drift."""

from seisrel.assessment._estimators import estimator
from seisrel.assessment._options import AssessmentOptions
from seisrel.fragility import FragilityFit
from seisrel.fragility.internal import (
    Runs,
    estimate_fragility,
    fit_notes,
    stripe_or_ida_likelihoods,
)


def demand_fit(
    options: AssessmentOptions, runs: Runs, demand: str, limit: float, added: float
) -> FragilityFit:
    """The curve of `demand` reaching `limit`, with the `added` dispersion."""
    # Residual drift is nil until the frame yields, so no power law fits it, and none can turn an
    # added dispersion into one of the intensity.
    residual, notes = demand == "residual_drift", []
    if options.method == "cloud" and not residual:
        models = runs.cloud_likelihoods({demand: limit}, added, options.bilinear)
        notes = list(fit_notes(runs, "cloud", {demand: limit}, options.bilinear))
    else:
        limits = {demand: (runs, limit, 0.0 if residual else added)}
        models = stripe_or_ida_likelihoods(
            "ida" if options.method == "ida" else "stripes", limits, joint=False
        )
    return estimate_fragility(
        models, estimator(options.intervals, options.seed), runs.measure, runs.intensities, notes
    )
