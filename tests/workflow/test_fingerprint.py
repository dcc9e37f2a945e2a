import os

import pytest


@pytest.fixture
def fingerprint(project, monkeypatch):
    monkeypatch.syspath_prepend(project / "workflow")
    from support.data import fingerprint

    return fingerprint


def test_the_fingerprint_follows_content_and_not_time(tmp_path, fingerprint):
    path, seen = tmp_path / "file.csv", []
    for content, time in (("one", 1000), ("one", 2000), ("two", 1000)):
        path.write_text(content)
        os.utime(path, (time, time))
        seen.append(fingerprint([path], whole=True))
    assert seen[0] == seen[1] != seen[2]
