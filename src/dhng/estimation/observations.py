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
from dhng.checks.findings import notify
from dhng.checks.rules import Rules, Trust
from dhng.checks.series import checked_prices, checked_returns
from dhng.checks.sessions import check_complete, infer_calendar
from dhng.errors import Finding, InputError
from dhng.estimation.engine.history import Observations
from dhng.estimation.engine.sample import Sample, make_panel
from dhng.labels import is_simulated
from dhng.model.parameters import TRADING_DAYS
from dhng.panel.frame_selection import select_checked
from dhng.panel.frames import checked_quotes

Trusted: TypeAlias = str | date | Iterable[str | date] | None


def observe(
    returns: pd.Series,
    vix: pd.Series | pd.DataFrame | None,
    options: pd.DataFrame | None,
    rate: float | pd.Series,
    after: pd.Timestamp | None = None,
    calendar: Calendar | None = None,
    year_days: int = TRADING_DAYS,
    select: bool = False,
) -> Observations:
    """Check the `options`, and line them up with series that are checked already.

    With `select`, raw option chains pass through the paper's selection.
    """
    rates = pd.Series(rate, returns.index, dtype=float)
    quotes = None
    selection = ""
    if options is not None:
        quotes = checked_quotes(options, rates, calendar, after, year_days=year_days)
        if quotes.empty and after is None:
            raise InputError(Finding("no_values", "options", "no usable rows"))
        if select:
            quotes, counts = select_checked(quotes)
            selection = str(counts) if counts.removed else ""
    data = line_up(returns, vix, quotes, rates, calendar, year_days)
    return replace(data, selects=select, selection=selection)


def line_up(
    returns: pd.Series,
    vix: pd.Series | pd.DataFrame | None,
    quotes: pd.DataFrame | None,
    rates: pd.Series,
    calendar: Calendar | None,
    year_days: int,
) -> Observations:
    """Put checked data on the returns' days. The quotes are in order of date, and `vix` is by horizon."""
    dates = pd.DatetimeIndex(returns.index)
    panel = None
    if vix is None and quotes is not None and not quotes.empty:
        panel = make_panel(dates, quotes)
    sample = Sample(
        dates=dates,
        excess_returns=(returns - rates / year_days).to_numpy(),
        vix=None if vix is None else vix.reindex(dates).to_numpy(float),
        panel=panel,
        horizons=tuple(vix.columns) if isinstance(vix, pd.DataFrame) else (),
        year_days=year_days,
        calendar=calendar,
    )
    return Observations(sample, returns, rates, quotes=quotes)


def with_calendar(data: Observations) -> Observations:
    """Search all the large exchanges for the data's calendar, if it is not known yet. This is slow."""
    if data.sample.calendar is not None:
        return data
    return replace(data, sample=replace(data.sample, calendar=infer_calendar(data.returns, thorough=True)))


def stated_rules(
    calendar: str | None, trust: Trusted, percent: bool | None, simple: bool | None, rate_unit: str
) -> Rules:
    return Rules(Calendar(calendar) if calendar else None, Trust.of(trust), percent, simple, rate_unit)


def any_simulated(*given: Any) -> bool:
    return is_simulated(*(item.values if isinstance(item, Column) else item for item in given))


def named_horizon(vix: Any) -> int | None:
    """Return the horizon that a single index's name gives, such as 63 for VIX3M."""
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
    select: bool = True,
) -> Observations:
    """Check the data of `dhng.fit` or `dhng.filter`. A series is pandas', or a file's Column.

    `year_days` holds where the dates show no calendar. A `rate` of None is taken as 0.
    """
    if not allow_both:
        check_one_target(vix, options)
    column = index_column(returns, prices, rules.calendar)
    index = checked_returns(column, rules) if prices is None else checked_prices(column, rules)
    values = check_complete(index.column, index.calendar, rules)
    values = values if prices is None else np.log(values).diff().iloc[1:]
    if values.empty:
        column.refuse("no_values", "has too few days to give a return")
    year_days = index.calendar.year_days if index.calendar else year_days
    rates = rates_on(column.having(values), 0.0 if rate is None else rate, rules)
    calendar = index.calendar
    levels = None if vix is None else volatilities(values, vix, rules)
    if levels is not None and list(levels) == [0]:
        levels = levels[0]
    if options is not None and calendar is None:
        calendar = infer_calendar(values, thorough=True)
    data = observe(values, levels, options, rates, calendar=calendar, year_days=year_days, select=select)
    return replace(data, in_percent=index.in_percent, rate_is_default=rate is None)


def check_one_target(vix: Any, options: Any) -> None:
    if vix is not None and options is not None:
        raise InputError("give a volatility index or options, not both: each has its own likelihood")


def index_column(returns: Any, prices: Any, calendar: Calendar | None) -> Column:
    if (returns is None) == (prices is None):
        raise InputError("give either returns or prices")
    column = (
        as_column(returns, "returns", calendar) if prices is None else as_column(prices, "prices", calendar)
    )
    if column.values.isna().all():
        column.refuse("no_values", "has no values")
    return column


def volatilities(
    returns: pd.Series, vix: Any, rules: Rules, horizon: int = 0, earlier: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Check one or several volatility indices, and return them by date and horizon.

    In an update, `horizon` is the fit's for a single index, and `earlier` has its indices on earlier days.
    """
    is_table = isinstance(vix, pd.DataFrame | Mapping)
    if is_table and len(list(vix)) != 1:
        return volatilities_on(returns, by_horizon(vix, rules.calendar), rules, earlier)
    label, single = next(iter(vix.items())) if is_table else (getattr(vix, "name", None), vix)
    if earlier is not None and earlier.shape[1] > 1:
        return volatilities_on(returns, by_horizon({label: single}, rules.calendar), rules, earlier)
    if horizon == HORIZONS["vix"] and (named := named_horizon(vix)) not in (None, horizon):
        cause = f"its name says {named} trading days, but it is taken to cover the fit's {horizon}"
        notify(Finding("horizon", "vix", cause))
    return volatilities_on(returns, {horizon: as_column(single, "vix", rules.calendar)}, rules, earlier)
