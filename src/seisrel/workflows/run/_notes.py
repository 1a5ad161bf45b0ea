"""What a reader must know before relying on a study's numbers."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from seisrel.assessment import Assessment
from seisrel.buildings.internal import turned_to
from seisrel.capacity import LIMIT_STATES, storey_capacity
from seisrel.errors import AnalysisError
from seisrel.fragility.internal import FEWEST_TO_RESAMPLE, ROUNDING, is_outside
from seisrel.motions import Motion
from seisrel.motions.internal import has_baseline_drift
from seisrel.workflows.run._design_tables import design_notes
from seisrel.workflows.study import Study, is_in_space, likely_slips

_FEW_RUNS = 20
_LARGE_SCALE_FACTOR = 10
_POOR_R_SQUARED, _POOR_DISPERSION = 0.4, 1.0
_LARGE_SHARE = 0.5
_LARGE_INDEX_GAP = 0.1
_LARGE_MISFIT = 0.1
_UNLIKE_AXES = 1.3
_MOST_LISTED = 6


def study_notes(
    study: Study,
    records: Sequence[Motion],
    assessments: Mapping[str, Assessment],
    tables: Mapping[str, pd.DataFrame],
) -> list[str]:
    """`records` are the study's, after any matching."""
    analyses, reliability = tables["analyses"], tables["reliability"]
    return [
        *likely_slips(study),
        *study.notes,
        *design_notes(study.designs),
        *_on_records(records, analyses, tables.get("matching")),
        *_on_target(study),
        *_on_runs(study, analyses),
        *_on_frames(assessments),
        *_on_axes(study, assessments),
        *_on_counts(study, assessments),
        *_on_columns(study, assessments),
        *(_on_curves(tables["fragility"]) if "fragility" in tables else ()),
        *(_on_indices(reliability) if study.sites else ["No site is given, so there is no index."]),
    ]


def _on_records(
    records: Sequence[Motion], analyses: pd.DataFrame, matching: pd.DataFrame | None
) -> Iterator[str]:
    used = set(analyses["record"])
    if unused := [record.name for record in records if record.name not in used]:
        yield f"With fewer samples than records, these were not run: {', '.join(unused)}."
    stretched = analyses[analyses["scale_factor"] > _LARGE_SCALE_FACTOR]
    if len(stretched):
        yield (
            f"Records are scaled by up to {stretched['scale_factor'].max():.0f} "
            f"({_listed(list(stretched['record'].unique()))}). Check their units, and that they "
            "can stand for motions so strong."
        )
    if drifting := [record.name for record in records if has_baseline_drift(record)]:
        yield (
            f"The ground is still moving at the end of {_listed(drifting)}. A record that is cut "
            "short or lacks a baseline correction has a wrong PGV and long-period spectrum."
        )
    if matching is not None:
        yield from matching_notes(matching)


def _on_target(study: Study) -> Iterator[str]:
    target = study.target_spectrum
    if target and target.pga_g is None and study.intensity_measure.kind == "pga":
        yield (
            "The target spectrum has no row at period 0, so the PGA that the records are scaled by "
            "was not matched. Add that row."
        )


def matching_notes(matching: pd.DataFrame) -> Iterator[str]:
    if poor := list(matching["record"][matching["misfit"] > _LARGE_MISFIT]):
        yield (
            f"After matching, {_listed(poor)} still miss the target by over {_LARGE_MISFIT:.0%} on "
            "average. Lower longest_period_s, or choose records nearer the target's shape."
        )


def _on_runs(study: Study, analyses: pd.DataFrame) -> Iterator[str]:
    runs_a_frame, records = analyses["case"].max(), analyses["record"].nunique()
    if runs_a_frame < _FEW_RUNS:
        yield (
            f"With {runs_a_frame} analyses a frame, the fits are rough, and an interval may be "
            "unbounded. Use 40 or more."
        )
    if records < min(FEWEST_TO_RESAMPLE, analyses["sample"].max()):
        yield f"{records} records are too few to resample, so the intervals leave out their choice."
    if study.intervals == "pymc":
        yield (
            "The intervals are each frame's posterior, under weak priors. Differences between "
            "frames are not paired, so their intervals are wider than the bootstrap's."
        )
    published = study.demand_model == "published"
    unconverged = f"their drifts count as {'final' if published else 'lower bounds'}"
    if study.method != "cloud":
        unconverged = "they are left out for any limit state that they had not reached"
    for outcome, treatment in (
        ("unconverged", unconverged),
        ("crashed", "they are left out of the fits, and the same command tries them again"),
    ):
        runs = analyses[analyses["outcome"] == outcome]
        if len(runs):
            names = _listed([f"{run.frame} case {run.case}" for run in runs.itertuples()])
            yield f"{len(runs)} of {len(analyses)} analyses are {outcome} ({names}); {treatment}."
    if published and (analyses["outcome"] == "collapsed").any():
        yield "The published regression takes the last drift of a collapsed run as its peak."


def _on_frames(assessments: Mapping[str, Assessment]) -> Iterator[str]:
    for name, assessment in assessments.items():
        yield from (f"{name}: {note}" for note in assessment.fragility_model.notes)
        by_cloud = assessment.fragility_model.rests_on_demand_models
        fitted = assessment.storey_fragilities("DL")
        sites = assessment.options.sites or [None]
        governing = {
            assessment.building_fragility(state, site)[0]
            for state in LIMIT_STATES
            for site in sites
        }
        for storey, capacity in enumerate(assessment.capacities, start=1):
            model = assessment.demand_models[storey]
            poor = model.r_squared < _POOR_R_SQUARED or model.dispersion > _POOR_DISPERSION
            if by_cloud and poor and storey in governing:
                yield (
                    f"{name}, storey {storey}: the power law fits poorly "
                    f"(R² {model.r_squared:.2f}, dispersion {model.dispersion:.2f}), so its "
                    "indices are unreliable. Try another range or intensity measure."
                )
            if by_cloud and storey not in fitted:
                yield (
                    f"{name}, storey {storey}: its drift hardly grows with intensity and never "
                    "reached DL, so it has no fragility."
                )
            if capacity.basis == "end of the pushover":
                yield f"{name}, storey {storey}: no limit was met, so CP is the pushover's end."


def _on_axes(study: Study, assessments: Mapping[str, Assessment]) -> Iterator[str]:
    if not is_in_space(study.frames):
        return
    for name, each in assessments.items():
        assert each.frame is not None
        unlike = set()
        for storey in {each.building_fragility(state, None)[0] for state in LIMIT_STATES}:
            pushes = [push for push in each.pushovers if push.storey == storey]
            found = [storey_capacity(each.frame, push).drifts for push in pushes]
            for state in LIMIT_STATES if found else ():
                drifts = [capacity[state] for capacity in found]
                unlike |= {state} if max(drifts) > _UNLIKE_AXES * min(drifts) else set()
        if unlike:
            yield (
                f"{name}: the capacity at {' and '.join(s for s in LIMIT_STATES if s in unlike)} "
                "depends much on the direction. Drift in any direction is set against the "
                "smallest, so that index errs low."
            )


def _on_counts(study: Study, assessments: Mapping[str, Assessment]) -> Iterator[str]:
    short = []
    for name, each in assessments.items() if study.method == "cloud" else ():
        for state in LIMIT_STATES:
            with contextlib.suppress(AnalysisError):
                law = each.cloud.ratio_model(each.fragility_model.capacity_drifts(state))
                if found := each.fragility_model.runs(state).shortfall(law, 1.0):
                    short.append(f"{name} {state}: {found[0]} against {found[1]:.0f}")
    if short:
        yield (
            f"More runs reached a limit state than the demand model expects ({_listed(short)}), so "
            "those indices may be too high. Check them by stripes."
        )


def _on_columns(study: Study, assessments: Mapping[str, Assessment]) -> Iterator[str]:
    if study.park_ang_beta is not None and study.member_damage is None:
        yield "park_ang_beta is drawn into analyses.csv. No limit state depends on it."
    if (columns := study.column_capacity) is None:
        return
    for name, assessment in assessments.items():
        assert assessment.frame is not None
        outside = {
            warning.split()[0]: f"in storey {push.storey}, {warning}"
            for push in reversed(assessment.pushovers)
            for line, axial_kn in enumerate(push.column_axial_kn[0])
            for warning in columns.warnings(
                turned_to(assessment.frame, push.axis), push.storey - 1, line, axial_kn
            )
        }
        if outside:
            yield f"{name}: {columns.model} is extrapolated: {'; '.join(outside.values())}."


def _on_curves(table: pd.DataFrame) -> Iterator[str]:
    median = "median_m_s" if "median_m_s" in table else "median_g"
    limits = [median.replace("median", f"median_{end}") for end in ("lower", "upper")]
    outside = is_outside(*(table[name] for name in (median, *limits)))
    outside |= is_outside(*(table[f"dispersion{end}"] for end in ("", "_lower", "_upper")))
    if names := [f"{row.frame} {row.limit_state}" for row in table[outside].itertuples()]:
        yield (
            f"A median or dispersion lies outside its interval ({_listed(names)}), so the draws "
            "lean to one side of the fit. Use the less safe of the two."
        )


def _on_indices(table: pd.DataFrame) -> Iterator[str]:
    index = table["reliability_index"]
    # Each frame's rows at a site run from the mildest state to the worst.
    highest_so_far = index.groupby([table["frame"], table["site"]]).cummax()
    bounds = table[["index_if_failures_final", "index_if_failures_collapsed"]]
    shift = bounds.sub(index, axis=0).abs().max(axis=None)
    if shift > 0:
        yield f"The unconverged and crashed runs could move an index by up to {shift:.2f}."
    if bounds.isna().any(axis=None):
        yield "So many runs failed that their effect on some indices has no bound."
    beyond_curve = table["share_below_curve"] + table["share_above_curve"]
    for flagged, text in (
        (
            index < highest_so_far - ROUNDING,
            "The index is below that of a milder state, which no building allows, for {}. The "
            "states' curves rest on different storeys, demand models or dispersions. Use the lower "
            "index for both.",
        ),
        (
            is_outside(index, table["lower"], table["upper"]),
            "The index lies outside its interval for {}, so the draws, or the hazard's fractiles, "
            "lean to one side of it. Use the less safe of the two.",
        ),
        (
            beyond_curve > _LARGE_SHARE,
            "Most of the risk comes from beyond the ends of the hazard curve, where it is "
            "extrapolated, for {}. A longer curve would settle it.",
        ),
        (
            table["share_outside_analyses"] > _LARGE_SHARE,
            "Most of the risk comes from intensities outside those analysed for {}. Widen the "
            "range of the records.",
        ),
        (
            (index - table["all_storeys_index"] > _LARGE_INDEX_GAP)
            | (table["meets_target"] & (table["all_storeys_index"] < table["target_index"])),
            f"Counting failure in any storey lowers the index by over {_LARGE_INDEX_GAP:g}, or "
            'below its target, for {}. See building_model = "all-storeys".',
        ),
    ):
        if flagged.any():
            yield text.format(_which(table, flagged))


def _which(table: pd.DataFrame, flagged: pd.Series) -> str:
    groups = []
    for (site, limit_state), rows in table[flagged].groupby(["site", "limit_state"], sort=False):
        frames = list(rows["frame"])
        everyone = len(frames) == table["frame"].nunique()
        groups.append(f"{limit_state} at {site}" + ("" if everyone else f" ({_listed(frames)})"))
    return "; ".join(groups)


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")
