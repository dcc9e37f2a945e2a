"""The terms of a book of contracts, by the reader and the rule for the forward that quotes pass."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.calendar import Calendar
from dhng.checks import quote_cleaning as cleaning
from dhng.checks.findings import Origin
from dhng.checks.quote_losses import STEPS, Losses
from dhng.checks.quote_maturity import describe_calendar_end
from dhng.checks.quote_terms import underlying_of
from dhng.errors import name_some
from dhng.io.formats.table import Table
from dhng.io.options.frame import FrameTable
from dhng.io.options.tables import OptionTable
from dhng.model.parameters import TRADING_DAYS
from dhng.panel.forwards import stated_years, with_forwards
from dhng.panel.frames import exchange_code, read_all, refuse_without_forward, trading_days, with_market
from dhng.settings.config import DEFAULTS, Config

COLUMNS = ["date", "expiry", "kind", "strike", "days", "spot", "forward", "discount", "forward_source"]

_ANY_DAY = "2020-01-02"  # stands in for the date of a book that has none, as the reader needs one


def contract_terms(
    book: pd.DataFrame | Table,
    rates: pd.Series | None,
    calendar: Calendar | None,
    *,
    dividend: float | None = None,
    date: pd.Timestamp | None = None,
    name: str = "book",
    year_days: int = TRADING_DAYS,
) -> pd.DataFrame:
    """Return COLUMNS for every row of a book, in its order and under its labels or lines.

    rates     annual, by date; without them the book needs a column rate or discount
    calendar  counts the days to expiry; without one, the dates of `rates` do, and weekdays after them
    dividend  the annual yield for rows that have a spot and nothing better; 0 in a book without quotes
    date      the day of a book that has no dates; without either, it needs a column days

    `days` is 0 on the last day, and negative once a contract has expired.
    """
    dates = pd.DatetimeIndex([] if rates is None else rates.index)
    source = _open(book, name, exchange_code(calendar, dates), date)
    origin = source.table
    contracts = _read_every_row(source)
    if date is None and "date" not in source.fields:
        contracts["date"] = np.datetime64("NaT", "ns")
        if "days" not in source.fields:
            origin.refuse("no_column", "has no column date from which to count to the expiry", "add it")
    if rates is None:
        rates = pd.Series(dtype=float, index=dates)
        calendar = source.market.exchange
    days = trading_days(contracts, origin, dates, calendar)
    if np.isnan(days).any():
        cause = "the trading days to expiry cannot be counted"
        origin.refuse("unknown_holidays", cause, describe_calendar_end(source.market.exchange))

    contracts = _with_years(contracts.assign(days=days.astype(np.int64)), origin, year_days)
    if dividend is None and contracts["bid"].isna().all():
        dividend = 0.0
    contracts = with_market(contracts, rates, dividend)
    is_live = contracts["days"] > 0
    contracts.loc[~is_live, ["market_discount", "market_payout"]] = 1.0
    parity = _parity_of_quotes(contracts, origin)
    contracts = contracts.assign(price=np.nan, is_stale=False)
    contracts = with_forwards(contracts, origin, DEFAULTS.selection, parity)
    _check_complete(contracts[contracts["days"] >= 0], origin)
    terms = contracts.assign(kind=np.where(contracts["put"] == 1, "put", "call"))[COLUMNS]
    labels = book.index if isinstance(book, pd.DataFrame) else pd.Index(contracts["line"], name=origin.unit)
    return terms.set_axis(labels)


def _open(book: pd.DataFrame | Table, name: str, calendar: str, date: pd.Timestamp | None) -> OptionTable:
    config = Config(reading=book.attrs.get("reading", {})) if isinstance(book, pd.DataFrame) else book.config
    day = _ANY_DAY if date is None else f"{date:%Y-%m-%d}"
    reading = replace(config.reading, quote_date=config.reading.quote_date or day)
    if reading.strike_scale == "auto":  # a book's strikes are the user's own
        reading = replace(reading, strike_scale=1)
    config = replace(config, reading=reading, market=replace(config.market, calendar=calendar))
    table = FrameTable(book, name, config) if isinstance(book, pd.DataFrame) else book
    table.config = config
    return OptionTable(0, table, "book", reading, config.market)


def _read_every_row(source: OptionTable) -> pd.DataFrame:
    """Read a book, and refuse it if the reader would leave any row out."""
    losses = Losses()
    contracts = read_all(source, losses)
    if losses.totals["other_underlying"]:
        others = sorted(source.others)
        cause = f"also has options on {name_some(others)}"
        advice = "price them apart, or if the model is of these too, say"
        choice = {"reading.underlyings": [*others, *source.reading.underlyings]}
        source.table.refuse("other_underlying", cause, advice, choice)
    for step in (step for step in STEPS if losses.totals[step]):
        source.table.refuse(step, f"has options {STEPS[step]}", "remove them")
    return contracts.assign(underlying=contracts["root"].astype(str).map(underlying_of))


def _with_years(contracts: pd.DataFrame, origin: Origin, year_days: int) -> pd.DataFrame:
    """Add `series` and `years`. A contract with no day left has no time, and no use for a discount."""
    is_live = contracts["days"] > 0
    timed = {name: contracts[name].where(is_live) for name in ("years", "discount") if name in contracts}
    contracts = contracts.assign(**timed)
    return contracts.assign(
        series=cleaning.group_by(contracts, cleaning.SERIES).ngroup(),
        years=stated_years(contracts, contracts["days"].clip(lower=0) / year_days, origin),
    )


def _parity_of_quotes(contracts: pd.DataFrame, origin: Origin) -> Floats:
    """Find the forward from put-call parity among the rows that have sound quotes and state no forward."""
    losses = Losses()
    quotes = contracts[contracts["forward"].isna() & (contracts["days"] >= 0)]
    quotes = losses.drop(quotes.assign(book_series=quotes["series"]), **cleaning.price_faults(quotes))
    quotes = with_forwards(cleaning.cleaned_chains(quotes, losses, None), origin, DEFAULTS.selection)
    return contracts["series"].map(quotes.groupby("book_series")["parity"].first()).to_numpy(float)


def _check_complete(contracts: pd.DataFrame, origin: Table) -> None:
    undiscounted = contracts[contracts["discount"].isna()]
    if len(undiscounted):
        days = undiscounted["date"].dropna().unique()
        cause = "no interest rate is known for {days}" if len(days) else "no interest rate is known"
        advice = "add a column rate or discount"
        if len(days):
            advice = "check that it is a trading day; a fit gets later days from update, or from dhng filter"
        origin.refuse("no_rate", cause, advice, days=days)
    lacking = contracts[contracts["forward"].isna()]
    if len(lacking):
        refuse_without_forward(lacking, origin, rows=lacking["line"], row_name=origin.unit)
