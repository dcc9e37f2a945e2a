"""A daily series with its origin: what a reader makes of a file, and the library of an argument."""

from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from dhng.checks.dates import as_dates, list_days, name_dates
from dhng.checks.findings import notify
from dhng.errors import InputError


@dataclass(frozen=True)
class Column:
    """
    values  on distinct, ascending dates; NaN where a row is blank
    name    of the file or the argument; every message begins with it
    door    "python", "flag" or "folder": how it came, which decides how messages spell a setting
    unit    where the layout states it: "percent", "decimal", "log", "simple" or "simple percent";
            "number" for a rate given as one
    record  in a data folder, the notes for the manifest
    """

    values: pd.Series
    name: str
    door: str = "python"
    unit: str | None = None
    record: list[str] | None = None

    @property
    def last_day(self) -> pd.Timestamp:
        return self.values.index[-1]

    def having(self, values: pd.Series) -> "Column":
        return replace(self, values=values)

    def between(self, start: pd.Timestamp | None, end: pd.Timestamp | None, eve: bool = False) -> "Column":
        """With `eve`, also the last value before `start`, which the first return needs."""
        if eve and start is not None and len(earlier := self.values[self.values.index < start].dropna()):
            start = earlier.index[-1]
        return self.having(self.values.loc[start:end])

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.name}: {cause}")

    def note(self, text: str, days: pd.DatetimeIndex | None = None, routine: bool = False) -> None:
        """Warn of what was put right. What is `routine` in publishers' files needs only a manifest's note."""
        if self.record is not None:
            full = text if days is None else f"{text}: {list_days(days)}"
            if full in self.record:
                return
            self.record.append(full)
        if self.record is None or not routine:
            notify(f"{self.name}: {text}" + ("" if days is None else f": {name_dates(days)}"))

    def setting(self, name: str, value: str | bool) -> str:
        """How this column's user would write a setting."""
        if self.door == "python":
            return f"{name}={value!r}"
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            return f"--{flag}" if value else f"--no-{flag}"
        if self.door == "flag":
            return f"--{flag} {value}"
        listed = f'["{value}"]' if name == "trust" else value
        return f"market.{name}: {listed} (--{flag} {value})"


def as_column(given: Any, name: str) -> Column:
    """From a pandas Series by date, or a frame of one column."""
    if isinstance(given, Column):
        return given
    if isinstance(given, pd.DataFrame):
        if given.shape[1] != 1:
            columns = ", ".join(map(str, given.columns[:8]))
            raise InputError(f"{name} must be a pandas Series indexed by date; pass one column of {columns}")
        given = given.iloc[:, 0]
    if not isinstance(given, pd.Series):
        raise InputError(f"{name} must be a pandas Series indexed by date, not {type(given).__name__}")
    numbers = pd.to_numeric(given, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    column = Column(pd.Series(numbers, as_dates(given.index, name), name=given.name), name)
    if (bad := ~np.isfinite(numbers) & given.notna().to_numpy()).any():
        column.refuse(f"{given[bad].iloc[0]!s} on {name_dates(column.values.index[bad][:1])} is no number")
    if not column.values.index.is_monotonic_increasing:
        column.note("the dates were out of order, and have been sorted")
    values, repeats = in_order(column.values, name)
    if repeats.size:
        column.note("repeated rows dropped", repeats)
    return column.having(values)


def in_order(
    values: pd.Series, name: str, places: list[str] | None = None
) -> tuple[pd.Series, pd.DatetimeIndex]:
    """The values by ascending date, each date once and no blanks at either end; and the repeated dates.

    `places` says where each value stands in its file.
    """
    repeats = values.index[values.index.duplicated()].unique().sort_values()
    if repeats.size:
        by_day = values.groupby(level=0)
        least, most = by_day.min(), by_day.max()
        if (differs := most - least > 1e-6 * most.abs()).any():
            days = differs.index[differs]
            rows = np.flatnonzero((values.index == days[0]) & values.notna())
            where = f" ({' and '.join(places[row] for row in rows[:4])})" if places else ""
            raise InputError(
                f"{name}: different values for one date: {name_dates(days)}{where}; keep one row a day"
            )
        values = by_day.first()
    values = values.sort_index()
    if values.isna().all():
        return values.iloc[:0], repeats
    return values.loc[values.first_valid_index() : values.last_valid_index()], repeats
