"""Putting a rate and volatility indices on the days of the returns."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.checks.column import Column, as_column
from dhng.checks.dates import name_dates
from dhng.checks.series import Rules, checked_rates, checked_volatility
from dhng.errors import InputError

# The trading days that Cboe's indices cover.
HORIZONS = {"vix9d": 6, "vix": 21, "vix3m": 63, "vix6m": 126}
_OTHER_NAMES = {"vixcls": "vix", "vxst": "vix9d", "vxv": "vix3m", "vxvcls": "vix3m", "vxmt": "vix6m"}
_STALE_RATE = pd.Timedelta(days=45)


def horizon_of(label: Any) -> int | None:
    """The trading days that an index's label stands for: a name such as VIX3M, or a whole number."""
    if isinstance(label, tuple):  # yfinance's field and ticker
        return next(filter(None, map(horizon_of, label)), None)
    name = re.sub(r"[\W_]|index", "", str(label).lower())
    if re.fullmatch(r"\d+", str(label)):
        return int(name)
    return HORIZONS.get(_OTHER_NAMES.get(name, name))


def by_horizon(indices: pd.DataFrame | Mapping[Any, Any]) -> dict[int, Column]:
    """Several volatility indices, shortest first."""
    columns: dict[int, Column] = {}
    for label, values in indices.items():
        if not (horizon := horizon_of(label)):
            raise InputError(
                f"vix: nothing says how many days the column {label!r} covers; call each "
                f"{', '.join(map(str.upper, HORIZONS))}, or by its trading days, as in "
                f"frame.rename(columns={{{label!r}: 42}})"
            )
        if horizon in columns:
            raise InputError(f"vix: two columns cover {horizon} trading days; keep one")
        columns[horizon] = as_column(values, f"vix, column {label}")
    return dict(sorted(columns.items()))


def rates_on(index: Column, rate: Any, rules: Rules) -> pd.Series:
    """The rate on each of the index's days as an annual decimal, carried over days without a quote."""
    dates = pd.DatetimeIndex(index.values.index)
    if not isinstance(rate, Column | pd.Series | pd.DataFrame):
        try:
            number = float(rate)
        except (TypeError, ValueError):
            number = np.nan
        if not np.isfinite(number):
            raise InputError(f"rate must be a number or a pandas Series indexed by date, not {rate!s:.40}")
        rate = Column(pd.Series(number, dates), "rate", index.door, "number")
    column = as_column(rate, "rate")
    rates = checked_rates(column, rules, dates[0], dates[-1])
    rates = rates.reindex(dates, method="ffill", tolerance=_STALE_RATE)
    if rates.isna().any():
        column.refuse(
            f"no value on or in the {_STALE_RATE.days} days before {name_dates(dates[rates.isna()])}; "
            "give a longer series or a number, or leave those days out"
        )
    return rates


def volatilities_on(
    returns: pd.Series, columns: Mapping[int, Column], rules: Rules, earlier: pd.DataFrame | None = None
) -> pd.DataFrame:
    """In points by date and horizon; NaN where an index has no quote. Some may start late or end early.

    `earlier` has the days before, by which to judge the first of these.
    """
    dates = pd.DatetimeIndex(returns.index)
    span = f"no value from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}, the returns' span"
    within = {horizon: column.between(dates[0], dates[-1]) for horizon, column in columns.items()}
    if all(column.values.isna().all() for column in within.values()):
        next(iter(within.values())).refuse(span)
    frame = pd.DataFrame(np.nan, dates, list(within))
    for horizon, column in within.items():
        if column.values.isna().all():
            column.note(f"{span}, so it is left out")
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
            raise InputError(
                f"returns: missing on dates that have a vix: {name_dates(fresh)}; supply them, or if the "
                f"market was shut, drop those days from {column.name}"
            )
        column.note("left out on dates that have no return", levels.index[extra])
    aligned = levels.reindex(dates)
    quoted = aligned.loc[aligned.first_valid_index() : aligned.last_valid_index()]
    if quoted.isna().any():
        column.note(f"no value on {name_dates(quoted.index[quoted.isna()])}; eta is not updated by it there")
    return aligned
