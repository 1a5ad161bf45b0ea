"""Makes a release's fixtures with that release's code. Never run it again on an older folder.

Copy the study files, records and motions of the last folder in releases/ into a new one. Then, from
the top of the repository and once with each supported OpenSeesPy:

    PYTHONPATH=RELEASE/src python -m tests.promises.make tests/promises/releases/NEW

The first run writes everything. A later one adds its solver's results and tables.
"""

import dataclasses
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from seisrel import bayes
from seisrel.specimens import read_tests
from seisrel.workflows import init_study, load_training, run_training
from tests.promises.study_keys import study_keys
from tests.promises.support import POSTERIORS, SOLVER, STUDIES, TRAININGS, estimates, run
from tests.promises.surface import command_surface, python_surface


def write_json(entries, path):
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def make_posteriors(release, scratch):
    """From six simulated tests, and with few draws, to keep the files small."""
    database = read_tests(init_study("calibration", scratch).parent / "simulated-tests/tests.csv")
    kept = [each for each in database.specimens if re.search("[ABC][12]$", each.case)]
    database = dataclasses.replace(database, specimens=kept)
    evidence = bayes.index_evidence(database), bayes.capacity_evidence(database, "borg-6.22a")
    draws = {}
    for file, each, hierarchical in zip(POSTERIORS, evidence, (True, False), strict=True):
        for seed in range(50):
            sampler = bayes.Sampler(chains=2, draws=450, seed=seed, jobs=1)
            posterior = bayes.calibrate(each, hierarchical=hierarchical, sampler=sampler)
            if not posterior.problems:
                break
        posterior.save(release / file)
        for name, values in posterior.draws.items():
            draws[f"{file} {name}"] = [values.size, values.flat[0], values.flat[-1], values.mean()]
    for name in ("new_park_ang_beta", "new_capacity_factor"):
        values = bayes.posterior_variable("peer", name).values
        draws[f"peer {name}"] = [len(values), values[0], values[-1], np.mean(values)]
    write_json(draws, release / "posteriors.json")


def make_floor_indices(release, scratch):
    found = {}
    for name in TRAININGS:
        training = load_training(release / f"{name}.toml")
        run_training(training, scratch / name, jobs=1)
        (release / name).mkdir(exist_ok=True)
        shutil.copy(scratch / name / "floor-indices.json", release / name)
        # On a soil that was not trained, a frame has the fits across frames.
        soils = ("medium", "soft") if len(training.frames) > 1 else ("medium",)
        for frame in training.frames:
            for soil in soils:
                each = estimates(release, name, frame, soil, scratch)
                found[f"{name} {frame} {soil}"] = [
                    {key: value for key, value in vars(one).items() if key != "notes"}
                    for one in each
                ]
    write_json(found, release / "floor-estimates.json")


def make_store(release, scratch):
    (folder := scratch / "results").mkdir()
    if (release / "results.sqlite").exists():
        shutil.copy(release / "results.sqlite", folder)
    for name in STUDIES:
        run(release, name, folder)
        (tables := release / SOLVER / name).mkdir(parents=True)
        for table in folder.glob("*.csv"):
            shutil.move(table, tables)
    shutil.copy(folder / "results.sqlite", release)


def make(release, scratch):
    if not (release / "python.json").exists():
        write_json(python_surface(), release / "python.json")
        write_json(command_surface(), release / "commands.json")
        write_json(study_keys(scratch), release / "study-keys.json")
    if not (release / "posteriors.json").exists():
        make_posteriors(release, scratch)
    if not (release / "floor-estimates.json").exists():
        make_floor_indices(release, scratch)
    make_store(release, scratch)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        make(Path(sys.argv[1]), Path(scratch))
