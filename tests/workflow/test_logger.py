"""The console's account of what is hard to stage: jobs on a cluster, and jobs that are killed."""

import logging
import signal
from types import SimpleNamespace

import pytest
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_dhng import LogHandler


@pytest.fixture
def failure(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def said(log, local):
        (tmp_path / "fit.log").write_text(log)
        job = {"jobid": 1, "rule_name": "fit", "log": [str(tmp_path / "fit.log")]}
        handler = LogHandler(SimpleNamespace(verbose=False, dryrun=False), None)
        for fields in (
            {"event": LogEvent.WORKFLOW_STARTED},
            {"event": LogEvent.JOB_INFO, "local": local, **job},
            {"event": LogEvent.ERROR, "msg": "died with SIGKILL"},
            *[{"event": LogEvent.JOB_ERROR, **job}] * 2,
        ):
            handler.emit(logging.makeLogRecord(fields))
        handler.close()
        *lines, last = capsys.readouterr().err.splitlines()
        assert last == f"dhng: The job fit failed. Its log is {tmp_path / 'fit.log'}"
        return lines

    return said


def test_the_cause_of_a_failure_on_a_cluster_reaches_the_console(failure):
    assert failure("dhng: error: a gap\n", local=False) == ["dhng: error: a gap"]
    assert failure("dhng: error: a gap\n", local=True) == []


def test_snakemakes_words_are_shown_for_a_job_that_left_none(failure):
    assert failure("", local=True) == ["dhng: died with SIGKILL"]
