"""What a run tells its user, and the kinds of run that simulate less."""

import os
import runpy
import signal
import subprocess
import sys
import time

import pytest

from dhng.cli.main import main
from tests.workflow.runs import RESULTS, command, config_with, planned, reproduce


def test_a_run_is_short_and_ends_with_its_findings(finished):
    lines = finished[1].splitlines()
    assert len(lines) < 60
    assert sum("jobs done" in line for line in lines) in (9, 10)
    assert any("VIX, in sample (SIMULATED)" in line for line in lines)
    assert not any("paper:" in line for line in lines)
    assert lines[-1].startswith(f"dhng: The report is {os.path.join(RESULTS, 'report.html')}")  # noqa: PTH118


def test_a_run_with_nothing_to_do_still_says_what_was_found(finished):
    said = reproduce(finished[0])
    assert "Nothing to be done" in said
    assert said.splitlines()[-5:] == finished[1].splitlines()[-5:]


def test_a_failure_shows_its_cause_and_its_log(tmp_path):
    (tmp_path / "planted.yaml").write_text("lambda: many\n")
    config = config_with(tmp_path, pseudo={"parameters": "planted.yaml"})
    *_, cause, log = reproduce(tmp_path, "table_2", config=config, succeeds=False).splitlines()
    assert cause.startswith("dhng: error: planted.yaml")
    assert cause.removeprefix("dhng: error: ") in (tmp_path / log.partition("Its log is ")[2]).read_text()


def test_ctrl_c_says_how_to_go_on(tmp_path):
    log = tmp_path / RESULTS / "logs" / "pseudo_market.log"
    options = {"cwd": tmp_path, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    # A shell starts its background jobs deaf to Ctrl-C.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command("figure_s1"), **options) as run:
        while run.poll() is None and not log.exists():
            time.sleep(0.01)
        os.killpg(run.pid, signal.SIGINT)
        said = run.communicate(timeout=60)[1]
    assert run.returncode
    assert said.endswith("interrupted. Give the same command again, and it goes on where it stopped.\n")
    assert "Traceback" not in said
    assert "failed" not in said


def test_words_after_two_dashes_go_to_snakemake_and_have_the_last_say(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["dhng"])
    monkeypatch.setattr(runpy, "run_module", lambda *_, **__: None)
    assert main(["reproduce", "data", "--data", "DIR", "--", "--dry-run", "--cores", "1"]) == 0
    assert sys.argv[-6:-1] == ["data", "--dry-run", "--cores", "1", "--configfile"]


@pytest.mark.slow
def test_a_run_needs_no_solver(tmp_path):
    """As on Apple silicon, where PuLP finds its solver's file but cannot run it."""
    (tmp_path / "sitecustomize.py").write_text(
        "import pulp\n"
        "def solve(*arguments, **keywords):\n"
        "    raise OSError(86, 'Bad CPU type in executable')\n"
        "pulp.LpProblem.solve = solve\n"
    )
    paths = os.pathsep.join(filter(None, (str(tmp_path), os.environ.get("PYTHONPATH"))))
    run = {"env": os.environ | {"PYTHONPATH": paths}, "cores": 1}
    targets = "pseudo_market", "kernel_shapes"
    assert "Bad CPU type" in reproduce(tmp_path, *targets, "--scheduler", "ilp", succeeds=False, **run)
    reproduce(tmp_path, *targets, **run)


def test_without_snakemake_the_command_says_what_it_lacks(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "snakemake", None)
    assert main(["reproduce"]) == 1
    assert "the workflow needs Snakemake, which is not installed" in capsys.readouterr().err


@pytest.mark.slow
def test_another_market_is_never_simulated(market, tmp_path):
    config = config_with(tmp_path, market={"name": "DAX"})
    assert "data has no files of DAX" in reproduce(tmp_path, config=config, succeeds=False)
    assert "pseudo_options" not in planned(tmp_path, config=config, data=market)
