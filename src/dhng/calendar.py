"""An exchange's sessions. Dates go in as anything date-like, singly or in arrays."""

from dataclasses import dataclass
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dhng.arrays import Integers, Mask
from dhng.errors import Finding, InputError, Remedy
from dhng.model.parameters import TRADING_DAYS
from dhng.spelling import did_you_mean

Dates = NDArray[np.datetime64]

# pandas applies holiday rules from 1970 only. A fixed end keeps results independent of today's date.
FIRST_DAY = np.datetime64("1970-01-01")
LAST_DAY = np.datetime64("2060-12-31")
ONE_DAY = np.timedelta64(1, "D")
# Exchanges with index options that the package lacks: India's National, Shenzhen and Osaka.
_SAME_HOLIDAYS = {"XNSE": "XBOM", "NSE": "XBOM", "XSHE": "XSHG", "XOSE": "XTKS"}
CALENDAR_DAYS = 365


def as_days(dates: Any) -> Dates:
    """Convert dates to datetime64[D]."""
    return np.asarray(dates, dtype="datetime64[D]")


def weekday(dates: Any) -> Integers:
    """Return each date's day of the week, with 0 for Monday."""
    return (as_days(dates).astype(np.int64) + 3) % 7


@cache
def _exchange(code: str) -> tuple[Any, np.datetime64, np.datetime64]:
    """Load the package's calendar, with the first and last day on record."""
    import exchange_calendars  # slow to import

    if code not in exchange_calendars.get_calendar_names():
        hint = did_you_mean(code, exchange_calendars.get_calendar_names(), count=3)
        remedy = Remedy(f"use a code of exchange_calendars, such as XNYS or XSHG{hint}")
        if twin := _SAME_HOLIDAYS.get(code.upper()):
            remedy = Remedy("the nearest, from the same country, is", {"market.calendar": twin})
        raise InputError(Finding("unknown_calendar", "", f"unknown calendar {code!r}", remedy))
    try:
        first = FIRST_DAY
        last = LAST_DAY
        exchange = exchange_calendars.get_calendar(code, start=str(first), end=str(last))
    except ValueError:  # the exchange's holidays are on record for fewer years
        recorded = exchange_calendars.get_calendar(code)
        first = max(FIRST_DAY, as_days(recorded.bound_min() or FIRST_DAY).flat[0])
        last = min(LAST_DAY, as_days(recorded.bound_max() or LAST_DAY).flat[0])
        exchange = exchange_calendars.get_calendar(code, start=str(first), end=str(last))
    return exchange, first, last


@cache
def _tables(code: str) -> tuple[Dates, Integers]:
    """List all sessions, and for each calendar day the number of sessions up to and including it.

    Outside the years whose holidays are on record, every weekday is listed.
    """
    exchange, first, last = _exchange(code)
    days = np.arange(FIRST_DAY, LAST_DAY + ONE_DAY)
    on_record = (days >= first) & (days <= last)
    is_open = np.where(on_record, np.isin(days, as_days(exchange.sessions)), np.is_busday(days))
    return days[is_open], np.cumsum(is_open)


@dataclass(frozen=True)
class Calendar:
    """An exchange's trading days. `code` names it as the package exchange_calendars does."""

    code: str

    @property
    def time_zone(self) -> ZoneInfo:
        return ZoneInfo(str(_exchange(self.code)[0].tz))

    @property
    def year_days(self) -> int:
        """The trading days in a year: 365 where the market never closes, and by convention 252 elsewhere."""
        return 365 if self.code == "24/7" else TRADING_DAYS

    def covers(self, dates: Any) -> Mask:
        """Return True where a date lies from the first session of 1970 to the end of 2060."""
        days = as_days(dates)
        return (days >= _tables(self.code)[0][0]) & (days <= LAST_DAY)

    @property
    def last_known_day(self) -> np.datetime64:
        """The last day whose holidays are on record. Some exchanges publish them a year at a time."""
        return _exchange(self.code)[2]

    def knows_holidays(self, dates: Any) -> Mask:
        """Return True where a date lies in the years whose holidays are on record."""
        _, first, last = _exchange(self.code)
        days = as_days(dates)
        return (days >= first) & (days <= last)

    def session_number(self, dates: Any) -> Integers:
        """Find the position, among all sessions, of the one on or before each date."""
        days = as_days(dates)
        if not (inside := self.covers(days)).all():
            span = f"{FIRST_DAY} to {LAST_DAY}"
            raise InputError(f"{days[~inside].flat[0]} is outside the calendar {self.code}, {span}")
        return _tables(self.code)[1][(days - FIRST_DAY).astype(np.int64)] - 1

    def session_on_or_before(self, dates: Any) -> Dates:
        return self.shift_sessions(dates, 0)

    def is_session(self, dates: Any) -> Mask:
        return self.session_on_or_before(dates) == as_days(dates)

    def is_closed(self, dates: Any) -> Mask:
        """Return True where a date has no session and lies within the calendar's years."""
        return self.covers(dates) & ~np.isin(as_days(dates), _tables(self.code)[0])

    def trading_days(self, start: Any, end: Any) -> Integers:
        """Count the sessions after `start`, up to and including `end`.

        A span whose holidays are not on record is refused, as counting weekdays would overstate it.
        """
        count = self.session_number(end) - self.session_number(start)
        days = np.concatenate([as_days(start).ravel(), as_days(end).ravel()])
        unknown = days[~self.knows_holidays(days)]
        if unknown.size:
            _, first, last = _exchange(self.code)
            cause = (
                f"the trading days to or from {unknown.max()} cannot be counted, as the holidays of "
                f"{self.code} are known only from {first} to {last}"
            )
            advice = (
                "get newer holidays with `pip install --upgrade exchange_calendars`, "
                "or give the number of trading days in place of the expiry"
            )
            raise InputError(Finding("unknown_holidays", "", cause, Remedy(advice)))
        return count

    def shift_sessions(self, dates: Any, count: Any) -> Dates:
        """Find the session `count` sessions after the one on or before each date."""
        return _tables(self.code)[0][self.session_number(dates) + count]

    def sessions(self, start: Any, end: Any) -> pd.DatetimeIndex:
        """List the sessions from `start` to `end`, both included, as far as the calendar's years go."""
        known = _tables(self.code)[0]
        days = known[known.searchsorted(as_days(start)) : known.searchsorted(as_days(end), "right")]
        return pd.DatetimeIndex(days.astype("datetime64[ns]"), name="date")
