import contextvars
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import psutil
import pytest

from seisrel.campaign import PushoverCase, TimeHistoryCase, run_cases
from seisrel.campaign._pool import keeping_workers
from seisrel.campaign._store import open_store
from seisrel.campaign.internal import run_cases_or_errors
from seisrel.errors import AnalysisError, InputError
from seisrel.simulation import Outcome, push_storey, shake
from seisrel.simulation.internal import OPENSEES
from tests.campaign.faulty_cases import Faulty, Process, Threads
from tests.support import PROPERTIES, ROOT, portal, sine

RECORD = sine(0.3, 0.4, cycles=2)


def case(**changes):
    return TimeHistoryCase(**{"frame": portal(), "record": RECORD} | changes)


def with_new_workers(function, *arguments):
    """Outside the context in which the tests keep theirs."""
    return contextvars.Context().run(function, *arguments)


def run_and_count_reused(cases, folder, **options):
    states = []
    return run_cases(cases, folder, progress=states.append, **options), states[0].reused


@pytest.mark.stack
def test_workers_and_the_store_give_what_a_direct_analysis_gives(tmp_path):
    cases = [case(scale_factor=2), PushoverCase(frame=portal(), storey=1), case(scale_factor=2)]
    direct = shake(portal(), RECORD.scaled(2))
    for expected_reuse in (0, 2):
        (response, pushover, twin), reused = run_and_count_reused(cases, tmp_path)
        assert reused == expected_reuse
        assert replace(response, cpu_s=0) == replace(direct, cpu_s=0)
        assert twin == response
        assert pushover.shear_kn.tolist() == push_storey(portal(), 1).shear_kn.tolist()


def test_a_frame_that_cannot_stand_stops_a_campaign_or_else_costs_only_itself(tmp_path):
    cases = [
        PushoverCase(frame=portal(floor_weights_kn=[5000]), storey=1, name="heavy"),
        case(),
    ]
    error, response = run_cases_or_errors(cases, tmp_path)
    assert isinstance(error, AnalysisError)
    assert str(error).startswith("heavy: it cannot carry its own weight")
    assert response.outcome is Outcome.COMPLETED
    with pytest.raises(AnalysisError, match="heavy: it cannot carry"):
        run_cases(cases, tmp_path)


def test_a_worker_keeps_to_one_thread_in_libraries_that_load_late(tmp_path, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    assert with_new_workers(run_cases, [Threads(frame=portal(), record=RECORD)], tmp_path) == [1]


def test_the_key_holds_all_that_determines_the_result_and_nothing_else(monkeypatch):
    different = [
        case(),
        case(scale_factor=1.000001),
        case(record=RECORD.scaled(1.000001)),
        case(record=replace(RECORD, dt_s=0.01)),
        case(resolution="fine"),
        case(collapse_drift=0.08),
        case(frame=portal(floor_weights_kn=[301])),
        case(frame=portal(properties=replace(PROPERTIES, damping_ratio=0.03))),
    ]
    assert len({each.key for each in different}) == len(different)
    same = [
        case(record=replace(RECORD, name="renamed")),
        case(frame=portal(seismic_detailing=False)),
        case(frame=portal(properties=replace(PROPERTIES, fc_mpa=30.0))),
    ]
    assert {each.key for each in same} == {different[0].key}
    monkeypatch.setattr(type(OPENSEES), "version", "99")
    assert case().key != different[0].key


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        pytest.param("die", "worker died", marks=pytest.mark.slow),
        pytest.param("hang", "time limit", marks=pytest.mark.slow),
        ("raise", "unforeseen"),
    ],
)
def test_a_faulty_case_costs_only_itself_and_is_tried_again(tmp_path, fault, cause):
    cure = tmp_path / "cure"
    cases = [case(), Faulty(frame=portal(), record=RECORD, fault=fault, cure=str(cure))]
    good, bad = run_cases(cases, tmp_path, time_limit_s=6 if fault == "hang" else None)
    assert (good.outcome, bad.outcome) == (Outcome.COMPLETED, Outcome.CRASHED)
    assert cause in bad.messages
    assert "last words of the solver" in bad.messages
    cure.touch()
    (_, cured), reused = run_and_count_reused(cases, tmp_path)
    assert (cured.peak_drifts, reused) == (good.peak_drifts, 1)


def test_a_worker_serves_every_stage_of_a_workflow_and_ends_with_it(tmp_path):
    stages = [[Process(frame=portal(), record=RECORD, scale_factor=k)] for k in (1, 2)]

    def workflow():
        with keeping_workers():
            (first,), (second,) = (run_cases(cases, tmp_path, jobs=1) for cases in stages)
            assert first == second
            assert psutil.pid_exists(first)
        return first

    assert not psutil.pid_exists(with_new_workers(workflow))


def test_one_death_is_not_a_crash(tmp_path):
    cure = str(tmp_path / "cure")
    unlucky = Faulty(frame=portal(), record=RECORD, fault="die", cure=cure, once=True)
    assert run_cases([unlucky], tmp_path, jobs=1)[0].outcome is Outcome.COMPLETED


@pytest.mark.slow
@pytest.mark.stack
def test_a_script_needs_no_main_guard_and_hears_nothing_from_the_solver(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
        "from seisrel.campaign import TimeHistoryCase, run_cases\n"
        "from tests.support import portal, sine\n"
        "case = TimeHistoryCase(frame=portal(), record=sine(0.3, 0.4, 2))\n"
        "print(run_cases([case], 'out')[0].outcome)\n"
    )
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=tmp_path)
    assert (ran.stdout, ran.stderr) == ("completed\n", "")


def test_two_runs_cannot_share_a_folder(tmp_path):
    with open_store(tmp_path), ThreadPoolExecutor(1) as other:
        refusal = other.submit(run_cases, [case()], tmp_path).exception()
    assert isinstance(refusal, InputError)
    assert "another run" in str(refusal)
