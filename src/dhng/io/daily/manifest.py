"""The manifest's rows for files of daily series."""

import re
from collections.abc import Sequence
from pathlib import Path

from dhng.errors import Finding
from dhng.io.daily.series_file import SeriesFile
from dhng.io.manifest import checksum, place


def manifest_row(file: SeriesFile, role: str, findings: Sequence[Finding], root: Path) -> dict[str, object]:
    dates = [day for values in file.series.values() for day in (values.index[0], values.index[-1])]
    notes = [finding.describe(for_manifest=True) for finding in (*file.findings, *findings)]
    return {
        "file": place(file.path, root) + file.name.removeprefix(str(file.path)),
        "role": role,
        "layout": file.layout,
        "sha256": checksum(file.path),
        "bytes": file.path.stat().st_size,
        "rows": file.rows,
        "first": f"{min(dates):%Y-%m-%d}" if dates else "",
        "last": f"{max(dates):%Y-%m-%d}" if dates else "",
        "notes": "; ".join([*["simulated"] * file.simulated, *notes]),
    }


def without_days(notes: str) -> str:
    """The notes, less their lists of days."""
    return re.sub(r":( \d{4}-\d\d-\d\d)+", "", notes)
