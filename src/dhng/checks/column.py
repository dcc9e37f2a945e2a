"""A daily series with its origin: what a reader makes of a file, and the library of an argument."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.dates import as_dates, as_instants, check_not_early
from dhng.checks.findings import Origin
from dhng.errors import EntryPoint, Finding


@dataclass
class Column(Origin):
    """A daily series and its origin. `values` are on distinct, ascending dates, and NaN where a row is blank.

    `unit` is what the layout states, if anything: log, simple, percent or "simple percent" for returns,
    and one of RATE_UNITS for a rate. A rate that was given as one number has the unit "number".
    """

    values: pd.Series
    name: str
    entry_point: EntryPoint = "python"
    unit: str | None = None
    record: list[Finding] | None = None

    @property
    def last_day(self) -> pd.Timestamp:
        return self.values.index[-1]

    def having(self, values: pd.Series) -> "Column":
        return replace(self, values=values)

    def between(self, start: pd.Timestamp | None, end: pd.Timestamp | None, eve: bool = False) -> "Column":
        """Cut the series to a span. With `eve`, keep the value before it, which the first return needs."""
        if eve and start is not None and len(earlier := self.values[self.values.index < start].dropna()):
            start = earlier.index[-1]
        return self.having(self.values.loc[start:end])


def as_column(given: Any, name: str, calendar: Calendar | None = None) -> Column:
    """Take a pandas Series by date, or a frame of one column. A time stamp has its date at the exchange."""
    if isinstance(given, Column):
        return given
    if isinstance(given, pd.DataFrame) and given.shape[1] == 1:
        given = given.iloc[:, 0]
    if not isinstance(given, pd.Series):
        kind = f"{type(given).__module__.partition('.')[0]}.{type(given).__name__}".removeprefix("builtins.")
        advice = "make one with pd.Series(list(values), index=list(dates))"
        if isinstance(given, pd.DataFrame):
            advice = f"pass one column of {', '.join(map(str, given.columns[:8]))}"
        Origin(name).refuse("not_a_series", f"must be a pandas Series indexed by date, not a {kind}", advice)
    if isinstance(given.index, pd.MultiIndex):
        given = _by_date_alone(given, name)
    instants = as_instants(given.index)
    local = instants.tz_convert(calendar.time_zone) if calendar and instants is not None else given.index
    days = as_dates(local, name)
    numbers = pd.to_numeric(given, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    column = Column(pd.Series(numbers, days, name=given.name), name)
    if instants is not None:
        check_not_early(column, days, calendar)
    if (bad := ~np.isfinite(numbers) & given.notna().to_numpy()).any():
        column.refuse("bad_cell", f"{given[bad].iloc[0]!s} on {{days}} is not a number", days=days[bad][:1])
    if not days.is_monotonic_increasing:
        if name == "returns":
            check_not_backwards(column)
        column.warn("unsorted", "the dates were out of order, and have been sorted")
    ordered = in_order(column)
    if days.has_duplicates:
        column.warn("repeated_rows", "repeated rows dropped: {days}", days=days[days.duplicated()].unique())
    return ordered


def _by_date_alone(series: pd.Series, name: str) -> pd.Series:
    """Drop the levels of an index that have one value each, such as a symbol beside the dates."""
    index = series.index
    varying = [level for level in range(index.nlevels) if index.get_level_values(level).nunique() > 1]
    if len(varying) != 1:
        levels = ", ".join(str(level) for level in index.names)
        cause = f"must be indexed by date alone, but its index has the levels {levels}"
        Origin(name).refuse(
            "not_a_series", cause, "select one series first, as with .xs(SYMBOL, level=LEVEL)"
        )
    return series.set_axis(index.get_level_values(varying[0]))


def check_not_backwards(returns: Column) -> None:
    """Refuse returns, in the order given, that were computed down a table with its newest day first."""
    values = returns.values
    # diff() and pct_change() leave the first row blank, whichever way the table runs.
    is_newest_first = values.size > 2 and values.index.is_monotonic_decreasing
    if is_newest_first and values.isna().iloc[0] and values.iloc[1:].notna().all():
        cause = "the newest day comes first and is blank, so each return may have the wrong day and sign"
        advice = "sort the prices by date before taking returns; or if these are right, drop the blank day"
        returns.refuse("backwards", cause, advice)


def in_order(column: Column, rows: Collection[int] = (), row_name: str = "line") -> Column:
    """Sort a series, keep each date once, and trim blanks from its ends. `rows` are a file's numbers."""
    values = column.values
    if values.index.has_duplicates:
        by_day = values.groupby(level=0)
        least = by_day.min()
        most = by_day.max()
        if len(days := least.index[most - least > 1e-6 * most.abs()]):
            if len(rows):
                rows = np.array(rows)[(values.index == days[0]) & values.notna()].tolist()
            cause = "different values for one date: {days}"
            advice = "keep one row a day"
            column.refuse("conflicting_rows", cause, advice, days=days, rows=rows, row_name=row_name)
        values = by_day.first()
    values = values.sort_index()
    return column.having(values[values.ffill().notna() & values.bfill().notna()])
