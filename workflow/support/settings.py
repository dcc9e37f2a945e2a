"""Checking the config before any job starts."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from dhng.documents import load_document
from dhng.errors import InputError
from dhng.settings.config import checked_config
from dhng.settings.section import plain
from support.refusal import Refusal


def full_config(given: Mapping[str, Any], files: Iterable[str | Path] = ()) -> dict[str, Any]:
    """Return the checked config with its defaults, in one order and with one type for each key.

    Snakemake reruns a rule whose settings come in another order, and reads nested `--config` values as text.
    `files` are read again, since its own loader keeps the last of two equal keys, and has no limits.
    """
    try:
        for path in files:
            load_document(path)
        return plain(checked_config(given))
    except InputError as error:
        raise Refusal(f"bad config (see config/README.md): {error}") from None
