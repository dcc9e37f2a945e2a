import os
from pathlib import Path

import pytest
from hypothesis import settings

from dhng.model.published import published_parameters
from dhng.report.scorecard import read_numbers
from dhng.settings.config import checked_config
from dhng.settings.section import plain

PROJECT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def project():
    return PROJECT


@pytest.fixture(scope="session")
def config():
    return plain(checked_config())


@pytest.fixture(scope="session")
def paper():
    return read_numbers(PROJECT / "config" / "published.csv")


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(os.environ.get("DHNG_TEST_DATA", PROJECT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("needs third-party data, which the project does not ship (set DHNG_TEST_DATA)")
    return folder


@pytest.fixture(scope="session")
def published():
    """The published DHNG[Opt] values, with the inferred omega."""
    return published_parameters("dhng_opt")
