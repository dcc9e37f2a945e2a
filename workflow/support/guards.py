"""Stopping a run before its first job, and keeping a second run out of its folder."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from dhng.errors import InputError
from dhng.files import PARTIAL
from dhng.messages import describe

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl

_held: list[IO[str]] = []


@contextmanager
def refusing(wording: str = "{}") -> Iterator[None]:
    """End the run with one line on bad input. Snakemake would add a stack of calls to any exception."""
    try:
        yield
    except (InputError, OSError) as error:
        sys.exit("dhng: error: " + wording.format(describe(error)))


def claim(results: Path) -> None:
    """Keep a second run out of this folder, and clear what a killed one left half written.

    Unlike Snakemake's own lock, this one ends with the process, so a killed run needs no unlocking.
    """
    with refusing("cannot write the results: {}"):
        results.mkdir(parents=True, exist_ok=True)
        _held.append((results / ".lock").open("a"))
    try:
        if sys.platform == "win32":
            msvcrt.locking(_held[-1].fileno(), msvcrt.LK_NBLCK, 1)
        else:
            fcntl.flock(_held[-1], fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):  # the second is the answer of Windows
        sys.exit(f"dhng: error: another run is writing into {results}")
    except OSError:
        return  # some cluster file systems have no locks
    for path in results.rglob(f"{PARTIAL}*"):
        path.unlink(missing_ok=True)
