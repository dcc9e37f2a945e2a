"""Daily series from a file of CRSP, Cboe, FRED, Yahoo or Fama-French, or of a date and a value."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dhng.data.daily.columns import DatedRows
from dhng.data.daily.layouts import UNKNOWN, SeriesFile, date_column, read_layout, series_layout
from dhng.data.daily.settings import MarketSettings
from dhng.data.tables import Table, open_tables
from dhng.errors import DataWarning, InputError
from dhng.files import StrPath

# The columns that each kind can give. A series that nothing identifies is taken to be the first.
_COLUMNS = {
    "index": ("close", "price_return", "total_return", "total_return_index"),
    "total_return": ("total_return_index", "total_return"),
    "vix": ("vix", "vix9d", "vix3m", "vix6m", "other_volatility"),
    "rate": ("rate_percent",),
}
KINDS = (*_COLUMNS, "series")


def read_series(
    path: StrPath, column: str | None = None, *, kind: str = "series", settings: MarketSettings | None = None
) -> pd.Series:
    """One series by date, named as in `tidy_series`: levels, or an annual rate in percent.

    Of a file with several, it is the first that `kind` can give. `column` takes any column as it is written.
    """
    if column is None:
        frame = tidy_series(kind, [path], settings).set_index("date")
        return frame[frame.columns[0]].dropna()
    tables = open_tables(path, (settings or MarketSettings()).date_order)
    table = next((table for table in tables if table.has(column)), tables[0])
    dates = date_column(table)
    values = DatedRows(table.read([dates, column]), dates).values(column)
    return values.rename(table.label(column))


def tidy_series(kind: str, paths: Sequence[StrPath], settings: MarketSettings | None = None) -> pd.DataFrame:
    """`date` and a column for each series of this kind in the files, named for what it is.

    Returns are logs. What was put right or left out is told in a DataWarning.
    """
    if kind not in KINDS:
        raise InputError(f"unknown kind {kind!r}; choose one of {', '.join(KINDS)}")
    parts: dict[str, list[tuple[str, pd.Series]]] = {}
    for path in paths:
        for file in read_series_files(path, settings or MarketSettings()):
            for role, values in _of_kind(file, kind).items():
                parts.setdefault(role, []).append((file.name, values))
            for note in [*file.notes, *["holds simulated data"] * file.simulated]:
                warnings.warn(f"{file.name}: {note}", DataWarning, stacklevel=2)
    return pd.DataFrame({role: join_parts(role, pieces) for role, pieces in parts.items()}).reset_index()


def read_series_files(path: StrPath, settings: MarketSettings, stated: str | None = None) -> list[SeriesFile]:
    """The file's tables of series: one, or several in an archive."""
    tables: list[Table] = open_tables(path, settings.date_order)
    return [
        read_layout(table, settings, stated) for table in list(filter(series_layout, tables)) or tables[:1]
    ]


def join_parts(role: str, parts: Sequence[tuple[str, pd.Series]]) -> pd.Series:
    """One series from named parts of it, which must agree where they overlap."""
    joined = parts[0][1]
    for position, (name, values) in enumerate(parts[1:], 1):
        for earlier_name, earlier in parts[:position]:
            left, right = earlier.align(values, join="inner")
            if (differs := ~np.isclose(left, right, rtol=1e-4, atol=1e-6)).any():
                raise InputError(
                    f"{name}: {role} on {left.index[differs][0]:%Y-%m-%d} is {right[differs].iloc[0]:g}, but "
                    f"{left[differs].iloc[0]:g} in {earlier_name}; keep only one of the two files"
                )
        joined = joined.combine_first(values)
    return joined


def _of_kind(file: SeriesFile, kind: str) -> dict[str, pd.Series]:
    series = dict(file.series)
    if kind != "series":
        if UNKNOWN in series:
            series[_COLUMNS[kind][0]] = series[UNKNOWN]
        series = {role: series[role] for role in _COLUMNS[kind] if role in series}
    if not series:
        found = f"it has {', '.join(file.series)}" if file.series else "it has no usable values"
        raise InputError("; ".join([f"{file.name}: holds no {kind.replace('_', ' ')}", found, *file.notes]))
    return series
