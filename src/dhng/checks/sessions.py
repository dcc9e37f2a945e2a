"""Which days of a series the market was open on, and which trading days it lacks."""

import numpy as np
import pandas as pd

from dhng.arrays import Mask
from dhng.calendar import Calendar
from dhng.checks.column import Column
from dhng.checks.dates import name_span
from dhng.checks.rules import Rules, Trust, trusting
from dhng.settings.market import PAPER_MARKET
from dhng.spelling import counted

# The most sessions in a row that an index may lack.
LONGEST_GAP = 2
# No exchange's holidays last longer than this many calendar days.
_LONGEST_CLOSURE = 14
# With fewer holidays than this to go by, another exchange could have given the same dates.
_HOLIDAYS_TO_BE_SURE = 3
_EVERY_DAY = Calendar("24/7")
_SOME_EXCHANGE = {"market.calendar": "XLON"}
_LARGE_EXCHANGES = (
    "XSHG",
    "XLON",
    "XETR",
    "XPAR",
    "XSWX",
    "XMIL",
    "XMAD",
    "XSTO",
    "XTSE",
    "XASX",
    "XTKS",
    "XHKG",
    "XBOM",
    "BVMF",
)
# Every exchange is closed on at least this share of weekdays.
_FEWEST_HOLIDAYS = 0.012


def infer_calendar(changes: pd.Series, thorough: bool = False) -> Calendar | None:
    """Find the calendar on whose closed days the series stands still, if there is one.

    `changes` are by date: NaN where a row is blank, and 0 where it is padded. Loading a calendar is slow, so
    the other large exchanges are tried only if some rows need explaining, or if `thorough`.
    """
    changes = changes[PAPER_MARKET.exchange.covers(changes.index)]
    if len(changes) < 2:
        return None
    days = pd.date_range(changes.index[0], changes.index[-1])
    daily = changes.reindex(days)
    missing = daily.isna().to_numpy()
    moves = (daily.fillna(0) != 0).to_numpy()
    weekday = np.asarray(days.day_of_week < 5)
    if moves[~weekday].sum() > 0.8 * (~weekday).sum():
        return _EVERY_DAY

    def holidays(calendar: Calendar) -> Mask:
        """Mark its closed weekdays; none if the series moves on more than the odd closed day."""
        closed = calendar.is_closed(days)
        if (closed & moves).sum() > 0.02 * (closed & weekday).sum():
            return np.zeros(days.size, bool)
        return closed & weekday

    if holidays(PAPER_MARKET.exchange).any():
        return PAPER_MARKET.exchange
    idle = weekday & ~moves
    has_every_weekday = days[weekday].isin(changes.index).all()
    needs_explaining = has_every_weekday or changes[changes.index.day_of_week < 5].isna().any()
    if not (thorough or needs_explaining) or idle.sum() < max(2, _FEWEST_HOLIDAYS * weekday.sum()):
        return None
    best = None
    most = 0.6 * idle.sum()
    for calendar in map(Calendar, _LARGE_EXCHANGES):
        closed = holidays(calendar)
        if closed.sum() > most and (missing & weekday & ~closed).sum() <= 0.1 * closed.sum():
            best = calendar
            most = closed.sum()
            if most == idle.sum():
                break
    return best


def _level_changes(levels: pd.Series) -> pd.Series:
    """Return the changes that `infer_calendar` takes: 0 where a level may be padding from either side."""
    changes = levels.dropna().diff().fillna(0)
    # Padding from the next day puts that day's move on the closed day before it.
    early = (changes != 0) & (changes.shift(-1) == 0) & PAPER_MARKET.exchange.is_closed(changes.index)
    return changes.mask(early, 0).reindex(levels.index)


def on_open_days(column: Column, rules: Rules, are_levels: bool) -> tuple[Column, Calendar | None]:
    """Find the calendar, and drop the rows that are blank or padded on its closed days.

    If the user named the calendar, any other row on a closed day is dropped too, unless it is trusted.
    """
    changes = _level_changes(column.values) if are_levels else column.values
    calendar = rules.calendar or rules.likely_calendar or infer_calendar(changes)
    days = column.values.index
    closed = _padded_weekends(changes)
    if calendar is not None:
        closed = np.where(calendar.covers(days), calendar.is_closed(days), closed)
    if are_levels:
        closed[:1] = False  # whatever its date, the first close is only the base of a return
    idle = (changes.fillna(0) == 0).to_numpy()
    dropped = closed & idle
    # A large exchange's calendar may explain only some of a small one's holidays.
    is_sure = rules.calendar or calendar in (PAPER_MARKET.exchange, _EVERY_DAY)
    if not is_sure and not rules.trust.whole("index"):
        _check_holidays_not_padded(column, changes.mask(dropped))
    if len(padded := days[dropped]):
        cause = f"dropped {counted(padded.size, 'blank or padded row')} on closed days: {{days}}"
        column.warn("closed_days", cause, days=padded)
    if rules.calendar and len(moving := days[closed & ~idle & ~days.isin(rules.trust.days)]):
        cause = (
            f"dropped {counted(moving.size, 'row')} on days when {rules.calendar.code} is closed: {{days}}"
        )
        column.warn("closed_days", cause, "if there were sessions, say", trusting(*moving), days=moving)
        dropped |= days.isin(moving)
    return column.having(column.values[~dropped]), calendar


def _padded_weekends(changes: pd.Series) -> Mask:
    """Mark the Saturdays if the series never moves on one, and likewise the Sundays."""
    padded = np.zeros(changes.size, bool)
    for weekday in (5, 6):
        rows = np.asarray(changes.index.day_of_week == weekday)
        never_moves = (changes[rows].fillna(0) == 0).all()
        # The first row has no change to show, so on its own it proves nothing.
        if never_moves and (changes[rows].isna().any() or rows[1:].any()):
            padded |= rows
    return padded


def _check_holidays_not_padded(column: Column, changes: pd.Series) -> None:
    """Doubt a series that has every weekday, and stands still on some that no calendar explains."""
    days = changes.index
    is_weekday = np.asarray(days.day_of_week < 5)
    still = days[1:][((changes == 0).to_numpy() & is_weekday)[1:]]
    if still.size <= max(2, _FEWEST_HOLIDAYS * days.size):
        return
    if is_weekday.sum() == pd.bdate_range(days[0], days[-1]).size:
        cause = f"has every weekday, and stands still on {still.size}: {{days}}"
        advice = "if those are holidays, name the exchange, and otherwise trust the series, as in"
        # A few months can pass without a holiday, but not a year.
        report = column.refuse if (days[-1] - days[0]).days >= 365 else column.warn
        report("no_calendar", cause, advice, _SOME_EXCHANGE, trusting("index"), days=still)


def check_complete(column: Column, calendar: Calendar | None, rules: Rules) -> pd.Series:
    """Return the values of an index, which must have every trading day. A trusted blank is a closed day."""
    values = column.values
    blanks = values.index[values.isna().to_numpy() & ~rules.trust.covers("index", values.index)]
    if blanks.size:
        is_known = calendar is not None and calendar.knows_holidays(blanks).all()
        why = f", when {calendar.code} was open" if calendar and is_known else ""
        advice = "fill those days. If the market was shut, drop them, or name the exchange, as in"
        column.refuse("blank_days", f"no value on {{days}}{why}", advice, _SOME_EXCHANGE, days=blanks)
    days = values.dropna().index
    steps = np.diff(days).astype("timedelta64[D]").astype(int)
    if steps.size >= 5 and (usual := np.median(steps)) > 4:
        column.refuse("not_daily", f"dates are about {usual:.0f} days apart, but the model is daily")
    judged = np.zeros(days.size, bool)
    if calendar is not None:
        judged = _check_sessions(column, calendar, rules)
    check_closures(column, days, judged, rules.trust)
    return values.dropna()


def _check_sessions(column: Column, calendar: Calendar, rules: Rules) -> Mask:
    """Name the sessions that an index lacks, and mark those of its days that the calendar could judge."""
    days = column.values.dropna().index
    known = calendar.covers(days) & calendar.knows_holidays(days)
    if not known.any():
        return known
    first, last = days[known][[0, -1]]
    sessions = calendar.sessions(first, last)
    holidays = pd.bdate_range(first, last).difference(sessions)
    if not (rules.calendar or calendar == _EVERY_DAY or holidays.size >= _HOLIDAYS_TO_BE_SURE):
        return np.zeros(days.size, bool)
    absent = pd.Series(~sessions.isin(column.values.index), sessions)
    lacking = check_gaps(column, "index", absent, LONGEST_GAP, rules.trust)
    if lacking.size:
        cause = f"has no row on {counted(lacking.size, 'session')} of {calendar.code}: {{days}}"
        column.warn("missing_days", cause, days=lacking)
    return known


def check_closures(column: Column, days: pd.DatetimeIndex, judged: Mask, trust: Trust) -> None:
    """Doubt a long break between `days`, unless a calendar has `judged` the days on both sides of it."""
    steps = np.diff(days).astype("timedelta64[D]").astype(int)
    steps[judged[:-1] & judged[1:]] = 1
    for position in np.flatnonzero(steps > 7):
        before = days[position]
        after = days[position + 1]
        if trust.covers("index", pd.date_range(before, after, inclusive="right")).any():
            continue
        gap = f"no dates between {before:%Y-%m-%d} and {after:%Y-%m-%d}"
        if steps[position] > _LONGEST_CLOSURE:
            advice = "the variance recursion needs every trading day. If the market was shut, say"
            column.refuse("gap", gap, advice, trusting(after), days=[before, after])
        if position == steps.argmax():
            column.warn("gap", f"{gap}; taken to be a closure of the market", days=[before, after])


def check_gaps(column: Column, series: str, missing: pd.Series, limit: int, trust: Trust) -> pd.DatetimeIndex:
    """Refuse more than `limit` missing sessions in a row, and give the missing ones that are not trusted."""
    days = missing.index
    run = (~missing).cumsum()  # missing sessions in a row share a number
    trusted = pd.Series(trust.covers(series, days), days) & missing
    doubted = missing & ~trusted.groupby(run).transform("any")
    lengths = doubted.groupby(run).transform("sum").where(doubted, 0)
    if lengths.max() > limit:
        too_long = run[lengths > limit]
        gap = too_long.index[too_long == too_long.iloc[0]]
        firsts = too_long.drop_duplicates().index
        cause = f"no {series.replace('_', ' ')} on {gap.size} sessions in a row {name_span(gap)}"
        choices: list[object] = [trusting(*firsts)]
        if column.entry_point == "folder":
            choices.append({f"market.longest_gap.{series}": int(lengths.max())})
        column.refuse("gap", cause, "supply them, or go on without them with", *choices, days=too_long.index)
    return days[doubted]
