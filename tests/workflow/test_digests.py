import os
import runpy

import pytest


@pytest.mark.parametrize(
    ("source", "is_same"),
    [
        ('"""New."""\n\n# A comment.\ndef price(x):\n    """Other words."""\n    return (\n  2 * x)\n', True),
        ('def price(x):\n    """Double it."""\n    return 3 * x\n', False),
    ],
)
def test_the_digest_follows_imported_code_but_not_its_comments(project, tmp_path, source, is_same):
    (package := tmp_path / "dhng").mkdir()
    (tmp_path / "script.py").write_text("from dhng import outer\n")
    (package / "outer.py").write_text("def late():\n    from dhng.black import price\n")
    digests = []
    for text in ('def price(x):\n    """Double it."""\n    return 2 * x\n', source):
        (package / "black.py").write_text(text)
        digest = runpy.run_path(str(project / "workflow" / "support" / "digests.py"))["source_digest"]
        digest.__wrapped__.__globals__["_SOURCE"] = tmp_path
        digests.append(digest(tmp_path / "script.py"))
    assert (digests[0] == digests[1]) == is_same


def test_the_fingerprint_follows_content_and_not_time(project, tmp_path):
    fingerprint = runpy.run_path(str(project / "workflow" / "support" / "digests.py"))["fingerprint"]
    path, seen = tmp_path / "file.csv", []
    for content, time in (("one", 1000), ("one", 2000), ("two", 1000)):
        path.write_text(content)
        os.utime(path, (time, time))
        seen.append(fingerprint([path], whole=True))
    assert seen[0] == seen[1] != seen[2]
