"""The manifest: a row for each input file and its use."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from dhng.files import StrPath

COLUMNS = ["file", "role", "layout", "sha256", "bytes", "rows", "first", "last", "notes"]


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def place(path: Path, root: StrPath | None) -> str:
    """A file's name within the data folder, which says nothing of where that folder is."""
    return (path.relative_to(root) if root is not None and path.is_relative_to(root) else path).as_posix()


def manifest_frame(rows: Iterable[Mapping[str, object] | tuple[object, ...]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=COLUMNS)
