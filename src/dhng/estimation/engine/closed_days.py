"""How the sessions within a volatility index's calendar days change its level.

The VIX covers 30 calendar days, which hold 15 to 22 sessions, where the paper counts 21. If a closed day
carries the share w of a session's variance, and n of the index's C days are sessions, the model's squared
index is multiplied by

    (n + w (C - n)) / (C (Y + w (365 - Y)) / 365)

where Y is the number of trading days in a year. With w = 1 this is 1, which is the paper's model.
"""

from typing import Any

import numpy as np

from dhng.arrays import Floats, Integers
from dhng.calendar import CALENDAR_DAYS, Calendar, as_days
from dhng.errors import Finding, InputError, Remedy
from dhng.model.parameters import TRADING_DAYS

# Authors count the VIX's month as any of these trading days.
_MONTH = (20, 21, 22, 23)


def calendar_days(horizon: int | Integers, year_days: int) -> Integers:
    """Convert horizons in trading days to the calendar days that an index covers, such as 21 to 30."""
    days = np.rint(np.multiply(horizon, CALENDAR_DAYS / year_days)).astype(np.int64)
    return np.where(np.isin(horizon, _MONTH) & (year_days == TRADING_DAYS), 30, days)


def open_shares(calendar: Calendar | None, dates: Any, horizon: int | Integers, year_days: int) -> Floats:
    """Compute the share of sessions among the calendar days that an index covers after each date."""
    if calendar is None:
        cause = "needs the exchange's holidays, which these dates do not show"
        remedy = Remedy("name the exchange, as in", {"market.calendar": "XNYS"})
        raise InputError(Finding("no_calendar", "closed_day_weight", cause, remedy, entry_point="python"))
    days = calendar_days(horizon, year_days)
    first = as_days(dates)
    return calendar.trading_days(first, first + days.astype("timedelta64[D]")) / days


def level_factors(weight: float, open_share: Floats, year_days: int) -> Floats:
    """Compute the factors by which closed days of this weight multiply the model's index."""
    usual_share = year_days / CALENDAR_DAYS
    return np.sqrt((open_share + weight * (1 - open_share)) / (usual_share + weight * (1 - usual_share)))
