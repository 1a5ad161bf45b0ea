import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from seisrel.campaign import PushoverCase, TimeHistoryCase, run_cases
from seisrel.campaign._repair import repair_store
from seisrel.campaign._store import open_store
from seisrel.errors import InputError, SeisrelError
from seisrel.motions import Record
from seisrel.simulation.internal import OPENSEES
from seisrel.workflows import run_study
from tests.support import files_up_to, portal, seisrel

# Written by commit 5f9325d with OpenSeesPy 3.7.1.2. Never write it again.
FORMAT_1 = Path(__file__).parent / "format-1" / "results.sqlite"
RESULTS = {f"key-{number}": {"values": [number + 0.125] * 100} for number in range(200)}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    with open_store(folder) as store:
        for key, result in RESULTS.items():
            store.save(key, "kind", "solver", result)
    return folder / "results.sqlite"


@pytest.fixture
def path(original, tmp_path):
    return Path(shutil.copy(original, tmp_path))


def load(path):
    with open_store(path.parent) as store:
        return store.load(RESULTS)


def test_a_store_of_format_1_opens_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(type(OPENSEES), "version", "3.7.1.2")
    shutil.copy(FORMAT_1, tmp_path)
    pulse = [0, 0.25, 0.5, 0.25, 0, -0.25, -0.5, -0.25, 0]
    record, states = Record(name="pulse", dt_s=0.05, acceleration_g=pulse), []
    cases = [TimeHistoryCase(frame=portal(), record=record, scale_factor=k) for k in (1.0, 32)]
    cases.append(PushoverCase(frame=portal(), storey=1))
    mild, strong, push = run_cases(cases, tmp_path, progress=states.append)
    assert states[0].reused == 3
    assert (mild.outcome, mild.peak_drifts) == ("completed", (0.013181045266632399,))
    assert (strong.outcome, strong.cpu_s) == ("collapsed", 1.037380403)
    assert (len(push.drift), push.shear_kn.max()) == (249, 203.0149748690048)


@pytest.mark.parametrize("use", [load, lambda path: repair_store(path.parent)], ids=["run", "mend"])
@pytest.mark.parametrize(("newer", "message"), [(True, "upgrade seisrel"), (False, "move it away")])
def test_a_store_that_cannot_be_read_is_left_untouched(path, use, newer, message):
    if newer:
        with closing(sqlite3.connect(path)) as store:
            store.execute("PRAGMA user_version = 999")
    else:
        path.write_bytes(b"something else entirely" * 100)
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        use(path)
    assert path.read_bytes() == before


def zero_a_page(data):
    start = data.index(b"[100.125") // 4096 * 4096
    return data[:start] + bytes(4096) + data[start + 4096 :]


@pytest.mark.parametrize(
    ("damage", "fewest"),
    [
        (lambda data: data.replace(b"[100.125", b"[100.126"), 199),
        (lambda data: data.replace(b"[100.125", b"[100\xff125"), 199),
        (zero_a_page, 195),
        (lambda data: data[: len(data) // 2], 80),
    ],
    ids=["a digit", "a byte", "a page", "cut short"],
)
def test_a_damaged_store_is_refused_and_mending_keeps_what_is_sound(path, damage, fewest):
    path.write_bytes(damaged := damage(path.read_bytes()))
    with pytest.raises(InputError, match=r"is damaged.*seisrel mend"):
        load(path)
    printed = seisrel("mend", path.parent).stdout
    kept = load(path)
    assert printed.startswith(f"Kept {len(kept)} results")
    assert fewest <= len(kept) < 200
    assert kept == {key: RESULTS[key] for key in kept}
    assert path.with_name("damaged-1.sqlite").read_bytes() == damaged


def test_a_full_disk_is_named_and_costs_nothing_that_was_stored(path):
    full = files_up_to(path.stat().st_size)
    with full, pytest.raises(SeisrelError, match="free space"), open_store(path.parent) as store:
        store.save("more", "kind", "solver", {"values": [1.5] * 10**4})
    assert load(path) == RESULTS


def test_no_other_run_gets_in_between_the_stages_of_a_study(small_results, stored_folder):
    class Watched(type(small_results.study)):
        def target(self, limit_state):
            # Read only for the tables, when the store is closed.
            with ThreadPoolExecutor(1) as other:
                refusals.append(other.submit(run_cases, [], stored_folder).exception())
            return super().target(limit_state)

    refusals = []
    run_study(Watched(**vars(small_results.study)), stored_folder)
    assert "another run is using this folder" in str(refusals[-1])
    assert run_cases([], stored_folder) == []
