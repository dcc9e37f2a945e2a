"""Stopping a run before its first job, and keeping a second run out of its folder."""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from dhng.errors import InputError
from dhng.files import PARTIAL
from dhng.messages import describe

_held_locks: list[filelock.BaseFileLock] = []


@contextmanager
def refusing(wording: str = "{}") -> Iterator[None]:
    """End the run with one line on bad input. Snakemake would add a stack of calls to any exception."""
    try:
        yield
    except (InputError, OSError) as error:
        sys.exit("dhng: error: " + wording.format(describe(error)))


@contextmanager
def logging_warnings(logger: logging.Logger) -> Iterator[None]:
    """Give each warning as a line of the console, without Python's account of where it arose."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for warning in caught:
        logger.warning(f"dhng: warning: {warning.message}")


def lock_results(results: Path) -> None:
    """Keep a second run out of this folder, and clear what a killed one left half written.

    Unlike Snakemake's own lock, this one ends with the process, so a killed run needs no unlocking.
    """
    with refusing("cannot write the results: {}"):
        results.mkdir(parents=True, exist_ok=True)
        (results / ".lock").touch()
    lock = filelock.FileLock(results / ".lock", thread_local=False)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        sys.exit(f"dhng: error: another run is writing into {results}")
    except OSError:
        return  # some cluster file systems have no locks
    _held_locks.append(lock)  # a lock ends when nothing refers to it
    for path in results.rglob(f"{PARTIAL}*"):
        path.unlink(missing_ok=True)
