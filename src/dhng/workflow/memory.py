"""Keeping between runs what takes long to work out while the workflow is read."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from dhng.files import read_json, write_json

_FOLDER = Path(".snakemake", "dhng")


def remembered(subject: str, state: bytes, compute: Callable[[], Any]) -> Any:
    """Return what `compute` gave for this subject last time, unless its `state` has changed since."""
    path = _FOLDER / f"{hashlib.sha256(ascii(subject).encode()).hexdigest()[:24]}.json"
    key = hashlib.sha256(state).hexdigest()
    with suppress(OSError, ValueError):
        record = read_json(path)
        if record["key"] == key:
            return record["value"]
    value = compute()
    write_json(path, {"key": key, "value": value})
    return value
