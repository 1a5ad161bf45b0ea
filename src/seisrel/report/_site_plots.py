"""Plots that the frames share: spectra, hazard and reliability."""

import numpy as np

from seisrel.assessment import Assessment
from seisrel.fragility.internal import limits
from seisrel.motions import intensity, spectrum_g
from seisrel.reliability.internal import IntensityBins, indices, reliability_curve
from seisrel.report._figure import GREY, Image, colour, finish, line_style, new_axes
from seisrel.report._words import measure_label
from seisrel.units import FloatArray
from seisrel.workflows import Study, StudyResults
from seisrel.workflows.internal import applied_records, assessments_of

_PERIODS_S = np.geomspace(0.05, 4, 36)
_MOST_BANDS = 8


def spectra(results: StudyResults) -> Image:
    measure, records = results.study.intensity_measure, applied_records(results)
    used = set(results.analyses["record"])
    shapes = np.array(
        [
            spectrum_g(record, _PERIODS_S) / intensity(record, measure)
            for record in records
            if record.name in used
        ]
    )
    y_label = f"Sa (g) at {measure.label} = 1 {measure.unit}"
    axes = new_axes("Period (s)", y_label, log_x=True, log_y=True)
    axes.plot(_PERIODS_S, shapes.T, color=GREY, linewidth=0.5)
    axes.plot(_PERIODS_S, np.median(shapes, axis=0), color="black", label="Median")
    if (target := results.study.target_spectrum) is not None:
        periods_s = np.geomspace(*np.clip(target.period_range_s, *_PERIODS_S[[0, -1]]))
        scale = np.median([1 / intensity(record, measure) for record in records])
        axes.plot(periods_s, scale * target.at(periods_s), "--", color=colour(1), label="Target")
    periods_s = results.analyses.groupby("frame", sort=False)["period_s"].median()
    for index, (name, period_s) in enumerate(periods_s.items()):
        label = f"{name}: {period_s:.2f} s"
        axes.axvline(period_s, ls=line_style(index), color=colour(index), linewidth=1, label=label)
    return finish(axes, f"{len(shapes)} records, 5% damping")


def hazard_curves(study: Study) -> Image:
    measure = study.intensity_measure
    axes = new_axes(measure_label(measure), "Annual rate of exceedance", log_x=True, log_y=True)
    for index, (name, hazard) in enumerate(study.sites.items()):
        levels, rates = hazard.points
        wide = np.geomspace(levels[0] / 4, min(levels[-1] * 3, hazard.largest_intensity * 0.999))
        within = np.geomspace(levels[0], levels[-1], 200)
        axes.plot(wide, hazard.rate_at(wide), ":", color=colour(index))
        axes.plot(within, hazard.rate_at(within), color=colour(index), label=name)
        axes.plot(levels, rates, ".", color=colour(index))
        for fractile in study.fractiles.get(name, {}).values():
            axes.plot(*fractile.points, color=colour(index), linewidth=0.5)
    return finish(axes, "Hazard; dotted where extrapolated")


def reliability_curves(results: StudyResults, site: str, limit_state: str) -> Image:
    study, table = results.study, results.reliability
    hazard, measure = study.sites[site], study.intensity_measure
    axes = new_axes(
        f"Earthquakes counted, up to {measure_label(measure)}",
        "Reliability index",
        log_x=True,
    )
    analysed = results.analyses[measure.name]
    levels = np.geomspace(analysed.min(), 5 * analysed.max(), 30)
    rows = table[(table["site"] == site) & (table["limit_state"] == limit_state)]
    stop = rows.filter(like="truncated_at").iloc[0, 0]
    for index, row in enumerate(rows.itertuples()):
        assessment = assessments_of(results)[row.frame]
        fragility = assessment.building_fragility(limit_state, site)[1]
        curve = reliability_curve(fragility, hazard, levels, years=study.years)
        axes.plot(levels, curve, line_style(index), color=colour(index), label=row.frame)
        if len(rows) <= _MOST_BANDS:
            band = _band(assessment, site, limit_state, levels)
            axes.fill_between(levels, *band, color=colour(index), alpha=0.15, linewidth=0)
        axes.plot(stop, row.truncated_reliability_index, "o", color=colour(index), markersize=4)
    target = study.target(limit_state)
    axes.axhline(target, color="black", linestyle="--", linewidth=1, label="Target")
    shown = np.append(rows["reliability_index"].clip(-8, 8), target)
    axes.set(ylim=(shown.min() - 0.4, shown.max() + 1.6))
    return finish(axes, f"{site}, {limit_state}")


def _band(assessment: Assessment, site: str, limit_state: str, levels: FloatArray) -> FloatArray:
    options, bins = assessment.options, IntensityBins(*assessment.fragility_model.analysed)
    curves = bins.probabilities(assessment.draws(limit_state, site))
    rates = np.column_stack([bins.rates_within(options.sites[site], 0, top) for top in levels])
    return limits(indices(curves, rates, options.years), options.confidence).clip(-40, 40)
