import os
import signal
import subprocess
import time

import pytest

from tests.workflow.runs import RESULTS, command, digests, planned, reproduce

pytestmark = pytest.mark.slow

# A job's log appears when its script starts work.
STAGES = [
    "pseudo_market",
    "market",
    "pseudo_options",
    "options",
    "fit_options_full",
    "in_sample_tables",
    "approximation_errors",
    "conventions",
    "figure_5",
    "typeset_table_3",
    "scorecard",
    "report",
    "compile_report",
]


def kill_during(folder, logs):
    """Kill the run and its jobs, with no chance to tidy up, once one of these logs appears. Return which."""
    with subprocess.Popen(
        command(cores=1), cwd=folder, stderr=subprocess.DEVNULL, start_new_session=True
    ) as run:
        while run.poll() is None:
            if started := {name for name in logs if (folder / RESULTS / "logs" / f"{name}.log").exists()}:
                os.killpg(run.pid, signal.SIGKILL)
                return started
            time.sleep(0.005)
    pytest.fail(f"the run ended with {run.returncode} before {logs}")


def test_a_run_on_one_core_killed_in_every_stage_equals_a_whole_one_on_two(finished, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "compiled"))  # so this run also compiles afresh
    left = set(STAGES if (finished[0] / RESULTS / "report.pdf").exists() else STAGES[:-1])
    while left:
        left -= kill_during(tmp_path, left)
    (tmp_path / RESULTS / "fits" / ".partial-1-dhng_vix_full.json").write_text('{"format": "dh')
    reproduce(tmp_path, cores=1)
    assert digests(tmp_path / RESULTS) == digests(finished[0] / RESULTS)


def test_a_full_disk_is_named_and_the_run_goes_on_once_there_is_room(finished, tmp_path):
    (disk := tmp_path / RESULTS).mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=300k", "tmpfs", disk], capture_output=True
    ).returncode:
        pytest.skip("needs the right to mount a small disk")
    try:
        said = reproduce(tmp_path, "table_2", succeeds=False)
        assert f"dhng: error: {RESULTS}/data/" in said
        assert "No space left on device" in said
        assert "Traceback" not in said
        subprocess.run(["mount", "-o", "remount,size=50m", disk], check=True)
        reproduce(tmp_path, "table_2")
        assert digests(disk).items() <= digests(finished[0] / RESULTS).items()
        assert planned(tmp_path, "table_2") == {}
    finally:
        subprocess.run(["umount", disk], check=True)
