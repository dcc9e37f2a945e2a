"""What the data folder holds, before any job starts."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dhng.errors import InputError
from dhng.messages import describe
from dhng.settings.config import checked_config
from dhng.study.run_inputs import RunInputs, plan_inputs
from support.refusal import Refusal

_HASHED_BYTES = 2**16


@contextmanager
def _refusing(advice: str = "") -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        raise Refusal(describe(error) + advice) from None


def survey(config: Mapping[str, Any]) -> RunInputs:
    with _refusing(". `dhng check FOLDER --config FILE` lists every problem at once"):
        return plan_inputs(checked_config(config))


def contents(paths: Sequence[Path], whole: bool = True) -> Callable[[Any], dict[str, Any]]:
    """A rule's parameter with the `paths` that its script reads, and a `digest` of the files."""
    with _refusing():
        digest = fingerprint(paths, whole)
    return lambda wildcards: {"paths": [str(path) for path in paths], "digest": digest}


def fingerprint(paths: Iterable[Path], whole: bool) -> str:
    """Compute a digest that changes when a file is added, removed or changed.

    Unless files are read `whole`, their sizes, times and ends stand for their content.
    """
    digest = hashlib.sha256()
    for path in paths:
        status = path.stat()
        digest.update(os.fsencode(path.name) + f"\0{status.st_size}\0".encode())
        with path.open("rb") as file:
            if whole or status.st_size <= 2 * _HASHED_BYTES:
                digest.update(hashlib.file_digest(file, "sha256").digest())
                continue
            digest.update(f"{status.st_mtime_ns} {status.st_ctime_ns}".encode() + file.read(_HASHED_BYTES))
            file.seek(-_HASHED_BYTES, os.SEEK_END)
            digest.update(file.read())
    return digest.hexdigest()
