"""Posterior fragility curves: from analyses, and from damage seen after an earthquake."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_ndtr

from seisrel.bayes import _engine
from seisrel.bayes._settings import LARGEST_R_HAT, LEAST_ESS, Sampler
from seisrel.errors import AnalysisError, InputError, require_between
from seisrel.fragility import Fragility, FragilityFit
from seisrel.fragility.internal import (
    CurveEstimate,
    FragilityLikelihood,
    FragilitySamples,
    PiecewiseFragility,
    Solution,
    checked_counts,
    fit_with_draws,
    group_numbers,
)
from seisrel.units import FloatArray

_COEFFICIENT_DEVIATION = 2.0
_USUAL_DISPERSION, _DISPERSION_DEVIATION = 0.4, 0.7
_SURPRISING = 3.0
_SAMPLER = Sampler()


@dataclass(frozen=True, kw_only=True)
class Bayesian:
    """Posterior medians and credible intervals of fragility curves, by PyMC.

    Pass it as `intervals=` to `fit_runs`, `fit_stripes` or `fit_ida` of `seisrel.fragility`. The
    priors are weak, and the fit's notes state them. They give separated stripes a curve. The fit
    raises an `AnalysisError` if the sampler fails its checks.

    Parameters
    ----------
    sampler
        The chains, draws and seed.

    References
    ----------
    Ribatet, Cooley and Davison (2012), for tempering the likelihood where runs share a record.
    """

    sampler: Sampler = field(default_factory=Sampler)

    def estimate(self, model: FragilityLikelihood) -> CurveEstimate:
        """The fits' own hook, which may change in any release: see `fragility.Estimator`.

        Parameters
        ----------
        model
            The likelihood of the runs, of an internal type.

        Returns
        -------
        CurveEstimate
            The posterior medians, each draw's curves, and notes, in an internal type.
        """
        data = model.likelihood
        mean = np.append(data.centre, math.log(_USUAL_DISPERSION))
        spread = np.append(np.full(len(data.centre), _COEFFICIENT_DEVIATION), _DISPERSION_DEVIATION)
        notes = [
            f"Priors: the fitted dispersion is lognormal about {_USUAL_DISPERSION:g}, with a "
            f"deviation of {_DISPERSION_DEVIATION:g}; log medians and exponents are normal, "
            f"with a deviation of {_COEFFICIENT_DEVIATION:g}."
        ]
        try:
            likeliest = model.maximum()
        except AnalysisError:
            if not model.is_separated:
                raise
            likeliest = Solution(data.centre[None], np.ones(1))
            notes.append("The runs do not fix the dispersion, so it rests on its prior.")
        weights = data.weights
        if data.has_dependent_rows and not model.is_separated:
            effect = data.design_effect(likeliest)
            weights = weights / effect
            notes.append(
                f"Outcomes that share a record are worth 1/{effect:.1f} of independent ones."
            )
        draws = _posterior(data.design, data.bounded, weights, mean, spread, 0.0, self.sampler)
        return CurveEstimate(_median(draws), model.curves(draws), notes)


def update_fragility(
    fragility: Fragility,
    intensities: ArrayLike,
    n_buildings: ArrayLike,
    n_damaged: ArrayLike,
    *,
    limit_state: str = "damage",
    events: ArrayLike | None = None,
    median_uncertainty: float = 0.35,
    dispersion_uncertainty: float = 0.25,
    site_dispersion: float = 0.0,
    event_dispersion: float = 0.0,
    sampler: Sampler = _SAMPLER,
) -> FragilityFit:
    """Update an analytical fragility curve with a survey of damage after an earthquake.

    The likelihood is binomial. Uncertainties and dispersions are standard deviations of natural
    logarithms, and at most 2.

    Parameters
    ----------
    fragility
        The lognormal curve on which the priors are centred.
    intensities
        The intensity of each row of the survey, in the unit of the curve's measure.
    n_buildings
        The number of buildings in each row, the undamaged ones included, or one number for all.
    n_damaged
        How many of them reached the curve's limit state.
    limit_state
        The name of the curve in the result.
    events
        The name of each row's earthquake. By default all rows are of one.
    median_uncertainty
        Of the lognormal prior about the curve's median.
    dispersion_uncertainty
        Of the lognormal prior about the curve's dispersion.
    site_dispersion
        Where the intensities are estimates, their error from building to building.
    event_dispersion
        Their error that all rows of one event share.
    sampler
        The chains, draws and seed.

    Returns
    -------
    FragilityFit
        One curve, of the posterior medians. Neither error of the intensities is in its dispersion.

    Raises
    ------
    InputError
        If the curve is not lognormal, or a count is impossible.
    AnalysisError
        If the sampler fails its checks.
    """
    if isinstance(fragility, PiecewiseFragility):
        raise InputError("only a lognormal curve can be updated; fit a power law")
    for name, value, least in (
        ("median_uncertainty", median_uncertainty, 0.001),
        ("dispersion_uncertainty", dispersion_uncertainty, 0.001),
        ("site_dispersion", site_dispersion, 0),
        ("event_dispersion", event_dispersion, 0),
    ):
        require_between(name, value, least, 2, "in natural logarithms")
    levels, totals, counts = checked_counts(intensities, n_buildings, {limit_state: n_damaged})
    shaken_by = np.zeros(len(levels), int) if events is None else group_numbers(events)
    if shaken_by.shape != levels.shape:
        raise InputError("give one event for each row")
    shared = np.eye(shaken_by.max() + 1)[shaken_by][:, : None if event_dispersion else 0]
    rows = np.column_stack([-np.ones(len(levels)), shared, np.log(levels)])
    errors = shared.shape[1]
    draws = _posterior(
        np.vstack([rows, -rows]),
        np.ones(2 * len(rows), bool),
        np.append(counts[limit_state], totals - counts[limit_state]),
        np.array([math.log(fragility.median), *[0] * errors, math.log(fragility.dispersion)]),
        np.array([median_uncertainty, *[event_dispersion] * errors, dispersion_uncertainty]),
        site_dispersion,
        sampler,
    )
    best, curves = (
        FragilitySamples(log_medians=each.coefficients[:, 0], dispersions=each.deviations)
        for each in (_median(draws), draws)
    )
    curve = best.first(fragility.measure)
    notes = [
        f"Priors: lognormal about a median of {fragility.median:g} and a dispersion of "
        f"{fragility.dispersion:g}, with deviations of {median_uncertainty:g} and "
        f"{dispersion_uncertainty:g}.",
        "The survey is taken to count undamaged buildings as fully as damaged ones.",
    ]
    if not (site_dispersion and event_dispersion):
        notes.append(
            "Unless the intensities were measured at the buildings, give both their site and their "
            "event dispersion; without them the intervals are too narrow."
        )
    moves = np.log([curve.median / fragility.median, curve.dispersion / fragility.dispersion])
    if (abs(moves) > _SURPRISING * np.array([median_uncertainty, dispersion_uncertainty])).any():
        notes.append("The survey contradicts the curve. Check its unit and its limit state.")
    return fit_with_draws(
        curves={limit_state: curve},
        analysed=(float(levels.min()), float(levels.max())),
        notes=notes,
        draws={limit_state: curves},
        added_shares={limit_state: 0.0},
    )


def _posterior(
    design: FloatArray,
    bounded: NDArray[np.bool_],
    weights: FloatArray,
    mean: FloatArray,
    spread: FloatArray,
    intensity_error: float,
    sampler: Sampler,
) -> Solution:
    """`intensity_error` widens σ in the likelihood alone."""
    data = {
        "design": np.ascontiguousarray(design),
        "exact": weights * ~bounded,
        "bounded": weights * bounded,
        "prior_mean": mean,
        "prior_sd": spread,
        "intensity_error": np.full(len(design), float(intensity_error)),
    }
    normals, diverging, log_density = _engine.draw_regression(data, sampler)
    if diverging.any() and (careful := sampler._with_shorter_steps()):
        normals, diverging, log_density = _engine.draw_regression(data, careful)
    unknowns = (mean + spread * normals).reshape(-1, len(mean))
    draws = Solution(unknowns[:, :-1], np.exp(unknowns[:, -1]))
    # Some versions of the sampler can run on the placeholders that the model was compiled with.
    sigma = math.hypot(draws.deviations[0], intensity_error)
    margin = design @ np.append(draws.coefficients[0], 1) / sigma
    expected = data["bounded"] @ log_ndtr(margin) - data["exact"] @ (
        margin**2 / 2 + math.log(sigma)
    )
    expected -= (normals[0, 0] ** 2 + math.log(2 * math.pi)).sum() / 2
    if not math.isclose(log_density[0, 0], expected, rel_tol=1e-6, abs_tol=1e-4):
        raise AnalysisError("the sampler did not use these data; upgrade nutpie and PyMC")
    found = _engine.worst_convergence(normals)
    r_hat, size = found["r_hat"], min(found["ess_bulk"], found["ess_tail"])
    if diverging.any() or not (r_hat < LARGEST_R_HAT and size > LEAST_ESS):
        raise AnalysisError(
            f"the sampler failed its checks (R-hat {r_hat:.3f}, effective size {size:.0f}, "
            f"{diverging.sum()} divergences); take more draws"
        )
    return draws


def _median(draws: Solution) -> Solution:
    return Solution(*(np.median(each, axis=0, keepdims=True) for each in draws))
