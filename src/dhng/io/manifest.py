"""The manifest: a row for each input file and its use."""

import hashlib
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from dhng.files import StrPath

COLUMNS = ["file", "role", "layout", "sha256", "bytes", "rows", "first", "last", "notes", "remarks"]


class ManifestRow(NamedTuple):
    """One use of a file.

    days     the days that it covers, or at least the first and the last
    remarks  what a reader of the report should know of it
    notes    the same in full, with every day and count, if there is more to say
    part     follows the file's name, to name a sheet or a member of an archive
    """

    path: Path
    role: str
    layout: str
    rows: int
    days: Collection[str]
    remarks: Sequence[str] = ()
    notes: Sequence[str] = ()
    part: str = ""


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def place(path: Path, root: StrPath | None) -> str:
    """Return a file's name within the data folder, which says nothing of where that folder is."""
    if root is not None and path.is_relative_to(root):
        path = path.relative_to(root)
    return path.as_posix()


def manifest_frame(rows: Sequence[ManifestRow], root: StrPath | None = None) -> pd.DataFrame:
    """Tabulate the rows, each with the checksum and size of its whole file."""
    checksums = {path: checksum(path) for path in {row.path for row in rows}}
    listed = []
    for row in rows:
        listed.append(
            {
                "file": place(row.path, root) + row.part,
                "role": row.role,
                "layout": row.layout,
                "sha256": checksums[row.path],
                "bytes": row.path.stat().st_size,
                "rows": row.rows,
                "first": min(row.days, default=""),
                "last": max(row.days, default=""),
                "notes": "; ".join(row.notes or row.remarks),
                "remarks": "; ".join(row.remarks),
            }
        )
    return pd.DataFrame(listed, columns=COLUMNS)
