"""Going on with a fit's filter: through new days, and through old ones with late or revised values."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import rms
from dhng.calendar import Calendar
from dhng.checks.alignment import rates_on
from dhng.checks.column import Column, as_column
from dhng.checks.findings import collect_findings, notify
from dhng.checks.rules import Rules
from dhng.checks.series import checked_prices, checked_returns
from dhng.checks.sessions import check_complete, infer_calendar
from dhng.checks.units import ENOUGH_TO_JUDGE, settling
from dhng.errors import Finding, InputError
from dhng.estimation.engine.history import History, Observations, filter_history, market_prices
from dhng.estimation.engine.model import Model
from dhng.estimation.engine.sample import make_panel
from dhng.estimation.observations import check_one_target, index_column, observe, volatilities
from dhng.model.state import memory_of

# A return this many standard deviations out is more likely in the wrong unit than real.
_IMPLAUSIBLE = 20
# A smaller difference in a return, a rate or a log volatility is rounding.
_ROUNDING = 1e-4
# More revised returns than this are another series. A rate may also be published this many days late.
_FEW_DAYS = 5


def filter_on(model: Model, history: History, data: Observations) -> History:
    """Filter data that begins on one of the history's days, or on the next, from the state on that day."""
    days = history.days
    position = int(days.index.searchsorted(data.returns.index[0]))
    variance = days["h"].iloc[position - 1] if position else history.first_variance
    data = replace(data, sample=replace(data.sample, calendar=history.calendar or data.sample.calendar))
    if position == len(days):
        return filter_history(model, data, variance, history.next_state)
    if position < model.first_eta_day:  # eta has yet to take its first value
        return filter_history(replace(model, first_eta_day=model.first_eta_day - position), data, variance)
    row = days.iloc[position]
    return filter_history(model, data, variance, model.eta_process.state(row["eta"], memory_of(row)))


def later_observations(
    model: Model,
    history: History,
    returns: Any,
    vix: Any,
    options: pd.DataFrame | None,
    prices: Any,
    rate: Any,
    rules: Rules,
) -> Observations | None:
    """Check the data of an update, and return it from the first day that is new or has changed, if any."""
    check_one_target(vix, options)
    for name, given in (("vix", vix), ("options", options)):
        if given is not None and name != history.target:
            raise InputError(
                f"this model was fitted to {history.target}, so it cannot be updated with {name}"
            )
    known = history.days.index
    rules = replace(rules, likely_calendar=history.calendar or infer_calendar(history.days["return"]))

    def merged(first: pd.Timestamp, checked_until: pd.Timestamp) -> Observations:
        checks = replace(rules, trust=replace(rules.trust, until=checked_until))
        column = index_column(returns, prices, rules.calendar)
        return _merged(model, history, first, column, prices is not None, vix, options, rate, checks)

    # The first pass only finds what changed, so that old days' warnings are not given again.
    with collect_findings() as found:
        whole = merged(known[0], known[-1])
    if found.errors:
        raise InputError(found.errors[0])
    changed = _changed_days(model, history, whole).union(whole.returns.index.difference(known))
    return merged(changed[0], changed[0] - pd.Timedelta(days=1)) if changed.size else None


def _changed_days(model: Model, history: History, data: Observations) -> pd.DatetimeIndex:
    """Find the fit's days on which the data differ from its own, and warn of values that are replaced."""
    days = history.days

    def totals(prices: pd.DataFrame) -> pd.DataFrame:
        logs = np.log(prices.filter(["days", "moneyness", "market_vol"])).assign(count=1)
        return logs.groupby(prices["date"]).sum().reindex(days.index, fill_value=0)

    old = totals(history.prices)
    new = totals(market_prices(data.sample, model.settings.vix_horizon))
    prices = (old - new).abs().gt(_ROUNDING).any(axis=1)
    rates = (data.rates[days.index] - days["rate"]).abs() > _ROUNDING / 100
    returns = data.returns[days.index] != days["return"]
    replaced = [("returns", returns), ("rate", rates.iloc[:-_FEW_DAYS])]
    for source, differs in [*replaced, (history.target, prices & (new["count"] <= old["count"]))]:
        if differs.any():
            cause = "the fit had other values for {days}; these replace them in the filter"
            notify(Finding("revised", source, cause, days=differs.index[differs]))
    return days.index[prices | rates | returns]


def _merged(
    model: Model,
    history: History,
    first: pd.Timestamp,
    column: Column,
    are_prices: bool,
    vix: Any,
    options: pd.DataFrame | None,
    rate: Any,
    rules: Rules,
) -> Observations:
    """Line up the days from `first` on. The fit's own values stand wherever none are given."""
    returns, calendar = _all_returns(history, column, are_prices, rules)
    index = column.having(returns.loc[first:])
    levels = None
    year_days = model.parameters.year_days
    if history.target == "vix":
        levels = history.index_levels()
        if vix is not None:
            earlier = levels[levels.index < first]
            given = volatilities(index.values, vix, rules, model.settings.vix_horizon, earlier)
            levels = given.combine_first(levels)
    if options is not None:
        calendar = calendar or history.calendar or infer_calendar(returns, thorough=True)
    eve = first - pd.Timedelta(days=1)
    rates = _rates(history, index, rate, rules)
    data = observe(
        index.values,
        levels,
        options,
        rates,
        after=eve,
        calendar=calendar,
        year_days=year_days,
        select=history.selects,
    )
    if history.target != "options":
        return data
    rows = history.options(year_days)
    rows = rows[rows["date"] >= first]
    if rows.empty:
        return data
    if data.quotes is not None and len(data.quotes):
        rows = pd.concat([rows[~rows["date"].isin(data.quotes["date"])], data.quotes])
    panel = make_panel(data.sample.dates, rows.sort_values("date", kind="stable"))
    return replace(data, sample=replace(data.sample, panel=panel))


def _all_returns(
    history: History, column: Column, are_prices: bool, rules: Rules
) -> tuple[pd.Series, Calendar | None]:
    """Join the fit's returns to the revised and the new ones, which must continue them without a gap."""
    known = history.days["return"]
    last = known.index[-1]
    if are_prices:
        index = checked_prices(column, rules)
        closes = index.column.values
        values = np.log(closes.dropna()).diff().reindex(closes.index).iloc[1:]
        if closes.size and closes.index[-1] > last and last not in closes.dropna().index:
            column.refuse("gap", f"the first new return needs the price of {last:%Y-%m-%d}")
    else:
        _check_size(column, history, rules)
        index = checked_returns(column, rules, usual_percent=history.returns_in_percent)
        values = index.column.values
    old = values.loc[known.index[0] : last].dropna()
    # A day that the fit lacks counts as revised.
    if len(revised := old[~((old - known.reindex(old.index)).abs() <= _ROUNDING)]) > _FEW_DAYS:
        advice = "if they are right, filter afresh with dhng.filter, or dhng filter --restart"
        cause = "the returns are not those that the fit has for {days}"
        column.refuse("other_returns", cause, advice, days=revised.index)
    joined = column.having(pd.concat([revised.combine_first(known), values[values.index > last]]))
    trust = replace(rules.trust, until=last)  # the fit's own days are known to be complete
    return check_complete(joined, index.calendar, replace(rules, trust=trust)), index.calendar


def _check_size(column: Column, history: History, rules: Rules) -> None:
    """Refuse returns that are in percent unannounced. A few cannot show their unit, but the fit's h can."""
    values = column.values.dropna()
    if (
        rules.percent is not None
        or history.returns_in_percent
        or column.unit
        or values.size >= ENOUGH_TO_JUDGE
    ):
        return
    new = values[~rules.trust.covers("index", values.index)]
    if new.size and rms(new) > _IMPLAUSIBLE * np.sqrt(history.days["h"].iloc[-1]):
        column.refuse("unit", "far too large for decimals", *settling("percent"))


def _rates(history: History, index: Column, rate: Any, rules: Rules) -> pd.Series:
    """Return each day's rate. A number holds for the new days only, and a series for all that it covers."""
    known = history.days["rate"]
    dates = index.values.index
    rates = known.reindex(dates, method="ffill")
    covered = dates > known.index[-1]
    if isinstance(rate, Column | pd.Series | pd.DataFrame):
        rate = as_column(rate, "rate", rules.calendar)
        covered |= dates >= rate.values.index.min()
    if rate is not None and covered.any():
        rates[covered] = rates_on(index.having(index.values[covered]), rate, rules)
    return rates
