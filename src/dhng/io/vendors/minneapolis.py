"""The Minneapolis Fed's statistics of the index's risk-neutral density (mpd_stats.csv)."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from dhng.io.formats.table import Table
from dhng.io.manifest import ManifestRow, manifest_frame

LAYOUT = "minneapolis_fed"
_KEYS = ["date", "months"]
# The horizon comes from the market's name: the file's own maturity_target is at times blank or wrong.
_MONTHS = {"sp6m": 6, "sp12m": 12}
_COLUMNS = {
    "mean": "mu",
    "sd": "sd",
    "skewness": "skew",
    "excess_kurtosis": "kurt",
    "p10": "p10",
    "p50": "p50",
    "p90": "p90",
    "fall": "lg_change_decr",
    "fall_probability": "prDec",
    "rise": "lg_change_incr",
    "rise_probability": "prInc",
}


def holds_densities(table: Table) -> bool:
    return table.has("market", "idt", "mu", "sd")


def read_densities(table: Table) -> pd.DataFrame:
    """Read the log return's moments and percentiles, in a row for each `date` and horizon in `months`.

    `fall` and `rise` are the large moves, such as -0.2 and 0.2, whose probabilities follow them.
    """
    block = table.read(["market", "idt", *_COLUMNS.values()])
    months = np.array([_MONTHS.get(name.lower(), 0) for name in block.text("market")])
    if not months.any():
        table.refuse("no_rows", f"has no rows of the markets {' or '.join(_MONTHS)}")
    block = block.take(months > 0)
    frame = pd.DataFrame(
        {"date": block.dates("idt", required=True).astype("datetime64[ns]"), "months": months[months > 0]}
        | {name: block.numbers(column) for name, column in _COLUMNS.items()}
    )
    frame[["fall", "rise"]] /= 100
    frame = block.without_repeats(frame, _KEYS, "an earlier row has this market and date, with other values")
    return frame.sort_values(_KEYS, ignore_index=True)


def build_densities(tables: Sequence[Table], folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Join the densities of these tables, where the newest holds, and give their manifest too."""
    frames = list(map(read_densities, tables))
    rows = []
    for table, frame in zip(tables, frames, strict=True):
        days = frame["date"].astype(str)
        part = table.name.removeprefix(str(table.path))
        rows.append(ManifestRow(table.path, "densities", LAYOUT, rows=len(frame), days=days, part=part))
    if not frames:
        return pd.DataFrame(columns=[*_KEYS, *_COLUMNS]), manifest_frame(rows)
    joined = pd.concat(sorted(frames, key=lambda frame: frame["date"].max(), reverse=True))
    return joined.drop_duplicates(_KEYS).sort_values(_KEYS, ignore_index=True), manifest_frame(rows, folder)
