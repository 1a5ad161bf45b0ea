"""The standard resolution beside the usual script.

Both run interleaved in one pool, so that they meet the same load on the machine. Results are
stored as they come: the same command resumes, and deleting speed-results/ measures afresh.
"""

import sys
from collections import Counter
from dataclasses import fields

import numpy as np
from benchmark import HERE, benchmark_study
from usual_script import UsualCase

from seisrel.assessment import assess, storey_capacities
from seisrel.campaign import Progress, TimeHistoryCase, run_cases
from seisrel.simulation import Outcome, Response
from seisrel.workflows import Study
from seisrel.workflows.study._plan import Plan, plan_study
from seisrel.workflows.study._study import assessment_options

FOLDER = HERE / "speed-results"
Pairs = list[tuple[Response, Response]]


def show(progress: Progress) -> None:
    print(f"\r{progress.done}/{progress.total}", end="", file=sys.stderr, flush=True)


def run_pairs(plan: Plan) -> dict[str, Pairs]:
    def reference(case: TimeHistoryCase) -> TimeHistoryCase:
        return UsualCase(**{field.name: getattr(case, field.name) for field in fields(case)})

    groups = plan.time_histories
    cases = [
        each for group in groups.values() for case in group for each in (case, reference(case))
    ]
    found = iter(run_cases(cases, FOLDER, time_limit_s=3600, progress=show))
    print(file=sys.stderr)
    return {name: [(next(found), next(found)) for _ in group] for name, group in groups.items()}


def compare_indices(study: Study, plan: Plan, name: str, pairs: Pairs) -> None:
    """The largest gap over sites and limit states; again without any run that either side lost."""
    frame, levels = plan.mean_frames[name], plan.draws["pga_g"].to_numpy()
    capacities = storey_capacities(
        frame,
        run_cases(plan.pushovers[name], FOLDER),
        collapse_drift=study.collapse_drift,
        columns=study.column_capacity,
        errors=plan.capacity_errors,
    )
    ended = (Outcome.COMPLETED, Outcome.COLLAPSED)
    sound = [row for row, pair in enumerate(pairs) if all(run.outcome in ended for run in pair)]
    for rows in dict.fromkeys([tuple(range(len(pairs))), tuple(sound)]):
        standard, reference = (
            [
                (each.risk.reliability_index, each.truncated_index)
                for each in assess(
                    assessment_options(study), frame, [], capacities, levels[[*rows]], runs
                ).reliabilities()
            ]
            for runs in zip(*(pairs[row] for row in rows), strict=True)
        )
        whole, truncated = np.abs(np.subtract(standard, reference)).max(axis=0)
        print(f"  indices from {len(rows)} runs differ by {whole:.3f}, truncated {truncated:.3f}")


def compare(pairs: Pairs) -> None:
    standard_s, reference_s = np.mean([[run.cpu_s for run in pair] for pair in pairs], axis=0)
    print(f"  CPU s a run: {standard_s:.2f} and {reference_s:.1f}, {reference_s / standard_s:.1f}×")
    for side, label in enumerate(("standard", "usual script")):
        print(f"  {label}: {dict(Counter(str(pair[side].outcome) for pair in pairs))}")
    drifts = np.array(
        [
            [run.peak_drifts for run in pair]
            for pair in pairs
            if all(run.outcome is Outcome.COMPLETED for run in pair)
        ]
    )
    for label, values in (("every storey", drifts), ("largest of a run", drifts.max(axis=2))):
        median, high, worst = np.percentile(abs(values[:, 0] / values[:, 1] - 1), [50, 95, 100])
        print(f"  drift, {label}: median {median:.1%}, 95% {high:.1%}, worst {worst:.1%}")


def main() -> None:
    study = benchmark_study()
    plan = plan_study(study)
    by_frame = run_pairs(plan)
    for name, pairs in by_frame.items():
        print(name)
        compare(pairs)
        compare_indices(study, plan, name, pairs)
    print("Both frames")
    compare([pair for pairs in by_frame.values() for pair in pairs])


if __name__ == "__main__":
    main()
