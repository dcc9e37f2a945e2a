"""The manifest's rows for files of daily series."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from dhng.data.daily.layouts import SeriesFile

COLUMNS = ["file", "role", "layout", "sha256", "bytes", "rows", "first", "last", "notes"]


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def manifest_row(file: SeriesFile, role: str, notes: Sequence[str], root: Path) -> dict[str, object]:
    dates = [day for values in file.series.values() for day in (values.index[0], values.index[-1])]
    inside = file.path.is_relative_to(root)
    place = file.path.relative_to(root).as_posix() if inside else file.path.name
    return {
        "file": place + file.name.removeprefix(str(file.path)),
        "role": role,
        "layout": file.layout,
        "sha256": checksum(file.path),
        "bytes": file.path.stat().st_size,
        "rows": file.rows,
        "first": f"{min(dates):%Y-%m-%d}" if dates else "",
        "last": f"{max(dates):%Y-%m-%d}" if dates else "",
        "notes": "; ".join([*["simulated"] * file.simulated, *file.notes, *notes]),
    }


def manifest_frame(rows: Sequence[Mapping[str, object]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=COLUMNS)


def list_days(dates: pd.DatetimeIndex) -> str:
    return " ".join(dates.strftime("%Y-%m-%d"))
