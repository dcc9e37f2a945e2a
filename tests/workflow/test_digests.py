"""What makes a rule's digest change, and so reruns it."""

import os

import pytest

from dhng.workflow import digests
from dhng.workflow.memory import remembered

PRICE = 'limit: int = setting(1, "Words.")\ndef price(x):\n    """Double it."""\n    return 2 * x\n'


def forget():
    for function in (digests.source_digest, digests._code, digests._file, digests._is_module):
        function.cache_clear()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("source", "is_same"),
    [
        (
            '"""New."""\n# A comment.\n'
            + PRICE.replace("Double it", "Other words").replace("2 * x", "(2*x)"),
            True,
        ),
        (PRICE.replace("Words", "Another description"), True),
        (PRICE.replace("setting(1", "setting(2"), False),
        (PRICE.replace("2 * x", "3 * x"), False),
    ],
)
def test_the_digest_follows_imported_code_but_not_its_wording(
    tmp_path, monkeypatch, request, source, is_same
):
    request.addfinalizer(forget)
    monkeypatch.setattr(digests, "SOURCE", tmp_path)
    (package := tmp_path / "dhng").mkdir()
    (tmp_path / "script.py").write_text("from dhng import outer\n")
    (package / "outer.py").write_text("def late():\n    from dhng.black import price\n")
    found = []
    for text in (PRICE, source):
        (package / "black.py").write_text(text)
        forget()
        found.append(digests.source_digest(tmp_path / "script.py"))
    assert (found[0] == found[1]) == is_same


def test_the_fingerprint_follows_content_and_not_time(tmp_path):
    path = tmp_path / "file.csv"
    seen = []
    for content, time in (("one", 1000), ("one", 2000), ("two", 1000)):
        path.write_text(content)
        os.utime(path, (time, time))
        seen.append(digests.fingerprint([path], whole=True))
    assert seen[0] == seen[1] != seen[2]


def test_a_value_is_remembered_until_its_state_changes_or_its_file_is_spoilt(tmp_path):
    answers = iter(range(9))
    assert [remembered("a", state, lambda: next(answers)) for state in (b"1", b"1", b"2")] == [0, 0, 1]
    (path,) = (tmp_path / ".snakemake" / "dhng").iterdir()
    path.write_text('{"key": ')
    assert remembered("a", b"2", lambda: next(answers)) == 2
