"""The released fixtures, and the calls that both make and check them."""

import json
from importlib.metadata import version
from pathlib import Path

from seisrel.damage import read_floor_motion
from seisrel.workflows import floor_estimates, load_study, load_training, run_study

RELEASES = sorted(path for path in Path(__file__).with_name("releases").iterdir() if path.is_dir())
STUDIES = ("plane", "fast", "space", "members", "own")
TRAININGS = ("floors", "floors-3d")
POSTERIORS = ("posterior.nc", "posterior-capacity.nc")
SOLVER = f"opensees-{version('openseespy')}"


def read_json(path):
    return json.loads(path.read_text("utf-8"))


def run(release, name, folder):
    """The last progress of each stage."""
    stages = {}
    run_study(load_study(release / f"{name}.toml"), folder, jobs=1, progress=stages.__setitem__)
    return stages


def estimates(release, name, frame, soil, folder, progress=None):
    return floor_estimates(
        load_training(release / f"{name}.toml").frames[frame],
        read_floor_motion(release / f"{name}.csv"),
        folder,
        soil=soil,
        trained=release / name / "floor-indices.json",
        progress=progress,
    )
