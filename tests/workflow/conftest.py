import pytest

from tests.workflow.runs import reproduce


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A folder, with spaces in its name, after a whole run without data; and what the run printed."""
    folder = tmp_path_factory.mktemp("a folder")
    return folder, reproduce(folder)
