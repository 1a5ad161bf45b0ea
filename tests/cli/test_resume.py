import os
import re
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pandas as pd
import psutil
import pytest

from tests.support import command, seisrel, write_study

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals"),
]


def stored_histories(folder):
    try:
        with closing(sqlite3.connect(f"file:{folder}/results.sqlite?mode=ro", uri=True)) as store:
            query = "SELECT count(*) FROM results WHERE kind = 'time history'"
            return store.execute(query).fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("how", ["kill", "ctrl-c"])
def test_a_run_stopped_midway_resumes_to_the_same_tables(small_results, tmp_path, how):
    out = tmp_path / "out"
    arguments = ("run", write_study(tmp_path), "--out", out)
    with subprocess.Popen(
        command(*arguments, "--jobs", 1),
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test run started in the background would pass on its own deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as run:
        wait_until(lambda: stored_histories(out) >= 3)
        workers = psutil.Process(run.pid).children(recursive=True)
        if how == "kill":
            run.kill()
        else:
            os.killpg(run.pid, signal.SIGINT)
        printed = run.communicate(timeout=120)[1]
    if how == "ctrl-c":
        assert run.returncode == 1
        assert printed.endswith("resumes with the same command.\n")
        assert "Traceback" not in printed
    assert workers
    wait_until(lambda: not any(map(is_alive, workers)))
    assert not (out / "reliability.csv").exists()

    resumed = seisrel(*arguments, "--jobs", 1)
    assert 3 <= int(re.search(r"14/14 \((\d+) already", resumed.stderr)[1]) < 14
    for name in ("analyses", "capacities", "psdm", "fragility", "reliability"):
        after, unbroken = (
            pd.read_csv(folder / f"{name}.csv").drop(columns="cpu_s", errors="ignore")
            for folder in (out, small_results.folder)
        )
        pd.testing.assert_frame_equal(after, unbroken, check_exact=True)
