"""Plots of one frame: its pushover curves, interstorey drifts, demand models and fragility."""

import numpy as np
import pandas as pd

from seisrel.assessment import Assessment
from seisrel.capacity import LIMIT_STATES
from seisrel.fragility.internal import confidence_band
from seisrel.report._figure import (
    GREY,
    LIMIT_STATE_COLOURS,
    LIMIT_STATE_MARKERS,
    WAY_STYLES,
    Image,
    colour,
    finish,
    line_style,
    new_axes,
    storey_colour,
)
from seisrel.report._words import REACHING, measure_label


def pushovers(name: str, assessment: Assessment) -> Image:
    axes = new_axes("Storey drift (%)", "Storey shear (kN)")
    for push in assessment.pushovers:
        way = push.axis, push.direction
        shade = storey_colour(push.storey, len(assessment.capacities))
        axes.plot(
            100 * push.drift,
            push.shear_kn,
            linestyle=WAY_STYLES[way],
            color=shade,
            label=f"Storey {push.storey}" if way == ("x", 1) else None,
        )
        for state, drift in assessment.capacities[push.storey - 1].drifts.items():
            shear_kn = np.interp(drift, push.drift, push.shear_kn)
            marker = LIMIT_STATE_MARKERS[state]
            axes.plot(100 * drift, shear_kn, marker, color=shade, markersize=4)
    axes.set(xlim=(0, None), ylim=(0, None))
    return finish(axes, name)


def demand_cloud(name: str, assessment: Assessment) -> Image:
    cloud = assessment.cloud
    label = measure_label(cloud.measure)
    axes = new_axes(label, "Peak storey drift (%)", log_x=True, log_y=True)
    ends = np.geomspace(*assessment.fragility_model.analysed)
    completed = ~(cloud.collapsed | cloud.failed)
    for storey, model in assessment.demand_models.items():
        shade = storey_colour(storey, len(assessment.capacities))
        for runs, marker in ((completed, "."), (cloud.collapsed, "^"), (cloud.failed, "x")):
            percent = 100 * cloud.drifts[runs, storey - 1]
            axes.plot(cloud.intensities[runs], percent, marker, color=shade, markersize=4)
        axes.plot(ends, 100 * model.median(ends), color=shade, label=f"Storey {storey}")
    return finish(axes, name)


def drift_profile(name: str, assessment: Assessment) -> Image:
    axes = new_axes("Peak storey drift (%)", "Storey", log_x=True)
    storeys = np.arange(1, len(assessment.capacities) + 1)
    edges = np.repeat(storeys, 2) + np.tile([-0.4, 0.4], len(storeys))
    percent = np.repeat(100 * assessment.cloud.drifts, 2, axis=1)
    axes.plot(percent.T, edges, color=GREY, linewidth=0.5)
    axes.plot(np.nanmedian(percent, axis=0), edges, color="black", label="Median of the runs")
    for state in LIMIT_STATES:
        limits = [100 * capacity.drifts[state] for capacity in assessment.capacities]
        marker, shade = LIMIT_STATE_MARKERS[state], LIMIT_STATE_COLOURS[state]
        axes.plot(limits, storeys, marker, color=shade, markersize=5, label=state)
    axes.set(yticks=storeys)
    return finish(axes, name)


def twist_profiles(analyses: pd.DataFrame) -> Image:
    axes = new_axes("Peak twist (mrad)", "Storey")
    for index, (name, runs) in enumerate(analyses.groupby("frame", sort=False)):
        twists = 1000 * runs.filter(like="twist_").dropna(axis=1, how="all")
        storeys, shade = np.arange(1, twists.shape[1] + 1), colour(index)
        low, median, high = twists.quantile([0.16, 0.5, 0.84]).to_numpy()
        axes.plot(median, storeys, marker=".", linestyle=line_style(index), color=shade, label=name)
        axes.fill_betweenx(storeys, low, high, color=shade, alpha=0.15, linewidth=0)
        # A band over one storey has no height.
        axes.hlines(storeys, low, high, color=shade, linewidth=0.6)
        axes.set(yticks=storeys)
    return finish(axes, "Median of the runs, and their 16th to 84th percentiles")


def fragility_curves(name: str, assessment: Assessment) -> Image:
    cloud = assessment.cloud
    axes = new_axes(measure_label(cloud.measure), REACHING)
    levels = np.linspace(0, 2 * cloud.intensities.max(), 201)
    axes.axvspan(cloud.intensities.min(), cloud.intensities.max(), color="#f1f1f1")
    for state in LIMIT_STATES:
        shade = LIMIT_STATE_COLOURS[state]
        for fragility in assessment.storey_fragilities(state).values():
            axes.plot(levels, fragility.probability(levels), color=shade, linewidth=0.4)
        site = next(iter(assessment.options.sites), None)
        storey, building = assessment.building_fragility(state, site)
        limits = confidence_band(
            assessment.draws(state, site), levels[::4], assessment.options.confidence
        )
        axes.fill_between(levels[::4], *limits, color=shade, alpha=0.2, linewidth=0)
        label = f"{state}, storey {storey}"
        axes.plot(levels, building.probability(levels), color=shade, linewidth=2, label=label)
    axes.set(xlim=(0, levels[-1]), ylim=(0, 1.01))
    return finish(axes, name)
