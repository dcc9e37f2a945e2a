"""The checks of a daily series: each fault is put right with a warning, or refused by name and day.

The library, the commands and the data folder all call these, on a Column that says where it came from.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.checks import moves, units
from dhng.checks.column import Column
from dhng.checks.rate_units import decimal_rates
from dhng.checks.rules import Rules, Trust, trusting
from dhng.checks.sessions import on_open_days
from dhng.model.parameters import TRADING_DAYS
from dhng.spelling import counted

# An index's total return less its price return, a year, lies well within this.
_DIVIDEND_YIELDS = (1e-4, 0.15)
# No single day's dividends are this large a share of an index.
_STALE_FROM = 0.002


class CheckedIndex(NamedTuple):
    """An index that has passed the checks. `column` has closes or decimal log returns, NaN on a blank day."""

    column: Column
    calendar: Calendar | None
    in_percent: bool = False


def checked_prices(column: Column, rules: Rules, series: str = "index") -> CheckedIndex:
    """Check an index's closes."""
    _require_positive(column, "are they returns?")
    column, calendar = on_open_days(column, rules, are_levels=True)
    returns = np.log(column.values.dropna()).diff().iloc[1:]
    moves.check_returns(column, series, returns, rules.trust)
    return CheckedIndex(column, calendar)


def checked_returns(
    column: Column, rules: Rules, series: str = "index", usual_percent: bool = False
) -> CheckedIndex:
    """Check an index's returns, and make them decimal logs."""
    column, calendar = on_open_days(column, rules, are_levels=False)
    returns, in_percent = units.log_returns(column, rules.percent, rules.simple, usual_percent)
    moves.check_returns(column, series, returns.dropna(), rules.trust)
    return CheckedIndex(column.having(returns), calendar, in_percent)


def checked_rates(
    column: Column, rules: Rules, start: pd.Timestamp | None = None, end: pd.Timestamp | None = None
) -> pd.Series:
    """Return a rate as annual decimals. Only the days from `start` to `end` must be sound."""
    rates = decimal_rates(column, rules.rate_unit, rules.trust, start, end)
    moves.check_rates(column, column.having(rates).between(start, end, eve=True).values, rules.trust)
    return rates


def checked_volatility(
    column: Column, rules: Rules, returns: pd.Series | None = None, earlier: pd.Series | None = None
) -> pd.Series:
    """Return a volatility index in points, on the open days that it has.

    `returns` are those of its underlying, and `earlier` its own points on the days before.
    """
    _require_positive(column)
    levels = units.volatility_points(column, rules.trust)
    if rules.calendar is not None:
        closed = rules.calendar.is_closed(levels.index) & ~levels.index.isin(rules.trust.days)
        if len(days := levels.index[closed]):
            # Cboe quotes the VIX on some holidays, so only padding is worth a warning.
            report = column.warn if (levels.diff()[closed] == 0).mean() > 0.5 else column.note
            report("closed_days", f"dropped {counted(days.size, 'row')} on closed days: {{days}}", days=days)
        levels = levels[~closed]
    continued = levels if earlier is None else pd.concat([earlier[-1:], levels])
    moves.check_volatility(column, continued, rules.trust)
    # Padding over a long holiday is no stale value.
    on_sessions = levels if returns is None else levels[levels.index.isin(returns.index)]
    moves.check_frozen(column, "vix", on_sessions.diff(), rules.trust)
    if returns is not None and not rules.trust.whole("vix"):
        moves.check_against_returns(column, on_sessions, returns)
        units.check_same_scale(column, on_sessions, returns)
    return levels


def check_dividends(total: Column, price: Column, tolerance: float, trust: Trust) -> None:
    """Refuse a total return that differs from the price return by more than dividends."""
    dividends = total.values - price.values
    if len(dividends) >= TRADING_DAYS and not trust.whole("total_return"):
        correlation = total.values.corr(price.values)
        extra = dividends.mean() * TRADING_DAYS
        lowest, highest = _DIVIDEND_YIELDS
        if correlation < moves.SAME_INDEX or not lowest < extra < highest:
            cause = (
                f"is not the total return of the index in {price.name}: it earns {extra:.2%} a year more, "
                f"with correlation {correlation:.2f}"
            )
            advice = "say which file is which in market.files, or if it is right, say"
            total.refuse("not_total_return", cause, advice, trusting("total_return"))
    if len(stale := dividends.index[(price.values == 0) & (total.values.abs() > _STALE_FROM)]):
        cause = (
            f"kept {counted(len(stale), 'close')} equal to the last while the total return moved: {{days}}"
        )
        price.note("stale_close", cause, days=stale)
    if len(odd := dividends.index[dividends.abs() > tolerance]):
        cause = (
            f"kept {counted(len(odd), 'return')} more than {tolerance:.2%} from the price return: {{days}}"
        )
        total.note("odd_dividend", cause, days=odd)


def _require_positive(column: Column, advice: str = "") -> None:
    if len(days := column.values.index[column.values <= 0]):
        column.refuse("not_positive", "not positive on {days}", advice, days=days)
