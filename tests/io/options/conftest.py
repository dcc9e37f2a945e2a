import itertools

import pytest

from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from dhng.settings.options import ReadingSettings, SelectionSettings
from tests.io.options import invented
from tests.reading import scope_of


@pytest.fixture(scope="session")
def market():
    return invented.market()


@pytest.fixture
def save(tmp_path):
    """Write a frame or text under a name that says nothing of its layout."""
    numbers = itertools.count()

    def write(content):
        path = tmp_path / f"file{next(numbers)}.csv"
        path.write_bytes((content if isinstance(content, str) else content.to_csv(index=False)).encode())
        return path

    return write


@pytest.fixture
def select(save, market):
    def run(*contents, reading=None, **settings):
        paths = [save(content) for content in contents]
        found = build_panel(
            paths, scope_of(market, ReadingSettings(**reading or {}), SelectionSettings(**settings))
        )
        counts = found.attrition.set_index("year")
        assert (counts.drop(columns="read").sum(axis=1) == counts["read"]).all()
        assert counts["selected"].sum() == len(found.panel)
        return found

    return run


@pytest.fixture(scope="session")
def quotes():
    return invented.quotes()


@pytest.fixture(scope="session")
def clean(tmp_path_factory, quotes, market):
    path = tmp_path_factory.mktemp("clean") / "quotes.csv"
    invented.opprcd(quotes).to_csv(path, index=False)
    return build_panel([path], Scope(market)).panel
