"""The result tables of building classes."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri_exp

from seisrel.fragility.internal import interval
from seisrel.reliability import convolve
from seisrel.reliability.internal import IntensityBins, indices, share_outside
from seisrel.workflows.classes._file import ClassStudy
from seisrel.workflows.classes._fit import FittedClass
from seisrel.workflows.run import StudyResults, curve_columns, fidelity
from seisrel.workflows.study import Study


def fragility_table(study: Study, fitted: Mapping[str, FittedClass]) -> pd.DataFrame:
    rows = []
    for name, each in fitted.items():
        for state, pooled in each.pooled.items():
            lower, upper = interval(pooled.building_dispersion_draws, study.confidence)
            rows.append(
                {"class": name, "limit_state": state}
                | curve_columns(pooled.curve, draws=pooled.draws, confidence=study.confidence)
                | {
                    "building_dispersion": pooled.building_dispersion,
                    "building_dispersion_lower": lower,
                    "building_dispersion_upper": upper,
                    "record_dispersion": pooled.record_dispersion,
                    "added_dispersion": pooled.added_dispersion,
                    "median_error": pooled.median_error,
                    "buildings": len(each.buildings),
                    "left_out": len(each.left_out),
                    "confidence": study.confidence,
                    "fidelity": fidelity(study),
                }
            )
    return pd.DataFrame(rows)


def reliability_table(results: StudyResults, fitted: Mapping[str, FittedClass]) -> pd.DataFrame:
    return pd.DataFrame(
        {"class": name} | row
        for name, each in fitted.items()
        for site in results.study.sites
        for row in _at_site(results, each, site)
    )


def _at_site(results: StudyResults, fitted: FittedClass, site: str) -> Iterator[dict[str, Any]]:
    study, table, bins = results.study, results.reliability, IntensityBins(*fitted.analysed)
    hazard, years = study.sites[site], study.years
    table = table[table["frame"].isin(fitted.buildings) & (table["site"] == site)]
    for state, pooled in fitted.pooled.items():
        risk, own = (
            convolve(pooled.curve, hazard, years=years),
            table[table["limit_state"] == state],
        )
        curves = bins.probabilities(pooled.draws)
        if site in study.fractiles:
            drawn = bins.indices_over(study.fractiles[site], curves, years)
        else:
            drawn = indices(curves, bins.rates_within(hazard), years)
        lower, upper = interval(drawn, study.confidence)
        yield {
            "site": site,
            "limit_state": state,
            "annual_rate": risk.annual_rate,
            "reliability_index": risk.reliability_index,
            "lower": lower,
            "upper": upper,
            "confidence": study.confidence,
            "years": years,
            "target_index": study.target(state),
            "index_of_mean_rate": float(ndtri_exp(-years * np.mean(own["annual_rate"]))),
            "lowest_building_index": own["reliability_index"].min(),
            "share_of_buildings_meeting_target": own["meets_target"].mean(),
            "share_outside_analyses": share_outside(pooled.curve, hazard, risk, fitted.analysed),
            "fidelity": fidelity(study),
        }


def buildings_table(
    classes: ClassStudy, results: StudyResults, unfitted: Mapping[str, str]
) -> pd.DataFrame:
    """Every sampled building, fitted or not."""
    unit, rows = results.study.intensity_measure.unit.replace("/", "_"), []
    found: dict[str, dict[str, Any]] = {}
    for curve in results.fragility.to_dict("records"):
        found.setdefault(curve["frame"], {}).update(
            {
                f"{curve['limit_state'].lower()}_{key}": curve[key]
                for key in (f"median_{unit}", "dispersion", "governing_storey")
            }
        )
    for name, sampled in classes._classes.items():
        for each in sampled:
            status = "not fitted" if each.name in unfitted else "fitted"
            row = {"class": name, "building": each.name}
            row |= {"status": status if each.design else "not designed"}
            rows.append(
                row
                | dict(each.values)
                | found.get(each.name, {})
                | {"fidelity": fidelity(results.study)}
                | {"reason": each.refusal or unfitted.get(each.name, "")}
            )
    table = pd.DataFrame(rows)
    last = [*next(iter(found.values())), "fidelity", "reason"]
    return table[[column for column in table if column not in last] + last]
