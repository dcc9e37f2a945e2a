"""Guarding the run's folder."""

import re
import sys
from pathlib import Path
from typing import IO

from dhng.files import PARTIAL
from dhng.messages import describe
from support.refusal import Refusal

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl

_held: list[IO[str]] = []


def is_nameable(path: Path) -> bool:
    """Return False if Snakemake would take part of the path for a {wildcard} or a <pathvar>."""
    return not re.search(r"[{}]|<\w+>", str(path))


def check_place(results: Path, reference: Path) -> None:
    if not is_nameable(results):
        raise Refusal(f"results cannot be {results}: Snakemake takes {{...}} and <...> for variables")
    if results.resolve().is_relative_to(reference.resolve()):
        raise Refusal(f"results cannot be {results}; `make reference` writes the reference")


def claim(results: Path) -> None:
    """Keep a second run out of this folder, and clear what a killed one left half written.

    Unlike Snakemake's own lock, this one ends with the process, so a killed run needs no unlocking.
    """
    try:
        results.mkdir(parents=True, exist_ok=True)
        _held.append((results / ".lock").open("a"))
    except OSError as error:
        raise Refusal(f"cannot write the results: {describe(error)}") from None
    try:
        if sys.platform == "win32":
            msvcrt.locking(_held[-1].fileno(), msvcrt.LK_NBLCK, 1)
        else:
            fcntl.flock(_held[-1], fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):  # the second is the answer of Windows
        raise Refusal(f"another run is writing into {results}") from None
    except OSError:
        return  # some cluster file systems have no locks
    for path in results.rglob(f"{PARTIAL}*"):
        path.unlink(missing_ok=True)
