"""Putting a rate and volatility indices on the days of the returns."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.column import Column, as_column
from dhng.checks.dates import name_span
from dhng.checks.findings import Origin
from dhng.checks.rules import Rules
from dhng.checks.series import checked_rates, checked_volatility
from dhng.errors import InputError

# The trading days that Cboe's indices cover.
HORIZONS = {"vix9d": 6, "vix": 21, "vix3m": 63, "vix6m": 126}
_OTHER_NAMES = {"vixcls": "vix", "vxst": "vix9d", "vxv": "vix3m", "vxvcls": "vix3m", "vxmt": "vix6m"}
# A rate is carried forward this long, which lets it be monthly.
STALE_RATE = pd.Timedelta(days=45)


def horizon_of(label: Any) -> int | None:
    """Return the trading days that an index's label stands for: a name such as VIX3M, or a whole number."""
    if isinstance(label, tuple):  # yfinance's field and ticker
        return next(filter(None, map(horizon_of, label)), None)
    name = re.sub(r"[\W_]|index", "", str(label).lower())
    if re.fullmatch(r"\d+", str(label)):
        return int(name)
    return HORIZONS.get(_OTHER_NAMES.get(name, name))


def by_horizon(
    indices: pd.DataFrame | Mapping[Any, Any], calendar: Calendar | None = None
) -> dict[int, Column]:
    """Key several volatility indices by their horizons, shortest first."""
    columns: dict[int, Column] = {}
    for label, values in indices.items():
        horizon = horizon_of(label)
        if not horizon:
            example = f"frame.rename(columns={{{label!r}: 42}})"
            advice = f"call each {', '.join(HORIZONS).upper()}, or by its trading days, as in {example}"
            Origin("vix").refuse("horizon", f"nothing says how many days the column {label!r} covers", advice)
        if horizon in columns:
            Origin("vix").refuse("horizon", f"two columns cover {horizon} trading days", "keep one")
        columns[horizon] = as_column(values, f"vix, column {label}", calendar)
    return dict(sorted(columns.items()))


def rates_on(index: Column, rate: Any, rules: Rules) -> pd.Series:
    """Return the annual decimal rate on each of the index's days, carried over days without a quote."""
    dates = pd.DatetimeIndex(index.values.index)
    if not isinstance(rate, Column) and not np.ndim(rate):
        try:
            number = float(rate)
        except (TypeError, ValueError):
            number = np.nan
        if not np.isfinite(number):
            raise InputError(f"rate must be a number or a pandas Series indexed by date, not {rate!s:.40}")
        rate = Column(pd.Series(number, dates), "rate", index.entry_point, "number")
    column = as_column(rate, "rate", rules.calendar)
    rates = checked_rates(column, rules, dates[0], dates[-1])
    rates = rates.reindex(dates, method="ffill", tolerance=STALE_RATE)
    if rates.isna().any():
        advice = "give a longer series or a number, or leave those days out"
        cause = f"no value on or in the {STALE_RATE.days} days before {{days}}"
        column.refuse("gap", cause, advice, days=dates[rates.isna()])
    return rates


def volatilities_on(
    returns: pd.Series, columns: Mapping[int, Column], rules: Rules, earlier: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Return volatility indices in points, by date and horizon, with NaN where one has no quote.

    `earlier` has the days before, by which to judge the first of these.
    """
    dates = pd.DatetimeIndex(returns.index)
    span = f"no value {name_span(dates)}, the returns' span"
    within = {horizon: column.between(dates[0], dates[-1]) for horizon, column in columns.items()}
    if earlier is None and all(column.values.isna().all() for column in within.values()):
        next(iter(within.values())).refuse("no_overlap", span)
    frame = pd.DataFrame(np.nan, dates, list(within))
    for horizon, column in within.items():
        if column.values.isna().all():
            column.warn("no_overlap", f"{span}, so it is left out")
            continue
        before = earlier[horizon].dropna() if earlier is not None and horizon in earlier else None
        frame[horizon] = _on_dates(column, checked_volatility(column, rules, returns, before), dates, rules)
    return frame


def _on_dates(column: Column, levels: pd.Series, dates: pd.DatetimeIndex, rules: Rules) -> pd.Series:
    extra = ~levels.index.isin(dates)
    if extra.any():
        # Cboe quotes the VIX on some days when the stock market is shut, but on fewer than this.
        fresh = levels.index[extra & (levels.diff() != 0) & ~rules.trust.covers("index", levels.index)]
        if fresh.size > 3 + 0.04 * levels.size:
            advice = f"supply them, or if the market was shut, drop those days from {column.name}"
            cause = "missing on dates that have a vix: {days}"
            Origin("returns").refuse("missing_days", cause, advice, days=fresh)
        column.warn("extra_days", "left out on dates that have no return: {days}", days=levels.index[extra])
    aligned = levels.reindex(dates)
    quoted = aligned.loc[aligned.first_valid_index() : aligned.last_valid_index()]
    if len(blanks := quoted.index[quoted.isna()]):
        column.warn("missing_days", "no value on {days}; eta follows its forecast there", days=blanks)
    return aligned
