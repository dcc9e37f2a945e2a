"""When options expire, and how many trading days they have left."""

from typing import Any

import numpy as np

from dhng.arrays import Floats, Integers, Mask
from dhng.calendar import Calendar, Dates, as_days
from dhng.checks.findings import Origin

_ORDINALS = ("first", "second", "third", "fourth")
# Counts of days may differ by one, as vendors differ on whether the day of expiry counts.
_SLACK_DAYS = 1


def sessions_to_expiry(calendar: Calendar, date: Any, expiry: Any, am: Any = False) -> Integers:
    """Count the trading days from the close of `date` to the settlement of an option.

    An option that settles at the open (`am`) has one day fewer. An expiry on a closed day settles on the
    session before it. An expiry beyond the calendar's last known holidays is refused.
    """
    return calendar.trading_days(date, expiry) - np.asarray(am, dtype=np.int64)


def countable_sessions(calendar: Calendar, date: Any, expiry: Any, am: Any = False) -> Floats:
    """Count as `sessions_to_expiry` does, but give NaN where there is no expiry or holidays are unknown."""
    date, expiry, am = np.broadcast_arrays(as_days(date), as_days(expiry), am)
    known = calendar.knows_holidays(date) & calendar.knows_holidays(expiry)
    sessions = np.full(known.shape, np.nan)
    sessions[known] = sessions_to_expiry(calendar, date[known], expiry[known], am[known])
    return sessions


def describe_calendar_end(calendar: Calendar) -> str:
    """Say where the calendar's holidays end, and what to do about it."""
    return (
        f"the holidays of {calendar.code} are known only up to {calendar.last_known_day}, so upgrade the "
        "package exchange_calendars, or give the trading days to expiry in a column days"
    )


def agreed_days(stated: Floats, sessions: Floats, calendar_days: Floats, origin: Origin) -> Floats:
    """Return the trading days to expiry of options that may state both `days` and an expiry.

    `sessions` and `calendar_days` are counted to the expiry. Any of the three may be NaN. Stated trading days
    are used, stated calendar days give way to the sessions, and any other number is refused.
    """
    differs = np.abs(stated - sessions) > _SLACK_DAYS
    if not differs.any():
        if (stated % 1 > 0).any():
            origin.refuse("bad_cell", "days must be whole trading days")
        return np.where(np.isnan(stated), sessions, stated)
    first = differs.argmax()
    cause = f"days is {stated[first]:g} where the expiry is {sessions[first]:g} trading days away"
    if (np.abs(stated - calendar_days) > _SLACK_DAYS).any():
        origin.refuse("days_against_expiry", cause, "correct or remove one of the two columns")
    origin.warn("days_against_expiry", f"{cause}; days counts calendar days, so the expiry is used")
    return sessions


def day_of_month(dates: Any, rule: str) -> Dates:
    """Return the day of each date's month that a rule such as "third Friday" or "last Thursday" names."""
    ordinal, weekday = rule.split()
    months = as_days(dates).astype("datetime64[M]")
    if ordinal == "last":
        months = months + np.timedelta64(1, "M")
        offset = -1
    else:
        offset = _ORDINALS.index(ordinal)
    return np.busday_offset(as_days(months), offset, roll="forward", weekmask=weekday[:3])


def monthly_expiry(dates: Any, calendar: Calendar) -> Dates:
    """Return the third Friday of each date's month, or the session before it if it is a holiday."""
    return calendar.session_on_or_before(day_of_month(dates, "third Friday"))


def is_monthly(expiry: Any, calendar: Calendar) -> Mask:
    """Return True where an expiry, as listed, settles on the day of the US monthly options."""
    return calendar.session_on_or_before(expiry) == monthly_expiry(expiry, calendar)
