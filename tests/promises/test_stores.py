"""A release's study files still find their analyses in its store, and give its tables."""

import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace

import pandas as pd
import pytest

from seisrel.capacity import storey_capacity
from seisrel.cli import main
from seisrel.simulation import push_storey, shake
from seisrel.workflows import load_study, run_study
from tests.promises.support import RELEASES, SOLVER, STUDIES, run

pytestmark = [pytest.mark.stack, pytest.mark.parametrize("release", RELEASES, ids=lambda r: r.name)]
# The solver's iterations magnify another processor's rounding. The two stacks differ by 3e-5.
SOLVED_AGAIN = 1e-3


def released_table(release, study, name):
    """By this OpenSeesPy if the release ran on it, and else by the newest that it did."""
    folder = release / SOLVER if (release / SOLVER).exists() else max(release.glob("opensees-*"))
    return pd.read_csv(folder / study / name)


def rows(store):
    with closing(sqlite3.connect(store)) as connection:
        columns = "key, kind, seisrel_version, solver_version, result"
        return sorted(connection.execute(f"SELECT {columns} FROM results"))


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_reuses_every_analysis_and_writes_the_released_tables(release, study, tmp_path):
    if not (release / SOLVER).exists():
        pytest.skip(f"a key holds the solver's version, and this store has nothing by {SOLVER}")
    shutil.copy(release / "results.sqlite", tmp_path)
    stages = run(release, study, tmp_path)
    # That release could get a user's own model wrong, so those run again, to the same tables.
    again = study == "own" and release.name == "b1b7a0b"
    assert all(each.reused == (0 if again else each.total) for each in stages.values())
    assert sum(each.total for each in stages.values()) >= 6
    tables = sorted((release / SOLVER / study).glob("*.csv"))
    assert {"analyses.csv", "reliability.csv"} <= {table.name for table in tables}
    for table in tables:
        released = pd.read_csv(table).drop(columns=["cpu_s"] * again, errors="ignore")
        # Later releases may add columns. Tables have eight digits, and fits are iterated.
        written = pd.read_csv(tmp_path / table.name)[released.columns]
        pd.testing.assert_frame_equal(
            written, released, check_dtype=False, rtol=1e-5, atol=1e-12, obj=table.name
        )


def test_every_stored_result_is_sound_whichever_solver_is_installed(release, tmp_path, monkeypatch):
    """Mending reads every row, and keeps those that open and match their checksums."""
    store = shutil.copy(release / "results.sqlite", tmp_path)
    stored = rows(store)
    monkeypatch.setattr(sys, "argv", ["seisrel", "mend", str(tmp_path)])
    with pytest.raises(SystemExit) as ended:
        main()
    assert ended.value.code == 0
    assert len(stored) > 50
    assert rows(store) == stored


def test_a_plane_frame_has_the_released_drifts(release):
    study = load_study(release / "plane.toml")
    frame, records = study.frames["open"], {record.name: record for record in study.records}
    for case in released_table(release, "plane", "analyses.csv").iloc[[1, 3, 4]].itertuples():
        properties = replace(frame.properties, fc_mpa=case.fc_mpa, fy_mpa=case.fy_mpa)
        record = records[case.record].scaled(case.scale_factor)
        drifts = shake(replace(frame, properties=properties), record).peak_drifts
        assert drifts == pytest.approx((case.drift_1, case.drift_2), rel=SOLVED_AGAIN)


def test_a_pushover_gives_the_released_capacities(release):
    frame = load_study(release / "plane.toml").frames["open"]
    capacity = storey_capacity(frame, push_storey(frame, 1))
    released = released_table(release, "plane", "capacities.csv").query("storey == 1")["drift"]
    assert [capacity.dl, capacity.sd, capacity.cp] == pytest.approx(
        list(released), rel=SOLVED_AGAIN
    )


def test_a_fast_study_from_nothing_gives_the_released_drifts(release, tmp_path):
    uncorrected = replace(load_study(release / "fast.toml"), fibre_runs=0)
    drifts = run_study(uncorrected, tmp_path, jobs=1).analyses.set_index("case")["drift_1"]
    pairs = released_table(release, "fast", "fast_pairs.csv")
    assert len(pairs) == 3
    assert list(drifts[pairs["case"]]) == pytest.approx(list(pairs["fast_drift"]), rel=SOLVED_AGAIN)


def test_a_building_in_3d_has_the_released_drifts_and_twist(release):
    study = load_study(release / "space.toml")
    response = shake(study.frames["one wall"], study.records[1])
    released = released_table(release, "space", "analyses.csv").iloc[1]
    found = (*response.peak_drifts_x, *response.peak_drifts_y, *response.peak_twists)
    expected = released[["drift_x_1", "drift_y_1", "twist_1_rad"]]
    assert found == pytest.approx(tuple(expected), rel=SOLVED_AGAIN)
