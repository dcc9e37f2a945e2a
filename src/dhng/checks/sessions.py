"""Which days of a series the market was open on, and which trading days it lacks."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dhng.calendar import Calendar
from dhng.checks.column import Column
from dhng.checks.dates import name_dates
from dhng.checks.trust import Trust
from dhng.settings.market import PAPER_MARKET

# The most sessions in a row that an index may lack.
LONGEST_GAP = 2
# No exchange's holidays last longer than this many calendar days.
_LONGEST_CLOSURE = 14
# With fewer holidays than this to go by, another exchange could have given the same dates.
_HOLIDAYS_TO_BE_SURE = 3
_EVERY_DAY = Calendar("24/7")
_LARGE_EXCHANGES = (
    *("XSHG", "XLON", "XETR", "XPAR", "XSWX", "XMIL", "XMAD", "XSTO"),
    *("XTSE", "XASX", "XTKS", "XHKG", "XBOM", "BVMF"),
)


def infer_calendar(changes: pd.Series, thorough: bool = False) -> Calendar | None:
    """The calendar on whose closed days the series stands still, if one is found.

    `changes` are by date: NaN where a row is blank, and 0 where it is padded. Loading a calendar is slow, so
    the other large exchanges are tried only if some rows need explaining, or if `thorough`.
    """
    changes = changes[PAPER_MARKET.exchange.covers(changes.index)]
    if len(changes) < 2:
        return None
    days = pd.date_range(changes.index[0], changes.index[-1])
    daily = changes.reindex(days)
    missing, moves = daily.isna().to_numpy(), (daily.fillna(0) != 0).to_numpy()
    weekday = np.asarray(days.day_of_week < 5)
    if moves[~weekday].sum() > 0.8 * (~weekday).sum():
        return _EVERY_DAY

    def holidays(calendar: Calendar) -> NDArray[np.bool_]:
        """Its closed weekdays; none if the series moves on more than the odd closed day."""
        closed = ~calendar.is_session(days)
        return closed & weekday & ((closed & moves).sum() <= 0.02 * (closed & weekday).sum())

    if holidays(PAPER_MARKET.exchange).any():
        return PAPER_MARKET.exchange
    idle = weekday & ~moves
    has_every_weekday = days[weekday].isin(changes.index).all()
    needs_explaining = has_every_weekday or changes[changes.index.day_of_week < 5].isna().any()
    if not (thorough or needs_explaining) or idle.sum() < max(2, 0.012 * weekday.sum()):
        return None
    best, most = None, 0.6 * idle.sum()
    for calendar in map(Calendar, _LARGE_EXCHANGES):
        closed = holidays(calendar)
        if closed.sum() > most and (missing & weekday & ~closed).sum() <= 0.1 * closed.sum():
            best, most = calendar, closed.sum()
            if most == idle.sum():
                break
    return best


def daily_changes(values: pd.Series, are_levels: bool) -> pd.Series:
    """What `infer_calendar` goes by. A level that equals the day's before or after may be padding."""
    if not are_levels:
        return values
    quoted = values.dropna()
    changes = quoted.diff().fillna(0)
    # Padding from the next day puts that day's move on the closed day before it.
    early = (changes != 0) & (changes.shift(-1) == 0) & is_closed(quoted.index, PAPER_MARKET.exchange)
    return changes.mask(early, 0).reindex(values.index)


def is_closed(days: pd.DatetimeIndex, calendar: Calendar) -> NDArray[np.bool_]:
    """False for days outside the calendar's years."""
    closed = calendar.covers(days)
    closed[closed] = ~calendar.is_session(days[closed])
    return closed


def without_closed_days(
    column: Column, changes: pd.Series, calendar: Calendar | None, is_stated: bool, are_levels: bool
) -> Column:
    """Drop blank and padded rows on closed days, and under a stated calendar any row on one."""
    days = column.values.index
    idle = (changes.fillna(0) == 0).to_numpy()
    weekend = np.asarray(days.day_of_week >= 5)
    closed = np.zeros(days.size, bool)
    for day in (5, 6):
        rows = np.asarray(days.day_of_week == day)
        closed |= rows & idle[rows].all() & (changes[rows].isna().any() or rows[1:].any())
    if calendar is not None:
        closed = np.where(calendar.covers(days), is_closed(days, calendar), closed)
    closed[:1] &= not are_levels  # whatever its date, the first close is only the base of a return
    if (padded := closed & idle).any():
        column.note(f"dropped {padded.sum()} blank or padded rows on closed days", days[padded])
    if is_stated and calendar is not None and (moving := closed & ~idle).any():
        column.note(f"dropped {moving.sum()} rows on days when {calendar.code} is closed", days[moving])
    still = (changes == 0).to_numpy() & ~weekend & (np.arange(days.size) > 0)
    has_every_weekday = days.size > 0 and (~weekend).sum() == pd.bdate_range(days[0], days[-1]).size
    if calendar is None and has_every_weekday and still.sum() > max(2, 0.012 * days.size):
        column.note(
            f"has every weekday, and stands still on {still.sum()}; if those are holidays, name the "
            f"exchange, as in {column.setting('calendar', 'XLON')}",
            days[still],
        )
    return column.having(column.values[~(closed & (idle | is_stated))])


def check_complete(column: Column, calendar: Calendar | None, is_stated: bool, trust: Trust) -> pd.Series:
    """The values of an index, which must have every trading day. A trusted blank is a closed day."""
    values = column.values
    blanks = values.index[values.isna().to_numpy() & ~trust.covers("index", values.index)]
    if blanks.size:
        why = f", when {calendar.code} was open" if calendar else ""
        column.refuse(
            f"no value on {name_dates(blanks)}{why}; fill those days. If the market was shut, drop them, "
            f"or name its exchange, as in {column.setting('calendar', 'XLON')}"
        )
    days = values.dropna().index
    steps = np.diff(days).astype("timedelta64[D]").astype(int)
    if steps.size >= 5 and np.median(steps) > 4:
        column.refuse(f"dates are about {np.median(steps):.0f} days apart, but the model is daily")
    known = np.zeros(days.size, bool) if calendar is None else calendar.covers(days)
    if calendar is not None and known.any():
        sessions = calendar.sessions(days[known][0], days[known][-1])
        holidays = pd.bdate_range(days[known][0], days[known][-1]).difference(sessions)
        if is_stated or calendar == _EVERY_DAY or holidays.size >= _HOLIDAYS_TO_BE_SURE:
            absent = pd.Series(~sessions.isin(values.index), sessions)
            if (lacking := check_gaps(column, "index", absent, LONGEST_GAP, trust)).size:
                column.note(f"has no row on {lacking.size} sessions of {calendar.code}", lacking)
            steps = np.where(known[:-1], 1, steps)
    for at in np.flatnonzero(steps > 7):
        eve = days[at]
        if not trust.covers("index", pd.date_range(eve, days[at + 1], inclusive="right")).any():
            gap = f"no dates between {eve:%Y-%m-%d} and {days[at + 1]:%Y-%m-%d}"
            if steps[at] > _LONGEST_CLOSURE:
                column.refuse(
                    f"{gap}; the variance recursion needs every trading day. If the market was shut, say "
                    + column.setting("trust", f"{days[at + 1]:%Y-%m-%d}")
                )
            if at == steps.argmax():
                column.note(f"{gap}; taken to be a closure of the market")
    return values.dropna()


def check_gaps(column: Column, series: str, missing: pd.Series, limit: int, trust: Trust) -> pd.DatetimeIndex:
    """Refuse more than `limit` missing sessions in a row, and give the missing ones that are not trusted."""
    days, run = missing.index, (~missing).cumsum()
    trusted = pd.Series(trust.covers(series, days), days) & missing
    doubted = missing & ~trusted.groupby(run).transform("any")
    lengths = doubted.groupby(run).transform("sum") * doubted
    if lengths.max() > limit:
        first = int(np.argmax(lengths.to_numpy() > limit))
        count = int(lengths.iloc[first])
        eve, after = days[max(first - 1, 0)], days[min(first + count, days.size - 1)]
        longer = f"raise market.longest_gap.{series} from {limit}, " if column.door == "folder" else ""
        column.refuse(
            f"no dates between {eve:%Y-%m-%d} and {after:%Y-%m-%d}, so no {series.replace('_', ' ')} on "
            f"{count} sessions in a row from {days[first]:%Y-%m-%d}; supply them, {longer}or go on without "
            f"them with {column.setting('trust', f'{days[first]:%Y-%m-%d}')}"
        )
    return days[doubted]
