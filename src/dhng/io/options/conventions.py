"""What the vendors' fields leave unsaid or get wrong, and the paper's rule for thinning maturities."""

import math

import numpy as np
from numpy.typing import NDArray

from dhng.arrays import Floats
from dhng.calendar import ONE_DAY, Calendar, Dates
from dhng.checks.quote_symbols import is_monthly, monthly_expiry, weekday

Mask = NDArray[np.bool_]

CALENDAR_DAYS = 365
WEDNESDAY, THURSDAY, SATURDAY = 2, 3, 5

# Weeklies and quarterlies, from the first weekly of 2005 until the symbols changed in 2010.
OLD_SHORT_ROOTS = (b"JXA", b"JXB", b"JXD", b"JXE", b"QSE", b"SZQ", b"SAQ", b"SLQ", b"SQP", b"SKQ")
FIRST_WEEKLY = np.datetime64("2005-10-28")
ROOTS_NAME_UNDERLYING_FROM = np.datetime64("2010-06-01")

OPTIONSDX_VOLUME_CAP = 1000
_OPTIONSDX_FULL_VOLUMES_FROM = np.datetime64("2022-01-01")
_OPTIONSDX_SETTLEMENT_DAYS_FROM = np.datetime64("2016-09-01")
_OPTIONSDX_SHIFTED = (np.datetime64("2019-04-04"), np.datetime64("2019-04-16"))


def has_false_expiry(root: NDArray[np.bytes_], date: Dates, listed: Dates) -> Mask:
    """Optsum gave weeklies and quarterlies the month's standard Saturday, on which none of them expired."""
    suspect = (weekday(listed) == SATURDAY) & (date >= FIRST_WEEKLY)
    suspect[suspect] = np.isin(root[suspect], OLD_SHORT_ROOTS)
    return suspect


def optionsdx_expiries(date: Dates, stamp: Dates, calendar: Calendar) -> tuple[Dates, Mask]:
    """The expiries, and which of them cannot be known.

    A monthly used to be stamped with its last trading day. For nine sessions of 2019 most stamps, but not
    all, are a day early. The weeklies of 2010 that are stamped on a Thursday settled on some later day.
    """
    monthly = monthly_expiry(stamp, calendar)
    is_eve = (date < _OPTIONSDX_SETTLEMENT_DAYS_FROM) & (stamp == calendar.shift_sessions(monthly, -1))
    expiry = np.where(is_eve, monthly, stamp)
    ends_month = (stamp + ONE_DAY).astype("datetime64[M]") > stamp.astype("datetime64[M]")
    early_weekly = (stamp.astype("datetime64[Y]") == np.datetime64("2010")) & (weekday(stamp) == THURSDAY)
    early_weekly &= ~ends_month & ~is_monthly(expiry, calendar)
    return expiry, early_weekly | ((date >= _OPTIONSDX_SHIFTED[0]) & (date <= _OPTIONSDX_SHIFTED[1]))


def optionsdx_capped(date: Dates, volume: Floats, last: Floats) -> Mask:
    """Where a blank stands for the cap or more. Beside a last price of 0, it means no trade."""
    return np.isnan(volume) & (last != 0) & (date < _OPTIONSDX_FULL_VOLUMES_FROM)


def thin(count: int, most: int = 6) -> range:
    """Which of a day's `count` maturities to keep, by position from the shortest.

    With `most` 6: the first six of up to 10, every second of 11 to 15, every third of 16 to 20, and so on.
    """
    step = max(1, math.ceil(count / max(most - 1, 1)) - 1)
    return range(0, count, step)[:most]
