"""A release's floor-indices.json still knows its frames, and gives its estimates."""

from dataclasses import replace

import pytest

from seisrel.damage import read_floor_motion
from seisrel.errors import InputError
from seisrel.workflows import floor_estimates, load_training
from tests.promises.support import RELEASES, estimates, read_json

RELEASED = [
    pytest.param(release, *name.split(), expected, id=f"{release.name} {name}")
    for release in RELEASES
    for name, expected in read_json(release / "floor-estimates.json").items()
]


def refuse_analyses(stage, progress):
    pytest.fail(f"the file no longer knows the frame by its fingerprint, so '{stage}' began")


@pytest.mark.parametrize(("release", "training", "frame", "soil", "expected"), RELEASED)
def test_the_released_estimates_need_no_analysis(
    release, training, frame, soil, expected, tmp_path
):
    found = estimates(release, training, frame, soil, tmp_path, refuse_analyses)
    for one, released in zip(found, expected, strict=True):
        for key, value in released.items():
            close = value if isinstance(value, str) else pytest.approx(value, rel=1e-9)
            assert getattr(one, key) == close, key


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_a_frame_with_other_detailing_is_not_taken_for_the_trained_one(release, tmp_path):
    frame = load_training(release / "floors-3d.toml").frames["box"]
    with pytest.raises(InputError, match="no fit of this frame"):
        floor_estimates(
            replace(frame, seismic_detailing=False),
            read_floor_motion(release / "floors-3d.csv"),
            tmp_path,
            soil="medium",
            trained=release / "floors-3d" / "floor-indices.json",
        )
