"""The command that validates a study without running it."""

import dataclasses
from pathlib import Path

from seisrel.cli._options import Jobs, StudyFile
from seisrel.cli._output import (
    AsJson,
    duration,
    print_json,
)


def check(study: StudyFile, jobs: Jobs = None, as_json: AsJson = False) -> None:
    """Validate a study, and estimate how long it will take."""
    from seisrel.workflows import (
        check_study,
        load_classes,
        load_optimization,
        load_pushovers,
        load_strengthening,
        load_study,
    )
    from seisrel.workflows.internal import has_classes, has_table, is_calibration, likely_slips

    if is_calibration(study):
        _check_calibration(study, as_json)
        return
    if has_table(study, "train"):
        _check_training(study, as_json)
        return
    for table, load in (
        ("optimize", load_optimization),
        ("pushover", load_pushovers),
        ("strengthen", load_strengthening),
    ):
        if has_table(study, table):
            load(study)
    classes = load_classes(study) if has_classes(study) else None
    loaded = classes.study if classes else load_study(study)
    estimate = check_study(loaded, jobs=jobs)
    notes = [*likely_slips(loaded), *(classes.notes if classes else ()), *loaded.notes]
    if as_json:
        counts = {"buildings": len(loaded.frames)} if classes else {}
        print_json(dataclasses.asdict(estimate) | counts | {"notes": notes})
        return
    designed = f"{len(loaded.frames)} designed buildings, " if classes else ""
    print(
        f"{study} is valid: {designed}{estimate.time_histories} time-history analyses and "
        f"{estimate.pushovers} pushovers.\nFrom nothing, it will take roughly "
        f"{duration(estimate.wall_s)} with --jobs {estimate.jobs}."
    )
    if loaded.models:
        print("That time is for frames of their height: your models have not been run.")
    for note in notes:
        print(f"Note: {note}")


def _check_training(study: Path, as_json: bool) -> None:
    from seisrel.workflows import load_training

    loaded = load_training(study)
    runs = len(loaded.frames) * len(loaded.soils) * len(loaded.records) * loaded.runs_a_record
    if as_json:
        print_json({"time_histories": runs, "notes": list(loaded.notes)})
        return
    print(f"{study} is valid for 'seisrel train': {runs} time-history analyses.")
    for note in loaded.notes:
        print(f"Note: {note}")


def _check_calibration(study: Path, as_json: bool) -> None:
    from seisrel.workflows import load_calibration

    loaded = load_calibration(study)
    models = {**loaded._index_models, **loaded._capacity_models}
    tests = {name: len(model.evidence.cases) for name, model in models.items()}
    left_out = {name: dict(model.evidence.left_out) for name, model in models.items()}
    count, notes = len(loaded.database.specimens), list(loaded.database.notes)
    if as_json:
        print_json({"specimens": count, "tests": tests, "left_out": left_out, "notes": notes})
        return
    used = ", ".join(f"{name} uses {size}" for name, size in tests.items())
    print(f"{study} is valid. Of its {count} specimens, {used}.")
    cases: dict[str, dict[str, None]] = {}
    for reasons in left_out.values():
        for case, reason in reasons.items():
            cases.setdefault(reason, {})[case] = None
    for reason, names in cases.items():
        print(f"Left out {', '.join(names)}: {reason}.")
    for note in notes:
        print(f"Note: {note}")
