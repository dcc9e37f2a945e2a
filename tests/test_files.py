import io
import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from dhng.files import atomic, print_frame, read_frame, write_frame, write_text

FORMULAS = ["=1+1", "@x", "+A1", "-2+3", " =1", "\t=1", "-1-cmd|' /C calc'!A0", "'=quoted", "\uff1d1"]
HARMLESS = ["-0.5", "+1", "-1e-05", "-2,5", "-3%", "-", "a=b", "'tis", "'-1", "Тази", "期权"]


@pytest.mark.parametrize("dtype", [object, "str", "category"])
def test_only_formulas_are_guarded_and_all_text_comes_back(dtype, tmp_path):
    texts = FORMULAS + HARMLESS
    frame = pd.DataFrame({"=SUM(A1)": pd.Series(texts, dtype=dtype), "x": -0.5})
    write_frame(tmp_path / "a.csv", frame)
    assert frame["=SUM(A1)"].tolist() == texts
    written = pd.read_csv(tmp_path / "a.csv", dtype=str)
    assert written["'=SUM(A1)"].tolist() == [f"'{text}" for text in FORMULAS] + HARMLESS
    assert set(written["x"]) == {"-0.5"}
    assert read_frame(tmp_path / "a.csv")["=SUM(A1)"].tolist() == texts


def test_printing_keeps_characters_that_the_console_lacks(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", newline="")
    monkeypatch.setattr(sys, "stdout", console)
    print_frame(pd.DataFrame([["期权", "a\r=1", -1.0], [None, "=1", np.nan]], columns=["a", "a", "b"]))
    console.flush()
    assert console.buffer.getvalue().decode() == 'a,a,b\n期权,"a\n=1",-1.0\n,\'=1,\n'


on_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions, links and signals")


@on_posix
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o444])
def test_a_replaced_file_keeps_its_mode_and_is_never_more_open_than_that(mode, tmp_path):
    path = tmp_path / "fit.json"
    path.write_text("old")
    path.chmod(mode)
    with atomic(path) as partial:
        partial.write_text("new")
        assert partial.stat().st_mode & 0o077 == 0
    assert path.read_text() == "new"
    write_text(path, "newer")
    assert path.stat().st_mode & 0o777 == mode


@on_posix
def test_a_link_keeps_pointing_at_the_file_that_is_written(tmp_path):
    link = tmp_path / "latest.parquet"
    link.symlink_to("store/2020")
    for value in (1, 2):
        write_frame(link, pd.DataFrame({"a": [value]}))
    assert link.is_symlink()
    assert pd.read_parquet(tmp_path / "store" / "2020")["a"].tolist() == [2]


@on_posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_text(pipe, "sent")
        assert reader.read() == "sent"
    assert pipe.is_fifo()


KILLED_WRITER = """
import os, signal, sys
from dhng.files import atomic
with atomic(sys.argv[1]) as partial:
    partial.write_text("half")
    os.kill(os.getpid(), signal.SIGKILL)
"""


@on_posix
def test_killed_writers_leave_the_old_file_and_the_next_write_clears_up(tmp_path):
    path = tmp_path / "fit.json"
    path.write_text("old")
    for _ in range(2):
        assert subprocess.run([sys.executable, "-c", KILLED_WRITER, path]).returncode == -signal.SIGKILL
    assert path.read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 2
    still_being_written = tmp_path / f".partial-{os.getppid()}-fit.json"
    still_being_written.touch()
    of_another_file = tmp_path / ".partial-999999999-other.json"
    of_another_file.touch()
    os.utime(of_another_file, (0, 0))
    write_text(path, "new")
    assert set(tmp_path.iterdir()) == {path, still_being_written}


KILLED_BY_A_FULL_QUOTA = """
import resource, signal, sys
from dhng.files import write_text
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
write_text(sys.argv[1], "x" * 100_000)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has unnamed files")
def test_a_process_that_is_killed_while_it_writes_text_leaves_nothing(tmp_path):
    path = tmp_path / "fit.json"
    path.write_text("old")
    assert subprocess.run([sys.executable, "-c", KILLED_BY_A_FULL_QUOTA, path]).returncode == -signal.SIGXFSZ
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"fit.json": "old"}
