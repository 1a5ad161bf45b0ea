import shutil

import pytest

from seisrel.campaign.internal import keeping_workers
from seisrel.workflows import load_study, run_study
from tests.support import write_study


@pytest.fixture(scope="session", autouse=True)
def warm_workers():
    """One test's workers serve the next, since a new one takes seconds to load."""
    with keeping_workers():
        yield


@pytest.fixture(scope="session")
def small_results(tmp_path_factory):
    """The study of `write_study`, by the one worker that the other tests keep warm."""
    folder = tmp_path_factory.mktemp("small")
    return run_study(load_study(write_study(folder)), folder / "out", jobs=1)


@pytest.fixture
def stored_folder(small_results, tmp_path):
    """An output folder that already holds every analysis of the small study."""
    return shutil.copytree(small_results.folder, tmp_path / "out")
