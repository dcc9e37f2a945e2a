"""Dates and times as users give them, and as messages list them."""

import re
from collections.abc import Sequence
from datetime import time

import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.findings import Origin
from dhng.errors import name_some

_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?[.,\d]* ?([ap]m)?", re.I)


def name_dates(dates: pd.DatetimeIndex) -> str:
    return name_some(dates.strftime("%Y-%m-%d"))


def name_span(dates: Sequence[pd.Timestamp]) -> str:
    return f"from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}"


def as_dates(values: pd.Index | pd.Series, name: str) -> pd.DatetimeIndex:
    """Return calendar days, as they were in their own time zone. Text must have the year first."""
    index = pd.Index(values)
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        text = index.astype(str).str.strip().str[:10]
        dates = pd.to_datetime(text, format="ISO8601", errors="coerce")
        if (bad := dates.isna() | (text.str.len() < 8)).any():
            Origin(name).refuse("bad_date", f"{index[bad][0]!s} is not a date", "use datetimes or YYYY-MM-DD")
        index = dates
    if index.hasnans:
        Origin(name).refuse("bad_date", f"the date at position {index.isna().argmax()} is missing")
    return index.tz_localize(None).normalize().as_unit("ns").rename("date")


def as_instants(index: pd.Index) -> pd.DatetimeIndex | None:
    """Return time stamps that have a zone, unless all stand for dates by being midnight there or in UTC."""
    if not isinstance(index, pd.DatetimeIndex) and index.astype(str).str.endswith(("Z", "+00:00")).all():
        index = pd.to_datetime(index.astype(str), format="ISO8601", errors="coerce", utc=True)
    if not isinstance(index, pd.DatetimeIndex) or index.tz is None or index.hasnans:
        return None
    return None if index.is_normalized or index.tz_convert("UTC").is_normalized else index


def clock_time(text: str) -> time | None:
    """Read the first time of day in a text, by either clock. An impossible one raises ValueError."""
    if not (clock := _CLOCK.search(text)):
        return None
    hour, minute, second, half = clock.groups()
    hours = int(hour) % 12 if half else int(hour)
    if half and half.lower() == "pm":
        hours += 12
    return time(hours, int(minute), int(second or 0))


def check_not_early(origin: Origin, days: pd.DatetimeIndex, calendar: Calendar | None) -> None:
    """Refuse time stamps that fall on Sundays and seldom on Fridays, as Europe's midnights do in UTC."""
    sundays = days[days.day_of_week == 6]
    if sundays.size < 2 or (days.day_of_week == 5).any():
        return
    # London's midnights are a day early in summer only, so each such week lacks its own Friday.
    lacks_friday = ~(sundays + pd.Timedelta(days=5)).isin(days)
    if lacks_friday.mean() > 0.5 and (calendar is None or calendar.is_closed(sundays).all()):
        cause = "its time stamps fall on Sundays ({days}), so its dates may be a day early"
        advice = "to date them at the exchange, name it, as in"
        origin.refuse("day_early", cause, advice, {"market.calendar": "XETR"}, days=sundays)
