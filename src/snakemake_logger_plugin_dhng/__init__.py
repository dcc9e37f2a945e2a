"""Snakemake's `--logger dhng`: a short console with progress, failures and the headline numbers.

Snakemake's own account of every job goes to its log file, and with --verbose or --dry-run to the console.
"""

import logging
import signal
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from dhng.messages import ERROR, say

_STEPS = 10
_CHECKPOINT = "options"
_LAST_RULE = "summary"


class LogHandler(LogHandlerBase):
    """Follow a run's events, and sum it up when Snakemake closes its log."""

    writes_to_file = False
    has_formatter = False
    has_filter = True
    needs_rulegraph = True

    @property
    def writes_to_stream(self) -> bool:
        return not (self.common_settings.verbose or self.common_settings.dryrun)

    def __post_init__(self) -> None:
        self._began = time.monotonic()
        self._step = 0
        self._results: Path | None = None
        self._rules: set[str] = set()
        self._finished: set[str] = set()
        self._jobs: dict[int, Any] = {}
        self._failed: dict[int, Any] = {}
        self._exceptions: list[str] = []
        self._latest = ""
        self._is_running = False
        self._is_interrupted = False
        self._has_error = False
        self._has_work = False
        self._is_plan_open = False  # more jobs may follow the checkpoint
        with suppress(ValueError):  # only the main thread gets signals
            signal.signal(signal.SIGINT, self._interrupt)

    def _interrupt(self, *_: object) -> None:
        self._is_interrupted = True
        raise KeyboardInterrupt

    def emit(self, record: Any) -> None:
        self._results = getattr(record, "results", self._results)  # the Snakefile logs where it writes
        match getattr(record, "event", None):
            case LogEvent.WORKFLOW_STARTED:
                self._is_running = not self.common_settings.dryrun
            case LogEvent.RULEGRAPH:
                self._rules = {node["rule"] for node in record.rulegraph["nodes"]}
            case LogEvent.RUN_INFO:
                self._has_work = True
                self._is_plan_open = _CHECKPOINT in record.stats
            case LogEvent.JOB_INFO if self._is_running:
                if not self._jobs and self._results:
                    say(f"Running. Each job has a log in {self._results / 'logs'}, and --verbose lists them.")
                self._jobs[record.jobid] = record
            case LogEvent.JOB_FINISHED if record.job_id in self._jobs:
                job = self._jobs[record.job_id]
                self._relay(job)
                self._finished.add(job.rule_name)
            case LogEvent.JOB_ERROR if record.jobid not in self._failed:
                self._failed[record.jobid] = self._jobs.get(record.jobid, record)
                self._relay(self._failed[record.jobid])
            case LogEvent.PROGRESS if self._is_running:
                self._show_progress(record.done, record.total)
            case LogEvent.ERROR if self._jobs:
                self._exceptions.append(record.getMessage())
            case None | LogEvent.ERROR if record.levelno >= logging.WARNING:
                self._has_error |= record.levelno >= logging.ERROR
                if self.writes_to_stream and not (self._failed or self._is_interrupted):
                    say(record.getMessage().removeprefix("dhng: "))
            case None:
                self._latest = record.getMessage()

    def _show_progress(self, done: int, total: int) -> None:
        if self._is_plan_open and done < total:
            # The total is settled from the report that follows the checkpoint's own.
            self._is_plan_open = _CHECKPOINT not in self._finished
        elif _STEPS * done // total > self._step:
            self._step = _STEPS * done // total
            say(f"{done} of {total} jobs done, after {time.monotonic() - self._began:.0f} s")

    def _relay(self, job: Any) -> None:
        """Show what a job on a cluster has said. A local job has said it on this console."""
        if not getattr(job, "local", True) and (said := _read_log(job).rstrip()):
            say(said.removeprefix("dhng: "))

    def close(self) -> None:
        if self._is_interrupted:
            say("The run was interrupted. Give the same command again, and it goes on where it stopped.")
        elif self._failed or self._exceptions:
            is_explained = self._failed and all(ERROR in _read_log(job) for job in self._failed.values())
            if self.writes_to_stream and not is_explained:  # a job was killed, or never started
                say("\n".join(self._exceptions))
            for job in self._failed.values():
                say(f"The job {job.rule_name} failed. Its log is {' and '.join(job.log)}")
        elif self._is_running and self._rules and not self._has_error:
            if not self._has_work:
                say("Nothing to be done: every result is up to date.")
            if self._results and (self._step == _STEPS or not self._has_work):
                self._sum_up(self._results)
        elif self.writes_to_stream and self._rules and not (self._is_running or self._has_error):
            say(self._latest)  # the outcome of a command that runs no job, such as --report
        self.__post_init__()  # Python closes every handler again as it exits
        super().close()

    def _sum_up(self, results: Path) -> None:
        if _LAST_RULE in self._rules and (headline := results / "headline.txt").exists():
            say(headline.read_text(encoding="utf-8").rstrip())
            reports = (results / f"report.{kind}" for kind in ("html", "pdf"))
            say("The report is " + " and ".join(str(path) for path in reports if path.exists()))
        else:
            say(f"Done. The files are in {results}")


def _read_log(job: Any) -> str:
    try:
        return Path(job.log[0]).read_text(encoding="utf-8", errors="replace")
    except (OSError, IndexError):
        return ""
