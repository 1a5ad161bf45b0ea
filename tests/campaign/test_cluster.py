import shutil
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import dask.config
import distributed
import pandas as pd
import psutil
import pytest

import seisrel as package
from seisrel.campaign import PushoverCase, TimeHistoryCase, run_cases
from seisrel.campaign._cases import OwnModelCase
from seisrel.campaign.internal import run_cases_or_errors
from seisrel.errors import AnalysisError, InputError
from seisrel.simulation import ModelFile, Outcome, shake
from seisrel.workflows import load_study, run_study
from tests.campaign.dask_processes import cluster_in, wait_until
from tests.campaign.faulty_cases import Faulty
from tests.support import ROOT, portal, seisrel, sine, write_study

pytestmark = pytest.mark.slow

RECORD = sine(0.3, 0.4, cycles=2)
CASE = TimeHistoryCase(frame=portal(), record=RECORD)


@pytest.fixture
def empty(tmp_path_factory):
    with cluster_in(tmp_path_factory.mktemp("dask")) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def threaded(tmp_path_factory):
    """One worker with two threads, under a nanny, so a daemon: as dask-jobqueue starts them."""
    with cluster_in(tmp_path_factory.mktemp("dask")) as cluster:
        cluster.worker("--nthreads", 2)
        yield cluster.address


@pytest.fixture(autouse=True)
def patience_with_a_busy_machine():
    with dask.config.set({"distributed.scheduler.no-workers-timeout": "5 minutes"}):
        yield


def stored(folder):
    with closing(sqlite3.connect(folder / "results.sqlite")) as store:
        return store.execute("SELECT count(*) FROM results").fetchone()[0]


def test_a_study_that_loses_a_worker_gives_the_tables_of_a_local_run(
    empty, small_results, tmp_path
):
    workers = {name: empty.worker("--no-nanny", "--nthreads", 1, "--name", name) for name in "ab"}
    orphans = []
    with distributed.Client(empty.address, set_as_default=False) as observer:
        observer.wait_for_workers(2, timeout=300)

        def kill_one_midway(stage, state):
            if stage != "Time histories" or state.done < 3 or orphans:
                return
            names = observer.run(lambda dask_worker: dask_worker.name)
            busy = [names[address] for address, tasks in observer.processing().items() if tasks]
            if busy:
                orphans.extend(workers[busy[0]].children())
                workers[busy[0]].kill()

        study = load_study(write_study(tmp_path))
        run_study(study, tmp_path / "out", scheduler=empty.address, progress=kill_one_midway)
        assert orphans
        assert len(observer.nthreads()) == 1

    def tables(folder):
        return {
            path.name: pd.read_csv(path, dtype=str).drop(columns="cpu_s", errors="ignore").to_csv()
            for path in folder.glob("*.csv")
        }

    assert {"analyses.csv", "capacities.csv", "reliability.csv"} < set(tables(tmp_path / "out"))
    assert tables(tmp_path / "out") == tables(small_results.folder)
    wait_until(lambda: not any(map(is_alive, orphans)))


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.stack
def test_threads_of_one_worker_do_not_share_a_model(threaded, tmp_path):
    cases = [replace(CASE, scale_factor=factor) for factor in (0.5, 1, 1.5, 2, 2.5, 3)]
    found = run_cases(cases, tmp_path, scheduler=threaded)
    direct = [shake(portal(), RECORD.scaled(case.scale_factor)) for case in cases]
    assert [replace(each, cpu_s=0) for each in found] == [replace(d, cpu_s=0) for d in direct]


@pytest.mark.parametrize(
    ("fault", "cause"), [("die", "status -11"), ("hang", "time limit"), ("raise", "unforeseen")]
)
def test_a_faulty_case_costs_only_itself(threaded, tmp_path, fault, cause):
    cases = [Faulty(frame=portal(), record=RECORD, fault=fault, cure=str(tmp_path / "cure"))]
    limit_s = 3 if fault == "hang" else None
    (bad,) = run_cases(cases, tmp_path, scheduler=threaded, time_limit_s=limit_s)
    assert bad.outcome is Outcome.CRASHED
    assert cause in bad.messages
    assert "last words of the solver" in bad.messages
    assert stored(tmp_path) == 0
    assert run_cases([CASE], tmp_path, scheduler=threaded)[0].outcome is Outcome.COMPLETED


def test_a_cases_own_error_comes_back_as_its_result(threaded, tmp_path):
    heavy = PushoverCase(frame=portal(floor_weights_kn=[5000]), storey=1)
    error, response = run_cases_or_errors([heavy, CASE], tmp_path, scheduler=threaded)
    assert "cannot carry its own weight" in str(error)
    assert (response.outcome, stored(tmp_path)) == (Outcome.COMPLETED, 1)


def test_one_death_is_not_a_crash(threaded, tmp_path):
    cure = str(tmp_path / "cure")
    unlucky = Faulty(frame=portal(), record=RECORD, fault="die", cure=cure, once=True)
    assert run_cases([unlucky], tmp_path, scheduler=threaded)[0].outcome is Outcome.COMPLETED


def own_case(folder, start):
    """The example's model, with its mass taken from a helper and from a file a folder up."""
    (folder / "models").mkdir()
    (folder / "mass.txt").write_text("35")
    (folder / "models" / "helper.py").write_text("FACTOR = 2")
    source = (ROOT / "studies" / "own-model.py").read_text("utf-8")
    mass = f"{start}\nimport helper\nFLOOR_MASS = helper.FACTOR * float(open('../mass.txt').read())"
    path = folder / "models" / "model.py"
    path.write_text(source.replace("FLOOR_MASS = 50.0", mass), "utf-8")
    values = dict.fromkeys(("stiffness_factor", "strength_factor", "design_factor"), 1.0)
    model = ModelFile(path=path, storeys=3, depends_on=["helper.py", "../mass.txt"])
    return OwnModelCase(model=model, values=values | {"damping_ratio": 0.05}, record=RECORD)


def test_a_users_model_travels_with_its_files(threaded, tmp_path):
    # The workers can see this disk, so the model itself tells where it is being run from.
    witness = tmp_path / "witness"
    case = own_case(tmp_path, f"import os; open({str(witness)!r}, 'w').write(os.getcwd())")
    (remote,) = run_cases([case], tmp_path / "remote", scheduler=threaded)
    assert not witness.read_text().startswith(str(tmp_path))
    local = case.restore(case.run())
    assert witness.read_text().startswith(str(tmp_path))
    assert remote.outcome is Outcome.COMPLETED
    assert replace(remote, cpu_s=0) == replace(local, cpu_s=0)


def test_a_models_error_names_the_users_own_file(threaded, tmp_path):
    case = own_case(tmp_path, "1 / 0")
    with pytest.raises(InputError) as error:
        run_cases([case], tmp_path, scheduler=threaded)
    assert str(error.value).startswith(f"{case.model.path}: line 14: ZeroDivisionError")


def other_solver(folder):
    (folder / "openseespy-9.9.dist-info").mkdir()
    metadata = "Metadata-Version: 2.1\nName: openseespy\nVersion: 9.9\n"
    (folder / "openseespy-9.9.dist-info" / "METADATA").write_text(metadata)


def other_code(folder):
    copy = shutil.copytree(package.__path__[0], folder / "seisrel")
    with (copy / "simulation" / "_settings.py").open("a") as file:
        file.write("RESTARTS = 0\n")


def no_seisrel(folder):
    (folder / "seisrel.py").write_text("raise ModuleNotFoundError(\"No module named 'seisrel'\")")


@pytest.mark.parametrize(
    ("install", "message"),
    [
        (other_solver, r"worker on .* with OpenSeesPy 9\.9, and this machine has"),
        (other_code, "install the same on both"),
        (no_seisrel, "No module named 'seisrel'.* every worker has seisrel"),
    ],
)
def test_another_installation_stores_nothing(empty, tmp_path, install, message):
    install(tmp_path)
    empty.worker("--no-nanny", "--nthreads", 1, first_on_path=[tmp_path])
    with pytest.raises((InputError, AnalysisError), match=message):
        run_cases([CASE], tmp_path / "out", scheduler=empty.address)
    assert stored(tmp_path / "out") == 0


def test_no_workers_and_then_no_scheduler(empty, tmp_path, caplog):
    with (
        dask.config.set({"distributed.scheduler.no-workers-timeout": "1s"}),
        pytest.raises(AnalysisError, match="has no workers; start some"),
    ):
        run_cases([CASE], tmp_path, scheduler=empty.address)
    assert "Waiting up to 1 s" in caplog.text

    empty.worker("--no-nanny", "--nthreads", 1)
    cases = [replace(CASE, scale_factor=factor) for factor in (1, 2)]
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "5s"}),
        pytest.raises(AnalysisError, match="was lost; start it"),
    ):
        run_cases(
            cases,
            tmp_path,
            jobs=1,
            scheduler=empty.address,
            progress=lambda state: state.done == 1 and empty.scheduler.kill(),
        )
    assert stored(tmp_path) == 1


def test_an_address_where_nothing_listens_is_bad_input(tmp_path):
    with dask.config.set({"distributed.comm.timeouts.connect": "1s"}), socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        ran = seisrel("run", write_study(tmp_path), "--scheduler", address)
    assert ran.returncode == 2
    assert f"Error: no Dask scheduler answers at {address}" in ran.stderr
    assert "Traceback" not in ran.stderr


@pytest.mark.parametrize("address", ["", "127.0.0.1", "http://127.0.0.1:8787", "127.0.0.1:99999"])
def test_what_is_no_address_is_refused(tmp_path, address):
    with pytest.raises(InputError, match="tcp://HOST:8786"):
        run_cases([], tmp_path, scheduler=address)


def test_dask_is_needed_only_for_a_cluster(tmp_path):
    script = (
        "import sys; sys.modules['distributed'] = sys.modules['dask'] = None\n"
        "from seisrel.campaign import run_cases\n"
        "print(run_cases([], 'out')); run_cases([], 'out', scheduler='127.0.0.1:8786')"
    )
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path
    )
    assert ran.stdout == "[]\n"
    assert "pip install distributed" in ran.stderr
