"""Plots of fitted curves, multiple-stripe analysis and incremental dynamic analysis (IDA)."""

from pathlib import Path

import numpy as np
import pandas as pd

from seisrel.assessment import Assessment
from seisrel.capacity import LIMIT_STATES
from seisrel.fragility import FragilityFit
from seisrel.report._figure import (
    GREY,
    LIMIT_STATE_COLOURS,
    LIMIT_STATE_MARKERS,
    Image,
    colour,
    finish,
    new_axes,
    saved_figure,
    storey_colour,
)
from seisrel.report._legend import entries
from seisrel.report._words import REACHING, measure_label


def save_fit(fit: FragilityFit, label: str, confidence: float, path: Path) -> None:
    with saved_figure(path) as figure:
        axes = figure.add_subplot(xlabel=label, ylabel=REACHING)
        levels = np.linspace(0, 1.5 * fit.analysed[1], 200)
        axes.axvspan(*fit.analysed, color="#f1f1f1", label="Range of the table")
        for index, (state, curve) in enumerate(fit.curves.items()):
            band = fit.band(state, levels, confidence=confidence)
            axes.fill_between(levels, *band, color=colour(index), alpha=0.2, linewidth=0)
            axes.plot(levels, curve.probability(levels), color=colour(index), label=state)
        axes.set(xlim=(0, levels[-1]), ylim=(0, 1.01), title=f"{100 * confidence:g}% intervals")
        figure.legend(*entries(axes), loc="outside lower center", ncols=3)


def stripes(name: str, assessment: Assessment, table: pd.DataFrame) -> Image:
    measure = assessment.cloud.measure
    axes = new_axes(measure_label(measure), "Share of the runs")
    for state in LIMIT_STATES:
        rows = table[(table["frame"] == name) & (table["limit_state"] == state)]
        levels, shade = rows[measure.name], LIMIT_STATE_COLOURS[state]
        axes.plot(levels, rows["share"], LIMIT_STATE_MARKERS[state], color=shade, label=state)
        axes.plot(levels, rows["fitted"], color=shade)
        axes.plot(levels, rows["regression"], "--", color=shade, linewidth=1)
    return finish(axes, name)


def ida_curves(name: str, assessment: Assessment, table: pd.DataFrame) -> Image:
    cloud = assessment.cloud
    axes = new_axes("Largest storey drift (%)", measure_label(cloud.measure))
    runs = cloud.runs(cloud.drifts.max(axis=1))
    for curve in runs.of_curves():
        kept = curve[np.cumsum(runs.collapsed[curve] | runs.failed[curve]) == 0]
        percent, levels = (
            np.append(0, each[kept]) for each in (100 * runs.demands, runs.intensities)
        )
        axes.plot(percent, levels, color=GREY, linewidth=0.5)
    for percentile, rows in table[table["frame"] == name].groupby("percentile"):
        style = "-" if percentile == 50 else "--"
        label = {50: "Median", 16: "16th and 84th percentiles"}.get(percentile)
        axes.plot(100 * rows["drift"], rows[cloud.measure.name], style, color="black", label=label)
    axes.set(xlim=(0, 100 * cloud.collapse_drift), ylim=(0, None))
    return finish(axes, name)


def risk_by_intensity(name: str, site: str, assessment: Assessment, table: pd.DataFrame) -> Image:
    measure = assessment.cloud.measure
    axes = new_axes(measure_label(measure), "Share of the risk (%)", log_x=True)
    axes.axvspan(*assessment.fragility_model.analysed, color="#f1f1f1")
    for state, rows in table[(table["frame"] == name) & (table["site"] == site)].groupby(
        "limit_state", sort=False
    ):
        shares, edges = 100 * rows["share"].to_numpy()[1:-1], rows["low"].to_numpy()[1:]
        axes.stairs(shares, edges, color=LIMIT_STATE_COLOURS[state], label=state, linewidth=1.4)
    return finish(axes, f"{name}, {site}")


def fast_pairs(table: pd.DataFrame) -> Image:
    axes = new_axes("Fast drift, uncorrected (%)", "Fibre drift (%)", log_x=True, log_y=True)
    for storey, rows in table.groupby("storey"):
        drifts = 100 * rows[["fast_drift", "fibre_drift"]].to_numpy().T
        shade = storey_colour(storey, table["storey"].max())
        axes.plot(*drifts, ".", color=shade, label=f"Storey {storey}")
    axes.axline((1, 1), (10, 10), color=GREY, linewidth=1, label="Equal drifts")
    return finish(axes, "The cases that both models ran")
