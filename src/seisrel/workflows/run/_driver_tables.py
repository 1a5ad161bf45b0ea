"""The tables of what drives the risk."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from seisrel.assessment import Assessment, LimitStateReliability
from seisrel.errors import AnalysisError
from seisrel.fragility import rank_measures
from seisrel.measures import IntensityMeasure
from seisrel.motions import Motion, intensity, significant_duration_s
from seisrel.reliability import risk_by_intensity, risk_drivers, sobol_indices
from seisrel.units import FloatArray
from seisrel.workflows.study import RECORD, Histories, Study

# The span of an average Sa, in first periods: Eads, Miranda and Lignos (2015).
_AVERAGED = (0.2, 3.0)


def driver_tables(
    study: Study,
    records: Sequence[Motion],
    assessments: Mapping[str, Assessment],
    histories: Mapping[str, Histories],
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    @cache
    def recorded(measure: IntensityMeasure) -> FloatArray:
        return np.array([intensity(record, measure) for record in records])

    rows: dict[str, list[dict[str, Any]]] = {}
    notes: dict[str, None] = {}
    durations_s = np.array([significant_duration_s(record) for record in records])
    for name, assessment in assessments.items():
        found = [row for each in assessment.reliabilities() for row in _at_site(assessment, each)]
        draws = histories[name].draws
        try:
            found += [("sobol", row) for row in _sobol(study, assessment, draws)]
        except AnalysisError as error:
            notes[f"There is no sobol.csv for some or all frames: {error}."] = None
        if study.method == "cloud":
            chosen, factors = draws[RECORD].to_numpy(), draws["scale_factor"].to_numpy()
            candidates = _candidates(study, histories[name])
            levels = {each.name: recorded(each)[chosen] * factors for each in candidates}
            covariates = {"scale_factor": np.log(factors), "duration": np.log(durations_s[chosen])}
            found += [("measures", row) for row in _ranking(assessment, levels, covariates)]
        for table, row in found:
            rows.setdefault(table, []).append({"frame": name} | row)
    return {table: pd.DataFrame(found) for table, found in rows.items()}, list(notes)


def _at_site(
    assessment: Assessment, found: LimitStateReliability
) -> Iterator[tuple[str, dict[str, Any]]]:
    options, state, curve = assessment.options, found.limit_state, found.fragility
    hazard, place = options.sites[found.site], {"site": found.site, "limit_state": state}
    measure = {"intensity_measure": curve.measure.name}
    share = assessment.fragility_model.added_share(found.storey, state)
    drivers = risk_drivers(curve, hazard, capacity_share=share, years=options.years)
    yield (
        "drivers",
        place | {"reliability_index": found.risk.reliability_index} | vars(drivers) | measure,
    )
    for row in risk_by_intensity(curve, hazard).to_dict("records"):
        yield "risk_by_intensity", place | row | measure
    for storey, (rate, share) in assessment.risk_by_storey(state, found.site).items():
        yield "risk_by_storey", place | {"storey": storey, "annual_rate": rate, "share": share}


def _sobol(study: Study, assessment: Assessment, draws: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Of the scatter about the demand law, in the largest ratio of drift to CP capacity."""
    cloud, drifts = assessment.cloud, assessment.fragility_model.capacity_drifts("CP")
    if not study.variables:
        return
    if study.correlations or any(variable.values for variable in study.variables.values()):
        raise AnalysisError("Sobol indices need independent, continuous variables")
    completed = ~(cloud.collapsed | cloud.failed)
    scatter = np.log(cloud.ratios(drifts)[completed])
    scatter -= np.log(cloud.ratio_model(drifts).median(cloud.intensities[completed]))
    # A sample that ran at several intensities counts once, or it would validate itself.
    samples = draws[completed][list(study.variables)].assign(_scatter=scatter)
    samples = samples.groupby(cloud.samples[completed]).mean()
    found = sobol_indices(study.variables, samples, samples["_scatter"])
    common = {"validation_score": found.validation_score, "samples": len(samples)}
    for name in study.variables:
        yield {
            "source": name,
            "first_order": found.first_order[name],
            "total": found.total[name],
        } | common
    rest = found.unexplained
    yield {"source": "records and unexplained", "first_order": rest, "total": rest} | common


def _candidates(study: Study, histories: Histories) -> list[IntensityMeasure]:
    period_s = np.median([each.periods_s[0] for each in histories.responses if each.periods_s])
    first, shortest, longest = (float(f"{period_s * factor:.2g}") for factor in (1, *_AVERAGED))
    return [
        study.intensity_measure,
        IntensityMeasure("pga"),
        IntensityMeasure("pgv"),
        IntensityMeasure("sa", (first,)),
        IntensityMeasure("sa_avg", (shortest, longest)),
    ]


def _ranking(
    assessment: Assessment, levels: Mapping[str, FloatArray], covariates: Mapping[str, FloatArray]
) -> list[dict[str, Any]]:
    cloud = assessment.cloud
    ratios = cloud.ratios(assessment.fragility_model.capacity_drifts("CP"))
    used = cloud.used(ratios)
    table = rank_measures(
        {name: values[used] for name, values in levels.items()},
        ratios[used],
        censored=cloud.censored[used],
        covariates={name: values[used] for name, values in covariates.items()},
    )
    return list(table.to_dict("records"))
