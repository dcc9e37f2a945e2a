"""Dates as users give them, and as messages list them."""

import pandas as pd

from dhng.calendar import Calendar
from dhng.errors import EntryPoint, Finding, InputError, Remedy, name_some


def name_dates(dates: pd.DatetimeIndex) -> str:
    return name_some(dates.strftime("%Y-%m-%d"))


def as_dates(values: pd.Index | pd.Series, name: str) -> pd.DatetimeIndex:
    """Return calendar days, as they were in their own time zone. Text must have the year first."""
    index = pd.Index(values)
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        text = index.astype(str).str.strip().str[:10]
        dates = pd.to_datetime(text, format="ISO8601", errors="coerce")
        if (bad := dates.isna() | (text.str.len() < 8)).any():
            remedy = Remedy("use datetimes or YYYY-MM-DD")
            raise InputError(Finding("bad_date", name, f"{index[bad][0]!s} is not a date", remedy))
        index = dates
    if index.hasnans:
        raise InputError(
            Finding("bad_date", name, f"the date at position {index.isna().argmax()} is missing")
        )
    return index.tz_localize(None).normalize().as_unit("ns").rename("date")


def as_instants(index: pd.Index) -> pd.DatetimeIndex | None:
    """Return time stamps that have a zone, unless all stand for dates by being midnight there or in UTC."""
    if not isinstance(index, pd.DatetimeIndex) and index.astype(str).str.endswith(("Z", "+00:00")).all():
        index = pd.to_datetime(index.astype(str), format="ISO8601", errors="coerce", utc=True)
    if not isinstance(index, pd.DatetimeIndex) or index.tz is None or index.hasnans:
        return None
    return None if index.is_normalized or index.tz_convert("UTC").is_normalized else index


def dated_a_day_early(
    days: pd.DatetimeIndex, name: str, calendar: Calendar | None, entry_point: EntryPoint
) -> Finding | None:
    """Doubt the days of time stamps that fall on Sundays and no Saturday, as Europe's midnights do in UTC."""
    sundays = days[days.day_of_week == 6]
    is_open = calendar and calendar.is_session(sundays[calendar.covers(sundays)]).any()
    if sundays.size < 2 or (days.day_of_week == 5).any() or is_open:
        return None
    cause = "its time stamps fall on Sundays ({days}), so its dates may be a day early"
    remedy = Remedy("to date them at the exchange, name it, as in", {"market.calendar": "XETR"})
    return Finding("day_early", name, cause, remedy, sundays, entry_point=entry_point)
