"""Dates as users give them, and as messages list them."""

import pandas as pd

from dhng.errors import InputError


def name_dates(dates: pd.DatetimeIndex) -> str:
    listed = ", ".join(dates[:3].strftime("%Y-%m-%d"))
    return listed + (f" and {dates.size - 3} more" if dates.size > 3 else "")


def as_dates(values: pd.Index | pd.Series, name: str) -> pd.DatetimeIndex:
    """Calendar days, as they were in their own time zone. Text must be year first, which is unambiguous."""
    index = pd.Index(values)
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        text = index.astype(str).str.strip().str[:10]
        dates = pd.to_datetime(text, format="ISO8601", errors="coerce")
        if (bad := dates.isna() | (text.str.len() < 8)).any():
            raise InputError(f"{name}: {index[bad][0]!s} is not a date; use datetimes or YYYY-MM-DD")
        index = dates
    if index.hasnans:
        raise InputError(f"{name}: the date at position {int(index.isna().argmax())} is missing")
    return index.tz_localize(None).normalize().as_unit("ns").rename("date")


def list_days(dates: pd.DatetimeIndex) -> str:
    """All of them, for a manifest."""
    return " ".join(dates.strftime("%Y-%m-%d"))
