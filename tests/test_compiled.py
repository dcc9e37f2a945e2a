import os
import subprocess
import sys

import pytest

RECORD = "from collections import namedtuple\nPair = namedtuple('Pair', {!r})\n"
FUNCTION = "from dhng.compiled import compiled\n@compiled()\ndef value():\n    return {}\n"


@pytest.mark.parametrize(
    ("expression", "before", "after"),
    [
        ("value()", FUNCTION.format(1), FUNCTION.format(21)),
        ("FIRST", "FIRST, SECOND = 1, 21", "SECOND, FIRST = (1, 21)"),
        ("Pair(1, 21).a", RECORD.format("a b"), RECORD.format("b  a")),
    ],
    ids=["function", "constant", "fields"],
)
def test_a_change_to_what_is_imported_retires_cached_code(tmp_path, expression, before, after):
    caller = "from dhng.compiled import compiled\nfrom inner import *\n"
    caller += f"@compiled()\ndef twice():\n    return 2 * {expression}\n"
    (tmp_path / "outer.py").write_text(caller)
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-c", "import outer; print(outer.twice())"]
    printed = []
    for source in (before, after):
        (tmp_path / "inner.py").write_text(source)
        printed.append(subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip())
    assert printed == ["2", "42"]
    assert list(tmp_path.glob("__pycache__/outer.*.nbi"))
