"""Whole-frame pushovers, from a study file."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seisrel.errors import InputError
from seisrel.workflows import (
    load_pushovers,
    run_pushovers,
)
from tests.cli.users_files import users_files
from tests.support import portal, seisrel, write_study

EARTHQUAKE = '\n[pushover]\nearthquake = { code = "IS1893:2016", soil = "medium", pga_g = 0.24 }\n'


@pytest.mark.stack
def test_the_command_gives_rising_indices_at_rising_levels(tmp_path):
    with users_files(tmp_path / "study-results", "pushover_levels.csv", "pushover.html"):
        ran = seisrel("pushover", write_study(tmp_path, extra=EARTHQUAKE), "--jobs", 1, "--json")
    levels = pd.DataFrame(json.loads(ran.stdout)["levels"]).groupby(["frame", "pattern"])
    assert len(levels) == 6
    for _, rows in levels:
        assert list(rows["level"]) == ["OP", "IO", "LS", "CP", "C", "PP"]
        for name in ("roof_m", "energy", "park_ang", "members_worst_column"):
            assert (np.diff(rows[name][:5]) > 0).all()
        assert list(rows["energy"].iloc[[0, 4]]) == pytest.approx([0, 1])
    assert "indices at PP" in (tmp_path / "study-results" / "pushover.html").read_text("utf-8")


def test_an_earthquake_that_the_frame_cannot_meet_is_named(tmp_path):
    study = load_pushovers(write_study(tmp_path, extra=EARTHQUAKE.replace("0.24", "3")))
    results = run_pushovers(
        replace(study, frames={"P": portal()}, patterns=["code"]), tmp_path, jobs=1
    )
    assert "PP" not in set(results.levels["level"])
    assert "it collapses before it meets the earthquake" in results.notes[0]


def test_the_store_tells_frames_apart_by_their_detailing(tmp_path):
    frames = {"good": portal(), "poor": portal(seismic_detailing=False)}
    study = replace(load_pushovers(write_study(tmp_path)), frames=frames, patterns=["code"])
    good, poor = run_pushovers(study, tmp_path, jobs=1).capacities["dissipation_knm"]
    assert poor < 0.9 * good


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (EARTHQUAKE.replace(", pga_g = 0.24", ""), "add pga_g"),
        ('\n[pushover]\npatterns = ["modal"]\n', "did you mean 'mode'"),
        ('\n[pushover]\nbehaviour = "A"\n', "add an earthquake"),
    ],
)
def test_slips_are_named(tmp_path, extra, message):
    with pytest.raises(InputError, match=message):
        load_pushovers(write_study(tmp_path, extra=extra))
