"""A user's returns, rates and derivative prices, checked and lined up as the sample of a fit."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.alignment import HORIZONS, by_horizon, horizon_of, rates_on, volatilities_on
from dhng.checks.column import Column, as_column
from dhng.checks.dates import name_dates
from dhng.checks.findings import notify
from dhng.checks.quotes import option_rows
from dhng.checks.series import Rules, checked_prices, checked_returns
from dhng.checks.sessions import check_complete, infer_calendar
from dhng.checks.trust import Trust
from dhng.checks.units import ENOUGH_TO_JUDGE
from dhng.errors import InputError
from dhng.estimation.filtered_model import FilteredModel
from dhng.estimation.history import Observations
from dhng.estimation.sample import Sample, make_panel
from dhng.labels import is_simulated
from dhng.model.parameters import TRADING_DAYS

Trusted: TypeAlias = str | date | Iterable[str | date] | None

# A return this many standard deviations out is more likely in the wrong unit than real.
_IMPLAUSIBLE = 20


def observe(
    returns: pd.Series,
    vix: pd.Series | pd.DataFrame | None,
    options: pd.DataFrame | None,
    rate: float | pd.Series,
    after: pd.Timestamp | None = None,
    calendar: Calendar | None = None,
    year_days: int = TRADING_DAYS,
) -> Observations:
    """From series that are checked already, such as a market's. A frame's columns are horizons."""
    dates = pd.DatetimeIndex(returns.index)
    rates = pd.Series(rate, dates, dtype=float)
    levels = None if vix is None else vix.reindex(dates).to_numpy(float)
    horizons = tuple(vix.columns) if isinstance(vix, pd.DataFrame) else ()
    rows = None if options is None else option_rows(options, rates, after, calendar, year_days)
    if rows is not None and rows.empty and after is None:
        raise InputError("options: no usable rows")
    panel = None if rows is None or rows.empty or vix is not None else make_panel(dates, rows)
    excess = (returns - rates / year_days).to_numpy()
    return Observations(
        Sample(dates, excess, levels, panel, horizons, year_days), returns, rates, quotes=rows
    )


def stated_rules(
    calendar: str | None, trust: Trusted, percent: bool | None, simple: bool | None, rate_unit: str
) -> Rules:
    return Rules(Calendar(calendar) if calendar else None, Trust.of(trust), percent, simple, rate_unit)


def any_simulated(*given: Any) -> bool:
    return is_simulated(*(item.values if isinstance(item, Column) else item for item in given))


def named_horizon(vix: Any) -> int | None:
    """That of a single index whose name, such as VIX3M, gives one."""
    labels = list(vix) if isinstance(vix, pd.DataFrame | Mapping) else [getattr(vix, "name", None)]
    # pandas numbers columns from 0 by itself, so a lone small number is no horizon.
    horizon = horizon_of(labels[0]) if len(labels) == 1 else None
    return horizon if horizon and horizon >= min(HORIZONS.values()) else None


def first_observations(
    returns: Any,
    vix: Any,
    options: pd.DataFrame | None,
    prices: Any,
    rate: Any,
    rules: Rules,
    year_days: int = TRADING_DAYS,
    allow_both: bool = False,
) -> Observations:
    """The input side of `dhng.fit` and `dhng.filter`. A series is pandas', or a file's Column.

    `year_days` holds where the dates show no calendar.
    """
    if not allow_both:
        _check_one_target(vix, options)
    column = _index_column(returns, prices)
    index = checked_returns(column, rules) if prices is None else checked_prices(column, rules)
    values = check_complete(index.column, index.calendar, rules.calendar is not None, rules.trust)
    values = values if prices is None else np.log(values).diff().iloc[1:]
    if values.empty:
        column.refuse("has too few days to give a return")
    year_days = index.calendar.year_days if index.calendar else year_days
    data = _lined_up(column.having(values), vix, options, rate, rules, index.calendar, year_days)
    return replace(data, in_percent=index.in_percent)


def later_observations(
    fit: FilteredModel,
    returns: Any,
    vix: Any,
    options: pd.DataFrame | None,
    prices: Any,
    rate: Any,
    rules: Rules,
) -> Observations | None:
    """The input side of `Fit.update`: the days after the fit's, which they must continue. None if none."""
    _check_one_target(vix, options)
    given = "vix" if vix is not None else "options" if options is not None else "returns"
    if given not in ("returns", fit.target):
        raise InputError(f"this model was fitted to {fit.target}, so it cannot be updated with {given}")
    known = fit.filtered["return"]
    last = known.index[-1]
    rules = replace(rules, trust=replace(rules.trust, until=last), likely_calendar=infer_calendar(known))
    column = _index_column(returns, prices)
    if prices is None:
        _check_size(column, fit, rules)
        index = checked_returns(column, rules, usual_percent=fit.returns_in_percent)
        values = index.column.values
    else:
        index = checked_prices(column, rules)
        closes = index.column.values
        values = np.log(closes.dropna()).diff().reindex(closes.index).iloc[1:]
        if closes.size and closes.index[-1] > last and last not in closes.dropna().index:
            column.refuse(f"the first new return needs the price of {last:%Y-%m-%d}")
    if (differs := (values - known).abs() > 1e-4).any():
        column.refuse(f"the returns are not those that the fit has for {name_dates(differs.index[differs])}")
    joined = column.having(pd.concat([known, values[values.index > last]]))
    new = check_complete(joined, index.calendar, rules.calendar is not None, rules.trust).iloc[known.size :]
    if new.empty:
        return None
    if rate is None:
        rate, rules = fit.filtered["rate"].iloc[-1], replace(rules, rate_unit="decimal")
    return _lined_up(
        column.having(new), vix, options, rate, rules, index.calendar, fit.parameters.year_days, fit
    )


def _check_one_target(vix: Any, options: pd.DataFrame | None) -> None:
    if vix is not None and options is not None:
        raise InputError("give a volatility index or options, not both: each has its own likelihood")


def _index_column(returns: Any, prices: Any) -> Column:
    if (returns is None) == (prices is None):
        raise InputError("give either returns or prices")
    column = as_column(returns, "returns") if prices is None else as_column(prices, "prices")
    if column.values.isna().all():
        column.refuse("has no values")
    return column


def _check_size(column: Column, fit: FilteredModel, rules: Rules) -> None:
    """A few returns cannot show their unit, but the fit's variance can."""
    values = column.values.dropna()
    if rules.percent is not None or fit.returns_in_percent or column.unit or values.size >= ENOUGH_TO_JUDGE:
        return
    new = values[~rules.trust.covers("index", values.index)]
    if new.size and np.sqrt((new**2).mean() / fit.filtered["h"].iloc[-1]) > _IMPLAUSIBLE:
        column.refuse(
            f"far too large for decimals; say {column.setting('percent', True)}, or "
            f"{column.setting('percent', False)} if they are"
        )


def _lined_up(
    index: Column,
    vix: Any,
    options: pd.DataFrame | None,
    rate: Any,
    rules: Rules,
    calendar: Calendar | None,
    year_days: int,
    fit: FilteredModel | None = None,
) -> Observations:
    returns = index.values
    rates = rates_on(index, rate, rules)
    levels = None if vix is None else _volatilities(returns, vix, rules, fit)
    if options is not None and calendar is None:
        history = returns if fit is None else pd.concat([fit.filtered["return"], returns])
        calendar = infer_calendar(history, thorough=True)
    return observe(returns, levels, options, rates, fit and fit.filtered.index[-1], calendar, year_days)


def _volatilities(
    returns: pd.Series, vix: Any, rules: Rules, fit: FilteredModel | None
) -> pd.Series | pd.DataFrame:
    earlier = None if fit is None else fit.fitted.pivot(index="date", columns="days", values="market_vol")
    is_table = isinstance(vix, pd.DataFrame | Mapping)
    had_several = earlier is not None and earlier.shape[1] > 1
    if is_table and len(list(vix)) != 1:
        return volatilities_on(returns, by_horizon(vix), rules, earlier)
    single = next(iter(vix.items()))[1] if is_table else vix
    if had_several:
        label = next(iter(vix)) if is_table else getattr(vix, "name", None)
        return volatilities_on(returns, by_horizon({label: single}), rules, earlier)
    horizon = 0 if fit is None else fit.model.settings.vix_horizon
    if horizon == HORIZONS["vix"] and (named := named_horizon(vix)) not in (None, horizon):
        notify(f"vix: its name says {named} trading days, but it is taken to cover the fit's {horizon}")
    return volatilities_on(returns, {horizon: as_column(single, "vix")}, rules, earlier)[horizon]
