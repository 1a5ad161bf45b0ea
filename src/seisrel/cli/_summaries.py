"""What `seisrel check` says of each kind of study file, once it has loaded."""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

from seisrel.cli._output import duration
from seisrel.workflows import Calibration, ClassStudy, Study, Training, check_study
from seisrel.workflows.internal import evidence_by_model, likely_slips


class Summary(NamedTuple):
    """`text` follows the file's name, and `document` replaces it under --json."""

    text: str
    document: dict[str, Any]
    notes: list[str]


def of_study(study: Study, jobs: int | None) -> Summary:
    return _of_analyses(study, jobs, "", ())


def of_classes(classes: ClassStudy, jobs: int | None) -> Summary:
    count = len(classes.study.frames)
    summary = _of_analyses(classes.study, jobs, f"{count} designed buildings, ", classes.notes)
    return summary._replace(document=summary.document | {"buildings": count})


def of_training(training: Training, jobs: int | None) -> Summary:
    series = len(training.frames) * len(training.soils) * len(training.records)
    runs = series * training.runs_a_record
    text = f"is valid for 'seisrel train': {runs} time-history analyses."
    return Summary(text, {"time_histories": runs}, list(training.notes))


def of_calibration(calibration: Calibration, jobs: int | None) -> Summary:
    evidence, count = evidence_by_model(calibration), len(calibration.database.specimens)
    tests = {name: len(each.cases) for name, each in evidence.items()}
    left_out = {name: dict(each.left_out) for name, each in evidence.items()}
    used = ", ".join(f"{name} uses {size}" for name, size in tests.items())
    cases: dict[str, dict[str, None]] = {}
    for reasons in left_out.values():
        for case, reason in reasons.items():
            cases.setdefault(reason, {})[case] = None
    lines = [f"is valid. Of its {count} specimens, {used}."]
    lines += [f"Left out {', '.join(names)}: {reason}." for reason, names in cases.items()]
    document = {"specimens": count, "tests": tests, "left_out": left_out}
    return Summary("\n".join(lines), document, list(calibration.database.notes))


def _of_analyses(study: Study, jobs: int | None, designed: str, notes: Sequence[str]) -> Summary:
    estimate = check_study(study, jobs=jobs)
    text = (
        f"is valid: {designed}{estimate.time_histories} time-history analyses and "
        f"{estimate.pushovers} pushovers.\nFrom nothing, it will take roughly "
        f"{duration(estimate.wall_s)} with --jobs {estimate.jobs}."
    )
    if study.models:
        text += "\nThat time is for frames of their height: your models have not been run."
    return Summary(text, dataclasses.asdict(estimate), [*likely_slips(study), *notes, *study.notes])
