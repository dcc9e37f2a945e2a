"""The sessions of the New York Stock Exchange. Dates go in as anything date-like, singly or in arrays."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dhng.arrays import Integers
from dhng.errors import InputError

Dates = NDArray[np.datetime64]

# pandas applies holiday rules from 1970 only. A fixed end keeps results independent of today's date.
FIRST_DAY = np.datetime64("1970-01-01")
LAST_DAY = np.datetime64("2060-12-31")


def as_days(dates: Any) -> Dates:
    """Dates as datetime64[D]."""
    return np.asarray(dates, dtype="datetime64[D]")


@cache
def _tables() -> tuple[Dates, Integers]:
    """All sessions, and for each calendar day the number of sessions up to and including it."""
    import exchange_calendars  # slow to import

    exchange = exchange_calendars.get_calendar("XNYS", start=str(FIRST_DAY), end=str(LAST_DAY))
    days = np.arange(FIRST_DAY, LAST_DAY + 1)
    is_open = np.isin(days, as_days(exchange.sessions))
    return days[is_open], np.cumsum(is_open)


def covers(dates: Any) -> NDArray[np.bool_]:
    """Whether each date is within the calendar's years. The functions below refuse one that is not."""
    days = as_days(dates)
    return (days > FIRST_DAY) & (days <= LAST_DAY)


def session_number(dates: Any) -> Integers:
    """The position, among all sessions, of the one on or before each date."""
    days = as_days(dates)
    if not (inside := covers(days)).all():
        raise InputError(f"{days[~inside].flat[0]} is outside the NYSE calendar, {FIRST_DAY} to {LAST_DAY}")
    return _tables()[1][(days - FIRST_DAY).astype(np.int64)] - 1


def session_on_or_before(dates: Any) -> Dates:
    return _tables()[0][session_number(dates)]


def is_session(dates: Any) -> NDArray[np.bool_]:
    return session_on_or_before(dates) == as_days(dates)


def trading_days(start: Any, end: Any) -> Integers:
    """The number of sessions after `start`, up to and including `end`."""
    return session_number(end) - session_number(start)


def shift_sessions(dates: Any, count: Any) -> Dates:
    """The session `count` sessions after the one on or before each date."""
    return _tables()[0][session_number(dates) + count]


def sessions(start: Any, end: Any) -> pd.DatetimeIndex:
    """The sessions from `start` to `end`, both included."""
    first = session_number(start) + ~is_session(start)
    return pd.DatetimeIndex(
        _tables()[0][first : session_number(end) + 1].astype("datetime64[ns]"), name="date"
    )
