import shutil

import pytest

from tests.workflow.runs import RESULTS, reproduce


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A folder, with spaces in its name, after a whole run without data; and what the run printed."""
    folder = tmp_path_factory.mktemp("a folder")
    return folder, reproduce(folder)


@pytest.fixture(scope="session")
def simulated_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    reproduce(folder, "pseudo_market")
    return folder / RESULTS / "data" / "pseudo" / "market"


@pytest.fixture
def market(simulated_files, tmp_path):
    """The test's own copy of a simulated market's files."""
    return shutil.copytree(simulated_files, tmp_path / "market")
